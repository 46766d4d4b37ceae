package golang

import (
	"cmp"

	"github.com/dave/jennifer/jen"

	"example.com/elevator/backend/internal/ir"
	"example.com/elevator/internal/num"
)

// An expr is a Go expression.
type expr struct {
	code  jen.Code
	level level
	// untyped is the default kind of an untyped constant, and otherwise num.Opaque.
	untyped num.Kind
	// named marks a constant that Go code declares, whose default type is not known.
	named bool
	// bitwise marks a sum made with | or ^.
	bitwise bool
}

// A level says how tightly an expression binds.
type level uint8

const (
	disjunction level = iota + 1
	conjunction
	comparison
	sum
	product
	unary
	primary
)

func call(code jen.Code) expr { return expr{code: code, level: primary} }

// at returns the code of e for a place that needs the given level.
func (e expr) at(needed level) *jen.Statement {
	if e.level < needed {
		return jen.Parens(e.code)
	}
	return jen.Add(e.code)
}

func prefix(op string, x expr) expr { return expr{code: jen.Op(op).Add(x.at(primary)), level: unary} }

func (f *File) convert(to ir.Type, e expr) expr { return call(jen.Add(f.Type(to)).Call(e.code)) }

// coerce converts e, unless it already has the type that is wanted.
func (f *File) coerce(to, from ir.Type, e expr) expr {
	if ir.Identical(to, from) || e.untyped != num.Opaque && !e.named && ir.Identical(to, ir.Scalar{Kind: scalarKind(from)}) {
		return e
	}
	return f.convert(to, f.typed(e, from))
}

func scalarKind(t ir.Type) num.Kind {
	scalar, _ := t.(ir.Scalar)
	return scalar.Kind
}

// typed returns e for a place that does not tell Go that its type is t.
func (f *File) typed(e expr, t ir.Type) expr {
	if e.untyped == num.Opaque || !e.named && t == ir.Type(ir.Scalar{Kind: e.untyped}) {
		return e
	}
	return f.convert(t, e)
}

// value returns the expression for v, which may be an untyped constant.
func (p *printer) value(v *ir.Value) expr {
	if p.values.At(v).inline {
		return p.compute(v.Def)
	}
	p.variables[v].read = true
	return call(jen.Id(p.variables[v].name))
}

func (p *printer) code(v *ir.Value) jen.Code { return p.value(v).code }

// index returns the code of an index or a length. Go rejects a constant there
// that is above highest, or negative.
func (p *printer) index(v *ir.Value, highest int) jen.Code {
	if c, known := v.Constant(); known && !c.IsWide() && (c.Int() < 0 || c.Int() > int64(highest)) {
		return p.variable(p.value(v), v.Type).code
	}
	if isPlatformConstant(v) {
		return p.variable(p.value(v), v.Type).code
	}
	in := p.inlined(v, ir.OpArith)
	// Go takes an index of any integer type. One that is in range as an Int is the
	// same number in a type of at most 32 bits.
	if in != nil && in.Arith == num.Convert && v.Kind() == num.Int {
		if from := in.Args[0]; num.Integers.Has(from.Kind()) && from.Kind().Bits() <= 32 && from.From(ir.OpConst) == nil {
			return p.code(from)
		}
	}
	return p.code(v)
}

