package elab

// This file elaborates return, break and continue.
//
// Each leaves a block of the core with the variables that the block must give.
// A jump is a binding that drops all that follows it. Where just one arm of a
// choice goes on, what follows moves into that arm, so a jump often ends up last
// in its block, and is then no more than the block's value:
//
//	if c then return a; b  ~>  if c then a else b

import (
	"go/constant"
	"slices"

	"example.com/elevator/internal/core"
	"example.com/elevator/internal/num"
	"example.com/elevator/internal/source"
	"example.com/elevator/internal/syntax"
)

// An exit is the end of a function, a loop or a turn, which code may jump to.
type exit struct {
	word string
	// carried lists the variables that a jump takes along.
	carried []*local
	// first is the number of locals that outlive the jump.
	first int
	// label is nil until the source jumps here.
	label *core.Var
	// needed is whether a Leave has been made, which needs a Block.
	needed bool

	// result is the type of a function's result, once that is known.
	result core.Type
	// bare is whether a function gives its result as it is, even if that is unit.
	bare bool
}

// exits are those in sight.
type exits struct {
	returns, breaks, continues *exit
	// inLoop is whether any loop is around, even outside the frame.
	inLoop bool
	// jumps counts those so far.
	jumps int
}

// A jump ends a block in place of what follows it, which has the type of rest.
// If it leads to tail, that is where the block ends anyway.
type jump func(rest value, tail *exit) value

func (e *elab) emitJump(at source.Span, final bool, j jump) {
	e.pending = append(e.pending, binding{span: at, value: tuple(at, e.frame.ambient, nil), jump: j, final: final})
}

// leaves reports whether no path gets past bindings.
func leaves(bindings []binding) bool { return slices.ContainsFunc(bindings, binding.isFinal) }

func (b binding) isFinal() bool { return b.final }

// jumpTo leaves for the exit with v, which is at the ambient mode.
func (e *elab) jumpTo(at source.Span, to *exit, v value) {
	for _, l := range e.locals[to.first:] {
		if l.isOwed() && !slices.Contains(to.carried, l) && !leaves(e.pending) {
			panic(lostAtExit(at, to.word, l))
		}
	}
	for _, l := range to.carried {
		e.touch(l)
	}
	for _, l := range e.locals[to.first:] {
		if l.gone != nil {
			e.touch(l)
		}
	}
	if to.label == nil {
		to.label = e.temporary(to.word, at, &core.Exit{At: v.mode(), Value: v.typ})
	}
	e.frame.jumps++
	e.emitJump(at, true, func(rest value, tail *exit) value {
		if tail == to {
			return v
		}
		to.needed = true
		return value{&core.Leave{Span: at, Label: &core.Ref{Span: at, Var: to.label}, Value: v.term, Type: rest.typ}, rest.typ}
	})
}

// touch notes that a jump has dealt with l, if that is linear. The code after the
// jump never runs, so it may go on using l.
func (e *elab) touch(l *local) {
	if !l.v.Mode().Contraction {
		e.set(l, version{v: l.v})
	}
}

// isOwed reports whether l must be used once, and has not been.
func (l *local) isOwed() bool {
	return l.v != nil && l.gone == nil && !l.v.Mode().Weakening && !l.v.Mode().Contraction
}

// labelled returns v as the block that jumps to the exit leave, if any does.
func labelled(at source.Span, to *exit, v value) value {
	if to.needed {
		v.term = &core.Block{Span: at, Label: to.label, Body: v.term, Type: v.typ}
	}
	return v
}

// unreached returns a value for a place that no path reaches.
func (e *elab) unreached(at source.Span, want core.Type) value {
	if want == nil {
		want = e.hole(e.plain())
	}
	message := e.literal(at, constant.MakeString("unreachable"), core.NewScalar(num.String, want.Mode()))
	return value{&core.Builtin{Span: at, Prim: core.Fail, Args: []core.Term{message}, Type: want}, want}
}

func (e *elab) leaveLoop(at source.Span, word string, to *exit, want core.Type) value {
	if to == nil {
		panic(outsideLoop(at, word, e.frame.inLoop))
	}
	e.jumpTo(at, to, e.pack(at, threaded(at, branch{}, to.carried)))
	return e.unreached(at, want)
}

func (e *elab) leaveFunction(x *syntax.Return, want core.Type) value {
	to := e.frame.returns
	if to == nil {
		panic(source.Errorf(x.Span, "return cannot leave a template, or code that runs at another stage than its function"))
	}
	var v value
	switch {
	case x.Value == nil && to.result != nil && !isUnit(to.result) && !isHole(to.result):
		panic(source.Errorf(x.Span, "this return needs a value of type %s", e.text(to.result)))
	case x.Value == nil:
		v = e.value(&syntax.Tuple{Span: x.Span}, to.result)
	case to.result != nil && isUnit(to.result):
		if v = e.infer(x.Value); !isUnit(v.typ) && !isHole(v.typ) {
			panic(source.Errorf(x.Value.Pos(), "this function has no result, so return takes no value"))
		}
	default:
		v = e.value(x.Value, to.result)
	}
	e.jumpTo(x.Span, to, e.outputs(x.Span, to, v))
	return e.unreached(x.Span, want)
}

