package loops

import (
	"slices"

	"example.com/elevator/backend/internal/affine"
	"example.com/elevator/backend/internal/depend"
	"example.com/elevator/backend/internal/ir"
	"example.com/elevator/internal/num"
)

// The estimates here are for any recent processor, and only have to rank choices.

// memoryLatency is the cycles of a load, or from a store to a load of its element.
const memoryLatency = 5

func isDivision(in *ir.Instr) bool {
	return in.Op == ir.OpArith && (in.Arith == num.Div || in.Arith == num.Rem || in.Arith == num.Sqrt)
}

// latencyOf estimates the cycles until the result of in is ready, without its blocks.
func latencyOf(in *ir.Instr) float64 {
	switch {
	case isDivision(in):
		return 11
	case in.Op == ir.OpArith && (in.Arith == num.Mul || !num.Integers.Has(in.Args[0].Kind())):
		return 3
	case in.Op == ir.OpArith && (in.Arith == num.Min || in.Arith == num.Max):
		return 2
	case in.Op == ir.OpArith, in.Op == ir.OpSelect, in.Op == ir.OpIf:
		return 1
	}
	return memoryLatency
}

// workOf estimates the cycles for which Go's code for in keeps the processor busy.
func workOf(in *ir.Instr) float64 {
	work := 0.35
	switch {
	case in.Op == ir.OpConst:
		return 0
	case isDivision(in):
		work = 3
	case in.Op == ir.OpIf, in.Op == ir.OpSelect:
		work = 1.5
	case in.Op == ir.OpArith && in.Args[0].Kind() == num.Int:
		work = 0.2
	}
	for _, b := range in.Blocks {
		for _, nested := range b.Instrs {
			work += workOf(nested)
		}
	}
	return work
}

// strideOf returns how far x moves in an iteration of a loop around it.
func (r *rewriter) strideOf(x *depend.Access, loop *ir.Instr) affine.Poly {
	_, stride := x.Index.Split(r.Loop(loop).Counter)
	return stride
}

// strideCost estimates what the accesses of n cost if a loop is its innermost.
// Those in deeper loops count for more.
func (r *rewriter) strideCost(n *depend.Nest, loop *ir.Instr) (total int64) {
	for _, x := range n.Accesses {
		var cost int64
		switch stride := r.strideOf(x, loop); {
		case stride.Is(0) && x.Writes:
			// Each iteration would wait for the one before.
			cost = 4
		case stride.IsSmall():
			cost = min(8, (max(stride.Const, -stride.Const)+x.Width-1)/x.Width)
		case stride.IsConst():
			cost = 8
		default:
			cost = 7 + int64(len(stride.Leading().Atoms))
		}
		total += cost << (2 * min(len(x.Loops), 8))
	}
	return total
}

// deepest returns the accesses of the first of the innermost loops of n that lie
// deepest, and the loops around them.
func deepest(n *depend.Nest) (accesses []*depend.Access, loops []*ir.Instr) {
	for _, x := range n.Accesses {
		if len(x.Loops) > len(loops) {
			accesses, loops = nil, x.Loops
		}
		if len(x.Loops) == len(loops) && x.Loops[len(loops)-1] == loops[len(loops)-1] {
			accesses = append(accesses, x)
		}
	}
	return accesses, loops
}

// lanesOf predicts which of loops, listed from the outside in, the vectoriser will
// make its lanes: the last, unless one around it moves more evenly through memory,
// or the last has to run in order.
func (r *rewriter) lanesOf(loops []*ir.Instr) *ir.Instr {
	inner := loops[len(loops)-1]
	n := r.Nest(nil, inner)
	lanes, least := inner, r.strideCost(n, inner)
	if r.latency(inner) > 0 {
		least *= 8
	}
	for _, outer := range loops[:len(loops)-1] {
		if len(inner.Results) == 0 || len(outer.Results) > 0 {
			continue
		}
		// A loop that moves no access gives the lanes nothing to do.
		cost := r.strideCost(n, outer)
		if cost > 0 && (cost < least || cost == least && lanes != inner) && r.LockStep(outer, nil).Obstacle == nil {
			lanes, least = outer, cost
		}
	}
	return lanes
}

// isContiguous reports whether x stays at one element in a loop, or goes through
// its array without gaps.
func (r *rewriter) isContiguous(n *depend.Nest, x *depend.Access, loop *ir.Instr) bool {
	stride := r.strideOf(x, loop)
	return n.Affine(x) && x.Path == "" && (stride.Is(0) || stride.Is(x.Width) || stride.Is(-x.Width))
}

// isAwkward reports whether some target may have no good vector code for in.
func isAwkward(in *ir.Instr) bool {
	if isDivision(in) && !num.Floats.Has(in.Args[0].Kind()) && in.Args[1].From(ir.OpConst) == nil {
		return true
	}
	return in.Op == ir.OpLookup || slices.ContainsFunc(slices.Concat(in.Results, in.Args), func(v *ir.Value) bool {
		return ir.Elem(v.Type) == nil && !num.Reals.Has(v.Kind()) && v.Kind() != num.Bool
	})
}
