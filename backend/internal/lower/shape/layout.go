package shape

import (
	"slices"

	"example.com/elevator/backend/internal/ir"
	"example.com/elevator/internal/core"
)

// Of returns the shape of typ, whose only free variables are stand-ins.
func (t *Table) Of(typ core.Type, c Convention) *Shape {
	typ = core.Resolve(typ)
	if scalar, ok := typ.(*core.Scalar); ok && scalar.Base.Var == nil && c != uniform {
		return t.Scalar(scalar.Base)
	}
	s := t.known[placed{typ, c}]
	if s == nil {
		s = t.layOut(typ, c)
		if c == uniform {
			if s.Kind == Boxed {
				s = s.Inner()
			}
			s = t.intern(Shape{Kind: Boxed, Parts: []*Shape{s}, Copyable: typ.Mode().Contraction}, label{})
		}
		t.known[placed{typ, c}] = s
	}
	return s
}

// Scalar returns the shape of a scalar type.
func (t *Table) Scalar(base core.Base) *Shape {
	s := t.scalars[base]
	if s == nil {
		scalar := ir.Scalar{Kind: base.Kind}
		if base.Go != nil {
			scalar = ir.ScalarOf(base.Go)
		}
		s = t.intern(Shape{Kind: Scalar, Go: scalar, Copyable: true, print: printOf(base.Kind.String())}, label{base: base})
		t.scalars[base] = s
	}
	return s
}

func (t *Table) layOut(typ core.Type, c Convention) *Shape {
	switch typ := core.Resolve(typ).(type) {
	case *core.Scalar:
		if typ.Base.Var == nil {
			return t.Scalar(typ.Base)
		}
	case *core.Down:
		return t.layOut(typ.Body, c)
	case *core.Product:
		elems := make([]*Shape, len(typ.Elems))
		for i, elem := range typ.Elems {
			elems[i] = t.Of(elem, c)
		}
		return t.tuple(elems...)
	case *core.With:
		side := func(body core.Type) *Shape {
			up := &core.Up{At: body.Mode(), Body: body}
			return t.intern(Shape{Kind: Func, Parts: []*Shape{t.Of(body, c)}, Copyable: up.At.Contraction, Source: up, convention: c}, label{takes: "&"})
		}
		return t.tuple(side(typ.Left), side(typ.Right))
	case *core.Array:
		if c != uniform {
			c = Boundary
		}
		elem := t.Of(core.NewArray(typ.At, typ.Elem).Elem, c)
		if typ.At.Contraction {
			return t.Slice(View, elem)
		}
		return t.Slice(Array, elem)
	case *core.Data:
		return t.data(typ, c)
	case *core.Arrow, *core.Forall, *core.Up:
		return t.overloads(typ, c)
	case *core.TypeSusp:
		defer func(outer int) { t.binders = outer }(t.binders)
		return t.Of(core.Bind(typ.Params, typesFor(typ.Params, t.bound)).Type(typ.Body), c)
	}
	return t.variable(typ, c)
}

// Slice returns the shape of an Array or a View.
func (t *Table) Slice(kind Kind, elem *Shape) *Shape {
	return t.intern(Shape{Kind: kind, Parts: []*Shape{elem}, Copyable: kind == View, print: printOf("array", elem)}, label{})
}

func (t *Table) tuple(elems ...*Shape) *Shape {
	return t.intern(Shape{Kind: Tuple, Parts: elems, Copyable: allCopyable(elems), print: printOf("tuple", elems...)}, label{})
}

func allCopyable(shapes []*Shape) bool {
	return !slices.ContainsFunc(shapes, func(s *Shape) bool { return !s.Copyable })
}
