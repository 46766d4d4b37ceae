package vector

import (
	"math"
	"math/bits"

	"example.com/elevator/internal/num"
)

// A node for an integer has that integer's value, but not always its kind: in
// Int a + Int b, for two bytes a and b, the sum is computed in 16 bits, since
// it cannot need more. Four times as many lanes then fit in a register.

var integerLanes = []num.Kind{num.Uint8, num.Int8, num.Int16, num.Uint16, num.Int32, num.Uint32}

// narrowest returns the lanes for an operation of kind k whose operands and
// result lie in r. It narrows no operand, as that takes instructions.
func narrowest(k num.Kind, r Range, operands ...*Node) num.Kind {
	size := 1
	for _, n := range operands {
		if n.Op != Const {
			size = max(size, Size(n.Kind))
		}
	}
	for _, lanes := range integerLanes {
		if size <= Size(lanes) && Size(lanes) < Size(k) && r.Fits(lanes) {
			return lanes
		}
	}
	return laneKind(k)
}

// core returns the narrowest node that is known to have the value of n.
func core(n *Node) *Node {
	for n.Is(num.Convert) && num.Integers.Has(n.Kind) && num.Integers.Has(n.Args[0].Kind) &&
		n.Args[0].Range.Fits(n.Kind) && Size(n.Args[0].Kind) <= Size(n.Kind) {
		n = n.Args[0]
	}
	return n
}

// as returns an integer wrapped to lanes of kind k. Any other node has them already.
func (g *graph) as(n *Node, k num.Kind) *Node {
	if n.Kind == k {
		return n
	}
	switch n = core(n); {
	case n.Kind == k:
		return n
	case n.Op == Const:
		return g.int(k, n.Const.Int())
	case n.Op == Select && n.Args[1].Op == Const && n.Args[2].Op == Const:
		x, y := g.as(n.Args[1], k), g.as(n.Args[2], k)
		return g.pure(Node{Op: Select, Kind: k, Args: []*Node{n.Args[0], x, y}, Range: x.Range.union(y.Range)})
	case n.Range.Fits(k):
		return g.arith(num.Convert, k, n.Range, n)
	}
	return g.arith(num.Convert, k, rangeOf(k), n)
}

// wrap returns an integer converted to the kind k, in any lanes.
func (g *graph) wrap(n *Node, k num.Kind) *Node {
	if n.Range.Fits(k) && Size(n.Kind) <= Size(k) {
		return n
	}
	return g.as(n, laneKind(k))
}

// integer returns x op y for operands of kind k. It cannot divide or shift.
func (g *graph) integer(op num.Op, k num.Kind, x, y *Node) *Node {
	if op == num.Sub && k == num.Nat {
		return g.integer(op, num.Uint64, g.integer(num.Max, k, x, y), y)
	}
	r, unwrapped := integerRange(op, k, x.Range, y.Range)
	lanes := laneKind(k)
	if unwrapped {
		lanes = narrowest(k, r.union(x.Range).union(y.Range), x, y)
	}
	if x.Op == Const && op != num.Sub && op != num.AndNot {
		x, y = y, x
	}
	n := g.arith(op, lanes, r, g.as(x, lanes), g.as(y, lanes))
	if op == num.Min || op == num.Max {
		return g.saturated(n)
	}
	return n
}

func (g *graph) unary(op num.Op, k num.Kind, x *Node) *Node {
	switch {
	case op == num.Neg:
		return g.integer(num.Sub, k, g.int(k, 0), x)
	case op == num.Not:
		return g.integer(num.Xor, k, x, g.int(k, -1))
	case x.Range.Low >= 0:
		return x
	}
	if x.Is(num.Sub) && Size(x.Kind) > 1 {
		// The distance between two bytes is a byte.
		if a, b := core(x.Args[0]), core(x.Args[1]); a.Kind == num.Uint8 && b.Kind == num.Uint8 {
			return g.raw(num.Sub, g.raw(num.Max, a, b), g.raw(num.Min, a, b))
		}
	}
	r, _ := integerRange(num.Abs, k, x.Range, x.Range)
	lanes := narrowest(k, r.union(x.Range), x)
	return g.arith(num.Abs, lanes, r, g.as(x, lanes))
}

