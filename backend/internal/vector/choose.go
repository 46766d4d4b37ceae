package vector

import "example.com/elevator/internal/num"

// choose returns x where mask is set and y elsewhere, for values of kind k.
func (g *graph) choose(k num.Kind, mask, x, y *Node) *Node {
	if mask.Is(num.Not) {
		mask, x, y = mask.Args[0], y, x
	}
	if x.Op == Select && x.Args[0] == mask {
		x = x.Args[1]
	}
	if y.Op == Select && y.Args[0] == mask {
		y = y.Args[2]
	}
	r := x.Range.union(y.Range)
	switch {
	case x == y:
		return x
	case k == num.Bool:
		return g.chooseMask(mask, x, y)
	case num.Floats.Has(k):
		if mask.Is(num.Lt) {
			r = r.intersect(pickedRange(mask.Args[0], mask.Args[1], x, y))
		}
		return g.pure(Node{Op: Select, Kind: k, Args: []*Node{mask, x, y}, Range: r})
	}
	if mask.Is(num.Lt) && num.Integers.Has(mask.Args[0].Kind) {
		if n := g.idiom(k, mask.Args[0], mask.Args[1], x, y); n != nil {
			return n
		}
	}
	lanes := narrowest(k, r, x, y)
	return g.pure(Node{Op: Select, Kind: lanes, Args: []*Node{mask, g.as(x, lanes), g.as(y, lanes)}, Range: r})
}

func (g *graph) chooseMask(mask, x, y *Node) *Node {
	switch {
	case x.Op == Const && x.Const.Bool():
		return g.raw(num.Or, mask, y)
	case x.Op == Const:
		return g.raw(num.And, g.not(mask), y)
	case y.Op == Const:
		return g.chooseMask(g.not(mask), y, x)
	}
	return g.raw(num.Or, g.raw(num.And, mask, x), g.raw(num.And, g.not(mask), y))
}

// pickedRange bounds the float "if a < b then x else y".
func pickedRange(a, b, x, y *Node) Range {
	r := rangeOf(x.Kind)
	switch {
	case x == a && y == b && b.Op == Const:
		r.High = b.Range.High
	case x == a && y == b && a.Op == Const:
		r.High = a.Range.High
	case x == b && y == a && b.Op == Const:
		r.Low = b.Range.Low
	case x == b && y == a && a.Op == Const:
		r.Low = a.Range.Low
	}
	return r
}

// idiom returns the integer "if a < b then x else y" without a choice, if it is
// one of the ways to write a minimum, a maximum or a saturating operation.
func (g *graph) idiom(k num.Kind, a, b, x, y *Node) *Node {
	compared, lanes := a.Kind, laneKind(k)
	is := func(arm, operand *Node) bool { return g.as(arm, lanes) == g.as(operand, lanes) }
	extreme := func(op num.Op, a, b *Node) *Node { return g.wrap(g.integer(op, compared, a, b), k) }
	switch {
	case is(x, a) && is(y, b):
		return extreme(num.Min, a, b)
	case is(x, b) && is(y, a):
		return extreme(num.Max, a, b)
	}
	// In "if a < 0 then 0 else min a 255" the first arm bounds the second.
	if inner := unconverted(y); inner.Op == Arith && len(inner.Args) == 2 && inner.Args[1].Op == Const && is(y, inner) {
		operand, limit := core(inner.Args[0]), inner.Args[1].Range
		switch {
		case inner.Arith == num.Min && operand == core(a) && b.Op == Const && is(x, b) && b.Range.High <= limit.Low:
			return extreme(num.Max, inner, b)
		case inner.Arith == num.Max && operand == core(b) && a.Op == Const && is(x, a) && a.Range.Low >= limit.High:
			return extreme(num.Min, inner, a)
		}
	}
	if compared != lanes || lanes != num.Uint8 && lanes != num.Uint16 {
		return nil
	}
	top := g.int(lanes, -1)
	switch difference := func(p, q *Node) *Node { return g.integer(num.Sub, k, p, q) }; {
	case y.IsZero() && x == difference(b, a):
		return g.saturate(SubSaturated, lanes, b, a)
	case x.IsZero() && y == difference(a, b):
		return g.saturate(SubSaturated, lanes, a, b)
	case is(x, top) && y.Is(num.Add) && y.Kind == lanes:
		// The sum has wrapped, or is about to.
		p, q := y.Args[0], y.Args[1]
		if a == y && (b == p || b == q) || b == p && a == difference(top, q) || b == q && a == difference(top, p) {
			return g.saturate(AddSaturated, lanes, p, q)
		}
	}
	return nil
}

// unconverted returns the integer that n is a conversion of.
func unconverted(n *Node) *Node {
	for n.Is(num.Convert) && num.Integers.Has(n.Args[0].Kind) {
		n = n.Args[0]
	}
	return n
}

// saturated returns a Min or Max node as a saturating operation, if it confines
// a sum or a difference to the very kind that the operands have.
func (g *graph) saturated(clamp *Node) *Node {
	inner := clamp
	for (inner.Is(num.Min) || inner.Is(num.Max)) && inner.Args[1].Op == Const {
		inner = core(inner.Args[0])
	}
	if !inner.Is(num.Add) && !inner.Is(num.Sub) {
		return clamp
	}
	x, y := core(inner.Args[0]), core(inner.Args[1])
	if _, unwrapped := integerRange(inner.Arith, inner.Kind, x.Range, y.Range); !unwrapped {
		return clamp
	}
	op := AddSaturated
	if inner.Arith == num.Sub {
		op = SubSaturated
	}
	for _, k := range []num.Kind{num.Uint8, num.Int8, num.Uint16, num.Int16} {
		if x.Range.Fits(k) && y.Range.Fits(k) && clamp.Range == inner.Range.intersect(rangeOf(k)) {
			return g.saturate(op, k, x, y)
		}
	}
	return clamp
}

func (g *graph) saturate(op Op, k num.Kind, x, y *Node) *Node {
	return g.pure(Node{Op: op, Kind: k, Args: []*Node{g.as(x, k), g.as(y, k)}, Range: rangeOf(k)})
}
