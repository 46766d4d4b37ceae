package elab

// This file elaborates lets, sequences, assignments and choices.

import (
	"go/constant"
	"slices"

	"example.com/elevator/internal/core"
	"example.com/elevator/internal/num"
	"example.com/elevator/internal/source"
	"example.com/elevator/internal/syntax"
)

// block elaborates a chain of lets and statements, in a loop: it may be very long.
func (e *elab) block(x syntax.Expr, want core.Type) value {
	for {
		switch step := x.(type) {
		case *syntax.Let:
			static := step.Static && !e.becameDynamic(step.Value)
			pattern, v := e.letValue(step, static)
			if e.isStaticChoice(static, v) {
				return e.choose(step.Span, core.LetForm, v, true, []*syntax.Arm{{Pattern: pattern, Body: step.Body}}, want)
			}
			known, first := e.shapeOf(step.Value), len(e.locals)
			e.bind(step.Span, pattern, e.runTime(v), true)
			if _, named := pattern.(*syntax.NamePattern); named {
				e.locals[first].shape = known
			}
			e.markUnrolled(first, step.Static && !static)
			x = step.Body
		case *syntax.Seq:
			last := len(step.Steps) - 1
			for _, statement := range step.Steps[:last] {
				e.step(statement)
			}
			x = step.Steps[last]
		default:
			if isHole(want) {
				return e.expr(x, want)
			}
			return e.value(x, want)
		}
	}
}

func (e *elab) letValue(x *syntax.Let, static bool) (syntax.Pattern, value) {
	pattern, fallback := x.Pattern, e.plain()
	if x.Load {
		pattern, fallback = &syntax.LoadPattern{Span: pattern.Pos(), Inner: pattern}, e.frame.ambient
	}
	if static && e.atRunTime() {
		fallback = e.spec.Code
	}
	name, named := pattern.(*syntax.NamePattern)
	if fun, ok := syntax.Unparen(x.Value).(*syntax.Fun); ok && named && x.Type == nil && static && e.atRunTime() {
		return pattern, e.staticFunction(name.Name, fun)
	}
	var t core.Type
	if x.Type != nil {
		t = e.typeExpr(x.Type, fallback)
		if _, pointer := t.(*core.Down); x.Load && !pointer {
			t = &core.Down{At: fallback, Body: t}
		}
	}
	return pattern, e.scrutinee(x.Value, t, static)
}

// scrutinee elaborates what a choice depends on, against t unless that is nil.
func (e *elab) scrutinee(x syntax.Expr, t core.Type, static bool) value {
	if !static || !e.atRunTime() {
		return e.value(x, t)
	}
	v := e.framed(e.spec.Code, func() value { return e.value(x, t) })
	if !e.static(v.mode()) {
		panic(e.cannotDepend(v, e.spec.Code))
	}
	e.noteFunctions(x, v.typ)
	return v
}

// isStaticChoice reports whether a choice on v is made at generation time. One
// on static data always is, as that cannot be had at run time.
func (e *elab) isStaticChoice(written bool, v value) bool {
	return e.atRunTime() && (written || e.notation && e.static(v.mode()) && !isScalar(v.typ))
}

// step elaborates a step of a sequence. One that declares nothing can fail
// without stopping the others from being checked.
func (e *elab) step(x syntax.Expr) {
	if v, ok := x.(*syntax.Var); ok {
		e.declaration(v)
		return
	}
	locals, pending, frame := len(e.locals), len(e.pending), e.frame
	switch failure := source.Catch(func() { e.statement(x) }); failure {
	case nil:
	case restart:
		panic(restart)
	default:
		e.errors = append(e.errors, failure)
		e.leave(locals)
		e.pending, e.frame = e.pending[:pending], frame
	}
}

// statement elaborates x for its effects.
func (e *elab) statement(x syntax.Expr) {
	e.pending = append(e.pending, discard(e.value(x, &core.Product{At: e.frame.ambient}))...)
}

func (e *elab) declaration(x *syntax.Var) {
	var t core.Type
	if x.Type != nil {
		t = e.typeExpr(x.Type, e.plain())
	}
	defer e.liftingLists(true)()
	v := e.runTime(e.loaded(e.value(x.Value, t)))
	if e.static(v.mode()) && e.atRunTime() {
		v = e.value(x.Value, e.hole(e.plain()))
	}
	known := e.shapeOf(x.Value)
	if l := e.declareMutable(x.Name, v); !e.instance.global.guesses.revised[l.span] {
		l.shape = known
	}
}

func (e *elab) declareMutable(id *syntax.Ident, v value) *local {
	l := e.declareVar(id.Name, id.Span, v.typ)
	l.mutable = true
	e.emit(id.Span, bindTo(l.v), v)
	return l
}