// compute returns the expression for what in does.
func (p *printer) compute(in *ir.Instr) expr {
	if j, ok := p.junctionOf(in); ok {
		return p.junction(j)
	}
	args := in.Args
	switch in.Op {
	case ir.OpConst, ir.OpNamed:
		return p.spelled(in.Const, in.Results[0].Type, in.Spelling)
	case ir.OpZero:
		return p.zero(in.Results[0].Type)
	case ir.OpArith:
		return p.arith(in)
	case ir.OpOutside:
		return p.outside(args[0], args[1], num.Ge)
	case ir.OpLookup:
		t := p.table(in, p.fn.Name)
		return p.coerce(t.elem, t.stored, call(jen.Id(t.name).Index(p.index(args[0], t.length-1))))
	case ir.OpLen:
		return p.length(args[0])
	case ir.OpLoad, ir.OpLoadField:
		return call(p.place(in))
	case ir.OpLoadWord:
		return p.loadWord(in, littleEndian)
	case ir.OpWindow:
		return call(p.window(args[0], args[1], args[2]))
	case ir.OpSame:
		return call(p.qualified(linearPath, "Same").Call(each(args, p.code)...))
	case ir.OpGetField:
		return call(p.value(args[0]).at(primary).Dot(string(in.Path)))
	case ir.OpWithField:
		return p.structLiteral(in)
	case ir.OpCanVector:
		return call(p.qualified(cpuPath, cmp.Or(in.Feature, "AVX2")))
	case ir.OpClosure:
		return call(jen.Func().Add(p.body(in.Blocks[0], in.Results[0].Type.(*ir.Signature).Results, true)))
	case ir.OpPack:
		return p.composite(in.Results[0].Type, args)
	case ir.OpUnpack:
		return call(p.value(args[0]).at(primary).Dot(fieldName(in.Field)))
	case ir.OpConstruct:
		return p.construct(in.Con, in.Results[0].Type, args)
	case ir.OpIs:
		return p.is(in, true)
	case ir.OpField:
		return call(p.value(args[0]).at(primary).Dot(p.layouts[in.Con.Decl].field(in.Con, in.Field)))
	case ir.OpBox:
		return p.coerce(ir.Any{}, args[0].Type, p.value(args[0]))
	case ir.OpUnbox:
		return call(p.value(args[0]).at(primary).Assert(p.Type(in.Results[0].Type)))
	}
	return call(p.invocation(in))
}

func (p *printer) zero(t ir.Type) expr {
	if scalar, ok := t.(ir.Scalar); ok && scalar.Struct == nil {
		return p.constant(num.Value{Kind: scalar.Kind}, t)
	}
	if data, ok := t.(*ir.Data); ok && p.layouts[data.Decl].enumeration {
		return p.construct(data.Decl.Cons[0], t, nil)
	}
	return p.composite(t, nil)
}

// composite returns a composite literal. Its level gives it parentheses before
// a selector, which Go needs in the header of an if or a for.
func (p *printer) composite(t ir.Type, fields []*ir.Value) expr {
	return expr{code: jen.Add(p.Type(t)).Values(each(fields, p.code)...), level: unary}
}

// is returns whether the outcome of an OpIs is want.
func (p *printer) is(in *ir.Instr, want bool) expr {
	l, subject := p.layouts[in.Con.Decl], p.value(in.Args[0])
	con := &l.cons[in.Con.Index]
	switch {
	case l.enumeration && want:
		return infix(subject, num.Eq, call(jen.Id(con.name)))
	case l.enumeration:
		return infix(subject, num.Ne, call(jen.Id(con.name)))
	}
	con.tested = true
	test := call(subject.at(primary).Dot("Is" + con.short).Call())
	if want {
		return test
	}
	return prefix("!", test)
}

// outside compares i with n as unsigned numbers, which is how Go tests an
// index, so that it drops its own test afterwards.
func (p *printer) outside(i, n *ir.Value, op num.Op) expr {
	x, y := p.value(i), p.value(n)
	var common ir.Type = ir.Scalar{Kind: num.Nat}
	switch kind := i.Kind(); kind {
	case num.Uint8, num.Uint16:
		common = ir.Scalar{Kind: num.Int}
	case num.Int64, num.Uint64:
		common = ir.Scalar{Kind: num.Uint64}
	}
	if x.untyped != num.Opaque {
		x = p.variable(x, i.Type)
	}
	if y.untyped == num.Opaque {
		y = p.coerce(common, n.Type, y)
	}
	if num.Signed.Has(i.Kind()) && i.Kind().Bits() < 64 {
		// Go widens an index to int, and knows its own test only in that form.
		return infix(p.convert(common, p.convert(ir.Int, x)), op, y)
	}
	return infix(p.coerce(common, i.Type, x), op, y)
}

// condition returns whether the outcome of v is want.
func (p *printer) condition(v *ir.Value, want bool) expr {
	if want {
		return p.value(v)
	}
	if p.negatesCleanly(v) {
		if j, ok := p.junctionOf(v.Def); ok {
			return p.negatedJunction(j)
		}
	}
	if in := p.inlined(v, ir.OpIs); in != nil {
		return p.is(in, false)
	}
	if in := p.inlined(v, ir.OpOutside); in != nil {
		return p.outside(in.Args[0], in.Args[1], num.Lt)
	}
	if in := p.inlined(v, ir.OpArith); in != nil {
		if in.Arith == num.Not {
			return p.value(in.Args[0])
		}
		if op, exists := in.Opposite(); exists {
			x, y := p.operands(in)
			return infix(x, op, y)
		}
	}
	return prefix("!", p.value(v))
}
