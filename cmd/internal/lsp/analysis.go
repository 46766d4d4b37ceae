package lsp

import (
	"slices"
	"sync"

	"example.com/elevator/backend"
	"example.com/elevator/check"
	"example.com/elevator/cmd/internal/driver"
	"example.com/elevator/frontend"
	"example.com/elevator/internal/core"
	"example.com/elevator/internal/source"
	"example.com/elevator/internal/syntax"
)

// An analysis is what the compiler knows of a document, errors or not.
type analysis struct {
	// main is empty if a module that the document requires is missing.
	main        *syntax.File
	diagnostics source.Diagnostics
	// symbols checks the program again, once, since only some requests need it.
	symbols func() []check.Symbol
}

func (doc *document) analyse() *analysis {
	a := &analysis{
		main:    &syntax.File{Source: &source.File{}},
		symbols: func() []check.Symbol { return nil },
	}
	if err := a.fill(doc); err != nil {
		a.diagnostics = append(a.diagnostics, source.From(err)...)
	}
	return a
}

// fill fails only on a bug in the compiler.
func (a *analysis) fill(doc *document) (bug error) {
	defer survive(&bug)
	program, err := frontend.Load(doc.path, doc.config)
	if a.diagnostics = source.From(err); program == nil {
		return nil
	}
	a.main = program.Main
	a.symbols = sync.OnceValue(func() []check.Symbol { return check.Symbols(program) })
	checked, err := check.Program(program)
	a.diagnostics = slices.Concat(a.diagnostics, source.From(err), checked.Warnings)
	return nil
}

// generate compiles the export of the given name, or all of them if it is "".
func (doc *document) generate(name string, config backend.Config) (_ *backend.Output, err error) {
	defer survive(&err)
	unit, diagnostics := driver.Check(doc.path, driver.Config{Config: doc.config})
	if unit == nil {
		return nil, diagnostics
	}
	program := unit.Checked.Core
	program.Exports = slices.DeleteFunc(program.Exports, func(e *core.Export) bool { return name != "" && e.Def.Name != name })
	return unit.Generate(config)
}
