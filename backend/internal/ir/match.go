package ir

import "example.com/elevator/internal/num"

// Kind returns the kind of a scalar, and num.Opaque for any other value.
func (v *Value) Kind() num.Kind { return scalarKind(v.Type) }

func scalarKind(t Type) num.Kind {
	scalar, _ := t.(Scalar)
	return scalar.Kind
}

// From returns the instruction that defines v if its operation is op, or nil.
func (v *Value) From(op Op) *Instr {
	if v.Def != nil && v.Def.Op == op {
		return v.Def
	}
	return nil
}

// FromArith returns the OpArith that defines v if it computes op, or nil.
func (v *Value) FromArith(op num.Op) *Instr {
	if def := v.From(OpArith); def != nil && def.Arith == op {
		return def
	}
	return nil
}

// Named reports whether v is an OpConst that Go code declares, and that is printed by name.
func (v *Value) Named() bool {
	return v.From(OpConst) != nil && v.Def.Spelling != nil && v.Def.Spelling.Named != nil
}

var opposites = map[num.Op]num.Op{
	num.Eq: num.Ne, num.Ne: num.Eq, num.Lt: num.Ge, num.Ge: num.Lt, num.Gt: num.Le, num.Le: num.Gt,
}

// Opposite returns the comparison that holds just when an OpArith does not. An
// order of floats has none, since a NaN fails both ways.
func (in *Instr) Opposite() (op num.Op, exists bool) {
	op, exists = opposites[in.Arith]
	return op, exists && (op == num.Eq || op == num.Ne || !num.Floats.Has(in.Args[0].Kind()))
}
