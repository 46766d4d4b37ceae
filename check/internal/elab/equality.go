package elab

// This file elaborates == and /=, which compare tuples and static data as well as scalars.

import (
	"cmp"
	"go/constant"

	"example.com/elevator/internal/core"
	"example.com/elevator/internal/limit"
	"example.com/elevator/internal/num"
	"example.com/elevator/internal/source"
	"example.com/elevator/internal/syntax"
)

func (e *elab) equality(x *syntax.Binary, want core.Type) value {
	operands := []syntax.Expr{x.X, x.Y}
	m := e.operandMode(operands, want)
	var left value
	switch {
	case e.isWrittenData(x.X) || e.isWrittenData(x.Y):
		if natural := cmp.Or(e.naturalOf(operands), e.spec.Code); e.static(natural) && e.notation {
			m = natural
		}
		left = e.value(x.X, e.hole(m))
	case isNumeral(x.X) || isNumeral(x.Y) || isTruth(x.X):
		return e.arith(x.Span, x.OpSpan, infix[x.Op], operands, want)
	case m == e.frame.ambient || e.notation && !e.static(m):
		left = e.loaded(e.expr(x.X, e.hole(m)))
	default:
		left = e.value(x.X, e.hole(m))
	}
	if _, data := core.Resolve(left.typ).(*core.Data); !data && !isProduct(left.typ) {
		// A template of a scalar is spliced.
		if _, template := visible(left.typ).(*core.Up); !template {
			e.checkComparable(x, visible(left.typ))
		}
		operands[0] = &prepared{Expr: x.X, mode: left.mode(), elaborate: func(core.Type) value { return left }}
		return e.arith(x.Span, x.OpSpan, infix[x.Op], operands, want)
	}
	e.checkComparable(x, left.typ)
	terms := e.inOrder(e.placed(left), e.placed(e.value(x.Y, left.typ)))
	same := e.enclose(func() value { return e.same(x, value{terms[0], left.typ}, value{terms[1], left.typ}) })
	if x.Op == "/=" {
		return arith(x.Span, num.Not, same.typ.(*core.Scalar), same.term)
	}
	return same
}

func isNumeral(x syntax.Expr) bool {
	_, ok := signedLiteral(x)
	return ok
}

func isTruth(x syntax.Expr) bool {
	id, ok := syntax.Unparen(x).(*syntax.Ident)
	return ok && (id.Name == "True" || id.Name == "False")
}

// isWrittenData reports whether x is spelled as a tuple, a list or a constructor.
func (e *elab) isWrittenData(x syntax.Expr) bool {
	head, _ := spine(x)
	switch head := head.(type) {
	case *syntax.Tuple, *syntax.List:
		return true
	case *syntax.Binary:
		return head.Op == "::"
	case *syntax.Ident:
		return head.IsUpper() && !isTruth(head) && len(e.module.constructorOwners(head)) > 0
	}
	return false
}

// checkComparable refuses an operand of type t that has more in it than scalars,
// tuples and data. It leaves those of a scalar type to arithmetic.
func (e *elab) checkComparable(x *syntax.Binary, t core.Type) {
	other := holds(t, func(part core.Type) bool {
		switch part := part.(type) {
		case *core.Data:
			return e.hasFunctionField(e.families[part.Decl.Family])
		case *core.Scalar:
			return part.Base.Go != nil && part.Base.Kind == num.Opaque
		case *core.Product, *core.Hole:
			return false
		}
		_, variable := part.(*core.TypeVar)
		return !variable || part != core.Resolve(t)
	})
	if other {
		d := source.Errorf(x.OpSpan, "values of type %s cannot be compared", e.text(t))
		if isArray(t) {
			d.Hintf("compare the elements, in a loop")
		} else if structOf(t) != nil {
			d.Hintf("compare the fields")
		}
		panic(d)
	}
}

// same compares two values of one type.
func (e *elab) same(x *syntax.Binary, a, b value) value {
	truth := core.NewScalar(num.Bool, a.mode())
	if e.static(truth.At) {
		return builtin(x.Span, core.Same, truth, a.term, b.term)
	}
	product, ok := core.Resolve(a.typ).(*core.Product)
	if !ok {
		s, scalar := e.asScalar(a.typ)
		if !scalar {
			panic(source.Errorf(x.OpSpan, "values of type %s can be compared only at generation time", e.text(a.typ)).
				Hintf("at run time, take them apart with match"))
		}
		e.restrict(x.OpSpan, s, num.Eq.Domain(), "operator "+brief(x.OpSpan))
		return arith(x.Span, num.Eq, truth, a.term, b.term)
	}
	left, right := e.parts(e.named("a", a), product), e.parts(e.named("b", b), product)
	all := e.constant(x.Span, constant.MakeBool(true), truth)
	for i := range left {
		part := limit.Descend(&e.stack, func() value { return e.same(x, left[i], right[i]) })
		if i > 0 {
			part = arith(x.Span, num.And, truth, all.term, part.term)
		}
		all = part
	}
	return all
}
