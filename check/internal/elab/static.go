package elab

// This file elaborates static control flow. Generation time cannot see run-time
// variables, so each piece of run-time code under a static form becomes a
// template of the variables that it mentions, and the form picks or chains the
// templates and splices the outcome:
//
//	static if c then a else b  ~>  force (if c then susp (xs . a) else susp (xs . b)) @ (xs)

import (
	"go/constant"
	"slices"

	"example.com/elevator/internal/core"
	"example.com/elevator/internal/limit"
	"example.com/elevator/internal/num"
	"example.com/elevator/internal/source"
	"example.com/elevator/internal/syntax"
)

// A capture is the context of some run-time code, and the substitution that
// passes each variable for itself.
type capture struct {
	context []*core.Var
	args    []core.Arg
}

// capture returns what terms at mode low mention from outside.
func (e *elab) capture(at source.Span, low *core.Mode, terms ...core.Term) (c capture) {
	add := func(v *core.Var, arg core.Arg) { c.context, c.args = append(c.context, v), append(c.args, arg) }
	for _, v := range e.typeVars() {
		if !e.static(v.Mode()) && v.Mode().AtLeast(low) {
			add(v, identityArg(at, v))
		}
	}
	// Every binder of run-time code has a variable of its own, so one set holds
	// both those that are bound inside and those that are captured already.
	seen := map[*core.Var]bool{}
	bind := func(vars ...*core.Var) {
		for _, v := range vars {
			seen[v] = true
		}
	}
	var visit func(t core.Term)
	visit = func(t core.Term) {
		switch t := t.(type) {
		case *core.Ref:
			if !seen[t.Var] && !e.static(t.Var.Mode()) {
				bind(t.Var)
				add(t.Var, core.Arg{Term: t})
			}
		case *core.Lam:
			bind(t.Param)
		case *core.Susp:
			if e.static(t.At) {
				return
			}
			bind(t.Params...)
		case *core.Match:
			for _, arm := range t.Arms {
				bind(core.Bound(nil, arm.Pattern)...)
			}
		case *core.For:
			bind(core.Bound([]*core.Var{t.Index}, t.State)...)
		case *core.While:
			bind(core.Bound(nil, t.State)...)
		}
		limit.Descend(&e.stack, func() struct{} {
			core.EachSubterm(t, visit)
			return struct{}{}
		})
	}
	for _, t := range terms {
		visit(t)
	}
	return c
}

// typeVars returns the type variables in scope, outermost first.
func (e *elab) typeVars() []*core.Var {
	vars := slices.Clone(e.implicitVars)
	for _, l := range e.typeLocals {
		vars = append(vars, l.typeVar)
	}
	return vars
}

func (e *elab) spliced(at source.Span, code core.Term, args []core.Arg) core.Term {
	return &core.Force{Span: at, From: e.spec.Code, Template: code, Args: args}
}

// underStaticChoice marks code that may not be generated, until its result is called.
func (e *elab) underStaticChoice() (leave func()) {
	e.staticChoices++
	return func() { e.staticChoices-- }
}

// staticChoice turns a match on a static value into a choice of templates.
func (e *elab) staticChoice(match *core.Match) core.Term {
	bodies := make([]core.Term, len(match.Arms))
	for i, arm := range match.Arms {
		bodies[i] = arm.Body
	}
	result := match.Type
	c := e.capture(match.Span, result.Mode(), bodies...)
	for i, body := range bodies {
		code := template(body.Pos(), e.spec.Code, c.context, value{body, result})
		match.Arms[i].Body, match.Type = code.term, code.typ
	}
	return e.spliced(match.Span, match, c.args)
}

// staticFor unrolls a loop. It folds over the items from the last to the first,
// and each step gives the template of one turn followed by a splice of the rest.
func (e *elab) staticFor(x *syntax.For) {
	at, code := x.Span, e.spec.Code
	var list, from, to value
	var itemType core.Type
	if x.To == nil {
		list, itemType = e.loopList(x.From, code)
	} else {
		from, to = e.bounds(x, code)
		itemType = from.typ
	}

	defer e.underStaticChoice()()
	var pattern core.Pattern
	b := e.repeated(func() value {
		pattern = e.pattern(x.Pattern, itemType)
		e.statement(x.Body)
		return value{}
	})
	state := make([]*local, len(b.changes))
	for i, ch := range b.changes {
		state[i] = ch.local
	}
	done := e.pack(at, threaded(at, branch{}, state))
	nothing := tuple(at, e.frame.ambient, nil)
	c := e.capture(at, e.frame.ambient, e.wrap(unwritten(b.bindings), nothing).term, done.term)

	next := slices.Clone(c.args)
	for i, v := range c.context {
		for _, ch := range b.changes {
			if ch.local.v == v {
				v = ch.v
			}
		}
		next[i] = identityArg(at, v)
	}
	last := template(at, code, c.context, done)
	rest := e.temporary("rest", at, last.typ)
	turn := template(at, code, c.context, e.wrap(b.bindings, value{e.spliced(at, ref(at, rest).term, next), done.typ}))
	step := func(item value) value {
		return e.wrap([]binding{{span: x.Pattern.Pos(), pattern: pattern, value: item, written: true}}, turn)
	}

	var unrolled core.Term
	if x.To == nil {
		item := e.temporary("item", at, itemType)
		fun := abstract(at, []*core.Var{item, rest}, step(ref(at, item)))
		unrolled = e.libraryCall(at, "foldRight", code, []core.Type{itemType, last.typ}, fun.term, last.term, list.term)
	} else {
		unrolled = e.countDown(at, from, to, rest, last, step)
	}
	e.emit(at, unpack(at, e.frame.ambient, e.renewAll(state)), value{e.spliced(at, unrolled, c.args), done.typ})
}

// unwritten returns a copy of bindings that leaves no trace when wrapped.
func unwritten(bindings []binding) []binding {
	bindings = slices.Clone(bindings)
	for i := range bindings {
		bindings[i].written = false
	}
	return bindings
}

// countDown threads the variable state, from start, through step for each
// integer of a range, last first.
func (e *elab) countDown(at source.Span, from, to value, state *core.Var, start value, step func(item value) value) core.Term {
	t := from.typ.(*core.Scalar)
	low, high, turn := e.temporary("from", at, t), e.temporary("to", at, t), e.temporary("turn", at, t)
	minus := func(x, y value) value { return arith(at, num.Sub, t, x.term, y.term) }
	one := value{e.literal(at, constant.MakeInt64(1), t), t}
	item := minus(minus(ref(at, high), one), minus(ref(at, turn), ref(at, low)))
	loop := &core.For{
		Span: at, Index: turn, From: ref(at, low).term, To: ref(at, high).term,
		State: bindTo(state), Init: start.term, Body: step(item).term, Type: start.typ,
	}
	ends := []binding{{span: at, pattern: bindTo(low), value: from}, {span: at, pattern: bindTo(high), value: to}}
	return e.wrap(ends, value{loop, start.typ}).term
}
