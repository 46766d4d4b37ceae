package affine

import (
	"slices"

	"example.com/elevator/backend/internal/ir"
	"example.com/elevator/internal/num"
	"example.com/elevator/internal/source"
)

// A Builder turns polynomials, and conditions on them, back into instructions.
// It folds what is constant and leaves the rest to later clean-up.
type Builder struct {
	Instrs []*ir.Instr
	Span   source.Span
	// Resolve, if set, returns the value to use in the place of an atom's.
	Resolve func(*ir.Value) *ir.Value

	lastReach *reached
}

// The types of indexes and conditions.
var (
	Int  = ir.Scalar{Kind: num.Int}
	Bool = ir.Scalar{Kind: num.Bool}
)

// Emit appends an instruction.
func (b *Builder) Emit(op ir.Op, args []*ir.Value, results ...ir.Type) *ir.Instr {
	in := ir.NewInstr(op, b.Span, args, results...)
	b.Instrs = append(b.Instrs, in)
	return in
}

// Const returns a constant.
func (b *Builder) Const(c num.Value) *ir.Value {
	in := b.Emit(ir.OpConst, nil, ir.Scalar{Kind: c.Kind})
	in.Const = c
	return in.Results[0]
}

// Truth returns a constant condition.
func (b *Builder) Truth(holds bool) *ir.Value { return b.Const(num.OfBool(holds)) }

// Always reports whether cond is the constant given.
func Always(cond *ir.Value, holds bool) bool {
	c, ok := cond.Constant()
	return ok && c.Bool() == holds
}

// Arith returns op of args, which has type result.
func (b *Builder) Arith(op num.Op, result ir.Type, args ...*ir.Value) *ir.Value {
	in := b.Emit(ir.OpArith, args, result)
	in.Arith = op
	return in.Results[0]
}

// Convert returns v as a t.
func (b *Builder) Convert(v *ir.Value, t ir.Type) *ir.Value {
	if ir.Identical(v.Type, t) {
		return v
	}
	return b.Arith(num.Convert, t, v)
}

// Value returns p as an int.
func (b *Builder) Value(p Poly) *ir.Value {
	var sum *ir.Value
	add := func(op num.Op, v *ir.Value) {
		if sum != nil {
			v = b.Arith(op, Int, sum, v)
		}
		sum = v
	}
	for _, t := range p.Terms {
		if t.Scale > 0 {
			add(num.Add, b.product(t.Scale, t.Atoms))
		}
	}
	if sum == nil {
		sum, p.Const = b.int(p.Const), 0
	}
	for _, t := range p.Terms {
		if t.Scale < 0 {
			add(num.Sub, b.product(-t.Scale, t.Atoms))
		}
	}
	if p.Const > 0 {
		add(num.Add, b.int(p.Const))
	} else if p.Const < 0 {
		add(num.Sub, b.int(-p.Const))
	}
	return sum
}

func (b *Builder) int(n int64) *ir.Value { return b.Const(num.OfInt(num.Int, n)) }

func (b *Builder) product(scale int64, atoms []Atom) *ir.Value {
	v := b.atom(atoms[0])
	for _, a := range atoms[1:] {
		v = b.Arith(num.Mul, Int, v, b.atom(a))
	}
	if scale != 1 {
		v = b.Arith(num.Mul, Int, b.int(scale), v)
	}
	return v
}

func (b *Builder) atom(a Atom) *ir.Value {
	v := a.Value
	if b.Resolve != nil {
		v = b.Resolve(v)
	}
	if a.IsLen() {
		return b.Emit(ir.OpLen, []*ir.Value{v}, Int).Results[0]
	}
	return b.Convert(v, Int)
}

// Compare returns the condition p op q, on ints.
func (b *Builder) Compare(p Poly, op num.Op, q Poly) *ir.Value {
	if p.IsConst() && q.IsConst() || p.Minus(q).Is(0) {
		holds, _ := num.Apply(op, num.Bool, num.OfInt(num.Int, p.Const), num.OfInt(num.Int, q.Const)) // comparisons do not fail
		return b.Const(holds)
	}
	return b.Arith(op, Bool, b.Value(p), b.Value(q))
}

// And returns x && y.
func (b *Builder) And(x, y *ir.Value) *ir.Value { return b.connect(num.And, x, y) }

// Or returns x || y.
func (b *Builder) Or(x, y *ir.Value) *ir.Value { return b.connect(num.Or, x, y) }

func (b *Builder) connect(op num.Op, x, y *ir.Value) *ir.Value {
	switch decides := op == num.Or; {
	case Always(x, decides) || Always(y, !decides):
		return x
	case Always(y, decides) || Always(x, !decides):
		return y
	}
	return b.Arith(op, Bool, x, y)
}

// Not returns !x.
func (b *Builder) Not(x *ir.Value) *ir.Value {
	if c, ok := x.Constant(); ok {
		return b.Truth(!c.Bool())
	}
	return b.Arith(num.Not, Bool, x)
}

// If appends a choice between two blocks.
func (b *Builder) If(cond *ir.Value, then, otherwise *ir.Block, results ...ir.Type) *ir.Instr {
	in := b.Emit(ir.OpIf, []*ir.Value{cond}, results...)
	in.Blocks = []*ir.Block{then, otherwise}
	return in
}

// Supplant appends a choice that takes over the results of in, and moves in to
// the end of home, which is one of the two blocks.
func (b *Builder) Supplant(in *ir.Instr, cond *ir.Value, then, otherwise, home *ir.Block) {
	choice := b.If(cond, then, otherwise)
	choice.Results, in.Results = in.Results, nil
	for _, v := range choice.Results {
		v.Def = choice
		in.Results = append(in.Results, &ir.Value{Type: v.Type, Name: v.Name, Def: in})
	}
	home.Instrs, home.Exit.Args = append(home.Instrs, in), slices.Clone(in.Results)
}

// Nested returns a block of what fill appends, which yields what fill returns.
func (b *Builder) Nested(fill func() []*ir.Value) *ir.Block {
	outer := b.Instrs
	b.Instrs = nil
	yields := fill()
	block := &ir.Block{Instrs: b.Instrs, Exit: ir.Exit{Args: yields}}
	b.Instrs = outer
	return block
}
