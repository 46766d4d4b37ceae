package elab

// This file words the errors that more than one construct can raise.

import (
	"fmt"
	"go/constant"
	"maps"
	"slices"
	"strings"

	"example.com/elevator/internal/core"
	"example.com/elevator/internal/num"
	"example.com/elevator/internal/source"
	"example.com/elevator/internal/spell"
	"example.com/elevator/internal/syntax"
)

var full, plain = core.TypeFormat{}, core.TypeFormat{Plain: true}

// text returns t as the definition in progress would write it.
func (e *elab) text(t core.Type) string {
	if e.notation {
		return plain.Type(t)
	}
	return full.Type(t)
}

// brief returns the source at a span, cut short if it is long.
func brief(at source.Span) string {
	const most = 40
	text, _, cut := strings.Cut(at.Text(), "\n")
	if runes := []rune(text[:min(len(text), 4*most+4)]); len(runes) > most {
		text, cut = string(runes[:most]), true
	}
	if cut {
		return text + "..."
	}
	return text
}

func count(n int, noun string) string {
	if n == 1 {
		return "1 " + noun
	}
	return fmt.Sprintf("%d %ss", n, noun)
}

// maxCandidates bounds the names that one run compares with misspelt ones.
const maxCandidates = 200_000

func (c *Checker) suggest(d *source.Diagnostic, name string, candidates func() []string) *source.Diagnostic {
	if c.candidatesSeen > maxCandidates {
		return d
	}
	names := candidates()
	c.candidatesSeen += len(names)
	if closest, ok := spell.Closest(name, names); ok {
		d.Hintf("did you mean %s?", closest)
	}
	return d
}

// goTypes and goWords say what Elevator has for the words of Go.
var (
	goTypes = map[string]string{
		"int": "Int", "int8": "Int8", "int16": "Int16", "int32": "Int32", "int64": "Int64", "rune": "Int32",
		"uint": "Nat", "uint8": "Uint8", "uint16": "Uint16", "uint32": "Uint32", "uint64": "Uint64", "byte": "Uint8",
		"float32": "Float32", "float64": "Float64", "complex64": "Complex64", "complex128": "Complex128",
		"bool": "Bool", "string": "String", "Uint": "Nat", "Byte": "Uint8", "Float": "Float32 or Float64",
	}
	goWords = map[string]string{
		"true": "write True", "false": "write False", "nil": "the empty list is []",
		"return":   "a function's result is its last expression",
		"break":    "a loop cannot be left early; write a while loop with a condition",
		"continue": "put the rest of the loop's body under an if",
		"make":     "alloc n x makes an array of n copies of x",
		"panic":    "write fail \"message\"",
		"math":     "sqrt, sin, cos, exp and others need no package; for more, write: extern f = \"math\".Name;;",
	}
)

func (e *elab) undefined(id *syntax.Ident) *source.Diagnostic {
	if id.Name == "_" {
		return source.Errorf(id.Span, "_ is a pattern, and has no value")
	}
	return e.unknown(id, "undefined name", func(m *module) []string {
		return slices.Concat(slices.Collect(maps.Keys(m.values)), slices.Collect(maps.Keys(m.owners)), builtinNames())
	})
}

func (e *elab) undefinedType(id *syntax.Ident) *source.Diagnostic {
	return e.unknown(id, "undefined type", func(m *module) []string {
		return slices.Concat(slices.Collect(maps.Keys(m.types)), []string{"Array", "Number", "Type", "Up", "Down"})
	})
}

func (e *elab) unknown(id *syntax.Ident, what string, declared func(*module) []string) *source.Diagnostic {
	if e.module.bad[id.Name] {
		return echo
	}
	d := source.Errorf(id.Span, "%s %s", what, id.Name)
	if name := goTypes[id.Name]; name != "" {
		return d.Hintf("write %s", name)
	}
	if hint := goWords[id.Name]; hint != "" {
		return d.Hintf("%s", hint)
	}
	return e.suggest(d, id.Name, func() []string {
		names := slices.Sorted(maps.Keys(e.names))
		for _, m := range slices.Concat(e.module.layers...) {
			names = append(names, slices.Sorted(slices.Values(slices.DeleteFunc(declared(m), m.hides)))...)
		}
		return append(names, slices.Sorted(maps.Keys(builtinTypes))...)
	})
}

// misapplied reports a juxtaposition that is not a type.
func misapplied(at source.Span, first syntax.Expr, last string) *source.Diagnostic {
	d := source.Errorf(at, "expected a type, found %s", brief(at))
	if former, ok := first.(*syntax.Ident); ok && former.IsUpper() && builtinTypes[former.Name] == nil {
		return d.Hintf("type arguments come first: %s %s", last, former.Name)
	}
	if last == "array" || last == "list" {
		return d.Hintf("the names of types start with a capital")
	}
	return d
}

