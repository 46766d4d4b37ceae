package vector

import (
	"fmt"
	"math"

	"example.com/elevator/backend/internal/affine"
	"example.com/elevator/backend/internal/ir"
	"example.com/elevator/backend/internal/remark"
	"example.com/elevator/internal/num"
)

// A value is a number in lanes: one node, or the two parts of a complex number.
type value []*Node

// lanewiseOps holds the operations on scalars that have a counterpart on lanes.
var lanewiseOps = map[num.Op]Op{
	num.Add: Add, num.Sub: Sub, num.Mul: Mul, num.Div: Div, num.And: And, num.Or: Or, num.Xor: Xor, num.AndNot: AndNot,
	num.Shl: ShiftLeft, num.Shr: ShiftRight, num.Eq: Eq, num.Lt: Lt, num.Le: Le, num.Min: Min, num.Max: Max,
	num.Neg: Neg, num.Abs: Abs, num.Sqrt: Sqrt, num.Floor: Floor, num.Ceil: Ceil, num.Trunc: Trunc, num.Round: Round,
	num.OnesCount: OnesCount, num.LeadingZeros: LeadingZeros, num.ReverseBytes: ReverseBytes, num.ReverseBits: ReverseBits,
	num.MulHigh: MulHigh, num.FMA: MulAdd,
}

// arithmetic translates an OpArith.
func (t *translator) arithmetic(in *ir.Instr) value {
	k, result := in.Args[0].Kind(), in.Results[0].Kind()
	first, last := t.value(in.Args[0]), t.value(in.Args[len(in.Args)-1])
	switch {
	case num.Complexes.Has(k):
		return t.complex(in, first, last)
	case in.Arith == num.Complex:
		return value{first[0], last[0]}
	case num.Complexes.Has(result):
		return value{t.toFloat(first[0], result.Part()), t.float(result.Part(), 0)}
	}
	n := t.real(in, first[0], last[0])
	if t.origins[n] == nil {
		t.origins[n] = in
	}
	return value{n}
}

// real translates an operation on real numbers or Bools, whose first and last
// operands are x and y.
func (t *translator) real(in *ir.Instr, x, y *Node) *Node {
	op, k, result := lanewiseOps[in.Arith], in.Args[0].Kind(), in.Results[0].Kind()
	integral := num.Integers.Has(k)
	switch in.Arith {
	case num.Add, num.Sub, num.Min, num.Max:
		if !integral {
			return t.floating(op, x, y)
		}
		return t.integer(op, k, t.narrowedInput(in.Args[0], x, y), t.narrowedInput(in.Args[1], y, x))
	case num.Eq, num.Ne, num.Lt, num.Le, num.Gt, num.Ge:
		return t.compare(in.Arith, k, t.narrowedInput(in.Args[0], x, y), t.narrowedInput(in.Args[1], y, x))
	case num.Mul, num.Xor, num.AndNot, num.And, num.Or:
		switch {
		case k == num.Bool:
			return t.connect(op, x, y)
		case integral:
			return t.integer(op, k, x, y)
		}
		return t.floating(op, x, y)
	case num.Div, num.Rem:
		if !integral {
			return t.floating(op, x, y)
		}
		return t.division(in, x, y)
	case num.Shl, num.Shr:
		return t.shift(op, k, x, t.shiftCount(in, y))
	case num.Neg:
		if !integral {
			return t.floating(op, x)
		}
		return t.integer(Sub, k, t.int(k, 0), x)
	case num.Not:
		if !integral {
			return t.not(x)
		}
		return t.integer(Xor, k, x, t.int(k, -1))
	case num.Abs:
		if !integral {
			return t.floating(op, x)
		}
		return t.absolute(k, x)
	case num.Sqrt, num.Floor, num.Ceil, num.Trunc, num.Round:
		return t.floating(op, x)
	case num.FMA:
		return t.op(op, x, t.value(in.Args[1])[0], y)
	case num.ToBits, num.ToBits32:
		return t.toBits(x)
	case num.FromBits, num.FromBits32:
		return t.fromBits(x, result)
	case num.Convert:
		if k == num.Bool {
			return x
		}
		return t.convert(x, k, result)
	case num.OnesCount, num.LeadingZeros:
		return t.countBits(op, k, x)
	case num.TrailingZeros:
		return t.trailingZeros(k, x)
	case num.RotateLeft:
		return t.rotate(k, x, y)
	case num.ReverseBytes, num.ReverseBits:
		return t.op(op, t.as(x, laneKind(k)))
	case num.MulHigh:
		return t.op(op, t.as(x, laneKind(k)), t.as(y, laneKind(k)))
	case num.Real, num.Imag, num.Complex, num.Relaxed:
	}
	panic(fmt.Sprintf("vector: %v on %v", in.Arith, k))
}

