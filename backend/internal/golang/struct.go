package golang

import (
	"slices"

	"github.com/dave/jennifer/jen"

	"example.com/elevator/backend/internal/ir"
)

// maxLiteralFields bounds the search for the start of a composite literal.
const maxLiteralFields = 64

// isStructLiteral reports whether an OpWithField ends a chain that starts at a
// zero struct and sets only its own fields, each once. The chain can then be a
// composite literal, provided that no part of it has another use.
func (p *analysis) isStructLiteral(in *ir.Instr) bool {
	layout := in.Results[0].Type.(ir.Scalar).Struct
	var paths []ir.FieldPath
	for len(paths) < maxLiteralFields && len(layout.Paths[string(in.Path)]) == 1 && !slices.Contains(paths, in.Path) {
		paths = append(paths, in.Path)
		base := in.Args[0]
		if base.From(ir.OpZero) != nil {
			return true
		}
		if u := p.values.At(base); base.From(ir.OpWithField) == nil || u.count > 1 || u.pinned {
			return false
		}
		in = base.Def
	}
	return false
}

func (p *printer) structLiteral(in *ir.Instr) expr {
	var fields []jen.Code
	for link := in; link != nil; link = link.Args[0].From(ir.OpWithField) {
		if field := link.Args[1]; !isZero(field) || !p.values.At(field).inline {
			fields = append(fields, jen.Id(string(link.Path)).Op(":").Add(p.code(field)))
		}
	}
	slices.Reverse(fields)
	return expr{code: jen.Add(p.Type(in.Results[0].Type)).Values(fields...), level: unary}
}

// setField prints an OpWithField as an assignment, to a copy unless the struct
// is not needed again.
func (p *printer) setField(in *ir.Instr, s *scope) {
	old, field := in.Args[0], in.Args[1]
	x := p.bind(in.Results, in.Args[:1], moment{s, p.spans[in].operands})[0]
	isField := func(v *ir.Value) bool {
		get := p.inlined(v, ir.OpGetField)
		return get != nil && get.Args[0] == old && get.Path == in.Path
	}
	if !isField(field) {
		p.set(jen.Id(x.name).Dot(string(in.Path)), field, isField)
	}
}
