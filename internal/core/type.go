package core

import (
	"example.com/elevator/internal/gotype"
	"example.com/elevator/internal/num"
	"example.com/elevator/internal/source"
)

// A Var is a term variable, which has a Type, or a type variable, which has a Kind.
type Var struct {
	Name string
	Span source.Span
	Type Type
	Kind Kind
	// Temporary marks a variable that the elaborator made up.
	Temporary bool
	// Borrowed marks a parameter that goes back to the caller with the result.
	Borrowed bool
}

// Mode returns the mode that v lives at.
func (v *Var) Mode() *Mode {
	if v.Kind != nil {
		return v.Kind.Mode()
	}
	return v.Type.Mode()
}

// A Kind classifies types.
type Kind interface {
	Mode() *Mode
	kind()
}

type (
	// TypeKind is Type<At>.
	TypeKind struct{ At *Mode }

	// NumberKind classifies the scalar types in Set. A variable of this kind
	// stands for a Base, and so serves at every mode; the type given for it is
	// a *Scalar, whose mode does not matter.
	NumberKind struct {
		At  *Mode
		Set num.Set
	}

	// UpKind is [Context |- Body] Up<At>.
	UpKind struct {
		At      *Mode
		Context []*Var
		Body    Kind
	}
)

// A Type is a normal type. Mode is the mode of its kind.
type Type interface {
	Mode() *Mode
	typ()
}

type (
	// A Scalar is a number, a Bool, a String or a Go type, at a mode.
	Scalar struct {
		Base Base
		At   *Mode
	}

	// A TypeVar is a variable whose kind is not a NumberKind.
	TypeVar struct{ Var *Var }

	// A TypeForce is "force Template @ (Args)", where Template is a TypeVar or
	// a TypeForce. Args has a nil for each term entry: types cannot mention terms.
	TypeForce struct {
		At       *Mode
		Template Type
		Args     []Type
	}

	// A TypeSusp is "susp (Params . Body)", a type template.
	TypeSusp struct {
		At     *Mode
		Params []*Var
		Body   Type
	}

	// An Up is [Context |- Body] Up<At>. Implicit marks one that the notation
	// added; it is the same type either way.
	Up struct {
		At       *Mode
		Context  []*Var
		Body     Type
		Implicit bool
	}

	// A Down is Body Down<At>. Implicit is as for Up.
	Down struct {
		At       *Mode
		Body     Type
		Implicit bool
	}

	// A Forall is (Var : K) -> Body. The argument of an Implicit one is inferred.
	Forall struct {
		Var      *Var
		Body     Type
		Implicit bool
	}

	// An Arrow is From -> To, both at one mode.
	Arrow struct {
		At       *Mode
		From, To Type
	}

	// A Product is A * B * ..., or unit if it has no Elems.
	Product struct {
		At    *Mode
		Elems []Type
	}

	// A With is the additive pair Left & Right.
	With struct{ Left, Right Type }

	// An Array is a tag for an array. Elem lives at P: the paper's A Array is
	// the Array of A Up<P>. Build one with NewArray. An Array at P is a view:
	// what an array held at some time, which can only be read.
	Array struct {
		At   *Mode
		Elem Type
	}

	// A Loan is an array of Elem that has lent so many Windows.
	Loan struct {
		At      *Mode
		Elem    Type
		Windows int
	}

	// An Exit is the type of the label of a Block that gives a Value. It is no
	// proper type: only a Block and the context of a template bind a label.
	Exit struct {
		At    *Mode
		Value Type
	}

	// A Data is a data type applied to its arguments.
	Data struct {
		Decl *DataDecl
		Args []Type
	}

	// A Hole is a type, or a Base, that inference has yet to find. None is
	// left in a checked program.
	Hole struct {
		At       *Mode
		Solution Type
		// Set is not zero if only these scalars will do.
		Set num.Set
		// Default is the scalar to take if nothing decides.
		Default num.Kind
	}
)

