package vector

import (
	"slices"

	"example.com/elevator/backend/internal/affine"
	"example.com/elevator/backend/internal/depend"
	"example.com/elevator/backend/internal/ir"
	"example.com/elevator/internal/num"
)

// A survey is what is known of a function whatever the target.
type survey struct {
	*depend.Analysis
	function *ir.Func
	measures map[*ir.Instr]measure
	verdicts map[*ir.Instr]depend.Verdict
	// nested says which loops are inside another.
	nested map[*ir.Instr]bool
}

// A measure has the instructions of some code, its levels of loops, and an
// estimate of the machine instructions that Go executes for it.
type measure struct {
	size, height int
	cost         float64
}

func (m measure) plus(n measure) measure {
	return measure{m.size + n.size, max(m.height, n.height), m.cost + n.cost}
}

func newSurvey(f *ir.Func) *survey {
	s := &survey{depend.Analyse(f, affine.Analyse(f)), f, map[*ir.Instr]measure{}, map[*ir.Instr]depend.Verdict{}, map[*ir.Instr]bool{}}
	s.measure(f.Body, false)
	return s
}

func (s *survey) measure(b *ir.Block, inLoop bool) (total measure) {
	for _, in := range b.Instrs {
		own := measure{size: 1, cost: scalarCost(in)}
		for _, nested := range in.Blocks {
			inner := s.measure(nested, inLoop || in.Op == ir.OpFor || in.Op == ir.OpLoop)
			if in.Op == ir.OpIf && isSideExit(nested) {
				inner.cost = 0
			} else if in.Op == ir.OpIf && inner.height == 0 {
				inner.cost /= 2
			}
			own = own.plus(inner)
		}
		if in.Op == ir.OpFor {
			own.height++
			own.cost *= float64((&Loop{Loop: s.Loop(in)}).Expected())
			s.measures[in], s.nested[in] = own, inLoop
		}
		total = total.plus(own)
	}
	return total
}

// verdict says whether memory lets the iterations of a loop run in lock step. What
// its side exits do is left to Go, in order.
func (s *survey) verdict(loop *ir.Instr) depend.Verdict {
	verdict, known := s.verdicts[loop]
	if !known {
		skipped := map[*ir.Instr]bool{}
		for _, arm := range sideExits(loop.Blocks[0]) {
			for in := range arm.All() {
				skipped[in] = true
			}
		}
		verdict = s.LockStep(loop, func(in *ir.Instr) bool { return skipped[in] })
		s.verdicts[loop] = verdict
	}
	return verdict
}

// scalarCost estimates the machine instructions for in, without its blocks.
func scalarCost(in *ir.Instr) float64 {
	_, accesses := in.Access()
	switch {
	case in.Op == ir.OpConst || in.Op == ir.OpLen || in.Op == ir.OpBlock:
		return 0
	case in.Op == ir.OpFor || in.Op == ir.OpSelect:
		return 2
	case in.Op == ir.OpIf:
		return 3
	case in.Op == ir.OpArith:
		return arithmeticCost(in.Arith, in.Args[0].Kind())
	case !accesses && in.Op != ir.OpLookup:
		return 1
	}
	cost := 1.0
	if !in.InBounds {
		cost++
	}
	if slices.ContainsFunc(slices.Concat(in.Args, in.Results), func(v *ir.Value) bool { return num.Complexes.Has(v.Kind()) }) {
		cost++
	}
	return cost
}

func arithmeticCost(op num.Op, k num.Kind) float64 {
	switch {
	case num.Complexes.Has(k) && op == num.Mul, op == num.ReverseBits:
		return 8
	case num.Floats.Has(k) && (op == num.Div || op == num.Sqrt):
		return 12
	case op == num.Div, op == num.Rem, op == num.OnesCount, op == num.LeadingZeros, op == num.TrailingZeros, op == num.FMA,
		num.Floats.Has(k) && slices.Contains([]num.Op{num.Min, num.Max, num.Convert, num.Floor, num.Ceil, num.Trunc, num.Round}, op):
		return 5
	case num.Complexes.Has(k):
		return 2
	case k == num.Int && (op == num.Add || op == num.Sub):
		// Most of these fold into an address.
		return 0.5
	}
	return 1
}
