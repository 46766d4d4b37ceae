package ir

import (
	"strings"

	"example.com/elevator/internal/gotype"
	"example.com/elevator/internal/num"
)

// A FieldPath selects a field of a Go struct as Go does, as in "X" or "Min.X".
// Each field has one spelling, so paths are compared as strings.
type FieldPath string

// Dot returns the path of the field called name inside the struct at p.
func (p FieldPath) Dot(name string) FieldPath {
	if p == "" {
		return FieldPath(name)
	}
	return p + "." + FieldPath(name)
}

// Within reports whether p is outer or lies inside it, and gives the path from there.
func (p FieldPath) Within(outer FieldPath) (rest FieldPath, ok bool) {
	if outer == "" || p == outer {
		return p[len(outer):], true
	}
	after, ok := strings.CutPrefix(string(p), string(outer)+".")
	return FieldPath(after), ok
}

// Overlaps reports whether two fields of one struct share memory. The empty
// path is the whole struct.
func (p FieldPath) Overlaps(q FieldPath) bool {
	_, inside := p.Within(q)
	_, around := q.Within(p)
	return inside || around
}

// Type returns the type of the field at p in a struct of type t.
func (p FieldPath) Type(t Type) Type {
	field, _, _ := p.locate(t)
	return field
}

// Offset returns where the field at p starts in a struct of type t, in bytes,
// on 64-bit platforms, given that the Size of t is not 0.
func (p FieldPath) Offset(t Type) int64 {
	_, offset, _ := p.locate(t)
	return offset
}

// Size returns the size of a number, a Bool or a Go struct in bytes, on 64-bit
// platforms. It is 0 for other types, and for a struct whose layout may differ
// between those platforms.
func Size(t Type) int64 {
	switch scalar, _ := t.(Scalar); {
	case scalar.Struct != nil:
		return scalar.Struct.Size
	case scalar.Kind == num.Bool:
		return 1
	case num.Numbers.Has(scalar.Kind):
		return int64(scalar.Kind.Bits() / 8)
	}
	return 0
}

func (p FieldPath) locate(t Type) (field Type, offset int64, found bool) {
	if p == "" {
		return t, 0, true
	}
	for name := range strings.SplitSeq(string(p), ".") {
		scalar, _ := t.(Scalar)
		if scalar.Struct == nil || scalar.Struct.Paths[name] == nil {
			return nil, 0, false
		}
		// A promoted field lies several structs down.
		for _, step := range scalar.Struct.Paths[name] {
			t, offset = ScalarOf(step.Type), offset+step.Offset
		}
	}
	return t, offset, true
}

// ScalarOf returns the Scalar for a Go type.
func ScalarOf(t *gotype.Type) Scalar { return Scalar{Kind: t.Kind, Go: t.Go, Struct: t.Struct} }
