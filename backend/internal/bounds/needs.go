package bounds

import (
	"slices"

	"example.com/elevator/backend/internal/affine"
	"example.com/elevator/backend/internal/ir"
	"example.com/elevator/internal/num"
)

// maxMoved is how many operations are repeated to have a value earlier.
const maxMoved = 16

// needs finds whether the check of an access in loops can be made before an
// instruction.
type needs struct {
	*affine.Analysis
	loops  []affine.Loop
	before *ir.Instr
	budget int
	// counters says that some atom is computed from a counter, as the Int32 i + 1 is.
	counters bool
}

func (n *needs) met(accesses ...affine.Access) bool {
	lacking := func(a affine.Atom) bool {
		n.budget = maxMoved
		return !n.isCounter(a.Value) && !n.movable(a.Value, true)
	}
	// A length that moves with a counter could not be tested at the ends alone.
	unsteady := func(a affine.Atom) bool {
		n.budget = maxMoved
		return !n.movable(a.Value, false)
	}
	return !slices.ContainsFunc(accesses, func(x affine.Access) bool { return x.Index.Any(lacking) || x.Length.Any(unsteady) }) &&
		!slices.ContainsFunc(n.loops, func(l affine.Loop) bool { return l.From.Any(lacking) || l.To.Any(lacking) })
}

func (n *needs) isCounter(v *ir.Value) bool {
	return slices.ContainsFunc(n.loops, func(l affine.Loop) bool { return l.Counter.Value == v })
}

// movable reports whether v is defined in time, or could be. It may use a counter
// only on a way that is linear so far.
func (n *needs) movable(v *ir.Value, linear bool) bool {
	if n.Precedes(v, n.before) {
		return true
	}
	if n.isCounter(v) {
		n.counters = true
		return linear
	}
	n.budget--
	if n.budget < 0 || v.Def == nil || !harmless(v.Def) {
		return false
	}
	linear = linear && v.Def.Op == ir.OpArith && num.Integers.Has(v.Kind()) &&
		slices.Contains([]num.Op{num.Add, num.Sub, num.Mul, num.Shl, num.Neg, num.Convert}, v.Def.Arith)
	return !slices.ContainsFunc(v.Def.Args, func(arg *ir.Value) bool { return !n.movable(arg, linear) })
}

func harmless(in *ir.Instr) bool {
	return in.Effects() == 0 && (in.Op == ir.OpConst || in.Op == ir.OpLen || in.Op == ir.OpSelect || in.Op == ir.OpArith)
}
