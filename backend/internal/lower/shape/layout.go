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
		if s = t.layOut(typ, c); c == uniform {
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
			scalar.Go = base.Go.Go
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
			return t.intern(Shape{Kind: Func, Parts: []*Shape{t.Of(body, c)}, Copyable: up.At.Contraction, Source: up, convention: c}, label{})
		}
		return t.tuple(side(typ.Left), side(typ.Right))
	case *core.Array:
		if c != uniform {
			c = Boundary
		}
		elem := t.Of(core.NewArray(typ.At, typ.Elem).Elem, c)
		return t.intern(Shape{Kind: Array, Parts: []*Shape{elem}, print: printOf("array", elem)}, label{})
	case *core.Data:
		return t.data(typ, c)
	case *core.Arrow, *core.Forall, *core.Up:
		return t.function(typ, c, t.bound)
	case *core.TypeSusp:
		defer func(outer int) { t.binders = outer }(t.binders)
		return t.Of(core.Bind(typ.Params, typesFor(typ.Params, t.bound)).Type(typ.Body), c)
	}
	return t.variable(typ, c)
}

func (t *Table) tuple(elems ...*Shape) *Shape {
	return t.intern(Shape{Kind: Tuple, Parts: elems, Copyable: allCopyable(elems), print: printOf("tuple", elems...)}, label{})
}

func allCopyable(shapes []*Shape) bool {
	return !slices.ContainsFunc(shapes, func(s *Shape) bool { return !s.Copyable })
}

// Entries returns the variables that the Func s takes, or nil for an argument
// that has no name in its type.
func (s *Shape) Entries() []*core.Var {
	switch source := s.Source.(type) {
	case *core.Forall:
		return []*core.Var{source.Var}
	case *core.Up:
		return source.Context
	}
	return nil
}

// ByName reports whether a template's term entry is passed unevaluated. One
// that must be used is evaluated sooner or later, so it is passed as a value.
func ByName(entry *core.Var) bool { return entry.Mode().Weakening }

// Instance returns the Func s with types for the type variables among its
// Entries. They must be Unknown or Erased, so that its Go type stays the same.
func (t *Table) Instance(s *Shape, types func(*core.Var) core.Type) *Shape {
	if !s.TakesTypes() {
		return s
	}
	return t.function(s.Source, s.convention, types)
}

// TakesTypes reports whether s is a polymorphic Func.
func (s *Shape) TakesTypes() bool {
	return slices.ContainsFunc(s.Entries(), func(v *core.Var) bool { return v.Kind != nil })
}

// function lays out an Arrow, a Forall or an Up.
func (t *Table) function(typ core.Type, c Convention, types func(*core.Var) core.Type) *Shape {
	defer func(outer int) { t.binders = outer }(t.binders)
	s := Shape{Kind: Func, Copyable: typ.Mode().Contraction, Source: typ, convention: c}
	var takes string
	switch typ := typ.(type) {
	case *core.Arrow:
		takes, s.Parts = "a", []*Shape{t.Of(typ.From, c), t.Of(typ.To, c)}
	case *core.Forall:
		subst := core.Subst(core.Identity).With(typ.Var, types(typ.Var))
		takes, s.Parts = "f", []*Shape{t.Of(subst.Type(typ.Body), c)}
	case *core.Up:
		subst := core.Bind(typ.Context, typesFor(typ.Context, types))
		for _, entry := range typ.Context {
			switch {
			case entry.Kind != nil:
				takes += "t"
			case ByName(entry):
				takes += "n"
				s.Parts = append(s.Parts, t.Of(&core.Up{At: entry.Mode(), Body: subst.Type(entry.Type)}, c))
			default:
				takes += "v"
				s.Parts = append(s.Parts, t.Of(subst.Type(entry.Type), c))
			}
		}
		s.Parts = append(s.Parts, t.Of(subst.Type(typ.Body), c))
	}
	s.print = printOf("func"+takes, s.Parts...)
	if c != uniform && (c == Boundary || !t.withdrawn[s.print]) {
		s.takeLiberties(takes == "")
	}
	return t.intern(s, label{takes: takes})
}

