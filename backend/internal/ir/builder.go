package ir

import (
	"slices"

	"example.com/elevator/internal/num"
	"example.com/elevator/internal/source"
)

// A Builder collects new instructions, which stand at Span in the source. It
// folds conditions that are constant, and leaves the rest to later clean-up.
type Builder struct {
	Instrs []*Instr
	Span   source.Span
}

// Emit appends an instruction.
func (b *Builder) Emit(op Op, args []*Value, results ...Type) *Instr {
	in := NewInstr(op, b.Span, args, results...)
	b.Instrs = append(b.Instrs, in)
	return in
}

// TypedConst returns a constant of type t, which may be a named one.
func (b *Builder) TypedConst(c num.Value, t Type) *Value {
	in := b.Emit(OpConst, nil, t)
	in.Const = c
	return in.Results[0]
}

// CopyConst returns a constant like v, for a place where v is not in scope.
func (b *Builder) CopyConst(v *Value) *Value {
	twin := b.TypedConst(v.Def.Const, v.Type)
	twin.Def.Spelling = v.Def.Spelling
	return twin
}

// Const returns a constant of a predeclared type.
func (b *Builder) Const(c num.Value) *Value { return b.TypedConst(c, Scalar{Kind: c.Kind}) }

// Int returns a constant Int.
func (b *Builder) Int(n int64) *Value { return b.Const(num.OfInt(num.Int, n)) }

// Truth returns a constant condition.
func (b *Builder) Truth(holds bool) *Value { return b.Const(num.OfBool(holds)) }

// Zero returns Go's zero value of t.
func (b *Builder) Zero(t Type) *Value { return b.Emit(OpZero, nil, t).Results[0] }

// Always reports whether v is the constant condition given.
func (v *Value) Always(holds bool) bool {
	c, known := v.Constant()
	return known && c.Bool() == holds
}

// Arith returns op of args, which has type result.
func (b *Builder) Arith(op num.Op, result Type, args ...*Value) *Value {
	in := b.Emit(OpArith, args, result)
	in.Arith = op
	return in.Results[0]
}

// Apply is Arith for an operation that decides its result's type: any but Convert.
func (b *Builder) Apply(op num.Op, args ...*Value) *Value {
	if kind, same := op.Result(args[0].Kind()); !same {
		return b.Arith(op, Scalar{Kind: kind}, args...)
	}
	return b.Arith(op, args[0].Type, args...)
}

// Convert returns v as a t.
func (b *Builder) Convert(v *Value, t Type) *Value {
	if Identical(v.Type, t) {
		return v
	}
	return b.Arith(num.Convert, t, v)
}

// And returns x && y.
func (b *Builder) And(x, y *Value) *Value { return b.connect(num.And, x, y) }

// Or returns x || y.
func (b *Builder) Or(x, y *Value) *Value { return b.connect(num.Or, x, y) }

func (b *Builder) connect(op num.Op, x, y *Value) *Value {
	switch decides := op == num.Or; {
	case x.Always(decides) || y.Always(!decides):
		return x
	case y.Always(decides) || x.Always(!decides):
		return y
	}
	return b.Arith(op, Bool, x, y)
}

// Not returns !x.
func (b *Builder) Not(x *Value) *Value {
	if c, known := x.Constant(); known {
		return b.Truth(!c.Bool())
	}
	return b.Arith(num.Not, Bool, x)
}

// Select returns x if cond holds, and otherwise y.
func (b *Builder) Select(cond, x, y *Value) *Value {
	return b.Emit(OpSelect, []*Value{cond, x, y}, x.Type).Results[0]
}

// Len returns len(xs).
func (b *Builder) Len(xs *Value) *Value { return b.Emit(OpLen, []*Value{xs}, Int).Results[0] }

// Window returns xs[from:][:n], which an earlier check covers.
func (b *Builder) Window(xs, from, n *Value) *Value {
	in := b.Emit(OpWindow, []*Value{xs, from, n}, xs.Type)
	in.InBounds = true
	return in.Results[0]
}

// CanVector returns whether the processor has a feature that package cpu names.
func (b *Builder) CanVector(feature string) *Value {
	in := b.Emit(OpCanVector, nil, Bool)
	in.Feature = feature
	return in.Results[0]
}

// If appends a choice between two blocks.
func (b *Builder) If(cond *Value, then, otherwise *Block, results ...Type) *Instr {
	in := b.Emit(OpIf, []*Value{cond}, results...)
	in.Blocks = []*Block{then, otherwise}
	return in
}

// For appends a counted loop. Its body is what fill appends, given the counter
// and the state; fill returns the next state.
func (b *Builder) For(from, to *Value, inits []*Value, fill func(i *Value, state []*Value) []*Value) *Instr {
	params := []*Value{{Type: from.Type}}
	for _, init := range inits {
		params = append(params, init.Like(nil))
	}
	body := b.Nested(func() []*Value { return fill(params[0], params[1:]) })
	body.Params = params
	in := b.Emit(OpFor, append([]*Value{from, to}, inits...), TypesOf(inits)...)
	in.Blocks = []*Block{body}
	return in
}

// Supplant appends a choice that takes over the results of in, and moves in to
// the end of home, which is one of the two blocks.
func (b *Builder) Supplant(in *Instr, cond *Value, then, otherwise, home *Block) {
	choice := b.If(cond, then, otherwise)
	choice.Results, in.Results = in.Results, nil
	for _, v := range choice.Results {
		v.Def = choice
		in.Results = append(in.Results, v.Like(in))
	}
	home.Instrs, home.Exit.Args = append(home.Instrs, in), slices.Clone(in.Results)
}

// Nested returns a block of what fill appends, which yields what fill returns.
func (b *Builder) Nested(fill func() []*Value) *Block {
	outer := b.Instrs
	b.Instrs = nil
	block := b.Yield(fill()...)
	b.Instrs = outer
	return block
}

// Yield returns the instructions so far as a block with the given results.
func (b *Builder) Yield(results ...*Value) *Block {
	return &Block{Instrs: b.Instrs, Exit: Exit{Args: slices.Clone(results), Span: b.Span}}
}

// Like returns a new value with the type and the name of v, for def to define.
func (v *Value) Like(def *Instr) *Value { return &Value{Type: v.Type, Name: v.Name, Def: def} }
