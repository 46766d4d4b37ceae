package vector

import (
	"math"
	"math/bits"

	"example.com/elevator/internal/num"
)

// lacks reports whether n must be expanded for the target.
func (g *graph) lacks(n *Node) bool {
	return n.Op == Convert || (n.Op.IsLanewise() || n.Op == Narrow) && !g.target.Has(n.Op, n.OperandKind())
}

// expansions holds each operation that a target may lack, in terms of simpler ones.
// Those that are missing are either required, or made only if the target has them.
var expansions map[Op]func(g *graph, n *Node) *Node

func init() {
	expansions = map[Op]func(*graph, *Node) *Node{
		Convert:      (*graph).expandConvert,
		Narrow:       (*graph).expandNarrow,
		Neg:          func(g *graph, n *Node) *Node { return g.onBits(Xor, n.Args[0], signBit(n.Kind)) },
		Abs:          (*graph).expandAbs,
		Min:          (*graph).expandExtreme,
		Max:          (*graph).expandExtreme,
		Lesser:       func(g *graph, n *Node) *Node { return g.pick(g.op(Lt, n.Args[0], n.Args[1]), n) },
		Greater:      func(g *graph, n *Node) *Node { return g.pick(g.op(Lt, n.Args[1], n.Args[0]), n) },
		AbsDiff:      func(g *graph, n *Node) *Node { return g.op(Sub, g.op(Max, n.Args...), g.op(Min, n.Args...)) },
		Lt:           (*graph).expandUnsignedLess,
		Mul:          (*graph).expandMul,
		MulHigh:      (*graph).expandMulHigh,
		ShiftLeft:    (*graph).expandShift,
		ShiftRight:   (*graph).expandShift,
		ShiftLeftBy:  (*graph).expandShiftBy,
		ShiftRightBy: (*graph).expandShiftBy,
		RotateLeft:   (*graph).expandRotate,
		RotateLeftBy: (*graph).expandRotateBy,
		OnesCount:    (*graph).expandOnesCount,
		LeadingZeros: (*graph).expandLeadingZeros,
		ReverseBits:  (*graph).expandReverseBits,
		PairSum:      (*graph).expandPairSum,
	}
}

func signBit(k num.Kind) uint64 { return 1 << (k.Bits() - 1) }

// onBits returns a bitwise operation on a float and a constant.
func (g *graph) onBits(op Op, x *Node, y uint64) *Node {
	return g.bitcast(g.opWith(op, g.toBits(x), y), x.Kind)
}

// pick returns the first operand of n where mask is set, and else the second.
func (g *graph) pick(mask, n *Node) *Node { return g.selected(mask, n.Args[0], n.Args[1], n.Range) }

func (g *graph) expandConvert(n *Node) *Node {
	x := n.Args[0]
	if n.Kind == num.Bool {
		for x.Width != n.Width {
			op, width := Widen, 2*x.Width
			if x.Width > n.Width {
				op, width = Narrow, x.Width/2
			}
			x = g.pure(Node{Op: op, Kind: num.Bool, Width: width, Args: []*Node{x}})
		}
		return x
	}
	if Size(n.Kind) > Size(x.Kind) {
		return g.resize(Widen, n.Kind, n.Range, x)
	}
	// A range short of the whole kind says that no bits are cut off.
	r, fits := rangeOf(x.Kind), n.Imm == fitsResult
	if fits {
		r = n.Range
	}
	for Size(x.Kind) > Size(n.Kind) {
		half := resized(n.Kind, Size(x.Kind)/2)
		switch signed := SignedKind(Size(x.Kind)); {
		case !fits || g.target.Has(Narrow, x.Kind):
			x = g.resize(Narrow, half, rangeOf(half), x)
		case r.Low < 0:
			x = g.resize(NarrowSigned, half, r, g.bitcast(x, signed))
		default:
			x = g.resize(NarrowUnsigned, half, r, g.bitcast(x, signed))
		}
	}
	return g.bitcast(x, n.Kind)
}

