package elab

// This file holds the entry points for terms, and the simplest of them.

import (
	"cmp"
	"go/constant"

	"example.com/elevator/internal/core"
	"example.com/elevator/internal/limit"
	"example.com/elevator/internal/num"
	"example.com/elevator/internal/source"
	"example.com/elevator/internal/syntax"
)

// infer elaborates x with nothing expected of it.
func (e *elab) infer(x syntax.Expr) value { return e.expr(x, nil) }

// value checks x against want, or infers its type if want is nil.
func (e *elab) value(x syntax.Expr, want core.Type) value {
	if want == nil {
		return e.infer(x)
	}
	return value{e.check(x, want), want}
}

// check elaborates x to a term of type want.
func (e *elab) check(x syntax.Expr, want core.Type) core.Term {
	want = core.Resolve(want)
	if m := want.Mode(); m != e.frame.ambient && (e.static(m) || !e.notation) {
		return e.framed(m, func() value { return e.value(x, want) }).term
	}
	bare := syntax.Unparen(x)
	if hole, ok := bare.(*syntax.Hole); ok {
		return e.codeHole(hole, want).term
	}
	switch t := want.(type) {
	case *core.Down:
		if _, written := bare.(*syntax.Store); t.Implicit && !written {
			return e.checkStored(bare, t)
		}
	case *core.Up:
		if _, written := bare.(*syntax.Susp); t.Implicit && !written {
			if l := e.localNamed(bare); l != nil && isInlined(l.v.Type) && e.unify(l.v.Type, t) {
				// Suspending its force would add a layer at each call of a recursion.
				break
			}
			suspended := func() value { return e.susp(&syntax.Susp{Span: x.Pos(), Body: x}, t) }
			if fun, ok := bare.(*syntax.Fun); ok {
				return e.viewing(fun, suspended).term
			}
			return suspended().term
		}
		if formula := e.asFormula(bare, t); formula != nil {
			x = formula
		}
	case *core.Product:
		if halves, both := twins(t); both {
			return &core.Tuple{Span: x.Pos(), At: t.At, Elems: e.checkAll([]syntax.Expr{x, x}, halves...)}
		}
	}
	return e.coerce(e.expr(x, want), want)
}

// checkStored checks x against a pointer that the notation added.
func (e *elab) checkStored(x syntax.Expr, want *core.Down) core.Term {
	defer e.lenient()()
	switch x.(type) {
	case *syntax.Ident, *syntax.Apply:
		if e.natural(x) == want.At && isScalar(want.Body) {
			return e.coerce(e.infer(x), want)
		}
	}
	return storedAt(want.At, e.value(x, want.Body)).term
}

// expr elaborates x. If want is not nil it is a hint: the caller still coerces.
func (e *elab) expr(x syntax.Expr, want core.Type) value {
	v := limit.DescendWith(&e.stack, (*elab).form, e, syntax.Unparen(x), core.Resolve(want))
	if e.facts != nil {
		e.facts.Types[v.term] = v.typ
	}
	return v
}