// shiftCount returns the count of a shift, and leaves negative ones to Go.
func (t *translator) shiftCount(in *ir.Instr, count *Node) *Node {
	if count.Range.Low >= 0 {
		return count
	}
	if assumed := t.assume(in.Args[1], Range{0, 127}); assumed != nil {
		return assumed
	}
	t.exitIf(in, t.compare(num.Lt, in.Args[1].Kind(), count, t.int(count.Kind, 0)), "%s shifts by a count that may be negative")
	return count
}

func (t *translator) division(in *ir.Instr, x, d *Node) *Node {
	if d.Range.Low <= 0 && d.Range.High >= 0 {
		if assumed := t.assume(in.Args[1], Range{1, math.MaxInt32}); assumed != nil {
			d = assumed
		} else {
			t.exitIf(in, t.compare(num.Eq, in.Args[1].Kind(), d, t.int(d.Kind, 0)), "%s divides by an integer that may be zero")
		}
	}
	var q *Node
	k := in.Args[0].Kind()
	if d.Op != Const && d.Range.Low > 0 && d.Range.Fits(num.Int32) && t.Precedes(in.Args[1], t.root) && (x.Range.Fits(num.Int32) || x.Range.Fits(num.Uint32)) {
		q = t.invariantQuotient(in, x, d)
	} else {
		q = t.quotient(k, x, d)
	}
	switch {
	case q == nil:
		t.refuseWith(in, "use integers of 32 bits or fewer", "%s divides 64-bit integers", remark.Instr(in))
	case in.Arith == num.Rem:
		return t.remainder(k, x, d, q)
	}
	return q
}

// smallLimit is the size that counters, and some parameters, are assumed to stay
// below. Two such numbers add up within 32 bits.
const smallLimit = 1<<30 - 1

// narrowedInput returns the node n of v, in 32 bits if it is an Int from outside that
// would otherwise widen the narrow lanes of its partner.
func (t *translator) narrowedInput(v *ir.Value, n, partner *Node) *Node {
	if n.Op != Input || v.Kind() != num.Int || !partner.Varies || Size(partner.Kind) == 8 || !t.Precedes(v, t.root) {
		return n
	}
	narrow := t.confined(n, Range{-smallLimit, smallLimit})
	// It may only be part of an index, and then needs no guard.
	t.unguarded = append(t.unguarded, assumption{v, narrow})
	return narrow
}

// An assumption is that a value lies in the range of a node.
type assumption struct {
	value *ir.Value
	node  *Node
}

// assume returns v on the condition that it lies in r, or nil if Go cannot test
// that before the loop.
func (t *translator) assume(v *ir.Value, r Range) *Node {
	n := t.value(v)[0]
	if n.Op == Const || !t.Precedes(v, t.root) {
		return nil
	}
	narrow := t.confined(n, r)
	t.guard(assumption{v, narrow})
	return narrow
}

// confined returns n with a narrower range, which a guard must make true.
func (g *graph) confined(n *Node, r Range) *Node {
	lanes := n.Kind
	if Size(lanes) == 8 {
		lanes = num.Int32
	}
	return g.add(Node{Op: Convert, Kind: lanes, Width: Size(lanes), Args: []*Node{n}, Range: r.intersect(n.Range)})
}

func (t *translator) guard(a assumption) {
	wide, r := a.node.Args[0], a.node.Range
	// A large unsigned number is negative as an int.
	if wide.Range.Low < r.Low || Size(wide.Kind) == 8 {
		t.guards.atLeast(t.Of(a.value), affine.Constant(int64(r.Low)))
	}
	if wide.Range.High > r.High {
		t.guards.atMost(t.Of(a.value), affine.Constant(int64(r.High)))
	}
}

func (t *translator) complex(in *ir.Instr, x, y value) value {
	op, result := in.Arith, in.Results[0].Kind()
	rounded := func(v value, k num.Kind) value { return value{t.toFloat(v[0], k), t.toFloat(v[1], k)} }
	switch {
	case op == num.Real:
		return x[:1]
	case op == num.Imag:
		return x[1:]
	case op == num.Convert:
		return rounded(x, result.Part())
	case op == num.Neg:
		return value{t.op(Neg, x[0]), t.op(Neg, x[1])}
	case op == num.Add || op == num.Sub:
		return value{t.op(lanewiseOps[op], x[0], y[0]), t.op(lanewiseOps[op], x[1], y[1])}
	case op.IsComparison():
		equal := t.both(t.op(Eq, x[0], y[0]), t.op(Eq, x[1], y[1]))
		if op == num.Ne {
			return value{t.not(equal)}
		}
		return value{equal}
	case op != num.Mul:
		t.refuseWith(in, "multiply by the reciprocal", "%s divides complex numbers", remark.Instr(in))
	}
	if !t.fast {
		// Go multiplies Complex64s as Complex128s.
		x, y = rounded(x, num.Float64), rounded(y, num.Float64)
	}
	re := t.op(Sub, t.op(Mul, x[0], y[0]), t.op(Mul, x[1], y[1]))
	im := t.op(Add, t.op(Mul, x[0], y[1]), t.op(Mul, x[1], y[0]))
	return rounded(value{re, im}, result.Part())
}
