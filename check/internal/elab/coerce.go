package elab

// This file makes a value fit the type that is expected of it. It inserts the
// stores, loads, susps and forces that the notation leaves out, and moves
// scalars between modes.

import (
	"example.com/elevator/internal/core"
	"example.com/elevator/internal/source"
)

// behindPointer returns t without the Down that the notation put around it.
func behindPointer(t core.Type) core.Type {
	t = core.Resolve(t)
	if down, ok := t.(*core.Down); ok && down.Implicit {
		return core.Resolve(down.Body)
	}
	return t
}

// visible returns t as the user sees it: without an implicit Down or Up.
func visible(t core.Type) core.Type {
	t = behindPointer(t)
	if up, ok := t.(*core.Up); ok && up.Implicit {
		return core.Resolve(up.Body)
	}
	return t
}

// loaded returns v without the pointer that the notation put it behind.
func (e *elab) loaded(v value) value {
	down, ok := core.Resolve(v.typ).(*core.Down)
	if !ok || !down.Implicit {
		return v
	}
	if store, ok := v.term.(*core.Store); ok {
		return value{store.Body, down.Body}
	}
	return e.load(v, down.Body)
}

func (e *elab) load(pointer value, t core.Type) value {
	at := pointer.term.Pos()
	temp := e.temporary("v", at, t)
	e.emit(at, &core.LoadPattern{Span: at, Inner: bindTo(temp)}, pointer)
	return ref(at, temp)
}

// revealed returns v with its visible type.
func (e *elab) revealed(v value) value {
	v = e.loaded(v)
	if up, ok := core.Resolve(v.typ).(*core.Up); ok && up.Implicit {
		return forced(v, up)
	}
	return v
}

func forced(v value, up *core.Up) value {
	return value{&core.Force{Span: v.term.Pos(), From: up.At, Template: v.term}, up.Body}
}

// lifted returns v rebuilt as a value of type t, which is at a lower mode.
func lifted(v value, t core.Type) value {
	template, up := liftedTemplate(v, t)
	return forced(template, up)
}

func liftedTemplate(v value, t core.Type) (value, *core.Up) {
	up := &core.Up{At: v.mode(), Body: t}
	return value{&core.Builtin{Span: v.term.Pos(), Prim: core.Lift, Args: []core.Term{v.term}, Type: up}, up}, up
}

// shared returns a pointer to a copy of the scalar v at the higher mode m.
func shared(v value, s *core.Scalar, m *core.Mode) value {
	down := &core.Down{At: s.At, Body: &core.Scalar{Base: s.Base, At: m}}
	return value{&core.Builtin{Span: v.term.Pos(), Prim: core.Share, Args: []core.Term{v.term}, Type: down}, down}
}

// runTime lifts v if it is a static scalar in run-time code of the notation.
func (e *elab) runTime(v value) value {
	s, ok := core.Resolve(v.typ).(*core.Scalar)
	if ok && e.notation && e.static(s.At) && e.atRunTime() {
		return lifted(v, &core.Scalar{Base: s.Base, At: e.plain()})
	}
	return v
}

func (e *elab) coerce(v value, want core.Type) core.Term {
	if v.typ == want {
		return v.term
	}
	got := core.Resolve(v.typ)
	want = core.Resolve(want)
	if isHole(want) && got.Mode() == want.Mode() && e.unify(got, want) {
		return v.term
	}
	if _, both := twins(got); both && !isProduct(want) {
		return e.coerce(e.twin(v, isFunction(want) && e.static(want.Mode())), want)
	}
	e.guessFromUse(v, want)
	gotDown, _ := got.(*core.Down)
	wantDown, _ := want.(*core.Down)
	gotUp, _ := got.(*core.Up)
	wantUp, _ := want.(*core.Up)
	switch {
	case gotDown == nil && wantDown != nil && wantDown.Implicit:
		defer e.lenient()()
		return storedAt(wantDown.At, value{e.coerce(v, wantDown.Body), wantDown.Body}).term
	case gotDown != nil && gotDown.Implicit && (wantDown == nil || wantDown.At != gotDown.At):
		defer e.lenient()()
		return e.coerce(e.loaded(v), want)
	case gotUp == nil && wantUp != nil && wantUp.Implicit:
		return template(v.term.Pos(), wantUp.At, nil, value{e.coerce(v, wantUp.Body), wantUp.Body}).term
	case gotUp != nil && wantUp == nil && len(gotUp.Context) == 0 && (gotUp.Implicit || e.notation && e.static(gotUp.At)):
		return e.coerce(forced(v, gotUp), want)
	case gotUp != nil && e.notation && isFunction(want):
		return e.coerce(e.splice(&site{Span: v.term.Pos(), want: want}, v, gotUp), want)
	}
	if e.unify(got, want) {
		return v.term
	}
	if moved, ok := e.moveScalar(v, want); ok {
		return moved.term
	}
	if moved, ok := e.moveTuple(v, want); ok {
		return moved.term
	}
	if moved, ok := e.moveList(v, want); ok {
		return moved.term
	}
	if len(e.staticFunctions) > 0 && e.holdsStaticFunction(got) {
		if e.guessRoles(v.term, e.rolesIn(want)); !e.static(want.Mode()) {
			e.guessCode(v.term)
		}
	}
	panic(e.mismatch(v, want))
}

