// Package elab elaborates syntax to the typed core.
//
// It is bidirectional, with holes for the types that the source leaves out
// (infer.go). Modes are never holes: each is chosen, from the expected type or
// from the operands, before the term is built (natural.go), and a definition
// that names none is elaborated again for each mode that it is used at
// (instance.go), and for each stage that its functions must serve (roles.go,
// variant.go).
//
// The notation is imperative and the core is not. An array access or an
// assignment adds a let to the block in progress and points the source name at
// a new variable; a branch or a loop passes out, as a tuple, the variables
// that it changed (block.go, branch.go, order.go). A jump takes them along
// (exit.go). Static control flow becomes a choice among templates (static.go,
// unroll.go).
//
// Nothing here is trusted: every definition then goes through package verify,
// which alone counts uses and enforces what each mode may see. One whose
// functions read arrays also goes through package views (view.go).
package elab

import (
	"cmp"
	"slices"

	"example.com/elevator/check/internal/total"
	"example.com/elevator/internal/core"
	"example.com/elevator/internal/limit"
	"example.com/elevator/internal/source"
	"example.com/elevator/internal/syntax"
)

// A Checker holds what is known about one program.
type Checker struct {
	program *syntax.Program
	spec    *core.Spec
	modes   map[string]*core.Mode
	modules map[*syntax.File]*module
	main    *module
	// library lists the modules that every file sees.
	library []*module

	// finished lists the instances that checked, callees first.
	finished    []*instance
	diagnostics source.Diagnostics
	idle        []*elab
	stack       limit.Stack
	// keepSymbols makes instances record their names for editors.
	keepSymbols    bool
	candidatesSeen int
	families       map[*core.Family]*namedType
	declRoles      map[*core.DataDecl]roles
	// numberReasons says why each Number parameter has been narrowed.
	numberReasons map[*core.NumberKind][]reason
}

// echo is the failure of something that depends on an error reported elsewhere.
var echo = &source.Diagnostic{Message: "this depends on a declaration with errors"}

// New returns a checker for p that has read its declarations.
func New(p *syntax.Program) *Checker {
	c := &Checker{
		program:       p,
		spec:          core.NewSpec(),
		modules:       map[*syntax.File]*module{},
		numberReasons: map[*core.NumberKind][]reason{},
		declRoles:     map[*core.DataDecl]roles{},
		families:      map[*core.Family]*namedType{},
	}
	c.declareModes()
	c.declareModules()
	c.applyDefines()
	return c
}

func (c *Checker) report(ds ...*source.Diagnostic) {
	for _, d := range ds {
		if d != nil && d != echo {
			c.explainShadowed(d)
			c.diagnostics = append(c.diagnostics, d)
		}
	}
}

func (c *Checker) explainShadowed(d *source.Diagnostic) {
	for _, file := range c.program.Files {
		if file.Source == d.Span.File && !d.Warning {
			file.ExplainShadowed(d)
		}
	}
}

// Check checks every declaration outside the library, and of the library what
// they use. It returns errors and warnings in source order.
func (c *Checker) Check() (*core.Program, source.Diagnostics) {
	result := &core.Program{File: c.program.Main.Source, Spec: c.spec}
	failed := false
	for _, file := range c.program.Files {
		m := c.modules[file]
		if file.Source.Library && m != c.main {
			continue
		}
		for _, d := range m.dataTypes {
			c.report(c.dataHome(d).errors...)
		}
		for _, g := range m.definitions {
			if g.isUntypedConstant() {
				continue
			}
			home := c.home(g)
			failed = failed || home.failed()
			c.report(home.errors...)
			c.report(home.warnings...)
			if g.def.Export && m == c.main {
				result.Exports = append(result.Exports, &core.Export{Def: home.def, Doc: g.def.Doc, Fast: g.def.Fast, Tagged: g.def.Tagged, Inplace: g.def.Inplace})
			}
		}
	}
	result.Defs = c.defs()
	c.report(total.Check(result.Defs)...)
	if failed && c.diagnostics.Err() == nil && !c.Incomplete() {
		c.report(c.libraryErrors()...)
	}
	return result, c.sorted()
}

func (c *Checker) defs() []*core.Def {
	defs := make([]*core.Def, len(c.finished))
	for i, inst := range c.finished {
		defs[i] = inst.def
	}
	return defs
}

// Expr checks an expression in the scope of the main file.
func (c *Checker) Expr(x syntax.Expr) (*core.Def, error) {
	name := &syntax.Ident{Span: x.Pos(), Name: "the expression"}
	home := c.home(&global{module: c.main, name: name, def: &syntax.Def{Span: x.Pos(), Name: name, Body: x}})
	if home.failed() {
		return nil, home.errors
	}
	return home.def, nil
}

// Incomplete reports whether the frontend refused a declaration, and so has
// reported an error that the checker does not.
func (c *Checker) Incomplete() bool {
	return slices.ContainsFunc(c.program.Files, func(f *syntax.File) bool { return c.modules[f].incomplete })
}

// libraryErrors explains a failure that nothing else does: a program's modes
// can break a library definition.
func (c *Checker) libraryErrors() (errors source.Diagnostics) {
	for _, m := range c.library {
		for _, g := range m.definitions {
			if g.home != nil {
				errors = append(errors, g.home.errors...)
			}
		}
	}
	return errors
}

// applyDefines replaces the bodies of the constants that were set from outside.
func (c *Checker) applyDefines() {
	for name, body := range c.program.Defines {
		if g := c.main.values[name]; g != nil && g.def != nil {
			replaced := *g.def
			replaced.Body = body
			g.def = &replaced
		}
	}
}

func (c *Checker) sorted() source.Diagnostics {
	rank := map[*source.File]int{}
	for i, file := range c.program.Files {
		rank[file.Source] = i
	}
	slices.SortStableFunc(c.diagnostics, func(a, b *source.Diagnostic) int {
		return cmp.Or(cmp.Compare(rank[a.Span.File], rank[b.Span.File]), cmp.Compare(a.Span.Start, b.Span.Start))
	})
	// Some code is elaborated twice, such as a function that serves both stages.
	return slices.CompactFunc(c.diagnostics, func(a, b *source.Diagnostic) bool { return a.Span == b.Span && a.Message == b.Message })
}
