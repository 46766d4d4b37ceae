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
