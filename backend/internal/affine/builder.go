package affine

import (
	"example.com/elevator/backend/internal/ir"
	"example.com/elevator/internal/num"
)

// A Builder turns polynomials, and conditions on them, back into instructions.
// It folds what is constant and leaves the rest to later clean-up.
type Builder struct {
	ir.Builder
	// Resolve, if set, returns the value to use in the place of an atom's.
	Resolve func(*ir.Value) *ir.Value

	// sweeps holds the last call of Sweep for each extent.
	sweeps map[string]*ir.Instr
}

// Value returns p as an int.
func (b *Builder) Value(p Poly) *ir.Value {
	var sum *ir.Value
	add := func(op num.Op, v *ir.Value) {
		if sum != nil {
			v = b.Arith(op, ir.Int, sum, v)
		}
		sum = v
	}
	for _, t := range p.Terms {
		if t.Scale > 0 {
			add(num.Add, b.product(t.Scale, t.Atoms))
		}
	}
	if sum == nil {
		sum, p.Const = b.Int(p.Const), 0
	}
	for _, t := range p.Terms {
		if t.Scale < 0 {
			add(num.Sub, b.product(-t.Scale, t.Atoms))
		}
	}
	if p.Const > 0 {
		add(num.Add, b.Int(p.Const))
	} else if p.Const < 0 {
		add(num.Sub, b.Int(-p.Const))
	}
	return sum
}

func (b *Builder) product(scale int64, atoms []Atom) *ir.Value {
	v := b.atom(atoms[0])
	for _, a := range atoms[1:] {
		v = b.Arith(num.Mul, ir.Int, v, b.atom(a))
	}
	if scale != 1 {
		v = b.Arith(num.Mul, ir.Int, b.Int(scale), v)
	}
	return v
}

func (b *Builder) atom(a Atom) *ir.Value {
	v := a.Value
	if b.Resolve != nil {
		v = b.Resolve(v)
	}
	if a.IsLen() {
		return b.Len(v)
	}
	return b.Convert(v, ir.Int)
}

// Compare returns the condition p op q, on ints.
func (b *Builder) Compare(p Poly, op num.Op, q Poly) *ir.Value {
	if p.IsConst() && q.IsConst() || p.Minus(q).Is(0) {
		holds, _ := num.Apply(op, num.Bool, num.OfInt(num.Int, p.Const), num.OfInt(num.Int, q.Const)) // comparisons do not fail
		return b.Const(holds)
	}
	return b.Arith(op, ir.Bool, b.Value(p), b.Value(q))
}