// returning elaborates x as the body of a function that ends at the exit.
func (e *elab) returning(x syntax.Expr, to *exit) value {
	to.word, e.frame.returns = "return", to
	pending := len(e.pending)
	v := e.value(x, to.result)
	if to.label == nil {
		return e.outputs(x.Pos(), to, v)
	}
	if leaves(e.pending[pending:]) {
		v = e.unreached(x.Pos(), to.result)
	}
	v = e.outputs(x.Pos(), to, v)
	v = e.wrapTo(to, e.pending[pending:], v)
	e.pending = e.pending[:pending]
	return labelled(x.Pos(), to, v)
}

// outputs returns what a function gives: its result v, then what it borrowed.
func (e *elab) outputs(at source.Span, to *exit, v value) value {
	if to.result == nil {
		v = e.runTime(v)
		to.result = v.typ
	}
	v = value{e.coerce(v, to.result), to.result}
	e.dependOn(v)
	// Inference may find the result to be unit only after a return has given it.
	to.bare = to.bare || !isUnit(v.typ)
	var outputs []value
	if to.bare {
		outputs = append(outputs, v)
	} else {
		e.pending = append(e.pending, discard(v)...)
	}
	for _, l := range to.carried {
		outputs = append(outputs, current(l.span, l, core.GivenBack))
	}
	return e.pack(at, outputs)
}

// neverEnds marks the place after a loop that only return leaves.
func (e *elab) neverEnds(at source.Span, want core.Type) value {
	to := e.frame.returns
	for _, l := range e.locals[to.first:] {
		if array, ok := core.Resolve(l.typeOfValue()).(*core.Array); ok && l.isOwed() && !slices.Contains(to.carried, l) {
			e.pending = append(e.pending, discard(freed(at, e.use(at, l).term, array))...)
		}
	}
	e.jumpTo(at, to, e.outputs(at, to, e.unreached(at, to.result)))
	return e.unreached(at, want)
}

// guard joins branches of which at most one goes on, and gives the rest of the
// block to that one.
func (e *elab) guard(at source.Span, branches []branch, want core.Type, build func([]core.Term, core.Type) core.Term) value {
	stays := slices.IndexFunc(branches, func(b branch) bool { return !b.leaves })
	e.emitJump(at, stays < 0, func(rest value, tail *exit) value {
		bodies := make([]core.Term, len(branches))
		for i, b := range branches {
			if bodies[i] = rest.term; i != stays {
				bodies[i] = e.wrapTo(tail, b.bindings, rest).term
			}
		}
		return value{build(bodies, rest.typ), rest.typ}
	})
	taken := e.takenAway(branches)
	if stays < 0 {
		for _, ch := range taken {
			e.touch(ch.local)
		}
		return e.unreached(at, want)
	}
	b := branches[stays]
	e.pending = append(e.pending, b.bindings...)
	for _, ch := range b.changes {
		e.set(ch.local, ch.version)
	}
	// What the other arms take with them must come out of this one.
	for _, ch := range taken {
		if l := ch.local; l.gone == nil && !b.changed(l) {
			v := current(at, l, core.Threaded)
			e.emit(at, bindTo(e.renew(l)), v)
		}
	}
	return b.result
}

// takenAway returns the linear variables that the branches which leave use.
func (e *elab) takenAway(branches []branch) (taken []change) {
	for _, b := range branches {
		for _, ch := range b.changes {
			if b.leaves && ch.local.gone == nil && !ch.v.Mode().Contraction {
				taken = append(taken, ch)
			}
		}
	}
	return byLocal(taken)
}

func lostAtExit(at source.Span, word string, l *local) *source.Diagnostic {
	if _, array := core.Resolve(l.v.Type).(*core.Array); array {
		return source.Errorf(at, "this %s loses array %s", word, l.name).
			Notef(l.span, "%s is declared here", l.name).
			Hintf("end it first, as in (free %s; %s)", l.name, brief(at))
	}
	return source.Errorf(at, "this %s loses linear variable %s", word, l.name).
		Notef(l.span, "%s is declared here", l.name).
		Hintf("a value at mode %s must be used on every path", l.v.Mode())
}

func outsideLoop(at source.Span, word string, hidden bool) *source.Diagnostic {
	if hidden {
		return source.Errorf(at, "%s cannot reach the loop around it from here", word).
			Hintf("it must be in the loop's own body: not in a fun, a template, a static value or the loop's condition")
	}
	return source.Errorf(at, "%s is not inside a loop", word).Hintf("to leave the function, write return")
}
