package vector

import (
	"math"
	"math/bits"

	"example.com/elevator/internal/num"
)

// Vector units do not divide integers. A constant divisor becomes a multiplication,
// and any other a division of floats.

// quotient returns x / d, or nil if the operands may be too large. Where d is zero,
// the result does not matter.
func (g *graph) quotient(k num.Kind, x, d *Node) *Node {
	limit := Range{-x.Range.magnitude(), x.Range.magnitude()}
	if d.Range.Low > 0 {
		limit = corners(x.Range, d.Range, func(x, d float64) float64 { return math.Trunc(x / d) })
	}
	if divisor := d.Const.Uint(); d.Op == Const && d.Range.Low > 0 {
		if divisor&(divisor-1) == 0 {
			if x.Range.Low < 0 {
				x = g.choose(k, g.compare(num.Lt, k, x, g.int(k, 0)), g.integer(Add, k, x, g.uint(k, divisor-1)), x)
			}
			return g.shiftBy(ShiftRight, k, x, uint64(bits.TrailingZeros64(divisor)))
		}
		if q := g.byMultiplying(x, divisor); q != nil {
			q.Range = q.Range.intersect(limit)
			return g.wrap(q, k)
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

// byMultiplying divides in lanes of 16 or 32 bits, or returns nil if x needs more.
func (g *graph) byMultiplying(x *Node, divisor uint64) *Node {
	for _, size := range []int{2, 4} {
		signed, unsigned := SignedKind(size), UnsignedKind(size)
		switch {
		case divisor>>(8*size) != 0:
		case x.Range.Fits(unsigned):
			return g.unsignedQuotient(g.as(x, unsigned), uint64(x.Range.High), divisor)
		case x.Range.Fits(signed):
			x = g.as(x, signed)
			magnitude := g.bitcast(g.op(Abs, x), unsigned)
			q, zero := g.bitcast(g.unsignedQuotient(magnitude, uint64(x.Range.magnitude()), divisor), signed), g.int(signed, 0)
			return g.selected(g.op(Lt, x, zero), g.op(Sub, zero, q), q, rangeOf(signed))
		}
	}
	return nil
}

// unsignedQuotient divides x, which is at most largest, as Granlund and Montgomery do.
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

// remainder is like quotient, for x % d.
func (g *graph) remainder(k num.Kind, x, d *Node) *Node {
	if divisor := d.Const.Int(); d.Op == Const && d.Range.Low > 0 && divisor&(divisor-1) == 0 && x.Range.Low >= 0 {
		return g.integer(And, k, x, g.int(k, divisor-1))
	}
	q := g.quotient(k, x, d)
	if q == nil {
		return nil
	}
	largest := d.Range.magnitude() - 1
	r := Range{-largest, largest}.intersect(x.Range.union(Range{}))
	// The product may wrap, as long as the difference does not.
	lanes := narrowest(k, r, x)
	return g.ranged(Sub, lanes, r, g.as(x, lanes), g.op(Mul, g.as(q, lanes), g.as(d, lanes)))
}
