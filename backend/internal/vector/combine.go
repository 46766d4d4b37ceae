package vector

import (
	"math"
	"slices"

	"example.com/elevator/internal/num"
)

// legalise leaves only operations that the target has, and as few as it can.
func (g *graph) legalise(p *Plan) {
	g.rewrite(p, applying(idioms))
	g.expands = true
	g.rewrite(p, applying(nil))
	g.rewrite(p, applying(peepholes))
}

// A rule returns a better form of a node, or nil.
type rule struct {
	ops   []Op
	apply func(r *rewriter, n *Node) *Node
}

func applying(rules []rule) func(*rewriter, *Node) *Node {
	return func(r *rewriter, n *Node) *Node {
		for _, rule := range rules {
			if !slices.Contains(rule.ops, n.Op) {
				continue
			}
			if result := rule.apply(r, n); result != nil {
				return result
			}
		}
		return nil
	}
}

// idioms run while ranges are still known, and peepholes after expansion.
var (
	idioms = []rule{
		{[]Op{Add, Sub}, (*rewriter).negatedTerm},
		{[]Op{Add, Sub}, (*rewriter).fusedProduct},
		{[]Op{MulAdd}, (*rewriter).negatedFactor},
		{[]Op{Select}, (*rewriter).floatExtreme},
		{[]Op{Not}, (*rewriter).oppositeComparison},
		{[]Op{Lt}, (*rewriter).smallUnsignedComparison},
		{[]Op{Or, Xor, Add}, (*rewriter).rotation},
		{[]Op{Mul}, (*rewriter).productOfHalves},
		{[]Op{Convert}, (*rewriter).saturatingConversion},
		{[]Op{Convert}, (*rewriter).exactConversion},
		{[]Op{ReverseBytes}, (*rewriter).reversedByte},
	}
	peepholes = []rule{
		{[]Op{And}, (*rewriter).negatedMask},
		{[]Op{Lookup}, (*rewriter).wrappingIndex},
		{[]Op{And, Or, Xor, AndNot}, (*rewriter).ternaryLogic},
	}
)

// Expansion loses ranges, so a Convert or an Lt keeps in its Imm what they have shown.
const (
	fitsResult = 1 + iota
	fitsSigned
)

// x + -y => x - y, and x - -y => x + y
func (r *rewriter) negatedTerm(n *Node) *Node {
	x, y := n.Args[0], n.Args[1]
	if n.Op == Add && x.Op == Neg {
		x, y = y, x
	}
	if y.Op != Neg {
		return nil
	}
	opposite := *n
	opposite.Op, opposite.Args = Add+Sub-n.Op, []*Node{x, y.Args[0]}
	return r.of(&opposite)
}

// x*y + z => one operation, under fast
func (r *rewriter) fusedProduct(n *Node) *Node {
	if !r.fast || !num.Floats.Has(n.Kind) {
		return nil
	}
	// The later product is the one to fuse in a running sum.
	for _, side := range []int{1, 0} {
		product, op := n.Args[side], MulAdd
		if n.Op == Sub {
			op = []Op{MulSub, NegMulAdd}[side]
		}
		if r.soleUse(product, Mul) && (product.Varies || !n.Varies) && r.target.Has(op, n.Kind) {
			return r.op(op, r.all(product.Args[0], product.Args[1], n.Args[1-side])...)
		}
	}
	return nil
}

// fma (-x) y z => z - x*y, and fma x y (-z) => x*y - z
func (r *rewriter) negatedFactor(n *Node) *Node {
	for i, op := range []Op{NegMulAdd, NegMulAdd, MulSub} {
		if n.Args[i].Op == Neg && r.target.Has(op, n.Kind) {
			args := slices.Clone(n.Args)
			args[i] = args[i].Args[0]
			return r.op(op, r.all(args...)...)
		}
	}
	return nil
}

