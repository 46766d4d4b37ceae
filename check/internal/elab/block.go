package elab

// This file turns statements into lets.
//
// Elaborating an expression may add bindings to e.pending, which some
// enclosing block later wraps around its result, and may point source names at
// new variables, which e.trail records so that a branch can be undone.

import (
	"cmp"
	"slices"

	"example.com/elevator/internal/core"
	"example.com/elevator/internal/source"
)

// A binding is a let that awaits its body.
type binding struct {
	span    source.Span
	pattern core.Pattern
	value   value
	// written marks a let of the source, which is kept as it stands.
	written bool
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
		if b, ok := t.Template.(*core.Builtin); ok && b.Prim == core.Lift {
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
func (e *elab) wrap(bindings []binding, v value) value {
	for _, b := range slices.Backward(bindings) {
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
	locals, pending, trail := len(e.locals), len(e.pending), len(e.trail)
	v := f()
	e.leave(locals)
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

// A branch is code that may not run, with what it would do to the variables
// outside it.
type branch struct {
	bindings []binding
	changes  []change
	result   value
}

// branch runs f, and then takes back its bindings and its changes.
func (e *elab) branch(f func() value) branch {
	locals, pending, trail := len(e.locals), len(e.pending), len(e.trail)
	b := branch{result: f()}
	e.leave(locals)
	b.bindings = slices.Clone(e.pending[pending:])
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

// after returns the variable that l stands for at the end of b.
func (b branch) after(l *local) *core.Var {
	if i, ok := slices.BinarySearchFunc(b.changes, l.index, func(ch change, index int) int { return cmp.Compare(ch.local.index, index) }); ok {
		return b.changes[i].v
	}
	return l.v
}

// framed runs f in a frame of its own at mode m. The frame may use up
// variables from outside, but not change them.
func (e *elab) framed(m *core.Mode, f func() value) value {
	return e.inFrame(frame{ambient: m}, f)
}

func (e *elab) inFrame(inner frame, f func() value) value {
	outer := e.frame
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

// join makes one term of branches whose results have one type. If they have
// effects, the term is a statement that gives the result with the variables
// that any of them changed.
func (e *elab) join(at source.Span, scrutinee value, branches []branch, build func([]core.Term, core.Type) core.Term) value {
	typ := branches[0].result.typ
	pure := scrutinee.mode().AtLeast(typ.Mode())
	if !pure && !e.notation {
		panic(e.cannotDepend(scrutinee, typ.Mode()))
	}
	var changes, gone []change
	for _, b := range branches {
		pure = pure && lowBinding(b.bindings, typ.Mode()) == nil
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
