package vector

import (
	"fmt"
	"slices"

	"example.com/elevator/backend/internal/affine"
	"example.com/elevator/backend/internal/ir"
	"example.com/elevator/backend/internal/remark"
	"example.com/elevator/internal/num"
)

// A guard is a condition on which a routine may run.
type guard struct {
	// key is shared by equal guards, and text describes one in the source's terms.
	key, text string
	build     func(b *affine.Builder) *ir.Value
}

type guards []guard

func (gs *guards) add(g guard) {
	if !gs.has(g) && !g.build(new(affine.Builder)).Always(true) {
		*gs = append(*gs, g)
	}
}

func (gs guards) has(g guard) bool {
	return slices.ContainsFunc(gs, func(other guard) bool { return other.key == g.key })
}

// build returns the condition that all hold.
func (gs guards) build(b *affine.Builder) *ir.Value {
	all := b.Truth(true)
	for _, g := range gs {
		all = b.And(all, g.build(b))
	}
	return all
}

// neverHold reports whether one of the guards is sure to fail.
func (gs guards) neverHold() bool { return gs.build(new(affine.Builder)).Always(false) }

func (gs *guards) compare(p affine.Poly, op num.Op, q, slack affine.Poly) {
	gs.add(guard{p.Key() + op.String() + q.Key(), remark.AnyOf(slack), func(b *affine.Builder) *ir.Value { return b.Compare(p, op, q) }})
}

func (gs *guards) atLeast(p, q affine.Poly) { gs.compare(p, num.Ge, q, p.Minus(q)) }

func (gs *guards) atMost(p, q affine.Poly) { gs.compare(p, num.Le, q, q.Minus(p)) }

// runs requires l to have at least so many iterations.
func (gs *guards) runs(l affine.Loop, least int64) {
	long := guard{key: fmt.Sprint("runs ", l.Counter.Poly().Key(), " ", least), build: func(b *affine.Builder) *ir.Value {
		switch {
		case least == 1:
			return b.Runs(l)
		case l.From.IsSmall() && !l.Unsigned:
			return b.Compare(l.To, num.Ge, l.From.Shift(least))
		}
		// The count alone may have wrapped.
		return b.And(b.Runs(l), b.Compare(l.Count(), num.Ge, affine.Constant(least)))
	}}
	if least > 1 {
		long.text = fmt.Sprintf("it has at least %d iterations", least)
	}
	gs.add(long)
}

// inside requires the extent of an access to lie in an array of that length.
func (gs *guards) inside(in *ir.Instr, e affine.Extent, length affine.Poly) {
	gs.add(guard{
		fmt.Sprint("inside ", length.Key(), " ", e.Key(), " ", e.Low, " ", e.High),
		remark.Instr(in) + " is in range in every iteration",
		func(b *affine.Builder) *ir.Value { return b.Not(b.Escapes(e, length)) },
	})
}
