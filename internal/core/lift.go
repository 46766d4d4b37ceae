package core

import (
	"slices"

	"example.com/elevator/internal/num"
)

// Liftable reports whether a value of type from can be rebuilt as one of type
// to: whether they are the same scalars, tuples and data, but for their modes.
func Liftable(from, to Type) bool { return newLifting(num.Scalars).types(from, to) }

// Equatable reports whether t is made of tuples, data and scalars that have ==.
func Equatable(t Type) bool { return newLifting(num.Equatable).types(t, t) }

type lifting struct {
	scalars num.Set
	// seen holds the pairs of data types whose fields have been taken up.
	seen map[[2]*DataDecl]bool
}

func newLifting(scalars num.Set) lifting { return lifting{scalars, map[[2]*DataDecl]bool{}} }

func (l lifting) types(from, to Type) bool {
	switch from := Resolve(from).(type) {
	case *Scalar:
		to, ok := Resolve(to).(*Scalar)
		return ok && from.Base == to.Base && from.Base.Kinds()&^l.scalars == 0
	case *Product:
		to, ok := Resolve(to).(*Product)
		return ok && slices.EqualFunc(from.Elems, to.Elems, l.types)
	case *Data:
		to, ok := Resolve(to).(*Data)
		return ok && from.Decl.Family == to.Decl.Family && slices.EqualFunc(from.Args, to.Args, l.types) && l.fields(from, to)
	}
	return false
}

func (l lifting) fields(from, to *Data) bool {
	pair := [2]*DataDecl{from.Decl, to.Decl}
	if l.seen[pair] {
		return true
	}
	l.seen[pair] = true
	return slices.EqualFunc(from.Decl.Cons, to.Decl.Cons, func(a, b *Con) bool {
		return slices.EqualFunc(from.Fields(a), to.Fields(b), l.types)
	})
}
