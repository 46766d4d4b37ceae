package elab

// This file handles code that lets cannot float out of: branches and frames.

import (
	"cmp"
	"slices"

	"example.com/elevator/internal/core"
	"example.com/elevator/internal/source"
)

// A branch is code that may not run, with what it would do to the variables
// outside it.
type branch struct {
	bindings []binding
	changes  []change
	result   value
	// jumps is whether it holds a jump, and leaves whether every path takes one.
	jumps, leaves bool
}

// branch runs f, and then takes back its bindings and its changes.
func (e *elab) branch(f func() value) branch {
	locals, pending, trail := len(e.locals), len(e.pending), len(e.trail)
	jumps, staticChoices := e.frame.jumps, e.staticChoices
	b := branch{result: f()}
	e.leave(locals)
	b.bindings = slices.Clone(e.pending[pending:])
	b.jumps, b.leaves, e.staticChoices = e.frame.jumps != jumps, leaves(b.bindings), staticChoices
	e.pending = e.pending[:pending]
	for _, ch := range e.trail[trail:] {
		if ch.local.index < locals {
			b.changes = append(b.changes, change{ch.local, ch.local.version})
		}
	}
	b.changes = byLocal(b.changes)
	for _, ch := range slices.Backward(e.trail[trail:]) {
		ch.local.version = ch.version
	}
	e.trail = e.trail[:trail]
	return b
}

// byLocal returns the first change of each local, in order of declaration.
func byLocal(changes []change) []change {
	slices.SortStableFunc(changes, func(a, b change) int { return cmp.Compare(a.local.index, b.local.index) })
	return slices.CompactFunc(changes, func(a, b change) bool { return a.local == b.local })
}

func (b branch) find(l *local) (int, bool) {
	return slices.BinarySearchFunc(b.changes, l.index, func(ch change, index int) int { return cmp.Compare(ch.local.index, index) })
}

func (b branch) changed(l *local) bool {
	_, ok := b.find(l)
	return ok
}

// after returns the variable that l stands for at the end of b.
func (b branch) after(l *local) *core.Var {
	if i, ok := b.find(l); ok {
		return b.changes[i].v
	}
	return l.v
}

// maxFrames is far beyond what brackets may nest to, but "fun" needs none.
const maxFrames = 100_000

// framed runs f in a frame of its own at mode m. The frame may use up
// variables from outside, but not change them.
func (e *elab) framed(m *core.Mode, f func() value) value {
	return e.inFrame(frame{ambient: m}, f)
}

func (e *elab) inFrame(inner frame, f func() value) value {
	outer := e.frame
	if inner.depth = outer.depth + 1; inner.depth > maxFrames {
		panic(source.Errorf(e.instance.def.Span, "functions and templates nest too deeply here: the limit is %d", maxFrames))
	}
	inner.inLoop = outer.inLoop
	e.frame = inner
	b := e.branch(f)
	if lowBinding(b.bindings, b.result.mode()) != nil {
		b.result = e.stored(b.result)
	}
	e.frame = outer
	for _, ch := range b.changes {
		if ch.gone == nil {
			panic(changedFromInside(b, ch))
		}
		e.set(ch.local, version{ch.local.v, ch.gone})
	}
	return e.wrap(b.bindings, b.result)
}

// join makes one term of branches whose results have one type. If they have
// effects, the term is a statement that gives the result with the variables
// that any of them changed.
func (e *elab) join(at source.Span, scrutinee value, branches []branch, build func([]core.Term, core.Type) core.Term) value {
	staying := slices.DeleteFunc(slices.Clone(branches), func(b branch) bool { return b.leaves })
	typ := staying[0].result.typ
	pure := scrutinee.mode().AtLeast(typ.Mode())
	if !pure && !e.notation {
		panic(e.cannotDepend(scrutinee, typ.Mode()))
	}
	var gone []change
	changes := e.takenAway(branches)
	pure = pure && len(staying) == len(branches)
	for _, b := range staying {
		pure = pure && !b.jumps && lowBinding(b.bindings, typ.Mode()) == nil
		for _, ch := range b.changes {
			if ch.gone != nil {
				gone = append(gone, ch)
			} else {
				changes = append(changes, ch)
			}
		}
	}
	for _, ch := range gone {
		e.set(ch.local, version{ch.local.v, ch.gone})
	}
	var changed []*local
	for _, ch := range byLocal(changes) {
		if ch.local.gone == nil || !slices.ContainsFunc(gone, func(g change) bool { return g.local == ch.local }) {
			changed = append(changed, ch.local)
		}
	}

	bodies := make([]core.Term, len(branches))
	if pure && len(changed) == 0 {
		for i, b := range branches {
			bodies[i] = e.wrap(b.bindings, b.result).term
		}
		return value{build(bodies, typ), typ}
	}
	var packed value
	for i, b := range branches {
		if b.leaves {
			b.result = e.unreached(at, typ)
		}
		outputs := threaded(b.result.term.Pos(), b, changed)
		if isUnit(typ) {
			b.bindings = append(b.bindings, discard(b.result)...)
		} else {
			outputs = slices.Insert(outputs, 0, b.result)
		}
		packed = e.wrap(b.bindings, e.pack(b.result.term.Pos(), outputs))
		bodies[i] = packed.term
	}
	statement := value{build(bodies, packed.typ), packed.typ}
	vars := e.renewAll(changed)
	if isUnit(typ) {
		e.emit(at, unpack(at, e.frame.ambient, vars), statement)
		return tuple(at, typ.Mode(), nil)
	}
	result := e.temporary("v", at, typ)
	e.emit(at, unpack(at, e.frame.ambient, slices.Insert(vars, 0, result)), statement)
	return ref(at, result)
}
