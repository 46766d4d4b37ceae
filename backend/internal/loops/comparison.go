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

func (r *rewriter) comparisons(loop *ir.Instr) (all []comparison) {
	for in := range within(loop) {
		if in.Op != ir.OpArith || !in.Arith.IsComparison() && in.Arith != num.Min && in.Arith != num.Max || !ir.Identical(in.Args[0].Type, ir.Int) {
			continue
		}
		for side, moving := range in.Args {
			offset, stride, linear := r.linear(r.Of(moving), loop)
			c := comparison{in, offset, r.Of(in.Args[1-side]), side == 1}
			if stride.Is(-1) {
				// The complement reverses the order of Ints, and never overflows.
				c = comparison{in, c.offset.Negative(), c.bound.Negative(), !c.swapped}
			}
			if linear && (stride.Is(1) || stride.Is(-1)) && r.isFixed(c.bound, loop) {
				all = append(all, c)
			}
		}
	}
	return all
}

// outcome returns the result of a test, if counter + offset is below the bound, at
// it or above it, as side is -1, 0 or 1.
func (c comparison) outcome(side int64) bool {
	if c.swapped {
		side = -side
	}
	if !c.in.Arith.IsComparison() {
		// The result is the first operand.
		return side <= 0 == (c.in.Arith == num.Min)
	}
	outcome, _ := num.Apply(c.in.Arith, num.Bool, num.OfInt(num.Int, side), num.OfInt(num.Int, 0)) // comparisons do not fail
	return outcome.Bool()
}

// settle replaces c in a piece that lies on one side of the bound.
func (c comparison) settle(p piece, side int64) {
	in := p.twins[c.in]
	switch {
	case c.in.Arith.IsComparison():
		decide(in, c.outcome(side))
	case c.outcome(side):
		in.Arith, in.Args = num.Convert, in.Args[:1]
	default:
		in.Arith, in.Args = num.Convert, in.Args[1:]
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
