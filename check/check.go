// Package check turns a loaded program into typed core: it checks modes, kinds,
// types and the uses of variables, and elaborates the kernel notation.
package check

import (
	"errors"

	"example.com/elevator/check/internal/elab"
	"example.com/elevator/internal/core"
	"example.com/elevator/internal/source"
	"example.com/elevator/internal/syntax"
)

// A Result is a checked program.
type Result struct {
	// Core is what package stage runs. It is nil if the program has errors.
	Core *core.Program
	// Warnings are about programs that check but may panic.
	Warnings source.Diagnostics

	checker *elab.Checker
}

// Program checks p. It goes on after an error, and returns all that it finds.
// The Result is never nil.
//
// A program that frontend.Load returned along with an error can be checked too,
// for the errors in its other declarations.
func Program(p *syntax.Program) (*Result, error) {
	r := &Result{checker: elab.New(p)}
	program, diagnostics := r.checker.Check()
	var failures source.Diagnostics
	for _, d := range diagnostics {
		if d.Warning {
			r.Warnings = append(r.Warnings, d)
		} else {
			failures = append(failures, d)
		}
	}
	if len(failures) == 0 && !r.checker.Incomplete() {
		r.Core = program
	}
	return r, failures.Err()
}

// Expr checks an expression in the scope of the program's main file.
func (r *Result) Expr(e syntax.Expr) (*core.Def, error) {
	if r.Core == nil {
		return nil, errors.New("the program has errors")
	}
	return r.checker.Expr(e)
}

// A Symbol is an occurrence of a name, with its type, mode and definition.
type Symbol = elab.Symbol

// Symbols returns the global names in the scope of p's main file, each with a
// zero Span, and then the names that occur in it. It works despite errors.
func Symbols(p *syntax.Program) []Symbol { return elab.New(p).Symbols() }
