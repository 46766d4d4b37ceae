package ir

import (
	"go/types"

	"example.com/elevator/internal/gotype"
	"example.com/elevator/internal/num"
	"example.com/elevator/internal/source"
)

// A Type is a Go type.
type Type interface{ typ() }

type (
	// A Scalar is the predeclared type of Kind or, if Go is set, a named or
	// opaque type with that underlying kind.
	Scalar struct {
		Kind num.Kind
		Go   types.Type
		// Struct is set for a Go struct, whose Kind is Opaque.
		Struct *gotype.Struct
	}

	// A Slice is []Elem.
	Slice struct{ Elem Type }

	// A Tag is linear.Array[Elem].
	Tag struct{ Elem Type }

	// A Lease is what is left of a spent Tag: the means to issue the next one
	// without allocating.
	Lease struct{ Elem Type }

	// A Signature is the type of a function value.
	Signature struct{ Params, Results []Type }

	// A Struct holds a tuple where Go needs a single value.
	Struct struct{ Fields []Type }

	// A Data is a declared data type with its type arguments.
	Data struct {
		Decl *DataDecl
		Args []Type
	}

	// A TypeParam is a Go type parameter, compared by identity.
	TypeParam struct{ Name string }

	// Any is Go's any. It holds values whose type is only known at run time.
	Any struct{}
)

// The types of indexes and conditions.
var (
	Int  = Scalar{Kind: num.Int}
	Bool = Scalar{Kind: num.Bool}
)

// A DataDecl is a Go type declaration for a data type.
type DataDecl struct {
	// Name is the name in the source, which was declared at Span.
	Name string
	Span source.Span
	Doc  string
	// Public marks a type that an export's signature reaches.
	Public     bool
	TypeParams []*TypeParam
	Cons       []*Con
}

// A Con is a constructor of a data type.
type Con struct {
	Name   string
	Decl   *DataDecl
	Index  int
	Fields []Type
}

func (Scalar) typ()     {}
func (*Slice) typ()     {}
func (*Tag) typ()       {}
func (*Lease) typ()     {}
func (*Signature) typ() {}
func (*Struct) typ()    {}
func (*Data) typ()      {}
func (*TypeParam) typ() {}
func (Any) typ()        {}
