package elab

// This file turns statements into lets.
//
// Elaborating an expression may add bindings to e.pending, which some
// enclosing block later wraps around its result, and may point source names at
// new variables, which e.trail records so that a branch can be undone.

import (
	"slices"

	"example.com/elevator/internal/core"
	"example.com/elevator/internal/limit"
	"example.com/elevator/internal/source"
)

// A binding is a let that awaits its body.
type binding struct {
	span    source.Span
	pattern core.Pattern
	value   value
	// written marks a let of the source, which is kept as it stands.
	written bool
	// jump is set, in place of a pattern, on code that may leave the block, and
	// final if it always does.
	jump  jump
	final bool
}

// A change is a local with a version: in the trail, the one that it had before.
type change struct {
	local *local
	version
}

func (e *elab) set(l *local, v version) {
	e.trail = append(e.trail, change{l, l.version})
	l.version = v
}

// emit adds a let to the block in progress.
func (e *elab) emit(at source.Span, p core.Pattern, v value) {
	e.dependOn(v)
	e.pending = append(e.pending, binding{span: at, pattern: p, value: v})
}

// dependOn checks that the code in progress may take v apart.
func (e *elab) dependOn(v value) {
	if m := v.mode(); !m.AtLeast(e.frame.ambient) {
		if m == e.spec.Linear {
			e.guessLinear()
			e.guessIsolated()
		}
		panic(e.cannotDepend(v, e.frame.ambient))
	}
}

// named returns v as a term that costs nothing to repeat.
func (e *elab) named(name string, v value) value {
	switch t := v.term.(type) {
	case *core.Ref, *core.Lit:
		return v
	case *core.Force:
		if isLift(t) {
			return v
		}
	}
	at := v.term.Pos()
	temp := e.temporary(name, at, v.typ)
	e.emit(at, bindTo(temp), v)
	return ref(at, temp)
}

func bindTo(v *core.Var) core.Pattern { return &core.VarPattern{Span: v.Span, Var: v} }

// wrap returns v in the scope of bindings.
func (e *elab) wrap(bindings []binding, v value) value { return e.wrapTo(nil, bindings, v) }

// wrapTo is wrap for a v that ends the block of the exit tail.
func (e *elab) wrapTo(tail *exit, bindings []binding, v value) value {
	if last := slices.IndexFunc(bindings, binding.isFinal); last >= 0 {
		bindings = bindings[:last+1]
	}
	for _, b := range slices.Backward(bindings) {
		if b.jump != nil {
			v = limit.Descend(&e.stack, func() value { return b.jump(v, tail) })
			continue
		}
		if !b.written && b.value.mode() == v.mode() && rebuilds(b.pattern, v.term) {
			v.term = b.value.term
			continue
		}
		let := &core.Match{
			Span: b.span, Form: core.LetForm, From: b.value.mode(), Scrutinee: b.value.term,
			Arms: []core.Arm{{Pattern: b.pattern, Body: v.term}}, Type: v.typ,
		}
		if b.written {
			e.matches = append(e.matches, let)
		}
		v.term = let
	}
	return v
}

// rebuilds reports whether t only puts together again what p took apart.
func rebuilds(p core.Pattern, t core.Term) bool {
	switch p := p.(type) {
	case *core.VarPattern:
		r, ok := t.(*core.Ref)
		return ok && r.Var == p.Var
	case *core.LoadPattern:
		s, ok := t.(*core.Store)
		return ok && rebuilds(p.Inner, s.Body)
	case *core.TuplePattern:
		tuple, ok := t.(*core.Tuple)
		return ok && slices.EqualFunc(p.Elems, tuple.Elems, rebuilds)
	}
	return false
}

// lowBinding returns a binding that a term at mode m may not hold, or nil.
func lowBinding(bindings []binding, m *core.Mode) *binding {
	for i := range bindings {
		if !bindings[i].value.mode().AtLeast(m) {
			return &bindings[i]
		}
	}
	return nil
}

// enclose runs f in a scope of its own. The lets that f adds stay around its
// result if they can; those with effects float out to the block outside.
func (e *elab) enclose(f func() value) value {
	locals, pending, trail, jumps := len(e.locals), len(e.pending), len(e.trail), e.frame.jumps
	v := f()
	e.leave(locals)
	if e.frame.jumps != jumps {
		return v
	}
	for _, ch := range e.trail[trail:] {
		if ch.local.index < locals && ch.v != ch.local.v {
			return v
		}
	}
	if low := lowBinding(e.pending[pending:], v.mode()); low != nil {
		if !e.notation && low.written {
			panic(e.cannotDepend(low.value, v.mode()))
		}
		return v
	}
	v = e.wrap(e.pending[pending:], v)
	e.pending = e.pending[:pending]
	return v
}

// stored returns v at the ambient mode, behind a pointer if its own is higher.
func (e *elab) stored(v value) value { return storedAt(e.frame.ambient, v) }

func storedAt(m *core.Mode, v value) value {
	if v.mode() == m {
		return v
	}
	return value{&core.Store{Span: v.term.Pos(), At: m, From: v.mode(), Body: v.term, Implicit: true}, pointerAt(m, v.typ)}
}

// pointerAt returns the type that storedAt gives.
func pointerAt(m *core.Mode, t core.Type) core.Type {
	if t.Mode() == m {
		return t
	}
	return &core.Down{At: m, Body: t, Implicit: true}
}

// pack returns values as one at the ambient mode: a tuple, unless there is just one.
func (e *elab) pack(at source.Span, values []value) value {
	if len(values) == 1 {
		return e.stored(values[0])
	}
	stored := make([]value, len(values))
	for i, v := range values {
		stored[i] = e.stored(v)
	}
	return tuple(at, e.frame.ambient, stored)
}

// unpack returns the pattern that binds vars to what pack made at mode m.
func unpack(at source.Span, m *core.Mode, vars []*core.Var) core.Pattern {
	patterns := make([]core.Pattern, len(vars))
	for i, v := range vars {
		if patterns[i] = bindTo(v); v.Mode() != m {
			patterns[i] = &core.LoadPattern{Span: at, Inner: patterns[i]}
		}
	}
	if len(vars) == 1 {
		return patterns[0]
	}
	return &core.TuplePattern{Span: at, Elems: patterns}
}

func (e *elab) renewAll(locals []*local) []*core.Var {
	vars := make([]*core.Var, len(locals))
	for i, l := range locals {
		vars[i] = e.renew(l)
	}
	return vars
}

// threaded returns the versions that locals have at the end of b.
func threaded(at source.Span, b branch, locals []*local) []value {
	values := make([]value, len(locals))
	for i, l := range locals {
		v := b.after(l)
		values[i] = value{&core.Ref{Span: at, Var: v, Use: core.Threaded}, v.Type}
	}
	return values
}

func tuple(at source.Span, m *core.Mode, values []value) value {
	terms, types := make([]core.Term, len(values)), make([]core.Type, len(values))
	for i, v := range values {
		terms[i], types[i] = v.term, v.typ
	}
	return value{&core.Tuple{Span: at, At: m, Elems: terms}, &core.Product{At: m, Elems: types}}
}

func isUnit(t core.Type) bool {
	p, ok := core.Resolve(t).(*core.Product)
	return ok && len(p.Elems) == 0
}

// discard returns the binding, if any, that runs a term of type unit.
func discard(v value) []binding {
	if _, trivial := v.term.(*core.Tuple); trivial {
		return nil
	}
	at := v.term.Pos()
	return []binding{{span: at, pattern: &core.TuplePattern{Span: at}, value: v}}
}
