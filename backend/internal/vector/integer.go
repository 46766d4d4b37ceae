package vector

import (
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
	for n.Op == Convert && n.Kind != num.Bool && n.Args[0].Range.Fits(n.Kind) && Size(n.Args[0].Kind) <= Size(n.Kind) {
		n = n.Args[0]
	}
	return n
}

// isUnwrapped reports whether a sum, a difference or a product has its true value.
func isUnwrapped(n *Node) bool {
	_, unwrapped := integerRange(n.Op, n.Kind, n.Args[0].Range, n.Args[1].Range)
	return unwrapped
}

// as returns an integer wrapped to lanes of kind k. Any other node has them already.
func (g *graph) as(n *Node, k num.Kind) *Node {
	if n.Kind == k {
		return n
	}
	n = core(n)
	if n.Varies && Size(k) < Size(n.Kind) {
		if narrow := g.extract(n, 0, UnsignedKind(Size(k))); narrow != nil {
			if n.Range.Fits(narrow.Kind) {
				narrow.Range = narrow.Range.intersect(n.Range)
			}
			n = narrow
		}
	}
	return g.extended(n, k)
}

// extended is like as, but leaves the way in which n is computed alone.
func (g *graph) extended(n *Node, k num.Kind) *Node {
	if n.Kind == k {
		return n
	}
	n = core(n)
	switch {
	case n.Kind == k:
		return n
	case n.Op == Const:
		return g.int(k, n.Const.Int())
	case n.Op == Convert && Size(n.Kind) >= Size(k) && Size(n.Args[0].Kind) == Size(k):
		return g.extended(n.Args[0], k)
	case n.Op == Select && n.Args[1].Op == Const && n.Args[2].Op == Const:
		x, y := g.as(n.Args[1], k), g.as(n.Args[2], k)
		return g.selected(n.Args[0], x, y, x.Range.union(y.Range))
	case n.Range.Fits(k):
		return g.resize(Convert, k, n.Range, n)
	}
	return g.resize(Convert, k, rangeOf(k), n)
}

// wrap returns an integer converted to the kind k, in any lanes.
func (g *graph) wrap(n *Node, k num.Kind) *Node {
	if n.Range.Fits(k) && Size(n.Kind) <= Size(k) {
		return n
	}
	return g.as(n, laneKind(k))
}

// integer returns x op y for operands of kind k. It cannot divide or shift.
func (g *graph) integer(op Op, k num.Kind, x, y *Node) *Node {
	if op == Sub && k == num.Nat {
		return g.integer(op, num.Uint64, g.integer(Max, k, x, y), y)
	}
	if x.Op == Const && op.Commutes() {
		x, y = y, x
	}
	if c := y.Const.Uint(); op == Mul && y.Op == Const && y.Range.Low > 0 && c&(c-1) == 0 {
		return g.shiftBy(ShiftLeft, k, x, uint64(log2(int(c))))
	}
	r, unwrapped := integerRange(op, k, x.Range, y.Range)
	lanes := laneKind(k)
	if unwrapped {
		lanes = narrowest(k, r.union(x.Range).union(y.Range), x, y)
	}
	n := g.ranged(op, lanes, r, g.as(x, lanes), g.as(y, lanes))
	if op == Min || op == Max {
		return g.saturated(n)
	}
	return n
}

func (g *graph) absolute(k num.Kind, x *Node) *Node {
	if x.Range.Low >= 0 {
		return x
	}
	if x.Op == Sub && isUnwrapped(x) {
		// The distance between two unsigned numbers is as narrow as they are.
		a, b := core(x.Args[0]), core(x.Args[1])
		if a.Kind == b.Kind && num.Unsigned.Has(a.Kind) && Size(a.Kind) < Size(x.Kind) {
			return g.op(AbsDiff, a, b)
		}
	}
	r, _ := integerRange(Abs, k, x.Range, x.Range)
	lanes := narrowest(k, r.union(x.Range), x)
	return g.ranged(Abs, lanes, r, g.as(x, lanes))
}

