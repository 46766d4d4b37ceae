package golang

// Go's arithmetic differs from package num's in three ways, which this file
// makes up for. Go computes with constants exactly and rejects those that fail,
// so no operation may have only constants for operands. It may fuse a product
// into a sum, even across statements and inlined calls, unless a conversion
// rounds the product first. And it leaves some results to the platform; package
// exact defines those.

import (
	"math"
	"slices"
	"strconv"

	"github.com/dave/jennifer/jen"

	"example.com/elevator/backend/internal/ir"
	"example.com/elevator/internal/num"
)

var (
	float64Type    = ir.Scalar{Kind: num.Float64}
	complex128Type = ir.Scalar{Kind: num.Complex128}
)

var mathFunctions = map[num.Op]string{
	num.Sqrt: "Sqrt", num.Floor: "Floor", num.Ceil: "Ceil", num.Trunc: "Trunc", num.Round: "RoundToEven",
}

func operator(op num.Op) (string, level) {
	switch {
	case op == num.Ne:
		return "!=", comparison
	case op.IsComparison():
		return op.String(), comparison
	case op == num.Add || op == num.Sub || op == num.Or || op == num.Xor:
		return op.String(), sum
	}
	return op.String(), product
}

func infix(x expr, op num.Op, y expr) expr {
	symbol, level := operator(op)
	left, bitwise := level, op == num.Or || op == num.Xor
	// Few readers know that Go puts | and + on one level.
	if level == comparison || level == sum && x.bitwise != bitwise {
		left++
	}
	return expr{code: x.at(left).Op(symbol).Add(y.at(level + 1)), level: level, bitwise: bitwise}
}

// operands returns the first two of an OpArith, of which at most one is a Go constant.
func (p *printer) operands(in *ir.Instr) (x, y expr) {
	x = p.operand(in, in.Args[0])
	if len(in.Args) > 1 {
		y = p.operand(in, in.Args[1])
	}
	if x.untyped != num.Opaque && !isNearMaxInt(in) && (len(in.Args) == 1 || y.untyped != num.Opaque) {
		x = p.variable(x, in.Args[0].Type)
	}
	if y.untyped != num.Opaque && in.ArithMayFail() || looksRepeated(in) {
		y = p.variable(y, in.Args[1].Type)
	}
	return x, y
}

// isNearMaxInt reports whether in takes a small number from math.MaxInt, which Go
// computes rightly on every platform.
func isNearMaxInt(in *ir.Instr) bool {
	if in.Arith != num.Add || in.Args[0].From(ir.OpNamed) == nil || in.Args[0].Type != ir.Type(ir.Int) {
		return false
	}
	named := in.Args[0].Def.Spelling.Named
	c, known := in.Args[1].Constant()
	return named.Package == mathPath && named.Name == "MaxInt" && known && c.Int() < 0 && isSmall(c)
}

// isPlatformConstant reports whether Go may take v for a constant, though the IR does not.
func isPlatformConstant(v *ir.Value) bool {
	return v.From(ir.OpNamed) != nil || v.From(ir.OpArith) != nil && isNearMaxInt(v.Def)
}

// looksRepeated reports whether linters take in for a slip, like x / x.
func looksRepeated(in *ir.Instr) bool {
	op := in.Arith
	return len(in.Args) == 2 && in.Args[0] == in.Args[1] && !num.Floats.Has(in.Args[0].Kind()) &&
		(op == num.Sub || op == num.Div || op == num.Rem || op.IsComparison())
}

func (p *printer) operand(in *ir.Instr, v *ir.Value) expr {
	if c, known := v.Constant(); known && v.Def.Spelling == nil && comparesText(in) && ' ' <= c.Uint() && c.Uint() <= '~' {
		return literal(strconv.QuoteRune(rune(c.Uint())), num.Int32)
	}
	called := v.From(ir.OpExtern) != nil || v.From(ir.OpApply) != nil
	if called && (in.Arith == num.Add || in.Arith == num.Sub) && num.Floats.Has(v.Kind()) && !p.fn.Fast {
		// Go may inline the function, and it may end in a product.
		return p.convert(v.Type, p.value(v))
	}
	return p.value(v)
}

// comparesText reports whether in compares a byte of a string with something.
func comparesText(in *ir.Instr) bool {
	return in.Arith.IsComparison() && slices.ContainsFunc(in.Args, func(v *ir.Value) bool {
		return v.From(ir.OpLoad) != nil && v.Def.Args[0].Kind() == num.String
	})
}

