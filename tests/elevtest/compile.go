package elevtest

import (
	"cmp"
	"path"
	"path/filepath"
	"slices"
	"sync"
	"testing"

	"example.com/elevator/backend"
	"example.com/elevator/check"
	"example.com/elevator/frontend"
	"example.com/elevator/internal/core"
	"example.com/elevator/internal/source"
	"example.com/elevator/internal/syntax"
	"example.com/elevator/stage"
)

// loaded holds the syntax of each result of Check, which says what the keywords
// of an expression are.
var loaded sync.Map

// Check loads and checks text as the file at path, which need not exist. The
// error holds both syntax errors and type errors.
func Check(path, text string) (*check.Result, error) {
	program, loadErr := frontend.Load(path, frontend.Config{Overlay: map[string][]byte{path: []byte(text)}})
	if program == nil {
		return nil, loadErr
	}
	checked, checkErr := check.Program(program)
	loaded.Store(checked, program)
	return checked, slices.Concat(source.From(loadErr), source.From(checkErr)).Err()
}

// Eval returns the printed value of an expression in the scope of a result of Check.
func Eval(checked *check.Result, text string) (string, error) {
	program, _ := loaded.Load(checked)
	expr, err := frontend.ParseExprIn(program.(*syntax.Program), "<expr>", text, frontend.Config{})
	if err != nil {
		return "", err
	}
	def, err := checked.Expr(expr)
	if err != nil {
		return "", err
	}
	return stage.Eval(checked.Core, def, stage.Config{})
}

// Stage checks text and runs its exports. A failure ends the test.
func Stage(t testing.TB, text string) *core.Staged {
	t.Helper()
	checked, err := Check("case.elev", text)
	if err != nil {
		t.Fatal(err)
	}
	staged, err := stage.Run(checked.Core, stage.Config{})
	if err != nil {
		t.Fatal(err)
	}
	return staged
}

// Gen compiles text as the source at a slash-separated path in m, and writes the
// output beside it. The package is that of the Go files there, or else main. A
// failure ends the test.
func (m *Module) Gen(name, text string) *backend.Output {
	m.t.Helper()
	checked, err := Check(m.Write(name, text), text)
	if err != nil {
		m.t.Fatal(err)
	}
	output, err := m.Generate(path.Dir(name), checked)
	if err != nil {
		m.t.Fatal(err)
	}
	return output
}

// Generate compiles a checked file into the folder dir of m.
func (m *Module) Generate(dir string, checked *check.Result) (*backend.Output, error) {
	pkg, err := frontend.ReadGoPackage(filepath.Join(m.Dir, dir))
	if err != nil {
		return nil, err
	}
	staged, err := stage.Run(checked.Core, stage.Config{})
	if err != nil {
		return nil, err
	}
	output, err := backend.Generate(staged, backend.Config{Package: cmp.Or(pkg.Name, "main"), PackagePath: pkg.Path, Taken: pkg.Taken, Imported: pkg.Imported})
	if err != nil {
		return nil, err
	}
	for _, file := range output.Files {
		m.Write(path.Join(dir, file.Name), string(file.Content))
	}
	return output, nil
}