func isFunction(t core.Type) bool {
	_, ok := core.Resolve(t).(*core.Arrow)
	return ok
}

// lenient turns on the notation's conveniences until its result is called. Core
// code needs them to call a function that was written in the notation.
func (e *elab) lenient() (restore func()) {
	before := e.notation
	e.notation = true
	return func() { e.notation = before }
}

// moveScalar takes a scalar to the mode of want, if it may go there.
func (e *elab) moveScalar(v value, want core.Type) (value, bool) {
	from, to := v.mode(), want.Mode()
	down := from.AtLeast(to) && (e.notation || e.static(from))
	up := to.AtLeast(from) && e.notation && !from.Unrestricted() && !e.static(to)
	if from == to || !down && !up {
		return v, false
	}
	s, ok := e.asScalar(v.typ)
	if !ok || !e.unify(&core.Scalar{Base: s.Base, At: to}, want) {
		return v, false
	}
	if down {
		return lifted(v, want), true
	}
	return e.load(shared(v, s, to), want), true
}

// moveTuple coerces a tuple part by part.
func (e *elab) moveTuple(v value, want core.Type) (value, bool) {
	got, ok := core.Resolve(v.typ).(*core.Product)
	if !ok || !e.notation || e.static(want.Mode()) {
		return v, false
	}
	if h, ok := want.(*core.Hole); ok {
		h.Solution = e.productOfHoles(h.At, len(got.Elems))
	}
	product, ok := core.Resolve(want).(*core.Product)
	if !ok || len(product.Elems) != len(got.Elems) {
		return v, false
	}
	at := v.term.Pos()
	if e.static(got.At) && !holds(got, func(t core.Type) bool { return !isScalar(t) && !isProduct(t) }) {
		return value{e.coerce(lifted(v, e.lowered(at, got, e.plain())), want), want}, true
	}
	parts := e.parts(v, got)
	for i, part := range parts {
		parts[i] = value{e.coerce(part, product.Elems[i]), product.Elems[i]}
	}
	return tuple(at, product.At, parts), true
}

// moveList lifts a static list of scalars, or of tuples and lists of them, if it may.
func (e *elab) moveList(v value, want core.Type) (value, bool) {
	other := func(t core.Type) bool { return !isScalar(t) && !isProduct(t) && !isList(t) }
	if !e.liftsLists || !e.notation || !e.static(v.mode()) || e.static(want.Mode()) || !isList(v.typ) || holds(v.typ, other) {
		return v, false
	}
	t := e.lowered(v.term.Pos(), v.typ, want.Mode())
	return lifted(v, t), e.unify(t, want)
}

// liftingLists sets liftsLists until its result is called.
func (e *elab) liftingLists(on bool) (restore func()) {
	before := e.liftsLists
	e.liftsLists = on
	return func() { e.liftsLists = before }
}

func isProduct(t core.Type) bool {
	_, ok := core.Resolve(t).(*core.Product)
	return ok
}

func (e *elab) productOfHoles(m *core.Mode, n int) *core.Product {
	product := &core.Product{At: m}
	for range n {
		product.Elems = append(product.Elems, e.hole(m))
	}
	return product
}

// parts takes a tuple apart.
func (e *elab) parts(v value, t *core.Product) []value {
	at := v.term.Pos()
	parts := make([]value, len(t.Elems))
	if written, ok := v.term.(*core.Tuple); ok {
		for i, elem := range written.Elems {
			parts[i] = value{elem, t.Elems[i]}
		}
		return parts
	}
	pattern := &core.TuplePattern{Span: at}
	for i, elem := range t.Elems {
		temp := e.temporary("v", at, elem)
		pattern.Elems, parts[i] = append(pattern.Elems, bindTo(temp)), ref(at, temp)
	}
	e.emit(at, pattern, v)
	return parts
}

// lowered returns the type that a value of type t has once lifted to mode m.
func (e *elab) lowered(at source.Span, t core.Type, m *core.Mode) core.Type {
	all := func(ts []core.Type) (result []core.Type) {
		for _, t := range ts {
			result = append(result, e.lowered(at, t, m))
		}
		return result
	}
	switch t := core.Resolve(t).(type) {
	case *core.Product:
		return &core.Product{At: m, Elems: all(t.Elems)}
	case *core.Data:
		decl := e.dataAt(at, e.families[t.Decl.Family], m)
		if decl.At != m {
			panic(source.Errorf(at, "cannot lift %s: it is declared at mode %s alone", t.Decl.Family.Name, decl.At))
		}
		return &core.Data{Decl: decl, Args: all(t.Args)}
	}
	s, ok := e.asScalar(t)
	if !ok {
		panic(cannotLift(at, e.text(t)))
	}
	return &core.Scalar{Base: s.Base, At: m}
}
