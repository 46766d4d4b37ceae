package opt

import (
	"math"

	"example.com/elevator/backend/internal/ir"
	"example.com/elevator/internal/num"
)

func is(v *ir.Value, c num.Value) bool { return isConstant(v) && v.Def.Const == c }

// number returns n as a value of a number kind.
func number(kind num.Kind, n int64) num.Value {
	switch {
	case num.Floats.Has(kind):
		return num.OfFloat(kind, float64(n))
	case num.Complexes.Has(kind):
		return num.OfComplex(kind, float64(n), 0)
	}
	return num.OfInt(kind, n)
}

// equals reports whether v is the constant n. Negative zero is not 0.
func equals(v *ir.Value, n int64) bool { return is(v, number(v.Kind(), n)) }

func commutes(in *ir.Instr) bool {
	switch in.Arith {
	case num.Add:
		return in.Args[0].Kind() != num.String
	case num.Mul, num.And, num.Or, num.Xor, num.Eq, num.Ne, num.Min, num.Max:
		return true
	}
	return false
}

// algebra returns a simpler value for an OpArith, or nil.
func (s *simplifier) algebra(in *ir.Instr) *ir.Value {
	op, result := in.Arith, in.Results[0]
	x, y := in.Args[0], in.Args[len(in.Args)-1]
	if op >= num.OnesCount {
		return nil
	}
	if isConstant(x) && isConstant(y) {
		if op == num.Add && len(x.Def.Const.Text())+len(y.Def.Const.Text()) > num.MaxFoldedText {
			return nil
		}
		if c, err := num.Apply(op, result.Kind(), x.Def.Const, y.Def.Const); err == nil {
			return s.constant(c, result.Type)
		}
		return nil
	}
	if len(in.Args) == 1 {
		return s.unary(op, x, result.Type)
	}
	if op.IsComparison() {
		if outcome, known := foregone(op, x, y); known {
			return s.constant(num.OfBool(outcome), result.Type)
		}
	}
	if isConstant(x) && commutes(in) {
		x, y = y, x
		if op == num.Add && num.Integers.Has(x.Kind()) {
			in.Args = []*ir.Value{x, y}
		}
	}
	switch kind := x.Kind(); {
	case kind == num.Bool:
		return s.logic(op, x, y, result.Type)
	case num.Integers.Has(kind):
		return s.integer(op, x, y)
	case num.Floats.Has(kind):
		return s.float(op, x, y, result.Type)
	case num.Complexes.Has(kind) && s.fast && isConstant(y):
		return s.complex(op, x, y.Def.Const)
	}
	return nil
}

func (s *simplifier) unary(op num.Op, x *ir.Value, result ir.Type) *ir.Value {
	inner := x.From(ir.OpArith)
	switch {
	case op == num.Convert && ir.Identical(x.Type, result), op == num.Abs && num.Unsigned.Has(x.Kind()):
		return x
	case op == num.Neg && x.Kind() == num.Nat:
		return s.constant(number(num.Nat, 0), result)
	case inner == nil:
		return nil
	case num.Floor <= op && op <= num.Round && inner.Arith == num.Convert && num.Integers.Has(inner.Args[0].Kind()):
		return x
	}
	if opposite, exists := inner.Opposite(); exists && op == num.Not {
		return s.arith(opposite, result, inner.Args...)
	}
	var undone *ir.Value
	switch [2]num.Op{op, inner.Arith} {
	case [2]num.Op{num.Neg, num.Neg}, [2]num.Op{num.Not, num.Not}, [2]num.Op{num.Real, num.Complex}, [2]num.Op{num.FromBits, num.ToBits}:
		undone = inner.Args[0]
	case [2]num.Op{num.Imag, num.Complex}:
		undone = inner.Args[1]
	}
	if undone == nil || !ir.Identical(undone.Type, result) {
		return nil
	}
	return undone
}

// foregone returns the outcome of a comparison if it is the same whatever the
// operand that is not a constant.
func foregone(op num.Op, x, y *ir.Value) (outcome, known bool) {
	kind := x.Kind()
	if num.Floats.Has(kind) {
		isNaN := func(v *ir.Value) bool { return isConstant(v) && math.IsNaN(v.Def.Const.Float()) }
		return op == num.Ne, isNaN(x) || isNaN(y)
	}
	if x == y {
		return op == num.Eq || op == num.Le || op == num.Ge, !num.Complexes.Has(kind)
	}
	if !num.Integers.Has(kind) || op == num.Eq || op == num.Ne {
		return false, false
	}
	if op == num.Gt || op == num.Le {
		x, y = y, x
	}
	// The question is now x < y or its opposite.
	lowest, highest := num.OfInt(kind, 0), num.OfInt(kind, -1)
	if num.Signed.Has(kind) {
		lowest = num.OfUint(kind, 1<<(kind.Bits()-1))
		highest = num.OfUint(kind, lowest.Uint()-1)
	}
	return op == num.Ge || op == num.Le, is(x, highest) || is(y, lowest)
}

func (s *simplifier) logic(op num.Op, x, y *ir.Value, result ir.Type) *ir.Value {
	c, known := y.Constant()
	switch {
	case !ir.Identical(x.Type, result) || !known && x != y:
		return nil
	case !known, c.Bool() == (op == num.And || op == num.Eq):
		return x
	case op == num.And || op == num.Or:
		return y
	}
	return s.arith(num.Not, result, x)
}

