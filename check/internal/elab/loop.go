package elab

// This file elaborates run-time loops, which thread the variables that they change.

import (
	"cmp"
	"slices"

	"example.com/elevator/internal/core"
	"example.com/elevator/internal/num"
	"example.com/elevator/internal/source"
	"example.com/elevator/internal/syntax"
)

// loopState returns the variables that the parts of a loop may change.
func (e *elab) loopState(counter syntax.Pattern, parts ...syntax.Expr) (state []*local) {
	scan := scanner{found: func(id *syntax.Ident, how mention) {
		l := e.lookup(id)
		if l == nil || l.v == nil || l.gone != nil {
			return
		}
		if how == changed || how == indexed && l.v.Mode() == e.spec.Linear {
			state = append(state, l)
		}
	}}
	scan.under(counter, parts...)
	slices.SortFunc(state, func(a, b *local) int { return cmp.Compare(a.index, b.index) })
	return slices.Compact(state)
}

// repeated is branch, for code that may run many times.
func (e *elab) repeated(f func() value) branch {
	b := e.branch(f)
	for _, ch := range b.changes {
		if ch.gone != nil {
			d := source.Errorf(ch.gone.Span, "%s is used up inside a loop, which may run more than once", ch.local.name)
			if holdsArray(ch.v.Type) {
				d.Hintf("lend it by writing &%s", ch.local.name)
			}
			panic(d)
		}
	}
	return b
}

// turn elaborates one part of a loop from the state vars, and returns its
// result, if it has one, with the next state.
func (e *elab) turn(at source.Span, state []*local, vars []*core.Var, f func() value) value {
	b := e.repeated(func() value {
		for i, l := range state {
			e.set(l, version{v: vars[i]})
		}
		return f()
	})
	next := e.pack(at, threaded(at, b, state))
	if b.result.term != nil {
		next = e.pack(at, []value{b.result, next})
	}
	return e.wrap(b.bindings, next)
}

// loopVars returns the variables that hold the state inside a loop.
func (e *elab) loopVars(state []*local) []*core.Var {
	vars := make([]*core.Var, len(state))
	for i, l := range state {
		vars[i] = e.newVar(l.name, l.span, l.v.Type)
	}
	return vars
}

// bounds elaborates the ends of a range, which are integers of one type at mode m.
func (e *elab) bounds(x *syntax.For, m *core.Mode) (from, to value) {
	t := e.scalarAmong(x.From.Pos(), m, num.Integers, "a loop's bound")
	ends := e.checkAll([]syntax.Expr{x.From, x.To}, t)
	return value{ends[0], t}, value{ends[1], t}
}

func (e *elab) forLoop(x *syntax.For) {
	if e.atRunTime() && (x.Static || x.To == nil && e.static(e.natural(x.From))) {
		e.staticFor(x)
		return
	}
	if x.To == nil {
		e.listLoop(x)
		return
	}
	name, ok := x.Pattern.(*syntax.NamePattern)
	if !ok {
		panic(source.Errorf(x.Pattern.Pos(), "the counter of a loop must be a name"))
	}
	counter := e.plain()
	if !counter.Unrestricted() {
		counter = e.spec.Program
	}
	from, to := e.bounds(x, counter)
	state := e.loopState(x.Pattern, x.Body)
	vars, start := e.loopVars(state), e.pack(x.Span, threaded(x.Span, branch{}, state))
	loop := &core.For{Span: x.Span, From: from.term, To: to.term, State: unpack(x.Span, e.frame.ambient, vars), Init: start.term, Type: start.typ}
	loop.Body = e.turn(x.Span, state, vars, func() value {
		loop.Index = e.declareVar(name.Name, name.Span, from.typ).v
		e.statement(x.Body)
		return value{}
	}).term
	e.emit(x.Span, unpack(x.Span, e.frame.ambient, e.renewAll(state)), value{loop, loop.Type})
}

// listLoop elaborates "for p in list do body end" as
//
//	var rest = list;
//	while rest is not [] do match rest with p :: next => rest := next; body end end
func (e *elab) listLoop(x *syntax.For) {
	if l, _ := e.arrayNamed(x.From); l != nil {
		panic(source.Errorf(x.From.Pos(), "a for loop cannot range over an array").
			Hintf("write: for i in 0 .. len %s do ... %s[i] ... end", l.name, l.name))
	}
	at := x.Span
	rest, next := e.unusedName(at, "rest"), e.unusedName(at, "next")
	defer e.leave(len(e.locals))
	list, _ := e.loopList(x.From, e.plain())
	e.declareMutable(rest, list)
	onList := func(ifEmpty syntax.Expr, head syntax.Pattern, otherwise syntax.Expr) syntax.Expr {
		more := &syntax.ListPattern{Span: at, Elems: []syntax.Pattern{head}, Rest: &syntax.NamePattern{Span: at, Name: next.Name}}
		arms := []*syntax.Arm{{Pattern: &syntax.ListPattern{Span: at}, Body: ifEmpty}, {Pattern: more, Body: otherwise}}
		return &syntax.Match{Span: at, X: rest, Arms: arms}
	}
	advance := &syntax.Assign{Span: at, Target: rest, Value: next}
	e.whileLoop(&syntax.While{
		Span: at,
		Cond: onList(boolean(at, false), &syntax.NamePattern{Span: at, Name: "_"}, boolean(at, true)),
		Body: onList(&syntax.Tuple{Span: at}, x.Pattern, &syntax.Seq{Span: at, Steps: []syntax.Expr{advance, x.Body}}),
	})
}

func (e *elab) loopList(x syntax.Expr, m *core.Mode) (list value, elem core.Type) {
	t := e.listOfHoles(x.Pos(), m)
	return e.value(x, t), t.Args[0]
}

func (e *elab) whileLoop(x *syntax.While) {
	state := e.loopState(nil, x.Cond, x.Body)
	vars, start := e.loopVars(state), e.pack(x.Span, threaded(x.Span, branch{}, state))
	loop := &core.While{Span: x.Span, State: unpack(x.Span, e.frame.ambient, vars), Init: start.term, Type: start.typ}
	loop.Cond = e.turn(x.Span, state, vars, func() value { return e.value(x.Cond, core.NewScalar(num.Bool, e.plain())) }).term
	loop.Body = e.turn(x.Span, state, vars, func() value {
		e.statement(x.Body)
		return value{}
	}).term
	e.emit(x.Span, unpack(x.Span, e.frame.ambient, e.renewAll(state)), value{loop, loop.Type})
}
