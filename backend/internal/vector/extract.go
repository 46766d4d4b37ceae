package vector

import "example.com/elevator/internal/num"

// Programs often pack narrow values into a wide one only to take it apart again, or
// compute in Int what they store as a byte. The bits that are wanted can then be had
// without ever leaving narrow lanes.

// An extraction asks for the bits of a node from some bit on, as an unsigned kind.
type extraction struct {
	node *Node
	from int
	kind num.Kind
}

// extract returns n >> from, wrapped to the unsigned kind k, if no value that varies
// and is wider than k takes part. Otherwise it returns nil.
func (g *graph) extract(n *Node, from int, k num.Kind) *Node {
	key := extraction{n, from, k}
	result, known := g.extracted[key]
	if !known {
		result = g.extractAnew(core(n), from, k)
		g.extracted[key] = result
	}
	return result
}

func (g *graph) extractAnew(n *Node, from int, k num.Kind) *Node {
	// Beyond its own bits, a result that has wrapped says nothing of its operands.
	within := from+k.Bits() <= n.Kind.Bits()
	switch {
	case n.Op == Const && n.Range.Low >= 0:
		return g.uint(k, n.Const.Uint()>>from)
	case n.Op == Const:
		return g.int(k, n.Const.Int()>>from)
	case Size(n.Kind) <= Size(k) || !n.Varies:
		return g.extended(g.shiftBy(ShiftRight, n.Kind, n, uint64(from)), k)
	case n.Op == Counter && from == 0:
		return g.wrappingCounter(n.Loop, k)
	case n.Op == Convert && within:
		return g.extract(n.Args[0], from, k)
	case n.Op == ShiftRight:
		return g.extract(n.Args[0], from+int(n.Imm), k)
	case n.Op == ShiftLeft && (within || n.Range != rangeOf(n.Kind)):
		x := g.extract(n.Args[0], max(0, from-int(n.Imm)), k)
		if x == nil || x.IsZero() {
			return x
		}
		return g.extended(g.shiftBy(ShiftLeft, k, x, uint64(max(0, int(n.Imm)-from))), k)
	case n.Op == Select && unresized(n.Args[0]).Width <= Size(k):
		x, y := g.extract(n.Args[1], from, k), g.extract(n.Args[2], from, k)
		if x == nil || y == nil {
			return nil
		}
		return g.selected(n.Args[0], x, y, x.Range.union(y.Range))
	case connectives[n.Op] != nil, from == 0 && (n.Op == Add || n.Op == Sub || n.Op == Mul):
		return g.extractBinary(n, from, k)
	}
	return nil
}

func (g *graph) extractBinary(n *Node, from int, k num.Kind) *Node {
	x, y := g.extract(n.Args[0], from, k), g.extract(n.Args[1], from, k)
	switch absorbs := n.Op == And || n.Op == Mul; {
	case x == nil || y == nil:
		return nil
	case y.IsZero() && absorbs, x.IsZero() && !absorbs && n.Op.Commutes():
		return y
	case y.IsZero(), x.IsZero() && absorbs, n.Op == And && y.Op == Const && coversRange(y.Const.Uint(), x.Range):
		return x
	}
	return g.extended(g.integer(n.Op, k, x, y), k)
}

// coversRange reports whether a mask keeps all numbers in r, which are not negative.
func coversRange(mask uint64, r Range) bool { return mask&(mask+1) == 0 && r.High <= float64(mask) }