// if x < y then x else y => Lesser x y, and the like
func (r *rewriter) floatExtreme(n *Node) *Node {
	mask, x, y := n.Args[0], n.Args[1], n.Args[2]
	if mask.Op != Lt || !num.Floats.Has(n.Kind) || !slices.Contains(mask.Args, x) || !slices.Contains(mask.Args, y) || x == y {
		return nil
	}
	op, exact := Lesser, Min
	if mask.Args[0] == y {
		op, exact = Greater, Max
	}
	// The two differ only if x is a NaN, or both are zeros.
	if c := x.Const.Float(); !r.target.Has(op, n.Kind) && x.Op == Const && !math.IsNaN(c) && (c != 0 || r.fast) {
		op = exact
	}
	if !r.target.Has(op, n.Kind) {
		return nil
	}
	return r.op(op, r.all(x, y)...)
}

// !(x == y) => x /= y, and for integers !(x < y) => y <= x, or y-1 < x for a constant y
func (r *rewriter) oppositeComparison(n *Node) *Node {
	c := n.Args[0]
	if !r.soleUse(c, Eq) && !r.soleUse(c, Lt) {
		return nil
	}
	x, y, k := c.Args[0], c.Args[1], c.OperandKind()
	strict := *c
	switch {
	case c.Op == Eq && r.target.Has(Ne, k):
		return r.op(Ne, r.all(x, y)...)
	case c.Op == Eq || !num.Integers.Has(k):
		return nil
	case r.target.Has(Le, k):
		return r.op(Le, r.all(y, x)...)
	case y.Op == Const && y.Range.exact() && y.Range.Low > rangeOf(k).Low:
		strict.Args = []*Node{r.int(k, y.Const.Int()-1), x}
	case x.Op == Const && x.Range.exact() && x.Range.High < rangeOf(k).High:
		strict.Args = []*Node{y, r.int(k, x.Const.Int()+1)}
	default:
		return nil
	}
	return r.of(&strict)
}

// Unsigned numbers without their top bit compare as signed ones do.
func (r *rewriter) smallUnsignedComparison(n *Node) *Node {
	k, both := n.OperandKind(), n.Args[0].Range.union(n.Args[1].Range)
	if !num.Unsigned.Has(k) || !both.exact() || !both.Fits(SignedKind(Size(k))) {
		return nil
	}
	return r.pure(Node{Op: Lt, Kind: num.Bool, Width: n.Width, Args: r.all(n.Args...), Imm: fitsSigned})
}

// x << n | x >> (bits - n) => a rotation
func (r *rewriter) rotation(n *Node) *Node {
	left, right := n.Args[0], n.Args[1]
	if left.Op == ShiftRight {
		left, right = right, left
	}
	if left.Op != ShiftLeft || right.Op != ShiftRight || left.Args[0] != right.Args[0] || !num.Unsigned.Has(n.Kind) ||
		int(left.Imm+right.Imm) != n.Kind.Bits() {
		return nil
	}
	return r.counted(RotateLeft, r.of(left.Args[0]), int(left.Imm))
}

// A product of 64-bit lanes whose values have 32 bits needs one multiplication of halves.
func (r *rewriter) productOfHalves(n *Node) *Node {
	both := n.Args[0].Range.union(n.Args[1].Range)
	for _, half := range []num.Kind{num.Uint32, num.Int32} {
		if wide := resized(half, 8); num.Integers.Has(n.Kind) && Size(n.Kind) == 8 && both.Fits(half) && r.target.Has(MulLowHalves, wide) {
			return r.bitcast(r.op(MulLowHalves, r.bitcast(r.of(n.Args[0]), wide), r.bitcast(r.of(n.Args[1]), wide)), n.Kind)
		}
	}
	return nil
}

