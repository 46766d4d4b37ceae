package machine

import "example.com/elevator/internal/core"

// quote returns v as a term, reduced under the ambient mode unless that is nil.
func (m *Machine) quote(v value, ambient *core.Mode) core.Term {
	switch v := v.(type) {
	case *scalar:
		return (*core.Lit)(v)
	case *closure:
		m.quotingPart()
		return m.reduce(v.term, v.scope, ambient)
	case *thunk:
		m.quotingPart()
		return m.reduce(v.term, v.scope, ambient)
	case *template:
		return m.quoteTemplate(v, ambient)
	case *compound:
		m.step(v.form)
		m.quotingPart()
		return descend(m, v.form, func() core.Term { return m.quoteCompound(v, ambient) })
	case *array:
		m.reserve(v.at, uint64(len(v.elems)), cellSize)
		return m.withOperands(&core.ArrayValue{Span: v.at, Type: v.typ, Window: v.window}, m.quoteAll(v.elems, ambient), v.types)
	case *loan:
		xs := m.quote(v.array, ambient).(*core.ArrayValue)
		return &core.LoanValue{Span: xs.Span, Array: xs, Windows: v.windows, Type: core.NewLoan(xs.Type, len(v.windows))}
	case *record:
		return m.quoteRecord(v, ambient)
	case *jump:
		return m.withOperands(&core.Leave{Span: v.at, Type: v.typ}, m.quoteAll([]value{v.label, v.result}, ambient), v.types)
	}
	return m.quoteNeutral(v.(*neutral), ambient)
}

func (m *Machine) quoteAll(values []value, ambient *core.Mode) []core.Term {
	terms := make([]core.Term, len(values))
	for i, v := range values {
		terms[i] = m.quote(v, ambient)
	}
	return terms
}

func (m *Machine) quoteCompound(v *compound, ambient *core.Mode) core.Term {
	form, ok := v.form.(*core.Store)
	if !ok {
		return m.withOperands(v.form, m.quoteAll(v.parts, ambient), v.types)
	}
	if m.accessible(form.From, ambient) {
		ambient = nil
	}
	store := *form
	store.Body = m.quote(v.parts[0], ambient)
	return &store
}

func (m *Machine) quoteNeutral(q *neutral, ambient *core.Mode) core.Term {
	q.mentioned = true
	if _, variable := q.term.(*core.Ref); variable || ambient == nil {
		m.mentions.oldest = min(m.mentions.oldest, q.oldest)
		m.mentionExit(q.exit)
		return q.term
	}
	return m.reduce(q.term, openScope, ambient)
}
