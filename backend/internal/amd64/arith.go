package amd64

import (
	"math"

	"example.com/elevator/backend/internal/vector"
	"example.com/elevator/internal/num"
)

// arith carries out an Arith node. A unary one has y equal to x.
func (e *emitter) arith(n *vector.Node, x, y vec) vec {
	switch k := n.Args[0].Kind; {
	case n.Arith == num.Convert:
		return e.convert(x, k, n.Kind)
	case n.Arith == num.ToBits, n.Arith == num.FromBits:
		return x
	case n.Arith == num.Not:
		return e.bitwise(num.Xor, k, x, e.ones(x.size))
	case k == num.Bool:
		size := x.size
		if x.splat || !y.splat && y.size > size {
			size = y.size
		}
		return e.bitwise(n.Arith, k, e.maskOf(x, size), e.maskOf(y, size))
	case num.Floats.Has(k):
		return e.float(n, x, y)
	}
	return e.integerArith(n, x, y)
}

// bitwise uses the instructions for lanes of kind k, as it can take time to move
// a value between the integer and the float unit.
func (e *emitter) bitwise(op num.Op, k num.Kind, x, y vec) vec {
	name := map[num.Op]string{num.And: "AND", num.Or: "OR", num.Xor: "XOR", num.AndNot: "ANDN"}[op]
	opcode := "VP" + name
	if num.Floats.Has(k) {
		opcode = "V" + name + "PS"
	}
	if op == num.AndNot {
		return e.binary(opcode, y, x)
	}
	return e.symmetric(opcode, x, y)
}

// The predicates of VCMPPS.
const (
	equal     = 0x00
	unordered = 0x03
	less      = 0x11
	lessEqual = 0x12
)

func (e *emitter) float(n *vector.Node, x, y vec) vec {
	k, ps := n.Args[0].Kind, floatSuffix(x.size)
	switch n.Arith {
	case num.Add:
		return e.symmetric("VADD"+ps, x, y)
	case num.Mul:
		return e.symmetric("VMUL"+ps, x, y)
	case num.Sub:
		return e.binary("VSUB"+ps, x, y)
	case num.Div:
		return e.binary("VDIV"+ps, x, y)
	case num.Sqrt:
		return e.unary("VSQRT"+ps, x)
	case num.Neg:
		return e.bitwise(num.Xor, k, x, e.signBits(x.size))
	case num.Abs:
		return e.bitwise(num.And, k, x, e.magnitudeBits(x.size))
	case num.Eq:
		return e.symmetric("VCMP"+ps, x, y, pattern(equal))
	case num.Lt:
		return e.binary("VCMP"+ps, x, y, pattern(less))
	case num.Le:
		return e.binary("VCMP"+ps, x, y, pattern(lessEqual))
	case num.Min, num.Max:
		return e.floatExtreme(n, x, y)
	}
	mode := map[num.Op]uint8{num.Round: 8, num.Floor: 9, num.Ceil: 10, num.Trunc: 11}[n.Arith]
	return e.unary("VROUND"+ps, x, pattern(mode))
}

func (e *emitter) magnitudeBits(size int) vec { return e.constant(size, 1<<(8*size-1)-1) }

// floatExtreme computes Go's min or max, which give NaN if either operand is,
// and order the two zeros. The instructions give their second operand in both
// cases, so the result is mended with masks made from the first. Those cost
// nothing if that operand does not change in the loop.
func (e *emitter) floatExtreme(n *vector.Node, x, y vec) vec {
	k, ps, steady := n.Kind, floatSuffix(x.size), n.Args[1]
	if n.Args[0].Op == vector.Const || steady.Op != vector.Const && x.depth < y.depth {
		x, y, steady = y, x, n.Args[0]
	}
	opcode := map[num.Op]string{num.Min: "VMIN", num.Max: "VMAX"}[n.Arith] + ps
	result := e.binary(opcode, y, x)
	c := steady.Const.Float()
	known := steady.Op == vector.Const && !math.IsNaN(c)
	switch {
	case known && (c != 0 || math.Signbit(c) == (n.Arith == num.Max)):
		return result
	case n.Arith == num.Min && !y.splat:
		return e.bitwise(num.Or, k, result, e.binary(opcode, x, y))
	case n.Arith == num.Min:
		sign := e.bitwise(num.And, k, y, e.signBits(y.size))
		return e.bitwise(num.Or, k, result, e.bitwise(num.Or, k, sign, e.binary("VCMP"+ps, y, y, pattern(unordered))))
	}
	result = e.bitwise(num.And, k, result, e.bitwise(num.Or, k, y, e.magnitudeBits(y.size)))
	if known {
		return result
	}
	return e.bitwise(num.Or, k, result, e.binary("VCMP"+ps, y, y, pattern(unordered)))
}

