package forms

// This file defines the values of Go structs. One is a Zero inside a WithField
// for each field that has been given, in the order of the fields. No field is
// neutral, since taking another field would drop what that one uses.

import (
	"slices"

	"example.com/elevator/internal/core"
	"example.com/elevator/internal/gotype"
	"example.com/elevator/internal/num"
	"example.com/elevator/internal/source"
)

// FieldsOf lists the fields of a Go type. Only a struct has any.
func FieldsOf(t *core.Scalar) []*gotype.Field {
	if t.Base.Go == nil || t.Base.Go.Struct == nil {
		return nil
	}
	return t.Base.Go.Struct.Fields
}

// FieldType returns the type of a field of a struct at mode m.
func FieldType(field *gotype.Field, m *core.Mode) *core.Scalar {
	return &core.Scalar{Base: core.BaseOf(field.Type), At: m}
}

// Struct returns the value with the given fields, of which nil ones are zero.
// With none, it is the zero of any Go type.
func Struct(at source.Span, t *core.Scalar, fields []core.Term) core.Term {
	if t.Base.Kind != num.Opaque {
		return &core.Lit{Span: at, Type: t, Value: num.Value{Kind: t.Base.Kind}}
	}
	v := &core.Builtin{Span: at, Prim: core.Zero, Type: t}
	for i, field := range fields {
		if field != nil {
			v = &core.Builtin{Span: at, Prim: core.WithField, Args: []core.Term{v, field}, Type: t, Path: FieldsOf(t)[i : i+1]}
		}
	}
	return v
}

// Fields is the inverse of Struct. It reports whether v has that form.
func Fields(v core.Term) (fields []core.Term, ok bool) {
	b, ok := v.(*core.Builtin)
	if !ok || b.Prim != core.Zero && b.Prim != core.WithField {
		return nil, false
	}
	t := b.Type.(*core.Scalar)
	if b.Prim == core.Zero {
		return make([]core.Term, len(FieldsOf(t))), t.Base.Kind == num.Opaque
	}
	if !IsScalarValue(b.Args[1]) {
		return nil, false
	}
	fields, ok = Fields(b.Args[0])
	i := slices.Index(FieldsOf(t), b.Path[0])
	if !ok || len(b.Path) > 1 || slices.ContainsFunc(fields[i:], func(later core.Term) bool { return later != nil }) {
		return nil, false
	}
	fields[i] = b.Args[1]
	return fields, true
}

// IsScalarValue reports whether v is a literal of a known kind, or a struct.
func IsScalarValue(v core.Term) bool {
	if lit, ok := v.(*core.Lit); ok {
		return lit.Type.Base.Var == nil
	}
	_, ok := Fields(v)
	return ok
}