func (g *graph) expandNarrow(n *Node) *Node {
	x := n.Args[0]
	low := g.opWith(And, x, 1<<n.Kind.Bits()-1)
	return g.resize(NarrowUnsigned, n.Kind, n.Range, g.bitcast(low, SignedKind(Size(x.Kind))))
}

func (g *graph) expandAbs(n *Node) *Node {
	x := n.Args[0]
	if num.Floats.Has(n.Kind) {
		return g.onBits(And, x, signBit(n.Kind)-1)
	}
	sign := g.signOf(x)
	return g.op(Sub, g.op(Xor, x, sign), sign)
}

// signOf returns -1 where a signed x is negative, and 0 elsewhere.
func (g *graph) signOf(x *Node) *Node {
	if x.Width != Size(x.Kind) {
		return g.op(Sub, g.int(x.Kind, 0), g.logicalShift(ShiftRight, x, x.Kind.Bits()-1))
	}
	return g.selected(g.opWith(Lt, x, 0), g.int(x.Kind, -1), g.int(x.Kind, 0), Range{-1, 0})
}

func (g *graph) expandExtreme(n *Node) *Node {
	x, y, op := n.Args[0], n.Args[1], Lesser
	if n.Op == Max {
		op = Greater
	}
	if x.Op == Const {
		x, y = y, x
	}
	switch c := y.Const.Float(); {
	case num.Integers.Has(n.Kind):
		return g.op(op, x, y)
	case y.Op != Const || math.IsNaN(c):
	case c != 0 || g.fast || math.Signbit(c) == (n.Op == Max):
		return g.op(op, y, x)
	case n.Op == Max:
		// Adding zero turns only minus zero into something else.
		return g.op(Add, g.op(op, y, x), y)
	}
	// The two orders differ only for a NaN, and for zeros of both signs.
	first, second := g.toBits(g.op(op, x, y)), g.toBits(g.op(op, y, x))
	union := g.bitcast(g.op(Or, first, second), n.Kind)
	if n.Op == Min {
		return union
	}
	return g.op(Sub, union, g.bitcast(g.op(Xor, first, second), n.Kind))
}

func (g *graph) expandUnsignedLess(n *Node) *Node {
	x, y := n.Args[0], n.Args[1]
	signed, sign := SignedKind(Size(x.Kind)), signBit(x.Kind)
	switch {
	case x.Op == Const && x.Const.Uint() == sign-1:
		return g.opWith(Lt, g.bitcast(y, signed), 0)
	case n.Imm != fitsSigned:
		x, y = g.opWith(Xor, x, sign), g.opWith(Xor, y, sign)
	}
	return g.op(Lt, g.bitcast(x, signed), g.bitcast(y, signed))
}

func (g *graph) expandMul(n *Node) *Node {
	if Size(n.Kind) == 1 {
		x, y := g.bitcast(n.Args[0], num.Uint16), g.bitcast(n.Args[1], num.Uint16)
		even := g.opWith(And, g.op(Mul, x, y), 0xff)
		odd := g.op(Mul, g.counted(ShiftRight, x, 8), g.opWith(And, y, 0xff00))
		return g.bitcast(g.op(Or, even, odd), n.Kind)
	}
	x, y := g.bitcast(n.Args[0], num.Uint64), g.bitcast(n.Args[1], num.Uint64)
	cross := g.op(MulLowHalves, g.upperHalf(x), y)
	if y.Op != Const || y.Const.Uint()>>32 != 0 {
		cross = g.op(Add, cross, g.op(MulLowHalves, x, g.upperHalf(y)))
	}
	return g.bitcast(g.op(Add, g.op(MulLowHalves, x, y), g.counted(ShiftLeft, cross, 32)), n.Kind)
}

