package loops

import (
	"slices"

	"example.com/elevator/backend/internal/affine"
	"example.com/elevator/backend/internal/depend"
	"example.com/elevator/backend/internal/ir"
	"example.com/elevator/backend/internal/remark"
	"example.com/elevator/internal/num"
)

// Split cuts the range of an inner loop where a test of the counter, such as
// "if i < m", changes its outcome, and settles the test on both sides.
var Split = Pass{rule: (*rewriter).split, times: 3}

// maxSplit is the most instructions of a loop that is split.
const maxSplit = 160

func (r *rewriter) split(loop *ir.Instr) bool {
	l := r.Loop(loop)
	if trips, known := l.Trips(); known && trips <= maxEdge || !mayBeCopied(loop, maxSplit) {
		return false
	}
	c, ok := r.cutOf(loop)
	if !ok {
		return false
	}
	r.log.Changed(loop, "split where %s reaches %s", remark.Value(counterOf(loop), "the counter"), remark.Poly(c.bound.Minus(c.offset)))

	// The sum must not wrap within the loop, as it cannot if it starts near zero.
	first, end := l.From.Plus(c.offset), l.To.Plus(c.offset)
	nearZero := l.From.IsSmall() && c.offset.IsSmall()
	ordered := r.b.Truth(true)
	if !c.offset.Is(0) && !nearZero {
		ordered = r.b.Compare(first, num.Le, end)
	}
	// cut returns the counter at which the sum is bound, or else one beyond the loop.
	cut := func(bound *ir.Value) affine.Poly {
		if !c.offset.Is(0) && !(nearZero && c.offset.Const < 0) {
			bound = r.b.Apply(num.Max, bound, r.b.Value(first))
		}
		if !c.offset.Is(0) && !(nearZero && c.offset.Const > 0) {
			bound = r.b.Apply(num.Min, bound, r.b.Value(end))
		}
		return r.Of(bound).Minus(c.offset)
	}
	return r.version(loop, ordered, func() []*ir.Value {
		at, after := cut(r.b.Value(c.bound)), cut(r.successor(loop, c.bound))
		if c.alike(1) {
			after = at
		} else if c.alike(-1) {
			at = after
		}
		state := loop.Args[2:]
		part := func(side int64, from, to *ir.Value) {
			p := newPiece(loop, from, to, state)
			c.settle(p, side)
			if side == 0 {
				p.Instr = remark.Fallback(p.Instr)
			}
			state = r.emit(p.Instr)
		}
		part(-1, loop.Args[0], r.least(loop, at, l.To))
		if !at.Equal(after) {
			part(0, r.most(loop, at, l.From), r.least(loop, after, l.To))
		}
		part(1, r.most(loop, after, l.From), loop.Args[1])
		return state
	})
}

// SplitCrossing cuts the range of an inner loop where two of its accesses pass each
// other, as xs[i] and xs[n - 1 - i] do. Within either half they never meet.
var SplitCrossing = Pass{rule: (*rewriter).splitCrossing, times: 1}

func (r *rewriter) splitCrossing(loop *ir.Instr) bool {
	n, ok := r.nest(loop)
	if !ok || !mayBeCopied(loop, maxSplit) {
		return false
	}
	var sum affine.Poly
	if !anyPair(n, func(x, y *depend.Access) bool {
		up, upStride, upLinear := r.linear(x.Index, loop)
		down, downStride, downLinear := r.linear(y.Index, loop)
		if !upLinear || !downLinear || !upStride.Is(1) || !downStride.Is(-1) || !n.MayMeet(x, y, depend.Later) {
			return false
		}
		r.log.Changed(loop, "split where %s passes %s", remark.Instr(x.Instr), remark.Instr(y.Instr))
		sum = down.Minus(up)
		return true
	}) {
		return false
	}
	return r.replace(loop, func() []*ir.Value {
		l, middle := r.Loop(loop), r.Of(r.b.Apply(num.Shr, r.b.Value(sum), r.b.Int(1))).Shift(1)
		state := r.emit(newPiece(loop, loop.Args[0], r.least(loop, middle, l.To), loop.Args[2:]).Instr)
		return r.emit(newPiece(loop, r.most(loop, middle, l.From), loop.Args[1], state).Instr)
	})
}

// cutOf returns the first test of a loop's counter, or minimum or maximum of it in an index.
func (r *rewriter) cutOf(loop *ir.Instr) (comparison, bool) {
	for in := range within(loop) {
		c, ok := r.comparisonOf(in, loop, r.Of)
		if ok && (in.Arith.IsComparison() || r.isInIndex(in.Results[0], loop)) {
			return c, true
		}
	}
	return comparison{}, false
}

// isInIndex reports whether v is an atom of an index in a loop.
func (r *rewriter) isInIndex(v *ir.Value, loop *ir.Instr) bool {
	return holds(loop, func(in *ir.Instr) bool {
		access, ok := r.Access(in)
		return ok && access.Index.Any(func(a affine.Atom) bool { return a.Value == v })
	})
}

// isExact reports whether p is sure not to have wrapped: it is a constant, one
// value, or one more than the counter of a loop around a loop.
func (r *rewriter) isExact(loop *ir.Instr, p affine.Poly) bool {
	_, single := p.Value()
	return single || p.IsSmall() || slices.ContainsFunc(r.Outer(loop), func(outer *ir.Instr) bool {
		return isCounted(outer) && p.Equal(r.Loop(outer).Counter.Poly().Shift(1))
	})
}

// successor returns p + 1, or p if that is the greatest Int.
func (r *rewriter) successor(loop *ir.Instr, p affine.Poly) *ir.Value {
	next := r.b.Value(p.Shift(1))
	if _, single := p.Shift(1).Value(); !single && r.isExact(loop, p.Shift(1)) {
		return next
	}
	return r.b.Apply(num.Max, next, r.b.Value(p))
}

// least returns the lesser of p and q, just before a loop.
func (r *rewriter) least(loop *ir.Instr, p, q affine.Poly) *ir.Value {
	return r.extreme(loop, num.Min, p, q)
}

// most returns the greater of p and q, just before a loop.
func (r *rewriter) most(loop *ir.Instr, p, q affine.Poly) *ir.Value {
	return r.extreme(loop, num.Max, p, q)
}

func (r *rewriter) extreme(loop *ir.Instr, op num.Op, p, q affine.Poly) *ir.Value {
	if r.isExact(loop, p) && r.isExact(loop, q) {
		for _, pair := range [][2]affine.Poly{{p, q}, {q, p}} {
			if low, high := pair[0], pair[1]; op == num.Min && r.implies(loop, high.Minus(low)) {
				return r.b.Value(low)
			} else if op == num.Max && r.implies(loop, high.Minus(low)) {
				return r.b.Value(high)
			}
		}
	}
	return r.b.Apply(op, r.b.Value(p), r.b.Value(q))
}
