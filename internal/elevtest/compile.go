package elevtest

import (
	"slices"
	"testing"

	"example.com/elevator/check"
	"example.com/elevator/frontend"
	"example.com/elevator/internal/core"
	"example.com/elevator/internal/source"
	"example.com/elevator/stage"
)

// Check loads and checks text as the file at path, which need not exist. The
// error holds both syntax errors and type errors.
func Check(path, text string) (*check.Result, error) {
	program, loadErr := frontend.Load(path, frontend.Config{Overlay: map[string][]byte{path: []byte(text)}})
	if program == nil {
		return nil, loadErr
	}
	checked, checkErr := check.Program(program)
	return checked, slices.Concat(source.From(loadErr), source.From(checkErr)).Err()
}

// Eval returns the printed value of an expression in the scope of a checked file.
func Eval(checked *check.Result, text string) (string, error) {
	expr, err := frontend.ParseExpr("<expr>", text, frontend.Config{})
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
