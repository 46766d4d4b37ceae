package machine

import (
	"example.com/elevator/internal/core"
	"example.com/elevator/stage/internal/forms"
)

// closedTemplate returns the template of a Susp without variables or splices.
func closedTemplate(susp *core.Susp) *template {
	return newTemplate(susp, summary{oldest: noVariable}, nil, true)
}

// lift returns the template of v, or nil if a part of v is neutral.
func (m *Machine) lift(t *core.Builtin, v value, s scope) value {
	up := m.evalType(t.Type, s.types)
	result := up.typ.(*core.Up).Body
	body := m.lower(t, v, result)
	if body == nil {
		return nil
	}
	return literalTemplate(&core.Susp{Span: t.Span, At: t.Type.Mode(), Body: body, Result: result}, up)
}

// literalTemplate returns the template of a Susp that can be open only in its type.
func literalTemplate(susp *core.Susp, typ typeValue) *template {
	return newTemplate(susp, summary{oldest: typ.oldest}, nil, typ.oldest == noVariable)
}

// lower rebuilds v as a term of the given type.
func (m *Machine) lower(t *core.Builtin, v value, typ core.Type) core.Term {
	m.step(t)
	switch v := v.(type) {
	case *scalar:
		return &core.Lit{Span: v.Span, Type: typ.(*core.Scalar), Value: v.Value, Const: v.Const}
	case *record:
		return m.quote(moved(v, typ.Mode()), nil)
	case *compound:
		return descend(m, t, func() core.Term { return m.lowerCompound(t, v, typ) })
	}
	return nil
}

func (m *Machine) lowerCompound(t *core.Builtin, v *compound, typ core.Type) core.Term {
	parts := make([]core.Term, len(v.parts))
	var result core.Term
	var types []core.Type
	switch typ := typ.(type) {
	case *core.Product:
		result, types = &core.Tuple{Span: t.Span, At: typ.At, Elems: parts}, typ.Elems
	case *core.Data:
		con := typ.Decl.Cons[v.form.(*core.Construct).Con.Index]
		result, types = &core.Construct{Span: t.Span, Con: con, Args: parts, Type: typ}, typ.Fields(con)
	}
	for i, part := range v.parts {
		if parts[i] = m.lower(t, part, types[i]); parts[i] == nil {
			return nil
		}
	}
	return result
}

// table returns the template that looks into list, or nil if a part of it is neutral.
func (m *Machine) table(t *core.Builtin, list value, s scope) value {
	var items []*core.Lit
	for {
		m.step(t)
		cell, ok := list.(*compound)
		if !ok {
			return nil
		}
		if len(cell.parts) == 0 {
			up := m.evalType(t.Type, s.types)
			return literalTemplate(forms.TableFunction(t.Span, items, up.typ.(*core.Up)), up)
		}
		x, ok := cell.parts[0].(*scalar)
		if !ok {
			return nil
		}
		items, list = append(items, (*core.Lit)(x)), cell.parts[1]
	}
}
