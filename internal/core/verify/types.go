package verify

// This file holds the rules for well-formed kinds, types and contexts.

import (
	"example.com/elevator/internal/core"
	"example.com/elevator/internal/source"
)

func (c *checker) kind(at source.Span, k core.Kind) {
	if up, ok := k.(*core.UpKind); ok {
		outer := len(c.bindings)
		c.context(at, up.At, up.Context, up.Body.Mode())
		c.kind(at, up.Body)
		c.unbind(outer)
	}
}

// context checks and binds the context Ψ of a template, with high > Ψ ≥ low.
func (c *checker) context(at source.Span, high *core.Mode, entries []*core.Var, low *core.Mode) {
	c.require(high.AtLeast(low), at, "a template at mode %s cannot hold code at mode %s", high, low)
	for _, v := range entries {
		c.require(high.Above(v.Mode()) && v.Mode().AtLeast(low), at,
			"context entry %s is at mode %s, which must be below %s and at least %s", v.Name, v.Mode(), high, low)
		if v.IsLabel() {
			c.label(at, v, low)
		} else {
			c.entry(at, v)
		}
	}
}

// entry checks the classifier of v, and binds v.
func (c *checker) entry(at source.Span, v *core.Var) {
	c.within(v.Mode(), func() {
		if v.Kind != nil {
			c.kind(at, v.Kind)
		} else {
			c.properType(at, v.Type)
		}
	})
	c.bind(v)
}

func (c *checker) typeAt(at source.Span, t core.Type, m *core.Mode) {
	if t.Mode() != m {
		panic(source.Errorf(at, "%s is at mode %s, where a type at mode %s is needed", text(t), t.Mode(), m))
	}
	c.properType(at, t)
}

// properType checks that t has the kind Type, at its own mode.
func (c *checker) properType(at source.Span, t core.Type) {
	outer := len(c.bindings)
	switch t := t.(type) {
	case *core.Scalar:
		c.require(t.Base.Hole == nil, at, "a type is left to infer")
		if t.Base.Var != nil {
			c.lookup(at, t.Base.Var)
		}
	case *core.TypeVar, *core.TypeForce:
		if _, ok := c.neutral(at, t).(*core.TypeKind); !ok {
			panic(source.Errorf(at, "%s is a type template, not a type", text(t)))
		}
	case *core.Up:
		c.context(at, t.At, t.Context, t.Body.Mode())
		c.properType(at, t.Body)
	case *core.Down:
		from := t.Body.Mode()
		c.require(from.AtLeast(t.At), at, "a pointer at mode %s cannot reach mode %s", t.At, from)
		c.within(from, func() { c.properType(at, t.Body) })
	case *core.Forall:
		c.require(t.Var.Kind != nil && t.Var.Mode().AtLeast(t.Mode()), at,
			"a type at mode %s cannot depend on %s at mode %s", t.Mode(), t.Var.Name, t.Var.Mode())
		c.entry(at, t.Var)
		c.properType(at, t.Body)
	case *core.Arrow, *core.Product, *core.With:
		core.EachPart(t, func(part core.Type) { c.typeAt(at, part, t.Mode()) })
	case *core.Array:
		c.array(at, t)
	case *core.Loan:
		c.require(t.At == c.spec.Linear, at, "a loan is linear")
		c.array(at, core.NewArray(t.At, t.Elem))
	case *core.Data:
		c.typeArguments(at, t.Decl.Params, t.Args)
	default:
		panic(source.Errorf(at, "%s is not a type", text(t)))
	}
	c.unbind(outer)
}

func (c *checker) array(at source.Span, t *core.Array) {
	c.require(t.At == c.spec.Linear || t.At == c.spec.Program, at, "an array is linear, unless it is a view")
	c.require(t.Elem.Mode() == c.spec.Program, at, "the elements of an array are at mode %s", c.spec.Program)
	// A Array is a type for every linear A, even where A Up<P> is not.
	if up, ok := t.Elem.(*core.Up); ok && len(up.Context) == 0 && up.Body.Mode() == c.spec.Linear && t.At == c.spec.Linear {
		c.properType(at, up.Body)
		return
	}
	c.within(c.spec.Program, func() { c.properType(at, t.Elem) })
}

// neutral returns the kind of a type variable or of a force of one.
func (c *checker) neutral(at source.Span, t core.Type) core.Kind {
	if v, ok := t.(*core.TypeVar); ok {
		c.lookup(at, v.Var)
		return v.Var.Kind
	}
	force := as[*core.TypeForce](at, t, "a type variable")
	var head core.Kind
	c.within(force.Template.Mode(), func() { head = c.neutral(at, force.Template) })
	up, ok := head.(*core.UpKind)
	c.require(ok && up.Body.Mode() == force.At, at, "only a type template can be forced")
	c.typeArguments(at, up.Context, force.Args)
	return core.Bind(up.Context, force.Args).Kind(up.Body)
}

func (c *checker) typeArguments(at source.Span, params []*core.Var, args []core.Type) {
	c.require(len(params) == len(args), at, "wrong number of type arguments")
	for i, param := range params {
		if param.Kind != nil {
			c.typeArgument(at, args[i], core.Bind(params[:i], args).Kind(param.Kind))
		}
	}
}

// typeArgument checks that t has kind k, seeing only what k's mode may see.
func (c *checker) typeArgument(at source.Span, t core.Type, k core.Kind) {
	c.require(t != nil, at, "a type argument is missing")
	c.within(k.Mode(), func() { c.hasKind(at, t, k) })
}

func (c *checker) hasKind(at source.Span, t core.Type, k core.Kind) {
	switch k := k.(type) {
	case *core.TypeKind:
		c.typeAt(at, t, k.At)
	case *core.NumberKind:
		s := as[*core.Scalar](at, t, "a number type")
		c.properType(at, s)
		if s.Base.Kinds()&^k.Set != 0 {
			panic(source.Errorf(at, "%s lacks an operation that this definition needs", text(t)))
		}
	case *core.UpKind:
		susp, ok := t.(*core.TypeSusp)
		if !ok {
			c.require(core.EqualKinds(c.neutral(at, t), k), at, "a type template has the wrong kind")
			return
		}
		outer := len(c.bindings)
		c.context(at, susp.At, susp.Params, k.Body.Mode())
		c.require(len(susp.Params) == len(k.Context), at, "a type template has the wrong context")
		body := core.Bind(k.Context, typesOf(susp.Params)).Kind(k.Body)
		c.require(core.EqualKinds(&core.UpKind{At: susp.At, Context: susp.Params, Body: body}, k), at, "a type template has the wrong kind")
		c.hasKind(at, susp.Body, body)
		c.unbind(outer)
	}
}

// typesOf returns the identity substitution on the type variables among vars.
func typesOf(vars []*core.Var) []core.Type {
	types := make([]core.Type, len(vars))
	for i, v := range vars {
		if v.Kind != nil {
			types[i] = core.TypeOfVar(v)
		}
	}
	return types
}
