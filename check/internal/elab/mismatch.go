package elab

// This file reports a value whose type is not the one expected.

import (
	"fmt"
	"go/constant"

	"example.com/elevator/internal/core"
	"example.com/elevator/internal/num"
	"example.com/elevator/internal/source"
)

func (e *elab) mismatch(v value, want core.Type) *source.Diagnostic {
	at, conflict := v.term.Pos(), e.conflict
	got, wanted := e.text(v.typ), e.text(want)
	from, to := visible(v.typ).Mode(), visible(want).Mode()
	switch {
	case isUnit(want):
		d := source.Errorf(at, "this value of type %s is not used", got)
		if op, ok := v.term.(*core.Arith); ok && op.Op == num.Eq {
			return d.Hintf("== compares; := assigns")
		} else if isFunction(v.typ) {
			return d.Hintf("the call may lack an argument")
		}
		return d.Hintf("a statement has no value; bind this one with let, or make it the last expression")
	case isHole(want) && from == to:
		return source.Errorf(at, "the type of this would have to contain itself, or be too large")
	case isUnit(v.typ):
		return source.Errorf(at, "expected %s, but this statement has no value", wanted).
			Hintf("follow it with ; and the value")
	case e.static(to) && !e.static(from):
		return e.cannotDepend(v, to)
	case e.static(from) && !e.static(to) && e.notation && !isScalar(v.typ) && !isFunction(v.typ) && !holdsArray(want):
		return source.Errorf(at, "%s exists only at generation time, and is not a scalar", brief(at)).
			Hintf("take it apart with static for or static match, or copy it to run time with lift")
	}
	if s, ok := core.Resolve(want).(*core.Scalar); ok && s.Base.Hole != nil && (conflict != nil || !isScalar(v.typ)) {
		wanted = describeKinds(s.Base.Hole.Set)
	}
	if from != to && (got == wanted || isHole(want)) {
		got, wanted = full.Type(v.typ), full.Type(want)
		if isHole(want) {
			wanted = "a value at mode " + to.Name
		}
	}
	d := source.Errorf(at, "expected %s, found %s", wanted, got)
	if conflict != nil && conflict.at != at {
		d.Notef(conflict.at, "%s needs %s", conflict.what, describeKinds(conflict.allowed))
	}
	if got == wanted {
		return d.Hintf("these are different types with one name")
	}
	if conflict != nil && conflict.what == "operator ^" {
		return d.Hintf("^ is exclusive or; for a power, write x * x or pow x y")
	}
	d.Hint = mismatchHint(at, visible(v.typ), visible(want))
	return d
}

func mismatchHint(at source.Span, got, want core.Type) string {
	x, gotScalar := got.(*core.Scalar)
	y, wantScalar := want.(*core.Scalar)
	if gotScalar && wantScalar && x.Base != y.Base && x.Base.Kinds()&num.Reals != 0 && y.Base.Kinds()&num.Numbers != 0 {
		to := plain.Type(want)
		if y.Base.Hole != nil {
			to = defaultKind(y.Base.Hole).String()
		}
		return fmt.Sprintf("numbers do not convert by themselves: write %s (%s)", to, brief(at))
	}
	for _, t := range []core.Type{got, want} {
		if a, ok := t.(*core.TypeVar); ok && (gotScalar || wantScalar) {
			return fmt.Sprintf("%s may be any type; to compute with it, declare (static %s : Number)", a.Var.Name, a.Var.Name)
		}
	}
	if isFunction(got) && !isFunction(want) {
		return "the call may lack an argument; a negative one needs parentheses, as in f (-1)"
	}
	if isProduct(got) && !isProduct(want) {
		return "arguments are separated by spaces, as in f a b, not f(a, b)"
	}
	return ""
}

func describeKinds(s num.Set) string {
	switch {
	case s == core.Words:
		return "an integer or a float of a fixed width"
	case s&^num.Integers == 0:
		return "an integer"
	case s&^num.Floats == 0:
		return "a float"
	case s&^num.Complexes == 0:
		return "a complex number"
	case s&^num.Reals == 0:
		return "an integer or a float"
	case s == num.Only(num.Bool):
		return "a Bool"
	case s&num.Only(num.Opaque) != 0:
		return "a scalar"
	}
	return "a number"
}

func (e *elab) notDefinedOn(at source.Span, what string, s *core.Scalar, allowed num.Set) *source.Diagnostic {
	base := core.Resolve(s).(*core.Scalar).Base
	found := plain.Type(s)
	if base.Hole != nil {
		found = describeKinds(base.Hole.Set)
	}
	d := source.Errorf(at, "%s needs %s, but this is %s", what, describeKinds(allowed), found)
	if allowed&^num.Floats == 0 && base.Kinds()&^num.Integers == 0 {
		d.Hintf("convert it first, as in Float64 n")
	}
	if allowed == core.Words && base.Kinds()&^num.Integers == 0 {
		d.Hintf("the width of %s depends on the platform; use Int64 or Uint64", found)
	}
	return d
}

func (e *elab) doesNotFit(lit *core.Lit) *source.Diagnostic {
	t, kinds := plain.Type(lit.Type), lit.Type.Base.Kinds()
	switch {
	case kinds&num.Numbers == 0:
		return source.Errorf(lit.Span, "expected %s, found the number %s", t, brief(lit.Span))
	case kinds&^num.Integers == 0 && constant.ToInt(lit.Exact).Kind() != constant.Int:
		return source.Errorf(lit.Span, "%s is not an integer, so it does not fit %s", brief(lit.Span), t)
	}
	return source.Errorf(lit.Span, "%s does not fit %s", brief(lit.Span), t)
}
