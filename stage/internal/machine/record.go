package machine

// This file evaluates Go structs. Each function returns nil if it is stuck.

import (
	"slices"

	"example.com/elevator/internal/core"
	"example.com/elevator/internal/gotype"
	"example.com/elevator/internal/num"
	"example.com/elevator/internal/source"
	"example.com/elevator/stage/internal/forms"
)

func zero(at source.Span, t *core.Scalar) value {
	if t.Base.Kind != num.Opaque {
		return &scalar{Span: at, Type: t, Value: num.Value{Kind: t.Base.Kind}}
	}
	return &record{at, t, make([]value, len(forms.FieldsOf(t)))}
}

func field(v value, path []*gotype.Field) value {
	for _, f := range path {
		r, ok := v.(*record)
		if !ok {
			return nil
		}
		v = r.fields[slices.Index(forms.FieldsOf(r.typ), f)]
		if v == nil {
			v = zero(r.at, forms.FieldType(f, r.typ.At))
		}
	}
	return v
}

func withField(whole value, path []*gotype.Field, part value) value {
	if len(path) == 0 {
		return part
	}
	r, ok := whole.(*record)
	if !ok || isNeutral(part) {
		return nil
	}
	fields := slices.Clone(r.fields)
	fields[slices.Index(forms.FieldsOf(r.typ), path[0])] = withField(field(r, path[:1]), path[1:], part)
	return &record{r.at, r.typ, fields}
}

func (m *Machine) quoteRecord(r *record, ambient *core.Mode) core.Term {
	fields := make([]core.Term, len(r.fields))
	for i, field := range r.fields {
		if field != nil {
			fields[i] = m.quote(field, ambient)
		}
	}
	return forms.Struct(r.at, r.typ, fields)
}
