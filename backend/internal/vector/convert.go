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
		x = g.integer(Max, from, x, g.int(from, 0))
	}
	return g.wrap(x, to)
}

func (g *graph) floating(op Op, args ...*Node) *Node {
	k := args[0].Kind
	return g.ranged(op, k, floatRange(op, k, args[0].Range, args[len(args)-1].Range), args...)
}

// toBits and fromBits go between a float and the unsigned integer of its size.
func (g *graph) toBits(x *Node) *Node { return g.bitcast(x, UnsignedKind(Size(x.Kind))) }

func (g *graph) fromBits(x *Node, k num.Kind) *Node {
	return g.bitcast(g.as(x, UnsignedKind(Size(k))), k)
}

// word returns op of two operands as Uint64s, one of them constant.
func (g *graph) word(op Op, x *Node, y uint64) *Node {
	if op == ShiftLeft || op == ShiftRight {
		return g.counted(op, g.as(x, num.Uint64), int(y))
	}
	return g.opWith(op, g.as(x, num.Uint64), y)
}

// toFloat returns an integer or a float, rounded to the float kind k.
func (g *graph) toFloat(x *Node, k num.Kind) *Node {
	r := Range{num.OfFloat(k, x.Range.Low).Float(), num.OfFloat(k, x.Range.High).Float()}
	switch {
	case x.Kind == k:
		return x
	case x.Op == Const:
		c, _ := num.Apply(num.Convert, k, x.Const) // conversions do not fail
		return g.constant(c)
	case x.Kind == num.Float32:
		return g.resize(Widen, k, r, x)
	case x.Kind == num.Float64:
		return g.resize(Narrow, k, r, x)
	}
	x = core(x)
	widens := k == num.Float64 && x.Range.Fits(num.Int32) && g.target.Has(WidenToFloat, num.Int32)
	if widens && (Size(x.Kind) < 8 || !g.target.Has(ToFloat, num.Int64)) {
		return g.resize(WidenToFloat, k, r, g.as(x, num.Int32))
	}
	for _, lanes := range []num.Kind{SignedKind(Size(k)), UnsignedKind(Size(k))} {
		if (x.Range.Fits(lanes) && x.Range.exact() || x.Kind == lanes) && g.target.Has(ToFloat, lanes) {
			return g.resize(ToFloat, k, r, g.as(x, lanes))
		}
	}
	if k == num.Float32 {
		if !x.Range.exact() {
			x = g.roundToOdd(x)
		}
		return g.toFloat(g.toFloat(x, num.Float64), k)
	}
	return g.wideToFloat(x)
}

// wideToFloat converts a 64-bit integer by putting its bits into the digits of floats.
func (g *graph) wideToFloat(x *Node) *Node {
	const k = num.Float64
	if x.Range.magnitude() < 1<<51 {
		// Floats near this one are spaced as the integers are.
		const anchor = 3 << 51
		return g.op(Sub, g.fromBits(g.word(Add, x, math.Float64bits(anchor)), k), g.float(k, anchor))
	}
	// Each half is exact as a float, so only their sum rounds.
	offset := 0x1p84 + 0x1p52
	if num.Signed.Has(x.Kind) {
		x, offset = g.word(Xor, x, 1<<63), offset+0x1p63
	}
	high := g.fromBits(g.word(Or, g.word(ShiftRight, x, 32), math.Float64bits(0x1p84)), k)
	low := g.fromBits(g.word(Or, g.word(And, x, 1<<32-1), math.Float64bits(0x1p52)), k)
	return g.op(Add, g.op(Sub, high, g.float(k, offset)), low)
}

// roundToOdd makes a 64-bit integer exact as a Float64, without changing the
// Float32 that is nearest to it. Rounding twice could.
func (g *graph) roundToOdd(x *Node) *Node {
	const lost = 1<<11 - 1
	odd := g.word(AndNot, g.op(Or, g.as(x, num.Uint64), g.word(Add, g.word(And, x, lost), lost)), lost)
	excess := g.word(ShiftRight, x, 53)
	if num.Signed.Has(x.Kind) {
		excess = g.word(ShiftRight, g.word(Add, x, 1<<53), 54)
	}
	return g.selected(g.opWith(Eq, excess, 0), x, g.bitcast(odd, x.Kind), rangeOf(x.Kind))
}

// truncated returns a TruncToInt or a RoundToInt of a float that is in range, in
// lanes of kind k or wider ones.
func (g *graph) truncated(op Op, x *Node, k num.Kind, r Range) *Node {
	switch {
	case Size(x.Kind) == Size(k):
		return g.resize(op, k, r, x)
	case g.target.Has(NarrowToInt, x.Kind):
		return g.resize(NarrowToInt, k, r, x)
	}
	return g.resize(op, num.Int64, r, x)
}

