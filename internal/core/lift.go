package core

import "slices"

// Liftable reports whether a value of type from can be rebuilt as one of type
// to: whether they are the same scalars, tuples and data, but for their modes.
func Liftable(from, to Type) bool { return lifting{}.types(from, to) }

// lifting holds the pairs of data types whose fields have been taken up.
type lifting map[[2]*DataDecl]bool

func (l lifting) types(from, to Type) bool {
	switch from := Resolve(from).(type) {
	case *Scalar:
		to, ok := Resolve(to).(*Scalar)
		return ok && from.Base == to.Base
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
	if l[pair] {
		return true
	}
	l[pair] = true
	return slices.EqualFunc(from.Decl.Cons, to.Decl.Cons, func(a, b *Con) bool {
		return slices.EqualFunc(from.Fields(a), to.Fields(b), l.types)
	})
}
