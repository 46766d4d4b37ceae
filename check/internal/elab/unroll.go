package elab

// This file elaborates static for.
//
// It folds over the items from the last to the first, and each step gives the
// template of one turn followed by a splice of the rest. A loop over a list of
// run-time values has no such items: it stays a loop, which the backend unrolls.

import (
	"cmp"
	"go/constant"
	"slices"

	"example.com/elevator/internal/core"
	"example.com/elevator/internal/num"
	"example.com/elevator/internal/source"
	"example.com/elevator/internal/syntax"
)

func (e *elab) staticFor(x *syntax.For) {
	at, code := x.Span, e.spec.Code
	var list value
	var r interval
	var itemType core.Type
	if x.To == nil {
		list, itemType = e.loopList(x.From, code)
		e.noteFunctions(x.From, list.typ)
	} else {
		r = e.interval(x, code)
		itemType = r.typ
	}

	lp := e.newLoop(at, x.Pattern, x.Body)
	next := lp.nextTurn()
	var pattern core.Pattern
	b := e.inLoop(lp.end, next, func() value {
		e.staticChoices++
		pattern = e.pattern(x.Pattern, itemType)
		e.statement(x.Body)
		return value{}
	})
	if next.label != nil {
		b = e.withoutContinue(lp, next, b)
	}
	done := e.pack(at, threaded(at, branch{}, lp.state))
	nothing := tuple(at, e.frame.ambient, nil)
	c := e.capture(at, e.frame.ambient, e.wrap(unwritten(b.bindings), nothing).term, done.term)

	// After a jump that is decided at generation time, no more turns are generated.
	lazy := b.jumps
	last := e.delayed(lazy, template(at, code, c.context, done))
	rest := e.temporary("rest", at, last.typ)
	following := value{e.spliced(at, e.resumed(lazy, ref(at, rest)), c.after(at, b)), done.typ}
	turn := e.delayed(lazy, template(at, code, c.context, e.wrap(b.bindings, following)))
	step := func(item value) value {
		return e.wrap([]binding{{span: x.Pattern.Pos(), pattern: pattern, value: item, written: true}}, turn)
	}

	unrolled := value{typ: last.typ}
	if x.To == nil {
		item := e.temporary("item", at, itemType)
		fun := abstract(at, []*core.Var{item, rest}, step(ref(at, item)))
		unrolled.term = e.libraryCall(at, "foldRight", code, []core.Type{itemType, last.typ}, fun.term, last.term, list.term)
	} else {
		unrolled.term = e.countDown(at, r, rest, last, step)
	}
	e.finishLoop(lp, value{e.spliced(at, e.resumed(lazy, unrolled), c.args), done.typ})
}

// withoutContinue returns the body b as one let, whose value every continue gives.
func (e *elab) withoutContinue(lp loop, next *exit, b branch) branch {
	vars := e.loopVars(lp.state)
	whole := branch{jumps: true}
	whole.bindings = []binding{{span: lp.Span, pattern: unpack(lp.Span, e.frame.ambient, vars), value: e.nextState(lp, next, b)}}
	for i, l := range lp.state {
		whole.changes = append(whole.changes, change{l, version{v: vars[i]}})
	}
	return whole
}

// after returns the substitution that passes each variable as b leaves it.
func (c capture) after(at source.Span, b branch) []core.Arg {
	renewed := map[*core.Var]*core.Var{}
	for _, ch := range b.changes {
		renewed[ch.local.v] = ch.v
	}
	args := make([]core.Arg, len(c.context))
	for i, v := range c.context {
		args[i] = identityArg(at, cmp.Or(renewed[v], v))
	}
	return args
}

// delayed returns v or, if lazy, a function of unit that gives it.
func (e *elab) delayed(lazy bool, v value) value {
	if !lazy {
		return v
	}
	at := v.term.Pos()
	return abstract(at, []*core.Var{e.temporary("_", at, &core.Product{At: v.mode()})}, v)
}

// resumed undoes delayed.
func (e *elab) resumed(lazy bool, v value) core.Term {
	if !lazy {
		return v.term
	}
	at := v.term.Pos()
	return &core.App{Span: at, Fun: v.term, Arg: tuple(at, v.mode(), nil).term}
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
// integer of r, last first.
func (e *elab) countDown(at source.Span, r interval, state *core.Var, start value, step func(item value) value) core.Term {
	var lets []binding
	let := func(term core.Term, t core.Type) value {
		v := e.temporary("bound", at, t)
		lets = append(lets, binding{span: at, pattern: bindTo(v), value: value{term, t}})
		return ref(at, v)
	}
	number := func(n int64, t *core.Scalar) value { return value{e.literal(at, constant.MakeInt64(n), t), t} }
	apply := func(op num.Op, x, y value) value { return arith(at, op, x.typ.(*core.Scalar), x.term, y.term) }

	from, to := let(r.from, r.typ), let(r.to, r.typ)
	low, high, t := from, to, r.typ
	var stride value
	if r.step != nil {
		// The turns are counted first, and then each finds its item from its number.
		stride, t = let(r.step, r.typ), core.NewScalar(num.Int, r.typ.At)
		count := e.temporary("count", at, t)
		low = number(0, t)
		high = let(&core.For{
			Span: at, Index: e.temporary("_", at, r.typ), From: from.term, To: to.term, Step: stride.term,
			State: bindTo(count), Init: low.term, Body: apply(num.Add, ref(at, count), number(1, t)).term, Type: t,
		}, t)
	}
	turn := e.temporary("turn", at, t)
	item := apply(num.Sub, apply(num.Sub, high, number(1, t)), apply(num.Sub, ref(at, turn), low))
	if r.step != nil {
		item = apply(num.Add, from, apply(num.Mul, stride, arith(at, num.Convert, r.typ, item.term)))
	}
	loop := &core.For{
		Span: at, Index: turn, From: low.term, To: high.term,
		State: bindTo(state), Init: start.term, Body: step(item).term, Type: start.typ,
	}
	return e.wrap(lets, value{loop, start.typ}).term
}

// markUnrolled notes, if so, that only the backend knows all but the first locals.
func (e *elab) markUnrolled(first int, so bool) {
	for _, l := range e.locals[first:] {
		l.unrolled = l.unrolled || so
	}
}

// A timing says when the value of some code is known.
type timing uint8

const (
	whileGenerating timing = iota
	// whileLowering is for code that rests on the length of a list of run-time
	// values, or on a parameter that this variant takes at run time.
	whileLowering
	whileRunning
)

func (e *elab) timing(xs ...syntax.Expr) (t timing) {
	if g := e.instance.global.variant.original; g != nil && slices.Contains(g.functionSources, xs[0]) {
		t = whileLowering
	}
	scan := scanner{found: func(id *syntax.Ident, how mention) {
		l := e.lookup(id)
		switch {
		case l == nil || l.v == nil || e.static(l.v.Mode()) || how == measured && l.known:
		case l.unrolled || how == measured && isList(l.v.Type) || e.instance.global.variant.takesFunctionsLate() && !isScalar(l.v.Type):
			t = max(t, whileLowering)
		default:
			t = whileRunning
		}
	}}
	scan.under(nil, xs...)
	return t
}

// becameDynamic reports whether xs, which the source takes to be static, are
// constants only in the backend.
func (e *elab) becameDynamic(xs ...syntax.Expr) bool { return e.timing(xs...) == whileLowering }
