package elab

// This file reports a value whose type is not the one expected.

import (
	"fmt"
	"go/constant"
	"go/types"
	"reflect"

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
	// Where only the modes may differ, they are the news.
	if alike := got == wanted || holds(want, isUnknown) && sameHead(v.typ, want); alike && (from != to || got == wanted && conflict == nil) {
		if !from.AtLeast(to) && from.Unrestricted() {
			return e.cannotDepend(v, to)
		}
		got, wanted = full.Type(v.typ), full.Type(want)
		if isUnknown(core.Resolve(want)) {
			wanted = "a value at mode " + to.Name
		}
	} else {
		got, wanted = describeScalar(v.typ, got, conflict != nil && got == wanted), describeScalar(want, wanted, conflict != nil || !isScalar(v.typ))
	}
	if got == wanted {
		return e.namesakes(at, v.typ, want)
	}
	d := source.Errorf(at, "expected %s, found %s", wanted, got)
	if conflict != nil && conflict.at != at {
		d.Notef(conflict.at, "%s needs %s", conflict.what, describeKinds(conflict.allowed))
	}
	if conflict != nil && conflict.what == "operator ^" {
		return d.Hintf("^ is exclusive or; for a power, write x * x or pow x y")
	}
	d.Hint = mismatchHint(at, visible(v.typ), visible(want))
	return d
}

func isUnknown(t core.Type) bool {
	s, scalar := t.(*core.Scalar)
	return isHole(t) || scalar && s.Base.Hole != nil
}

// sameHead reports whether got could be want at another mode, by their outermost forms.
func sameHead(got, want core.Type) bool {
	return isHole(want) || reflect.TypeOf(visible(got)) == reflect.TypeOf(visible(want))
}

// describeScalar returns the kinds that t may be, if so and t is an unknown
// scalar, and otherwise its text.
func describeScalar(t core.Type, text string, so bool) string {
	if s, ok := core.Resolve(t).(*core.Scalar); ok && so && s.Base.Hole != nil {
		return describeKinds(s.Base.Hole.Set)
	}
	return text
}

// namesakes reports two types that differ but are written alike.
func (e *elab) namesakes(at source.Span, got, want core.Type) *source.Diagnostic {
	d := source.Errorf(at, "expected %s, found another type that is written the same", e.text(want))
	found, expected := namedParts(nil, got), namedParts(nil, want)
	for i := range min(len(found), len(expected)) {
		switch a, b := found[i], expected[i]; {
		case a == b:
		case a.goName != b.goName && a.goName != "" && b.goName != "":
			return source.Errorf(at, "expected %s, found %s", b.goName, a.goName)
		case a.Span == b.Span:
			return source.Errorf(at, "the functions in this %s do not serve the stages at which they are used here", e.text(got)).
				Hintf("write the value where it is passed, or give the definition that makes it a type")
		case a.File != nil && b.File != nil:
			return d.Notef(b.Span, "the expected %s is declared here", b.name).Notef(a.Span, "and the other here")
		}
	}
	return d
}

// A namedPart is what a name in a type stands for.
type namedPart struct {
	source.Span
	name, goName string
	decl         *core.DataDecl
}

func namedParts(parts []namedPart, t core.Type) []namedPart {
	switch t := core.Resolve(t).(type) {
	case *core.TypeVar:
		parts = append(parts, namedPart{Span: t.Var.Span, name: t.Var.Name})
	case *core.Data:
		parts = append(parts, namedPart{Span: t.Decl.Family.Span, name: t.Decl.Family.Name, decl: t.Decl})
	case *core.Scalar:
		if v := t.Base.Var; v != nil {
			parts = append(parts, namedPart{Span: v.Span, name: v.Name})
		} else if t.Base.Go != nil {
			parts = append(parts, namedPart{goName: types.TypeString(t.Base.Go.Go, nil)})
		} else {
			parts = append(parts, namedPart{goName: t.Base.Kind.String()})
		}
	}
	core.EachPart(t, func(part core.Type) { parts = namedParts(parts, part) })
	return parts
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
	if _, array := got.(*core.Array); array && wantScalar {
		return fmt.Sprintf("an element is %s[i], and a loop over the indexes is: for i in 0 .. len %[1]s", brief(at))
	}
	if wantScalar && y.Base.Kind == num.Uint8 && len(at.Text()) == len(`"a"`) && at.Text()[0] == '"' {
		return fmt.Sprintf("a character has single quotes: write %q", at.Text()[1])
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
