package elab

// This file elaborates run-time loops, which thread the variables that they change.

import (
	"cmp"
	"go/constant"
	"slices"

	"example.com/elevator/internal/core"
	"example.com/elevator/internal/num"
	"example.com/elevator/internal/source"
	"example.com/elevator/internal/syntax"
)

// A loop is the exits of one, which carry its state: the variables that it may change.
type loop struct {
	source.Span
	state []*local
	// end is where break leads.
	end *exit
}

// newLoop finds the state of a loop from its parts. What a return in them takes
// or uses up is state too.
func (e *elab) newLoop(at source.Span, counter syntax.Pattern, parts ...syntax.Expr) loop {
	var state, ifReturns []*local
	scan := scanner{found: func(id *syntax.Ident, how mention) {
		l := e.lookup(id)
		if l == nil || l.v == nil || l.gone != nil {
			return
		}
		switch linear := !l.v.Mode().Contraction; {
		case how >= lent && (l.mutable || linear), how != read && l.v.Mode() == e.spec.Linear:
			state = append(state, l)
		case linear:
			ifReturns = append(ifReturns, l)
		}
	}}
	scan.under(counter, parts...)
	if scan.returns && e.frame.returns != nil {
		state = append(state, ifReturns...)
		for _, l := range e.frame.returns.carried {
			if l.gone == nil && !l.v.Mode().Contraction {
				state = append(state, l)
			}
		}
	}
	slices.SortFunc(state, func(a, b *local) int { return cmp.Compare(a.index, b.index) })
	state = slices.Compact(state)
	return loop{at, state, &exit{word: "break", carried: state, first: len(e.locals)}}
}

// nextTurn returns where continue leads.
func (lp loop) nextTurn() *exit {
	return &exit{word: "continue", carried: lp.state, first: lp.end.first}
}

// inLoop elaborates a part of a loop, where break and continue lead to the exits.
func (e *elab) inLoop(breaks, continues *exit, f func() value) branch {
	outer := e.frame.exits
	e.frame.breaks, e.frame.continues, e.frame.inLoop = breaks, continues, true
	b := e.repeated(f)
	e.frame.breaks, e.frame.continues, e.frame.inLoop = outer.breaks, outer.continues, outer.inLoop
	return b
}

// finishLoop adds a loop, which gives its last state, to the block in progress.
func (e *elab) finishLoop(lp loop, v value) {
	e.emit(lp.Span, unpack(lp.Span, e.frame.ambient, e.renewAll(lp.state)), labelled(lp.Span, lp.end, v))
}

// repeated is branch, for code that may run many times.
func (e *elab) repeated(f func() value) branch {
	b := e.branch(f)
	for _, ch := range b.changes {
		if ch.gone != nil && !b.leaves {
			d := source.Errorf(ch.gone.Span, "%s is used up inside a loop, which may run more than once", ch.local.name)
			if holdsArray(ch.v.Type) {
				d.Hintf("lend it by writing &%s", ch.local.name)
			}
			panic(d)
		}
	}
	return b
}

// enter points the state of a loop at vars.
func (e *elab) enter(lp loop, vars []*core.Var) {
	for i, l := range lp.state {
		e.set(l, version{v: vars[i]})
	}
}

// turn elaborates the body of a loop from the state vars, and gives the next state.
func (e *elab) turn(lp loop, vars []*core.Var, body func()) core.Term {
	next := lp.nextTurn()
	b := e.inLoop(lp.end, next, func() value {
		e.enter(lp, vars)
		body()
		return value{}
	})
	return e.nextState(lp, next, b).term
}

// nextState returns the body b of a loop as a term that gives the next state.
func (e *elab) nextState(lp loop, next *exit, b branch) value {
	v := e.wrapTo(next, b.bindings, e.pack(lp.Span, threaded(lp.Span, b, lp.state)))
	return labelled(lp.Span, next, v)
}

// loopVars returns the variables that hold the state inside a loop.
func (e *elab) loopVars(state []*local) []*core.Var {
	vars := make([]*core.Var, len(state))
	for i, l := range state {
		vars[i] = e.newVar(l.name, l.span, l.v.Type)
	}
	return vars
}

// An interval is the integers of a loop, of one type. It has no step if that is 1.
type interval struct {
	from, to, step core.Term
	typ            *core.Scalar
}

