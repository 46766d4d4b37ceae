package codegen

import (
	_ "embed"
	"fmt"
	"strings"
	"testing"

	"example.com/elevator/tests/elevtest"
)

var (
	//go:embed testdata/digest/main.go
	digestProgram string
	//go:embed testdata/pause/main.go
	pauseProgram string
	//go:embed testdata/pause/rows.elev
	pauseKernel string
)

func TestAllPathsAgree(t *testing.T) {
	t.Parallel()
	m := elevtest.NewModule(t)
	var imports, kernels strings.Builder
	for _, u := range corpus(t) {
		for _, file := range u.Files {
			m.Write(u.name()+"/"+file.Name, string(file.Content))
		}
		fmt.Fprintf(&imports, "import %q\n", elevtest.ModulePath+"/"+u.name())
		for _, f := range u.Funcs {
			fmt.Fprintf(&kernels, "{%q, %[1]s, %t},\n", u.name()+"."+f.Name, f.Fast)
		}
	}
	m.Write("main.go", digestProgram)
	m.Write("kernels.go", fmt.Sprintf("package main\n%svar kernels = []kernel{\n%s}\n", &imports, &kernels))
	if got, want := strings.Count(m.RunOnEachPath("."), "\n"), strings.Count(kernels.String(), "\n"); got != want {
		t.Errorf("%d of %d kernels ran", got, want)
	}
	if elevtest.Thorough() {
		m.With("GOOS=linux", "GOARCH=arm64").Go("vet", "./...")
	}
}

func TestPauses(t *testing.T) {
	t.Parallel()
	m := elevtest.NewModule(t)
	m.Write("main.go", pauseProgram)
	if targets := m.Gen("rows.elev", pauseKernel).Funcs[0].Targets; len(targets) != 3 {
		t.Fatalf("the kernel has code only for %v", targets)
	}
	if got := m.RunOnEachPath("."); got != "ok\n" {
		t.Errorf("it printed %q", got)
	}
}
