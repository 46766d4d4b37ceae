package verify

// This file holds the rules for blocks and early exits.
//
// A label is in sight only along steps: subterms that run at once, at its mode,
// with no value in flight. So a jump abandons nothing but variables. Those that
// were bound inside the block must have been used, and those from outside must
// be used as on the block's other paths. A template that takes labels is a block
// of its own, and a force that passes one is a jump that may not be taken.

import (
	"slices"

	"example.com/elevator/internal/core"
	"example.com/elevator/internal/source"
)

// label checks and binds a label for code at mode m.
func (c *checker) label(at source.Span, v *core.Var, m *core.Mode) {
	exit := as[*core.Exit](at, v.Type, "a label")
	c.require(exit.At == m, at, "a label at mode %s cannot serve code at mode %s", exit.At, m)
	c.typeAt(at, exit.Value, m)
	c.bind(v)
}

func (c *checker) block(t *core.Block, m *core.Mode) core.Type {
	outer := len(c.bindings)
	c.label(t.Span, t.Label, m)
	c.same(t.Span, t.Label.Type.(*core.Exit).Value, t.Type)
	c.labelled(outer, t.Body, t.Type)
	return t.Type
}

// labelled checks a body that the labels among all but the first bindings leave,
// and ends the scope of those bindings.
func (c *checker) labelled(first int, body core.Term, want core.Type) {
	var ends *paths
	if slices.ContainsFunc(c.bindings[first:], func(b *binding) bool { return b.v.IsLabel() }) {
		ends = c.newPaths(first)
		for _, b := range c.bindings[first:] {
			b.ends = ends
		}
	}
	c.checkStep(body, want)
	c.leave(first)
	if ends != nil {
		c.endPath(ends, body.Pos())
		c.merge(ends)
	}
}

func (c *checker) exit(t *core.Leave, m *core.Mode) core.Type {
	label := c.target(t.Label, m)
	c.check(t.Value, label.v.Type.(*core.Exit).Value)
	c.properType(t.Span, t.Type)
	c.jump(t.Span, label)
	c.dead = true
	return t.Type
}

// target returns the binding of a label that code at mode m may jump to.
func (c *checker) target(t core.Term, m *core.Mode) *binding {
	ref, ok := t.(*core.Ref)
	c.require(ok && ref.Var.IsLabel(), t.Pos(), "a label is needed here")
	label := c.lookup(ref.Span, ref.Var)
	c.require(label.index >= c.firstLabel && ref.Var.Mode() == m, ref.Span, "%s cannot jump out of the expression around it", ref.Var.Name)
	return label
}

func (c *checker) jump(at source.Span, label *binding) {
	if c.dead {
		return
	}
	for _, b := range c.bindings[label.ends.outer:] {
		if b.owed() {
			c.blame(b, lostAtExit(at, b.v, label.v))
		}
	}
	c.endPath(label.ends, at)
}