// Narrowing a number that was clamped to the narrow kind => saturating narrowings
func (r *rewriter) saturatingConversion(n *Node) *Node {
	if n.Kind == num.Bool {
		return nil
	}
	inner, ok := unclamped(n.Args[0], n.Kind)
	if !ok || !num.Signed.Has(inner.Kind) || Size(inner.Kind) <= Size(n.Kind) {
		return nil
	}
	x := r.of(inner)
	for x.Kind != n.Kind {
		op, half := NarrowSigned, SignedKind(Size(x.Kind)/2)
		if Size(half) == Size(n.Kind) && num.Unsigned.Has(n.Kind) {
			op, half = NarrowUnsigned, n.Kind
		}
		if !r.target.Has(op, x.Kind) {
			return nil
		}
		x = r.resize(op, half, rangeOf(half), x)
	}
	return x
}

// A narrowing that cuts no bits off may saturate, and a widening of what is not
// negative may extend with zeros.
func (r *rewriter) exactConversion(n *Node) *Node {
	x := n.Args[0]
	if n.Kind == num.Bool || !x.Range.Fits(n.Kind) {
		return nil
	}
	from := r.of(x)
	if x.Range.Low >= 0 {
		from = r.bitcast(from, UnsignedKind(Size(x.Kind)))
	}
	return r.pure(Node{Op: Convert, Kind: n.Kind, Width: n.Width, Args: []*Node{from}, Range: x.Range, Imm: fitsResult})
}

func (r *rewriter) reversedByte(n *Node) *Node {
	if Size(n.Kind) > 1 {
		return nil
	}
	return r.of(n.Args[0])
}

// x && !y => one operation
func (r *rewriter) negatedMask(n *Node) *Node {
	for side, arg := range n.Args {
		if arg.Op == Not {
			return r.op(AndNot, r.all(n.Args[1-side], arg.Args[0])...)
		}
	}
	return nil
}

// A lookup that wraps its index need not be given it without the high bits.
func (r *rewriter) wrappingIndex(n *Node) *Node {
	index, count := n.Args[0], uint64(n.Offsets[1])
	if _, wraps := r.target.TableBytes(Size(n.Kind)); !wraps || count&(count-1) != 0 {
		return nil
	}
	if index.Op == And && index.Args[1].Op == Const && index.Args[1].Const.Uint()&(count-1) == count-1 {
		n.Args = []*Node{index.Args[0]}
	}
	return nil
}

// Bitwise operations on three inputs => one, by their truth table
func (r *rewriter) ternaryLogic(n *Node) *Node {
	if !r.target.Has(Logic, n.Kind) {
		return nil
	}
	// sole returns the bitwise operation behind x, if nothing else needs it.
	sole := func(x *Node) *Node {
		for r.soleUse(x, Bitcast) {
			x = x.Args[0]
		}
		if connectives[x.Op] == nil || r.uses[x] != 1 || x.Varies != n.Varies {
			return nil
		}
		return x
	}
	inputs, absorbed := slices.Compact(slices.Clone(n.Args)), map[*Node]*Node{n: n}
	for i := 0; i < len(inputs); i++ {
		inner := sole(inputs[i])
		if inner == nil {
			continue
		}
		wider := slices.Delete(slices.Clone(inputs), i, i+1)
		for _, arg := range inner.Args {
			if !slices.Contains(wider, arg) {
				wider = append(wider, arg)
			}
		}
		if len(wider) <= 3 {
			absorbed[inputs[i]], inputs, i = inner, wider, -1
		}
	}
	if len(absorbed) == 1 {
		return nil
	}
	var table func(x *Node) truthTable
	table = func(x *Node) truthTable {
		if inner := absorbed[x]; inner != nil {
			return connectives[inner.Op](table(inner.Args[0]), table(inner.Args[1]))
		}
		return atomTables[2-slices.Index(inputs, x)]
	}
	args := make([]*Node, 3)
	for i := range args {
		args[i] = r.bitcast(r.of(inputs[min(i, len(inputs)-1)]), n.Kind)
	}
	return r.pure(Node{Op: Logic, Kind: n.Kind, Width: n.Width, Args: args, Imm: int64(uint8(table(n))), Range: n.Range})
}
