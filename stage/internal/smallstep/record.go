package smallstep

// This file holds the axioms of Go structs. Each function returns nil if it is stuck.

import (
	"slices"

	"example.com/elevator/internal/core"
	"example.com/elevator/internal/gotype"
	"example.com/elevator/stage/internal/forms"
)

func field(v core.Term, path []*gotype.Field) core.Term {
	if len(path) == 0 {
		return v
	}
	fields, ok := forms.Fields(v)
	if !ok {
		return nil
	}
	t := forms.TypeOf(v).(*core.Scalar)
	part := fields[slices.Index(forms.FieldsOf(t), path[0])]
	if part == nil {
		part = forms.Struct(v.Pos(), forms.FieldType(path[0], t.At), nil)
	}
	return field(part, path[1:])
}

func withField(whole core.Term, path []*gotype.Field, part core.Term) core.Term {
	if len(path) == 0 {
		return part
	}
	fields, ok := forms.Fields(whole)
	if !ok || isNeutral(part) {
		return nil
	}
	t := forms.TypeOf(whole).(*core.Scalar)
	i := slices.Index(forms.FieldsOf(t), path[0])
	fields[i] = withField(field(whole, path[:1]), path[1:], part)
	return forms.Struct(whole.Pos(), t, fields)
}