// A Base is a scalar type without its mode. One field is set, except that Go
// comes with its Kind. Bases are compared with ==.
type Base struct {
	Kind num.Kind
	// Go is a named or opaque Go type.
	Go *gotype.Type
	// Var is a variable of a NumberKind.
	Var *Var
	// Hole is solved by a *Scalar, whose mode does not matter.
	Hole *Hole
}

// NewScalar returns the type k<at>.
func NewScalar(k num.Kind, at *Mode) *Scalar { return &Scalar{Base{Kind: k}, at} }

// NewArray returns the type of arrays of elem. An array holds a suspended
// scalar as the scalar itself, so that the paper's Int<GF> Array and the
// notation's Int Array are one type.
func NewArray(at *Mode, elem Type) *Array {
	if s, ok := SuspendedScalar(elem); ok {
		elem = &Scalar{s.Base, elem.Mode()}
	}
	return &Array{at, elem}
}

// NewLoan returns the type of an array that has lent so many windows.
func NewLoan(array *Array, windows int) *Loan { return &Loan{array.At, array.Elem, windows} }

// IsLabel reports whether v is the label of a Block.
func (v *Var) IsLabel() bool {
	_, ok := v.Type.(*Exit)
	return ok
}

// SuspendedScalar returns S if t is S Up for a scalar S.
func SuspendedScalar(t Type) (*Scalar, bool) {
	up, ok := Resolve(t).(*Up)
	if !ok || len(up.Context) > 0 {
		return nil, false
	}
	s, ok := Resolve(up.Body).(*Scalar)
	return s, ok
}

// TypeOfVar returns the type that the type variable v stands for.
func TypeOfVar(v *Var) Type {
	if k, ok := v.Kind.(*NumberKind); ok {
		return &Scalar{Base{Var: v}, k.At}
	}
	return &TypeVar{v}
}

// Resolve returns t with the solved holes at its head filled in.
func Resolve(t Type) Type {
	switch t := t.(type) {
	case *Hole:
		if t.Solution != nil {
			t.Solution = Resolve(t.Solution)
			return t.Solution
		}
	case *Scalar:
		if h := t.Base.Hole; h != nil && h.Solution != nil {
			solved := Resolve(h).(*Scalar)
			if solved.At == t.At {
				return solved
			}
			return &Scalar{solved.Base, t.At}
		}
	}
	return t
}

func (k *TypeKind) Mode() *Mode   { return k.At }
func (k *NumberKind) Mode() *Mode { return k.At }
func (k *UpKind) Mode() *Mode     { return k.At }

func (t *Scalar) Mode() *Mode    { return t.At }
func (t *TypeVar) Mode() *Mode   { return t.Var.Kind.Mode() }
func (t *TypeForce) Mode() *Mode { return t.At }
func (t *TypeSusp) Mode() *Mode  { return t.At }
func (t *Up) Mode() *Mode        { return t.At }
func (t *Down) Mode() *Mode      { return t.At }
func (t *Forall) Mode() *Mode    { return t.Body.Mode() }
func (t *Arrow) Mode() *Mode     { return t.At }
func (t *Product) Mode() *Mode   { return t.At }
func (t *With) Mode() *Mode      { return t.Left.Mode() }
func (t *Array) Mode() *Mode     { return t.At }
func (t *Loan) Mode() *Mode      { return t.At }
func (t *Exit) Mode() *Mode      { return t.At }
func (t *Data) Mode() *Mode      { return t.Decl.At }
func (t *Hole) Mode() *Mode      { return t.At }

func (*TypeKind) kind()   {}
func (*NumberKind) kind() {}
func (*UpKind) kind()     {}

func (*Scalar) typ()    {}
func (*TypeVar) typ()   {}
func (*TypeForce) typ() {}
func (*TypeSusp) typ()  {}
func (*Up) typ()        {}
func (*Down) typ()      {}
func (*Forall) typ()    {}
func (*Arrow) typ()     {}
func (*Product) typ()   {}
func (*With) typ()      {}
func (*Array) typ()     {}
func (*Loan) typ()      {}
func (*Exit) typ()      {}
func (*Data) typ()      {}
func (*Hole) typ()      {}
