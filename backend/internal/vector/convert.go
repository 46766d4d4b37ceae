package vector

import (
	"math"

	"example.com/elevator/internal/num"
)

// convert returns a real number of kind from as one of kind to.
func (g *graph) convert(x *Node, from, to num.Kind) *Node {
	switch {
	case num.Floats.Has(to):
		return g.toFloat(x, to)
	case num.Floats.Has(from):
		return g.toInteger(x, to)
	case to == num.Nat && x.Range.Low < 0:
		x = g.integer(num.Max, from, x, g.int(from, 0))
	}
	return g.wrap(x, to)
}

func (g *graph) floating(op num.Op, args ...*Node) *Node {
	k := args[0].Kind
	return g.arith(op, k, floatRange(op, k, args[0].Range, args[len(args)-1].Range), args...)
}

func (g *graph) bits(x *Node) *Node { return g.arith(num.ToBits, num.Uint64, rangeOf(num.Uint64), x) }

func (g *graph) fromBits(x *Node) *Node {
	return g.arith(num.FromBits, num.Float64, rangeOf(num.Float64), g.as(x, num.Uint64))
}

// word returns op of two operands as Uint64s, one of them constant.
func (g *graph) word(op num.Op, x *Node, y uint64) *Node {
	return g.raw(op, g.as(x, num.Uint64), g.constant(num.OfUint(num.Uint64, y)))
}

// toFloat returns an integer or a float, rounded to the float kind k.
func (g *graph) toFloat(x *Node, k num.Kind) *Node {
	r := Range{num.OfFloat(k, x.Range.Low).Float(), num.OfFloat(k, x.Range.High).Float()}
	switch {
	case x.Kind == k:
		return x
	case x.Op == Const:
		c, _ := num.Apply(num.Convert, k, x.Const, num.Value{}) // conversions do not fail
		return g.constant(c)
	case num.Floats.Has(x.Kind):
		return g.arith(num.Convert, k, r, x)
	case x.Range.Fits(num.Int32):
		return g.arith(num.Convert, k, r, g.as(x, num.Int32))
	case x.Range.magnitude() < 1<<51:
		// Floats near this one are spaced as the integers are.
		const anchor = 3 << 51
		near := g.fromBits(g.word(num.Add, x, math.Float64bits(anchor)))
		return g.toFloat(g.raw(num.Sub, near, g.float(num.Float64, anchor)), k)
	}
	signed := num.Signed.Has(x.Kind)
	if k == num.Float32 {
		x = g.roundToOdd(x)
	}
	// Each half is exact as a float, so only their sum rounds.
	offset := 0x1p84 + 0x1p52
	if signed {
		x, offset = g.word(num.Xor, x, 1<<63), offset+0x1p63
	}
	high := g.fromBits(g.word(num.Or, g.word(num.Shr, x, 32), math.Float64bits(0x1p84)))
	low := g.fromBits(g.word(num.Or, g.word(num.And, x, 1<<32-1), math.Float64bits(0x1p52)))
	return g.toFloat(g.raw(num.Add, g.raw(num.Sub, high, g.float(num.Float64, offset)), low), k)
}

// roundToOdd makes a 64-bit integer exact as a Float64, without changing the
// Float32 that is nearest to it. Rounding twice could.
func (g *graph) roundToOdd(x *Node) *Node {
	const lost = 1<<11 - 1
	odd := g.word(num.AndNot, g.raw(num.Or, g.as(x, num.Uint64), g.word(num.Add, g.word(num.And, x, lost), lost)), lost)
	excess := g.word(num.Shr, x, 53)
	if num.Signed.Has(x.Kind) {
		excess = g.word(num.Shr, g.word(num.Add, x, 1<<53), 54)
	}
	small := g.raw(num.Eq, excess, g.int(num.Uint64, 0))
	return g.choose(num.Uint64, small, g.as(x, num.Uint64), odd)
}

// toInteger truncates a float. It saturates, and NaN gives zero.
func (g *graph) toInteger(x *Node, k num.Kind) *Node {
	float, ends := x.Kind, rangeOf(k)
	r := Range{math.Trunc(x.Range.Low), math.Trunc(x.Range.High)}.union(Range{}).intersect(ends)
	if !r.Fits(num.Int32) {
		return g.toWideInteger(g.toFloat(x, num.Float64), k)
	}
	given, zero := x.Range, g.float(float, 0)
	if ends.Low == 0 {
		x = g.choose(float, g.raw(num.Lt, zero, x), x, zero)
	} else if x = g.choose(float, g.raw(num.Eq, x, x), x, zero); given.Low < ends.Low {
		low := g.float(float, ends.Low)
		x = g.choose(float, g.raw(num.Lt, low, x), x, low)
	}
	if given.High <= ends.High {
		return g.wrap(g.arith(num.Convert, num.Int32, r, x), k)
	}
	high := g.float(float, ends.High)
	if high.Const.Float() == ends.High {
		return g.wrap(g.arith(num.Convert, num.Int32, r, g.choose(float, g.raw(num.Lt, x, high), x, high)), k)
	}
	// No Float32 is the largest Int32.
	return g.choose(k, g.raw(num.Lt, x, high), g.arith(num.Convert, num.Int32, ends, x), g.int(k, math.MaxInt32))
}

// toWideInteger shifts the digits of a Float64 into place.
func (g *graph) toWideInteger(x *Node, k num.Kind) *Node {
	lanes, ends := num.Uint64, rangeOf(k)
	bits := g.bits(x)
	digits := g.word(num.Or, g.word(num.Shl, bits, 11), 1<<63)
	exponent := g.word(num.And, g.word(num.Shr, bits, 52), 1<<11-1)
	// The count is 64 or more for a fraction, and for what is too large or NaN.
	n := g.raw(num.Shr, digits, g.raw(num.Sub, g.int(lanes, 1023+63), exponent))
	zero, highest := g.int(lanes, 0), uint64(math.MaxUint64)>>(64-k.Bits())
	negative := zero
	if num.Signed.Has(k) {
		highest >>= 1
		negative = g.choose(lanes, g.raw(num.Le, x, g.float(x.Kind, ends.Low)), g.int(lanes, math.MinInt64), g.raw(num.Sub, zero, n))
	}
	n = g.choose(lanes, g.raw(num.Le, g.float(x.Kind, ends.High), x), g.constant(num.OfUint(lanes, highest)), n)
	return g.as(g.choose(lanes, g.raw(num.Lt, x, g.float(x.Kind, 0)), negative, n), laneKind(k))
}
