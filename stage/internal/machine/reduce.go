package machine

// This file holds template reduction, but for templates and splices themselves.

import (
	"example.com/elevator/internal/core"
	"example.com/elevator/stage/internal/forms"
)

// reduce returns t under the substitution s, as a normal template of the
// ambient mode or, if that is nil, without any step taken.
func (m *Machine) reduce(t core.Term, s scope, ambient *core.Mode) core.Term {
	m.step(t)
	switch t := t.(type) {
	case *core.Global:
		return t
	case *core.Lit:
		return m.retypeLiteral(t, s)
	case *core.Ref:
		return relocate(m.quote(s.lookup(t), ambient), t)
	}
	return descend(m, t, func() core.Term { return m.reduceForm(t, s, ambient) })
}

// relocate gives a variable that replaces old the place of old.
func relocate(t core.Term, old *core.Ref) core.Term {
	ref, ok := t.(*core.Ref)
	switch {
	case !ok:
		return t
	case ref.Var == old.Var:
		return old
	}
	return &core.Ref{Span: old.Span, Var: ref.Var, Use: old.Use}
}

func (m *Machine) reduceForm(t core.Term, s scope, ambient *core.Mode) core.Term {
	switch t := t.(type) {
	case *core.Lam:
		param, inner := m.rename(t.Param, s)
		return &core.Lam{Span: t.Span, Param: param, Body: m.reduce(t.Body, inner, ambient), Implicit: t.Implicit}
	case *core.Offer:
		left := m.reduce(t.Left, s, ambient)
		right := m.reduce(t.Right, s, ambient)
		return &core.Offer{Span: t.Span, Left: left, Right: right, Type: m.annotation(t.Span, t.Type, s.types).(*core.With)}
	case *core.Susp:
		return m.reduceSusp(t, s, ambient)
	case *core.Force:
		return m.reduceForce(t, s, ambient)
	case *core.Store:
		store := *t
		store.Body = m.raised(t.Body, t.From, s, ambient)
		return &store
	case *core.Match:
		return m.reduceArms(t, m.raised(t.Scrutinee, t.From, s, ambient), s, ambient)
	case *core.For:
		return m.reduceFor(t, m.reduceAll(counters(t), s, ambient), m.reduce(t.Init, s, ambient), s, ambient)
	case *core.While:
		return m.reduceWhile(t, m.reduce(t.Init, s, ambient), s, ambient)
	case *core.Block:
		label, inner := m.rename(t.Label, s)
		return m.buildBlock(t, label, inner, func() core.Term { return m.reduce(t.Body, inner, ambient) })
	}
	return m.withOperands(t, m.reduceAll(forms.Operands(t), s, ambient), s.types)
}

func (m *Machine) reduceAll(ts []core.Term, s scope, ambient *core.Mode) []core.Term {
	reduced := make([]core.Term, len(ts))
	for i, t := range ts {
		reduced[i] = m.reduce(t, s, ambient)
	}
	return reduced
}

// accessible reports whether a subterm at the given mode is to be evaluated.
// If not, it notes that the subterm is left waiting.
func (m *Machine) accessible(mode, ambient *core.Mode) bool {
	if ambient == nil {
		return false
	}
	if mode.AtLeast(ambient) {
		return true
	}
	m.mentions.waiting.add(mode)
	return false
}

// raised reduces a subterm at a mode of its own, which may be accessible.
func (m *Machine) raised(t core.Term, mode *core.Mode, s scope, ambient *core.Mode) core.Term {
	if m.accessible(mode, ambient) {
		return m.quote(m.evalInside(t, s), nil)
	}
	return m.reduce(t, s, ambient)
}

// evalInside evaluates a subterm of a template.
func (m *Machine) evalInside(t core.Term, s scope) value {
	outer := m.epoch
	m.epoch = m.now()
	v := m.eval(t, s)
	m.epoch = outer
	return v
}

// reduceArms returns t with the given scrutinee. It follows a chain of lets in
// a loop, as they can be very many.
func (m *Machine) reduceArms(t *core.Match, scrutinee core.Term, s scope, ambient *core.Mode) core.Term {
	typ := m.annotation(t.Span, t.Type, s.types)
	var first core.Term
	for hole := &first; ; scrutinee = m.raised(t.Scrutinee, t.From, s, ambient) {
		arms := make([]core.Arm, len(t.Arms))
		*hole = &core.Match{Span: t.Span, Form: t.Form, From: t.From, Scrutinee: scrutinee, Arms: arms, Type: typ}
		next := nestedMatch(t)
		if next == nil {
			for i, arm := range t.Arms {
				pattern, inner := m.renamePattern(arm.Pattern, s)
				arms[i] = core.Arm{Pattern: pattern, Body: m.reduce(arm.Body, inner, ambient)}
			}
			return first
		}
		arms[0].Pattern, s = m.renamePattern(t.Arms[0].Pattern, s)
		t, hole = next, &arms[0].Body
		m.step(t)
	}
}

// nestedMatch returns the body of a let, if that is a Match too.
func nestedMatch(t *core.Match) *core.Match {
	if len(t.Arms) != 1 {
		return nil
	}
	next, _ := t.Arms[0].Body.(*core.Match)
	return next
}

// reduceFor returns t with the given bounds and initial state.
func (m *Machine) reduceFor(t *core.For, bounds []core.Term, init core.Term, s scope, ambient *core.Mode) core.Term {
	loop := &core.For{Span: t.Span, From: bounds[0], To: bounds[1], Init: init, Type: m.annotation(t.Span, t.Type, s.types), Unroll: t.Unroll}
	if t.Step != nil {
		loop.Step = bounds[2]
	}
	loop.Index, s = m.rename(t.Index, s)
	loop.State, s = m.renamePattern(t.State, s)
	loop.Body = m.reduce(t.Body, s, ambient)
	return loop
}

// reduceWhile returns t with the given initial state.
func (m *Machine) reduceWhile(t *core.While, init core.Term, s scope, ambient *core.Mode) core.Term {
	loop := &core.While{Span: t.Span, Init: init, Type: m.annotation(t.Span, t.Type, s.types), Unroll: t.Unroll}
	loop.State, s = m.renamePattern(t.State, s)
	loop.Cond = m.reduce(t.Cond, s, ambient)
	loop.Body = m.reduce(t.Body, s, ambient)
	return loop
}