func (e *elab) form(x syntax.Expr, want core.Type) value {
	switch x := x.(type) {
	case *prepared:
		return x.elaborate(want)
	case *syntax.Ident:
		return e.apply(x, &site{Span: x.Span, syntax: x, want: want})
	case *syntax.Apply:
		return e.application(x, want)
	case *syntax.Literal:
		return e.constant(x.Span, x.Value, want)
	case *syntax.Tuple:
		return e.tuple(x, want)
	case *syntax.List:
		return e.list(x.Span, x.Elems, nil, want)
	case *syntax.Unary:
		return e.unary(x, want)
	case *syntax.Binary:
		return e.binary(x, want)
	case *syntax.Annotated:
		return e.value(x.X, e.typeExpr(x.Type, e.annotationMode(want)))
	case *syntax.Fun:
		return e.fun(x, want)
	case *syntax.Susp:
		return e.susp(x, want)
	case *syntax.Force:
		return e.forceByName(x, want)
	case *syntax.Hole:
		return e.codeHole(x, want)
	case *syntax.StaticHole:
		return e.staticHole(x, want)
	case *syntax.Store:
		return e.store(x, want)
	case *syntax.If:
		return e.conditional(x, want)
	case *syntax.Match:
		return e.match(x, want)
	case *syntax.Let, *syntax.Seq:
		return e.enclose(func() value { return e.block(x, want) })
	case *syntax.Index:
		return e.index(x)
	case *syntax.Field:
		return e.field(x)
	case *syntax.Struct:
		return e.structLiteral(x, want)
	case *syntax.Return:
		return e.leaveFunction(x, want)
	case *syntax.Break:
		return e.leaveLoop(x.Span, "break", e.frame.breaks, want)
	case *syntax.Continue:
		return e.leaveLoop(x.Span, "continue", e.frame.continues, want)
	case *syntax.Assign:
		e.assignment(x)
	case *syntax.For:
		e.forLoop(x)
	case *syntax.While:
		if endless := e.whileLoop(x, false); endless {
			return e.neverEnds(x.Span, want)
		}
	case *syntax.Borrow:
		panic(source.Errorf(x.Span, "%s lends %s to a function, so it can only be an argument", brief(x.Span), x.Name.Name).
			Hintf("arguments are separated by spaces, as in f a &xs, not f(a, &xs)"))
	case *syntax.Var:
		panic(source.Errorf(x.Span, "var must be followed by ; and the code that uses it"))
	default:
		panic(source.Errorf(x.Pos(), "expected a value, found the type %s", brief(x.Pos())))
	}
	if isUnit(want) {
		return tuple(x.Pos(), want.Mode(), nil)
	}
	return tuple(x.Pos(), e.plain(), nil)
}

// annotationMode returns the mode of an annotation that names none.
func (e *elab) annotationMode(want core.Type) *core.Mode {
	if want != nil && !e.notation {
		return want.Mode()
	}
	return e.plain()
}

// modeFor returns the mode of want, or the plain one if nothing is wanted.
func (e *elab) modeFor(want core.Type) *core.Mode {
	if want == nil {
		return e.plain()
	}
	return want.Mode()
}

// constant elaborates a literal, or an untyped constant of Go.
func (e *elab) constant(at source.Span, c constant.Value, want core.Type) value {
	t, ok := want.(*core.Scalar)
	switch {
	case c.Kind() == constant.Bool:
		t = e.scalarLike(want, num.Bool)
	case c.Kind() == constant.String:
		t = e.scalarLike(want, num.String)
	case !ok:
		t = e.scalarHole(e.scalarMode(want))
	}
	return value{e.literal(at, c, t), t}
}

// scalarMode returns the mode for a scalar that has no operands to decide it.
func (e *elab) scalarMode(want core.Type) *core.Mode {
	if want != nil && (isScalar(want) || isHole(want)) || !e.notation {
		return e.modeFor(want)
	}
	return e.plain()
}

// scalarLike returns the type k, or want if that is a Go type made from k.
func (e *elab) scalarLike(want core.Type, k num.Kind) *core.Scalar {
	if s, ok := want.(*core.Scalar); ok && s.Base.Kind == k {
		return s
	}
	return core.NewScalar(k, e.scalarMode(want))
}

func (e *elab) tuple(x *syntax.Tuple, want core.Type) value {
	if product, ok := want.(*core.Product); ok && len(product.Elems) == len(x.Elems) {
		return value{&core.Tuple{Span: x.Span, At: product.At, Elems: e.checkAll(x.Elems, product.Elems...)}, product}
	}
	t := &core.Product{At: e.dataMode(x.Elems, want)}
	operands := make([]operand, len(x.Elems))
	for i, elem := range x.Elems {
		if m := t.At; e.notation && !m.Unrestricted() && e.plainIn(m) != m {
			operands[i] = e.placed(storedAt(m, e.runTime(e.infer(elem))))
		} else {
			operands[i] = e.placed(e.value(elem, e.hole(m)))
		}
		t.Elems = append(t.Elems, operands[i].typ)
	}
	return value{&core.Tuple{Span: x.Span, At: t.At, Elems: e.inOrder(operands...)}, t}
}

// dataMode returns the mode for a tuple or data made of the given parts.
func (e *elab) dataMode(parts []syntax.Expr, want core.Type) *core.Mode {
	if want != nil && (isHole(want) || !e.notation) {
		return want.Mode()
	}
	m := cmp.Or(e.naturalOf(parts), e.plain())
	if e.notation && e.atRunTime() && e.static(m) && !e.mentionsStaticData(parts) {
		return e.plain()
	}
	return m
}
