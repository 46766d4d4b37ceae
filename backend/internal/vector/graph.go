package vector

import (
	"math"
	"math/bits"
	"slices"

	"example.com/elevator/internal/num"
)

// A graph makes nodes, and shares those that are equal.
type graph struct {
	target Capabilities
	// fast allows float operations to be fused and reassociated.
	fast   bool
	shared map[nodeKey]*Node
	// order is that of the latest node. While a rewrite holds it, new nodes take
	// that of the node that they replace.
	order int
	held  bool
	// expands says that an operation which the target lacks is replaced at once.
	expands bool
	// extracted remembers the answers of extract.
	extracted map[extraction]*Node
}

type nodeKey struct {
	op    Op
	kind  num.Kind
	width int
	imm   int64
	args  [3]*Node
	value num.Value
}

func newGraph(target Capabilities, fast bool) graph {
	return graph{target: target, fast: fast, shared: map[nodeKey]*Node{}, extracted: map[extraction]*Node{}}
}

// add returns n as a node of its own.
func (g *graph) add(n Node) *Node {
	if !g.held {
		g.order++
	}
	n.Order = g.order
	if n.Op != Last && n.Op != OrderedSum {
		n.Varies = n.Varies || slices.ContainsFunc(n.Args, func(arg *Node) bool { return arg.Varies })
	}
	return &n
}

// leaf returns a node of its own that may have any value of its kind.
func (g *graph) leaf(n Node) *Node {
	n.Range, n.Width = rangeOf(n.Kind), Size(n.Kind)
	return g.add(n)
}

// variable returns a Variable.
func (g *graph) variable(k num.Kind, varies bool) *Node {
	return g.leaf(Node{Op: Variable, Kind: k, Varies: varies})
}

// pure returns the node that is equal to n.
func (g *graph) pure(n Node) *Node {
	if simple := g.simplified(&n); simple != nil {
		return simple
	}
	if g.expands && g.lacks(&n) {
		return expansions[n.Op](g, &n)
	}
	key := nodeKey{op: n.Op, kind: n.Kind, width: n.Width, imm: n.Imm, value: n.Const}
	copy(key.args[:], n.Args)
	if g.shared[key] == nil {
		g.shared[key] = g.add(n)
	}
	return g.shared[key]
}

// simplified returns what n comes to by a rule that always pays, or nil.
func (g *graph) simplified(n *Node) *Node {
	switch {
	case n.Op == Select && n.Args[0].Op == Not:
		other := *n
		other.Args = []*Node{n.Args[0].Args[0], n.Args[2], n.Args[1]}
		return g.pure(other)
	case n.Op == Not && n.Args[0].Op == Not:
		return n.Args[0].Args[0]
	case n.Op == Bitcast:
		return g.simplifiedBitcast(n)
	case n.Op == Xor && n.Kind != num.Bool && n.Args[0].Op == Const && n.Args[1].Op == Const:
		return g.uint(n.Kind, n.Args[0].Const.Uint()^n.Args[1].Const.Uint())
	case n.Op == And && n.Kind != num.Bool && n.Args[1].Op == Const && n.Args[0].Op == And && n.Args[0].Args[1].Op == Const:
		both := g.uint(n.Kind, n.Args[1].Const.Uint()&n.Args[0].Args[1].Const.Uint())
		return g.ranged(And, n.Kind, n.Range, n.Args[0].Args[0], both)
	}
	return nil
}

func (g *graph) simplifiedBitcast(n *Node) *Node {
	switch x := n.Args[0]; {
	case x.Kind == n.Kind:
		return x
	case x.Op == Bitcast:
		return g.bitcast(x.Args[0], n.Kind)
	case x.Op == Const && Size(x.Kind) == Size(n.Kind) && num.Integers.Has(n.Kind):
		return g.uint(n.Kind, Bits(x.Const))
	}
	return nil
}

// Bits returns the bits of an integer, a float or a Bool.
func Bits(c num.Value) uint64 {
	switch c.Kind {
	case num.Float32:
		return uint64(math.Float32bits(float32(c.Float())))
	case num.Float64:
		return math.Float64bits(c.Float())
	}
	return c.Uint()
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

func log2(n int) int { return bits.Len(uint(n)) - 1 }

// SignedKind returns the signed integer of a size.
func SignedKind(size int) num.Kind {
	return []num.Kind{num.Int8, num.Int16, num.Int32, num.Int64}[log2(size)]
}

// UnsignedKind returns the unsigned integer of a size.
func UnsignedKind(size int) num.Kind {
	return []num.Kind{num.Uint8, num.Uint16, num.Uint32, num.Uint64}[log2(size)]
}

// resized returns the integer of a size that is signed if k is.
func resized(k num.Kind, size int) num.Kind {
	if num.Signed.Has(k) {
		return SignedKind(size)
	}
	return UnsignedKind(size)
}

func (g *graph) constant(c num.Value) *Node {
	c.Kind = laneKind(c.Kind)
	return g.pure(Node{Op: Const, Kind: c.Kind, Width: Size(c.Kind), Const: c, Range: rangeOfConst(c)})
}

func (g *graph) int(k num.Kind, n int64) *Node { return g.constant(num.OfInt(k, n)) }

func (g *graph) uint(k num.Kind, n uint64) *Node { return g.constant(num.OfUint(k, n)) }

func (g *graph) float(k num.Kind, x float64) *Node { return g.constant(num.OfFloat(k, x)) }

// number returns n as an integer or a float.
func (g *graph) number(k num.Kind, n int64) *Node {
	if num.Floats.Has(k) {
		return g.float(k, float64(n))
	}
	return g.int(k, n)
}

// widthOf returns the Width of a lanewise operation on args.
func widthOf(args []*Node) int {
	best := args[len(args)-1]
	for _, arg := range args {
		if arg.Varies && !best.Varies || arg.Op != Const && best.Op == Const {
			best = arg
		}
	}
	return best.Width
}

// ranged returns op of args, in lanes of kind k, whose values lie in r.
func (g *graph) ranged(op Op, k num.Kind, r Range, args ...*Node) *Node {
	return g.pure(Node{Op: op, Kind: k, Width: widthOf(args), Args: args, Range: r})
}

// op returns op of args in their own lanes, with nothing known of the result.
func (g *graph) op(op Op, args ...*Node) *Node {
	k := args[0].Kind
	if op.IsComparison() {
		k = num.Bool
	}
	return g.ranged(op, k, rangeOf(k), args...)
}

// opWith is like op, for a second operand that is a constant.
func (g *graph) opWith(op Op, x *Node, y uint64) *Node { return g.op(op, x, g.uint(x.Kind, y)) }

// counted returns an operation with a count for its Imm.
func (g *graph) counted(op Op, x *Node, count int) *Node {
	if count == 0 {
		return x
	}
	return g.pure(Node{Op: op, Kind: x.Kind, Width: x.Width, Args: []*Node{x}, Imm: int64(count), Range: rangeOf(x.Kind)})
}

func (g *graph) bitcast(x *Node, k num.Kind) *Node { return g.ranged(Bitcast, k, rangeOf(k), x) }

// resize returns an operation that changes the size of the lanes of x to that of k.
func (g *graph) resize(op Op, k num.Kind, r Range, x *Node) *Node {
	return g.pure(Node{Op: op, Kind: k, Width: Size(k), Args: []*Node{x}, Range: r})
}

// become makes n another name for x, which has the same kind.
func (n *Node) become(x *Node) { n.Op, n.Args, n.Imm = Bitcast, []*Node{x}, 0 }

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
