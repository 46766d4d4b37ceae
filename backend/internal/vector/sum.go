package vector

import (
	"example.com/elevator/internal/num"
)

// The terms of a sum are often far narrower than the sum, as in a count or a dot
// product of bytes. The order of integer additions does not matter, so neighbouring
// lanes are added as they widen, and the partial sums take no more registers than
// the terms.

func (r *resolver) sum(v *variable, c *chain) *Node {
	k := v.Value.Kind
	var total *Node
	switch {
	case num.Integers.Has(k):
		total = r.integerSum(c.term(v.Next), k)
	case c.chooses:
		total = r.accumulate(r.whereActive(c.term(v.Next), r.number(k, 0)))
	default:
		total = r.reduce(Add, r.number(k, 0), v.Value, r.whereActive(v.Next, v.Value))
	}
	if v.Init.IsZero() {
		return total
	}
	return r.op(Add, v.Init, total)
}

// accumulate returns the sum of all lanes of x in all steps.
func (r *resolver) accumulate(x *Node) *Node {
	return r.accumulateBy(x.Kind, x.Width, func(sum *Node) *Node { return r.op(Add, sum, x) })
}

// accumulateBy returns the total of partial sums, of a kind and a Width, that next adds to.
func (r *resolver) accumulateBy(k num.Kind, width int, next func(sum *Node) *Node) *Node {
	sum := r.variable(k, true)
	sum.Width = width
	return r.reduce(Add, r.number(k, 0), sum, next(sum))
}

func (r *resolver) orZero(x *Node) *Node { return r.whereActive(x, r.int(x.Kind, 0)) }

// integerSum returns the sum of x over the loop, as a k.
func (r *resolver) integerSum(x *Node, k num.Kind) *Node {
	x = core(x)
	if total := r.dotProduct(x, k); total != nil {
		return r.as(total, k)
	}
	switch {
	case Size(x.Kind) >= Size(k) || x.Op == Const:
		return r.accumulate(r.orZero(r.as(x, k)))
	case x.Op == AbsDiff && x.Kind == num.Uint8 && r.target.Has(SumAbsDiff, x.Kind):
		return r.as(r.accumulate(r.sumAbsDiff(r.orZero(x.Args[0]), r.orZero(x.Args[1]))), k)
	}
	return r.as(r.accumulate(r.widenedSums(r.orZero(x), k)), k)
}

func (g *graph) sumAbsDiff(x, y *Node) *Node {
	return g.ranged(SumAbsDiff, num.Uint64, Range{0, 8 * 255}, x, y)
}

// widenedSums returns partial sums of x in lanes that are at least as wide as k.
func (r *resolver) widenedSums(x *Node, k num.Kind) *Node {
	for Size(x.Kind) < Size(k) {
		all := Range{x.Range.Low * MaxRegisters, x.Range.High * MaxRegisters}
		bytewise := x.Range.Fits(num.Uint8) && r.target.Has(SumAbsDiff, num.Uint8)
		switch {
		case x.Width != 0 && all.Fits(x.Kind) && (!bytewise || all.Fits(num.Uint8)):
			x = r.pure(Node{Op: Collapse, Kind: x.Kind, Args: []*Node{x}, Range: all})
		case bytewise:
			x = r.sumAbsDiff(r.bitcast(x, num.Uint8), r.int(num.Uint8, 0))
		case x.Width == 4 && x.Op == Select && !r.target.Has(PairSum, x.Kind):
			// These lanes are still iterations, and widen more cheaply one by one.
			return r.extended(x, resized(x.Kind, 8))
		default:
			x = r.pairSum(x, x.Range)
		}
	}
	return x
}

// dotProduct returns the sum of x, in lanes at least as wide as k, if x is a product
// of narrow numbers and the target can sum those. Otherwise it returns nil.
func (r *resolver) dotProduct(x *Node, k num.Kind) *Node {
	if x.Op == Select && x.Args[2].IsZero() {
		if product := core(x.Args[1]); product.Op == Mul && isUnwrapped(product) {
			factor := core(product.Args[0])
			return r.dotOf(r.selected(x.Args[0], factor, r.int(factor.Kind, 0), factor.Range.union(Range{})), core(product.Args[1]), k)
		}
	}
	if x.Op != Mul || !isUnwrapped(x) || Size(k) < 4 {
		return nil
	}
	return r.dotOf(core(x.Args[0]), core(x.Args[1]), k)
}

func (r *resolver) dotOf(x, y *Node, k num.Kind) *Node {
	fits := func(n *Node, lanes num.Kind) bool {
		return n.Range.Fits(lanes) && (n.Op == Const || Size(n.Kind) <= Size(lanes))
	}
	if fits(y, num.Uint8) && !fits(x, num.Uint8) {
		x, y = y, x
	}
	for _, lanes := range []num.Kind{num.Int8, num.Uint8} {
		if fits(x, lanes) && fits(y, lanes) && r.target.Has(Dot, lanes) {
			return r.dot(Dot, r.as(x, lanes), r.as(y, lanes), k)
		}
	}
	if r.target.Has(DotMixed, num.Int8) {
		// Flipping the top bit of a byte moves it by 128, to the other kind.
		switch {
		case fits(x, num.Uint8) && fits(y, num.Int8):
			return r.dot(DotMixed, r.as(x, num.Uint8), r.as(y, num.Int8), k)
		case fits(x, num.Int8) && fits(y, num.Int8):
			moved, y := r.opWith(Xor, r.bitcast(r.as(x, num.Int8), num.Uint8), 128), r.as(y, num.Int8)
			return r.op(Sub, r.dot(DotMixed, moved, y, k), r.dot(DotMixed, r.int(num.Uint8, 128), y, k))
		case fits(x, num.Uint8) && fits(y, num.Uint8):
			x, moved := r.as(x, num.Uint8), r.bitcast(r.opWith(Xor, r.as(y, num.Uint8), 128), num.Int8)
			return r.op(Sub, r.dot(DotMixed, x, moved, k), r.dot(DotMixed, x, r.int(num.Int8, -128), k))
		}
	}
	for _, lanes := range []num.Kind{num.Int16, num.Uint16} {
		if fits(x, lanes) && fits(y, lanes) && r.target.Has(Dot, lanes) && (Size(k) <= 4 || lanes == num.Int16) {
			return r.dot(Dot, r.as(x, lanes), r.as(y, lanes), k)
		}
	}
	return nil
}

// dot returns the sum of the products of x and y, in lanes at least as wide as k.
func (r *resolver) dot(op Op, x, y *Node, k num.Kind) *Node {
	if y.Op == Const {
		x = r.orZero(x)
	} else {
		y = r.orZero(y)
	}
	onto := func(sum *Node, bounds Range) *Node { return r.ranged(op, num.Int32, bounds, sum, x, y) }
	if Size(k) <= 4 {
		return r.accumulateBy(num.Int32, widthOf([]*Node{x, y}), func(sum *Node) *Node { return onto(sum, rangeOf(num.Int32)) })
	}
	count := float64(4 / Size(x.Kind))
	bounds := corners(x.Range, y.Range, func(x, y float64) float64 { return count * x * y })
	if bounds.Fits(num.Int32) {
		return r.accumulate(r.widenedSums(onto(r.int(num.Int32, 0), bounds), k))
	}
	// Two products of the least Int16 are one more than the greatest Int32.
	pairs := r.pairSum(onto(r.int(num.Int32, -1), rangeOf(num.Int32)), rangeOf(num.Int32))
	return r.accumulate(r.opWith(Add, pairs, 2))
}
