package ir

import (
	"go/types"
	"iter"
	"slices"

	"example.com/elevator/internal/num"
	"example.com/elevator/internal/source"
)

// NewInstr returns an instruction with a new Value for each result type.
func NewInstr(op Op, at source.Span, args []*Value, results ...Type) *Instr {
	in := &Instr{Op: op, Span: at, Args: args}
	for _, t := range results {
		in.Results = append(in.Results, &Value{Type: t, Def: in})
	}
	return in
}

// Constant returns the value of v if it is a constant.
func (v *Value) Constant() (num.Value, bool) {
	if v.Def == nil || v.Def.Op != OpConst {
		return num.Value{}, false
	}
	return v.Def.Const, true
}

// All yields every instruction in b, each before those nested in it.
func (b *Block) All() iter.Seq[*Instr] {
	return func(yield func(*Instr) bool) { b.walk(yield) }
}

func (b *Block) walk(yield func(*Instr) bool) bool {
	for _, in := range b.Instrs {
		if !yield(in) {
			return false
		}
		for _, nested := range in.Blocks {
			if !nested.walk(yield) {
				return false
			}
		}
	}
	return true
}

// HasLoop reports whether f holds an OpFor or an OpLoop.
func (f *Func) HasLoop() bool {
	for in := range f.Body.All() {
		if in.Op == OpFor || in.Op == OpLoop {
			return true
		}
	}
	return false
}

// Parts returns the types that t is built from.
func Parts(t Type) []Type {
	switch t := t.(type) {
	case *Slice:
		return []Type{t.Elem}
	case *Tag:
		return []Type{t.Elem}
	case *Lease:
		return []Type{t.Elem}
	case *Signature:
		return slices.Concat(t.Params, t.Results)
	case *Struct:
		return t.Fields
	case *Data:
		return t.Args
	}
	return nil
}

// Identical reports whether a and b are the same Go type.
func Identical(a, b Type) bool {
	all := func(as, bs []Type) bool { return slices.EqualFunc(as, bs, Identical) }
	switch a := a.(type) {
	case Scalar:
		b, ok := b.(Scalar)
		return ok && (a == b || a.Go != nil && b.Go != nil && types.Identical(a.Go, b.Go))
	case *Slice:
		b, ok := b.(*Slice)
		return ok && Identical(a.Elem, b.Elem)
	case *Tag:
		b, ok := b.(*Tag)
		return ok && Identical(a.Elem, b.Elem)
	case *Lease:
		b, ok := b.(*Lease)
		return ok && Identical(a.Elem, b.Elem)
	case *Signature:
		b, ok := b.(*Signature)
		return ok && all(a.Params, b.Params) && all(a.Results, b.Results)
	case *Struct:
		b, ok := b.(*Struct)
		return ok && all(a.Fields, b.Fields)
	case *Data:
		b, ok := b.(*Data)
		return ok && a.Decl == b.Decl && all(a.Args, b.Args)
	}
	return a == b
}

// TypesOf returns the types of values.
func TypesOf(values []*Value) []Type {
	ts := make([]Type, len(values))
	for i, v := range values {
		ts[i] = v.Type
	}
	return ts
}

// Defined yields the values whose scope ends with b: its parameters and the
// results of its own instructions.
func (b *Block) Defined() iter.Seq[*Value] {
	return func(yield func(*Value) bool) {
		for _, v := range b.Params {
			if !yield(v) {
				return
			}
		}
		for _, in := range b.Instrs {
			for _, v := range in.Results {
				if !yield(v) {
					return
				}
			}
		}
	}
}

// Blocks yields b and every block nested in it, each before those inside it.
func (b *Block) Blocks() iter.Seq[*Block] {
	return func(yield func(*Block) bool) {
		for pending := []*Block{b}; len(pending) > 0; {
			next := pending[len(pending)-1]
			pending = pending[:len(pending)-1]
			if !yield(next) {
				return
			}
			for _, in := range slices.Backward(next.Instrs) {
				pending = append(pending, in.Blocks...)
			}
		}
	}
}

// Operands yields the address of each operand of in and of all that is nested
// in it, exits included.
func (in *Instr) Operands() iter.Seq[**Value] {
	return func(yield func(**Value) bool) { in.operands(yield) }
}

// Operands yields the address of each operand in b, exits included.
func (b *Block) Operands() iter.Seq[**Value] {
	return func(yield func(**Value) bool) { b.operands(yield) }
}

func (in *Instr) operands(yield func(**Value) bool) bool {
	for i := range in.Args {
		if !yield(&in.Args[i]) {
			return false
		}
	}
	for _, b := range in.Blocks {
		if !b.operands(yield) {
			return false
		}
	}
	return true
}

func (b *Block) operands(yield func(**Value) bool) bool {
	for _, in := range b.Instrs {
		if !in.operands(yield) {
			return false
		}
	}
	for i := range b.Exit.Args {
		if !yield(&b.Exit.Args[i]) {
			return false
		}
	}
	return true
}
