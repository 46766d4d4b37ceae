package vector

import (
	"slices"

	"example.com/elevator/internal/num"
)

// A graph makes nodes, and shares those that are equal.
type graph struct {
	shared map[nodeKey]*Node
	count  int
}

type nodeKey struct {
	op    Op
	kind  num.Kind
	arith num.Op
	args  [3]*Node
	value num.Value
}

// add returns n as a node of its own.
func (g *graph) add(n Node) *Node {
	g.count++
	n.ID = g.count
	n.Varies = n.Varies || slices.ContainsFunc(n.Args, func(arg *Node) bool { return arg.Varies })
	return &n
}

// leaf returns a node of its own that may have any value of its kind.
func (g *graph) leaf(n Node) *Node {
	n.Range = rangeOf(n.Kind)
	return g.add(n)
}

// pure returns the node that is equal to n.
func (g *graph) pure(n Node) *Node {
	key := nodeKey{op: n.Op, kind: n.Kind, arith: n.Arith, value: n.Const}
	copy(key.args[:], n.Args)
	if g.shared[key] == nil {
		g.shared[key] = g.add(n)
	}
	return g.shared[key]
}

// laneKind returns the kind of lane that holds a k, or a part of one.
func laneKind(k num.Kind) num.Kind {
	switch k {
	case num.Int:
		return num.Int64
	case num.Nat:
		return num.Uint64
	case num.Complex64, num.Complex128:
		return k.Part()
	}
	return k
}

// storedKind is like laneKind, for a value in memory.
func storedKind(k num.Kind) num.Kind {
	if k == num.Bool {
		return num.Uint8
	}
	return laneKind(k)
}

func (g *graph) constant(c num.Value) *Node {
	c.Kind = laneKind(c.Kind)
	return g.pure(Node{Op: Const, Kind: c.Kind, Const: c, Range: rangeOfConst(c)})
}

func (g *graph) int(k num.Kind, n int64) *Node { return g.constant(num.OfInt(k, n)) }

func (g *graph) float(k num.Kind, x float64) *Node { return g.constant(num.OfFloat(k, x)) }

// number returns n as an integer or a float.
func (g *graph) number(k num.Kind, n int64) *Node {
	if num.Floats.Has(k) {
		return g.float(k, float64(n))
	}
	return g.int(k, n)
}

// arith returns op of args, in lanes of kind k, whose values lie in r.
func (g *graph) arith(op num.Op, k num.Kind, r Range, args ...*Node) *Node {
	return g.pure(Node{Op: Arith, Arith: op, Kind: k, Args: args, Range: r})
}

// raw returns op of args in their own lanes, with nothing known of the result.
func (g *graph) raw(op num.Op, args ...*Node) *Node {
	k := args[0].Kind
	if op.IsComparison() {
		k = num.Bool
	}
	return g.arith(op, k, rangeOf(k), args...)
}

func (g *graph) not(mask *Node) *Node {
	if mask.Is(num.Not) {
		return mask.Args[0]
	}
	return g.raw(num.Not, mask)
}

// both returns the lanes that are in mask, which is nil for all, and in cond.
func (g *graph) both(mask, cond *Node) *Node {
	if mask == nil {
		return cond
	}
	return g.raw(num.And, mask, cond)
}

// compare returns the mask x op y, for operands of the kind k.
func (g *graph) compare(op num.Op, k num.Kind, x, y *Node) *Node {
	switch {
	case op == num.Ne:
		return g.not(g.compare(num.Eq, k, x, y))
	case op == num.Gt:
		return g.compare(num.Lt, k, y, x)
	case op == num.Ge:
		return g.compare(num.Le, k, y, x)
	case k == num.Bool:
		return g.not(g.raw(num.Xor, x, y))
	case num.Floats.Has(k):
		return g.raw(op, x, y)
	case op == num.Le:
		return g.not(g.compare(num.Lt, k, y, x))
	}
	lanes := narrowest(k, x.Range.union(y.Range), x, y)
	return g.raw(op, g.as(x, lanes), g.as(y, lanes))
}

// toStored turns a mask into bytes of 0 or 1, and gives any other node the lanes
// in which a k is stored.
func (g *graph) toStored(n *Node, k num.Kind) *Node {
	switch {
	case k != num.Bool:
		return g.as(n, laneKind(k))
	case n.Op == Const:
		return g.int(num.Uint8, n.Const.Int())
	case n.Is(num.And), n.Is(num.Or):
		// Going inside shows that "found || x > 0" is a reduction.
		if dependsOn(n, isBound) {
			return g.raw(n.Arith, g.toStored(n.Args[0], k), g.toStored(n.Args[1], k))
		}
	case n.Is(num.Eq) && n.Args[0].Op == Bound && n.Args[0].Range == Range{0, 1} && n.Args[1].Range == Range{1, 1}:
		return n.Args[0]
	}
	return g.choose(num.Uint8, n, g.int(num.Uint8, 1), g.int(num.Uint8, 0))
}

// fromStored is the inverse of toStored.
func (g *graph) fromStored(n *Node, k num.Kind) *Node {
	if k != num.Bool {
		return n
	}
	n.Range = n.Range.intersect(Range{0, 1})
	return g.raw(num.Eq, n, g.int(num.Uint8, 1))
}

func isBound(n *Node) bool { return n.Op == Bound }

// dependsOn reports whether n, or a node that it is computed from, satisfies f.
func dependsOn(n *Node, f func(*Node) bool) bool { return dependence(f)(n) }

// dependence returns dependsOn for f, which remembers its answers.
func dependence(f func(*Node) bool) func(*Node) bool {
	answers := map[*Node]bool{}
	var depends func(*Node) bool
	depends = func(n *Node) bool {
		answer, ok := answers[n]
		if !ok {
			answer = f(n) || slices.ContainsFunc(n.Args, depends)
			answers[n] = answer
		}
		return answer
	}
	return depends
}
