package library_test

import (
	"os"
	"path/filepath"
	"regexp"
	"testing"

	"example.com/elevator/tests/elevtest"
)

// TestMath runs testdata/accuracy on each path.
func TestMath(t *testing.T) {
	read := func(name string) string {
		data, err := os.ReadFile(filepath.Join("testdata", "accuracy", name))
		if err != nil {
			t.Fatal(err)
		}
		return string(data)
	}
	m := elevtest.NewModule(t)
	m.Write("accuracy/main.go", read("main.go"))
	m.Write("accuracy/exact.go", read("exact.go"))
	m.Gen("accuracy/kernels.elev", read("kernels.elev"))
	program := m.Program("./accuracy")

	digests := map[string]string{}
	for _, path := range elevtest.Paths(t) {
		args := []string{}
		if path.Emulator != "" {
			args = []string{"-samples=100", "-stride=100003"}
		}
		out, err := program.Run(t.Context(), path, nil, args...)
		if t.Logf("on %s:\n%s", path, out); err != nil {
			t.Fatal(err)
		}
		if path.Emulator == "" {
			digests[regexp.MustCompile(`digest .+`).FindString(out)] = path.Name
		}
	}
	if len(digests) != 1 {
		t.Errorf("exact exports differ between paths: %v", digests)
	}
}