func (e *elab) typeAtWrongMode(x syntax.Expr, got, want *core.Mode) *source.Diagnostic {
	text := brief(x.Pos())
	acrossStages := e.static(got) != e.static(want) && e.notation
	if acrossStages {
		e.guessCode(nil)
	}
	if id, ok := syntax.Unparen(x).(*syntax.Ident); ok && !id.IsUpper() && acrossStages {
		return source.Errorf(x.Pos(), "type parameter %s cannot serve both generation time and run time", text).
			Hintf("only number types can: add the parameter (static %s : Number)", text)
	}
	d := source.Errorf(x.Pos(), "%s is at mode %s, but the type around it is at mode %s", text, got, want)
	if got.AtLeast(want) {
		return d.Hintf("a pointer reaches a higher mode: %s Down<%s>", text, want)
	}
	if want.AtLeast(got) {
		return d.Hintf("a template holds a lower mode: %s Up<%s>", text, want)
	}
	return d
}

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

// cannotDepend reports that code at mode m cannot use v.
func (e *elab) cannotDepend(v value, m *core.Mode) *source.Diagnostic {
	at := v.term.Pos()
	switch {
	case e.static(m) && e.notation:
		d := source.Errorf(at, "%s is a run-time value, but a static one is needed", brief(at))
		if name, _, _ := strings.Cut(at.Text(), " "); slices.Contains(e.instance.global.guesses.code, name) {
			return d.Hintf("%s is applied to run-time values elsewhere, so it cannot also run at generation time; pass it twice", name)
		}
		r, ok := v.term.(*core.Ref)
		if !ok || r.Var.Temporary {
			return d.Hintf("static code runs during go generate, before any array or argument exists")
		}
		return d.Notef(r.Var.Span, "%s is declared here", r.Var.Name).
			Hintf("declare %s static: as a parameter (static %s : T), or with static let or static for", r.Var.Name, r.Var.Name)
	case e.notation && v.mode() == e.spec.Linear && holdsArray(v.typ):
		return source.Errorf(at, "an array cannot be used here, inside a function or value that does not take it").
			Hintf("a function cannot capture an array; pass it as a parameter, as in fun (&xs) -> ...")
	}
	return source.Errorf(at, "%s is at mode %s, and code at mode %s cannot depend on it", brief(at), v.mode(), m)
}

func changedFromInside(b branch, ch change) *source.Diagnostic {
	at := b.result.term.Pos()
	for _, binding := range b.bindings {
		if slices.Contains(core.Bound(nil, binding.pattern), ch.v) {
			at = binding.span
		}
	}
	return source.Errorf(at, "%s cannot be changed or indexed here, inside a function or template", ch.local.name).
		Notef(ch.local.span, "%s is declared outside it", ch.local.name).
		Hintf("pass it as a borrowed parameter, as in fun (&%s) -> ...", ch.local.name)
}

func cannotLift(at source.Span, typ string) *source.Diagnostic {
	return source.Errorf(at, "cannot lift %s: only scalars, and tuples and data made of them, can be copied to run time", typ)
}

func (e *elab) notAFunction(s *site, fun value) *source.Diagnostic {
	extra := s.args[0].Pos()
	var d *source.Diagnostic
	if s.passed > 0 {
		d = source.Errorf(extra, "too many arguments: %s takes %d", s.callee(), s.passed)
	} else {
		d = source.Errorf(fun.term.Pos(), "%s is not a function: it has type %s", brief(fun.term.Pos()), e.text(fun.typ))
	}
	line := func(offset int32) int {
		line, _ := extra.File.Position(offset)
		return line
	}
	if _, list := s.args[0].(*syntax.List); list && holdsArray(fun.typ) {
		d.Hintf("an index has no space before its [")
	} else if line(extra.Start) > line(s.Start) {
		d.Hintf("if a new statement starts here, end the one before with ;")
	}
	return d
}

func (s *site) callee() string {
	if s.name == "" {
		return "this function"
	}
	return s.name
}

func wrongLoan(s *site, sl slot) *source.Diagnostic {
	at, name := sl.syntax.Pos(), sl.param.Pattern.Pos().Text()
	if sl.lends() {
		return source.Errorf(at, "%s does not borrow %s, so it cannot be lent", s.callee(), name).
			Notef(sl.param.Span, "declared here").
			Hintf("drop the &, or declare the parameter as (&%s : ...)", name)
	}
	d := source.Errorf(at, "%s borrows %s, so the argument must be lent", s.callee(), name).Notef(sl.param.Span, "declared here")
	if _, named := sl.syntax.(*syntax.Ident); named {
		d.Hintf("write &%s", at.Text())
	}
	return d
}

func (e *elab) notGivenBack(s *site, call value, l *local) *source.Diagnostic {
	if isFunction(call.typ) {
		return source.Errorf(s.Span, "not enough arguments: a call of %s that lends %s must give them all", s.callee(), l.name)
	}
	return source.Errorf(s.Span, "%s does not give %s back: its result has type %s", s.callee(), l.name, e.text(call.typ)).
		Hintf("drop the & to give %s away", l.name)
}
