package elab

// This file records what each name stands for, for editors.

import (
	"cmp"
	"maps"
	"slices"

	"example.com/elevator/internal/core"
	"example.com/elevator/internal/gotype"
	"example.com/elevator/internal/source"
	"example.com/elevator/internal/syntax"
)

// A Symbol is an occurrence of a name.
type Symbol struct {
	Name string
	// Span is zero for a global name that is merely in scope.
	Span, Definition source.Span
	Type, Mode, Doc  string
	Global           bool
	// Field marks that of a Go struct, and Siblings lists all of that struct's.
	Field    bool
	Siblings []Symbol
}

// A symbol waits for inference to end before its text is made.
type symbol func() Symbol

func (e *elab) note(s symbol) {
	e.instance.symbols = append(e.instance.symbols, s)
}

func (e *elab) noting() bool { return e.keepSymbols && e.instance != nil && e.module == e.main }

func (e *elab) noteLocal(at source.Span, l *local) {
	if !e.noting() || at.Text() != l.name {
		return
	}
	format := core.TypeFormat{Plain: e.notation}
	e.note(func() Symbol {
		s := Symbol{Name: l.name, Span: at, Definition: l.span}
		if l.v != nil {
			s.Type, s.Mode = format.Type(l.v.Type), visible(l.v.Type).Mode().Name
		} else {
			s.Type, s.Mode = format.Kind(l.kind), l.kind.Mode().Name
		}
		return s
	})
}

// noteField records the name of a field of a struct at mode m, even one that the
// struct lacks: that is where an editor completes.
func (e *elab) noteField(id *syntax.Ident, fields *gotype.Struct, m *core.Mode) {
	if !e.noting() {
		return
	}
	named := func(name string) Symbol {
		s := Symbol{Name: name, Field: true, Mode: m.Name}
		if path := fields.Paths[name]; path != nil {
			s.Type = plain.Type(fieldType(path, m))
		}
		return s
	}
	e.note(func() Symbol {
		s := named(id.Name)
		s.Span = id.Span
		for _, field := range fields.Fields {
			s.Siblings = append(s.Siblings, named(field.Name))
		}
		for _, name := range slices.Sorted(maps.Keys(fields.Paths)) {
			if promoted := len(fields.Paths[name]) > 1; promoted {
				s.Siblings = append(s.Siblings, named(name))
			}
		}
		return s
	})
}

func (e *elab) noteGlobal(id *syntax.Ident, g *global) {
	if e.noting() {
		e.note(func() Symbol { return e.globalSymbol(id.Span, g) })
	}
}

func (e *elab) noteType(id *syntax.Ident, t *namedType) {
	if e.noting() {
		e.note(func() Symbol { return e.typeSymbol(id.Span, t) })
	}
}

func (e *elab) noteConstructor(id *syntax.Ident, con *core.Con, t *core.Data) {
	if e.noting() {
		format := core.TypeFormat{Plain: e.notation}
		e.note(func() Symbol { return constructorSymbol(id.Span, con, t, format) })
	}
}

func (c *Checker) globalSymbol(at source.Span, g *global) Symbol {
	s := Symbol{Name: g.name.Name, Span: at, Definition: g.name.Span, Global: true}
	if g.extern != nil {
		s.Type = g.extern.Span.Text()
		return s
	}
	home := c.home(g)
	s.Doc = g.def.Doc
	if t := home.def.Type; t != nil {
		s.Type, s.Mode = signatureText(g.def, t, home.flexible), t.Mode().Name
		if home.flexible && !home.def.Generator {
			s.Mode = "any"
		}
	}
	return s
}

// signatureText returns annotated parameters as they were written, and any
// other type as the checker has it.
func signatureText(d *syntax.Def, t core.Type, flexible bool) string {
	if len(d.Params) == 0 || d.Params[0].Type == nil {
		return core.TypeFormat{Plain: flexible}.Type(t)
	}
	last := d.Params[len(d.Params)-1].Span
	if d.Type != nil {
		last = d.Type.Pos()
	}
	return d.Params[0].Span.To(last).Text()
}

func (c *Checker) typeSymbol(at source.Span, t *namedType) Symbol {
	s := Symbol{Name: t.name.Name, Span: at, Definition: t.name.Span, Type: "Type", Mode: "any", Global: true}
	if t.data != nil {
		s.Doc = t.data.Doc
		if m := c.dataDemand(t, nil).mode; m != nil {
			s.Mode = m.Name
		}
	}
	return s
}

func constructorSymbol(at source.Span, con *core.Con, t *core.Data, format core.TypeFormat) Symbol {
	var typ core.Type = t
	if fields := t.Fields(con); len(fields) == 1 {
		typ = &core.Arrow{At: t.Mode(), From: fields[0], To: t}
	} else if len(fields) > 1 {
		typ = &core.Arrow{At: t.Mode(), From: &core.Product{At: t.Mode(), Elems: fields}, To: t}
	}
	return Symbol{Name: con.Name, Span: at, Definition: con.Span, Type: format.Type(typ), Mode: t.Mode().Name, Global: true}
}

// Symbols checks the main file, and returns each occurrence of a name in it,
// after the global names in its scope.
func (c *Checker) Symbols() (symbols []Symbol) {
	c.keepSymbols = true
	for _, m := range slices.Concat(c.main.layers...) {
		symbols = append(symbols, slices.DeleteFunc(c.declared(m), func(s Symbol) bool { return m.hides(s.Name) })...)
	}
	for _, name := range slices.Concat(builtinNames(), slices.Sorted(maps.Keys(builtinTypes))) {
		symbols = append(symbols, Symbol{Name: name, Doc: "Built in.", Global: true})
	}
	var occurrences []Symbol
	for _, s := range c.declared(c.main) {
		s.Span = s.Definition
		occurrences = append(occurrences, s)
	}
	for _, g := range c.main.definitions {
		for _, s := range c.home(g).symbols {
			occurrences = append(occurrences, s())
		}
	}
	slices.SortStableFunc(occurrences, func(a, b Symbol) int { return cmp.Compare(a.Span.Start, b.Span.Start) })
	return append(symbols, slices.CompactFunc(occurrences, func(a, b Symbol) bool { return a.Span == b.Span })...)
}

func (c *Checker) declared(m *module) (symbols []Symbol) {
	for _, name := range slices.Sorted(maps.Keys(m.values)) {
		symbols = append(symbols, c.globalSymbol(source.Span{}, m.values[name]))
	}
	for _, name := range slices.Sorted(maps.Keys(m.types)) {
		t := m.types[name]
		symbols = append(symbols, c.typeSymbol(source.Span{}, t))
		if t.data == nil || len(c.dataHome(t).errors) > 0 {
			continue
		}
		decl := c.dataHome(t).decl
		data := &core.Data{Decl: decl}
		for _, param := range decl.Params {
			data.Args = append(data.Args, core.TypeOfVar(param))
		}
		for _, con := range decl.Cons {
			symbols = append(symbols, constructorSymbol(source.Span{}, con, data, core.TypeFormat{Plain: t.name.Mode == nil}))
		}
	}
	return symbols
}
