package machine

// This file evaluates loops, blocks and the jumps out of them.
//
// A label stands for a neutral variable, so that a block whose body is stuck can
// be read back. A neutral term that may yet jump must stay where it is: no
// pattern binds it.

import (
	"slices"

	"example.com/elevator/internal/core"
	"example.com/elevator/internal/num"
	"example.com/elevator/internal/source"
	"example.com/elevator/stage/internal/forms"
)

func (m *Machine) leave(t *core.Leave, s scope) value {
	return &jump{t.Span, s.lookup(t.Label).(*neutral), m.eval(t.Value, s), t.Type, s.types}
}

// passes reports whether v is a jump, and then makes it stand for the form
// around it, of type t.
func passes(v value, t core.Type, s scope) bool {
	j, ok := v.(*jump)
	if ok {
		j.typ, j.types = t, s.types
	}
	return ok
}

func (m *Machine) block(t *core.Block, s scope) value {
	label, inner := m.rename(t.Label, s)
	own := inner.terms.value.(*neutral)
	v := m.eval(t.Body, inner)
	if j, ok := v.(*jump); ok && j.label == own {
		return j.result
	}
	if !mayJump(v) {
		return v
	}
	return m.stuck(func() core.Term {
		return m.buildBlock(t, label, inner, func() core.Term { return m.quote(v, nil) })
	})
}

func mayJump(v value) bool {
	q, ok := v.(*neutral)
	return ok && q.exit != nil
}

// buildBlock returns t with another body, and with the label that inner binds last.
func (m *Machine) buildBlock(t *core.Block, label *core.Var, inner scope, body func() core.Term) core.Term {
	block := &core.Block{Span: t.Span, Label: label, Body: body(), Type: m.annotation(t.Span, t.Type, inner.types)}
	if m.exit == inner.terms.value {
		m.exit = nil
	}
	return block
}

func (m *Machine) mentionExit(label *neutral) {
	if label != nil && (m.exit == nil || label.oldest < m.exit.oldest) {
		m.exit = label
	}
}

// counters returns From, To and, if t has one, Step.
func counters(t *core.For) []core.Term {
	if t.Step == nil {
		return []core.Term{t.From, t.To}
	}
	return []core.Term{t.From, t.To, t.Step}
}

func (m *Machine) forLoop(t *core.For, s scope) value {
	bounds := m.evalAll(counters(t), s)
	state := m.eval(t.Init, s)
	for !passes(state, t.Type, s) {
		if slices.ContainsFunc(bounds, isNeutral) {
			return m.stuckFor(t, bounds, state, s)
		}
		index := bounds[0].(*scalar)
		next, more := forms.Advance(index.Value, bounds[1].(*scalar).Value, m.stride(t, bounds))
		if !more {
			break
		}
		inner, verdict := m.fit(t.State, state, s.bind(t.Index, index))
		if verdict != fits {
			return m.stuckFor(t, bounds, state, s)
		}
		state = m.eval(t.Body, inner)
		bounds[0] = &scalar{Span: index.Span, Type: index.Type, Value: next}
	}
	return state
}

func (m *Machine) stride(t *core.For, bounds []value) num.Value {
	if t.Step == nil {
		return num.OfInt(bounds[0].(*scalar).Value.Kind, 1)
	}
	step := bounds[2].(*scalar).Value
	if step.Uint() == 0 {
		m.fail(source.Errorf(t.Span, forms.ZeroStep))
	}
	return step
}

func (m *Machine) stuckFor(t *core.For, bounds []value, state value, s scope) value {
	return m.stuck(func() core.Term { return m.reduceFor(t, m.quoteAll(bounds, nil), m.quote(state, nil), s, nil) })
}

func (m *Machine) whileLoop(t *core.While, s scope) value {
	state := m.eval(t.Init, s)
	for !passes(state, t.Type, s) {
		inner, verdict := m.fit(t.State, state, s)
		if verdict != fits {
			return m.stuck(func() core.Term { return m.reduceWhile(t, m.quote(state, nil), s, nil) })
		}
		outcome := m.eval(t.Cond, inner)
		if passes(outcome, t.Type, s) {
			return outcome
		}
		more, next := condition(outcome)
		if more != nil && !more.Value.Bool() {
			return next
		}
		if more != nil {
			inner, verdict = m.fit(t.State, next, s)
		}
		if more == nil || verdict != fits {
			return m.stuckMatch(forms.AfterCondition(t, nil), outcome, s)
		}
		state = m.eval(t.Body, inner)
	}
	return state
}

// condition takes apart the value of a loop's condition. The flag is nil if it is not known.
func condition(outcome value) (flag *scalar, state value) {
	pair, ok := outcome.(*compound)
	if !ok {
		return nil, nil
	}
	first := pair.parts[0]
	if stored, ok := first.(*compound); ok {
		first = stored.parts[0]
	}
	flag, _ = first.(*scalar)
	return flag, pair.parts[1]
}
