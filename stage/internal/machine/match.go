package machine

import (
	"example.com/elevator/internal/core"
	"example.com/elevator/internal/num"
	"example.com/elevator/internal/source"
)

// A verdict says whether a value fits a pattern.
type verdict uint8

const (
	fits verdict = iota
	differs
	// undecided is for a pattern that looks into a neutral value.
	undecided
)

func (m *Machine) match(t *core.Match, scrutinee value, s scope) (value, core.Term, scope) {
	if passes(scrutinee, t.Type, s) {
		return scrutinee, nil, s
	}
	for _, arm := range t.Arms {
		switch inner, verdict := m.fit(arm.Pattern, scrutinee, s); verdict {
		case fits:
			return nil, arm.Body, inner
		case undecided:
			return m.stuckMatch(t, scrutinee, s), nil, s
		}
	}
	if !isNeutral(scrutinee) {
		m.missed(t, scrutinee)
	}
	return m.stuckMatch(t, scrutinee, s), nil, s
}

func (m *Machine) missed(t *core.Match, scrutinee value) {
	m.fail(source.Errorf(t.Span, "no case matches %s", sketch(scrutinee)))
}

func (m *Machine) stuckMatch(t *core.Match, scrutinee value, s scope) value {
	return m.stuck(func() core.Term { return m.reduceArms(t, m.quote(scrutinee, nil), s, nil) })
}

// fit matches from left to right, and extends s with the variables of p.
func (m *Machine) fit(p core.Pattern, v value, s scope) (scope, verdict) {
	if p, ok := p.(*core.VarPattern); ok && !mayJump(v) {
		return s.bind(p.Var, v), fits
	}
	if isNeutral(v) {
		return s, undecided
	}
	switch p := p.(type) {
	case *core.LitPattern:
		return s, equal(m.literal(p.Lit, s).(*scalar), v.(*scalar))
	case *core.SuspPattern:
		return m.fitCode(p, v.(*template), s)
	case *core.LoadPattern:
		return m.fit(p.Inner, v.(*compound).parts[0], s)
	case *core.TuplePattern:
		return m.fitAll(p.Elems, v.(*compound).parts, s)
	case *core.ConPattern:
		data := v.(*compound)
		if data.form.(*core.Construct).Con != p.Con {
			return s, differs
		}
		return m.fitAll(p.Fields, data.parts, s)
	}
	return s, fits
}

func equal(x, y *scalar) verdict {
	if same, _ := num.Apply(num.Eq, num.Bool, x.Value, y.Value); same.Bool() {
		return fits
	}
	return differs
}

func (m *Machine) fitAll(ps []core.Pattern, parts []value, s scope) (scope, verdict) {
	for i, p := range ps {
		var verdict verdict
		if s, verdict = m.fit(p, parts[i], s); verdict != fits {
			return s, verdict
		}
	}
	return s, fits
}

// renamePattern returns p with fresh variables, and a scope in which the old
// ones stand for them.
func (m *Machine) renamePattern(p core.Pattern, s scope) (core.Pattern, scope) {
	all := func(ps []core.Pattern) []core.Pattern {
		renamed := make([]core.Pattern, len(ps))
		for i, p := range ps {
			renamed[i], s = m.renamePattern(p, s)
		}
		return renamed
	}
	var renamed core.Pattern
	switch p := p.(type) {
	case *core.VarPattern:
		v, inner := m.rename(p.Var, s)
		return &core.VarPattern{Span: p.Span, Var: v}, inner
	case *core.LitPattern:
		renamed = &core.LitPattern{Lit: m.retypeLiteral(p.Lit, s)}
	case *core.SuspPattern:
		return m.renameSuspPattern(p, s)
	case *core.LoadPattern:
		renamed = &core.LoadPattern{Span: p.Span, Inner: all([]core.Pattern{p.Inner})[0]}
	case *core.TuplePattern:
		renamed = &core.TuplePattern{Span: p.Span, Elems: all(p.Elems)}
	case *core.ConPattern:
		renamed = &core.ConPattern{Span: p.Span, Con: p.Con, Fields: all(p.Fields)}
	}
	return renamed, s
}