func boolean(at source.Span, b bool) syntax.Expr {
	return &syntax.Literal{Span: at, Value: constant.MakeBool(b)}
}

func boolArms(then, otherwise syntax.Expr) []*syntax.Arm {
	return []*syntax.Arm{
		{Pattern: &syntax.LiteralPattern{Span: then.Pos(), Value: constant.MakeBool(true)}, Body: then},
		{Pattern: &syntax.LiteralPattern{Span: otherwise.Pos(), Value: constant.MakeBool(false)}, Body: otherwise},
	}
}

func (e *elab) conditional(x *syntax.If, want core.Type) value {
	static := x.Static && e.atRunTime() && !e.becameDynamic(x.Cond)
	var cond value
	switch {
	case static:
		cond = e.value(x.Cond, core.NewScalar(num.Bool, e.spec.Code))
	case e.notation:
		cond = e.condition(x.Cond)
	default:
		cond = e.loaded(e.infer(x.Cond))
		t := core.NewScalar(num.Bool, cond.mode())
		cond = value{e.coerce(cond, t), t}
	}
	otherwise := x.Else
	if otherwise == nil {
		if want != nil && !isUnit(want) && !isHole(want) {
			panic(source.Errorf(x.Span, "this if has no else, so it cannot give a value of type %s", e.text(want)))
		}
		if otherwise = (&syntax.Tuple{Span: x.Span}); !isUnit(want) {
			want = &core.Product{At: e.plain()}
		}
	}
	return e.choose(x.Span, core.IfForm, cond, static, boolArms(x.Then, otherwise), want)
}

// condition elaborates that of a branch or a loop in the notation. If it fails
// for a mode that the code cannot see, the fault is the branch, not the operand.
func (e *elab) condition(x syntax.Expr) (v value) {
	locals, frame := len(e.locals), e.frame
	failure := source.Catch(func() { v = e.value(x, core.NewScalar(num.Bool, e.plain())) })
	if failure == nil {
		return v
	}
	if failure != restart && failure != echo {
		e.leave(locals)
		e.frame = frame
		if m := e.natural(x); m != nil && m.Unrestricted() && !m.AtLeast(frame.ambient) && e.atRunTime() {
			failure = source.Errorf(x.Pos(), "%s is at mode %s, and code at mode %s cannot depend on it", brief(x.Pos()), m, e.plain()).
				Hintf("which way this branch goes would reveal it")
		}
	}
	panic(failure)
}

func (e *elab) match(x *syntax.Match, want core.Type) value {
	written := x.Static && !e.becameDynamic(x.X)
	v := e.scrutinee(x.X, nil, written)
	static := e.isStaticChoice(written, v)
	if !static {
		v = e.runTime(v)
	}
	return e.choose(x.Span, core.MatchForm, v, static, x.Arms, want)
}

// choose elaborates the arms of a choice on v.
func (e *elab) choose(at source.Span, form core.Form, v value, static bool, arms []*syntax.Arm, want core.Type) value {
	e.guessFromPatterns(v, arms)
	e.dependOn(v)
	match := &core.Match{Span: at, Form: form, From: v.mode(), Scrutinee: v.term, Arms: make([]core.Arm, len(arms))}
	if form != core.IfForm {
		e.matches = append(e.matches, match)
	}
	if len(arms) == 0 {
		if match.Type = want; want == nil {
			match.Type = e.hole(e.plain())
		}
		return value{match, match.Type}
	}
	staticChoices := e.staticChoices
	if static && form != core.LetForm {
		e.staticChoices++
	}
	branches := make([]branch, len(arms))
	staying := 0
	for i, arm := range arms {
		branches[i] = e.branch(func() value {
			match.Arms[i].Pattern = e.pattern(arm.Pattern, v.typ)
			if want != nil {
				return e.value(arm.Body, want)
			}
			return e.runTime(e.loaded(e.infer(arm.Body)))
		})
		if !branches[i].leaves {
			want = branches[i].result.typ
			staying++
		}
	}
	build := func(bodies []core.Term, t core.Type) core.Term {
		built := *match
		built.Type, built.Arms = t, slices.Clone(match.Arms)
		for i, body := range bodies {
			built.Arms[i].Body = body
		}
		if static && !e.static(t.Mode()) {
			return e.staticChoice(&built)
		}
		return &built
	}
	if staying <= 1 && staying < len(arms) {
		// The rest of the block is under the choice too.
		return e.guard(at, branches, want, build)
	}
	e.staticChoices = staticChoices
	return e.join(at, v, branches, build)
}
