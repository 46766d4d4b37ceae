package vector

import (
	"slices"

	"example.com/elevator/backend/internal/affine"
	"example.com/elevator/backend/internal/ir"
	"example.com/elevator/internal/num"
)

// A survey is what is known of a function before any loop is tried.
type survey struct {
	*affine.Analysis
	function *ir.Func
	shapes   map[*ir.Instr]shape
}

// A shape measures some code: its instructions, its levels of loops, and an
// estimate of the machine instructions that Go executes for it.
type shape struct {
	size, height int
	cost         float64
	// varies says that it holds a loop whose bounds are not constants.
	varies bool
}

func (s shape) plus(t shape) shape {
	return shape{s.size + t.size, max(s.height, t.height), s.cost + t.cost, s.varies || t.varies}
}

func newSurvey(f *ir.Func) *survey {
	s := &survey{affine.Analyse(f), f, map[*ir.Instr]shape{}}
	s.measure(f.Body)
	return s
}

func (s *survey) measure(b *ir.Block) (total shape) {
	for _, in := range b.Instrs {
		own := shape{size: 1, cost: scalarCost(in)}
		for _, nested := range in.Blocks {
			inner := s.measure(nested)
			own = own.plus(inner)
		}
		if in.Op == ir.OpFor {
			own.height++
			l := Loop{Loop: s.Loop(in)}
			_, known := l.Trips()
			own.cost, own.varies = own.cost*float64(l.Expected()), own.varies || !known
			s.shapes[in] = own
		}
		total = total.plus(own)
	}
	return total
}

// scalarCost estimates the machine instructions for in, without its blocks.
func scalarCost(in *ir.Instr) float64 {
	switch in.Op {
	case ir.OpConst, ir.OpLen:
		return 0
	case ir.OpFor, ir.OpSelect:
		return 2
	case ir.OpIf:
		return 4
	case ir.OpLoad, ir.OpLookup, ir.OpStore:
		cost := 1.0
		if !in.InBounds {
			cost++
		}
		if slices.ContainsFunc(slices.Concat(in.Args, in.Results), isComplex) {
			cost++
		}
		return cost
	case ir.OpArith:
		switch k := in.Args[0].Kind(); {
		case num.Complexes.Has(k) && in.Arith == num.Mul:
			return 8
		case in.Arith == num.Div, in.Arith == num.Rem, in.Arith == num.Sqrt,
			num.Floats.Has(k) && (in.Arith == num.Min || in.Arith == num.Max || in.Arith == num.Convert):
			return 5
		case num.Complexes.Has(k):
			return 2
		case k == num.Int && (in.Arith == num.Add || in.Arith == num.Sub):
			// Most of these fold into an address.
			return 0.5
		}
	}
	return 1
}

func isComplex(v *ir.Value) bool { return num.Complexes.Has(v.Kind()) }