// takeLiberties makes the Func s Merged or Eager where its type allows.
func (s *Shape) takeLiberties(suspension bool) {
	switch result := s.Inner(); {
	case result.Kind == Func && (s.Copyable || !result.Copyable):
		// Otherwise each use of the result would spend s again.
		s.Merged = true
	case !suspension, result.Kind == Data && s.convention == field:
		return
	case result.Copyable || !s.Copyable:
		// Otherwise each force must build its own value.
		s.Kind, s.Copyable, s.Source = Eager, result.Copyable, nil
	default:
		return
	}
	s.Provisional = s.convention != Boundary
}

// typesFor returns a type for each type variable in vars, and nil for the others.
func typesFor(vars []*core.Var, types func(*core.Var) core.Type) []core.Type {
	result := make([]core.Type, len(vars))
	for i, v := range vars {
		if v.Kind != nil {
			result[i] = types(v)
		}
	}
	return result
}

// A standIn is what a type variable means once the lowering has passed its binder.
type standIn struct {
	// shape is nil where the value is held in an any.
	shape *Shape
	// actual is the type that was given for the variable, if it is known.
	actual core.Type
	// binder numbers a variable of the type that is being laid out.
	binder int
}

func (t *Table) stand(v *core.Var, meaning standIn) core.Type {
	fresh := new(*v)
	t.standIns[fresh] = meaning
	return core.TypeOfVar(fresh)
}

// Unknown returns a stand-in for v in code that serves every type at once.
func (t *Table) Unknown(v *core.Var) core.Type { return t.stand(v, standIn{}) }

// Erased returns a stand-in for v in the caller of such code, which knows the
// actual type.
func (t *Table) Erased(v *core.Var, actual core.Type) core.Type {
	return t.stand(v, standIn{actual: actual})
}

// Param returns a stand-in for v that is a type parameter of an export. Its
// values are never looked into, so they may be copied whatever their mode.
func (t *Table) Param(v *core.Var, param *ir.TypeParam) core.Type {
	return t.stand(v, standIn{shape: t.intern(Shape{Kind: Opaque, Go: param, Copyable: true, print: printOf("param")}, label{param: param})})
}

func (t *Table) bound(v *core.Var) core.Type {
	t.binders++
	return t.stand(v, standIn{binder: t.binders})
}

// variable lays out a stand-in, or a force of one.
func (t *Table) variable(typ core.Type, c Convention) *Shape {
	meaning := t.meaning(typ)
	switch {
	case meaning.actual != nil && (meaning.shape == nil || c == uniform):
		return t.Of(meaning.actual, uniform)
	case meaning.shape != nil:
		return meaning.shape
	}
	return t.intern(Shape{Kind: Opaque, Go: ir.Any{}, Copyable: typ.Mode().Contraction, print: variablePrint}, label{binder: meaning.binder})
}

func (t *Table) meaning(typ core.Type) standIn {
	if force, ok := core.Resolve(typ).(*core.TypeForce); ok {
		meaning := t.meaning(force.Template)
		if meaning.actual != nil {
			meaning.actual = core.ForceType(force.At, meaning.actual, force.Args)
		}
		return meaning
	}
	return t.standIns[variableOf(typ)]
}

// variableOf returns the variable that typ consists of, or nil.
func variableOf(typ core.Type) *core.Var {
	switch typ := core.Resolve(typ).(type) {
	case *core.TypeVar:
		return typ.Var
	case *core.Scalar:
		return typ.Base.Var
	}
	return nil
}

// TakesTypeArguments reports whether k classifies type templates that have type
// entries. Go has no such type parameters.
func TakesTypeArguments(k core.Kind) bool {
	up, ok := k.(*core.UpKind)
	return ok && (TakesTypeArguments(up.Body) || slices.ContainsFunc(up.Context, func(v *core.Var) bool { return v.Kind != nil }))
}
