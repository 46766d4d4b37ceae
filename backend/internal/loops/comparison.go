package loops

import (
	"example.com/elevator/backend/internal/affine"
	"example.com/elevator/backend/internal/ir"
	"example.com/elevator/internal/num"
)

// A comparison is a test, a minimum or a maximum of counter + offset and a bound,
// where the offset and the bound do not change in the loop.
type comparison struct {
	in            *ir.Instr
	offset, bound affine.Poly
	// swapped says that the first operand is the greater while the counter is low.
	swapped bool
}

// comparisonOf describes in, given the polynomial of each operand.
func (r *rewriter) comparisonOf(in, loop *ir.Instr, of func(*ir.Value) affine.Poly) (c comparison, ok bool) {
	if in.Op != ir.OpArith || !in.Arith.IsComparison() && in.Arith != num.Min && in.Arith != num.Max || !ir.Identical(in.Args[0].Type, ir.Int) {
		return c, false
	}
	for side, moving := range in.Args {
		offset, stride, linear := r.linear(of(moving), loop)
		c = comparison{in, offset, of(in.Args[1-side]), side == 1}
		if stride.Is(-1) {
			// The complement reverses the order of Ints, and never overflows.
			c = comparison{in, c.offset.Negative(), c.bound.Negative(), !c.swapped}
		}
		if linear && (stride.Is(1) || stride.Is(-1)) && r.isFixed(c.bound, loop) {
			return c, true
		}
	}
	return c, false
}

// outcome returns the result of a test, if counter + offset is below the bound, at
// it or above it, as side is -1, 0 or 1.
func (c comparison) outcome(side int64) bool {
	if c.swapped {
		side = -side
	}
	outcome, _ := num.Apply(c.in.Arith, num.Bool, num.OfInt(num.Int, side), num.OfInt(num.Int, 0)) // comparisons do not fail
	return outcome.Bool()
}

// winner returns which operand a minimum or a maximum picks, on one side of the bound.
func (c comparison) winner(side int64) int {
	if firstIsLess := side < 0 != c.swapped; firstIsLess == (c.in.Arith == num.Min) {
		return 0
	}
	return 1
}

// settle replaces c in a piece that lies on one side of the bound.
func (c comparison) settle(p piece, side int64) {
	in := p.twins[c.in]
	if c.in.Arith.IsComparison() {
		decide(in, c.outcome(side))
	} else {
		in.Arith, in.Args = num.Convert, []*ir.Value{in.Args[c.winner(side)]}
	}
}

// alike reports whether c may be settled at the bound as on one side of it.
func (c comparison) alike(side int64) bool {
	return !c.in.Arith.IsComparison() || c.outcome(0) == c.outcome(side)
}

// mayBeCopied reports whether a loop is a small inner one that the vectoriser
// might take, and so is worth several copies.
func mayBeCopied(loop *ir.Instr, size int) bool {
	return sizeOf(loop) <= size && !holds(loop, func(in *ir.Instr) bool {
		return isLoop(in) || in.Op == ir.OpCall || in.Op == ir.OpApply || in.Op == ir.OpExtern || in.Op == ir.OpClosure
	})
}