// toInteger truncates a float. It saturates, and NaN gives zero.
func (g *graph) toInteger(x *Node, k num.Kind) *Node {
	r := Range{math.Trunc(x.Range.Low), math.Trunc(x.Range.High)}.union(Range{}).intersect(rangeOf(k))
	lanes := laneKind(k)
	switch {
	case r.Fits(num.Int32):
		lanes = num.Int32
	case k == num.Uint32 && (x.Kind == num.Float64 || !g.target.Has(TruncToInt, k) && !g.target.Has(SaturateToInt, k)):
		lanes = num.Uint64
	}
	if Size(lanes) == 8 {
		x = g.toFloat(x, num.Float64)
	}
	if own := resized(lanes, Size(x.Kind)); g.target.Has(SaturateToInt, own) {
		return g.clamped(g.resize(SaturateToInt, own, rangeOf(own), x), k, r)
	}
	if Size(lanes) == 8 && !g.target.Has(TruncToInt, lanes) {
		return g.toWideInteger(x, k)
	}
	return g.wrap(g.clampedThenTruncated(x, k, lanes, r), k)
}

// clamped holds an integer to the kind k, in which it then lies within r.
func (g *graph) clamped(n *Node, k num.Kind, r Range) *Node {
	ends := rangeOf(k)
	if Size(k) < Size(n.Kind) {
		if n.Range.Low < ends.Low {
			n = g.integer(Max, n.Kind, n, g.int(n.Kind, int64(ends.Low)))
		}
		n = g.integer(Min, n.Kind, n, g.int(n.Kind, int64(ends.High)))
	}
	n = g.wrap(n, k)
	if n.Op == SaturateToInt && Size(k) > Size(n.Kind) {
		n.Range = r
	}
	return n
}

func (g *graph) clampedThenTruncated(x *Node, k, lanes num.Kind, r Range) *Node {
	float, ends, given, op := x.Kind, rangeOf(k), x.Range, TruncToInt
	if x.Op == Trunc {
		x = x.Args[0]
	} else if x.Op == Round && Size(float) == Size(lanes) && g.target.Has(RoundToInt, lanes) {
		x, op = x.Args[0], RoundToInt
	}
	// The first of these also turns NaN into the low end.
	y, low, high := x, g.float(float, ends.Low), g.float(float, ends.High)
	if ends.Low == 0 || given.Low < ends.Low {
		y = g.choose(float, g.op(Lt, low, y), y, low)
	}
	exact := high.Const.Float() == ends.High && ends.exact()
	if exact && given.High > ends.High {
		y = g.choose(float, g.op(Lt, y, high), y, high)
	}
	n := g.truncated(op, y, lanes, rangeOf(lanes))
	if !exact && given.High >= ends.High {
		// No float is the largest integer.
		n = g.selected(g.op(Lt, y, high), n, g.uint(n.Kind, largest(k)), n.Range)
	}
	if ends.Low < 0 {
		n = g.selected(g.op(Eq, x, x), n, g.int(n.Kind, 0), n.Range)
	}
	// The same node may stand for other conversions, so it takes a copy to say the range.
	return g.add(Node{Op: Bitcast, Kind: n.Kind, Width: n.Width, Args: []*Node{n}, Range: r})
}

// largest returns the largest integer of a kind.
func largest(k num.Kind) uint64 {
	if num.Signed.Has(k) {
		return math.MaxInt64 >> (64 - k.Bits())
	}
	return math.MaxUint64 >> (64 - k.Bits())
}

// toWideInteger shifts the digits of a Float64 into place.
func (g *graph) toWideInteger(x *Node, k num.Kind) *Node {
	lanes, ends := num.Uint64, rangeOf(k)
	bits := g.toBits(x)
	digits := g.word(Or, g.word(ShiftLeft, bits, 11), 1<<63)
	exponent := g.word(And, g.word(ShiftRight, bits, 52), 1<<11-1)
	// The count is 64 or more for a fraction, and for what is too large or NaN.
	n := g.op(ShiftRightBy, digits, g.op(Sub, g.int(lanes, 1023+63), exponent))
	zero := g.int(lanes, 0)
	negative := zero
	if num.Signed.Has(k) {
		negative = g.choose(lanes, g.op(Le, x, g.float(x.Kind, ends.Low)), g.int(lanes, math.MinInt64), g.op(Sub, zero, n))
	}
	n = g.choose(lanes, g.op(Le, g.float(x.Kind, ends.High), x), g.uint(lanes, largest(k)), n)
	return g.as(g.choose(lanes, g.op(Lt, x, g.float(x.Kind, 0)), negative, n), laneKind(k))
}