func (g *graph) upperHalf(x *Node) *Node {
	if x.Op == Const {
		return g.uint(x.Kind, x.Const.Uint()>>32)
	}
	return g.logicalShift(ShiftRight, x, 32)
}

// logicalShift shifts x as if it were unsigned.
func (g *graph) logicalShift(op Op, x *Node, count int) *Node {
	return g.bitcast(g.counted(op, g.bitcast(x, UnsignedKind(Size(x.Kind))), count), x.Kind)
}

func (g *graph) expandMulHigh(n *Node) *Node {
	x, y, size := n.Args[0], n.Args[1], Size(n.Kind)
	if size == 8 {
		return g.wideMulHigh(x, y)
	}
	wide := resized(n.Kind, 2*size)
	if size != 4 || !g.target.Has(MulLowHalves, wide) {
		product := g.op(Mul, g.extended(x, wide), g.extended(y, wide))
		return g.resize(Convert, n.Kind, n.Range, g.logicalShift(ShiftRight, product, 8*size))
	}
	x, y = g.bitcast(x, wide), g.bitcast(y, wide)
	even, odd := g.op(MulLowHalves, x, y), g.op(MulLowHalves, g.upperHalf(x), g.upperHalf(y))
	return g.bitcast(g.op(Or, g.upperHalf(even), g.opWith(And, odd, 0xffffffff<<32)), n.Kind)
}

// wideMulHigh multiplies 64-bit lanes half by half, as on paper.
func (g *graph) wideMulHigh(a, b *Node) *Node {
	x, y := g.bitcast(a, num.Uint64), g.bitcast(b, num.Uint64)
	first := g.op(Add, g.op(MulLowHalves, g.upperHalf(x), y), g.upperHalf(g.op(MulLowHalves, x, y)))
	second := g.op(Add, g.op(MulLowHalves, x, g.upperHalf(y)), g.opWith(And, first, 0xffffffff))
	high := g.op(Add, g.op(MulLowHalves, g.upperHalf(x), g.upperHalf(y)), g.op(Add, g.upperHalf(first), g.upperHalf(second)))
	high = g.bitcast(high, a.Kind)
	if num.Signed.Has(a.Kind) {
		return g.op(Sub, high, g.op(Add, g.op(And, g.signOf(a), b), g.op(And, g.signOf(b), a)))
	}
	return high
}

func (g *graph) expandShift(n *Node) *Node {
	x, count := n.Args[0], int(n.Imm)
	switch {
	case n.Op == ShiftRight && num.Signed.Has(n.Kind):
		sign := signBit(n.Kind) >> count
		return g.opWith(Sub, g.opWith(Xor, g.logicalShift(ShiftRight, x, count), sign), sign)
	case n.Op == ShiftLeft && count == 1:
		return g.op(Add, x, x)
	}
	// Bytes move in pairs, and lose what crosses between them.
	kept := uint64(0xff) >> count
	if n.Op == ShiftLeft {
		kept <<= count
	}
	return g.opWith(And, g.bitcast(g.counted(n.Op, g.bitcast(x, num.Uint16), count), n.Kind), kept)
}

func (g *graph) expandShiftBy(n *Node) *Node {
	x, count := n.Args[0], n.Args[1]
	if Size(n.Kind) < 4 {
		wide := resized(n.Kind, 2*Size(n.Kind))
		return g.resize(Convert, n.Kind, n.Range, g.op(n.Op, g.extended(x, wide), g.extended(count, wide)))
	}
	sign, unsigned := g.signOf(x), UnsignedKind(Size(n.Kind))
	magnitude := g.op(ShiftRightBy, g.bitcast(g.op(Xor, x, sign), unsigned), g.bitcast(count, unsigned))
	return g.op(Xor, g.bitcast(magnitude, n.Kind), sign)
}

