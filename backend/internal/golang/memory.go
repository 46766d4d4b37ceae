package golang

import (
	"math"

	"github.com/dave/jennifer/jen"

	"example.com/elevator/backend/internal/ir"
	"example.com/elevator/internal/num"
)

func (p *printer) store(xs, i, x *ir.Value) {
	isElement := func(v *ir.Value) bool {
		load := p.inlined(v, ir.OpLoad)
		return load != nil && load.Args[0] == xs && load.Args[1] == i
	}
	if !isElement(x) {
		p.set(p.element(xs, i), x, isElement)
	}
}

func (p *printer) alloc(in *ir.Instr) {
	result, fill := in.Results[0], in.Args[1]
	length := p.index(in.Args[0], math.MaxInt32)
	if p.config.Taken["make"] {
		length = p.coerce(ir.Scalar{Kind: num.Int}, in.Args[0].Type, call(length)).code
		p.declareAs(result, call(p.builtin("make").Types(p.Type(fill.Type)).Call(length)))
	} else {
		p.declareAs(result, call(jen.Make(p.Type(result.Type), length)))
	}
	if !isZero(fill) {
		defer p.names.open()()
		i := p.names.local("i")
		p.emit(jen.For(jen.Id(i).Op(":=").Range().Add(p.code(result))).Block(
			jen.Add(p.code(result)).Index(jen.Id(i)).Op("=").Add(p.code(fill))))
	}
}

// changesType reports whether the cell of an OpRebuild has other type arguments
// than its result.
func changesType(in *ir.Instr) bool { return !ir.Identical(in.Args[0].Type, in.Results[0].Type) }

func (p *printer) rebuild(in *ir.Instr, s *scope) {
	l, old, result, fields := p.layouts[in.Con.Decl], in.Args[0], in.Results[0], in.Args[1:]
	switch {
	case !l.boxed || len(fields) == 0:
		p.declareAs(result, p.construct(in.Con, result.Type, fields))
	case changesType(in):
		assertion := p.convert(ir.Any{}, p.value(old)).at(primary).Assert(p.Type(result.Type))
		cell, same := p.declare(result), p.names.local("same")
		p.emit(jen.List(jen.Id(cell.name), jen.Id(same)).Op(":=").Add(assertion))
		p.emit(jen.If(jen.Id(same)).
			Block(p.nested(func() { p.overwrite(cell, in, l.numbered) })...).
			Else().Block(jen.Id(cell.name).Op("=").Add(p.construct(in.Con, result.Type, fields).code)))
	case p.values.At(result).count == 0 && p.variables[old] != nil:
		p.overwrite(p.variables[old], in, false)
	default:
		p.overwrite(p.bind(in.Results, in.Args[:1], moment{s, p.spans[in].operands})[0], in, l.numbered)
	}
}

// overwrite emits the assignment to the fields of cell that an OpRebuild changes.
func (p *printer) overwrite(cell *variable, in *ir.Instr, renumber bool) {
	l := p.layouts[in.Con.Decl]
	var targets, values []jen.Code
	if renumber {
		targets, values = append(targets, jen.Id(cell.name).Dot(numberField)), append(values, jen.Lit(l.number(in.Con)))
	}
	for i, field := range in.Args[1:] {
		// A field that is read in this very statement and put back has not changed.
		name := l.field(in.Con, i)
		if old := p.inlined(field, ir.OpField); old == nil || old.Args[0] != in.Args[0] || l.field(old.Con, old.Field) != name {
			targets, values = append(targets, jen.Id(cell.name).Dot(name)), append(values, p.code(field))
		}
	}
	if len(targets) > 0 {
		cell.read = true
		p.emit(jen.List(targets...).Op("=").List(values...))
	}
}
