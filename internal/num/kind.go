// Package num defines Elevator's scalars and what each operation on them
// means. The evaluators and the constant folder both compute through it, and
// generated code must agree with it bit for bit, NaN payloads aside.
package num

import "strings"

// A Kind is a scalar type, whatever its mode.
type Kind uint8

// The kinds. Int and Nat are Go's int and uint, and 64 bits wide at generation
// time; subtraction on Nat stops at zero. Opaque is any Go type without
// operations of its own.
const (
	Opaque Kind = iota
	Bool
	String
	Int
	Int8
	Int16
	Int32
	Int64
	Nat
	Uint8
	Uint16
	Uint32
	Uint64
	Float32
	Float64
	Complex64
	Complex128
	kindCount
)

var kindNames = [kindCount]string{
	"Opaque", "Bool", "String", "Int", "Int8", "Int16", "Int32", "Int64",
	"Nat", "Uint8", "Uint16", "Uint32", "Uint64", "Float32", "Float64", "Complex64", "Complex128",
}

func (k Kind) String() string { return kindNames[k] }

// GoName returns the Go type that holds k.
func (k Kind) GoName() string {
	if k == Nat {
		return "uint"
	}
	return strings.ToLower(k.String())
}

// Bits returns the width of a number kind.
func (k Kind) Bits() int {
	switch k {
	case Int8, Uint8:
		return 8
	case Int16, Uint16:
		return 16
	case Int32, Uint32, Float32:
		return 32
	case Complex128:
		return 128
	}
	return 64
}

// Unsigned returns the unsigned kind that is as wide as the integer kind k.
func (k Kind) Unsigned() Kind {
	if Signed.Has(k) {
		return k - Int + Nat
	}
	return k
}

// Part returns the kind of the parts of a complex kind.
func (k Kind) Part() Kind {
	if k == Complex64 {
		return Float32
	}
	return Float64
}

// A Set is a set of kinds.
type Set uint32

// The sets that operations are defined on.
const (
	Signed    Set = 1<<Int | 1<<Int8 | 1<<Int16 | 1<<Int32 | 1<<Int64
	Unsigned  Set = 1<<Nat | 1<<Uint8 | 1<<Uint16 | 1<<Uint32 | 1<<Uint64
	Floats    Set = 1<<Float32 | 1<<Float64
	Complexes Set = 1<<Complex64 | 1<<Complex128
	Integers      = Signed | Unsigned
	Reals         = Integers | Floats
	Numbers       = Reals | Complexes
	Ordered       = Reals | 1<<String
	Equatable     = Numbers | 1<<String | 1<<Bool
	Scalars       = Equatable | 1<<Opaque
)

// Only returns the set that holds k alone.
func Only(k Kind) Set { return 1 << k }

// Has reports whether k is in s.
func (s Set) Has(k Kind) bool { return s&Only(k) != 0 }

// Kinds lists the members of s.
func (s Set) Kinds() []Kind {
	var kinds []Kind
	for k := range kindCount {
		if s.Has(k) {
			kinds = append(kinds, k)
		}
	}
	return kinds
}