// shiftLanes returns the range of a shift of kind k, and the lanes that it needs.
func shiftLanes(op Op, k num.Kind, x *Node, count Range) (Range, num.Kind) {
	r, unwrapped := integerRange(op, k, x.Range, count)
	if !unwrapped {
		return r, laneKind(k)
	}
	return r, narrowest(k, r.union(x.Range), x)
}

// shiftBy returns a ShiftLeft or a ShiftRight by any count.
func (g *graph) shiftBy(op Op, k num.Kind, x *Node, count uint64) *Node {
	count = min(count, 64)
	if average := g.average(x); op == ShiftRight && count == 1 && average != nil {
		return average
	}
	r, lanes := shiftLanes(op, k, x, Range{float64(count), float64(count)})
	width := uint64(lanes.Bits())
	switch {
	case count == 0:
		return x
	case count >= width && (op == ShiftLeft || num.Unsigned.Has(lanes)):
		return g.int(k, 0)
	}
	x = g.as(x, lanes)
	return g.pure(Node{Op: op, Kind: lanes, Width: x.Width, Args: []*Node{x}, Imm: int64(min(count, width-1)), Range: r})
}

// average returns half of sum, if that is a + b + 1 and the target can average them.
func (g *graph) average(sum *Node) *Node {
	if sum.Op != Add || sum.Args[1].Range != (Range{1, 1}) || !isUnwrapped(sum) {
		return nil
	}
	pair := core(sum.Args[0])
	if pair.Op != Add || !isUnwrapped(pair) {
		return nil
	}
	a, b := core(pair.Args[0]), core(pair.Args[1])
	if a.Kind != b.Kind || !num.Unsigned.Has(a.Kind) || !g.target.Has(Average, a.Kind) {
		return nil
	}
	return g.op(Average, a, b)
}

// shift returns a ShiftLeft or a ShiftRight by a count. Where that is negative, the
// result does not matter.
func (g *graph) shift(op Op, k num.Kind, x, count *Node) *Node {
	if count.Op == Const {
		return g.shiftBy(op, k, x, count.Const.Uint())
	}
	r, lanes := shiftLanes(op, k, x, count.Range)
	if count.Range.High > 64 {
		count = g.integer(Min, count.Kind, count, g.int(count.Kind, 64))
	}
	by := map[Op]Op{ShiftLeft: ShiftLeftBy, ShiftRight: ShiftRightBy}[op]
	return g.ranged(by, lanes, r, g.as(x, lanes), g.as(count, lanes))
}

// rotate returns x, of kind k, rotated left by any count.
func (g *graph) rotate(k num.Kind, x, count *Node) *Node {
	lanes := UnsignedKind(Size(k))
	x = g.as(x, lanes)
	if count.Op == Const {
		return g.as(g.counted(RotateLeft, x, int(count.Const.Uint()%uint64(k.Bits()))), laneKind(k))
	}
	return g.as(g.op(RotateLeftBy, x, g.opWith(And, g.as(count, lanes), uint64(k.Bits()-1))), laneKind(k))
}

// countBits returns an OnesCount or a LeadingZeros of x, at the width of k.
func (g *graph) countBits(op Op, k num.Kind, x *Node) *Node {
	lanes := UnsignedKind(Size(k))
	x = core(x)
	if op == OnesCount && x.Range.Low >= 0 && x.Op != Const {
		lanes = UnsignedKind(Size(x.Kind))
	}
	return g.ranged(op, lanes, Range{0, float64(lanes.Bits())}, g.as(x, lanes))
}

func (g *graph) trailingZeros(k num.Kind, x *Node) *Node {
	x = g.as(x, UnsignedKind(Size(k)))
	return g.countBits(OnesCount, x.Kind, g.op(AndNot, g.opWith(Sub, x, 1), x))
}