func (g *graph) expandRotate(n *Node) *Node {
	x, count := n.Args[0], int(n.Imm)
	if count%8 == 0 {
		return g.counted(RotateBytes, x, count/8)
	}
	return g.op(Or, g.counted(ShiftLeft, x, count), g.counted(ShiftRight, x, n.Kind.Bits()-count))
}

func (g *graph) expandRotateBy(n *Node) *Node {
	x, count := n.Args[0], n.Args[1]
	return g.op(Or, g.op(ShiftLeftBy, x, count), g.op(ShiftRightBy, x, g.op(Sub, g.int(n.Kind, int64(n.Kind.Bits())), count)))
}

// byNibbles returns a table's entries for the low and the high half of each byte.
func (g *graph) byNibbles(x *Node, low, high func(nibble uint8) uint8) (*Node, *Node) {
	lookup := func(entry func(uint8) uint8, index *Node) *Node {
		table := &Array{Size: 1}
		for nibble := range uint8(16) {
			table.Table = append(table.Table, num.OfUint(num.Uint8, uint64(entry(nibble))))
		}
		return g.lookupAtOnce(table, num.Uint8, 0, 16, index)
	}
	x = g.bitcast(x, num.Uint8)
	return lookup(low, g.opWith(And, x, 15)), lookup(high, g.counted(ShiftRight, x, 4))
}

func (g *graph) expandOnesCount(n *Node) *Node {
	if Size(n.Kind) == 1 {
		count := func(nibble uint8) uint8 { return uint8(bits.OnesCount8(nibble)) }
		low, high := g.byNibbles(n.Args[0], count, count)
		return g.op(Add, low, high)
	}
	counts := g.op(OnesCount, g.bitcast(n.Args[0], num.Uint8))
	if Size(n.Kind) == 8 && g.target.Has(SumAbsDiff, num.Uint8) {
		return g.ranged(SumAbsDiff, n.Kind, n.Range, counts, g.int(num.Uint8, 0))
	}
	for counts.Kind != n.Kind {
		counts = g.pairSum(counts, Range{0, float64(counts.Kind.Bits())})
	}
	return counts
}

func (g *graph) expandLeadingZeros(n *Node) *Node {
	x := n.Args[0]
	for count := 1; count < n.Kind.Bits(); count *= 2 {
		x = g.op(Or, x, g.counted(ShiftRight, x, count))
	}
	return g.op(OnesCount, g.opWith(Xor, x, math.MaxUint64))
}

func (g *graph) expandReverseBits(n *Node) *Node {
	x := n.Args[0]
	if n.Kind != num.Uint8 {
		return g.op(ReverseBytes, g.bitcast(g.op(ReverseBits, g.bitcast(x, num.Uint8)), n.Kind))
	}
	low, high := g.byNibbles(x, bits.Reverse8, func(nibble uint8) uint8 { return bits.Reverse8(nibble) >> 4 })
	return g.op(Or, low, high)
}

// pairSum adds neighbouring lanes of x, whose values lie in r.
func (g *graph) pairSum(x *Node, r Range) *Node {
	wide := resized(x.Kind, 2*Size(x.Kind))
	r = Range{2 * r.Low, 2 * r.High}
	if Size(x.Kind) == 2 && r.within(Range{2 * math.MinInt16, 2 * math.MaxInt16}) && !g.target.Has(PairSum, x.Kind) && g.target.Has(Dot, num.Int16) {
		return g.ranged(Dot, wide, r, g.int(wide, 0), g.bitcast(x, num.Int16), g.int(num.Int16, 1))
	}
	return g.ranged(PairSum, wide, r, x)
}

func (g *graph) expandPairSum(n *Node) *Node {
	x, half := g.bitcast(n.Args[0], n.Kind), n.Kind.Bits()/2
	low := g.opWith(And, x, 1<<half-1)
	if num.Signed.Has(n.Kind) {
		low = g.counted(ShiftRight, g.counted(ShiftLeft, x, half), half)
	}
	return g.op(Add, low, g.counted(ShiftRight, x, half))
}
