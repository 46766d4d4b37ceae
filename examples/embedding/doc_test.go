package embedding_test

import (
	"os"
	"strings"
	"testing"

	"example.com/elevator/tests/elevtest"
)

// TestTheManualsProgram runs it from another module, where internal packages
// are out of reach.
func TestTheManualsProgram(t *testing.T) {
	page, err := os.ReadFile("../../docs/embedding.md")
	if err != nil {
		t.Fatal(err)
	}
	_, program, _ := strings.Cut(string(page), "```go\n")
	program, _, _ = strings.Cut(program, "```")

	m := elevtest.NewModule(t)
	m.Write("build/main.go", program)
	m.Write("main.go", "package main\n\nimport \"fmt\"\n\nfunc main() { fmt.Print(Next(41)) }\n")
	m.Write("kernels.elev", "export Next (x : Int) : Int = y + 1;;")
	if _, err := m.TryGo("run", "./build"); err == nil || !strings.Contains(err.Error(), "kernels.elev:1:31: ") {
		t.Errorf("for an unknown name: %v", err)
	}
	m.Write("kernels.elev", "export Next (x : Int) : Int = x + 1;;")
	m.Go("run", "./build")
	if got := m.Go("run", "."); got != "42" {
		t.Errorf("got %q, want 42", got)
	}
}