func (e *elab) interval(x *syntax.For, m *core.Mode) interval {
	r := interval{typ: e.scalarAmong(x.From.Pos(), m, num.Integers, "a loop's bound")}
	parts := []syntax.Expr{x.From, x.To}
	if x.Step != nil {
		if c, literal := signedLiteral(x.Step); literal && constant.Sign(c) == 0 {
			panic(source.Errorf(x.Step.Pos(), "a loop's step cannot be zero"))
		}
		parts = append(parts, x.Step)
	}
	terms := append(e.checkAll(parts, r.typ), nil)
	r.from, r.to, r.step = terms[0], terms[1], terms[2]
	return r
}

func (e *elab) forLoop(x *syntax.For) {
	unroll := x.Static && e.atRunTime()
	switch {
	case x.To == nil && e.atRunTime() && (x.Static && e.timing(x.From) == whileGenerating || !x.Static && e.static(e.natural(x.From))):
		e.staticFor(x)
	case x.To == nil:
		e.listLoop(x, unroll)
	case unroll && !e.becameDynamic(x.From, x.To, x.Step):
		e.staticFor(x)
	default:
		e.countedLoop(x, unroll)
	}
}

func (e *elab) countedLoop(x *syntax.For, unroll bool) {
	name, ok := x.Pattern.(*syntax.NamePattern)
	if !ok {
		panic(source.Errorf(x.Pattern.Pos(), "the counter of a loop must be a name"))
	}
	counter := e.plain()
	if !counter.Unrestricted() {
		counter = e.spec.Program
	}
	r := e.interval(x, counter)
	lp := e.newLoop(x.Span, x.Pattern, x.Body)
	vars, start := e.loopVars(lp.state), e.pack(x.Span, threaded(x.Span, branch{}, lp.state))
	term := &core.For{
		Span: x.Span, From: r.from, To: r.to, Step: r.step, Unroll: unroll,
		State: unpack(x.Span, e.frame.ambient, vars), Init: start.term, Type: start.typ,
	}
	term.Body = e.turn(lp, vars, func() {
		l := e.declareVar(name.Name, name.Span, r.typ)
		term.Index, l.unrolled = l.v, unroll
		e.statement(x.Body)
	})
	e.finishLoop(lp, value{term, term.Type})
}

// listLoop elaborates "for p in list do body end" as
//
//	var rest = list;
//	while rest is not [] do match rest with p :: next => rest := next; body end end
func (e *elab) listLoop(x *syntax.For, unroll bool) {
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
	first := len(e.locals)
	body := &prepared{Expr: x.Body, elaborate: func(want core.Type) value {
		e.markUnrolled(first, unroll)
		return e.expr(x.Body, want)
	}}
	e.whileLoop(&syntax.While{
		Span: at,
		Cond: onList(boolean(at, false), &syntax.NamePattern{Span: at, Name: "_"}, boolean(at, true)),
		Body: onList(&syntax.Tuple{Span: at}, x.Pattern, &syntax.Seq{Span: at, Steps: []syntax.Expr{advance, body}}),
	}, unroll || isShortList(x.From))
}

// isShortList reports whether x is a list in brackets that is better unrolled than built.
func isShortList(x syntax.Expr) bool {
	const most = 16
	list, ok := syntax.Unparen(x).(*syntax.List)
	return ok && len(list.Elems) <= most
}

func (e *elab) loopList(x syntax.Expr, m *core.Mode) (list value, elem core.Type) {
	if l := e.localNamed(x); l != nil && isString(l.typeOfValue()) {
		panic(source.Errorf(x.Pos(), "a for loop cannot range over a string").
			Hintf("write: for i in 0 .. len %s do ... %s[i] ... end", l.name, l.name))
	}
	t := e.listOfHoles(x.Pos(), m)
	return e.value(x, t), t.Args[0]
}

// whileLoop reports whether only a return ends the loop.
func (e *elab) whileLoop(x *syntax.While, unroll bool) (endless bool) {
	lp := e.newLoop(x.Span, nil, x.Cond, x.Body)
	vars, start := e.loopVars(lp.state), e.pack(x.Span, threaded(x.Span, branch{}, lp.state))
	term := &core.While{Span: x.Span, State: unpack(x.Span, e.frame.ambient, vars), Init: start.term, Type: start.typ, Unroll: unroll}
	cond := e.inLoop(nil, nil, func() value {
		e.enter(lp, vars)
		return e.condition(x.Cond)
	})
	state := e.pack(x.Span, threaded(x.Span, cond, lp.state))
	term.Cond = e.wrap(cond.bindings, e.pack(x.Span, []value{cond.result, state})).term
	term.Body = e.turn(lp, vars, func() { e.statement(x.Body) })
	e.finishLoop(lp, value{term, term.Type})
	always, literal := cond.result.term.(*core.Lit)
	return literal && always.Value.Bool() && lp.end.label == nil && e.frame.returns != nil && e.frame.returns.label != nil
}