// isPlain reports whether Go's operator alone computes in.
func (p *printer) isPlain(in *ir.Instr) bool {
	kind := in.Args[0].Kind()
	switch {
	case !in.Arith.IsInfix() || isLogical(in):
		return false
	case in.Arith.IsShift():
		count, known := in.Args[1].Constant()
		return !known || count.Int() < 0 && num.Signed.Has(count.Kind) || count.Uint() < portableBits(kind)
	case in.Arith == num.Sub:
		return kind != num.Nat || in.InBounds
	case p.fn.Fast:
		return true
	case in.Arith == num.Mul:
		// Go multiplies complex64 in float64, where the products are exact.
		return !num.Floats.Has(kind) && kind != num.Complex128
	case in.Arith == num.Div:
		// Go turns division by a power of two into a product.
		return !num.Complexes.Has(kind) && (!num.Floats.Has(kind) || !isPowerOfTwo(in.Args[1]))
	}
	return true
}

// portableBits returns the width that a kind has on every platform.
func portableBits(k num.Kind) uint64 {
	if k == num.Int || k == num.Nat {
		return 32
	}
	return uint64(k.Bits())
}

func isPowerOfTwo(v *ir.Value) bool {
	c, known := v.Constant()
	fraction, _ := math.Frexp(math.Abs(c.Float()))
	return known && fraction == 0.5
}

// plain returns the parts of an operation for which isPlain holds.
func (p *printer) plain(in *ir.Instr) (x expr, op num.Op, y expr) {
	x, y = p.operands(in)
	if in.Arith.IsShift() && x.untyped != num.Opaque {
		// An untyped constant would take its type from the shift's surroundings.
		x = p.convert(in.Args[0].Type, x)
	}
	if c, _ := in.Args[1].Constant(); in.Arith == num.Add && y.untyped != num.Opaque && y.level == unary {
		if negated, _ := num.Apply(num.Neg, c.Kind, c); negated != c && !negated.IsWide() {
			if spelling := in.Args[1].Def.Spelling; spelling != nil {
				return x, num.Sub, literal(spelling.Literal[1:], y.untyped)
			}
			return x, num.Sub, p.constant(negated, in.Args[1].Type)
		}
	}
	return x, in.Arith, y
}

func (p *printer) arith(in *ir.Instr) expr {
	if p.isPlain(in) {
		e := infix(p.plain(in))
		if isNearMaxInt(in) {
			e.untyped = num.Int
		}
		return e
	}
	from, to, kind := in.Args[0].Type, in.Results[0].Type, in.Args[0].Kind()
	if in.Arith == num.Not && kind == num.Bool {
		return p.condition(in.Args[0], false)
	}
	if load := p.inlined(in.Args[0], ir.OpLoadWord); load != nil && in.Arith == num.ReverseBytes {
		return p.loadWord(load, bigEndian)
	}
	if whole := p.inlined(in.Args[0], ir.OpArith); whole != nil && in.Arith == num.Convert && isRounding(whole) && num.Reals.Has(scalarKind(to)) {
		// A rounded float32 is one already, so it need not be narrowed on the way.
		x, _ := p.operands(whole)
		return p.conversion(p.math(mathFunctions[whole.Arith], x, from, num.Float64, float64Type, num.Float64), float64Type, to)
	}
	x, y := p.operands(in)
	switch op := in.Arith; op {
	case num.Add, num.Rem, num.And, num.Or, num.Xor, num.AndNot, num.Eq, num.Ne, num.Lt, num.Le, num.Gt, num.Ge:
		return infix(x, op, y)
	case num.Not:
		return prefix("^", x)
	case num.Neg:
		if kind == num.Nat {
			return p.exact("Sub", literal("0", num.Int), x)
		}
		return prefix("-", x)
	case num.Sub:
		return p.exact("Sub", x, y)
	case num.Mul, num.Div:
		if num.Floats.Has(kind) {
			return p.convert(to, infix(x, op, y))
		}
		name := map[num.Op]string{num.Mul: "Mul", num.Div: "Div"}[op]
		return p.coerce(to, complex128Type, p.exact(name, p.coerce(complex128Type, from, x), p.coerce(complex128Type, from, y)))
	case num.Shl, num.Shr:
		return p.longShift(in, x, y)
	case num.Min, num.Max:
		if side, ok := p.running[in]; ok {
			pair := [2]expr{x, y}
			return p.exact("Running"+upperFirst(op.String()), pair[side], pair[1-side])
		}
		return call(p.builtin(op.String()).Call(x.code, y.code))
	case num.Real, num.Imag:
		if p.config.Taken[op.String()] {
			x, from = p.coerce(complex128Type, from, x), complex128Type
		}
		return p.coerce(to, ir.Scalar{Kind: scalarKind(from).Part()}, call(p.builtin(op.String()).Call(x.code)))
	case num.Complex:
		return p.complexOf(x, y, from, to)
	case num.ToBits:
		return p.math("Float64bits", x, from, num.Float64, to, num.Uint64)
	case num.FromBits:
		return p.math("Float64frombits", x, from, num.Uint64, to, num.Float64)
	case num.ToBits32:
		return p.math("Float32bits", x, from, num.Float32, to, num.Uint32)
	case num.FromBits32:
		return p.math("Float32frombits", x, from, num.Uint32, to, num.Float32)
	case num.Convert:
		return p.conversion(x, from, to)
	case num.Abs:
		return p.abs(x, from)
	case num.Sqrt, num.Floor, num.Ceil, num.Trunc, num.Round:
		return p.math(mathFunctions[op], x, from, num.Float64, to, num.Float64)
	case num.OnesCount, num.LeadingZeros, num.TrailingZeros, num.ReverseBytes, num.ReverseBits:
		return p.bits(in, x)
	case num.RotateLeft:
		return p.bits(in, x, p.rotation(y, in.Args[1]))
	case num.MulHigh:
		return p.mulHigh(x, y, from)
	case num.FMA:
		return p.fma(from, x, y, p.value(in.Args[2]))
	case num.Relaxed:
		return p.constant(num.OfBool(false), to)
	}
	panic("golang: no expression for " + in.Arith.String())
}