func (e *emitter) integerArith(n *vector.Node, x, y vec) vec {
	k, size := n.Args[0].Kind, suffix(x.size)
	switch n.Arith {
	case num.Add:
		return e.symmetric("VPADD"+size, x, y)
	case num.Sub:
		return e.binary("VPSUB"+size, x, y)
	case num.Mul:
		return e.multiply(n, x, y)
	case num.Shl, num.Shr:
		return e.shift(n, x, y)
	case num.Eq:
		return e.symmetric("VPCMPEQ"+size, x, y)
	case num.Lt:
		return e.less(n, x, y)
	case num.Min, num.Max:
		return e.integerExtreme(n, x, y)
	case num.Abs:
		if x.size < 8 {
			return e.unary("VPABS"+size, x)
		}
		negative := e.binary("VPCMPGTQ", e.constant(8, 0), x)
		return e.binary("VPSUBQ", e.bitwise(num.Xor, k, x, negative), negative)
	}
	return e.bitwise(n.Arith, k, x, y)
}

// less compares the operands of n. The instructions are for signed lanes.
func (e *emitter) less(n *vector.Node, x, y vec) vec {
	k := n.Args[0].Kind
	if num.Unsigned.Has(k) && max(n.Args[0].Range.High, n.Args[1].Range.High) >= math.Ldexp(1, k.Bits()-1) {
		x, y = e.bitwise(num.Xor, k, x, e.signBits(x.size)), e.bitwise(num.Xor, k, y, e.signBits(x.size))
	}
	return e.binary("VPCMPGT"+suffix(x.size), y, x)
}

func (e *emitter) integerExtreme(n *vector.Node, x, y vec) vec {
	if x.size < 8 {
		name := map[num.Op]string{num.Min: "VPMIN", num.Max: "VPMAX"}[n.Arith]
		sign := map[bool]string{false: "U", true: "S"}[num.Signed.Has(n.Kind)]
		return e.symmetric(name+sign+suffix(x.size), x, y)
	}
	if n.Arith == num.Min {
		return e.blend(n.Kind, e.less(n, x, y), x, y)
	}
	return e.blend(n.Kind, e.less(n, x, y), y, x)
}

func (e *emitter) multiply(n *vector.Node, x, y vec) vec {
	both := func(k num.Kind) bool { return n.Args[0].Range.Fits(k) && n.Args[1].Range.Fits(k) }
	switch {
	case x.size == 1:
		// Words multiply the even bytes, and then the odd ones.
		low := vec{e.constant(2, 0x00ff).virtual, 1, ymm}
		even := e.bitwise(num.And, n.Kind, e.symmetric("VPMULLW", x, y), low)
		odd := e.symmetric("VPMULLW", e.shifted("VPSRLW", x, 8), e.bitwise(num.AndNot, n.Kind, y, low))
		return e.bitwise(num.Or, n.Kind, even, odd)
	case x.size < 8:
		return e.symmetric("VPMULL"+suffix(x.size), x, y)
	case both(num.Int32):
		return e.symmetric("VPMULDQ", x, y)
	}
	product := e.symmetric("VPMULUDQ", x, y)
	for i, pair := range [][2]vec{{x, y}, {y, x}} {
		if !n.Args[i].Range.Fits(num.Uint32) {
			cross := e.symmetric("VPMULUDQ", e.shifted("VPSRLQ", pair[0], 32), pair[1])
			product = e.symmetric("VPADDQ", product, e.shifted("VPSLLQ", cross, 32))
		}
	}
	return product
}

func (e *emitter) shift(n *vector.Node, x, count vec) vec {
	k, constant := n.Kind, n.Args[1].Op == vector.Const
	by := int(n.Args[1].Const.Uint())
	shift := func(name string, x vec) vec {
		switch {
		case !constant:
			return e.binary(name+"V"+suffix(x.size), x, count)
		case x.size > 1:
			return e.shifted(name+suffix(x.size), x, by)
		case name == "VPSLL":
			return e.bitwise(num.And, k, e.shifted(name+"W", x, by), e.constant(1, 0xff<<by))
		}
		return e.bitwise(num.And, k, e.shifted(name+"W", x, by), e.constant(1, 0xff>>by))
	}
	switch {
	case n.Arith == num.Shl:
		return shift("VPSLL", x)
	case n.Args[0].Range.Low >= 0:
		return shift("VPSRL", x)
	case x.size == 2 || x.size == 4:
		return shift("VPSRA", x)
	}
	// No instruction shifts in the sign at these sizes, so shift what is not negative.
	negative := e.binary("VPCMPGT"+suffix(x.size), e.constant(x.size, 0), x)
	return e.bitwise(num.Xor, k, shift("VPSRL", e.bitwise(num.Xor, k, x, negative)), negative)
}
