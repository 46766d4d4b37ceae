package elab

// This file builds the mode spec from the program's mode declarations.

import (
	"maps"
	"slices"

	"example.com/elevator/internal/core"
	"example.com/elevator/internal/source"
	"example.com/elevator/internal/syntax"
)

func (c *Checker) declareModes() {
	c.modes = map[string]*core.Mode{"GC": c.spec.Program}
	for _, m := range c.spec.Modes {
		c.modes[m.Name] = m
	}
	var declared []*syntax.Mode
	for _, file := range c.program.Files {
		for _, decl := range file.Decls {
			if d, ok := decl.(*syntax.Mode); ok && c.addMode(d) {
				declared = append(declared, d)
			}
		}
	}
	for _, d := range declared {
		m := c.modes[d.Name.Name]
		for _, id := range d.Below {
			c.report(source.Catch(func() { c.order(id.Span, c.mode(id), m) }))
		}
		for _, id := range d.Above {
			c.report(source.Catch(func() { c.order(id.Span, m, c.mode(id)) }))
		}
	}
}

func (c *Checker) addMode(d *syntax.Mode) bool {
	if old := c.modes[d.Name.Name]; old != nil {
		c.report(redeclared(d.Name, old.Span))
		return false
	}
	if len(c.spec.Modes) == core.MaxModes {
		c.report(source.Errorf(d.Name.Span, "too many modes: the limit is %d", core.MaxModes))
		return false
	}
	m := &core.Mode{Name: d.Name.Name, Span: d.Name.Span, Total: d.Total}
	m.Weakening = d.Discipline.Name == "unrestricted" || d.Discipline.Name == "affine"
	m.Contraction = d.Discipline.Name == "unrestricted" || d.Discipline.Name == "strict"
	c.spec.Add(m)
	c.modes[m.Name] = m
	return true
}

// order records high ≥ low, if it meets the signature condition: a higher mode
// allows all that a lower one does.
func (c *Checker) order(at source.Span, high, low *core.Mode) {
	if low.Weakening && !high.Weakening || low.Contraction && !high.Contraction {
		panic(source.Errorf(at, "mode %s is %s, so it cannot be above %s, which is %s", high, discipline(high), low, discipline(low)).
			Hintf("code at %s could use a value of %s in ways that %s forbids", low, high, high))
	}
	if c.spec.Program.AtLeast(high) && low.AtLeast(c.spec.Code) {
		panic(source.Errorf(at, "this would put P above C, and let generators depend on run-time values"))
	}
	c.spec.Order(high, low)
}

func discipline(m *core.Mode) string {
	switch {
	case m.Unrestricted():
		return "unrestricted"
	case m.Weakening:
		return "affine"
	case m.Contraction:
		return "strict"
	}
	return "linear"
}

func (c *Checker) mode(id *syntax.Ident) *core.Mode {
	m := c.modes[id.Name]
	if m == nil {
		if c.main != nil && c.main.bad[id.Name] {
			panic(echo)
		}
		panic(c.suggest(source.Errorf(id.Span, "undefined mode %s", id.Name), id.Name, func() []string { return slices.Sorted(maps.Keys(c.modes)) }))
	}
	return m
}

// static reports whether values at m exist at generation time.
func (c *Checker) static(m *core.Mode) bool { return m != nil && m.AtLeast(c.spec.Code) }

// lower returns the lower of two modes, where nil has no say.
func lower(a, b *core.Mode) *core.Mode {
	if a == nil || b != nil && a.Above(b) {
		return b
	}
	return a
}