func (s *simplifier) integer(op num.Op, x, y *ir.Value) *ir.Value {
	kind, t := x.Kind(), x.Type
	zero := func() *ir.Value { return s.constant(number(kind, 0), t) }
	switch {
	case x == y && (op == num.And || op == num.Or || op == num.Min || op == num.Max):
		return x
	case x == y && (op == num.Sub || op == num.Xor || op == num.AndNot):
		return zero()
	case equals(x, 0) && op == num.Sub:
		return s.arith(num.Neg, t, y)
	case !isConstant(y):
		return nil
	}
	c := y.Def.Const
	switch op {
	case num.Add, num.Sub, num.Or, num.Xor, num.AndNot, num.Shl, num.Shr:
		if equals(y, 0) {
			return x
		}
	}
	switch {
	case equals(y, 1) && (op == num.Mul || op == num.Div), equals(y, -1) && op == num.And:
		return x
	case equals(y, 0) && (op == num.Mul || op == num.And), equals(y, 1) && op == num.Rem:
		return zero()
	case equals(y, -1) && op == num.Mul && num.Signed.Has(kind):
		return s.arith(num.Neg, t, x)
	case op == num.Sub && num.Signed.Has(kind):
		return s.arith(num.Add, t, x, s.arith(num.Neg, t, y))
	case op.IsShift() && c.Uint() >= uint64(kind.Bits()) && (c.Int() >= 0 || num.Unsigned.Has(c.Kind)):
		if op == num.Shl || num.Unsigned.Has(kind) {
			return zero()
		}
		return s.arith(op, t, x, s.constant(number(num.Int, int64(kind.Bits()-1)), intType))
	case op == num.Add || op == num.Mul || op == num.And || op == num.Or || op == num.Xor:
		return s.reassociate(op, x, y)
	}
	return nil
}

// reassociate returns a op (b op c) if x is a op b for a constant b, and otherwise nil.
func (s *simplifier) reassociate(op num.Op, x, c *ir.Value) *ir.Value {
	inner := x.FromArith(op)
	if inner == nil {
		return nil
	}
	for i, b := range inner.Args {
		if isConstant(b) {
			return s.arith(op, x.Type, inner.Args[1-i], s.arith(op, x.Type, b, c))
		}
	}
	return nil
}

func (s *simplifier) float(op num.Op, x, y *ir.Value, result ir.Type) *ir.Value {
	if isConstant(x) && math.IsNaN(x.Def.Const.Float()) && op != num.Complex {
		return x
	}
	if op == num.Complex {
		re, im := x.FromArith(num.Real), y.FromArith(num.Imag)
		if re != nil && im != nil && re.Args[0] == im.Args[0] && ir.Identical(re.Args[0].Type, result) {
			return re.Args[0]
		}
		return nil
	}
	if negated := y.FromArith(num.Neg); negated != nil && (op == num.Add || op == num.Sub) {
		return s.arith(num.Add+num.Sub-op, result, x, negated.Args[0])
	}
	if negated := x.FromArith(num.Neg); negated != nil && op == num.Add {
		return s.arith(num.Sub, result, y, negated.Args[0])
	}
	if s.fast && op == num.Sub && equals(x, 0) {
		return s.arith(num.Neg, result, y)
	}
	c, known := y.Constant()
	if !known {
		return nil
	}
	switch n := c.Float(); {
	case math.IsNaN(n):
		return y
	case n == 1 && (op == num.Mul || op == num.Div):
		return x
	case n == -1 && (op == num.Mul || op == num.Div):
		return s.arith(num.Neg, result, x)
	case n == 0 && (op == num.Add || op == num.Sub) && (s.fast || math.Signbit(n) == (op == num.Add)):
		// Only these two keep the sign of a zero.
		return x
	case n == 0 && op == num.Mul && s.fast:
		return y
	case op == num.Div:
		inverse := num.OfFloat(c.Kind, 1/n)
		fraction, _ := math.Frexp(math.Abs(n))
		if product := inverse.Float() * n; product == 1 && fraction == 0.5 || s.fast && math.Abs(product-1) < 1e-6 {
			return s.arith(num.Mul, result, x, s.constant(inverse, result))
		}
	case s.fast && (op == num.Add || op == num.Mul):
		return s.reassociate(op, x, y)
	}
	return nil
}

// complex simplifies z op c in a Fast function.
func (s *simplifier) complex(op num.Op, z *ir.Value, c num.Value) *ir.Value {
	re, im := c.Float(), c.Imag()
	switch {
	case re == 0 && im == 0 && (op == num.Add || op == num.Sub), re == 1 && im == 0 && (op == num.Mul || op == num.Div):
		return z
	case op == num.Div && (re != 0 || im != 0):
		inverse, _ := num.Apply(num.Div, c.Kind, number(c.Kind, 1), c)
		return s.arith(num.Mul, z.Type, z, s.constant(inverse, z.Type))
	case op != num.Mul || re != 0 && im != 0 && math.Abs(re) != math.Abs(im):
		return nil
	case re == -1 && im == 0:
		return s.arith(num.Neg, z.Type, z)
	}
	// The constant is a real number times 1, i, 1+i or 1-i, which saves two products.
	part := ir.Scalar{Kind: c.Kind.Part()}
	a, b, scale := s.arith(num.Real, part, z), s.arith(num.Imag, part, z), re
	switch {
	case im == 0:
	case re == 0:
		a, b, scale = s.arith(num.Neg, part, b), a, im
	case re == im:
		a, b = s.arith(num.Sub, part, a, b), s.arith(num.Add, part, a, b)
	default:
		a, b = s.arith(num.Add, part, a, b), s.arith(num.Sub, part, b, a)
	}
	factor := s.constant(num.OfFloat(part.Kind, scale), part)
	return s.arith(num.Complex, z.Type, s.arith(num.Mul, part, a, factor), s.arith(num.Mul, part, b, factor))
}
