package vector

import (
	"math"
	"math/bits"

	"example.com/elevator/backend/internal/affine"
	"example.com/elevator/backend/internal/ir"
	"example.com/elevator/internal/num"
)

// Vector units do not divide integers. A divisor that does not change becomes a
// multiplication, as Granlund and Montgomery show, and any other a division of floats.

func quotientRange(x, d Range) Range {
	if d.Low > 0 {
		return corners(x, d, func(x, d float64) float64 { return math.Trunc(x / d) })
	}
	return Range{-x.magnitude(), x.magnitude()}
}

// quotient returns x / d, or nil if the operands may be too large. Where d is zero,
// the result does not matter.
func (g *graph) quotient(k num.Kind, x, d *Node) *Node {
	limit := quotientRange(x.Range, d.Range)
	if divisor := d.Const.Uint(); d.Op == Const && d.Range.Low > 0 {
		if divisor&(divisor-1) == 0 {
			if x.Range.Low < 0 {
				x = g.choose(k, g.compare(num.Lt, k, x, g.int(k, 0)), g.integer(Add, k, x, g.uint(k, divisor-1)), x)
			}
			return g.shiftBy(ShiftRight, k, x, uint64(bits.TrailingZeros64(divisor)))
		}
		for _, size := range []int{2, 4} {
			if divisor>>(8*size) == 0 && (x.Range.Fits(SignedKind(size)) || x.Range.Fits(UnsignedKind(size))) {
				return g.ofMagnitude(k, x, size, limit, func(m *Node) *Node { return g.unsignedQuotient(m, uint64(x.Range.magnitude()), divisor) })
			}
		}
	}
	// Rounding cannot carry a quotient of exact floats to the next integer.
	float := num.Float64
	switch size := x.Range.union(d.Range).magnitude(); {
	case size < 1<<24:
		float = num.Float32
	case size >= exactLimit:
		return nil
	}
	q := g.op(Div, g.toFloat(x, float), g.toFloat(d, float))
	if limit.Fits(num.Int32) {
		return g.wrap(g.truncated(TruncToInt, q, num.Int32, limit), k)
	}
	return g.wrap(g.toInteger(q, num.Int64), k)
}

// ofMagnitude returns a quotient of kind k that lies in r. It has divide work on the
// magnitude of x, in unsigned lanes of a size, and gives the result the sign of x.
func (g *graph) ofMagnitude(k num.Kind, x *Node, size int, r Range, divide func(magnitude *Node) *Node) *Node {
	signed, unsigned := SignedKind(size), UnsignedKind(size)
	var q *Node
	if x.Range.Low >= 0 {
		q = divide(g.as(x, unsigned))
	} else {
		x = g.as(x, signed)
		positive, zero := g.bitcast(divide(g.bitcast(g.op(Abs, x), unsigned)), signed), g.int(signed, 0)
		q = g.selected(g.op(Lt, x, zero), g.op(Sub, zero, positive), positive, rangeOf(signed))
	}
	q.Range = q.Range.intersect(r)
	return g.wrap(q, k)
}

// unsignedQuotient divides x, which is at most largest.
func (g *graph) unsignedQuotient(x *Node, largest, divisor uint64) *Node {
	width, ceiling := x.Kind.Bits(), bits.Len64(divisor)
	for shift := range ceiling {
		scale := uint64(1) << (width + shift)
		factor := (scale + divisor - 1) / divisor
		if over, excess := bits.Mul64(factor*divisor-scale, largest); factor>>width == 0 && over == 0 && excess < scale {
			return g.counted(ShiftRight, g.opWith(MulHigh, x, factor), shift)
		}
	}
	// The factor has one bit more than a lane, and x itself stands for that bit's product.
	high := g.opWith(MulHigh, x, (1<<ceiling-divisor)<<width/divisor+1)
	return g.counted(ShiftRight, g.op(Add, g.counted(ShiftRight, g.op(Sub, x, high), 1), high), ceiling-1)
}

// invariantQuotient returns x / d, for a positive d from outside the nest and an x of 32
// bits. Go works out the factor and the shifts.
func (t *translator) invariantQuotient(in *ir.Instr, x, d *Node) *Node {
	word, lanes := ir.Scalar{Kind: num.Uint64}, ir.Scalar{Kind: num.Uint32}
	argument := func(name string, compute func(b *affine.Builder, d, ceiling *ir.Value) *ir.Value) *Node {
		return t.input(in, &Param{Name: name, Type: lanes, argument: func(b *affine.Builder) *ir.Value {
			d := b.Convert(in.Args[1], word)
			ceiling := b.Apply(num.Sub, b.Int(64), b.Apply(num.LeadingZeros, b.Apply(num.Sub, d, b.Convert(b.Int(1), word))))
			return b.Convert(compute(b, d, ceiling), lanes)
		}}, lanes.Kind)[0]
	}
	factor := argument("factor", func(b *affine.Builder, d, ceiling *ir.Value) *ir.Value {
		one := b.Convert(b.Int(1), word)
		excess := b.Apply(num.Shl, b.Apply(num.Sub, b.Apply(num.Shl, one, b.Convert(ceiling, word)), d), b.Int(32))
		return b.Apply(num.Add, b.Apply(num.Div, excess, d), one)
	})
	first := argument("halve", func(b *affine.Builder, _, ceiling *ir.Value) *ir.Value { return b.Apply(num.Min, ceiling, b.Int(1)) })
	second := argument("shift", func(b *affine.Builder, _, ceiling *ir.Value) *ir.Value {
		return b.Apply(num.Max, b.Apply(num.Sub, ceiling, b.Int(1)), b.Int(0))
	})
	return t.ofMagnitude(in.Args[0].Kind(), x, 4, quotientRange(x.Range, d.Range), func(m *Node) *Node {
		high := t.op(MulHigh, m, factor)
		return t.op(ShiftRightBy, t.op(Add, t.op(ShiftRightBy, t.op(Sub, m, high), first), high), second)
	})
}

// remainder returns x % d, given their quotient.
func (g *graph) remainder(k num.Kind, x, d, q *Node) *Node {
	if divisor := d.Const.Int(); d.Op == Const && d.Range.Low > 0 && divisor&(divisor-1) == 0 && x.Range.Low >= 0 {
		return g.integer(And, k, x, g.int(k, divisor-1))
	}
	largest := d.Range.magnitude() - 1
	r := Range{-largest, largest}.intersect(x.Range.union(Range{}))
	// The product may wrap, as long as the difference does not.
	lanes := narrowest(k, r, x)
	return g.ranged(Sub, lanes, r, g.as(x, lanes), g.op(Mul, g.as(q, lanes), g.as(d, lanes)))
}
