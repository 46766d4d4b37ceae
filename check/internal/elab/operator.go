package elab

// This file elaborates operators and conversions on scalars.

import (
	"cmp"
	"go/constant"
	"go/token"

	"example.com/elevator/internal/core"
	"example.com/elevator/internal/num"
	"example.com/elevator/internal/source"
	"example.com/elevator/internal/syntax"
)

var infix = func() map[string]num.Op {
	ops := map[string]num.Op{}
	for op := num.Add; op.IsInfix(); op++ {
		ops[op.String()] = op
	}
	return ops
}()

// signedLiteral returns the value of a number literal, perhaps negated. Minus
// zero is left to arithmetic, which keeps its sign.
func signedLiteral(x syntax.Expr) (constant.Value, bool) {
	switch x := syntax.Unparen(x).(type) {
	case *syntax.Literal:
		return x.Value, x.Value.Kind() >= constant.Int
	case *syntax.Unary:
		if lit, ok := x.X.(*syntax.Literal); ok && x.Op == "-" && lit.Value.Kind() >= constant.Int && constant.Sign(lit.Value) != 0 {
			return constant.UnaryOp(token.SUB, lit.Value, 0), true
		}
	}
	return nil, false
}

func (e *elab) unary(x *syntax.Unary, want core.Type) value {
	if c, ok := signedLiteral(x); ok {
		return e.constant(x.Span, c, want)
	}
	op := num.Not
	if x.Op == "-" {
		op = num.Neg
	}
	v := e.arith(x.Span, x.Span, op, []syntax.Expr{x.X}, want)
	switch x.Op {
	case "!":
		e.restrict(x.Span, v.typ.(*core.Scalar), num.Only(num.Bool), "!")
	case "^":
		e.restrict(x.Span, v.typ.(*core.Scalar), num.Integers, "^")
	}
	return v
}

func (e *elab) binary(x *syntax.Binary, want core.Type) value {
	operands := []syntax.Expr{x.X, x.Y}
	switch x.Op {
	case "::":
		return e.cons(x, want)
	case "==", "/=":
		return e.equality(x, want)
	case "&&", "||":
		t := core.NewScalar(num.Bool, e.operandMode(operands, want))
		then, otherwise := x.Y, boolean(x.OpSpan, x.Op == "||")
		if x.Op == "||" {
			then, otherwise = otherwise, then
		}
		return e.choose(x.Span, core.IfForm, e.value(x.X, t), false, boolArms(then, otherwise), t)
	}
	return e.arith(x.Span, x.OpSpan, infix[x.Op], operands, want)
}

// operandMode returns the mode that an operation on scalars takes place at.
func (e *elab) operandMode(operands []syntax.Expr, want core.Type) *core.Mode {
	if want != nil || e.notation {
		return e.scalarMode(want)
	}
	return cmp.Or(e.naturalOf(operands), e.plain())
}

// arith elaborates an operation whose result is like its operands, or of one fixed kind.
func (e *elab) arith(at, operator source.Span, op num.Op, operands []syntax.Expr, want core.Type) value {
	m := e.operandMode(operands, want)
	t, ok := want.(*core.Scalar)
	result, same := op.Result(num.Opaque)
	if !ok || !same || t.Base.Kinds()&op.Domain() == 0 {
		t = e.scalarHole(m)
	}
	what := op.String()
	if op.IsInfix() || op == num.Neg {
		what = "operator " + what
	}
	e.restrict(operator, t, op.Domain(), what)
	types := []core.Type{t}
	if op.TakesCount() {
		types = append(types, e.scalarAmong(operands[1].Pos(), m, num.Integers, "a shift count"))
	}
	args := e.checkAll(operands, types...)
	if !same {
		t = core.NewScalar(result, m)
	}
	return arith(at, op, t, args...)
}

func arith(at source.Span, op num.Op, t *core.Scalar, args ...core.Term) value {
	return value{&core.Arith{Span: at, Op: op, Args: args, Type: t}, t}
}

// scalarIn checks that x is a scalar at mode m among the allowed kinds, which
// the given use calls for.
func (e *elab) scalarIn(x syntax.Expr, m *core.Mode, allowed num.Set, use string) (core.Term, *core.Scalar) {
	t := e.scalarAmong(x.Pos(), m, allowed, use)
	return e.check(x, t), t
}

// scalarAmong returns an unknown one of the allowed scalars.
func (e *elab) scalarAmong(at source.Span, m *core.Mode, allowed num.Set, use string) *core.Scalar {
	t := e.scalarHole(m)
	e.restrict(at, t, allowed, use)
	return t
}

func (e *elab) integer(x syntax.Expr, m *core.Mode, use string) value {
	term, t := e.scalarIn(x, m, num.Integers, use)
	return value{term, t}
}

// conversion elaborates "T x" for a number type T.
func (e *elab) conversion(id *syntax.Ident, base core.Base, s *site) value {
	if len(s.args) == 0 && !isFunction(s.want) {
		panic(source.Errorf(id.Span, "expected a value, found the type %s", id.Name))
	}
	return e.saturated(s, 1, func(args []syntax.Expr, want core.Type) value {
		to := &core.Scalar{Base: base, At: e.operandMode(args, want)}
		if id.Mode != nil {
			to.At = e.mode(id.Mode)
		}
		e.restrict(id.Span, to, num.Numbers, "a conversion")
		if c, ok := signedLiteral(args[0]); ok {
			return value{e.literal(args[0].Pos(), c, to), to}
		}
		from := num.Numbers
		if base.Kinds()&num.Reals != 0 {
			from = num.Reals
		}
		term, _ := e.scalarIn(args[0], to.At, from, "a conversion to "+id.Name)
		return arith(s.Span, num.Convert, to, term)
	})
}

// complexPart elaborates real and imag. Of a Number parameter, whose width is
// not known, the part is a Float64.
func (e *elab) complexPart(at source.Span, op num.Op, args []syntax.Expr, want core.Type) value {
	m := e.operandMode(args, want)
	term, t := e.scalarIn(args[0], m, num.Complexes, op.String())
	if t = known(t); t.Base.Var != nil {
		t = core.NewScalar(num.Complex128, m)
		term = arith(at, num.Convert, t, term).term
	}
	return arith(at, op, core.NewScalar(t.Base.Kind.Part(), m), term)
}

// complex elaborates "complex re im". A Number parameter is made from Float64s.
func (e *elab) complex(at source.Span, args []syntax.Expr, want core.Type) value {
	m := e.operandMode(args, want)
	part := e.scalarHole(m)
	result, wanted := want.(*core.Scalar)
	wanted = wanted && result.Base.Hole == nil && result.Base.Kinds()&num.Complexes != 0
	if wanted {
		part = core.NewScalar(result.Base.Kind.Part(), m)
	}
	parts := e.checkAll(args, part)
	re, im := parts[0], parts[1]
	e.restrict(at, part, num.Floats, "complex")
	if part = known(part); part.Base.Var != nil {
		wide := core.NewScalar(num.Float64, m)
		re, im = arith(at, num.Convert, wide, re).term, arith(at, num.Convert, wide, im).term
	}
	kind := num.Complex128
	if part.Base.Kind == num.Float32 {
		kind = num.Complex64
	}
	v := arith(at, num.Complex, core.NewScalar(kind, m), re, im)
	if wanted && result.Base != (core.Base{Kind: kind}) {
		e.restrict(at, result, num.Complexes, "complex")
		return arith(at, num.Convert, result, v.term)
	}
	return v
}
