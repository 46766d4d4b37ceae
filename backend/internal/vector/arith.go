package vector

import (
	"example.com/elevator/backend/internal/affine"
	"example.com/elevator/backend/internal/ir"
	"example.com/elevator/internal/num"
)

// A value is a number in lanes: one node, or the two parts of a complex number.
type value []*Node

// arithmetic translates an OpArith.
func (t *translator) arithmetic(in *ir.Instr) value {
	op, k, result := in.Arith, in.Args[0].Kind(), in.Results[0].Kind()
	operands := []value{t.value(in.Args[0]), t.value(in.Args[len(in.Args)-1])}
	x, y := operands[0][0], operands[1][0]
	switch {
	case num.Complexes.Has(k):
		return t.complex(in, operands[0], operands[1])
	case op == num.Complex:
		return value{x, y}
	case op == num.Convert && num.Complexes.Has(result):
		return value{t.toFloat(x, result.Part()), t.float(result.Part(), 0)}
	case op == num.Convert && k != num.Bool:
		return value{t.convert(x, k, result)}
	case op == num.ToBits:
		return value{t.bits(x)}
	case op == num.FromBits:
		return value{t.fromBits(x)}
	case num.Integers.Has(k):
		return value{t.integerArithmetic(in, x, y)}
	case op.IsComparison():
		return value{t.compare(op, k, x, y)}
	case op == num.Not:
		return value{t.not(x)}
	case op.Arity() == 1:
		return value{t.floating(op, x)}
	}
	return value{t.floating(op, x, y)}
}

func (t *translator) integerArithmetic(in *ir.Instr, x, y *Node) *Node {
	op, k := in.Arith, in.Args[0].Kind()
	switch {
	case op.Arity() == 1:
		return t.unary(op, k, x)
	case op.IsShift():
		if y.Range.Low < 0 {
			y = t.assume(in.Args[1], Range{0, 127})
		}
		if y == nil {
			t.refuse(in, "it shifts by a count that may be negative")
		}
		return t.shift(op, k, x, y)
	case op == num.Div || op == num.Rem:
		return t.division(in, x, y)
	case op == num.Add || op == num.Sub || op == num.Min || op == num.Max || op.IsComparison():
		x, y = t.modest(in.Args[0], x, y), t.modest(in.Args[1], y, x)
	}
	if op.IsComparison() {
		return t.compare(op, k, x, y)
	}
	return t.integer(op, k, x, y)
}

func (t *translator) division(in *ir.Instr, x, d *Node) *Node {
	if d.Range.Low <= 0 && d.Range.High >= 0 {
		if d = t.assume(in.Args[1], Range{1, modestLimit}); d == nil {
			t.refuse(in, "it divides by an integer that may be zero")
		}
	}
	divide := t.quotient
	if in.Arith == num.Rem {
		divide = t.remainder
	}
	n := divide(in.Args[0].Kind(), x, d)
	if n == nil {
		t.refuse(in, "it divides 64-bit integers; narrower ones would do")
	}
	return n
}

// modestLimit is the size that counters, and some parameters, are assumed to
// stay below. Two such numbers add up within 32 bits.
const modestLimit = 1<<30 - 1

// modest returns the node n of v, in 32 bits if it is an Int from outside that
// would otherwise widen the narrow lanes of its partner.
func (t *translator) modest(v *ir.Value, n, partner *Node) *Node {
	if n.Op != Input || v.Kind() != num.Int || !partner.Varies || Size(partner.Kind) == 8 || !t.Precedes(v, t.root) {
		return n
	}
	narrow := t.confined(n, Range{-modestLimit, modestLimit})
	// It may only be part of an index, and then needs no guard.
	t.wishes[narrow] = v
	return narrow
}

// assume returns v on the condition that it lies in r, or nil if Go cannot test
// that before the loop.
func (t *translator) assume(v *ir.Value, r Range) *Node {
	n := t.value(v)[0]
	if n.Op == Const || !t.Precedes(v, t.root) {
		return nil
	}
	narrow := t.confined(n, r)
	t.guardConfined(v, narrow)
	return narrow
}

// confined returns n with a narrower range, which guardConfined must make true.
func (g *graph) confined(n *Node, r Range) *Node {
	lanes := n.Kind
	if Size(lanes) == 8 {
		lanes = num.Int32
	}
	return g.add(Node{Op: Arith, Arith: num.Convert, Kind: lanes, Args: []*Node{n}, Range: r.intersect(n.Range)})
}

func (t *translator) guardConfined(v *ir.Value, narrow *Node) {
	wide := narrow.Args[0]
	// A large unsigned number is negative as an int.
	if wide.Range.Low < narrow.Range.Low || Size(wide.Kind) == 8 {
		t.guards.compare(t.Of(v), num.Ge, affine.Constant(int64(narrow.Range.Low)))
	}
	if wide.Range.High > narrow.Range.High {
		t.guards.compare(t.Of(v), num.Le, affine.Constant(int64(narrow.Range.High)))
	}
}

func (t *translator) complex(in *ir.Instr, x, y value) value {
	op, result := in.Arith, in.Results[0].Kind()
	resize := func(v value, k num.Kind) value { return value{t.toFloat(v[0], k), t.toFloat(v[1], k)} }
	switch op {
	case num.Real:
		return x[:1]
	case num.Imag:
		return x[1:]
	case num.Convert:
		return resize(x, result.Part())
	case num.Neg:
		return value{t.raw(op, x[0]), t.raw(op, x[1])}
	case num.Add, num.Sub:
		return value{t.raw(op, x[0], y[0]), t.raw(op, x[1], y[1])}
	case num.Eq, num.Ne:
		equal := t.both(t.raw(num.Eq, x[0], y[0]), t.raw(num.Eq, x[1], y[1]))
		if op == num.Ne {
			return value{t.not(equal)}
		}
		return value{equal}
	case num.Div:
		t.refuse(in, "it divides complex numbers")
	}
	if !t.plan.Fast {
		// Go multiplies Complex64s as Complex128s.
		x, y = resize(x, num.Float64), resize(y, num.Float64)
	}
	re := t.raw(num.Sub, t.raw(num.Mul, x[0], y[0]), t.raw(num.Mul, x[1], y[1]))
	im := t.raw(num.Add, t.raw(num.Mul, x[0], y[1]), t.raw(num.Mul, x[1], y[0]))
	return resize(value{re, im}, result.Part())
}