// shift returns x op count, where count is not negative.
func (g *graph) shift(op num.Op, k num.Kind, x, count *Node) *Node {
	r, unwrapped := integerRange(op, k, x.Range, count.Range)
	lanes := laneKind(k)
	if unwrapped {
		lanes = narrowest(k, r.union(x.Range), x)
	}
	if count.Op == Const {
		width := uint64(lanes.Bits())
		if count.Const.Uint() >= width && (op == num.Shl || num.Unsigned.Has(lanes)) {
			return g.int(k, 0)
		}
		return g.arith(op, lanes, r, g.as(x, lanes), g.int(lanes, int64(min(count.Const.Uint(), width-1))))
	}
	if count.Range.High > 64 {
		count = g.integer(num.Min, count.Kind, count, g.int(count.Kind, 64))
	}
	if Size(lanes) >= 4 {
		return g.arith(op, lanes, r, g.as(x, lanes), g.as(count, lanes))
	}
	return g.as(g.raw(op, g.as(x, num.Int32), g.as(count, num.Int32)), lanes)
}

// quotient returns x / d for a d that is not zero, or nil if the operands may
// be too large. Vector units do not divide integers.
func (g *graph) quotient(k num.Kind, x, d *Node) *Node {
	if divisor := d.Const.Uint(); d.Op == Const && d.Range.Low > 0 {
		if divisor&(divisor-1) == 0 {
			if x.Range.Low < 0 {
				x = g.choose(k, g.compare(num.Lt, k, x, g.int(k, 0)), g.integer(num.Add, k, x, g.int(k, int64(divisor-1))), x)
			}
			return g.shift(num.Shr, k, x, g.int(num.Uint8, int64(bits.TrailingZeros64(divisor))))
		}
		if factor, shift, ok := reciprocal(divisor, x.Range); ok {
			high := g.pure(Node{
				Op: MulHigh, Kind: num.Uint16, Args: []*Node{g.as(x, num.Uint16), g.int(num.Uint16, int64(factor))},
				Range: Range{0, float64(uint64(x.Range.High) * factor >> 16)},
			})
			return g.shift(num.Shr, num.Uint16, high, g.int(num.Uint8, shift))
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
	limit := Range{-x.Range.magnitude(), x.Range.magnitude()}
	if d.Range.Low > 0 {
		limit = corners(x.Range, d.Range, func(x, d float64) float64 { return math.Trunc(x / d) })
	}
	q := g.raw(num.Div, g.toFloat(x, float), g.toFloat(d, float))
	if limit.Fits(num.Int32) {
		return g.wrap(g.arith(num.Convert, num.Int32, limit, q), k)
	}
	return g.wrap(g.toInteger(q, num.Int64), k)
}

// reciprocal finds how to divide all of r by multiplying in 16 bits.
func reciprocal(divisor uint64, r Range) (factor uint64, shift int64, ok bool) {
	if !r.Fits(num.Uint16) {
		return 0, 0, false
	}
	for shift := range int64(16) {
		scale := uint64(1) << (16 + shift)
		factor := (scale + divisor - 1) / divisor
		if factor < 1<<16 && (factor*divisor-scale)*uint64(r.High) < scale {
			return factor, shift, true
		}
	}
	return 0, 0, false
}

// remainder is like quotient, for x % d.
func (g *graph) remainder(k num.Kind, x, d *Node) *Node {
	if divisor := d.Const.Int(); d.Op == Const && d.Range.Low > 0 && divisor&(divisor-1) == 0 && x.Range.Low >= 0 {
		return g.integer(num.And, k, x, g.int(k, divisor-1))
	}
	q := g.quotient(k, x, d)
	if q == nil {
		return nil
	}
	largest := d.Range.magnitude() - 1
	r := Range{-largest, largest}.intersect(x.Range.union(Range{}))
	// The product may wrap, as long as the difference does not.
	lanes := narrowest(k, r, x)
	return g.arith(num.Sub, lanes, r, g.as(x, lanes), g.raw(num.Mul, g.as(q, lanes), g.as(d, lanes)))
}
