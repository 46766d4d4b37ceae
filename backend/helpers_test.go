package backend_test

import (
	"testing"

	"example.com/elevator/backend"
	"example.com/elevator/backend/internal/ir"
	"example.com/elevator/check"
	"example.com/elevator/stage"
	"example.com/elevator/tests/elevtest"
)

func mustCheck(t testing.TB, path, text string) *check.Result {
	t.Helper()
	checked, err := elevtest.Check(path, text)
	if err != nil {
		t.Fatalf("%v\n%s", err, text)
	}
	return checked
}

// tryGenerate compiles a checked file, and validates the IR after every pass.
func tryGenerate(t testing.TB, checked *check.Result, config backend.Config) (*backend.Output, error) {
	t.Helper()
	staged, err := stage.Run(checked.Core, stage.Config{})
	if err != nil {
		t.Fatal(err)
	}
	return backend.GenerateObserved(staged, config, func(pass string, p *ir.Program) {
		if err := p.Validate(); err != nil {
			t.Fatalf("after %s: %v", pass, err)
		}
	})
}

// generateInto compiles a checked file into the folder dir of m.
func generateInto(t testing.TB, m *elevtest.Module, dir string, checked *check.Result, config backend.Config) *backend.Output {
	t.Helper()
	output, err := tryGenerate(t, checked, config)
	if err != nil {
		t.Fatal(err)
	}
	for _, file := range output.Files {
		m.Write(dir+"/"+file.Name, string(file.Content))
	}
	return output
}

// vetEverywhere vets m, and in a thorough run for a 32-bit platform too, whose int is narrower.
func vetEverywhere(t testing.TB, m *elevtest.Module) {
	t.Helper()
	m.Go("vet", "./...")
	if elevtest.Thorough() {
		m.With("GOARCH=386").Go("vet", "./...")
	}
}
