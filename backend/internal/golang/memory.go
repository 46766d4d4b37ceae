package golang

import (
	"cmp"
	"math"
	"strconv"

	"github.com/dave/jennifer/jen"

	"example.com/elevator/backend/internal/ir"
	"example.com/elevator/internal/num"
)

func (p *printer) length(xs *ir.Value) expr {
	if xs.Kind() == num.String && p.config.Taken["len"] {
		return call(p.qualified(builtinPath, "StringLen").Call(p.code(xs)))
	}
	return call(p.builtin("len").Call(p.array(xs)))
}

// array returns an operand that is indexed or measured. Go would check the
// index of a constant string when it compiles.
func (p *printer) array(xs *ir.Value) *jen.Statement {
	e := p.value(xs)
	if e.untyped != num.Opaque {
		e = p.variable(e, xs.Type)
	}
	return e.at(primary)
}

// place returns the element, or the field of one, that in loads or stores.
func (p *printer) place(in *ir.Instr) *jen.Statement {
	place := p.array(in.Args[0]).Index(p.index(in.Args[1], math.MaxInt32))
	if in.Path != "" {
		place.Dot(string(in.Path))
	}
	return place
}

func (p *printer) store(in *ir.Instr) {
	isPlace := func(v *ir.Value) bool {
		load := cmp.Or(p.inlined(v, ir.OpLoad), p.inlined(v, ir.OpLoadField))
		return load != nil && load.Args[0] == in.Args[0] && load.Args[1] == in.Args[1] && load.Path == in.Path
	}
	if !isPlace(in.Args[2]) {
		p.set(p.place(in), in.Args[2], isPlace)
	}
}

// window returns xs[from:][:n].
func (p *printer) window(xs, from, n *ir.Value) *jen.Statement {
	index := func(v *ir.Value) jen.Code { return p.index(v, math.MaxInt32) }
	if isZero(from) {
		return p.array(xs).Index(jen.Empty(), index(n))
	}
	if length, known := n.Constant(); known && isSmall(length) {
		return p.slice(xs, from, length.Int())
	}
	if start, known := from.Constant(); known {
		base, offset := p.offsetOf(n)
		if length := p.inlined(base, ir.OpLen); length != nil && length.Args[0] == xs && offset == -start.Int() {
			return p.array(xs).Index(index(from), jen.Empty())
		}
	}
	if size := n.FromArith(num.Sub); size != nil && size.Args[1] == from {
		if length := size.Args[0].From(ir.OpLen); length != nil && length.Args[0] == xs {
			return p.array(xs).Index(index(from), jen.Empty())
		}
		if p.values.At(n).inline && from.From(ir.OpConst) == nil {
			return p.array(xs).Index(index(from), index(size.Args[0]))
		}
	}
	return p.array(xs).Index(index(from), jen.Empty()).Index(jen.Empty(), index(n))
}

func isSmall(c num.Value) bool { return -1<<20 <= c.Int() && c.Int() <= 1<<20 }

// offsetOf returns an Int as base + offset, if it is printed so.
func (p *printer) offsetOf(v *ir.Value) (base *ir.Value, offset int64) {
	if sum := p.inlined(v, ir.OpArith); sum != nil && sum.Arith == num.Add && sum.Args[0].From(ir.OpConst) == nil && !isPlatformConstant(sum.Args[0]) {
		if c, known := sum.Args[1].Constant(); known && isSmall(c) && !sum.Args[1].Named() {
			return sum.Args[0], c.Int()
		}
	}
	return v, 0
}

func plus(x expr, n int64) expr {
	switch {
	case n > 0:
		return infix(x, num.Add, literal(strconv.FormatInt(n, 10), num.Int))
	case n < 0:
		return infix(x, num.Sub, literal(strconv.FormatInt(-n, 10), num.Int))
	}
	return x
}

// slice returns xs[from : from+n]. Go checks that far more cheaply than xs[from:][:n].
func (p *printer) slice(xs, from *ir.Value, n int64) *jen.Statement {
	c, known := from.Constant()
	if known && (!isSmall(c) || c.Int() < 0 || from.Named()) || isPlatformConstant(from) || n < 0 {
		return p.array(xs).Index(p.index(from, math.MaxInt32), jen.Empty()).Index(jen.Empty(), p.variable(literal(strconv.FormatInt(n, 10), num.Int), ir.Int).code)
	} else if known {
		return p.array(xs).Index(p.code(from), jen.Lit(int(c.Int()+n)))
	}
	base, offset := p.offsetOf(from)
	return p.array(xs).Index(p.code(from), plus(p.value(base), offset+n).code)
}

// The byte orders of package encoding/binary.
const (
	littleEndian = "LittleEndian"
	bigEndian    = "BigEndian"
)

// wordBytes returns the bytes that a word access reaches.
func (p *printer) wordBytes(access ir.Access) jen.Code {
	bytes := p.slice(access.Array, access.Index, int64(access.Width))
	if access.Array.Kind() != num.String {
		return bytes
	}
	// Go does not copy bytes that are only read.
	return jen.Index().Add(p.builtin("byte")).Call(bytes)
}

func (p *printer) loadWord(in *ir.Instr, order string) expr {
	access, _ := in.Access()
	return call(p.qualified(binaryPath, order).Dot(access.Value.Kind().String()).Call(p.wordBytes(access)))
}

func (p *printer) storeWord(in *ir.Instr) {
	access, _ := in.Access()
	order, word := littleEndian, access.Value
	if swap := p.inlined(word, ir.OpArith); swap != nil && swap.Arith == num.ReverseBytes {
		order, word = bigEndian, swap.Args[0]
	}
	p.emit(p.qualified(binaryPath, order).Dot("Put"+word.Kind().String()).Call(p.wordBytes(access), p.code(word)))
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
