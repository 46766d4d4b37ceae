package vector

import "example.com/elevator/internal/num"

// choose returns x where mask is set and y elsewhere, for values of kind k.
func (g *graph) choose(k num.Kind, mask, x, y *Node) *Node {
	if mask.Op == Not {
		mask, x, y = mask.Args[0], y, x
	}
	mask = unresized(mask)
	if x.Op == Select && unresized(x.Args[0]) == mask {
		x = x.Args[1]
	}
	if y.Op == Select && unresized(y.Args[0]) == mask {
		y = y.Args[2]
	}
	r := x.Range.union(y.Range)
	switch {
	case x == y || mask.IsTrue():
		return x
	case mask.isFalse():
		return y
	case k == num.Bool:
		return g.chooseMask(mask, x, y)
	case num.Floats.Has(k):
		if mask.Op == Lt {
			r = r.intersect(pickedRange(mask.Args[0], mask.Args[1], x, y))
		}
		return g.selected(mask, x, y, r)
	}
	if mask.Op == Lt && num.Integers.Has(mask.Args[0].Kind) {
		if n := g.withoutChoice(k, mask.Args[0], mask.Args[1], x, y); n != nil {
			return n
		}
	}
	lanes := narrowest(k, r, x, y)
	if x.Op == Const && y.Op == Const {
		// Constants come in any size, and the mask does not.
		lanes = narrowest(k, r, &Node{Op: Variable, Kind: UnsignedKind(mask.Width)})
	}
	return g.selected(mask, g.as(x, lanes), g.as(y, lanes), r)
}

func (g *graph) chooseMask(mask, x, y *Node) *Node {
	switch {
	case x.IsTrue():
		return g.either(mask, y)
	case y.IsTrue():
		return g.either(g.not(mask), x)
	}
	return g.either(g.both(mask, x), g.both(g.not(mask), y))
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

// withoutChoice returns the integer "if a < b then x else y" as one operation, if it
// is one of the ways to write a minimum, a maximum, a distance or a saturating sum.
func (g *graph) withoutChoice(k num.Kind, a, b, x, y *Node) *Node {
	compared, lanes := a.Kind, laneKind(k)
	is := func(arm, operand *Node) bool { return g.extended(arm, lanes) == g.extended(operand, lanes) }
	extreme := func(op Op, a, b *Node) *Node { return g.wrap(g.integer(op, compared, a, b), k) }
	switch {
	case is(x, a) && is(y, b):
		return extreme(Min, a, b)
	case is(x, b) && is(y, a):
		return extreme(Max, a, b)
	}
	// In "if a < 0 then 0 else min a 255" the first arm bounds the second.
	if inner := unconverted(y); (inner.Op == Min || inner.Op == Max) && inner.Args[1].Op == Const && is(y, inner) {
		operand, limit := core(inner.Args[0]), inner.Args[1].Range
		switch {
		case inner.Op == Min && operand == core(a) && b.Op == Const && is(x, b) && b.Range.High <= limit.Low:
			return extreme(Max, inner, b)
		case inner.Op == Max && operand == core(b) && a.Op == Const && is(x, a) && a.Range.Low >= limit.High:
			return extreme(Min, inner, a)
		}
	}
	if compared != num.Uint8 && compared != num.Uint16 || Size(lanes) < Size(compared) {
		return nil
	}
	difference := func(p, q *Node) *Node { return g.integer(Sub, k, p, q) }
	if x == difference(b, a) && y == difference(a, b) && a.Range.union(b.Range).Fits(k) {
		return g.op(AbsDiff, a, b)
	}
	if compared != lanes {
		return nil
	}
	switch top := g.int(lanes, -1); {
	case y.IsZero() && x == difference(b, a):
		return g.saturate(SubSaturated, lanes, b, a)
	case x.IsZero() && y == difference(a, b):
		return g.saturate(SubSaturated, lanes, a, b)
	case is(x, top) && y.Op == Add && y.Kind == lanes:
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
	for n.Op == Convert {
		n = n.Args[0]
	}
	return n
}

// unclamped returns the node that a chain of minima and maxima with constants
// confines, if all that they do is to confine it to the kind k.
func unclamped(clamp *Node, k num.Kind) (inner *Node, ok bool) {
	inner, ends := clamp, rangeOf(k)
	for (inner.Op == Min || inner.Op == Max) && inner.Args[1].Op == Const {
		if limit := inner.Args[1].Range; inner.Op == Min && limit.Low < ends.High || inner.Op == Max && limit.High > ends.Low {
			return nil, false
		}
		inner = core(inner.Args[0])
	}
	return inner, inner != clamp && clamp.Range == inner.Range.intersect(ends)
}

// saturated returns a Min or Max node as a saturating operation, if it confines
// a sum or a difference to the very kind that the operands have.
func (g *graph) saturated(clamp *Node) *Node {
	for _, k := range []num.Kind{num.Uint8, num.Int8, num.Uint16, num.Int16} {
		inner, ok := unclamped(clamp, k)
		if !ok || inner.Op != Add && inner.Op != Sub || !isUnwrapped(inner) {
			continue
		}
		op, x, y := AddSaturated, core(inner.Args[0]), core(inner.Args[1])
		if inner.Op == Sub {
			op = SubSaturated
		}
		if x.Range.Fits(k) && y.Range.Fits(k) && g.target.Has(op, k) {
			return g.saturate(op, k, x, y)
		}
	}
	return clamp
}

// saturate returns a saturating operation, or nil if the target lacks it.
func (g *graph) saturate(op Op, k num.Kind, x, y *Node) *Node {
	if !g.target.Has(op, k) {
		return nil
	}
	return g.op(op, g.as(x, k), g.as(y, k))
}
