package golang

import (
	"strconv"

	"github.com/dave/jennifer/jen"

	"example.com/elevator/backend/internal/ir"
	"example.com/elevator/internal/num"
)

// bitsFunctions names the operations that package math/bits has for each width.
var bitsFunctions = map[num.Op]string{
	num.OnesCount: "OnesCount", num.LeadingZeros: "LeadingZeros", num.TrailingZeros: "TrailingZeros",
	num.RotateLeft: "RotateLeft", num.ReverseBytes: "ReverseBytes", num.ReverseBits: "Reverse",
}

// bits calls the function of package math/bits for in, on x and then counts.
func (f *File) bits(in *ir.Instr, x expr, counts ...jen.Code) expr {
	from, to, kind := in.Args[0].Type, in.Results[0].Type, in.Args[0].Kind()
	if in.Arith == num.ReverseBytes && kind.Bits() == 8 {
		return x
	}
	name, unsigned := bitsFunctions[in.Arith], ir.Scalar{Kind: kind.Unsigned()}
	if unsigned.Kind != num.Nat {
		name += strconv.Itoa(kind.Bits())
	}
	if x.untyped != num.Opaque && unsigned.Kind != kind {
		// Go refuses to convert a negative constant.
		x = f.variable(x, from)
	}
	args := append([]jen.Code{f.coerce(unsigned, from, x).code}, counts...)
	result := call(f.qualified(bitsPath, name).Call(args...))
	if _, same := in.Arith.Result(kind); same {
		return f.coerce(to, unsigned, result)
	}
	return f.coerce(to, ir.Int, result)
}

// rotation returns a count of any integer type as an int. Its low bits are all that matter.
func (f *File) rotation(e expr, count *ir.Value) jen.Code {
	if c, known := count.Constant(); known && count.Type != ir.Type(ir.Int) {
		return jen.Lit(int(c.Int() % 64))
	}
	return f.coerce(ir.Int, count.Type, e).code
}

// mulHighFunctions holds the kinds that have no wider one on every platform.
var mulHighFunctions = map[num.Kind]string{
	num.Int: "MulHighInt", num.Int64: "MulHigh64", num.Nat: "MulHighUint", num.Uint64: "MulHighUint64",
}

func (f *File) mulHigh(x, y expr, t ir.Type) expr {
	kind := scalarKind(t)
	if name := mulHighFunctions[kind]; name != "" {
		return f.through(exactPath, name, t, kind, x, y)
	}
	wide := ir.Scalar{Kind: num.Uint64}
	if num.Signed.Has(kind) {
		wide.Kind = num.Int64
	}
	product := infix(f.convert(wide, x), num.Mul, f.convert(wide, y))
	return f.convert(t, infix(product, num.Shr, literal(strconv.Itoa(kind.Bits()), num.Int)))
}