func isRounding(in *ir.Instr) bool { return num.Floor <= in.Arith && in.Arith <= num.Round }

func (f *File) abs(x expr, t ir.Type) expr {
	switch kind := scalarKind(t); {
	case num.Unsigned.Has(kind):
		return x
	case num.Signed.Has(kind):
		return f.exact("Abs", x)
	case kind == num.Float32:
		return f.through(exactPath, "Abs32", t, kind, x)
	}
	return f.through(mathPath, "Abs", t, num.Float64, x)
}

func (f *File) fma(t ir.Type, x, y, z expr) expr {
	if scalarKind(t) == num.Float32 {
		return f.through(exactPath, "FMA32", t, num.Float32, x, y, z)
	}
	return f.through(mathPath, "FMA", t, num.Float64, x, y, z)
}

// through calls a function whose parameters and result are of the given kind, on
// operands of type t, for a value of type t.
func (f *File) through(importPath, name string, t ir.Type, kind num.Kind, operands ...expr) expr {
	plain := ir.Scalar{Kind: kind}
	args := each(operands, func(e expr) jen.Code { return f.coerce(plain, t, e).code })
	return f.coerce(t, plain, call(f.qualified(importPath, name).Call(args...)))
}

func (f *File) exact(name string, args ...expr) expr {
	return call(f.qualified(exactPath, name).Call(each(args, func(e expr) jen.Code { return e.code })...))
}

// math calls a function of that package from param to result, on an x of type
// from, for a value of type to.
func (f *File) math(name string, x expr, from ir.Type, param num.Kind, to ir.Type, result num.Kind) expr {
	x = f.coerce(ir.Scalar{Kind: param}, from, x)
	return f.coerce(to, ir.Scalar{Kind: result}, call(f.qualified(mathPath, name).Call(x.code)))
}

// longShift shifts by a constant that go vet finds too large on some platform.
func (p *printer) longShift(in *ir.Instr, x, y expr) expr {
	t, kind := in.Args[0].Type, in.Args[0].Kind()
	count, _ := in.Args[1].Constant()
	if count.Uint() < uint64(kind.Bits()) {
		return p.convert(t, infix(p.convert(ir.Scalar{Kind: widened(kind)}, x), in.Arith, y))
	}
	if y.untyped != num.Opaque {
		y = p.variable(y, in.Args[1].Type)
	}
	return infix(x, in.Arith, y)
}

// complexOf returns a value of type to, from two floats of type part.
func (f *File) complexOf(re, im expr, part, to ir.Type) expr {
	if f.config.Taken["complex"] {
		re, im, part = f.coerce(float64Type, part, re), f.coerce(float64Type, part, im), float64Type
	}
	made := complex128Type
	if scalarKind(part) == num.Float32 {
		made.Kind = num.Complex64
	}
	return f.coerce(to, made, call(f.builtin("complex").Call(re.code, im.code)))
}

func (f *File) conversion(x expr, from, to ir.Type) expr {
	source, target := scalarKind(from), scalarKind(to)
	switch {
	case num.Complexes.Has(target) && !num.Complexes.Has(source):
		part := ir.Scalar{Kind: target.Part()}
		return f.complexOf(f.coerce(part, from, x), literal("0", num.Int), part, to)
	case num.Floats.Has(source) && num.Integers.Has(target):
		return call(f.qualified(exactPath, "Int").Types(f.Type(to)).Call(f.coerce(float64Type, from, x).code))
	case num.Signed.Has(source) && target == num.Nat:
		x = call(f.builtin("max").Call(x.code, jen.Lit(0)))
	}
	return f.coerce(to, from, x)
}
