package random

import (
	"slices"

	"example.com/elevator/internal/core"
)

// A Fault is a rule of the calculus to break, once.
type Fault uint8

// The faults.
const (
	NoFault Fault = iota
	// Reuse hands a variable without contraction to two subterms.
	Reuse
	// Drop leaves a variable without weakening unused.
	Drop
	// Leak hands a variable to a subterm at a mode that may not see it.
	Leak
	// Peek matches on a term at a mode that may not be seen.
	Peek
	// Confuse puts a term of another type in the place of one.
	Confuse
	// Lose leaves a block while a variable without weakening is unused.
	Lose
	// Escape leaves a block from inside a tuple.
	Escape
	// Pry looks, with a pattern, into code at a mode that is not open.
	Pry
)

// A Generator makes terms.
type Generator struct {
	*World
	Choose Chooser
	// If Observer is set, ChooseSecret makes all the choices in subterms at modes
	// that are not at least Observer. So two runs with the same answers from
	// Choose give terms that are equivalent over Observer.
	Observer     *core.Mode
	ChooseSecret Chooser
	// Fault is cleared once it is in a term.
	Fault Fault
	// Partial allows operations that fail.
	Partial bool
	// Reflect allows the forms that only generation time has, such as patterns on
	// templates. They show the code at open modes to every Observer.
	Reflect bool
}

func (g *Generator) hides(m *core.Mode) bool {
	return g.Observer != nil && !m.AtLeast(g.Observer) && !(g.Reflect && m.Open)
}

func (g *Generator) oneIn(n int) bool { return g.Choose(n) == n-1 }

func (g *Generator) commits(fault Fault) bool {
	if g.Fault != fault || !g.oneIn(2) {
		return false
	}
	g.Fault = NoFault
	return true
}

// variable takes its name from a small pool, so that names clash.
func (g *Generator) variable(t core.Type) *core.Var {
	return &core.Var{Name: pick(g.Choose, "x", "y", "z", "u", "w"), Type: t}
}

// A context is what a subterm has to work with.
type context struct {
	// owed holds the variables that it must use once; free, those that it may use at will.
	owed, free []*core.Var
	abstracts  []abstract
	// fuel bounds its size, but for what its type and owed call for.
	fuel int
}

// An abstract is a type that depends on a type variable.
type abstract struct {
	typ core.Type
	// ops is a variable of the type that opsOf gives. The type variable is at its mode.
	ops *core.Var
}

func (g *Generator) bind(c context, vars ...*core.Var) context {
	c.owed, c.free = slices.Clip(c.owed), slices.Clip(c.free)
	for _, v := range vars {
		m := v.Mode()
		if m.Contraction {
			c.free = append(c.free, v)
		}
		if !m.Weakening && !g.commits(Drop) || m.Weakening && !g.oneIn(4) {
			c.owed = append(c.owed, v)
		}
	}
	return c
}

// seenFrom returns what a type or a term at mode m may mention at will.
func (c context) seenFrom(m *core.Mode) context {
	return context{
		free:      filter(c.free, func(v *core.Var) bool { return v.Mode().AtLeast(m) }),
		abstracts: filter(c.abstracts, func(a abstract) bool { return a.ops.Mode().AtLeast(m) }),
		fuel:      c.fuel,
	}
}

// split takes from c the context of a subterm at mode m.
func (g *Generator) split(c *context, m *core.Mode) context {
	part := c.seenFrom(m)
	part.fuel = c.fuel / 2
	c.fuel -= part.fuel
	c.owed = filter(c.owed, func(v *core.Var) bool {
		if v.Mode().AtLeast(m) && g.oneIn(2) || !v.Mode().AtLeast(m) && isInt(v.Type) && g.commits(Leak) {
			part.owed = append(part.owed, v)
			return !v.Mode().Contraction && g.commits(Reuse)
		}
		return true
	})
	return part
}

// alone takes from c a context without owed variables, for a subterm at mode m.
func (c *context) alone(m *core.Mode) context {
	part := c.seenFrom(m)
	part.fuel = c.fuel / 3
	c.fuel -= part.fuel
	return part
}

func isInt(t core.Type) bool { return core.Equal(t, Int(t.Mode())) }
