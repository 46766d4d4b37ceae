package vector

import (
	"example.com/elevator/backend/internal/affine"
	"example.com/elevator/backend/internal/ir"
	"example.com/elevator/internal/num"
)

// guards are the conditions on which a routine may run.
type guards struct {
	tests []guard
	seen  map[string]bool
}

// A guard builds a condition, given how many iterations a step runs together.
type guard func(b *affine.Builder, step int64) *ir.Value

func (gs *guards) add(key string, g guard) {
	if gs.seen == nil {
		gs.seen = map[string]bool{}
	}
	if !gs.seen[key] {
		gs.seen[key] = true
		gs.tests = append(gs.tests, g)
	}
}

// build returns the condition that all hold.
func (gs *guards) build(b *affine.Builder, step int64) *ir.Value {
	all := b.Truth(true)
	for _, test := range gs.tests {
		all = b.And(all, test(b, step))
	}
	return all
}

// compare requires p op q.
func (gs *guards) compare(p affine.Poly, op num.Op, q affine.Poly) {
	gs.add(p.Key()+op.String()+q.Key(), func(b *affine.Builder, _ int64) *ir.Value { return b.Compare(p, op, q) })
}

// runs requires l to have at least so many iterations.
func (gs *guards) runs(l affine.Loop, least int64) {
	if l.From.IsSmall() && !l.Unsigned {
		gs.compare(l.To, num.Ge, l.From.Shift(least))
		return
	}
	gs.add("runs "+l.Counter.Poly().Key(), func(b *affine.Builder, _ int64) *ir.Value { return b.Runs(l) })
	gs.compare(l.Count(), num.Ge, affine.Constant(least))
}

// inside requires e to lie in an array of that length.
func (gs *guards) inside(e affine.Extent, length affine.Poly) {
	key := "inside " + length.Key() + " " + e.Key() + " " + affine.Constant(e.Low).Key() + " " + affine.Constant(e.High).Key()
	gs.add(key, func(b *affine.Builder, _ int64) *ir.Value { return b.Not(b.Escapes(e, length)) })
}

// distant requires that two accesses of the same stride, gap elements apart and
// up to width elements wide, do not meet out of order within a step of l.
func (gs *guards) distant(l affine.Loop, gap affine.Poly, stride, width int64) {
	if stride < 0 {
		gap, stride = gap.Scaled(-1), -stride
	}
	// Both accesses are in range, so none of this overflows.
	gs.add("distant "+gap.Key()+" "+l.Counter.Poly().Key()+" "+affine.Constant(stride).Key(), func(b *affine.Builder, step int64) *ir.Value {
		behind := b.Compare(gap, num.Le, affine.Constant(stride-width))
		beyondStep := b.Compare(gap, num.Ge, affine.Constant(stride*step))
		beyondLoop := b.Compare(gap, num.Ge, l.Count().Scaled(stride))
		if affine.Always(beyondLoop, true) {
			return beyondLoop
		}
		return b.Or(b.Or(behind, beyondStep), beyondLoop)
	})
}

// apart requires two intervals not to overlap, and reports whether they might not.
func (gs *guards) apart(x, y interval) bool {
	before, after := y.low.Minus(x.high), x.low.Minus(y.high)
	key := min(before.Key(), after.Key()) + " apart " + max(before.Key(), after.Key())
	gs.add(key, func(b *affine.Builder, _ int64) *ir.Value {
		return b.Or(b.Compare(before, num.Gt, affine.Constant(0)), b.Compare(after, num.Gt, affine.Constant(0)))
	})
	// Intervals that share an end overlap, whatever their lengths.
	return !x.low.Minus(y.low).Is(0) && !x.high.Minus(y.high).Is(0) &&
		!(before.IsConst() && before.Const <= 0 && after.IsConst() && after.Const <= 0)
}
