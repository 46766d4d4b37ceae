package opt

import (
	"cmp"
	"math"
	"slices"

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

var commutative = []num.Op{num.Add, num.Mul, num.And, num.Or, num.Xor, num.Eq, num.Ne, num.Min, num.Max, num.MulHigh}

func commutes(in *ir.Instr) bool {
	return slices.Contains(commutative, in.Arith) && (in.Arith != num.Add || in.Args[0].Kind() != num.String)
}

// algebra returns a simpler value for an OpArith, or nil. What can be said as a
// pattern and a result is in the table of rules, and the rest is here.
func (s *simplifier) algebra(in *ir.Instr) *ir.Value {
	if !slices.ContainsFunc(in.Args, func(v *ir.Value) bool { return !isConstant(v) }) {
		return s.compute(in)
	}
	kind := in.Args[0].Kind()
	if in.Arith == num.Add && num.Integers.Has(kind) && isConstant(in.Args[0]) {
		in.Args = []*ir.Value{in.Args[1], in.Args[0]}
	}
	if v := s.rewrite(in); v != nil {
		return v
	}
	switch {
	case len(in.Args) == 1:
		return s.unary(in.Arith, in.Args[0], in.Results[0].Type)
	case kind == num.Bool && (in.Arith == num.And || in.Arith == num.Or):
		return s.withoutRepeats(in.Arith, in.Args[0], in.Args[1])
	case num.Integers.Has(kind):
		return s.onIntegers(in.Arith, in.Args[0], in.Args[1], in.Results[0].Type)
	case num.Floats.Has(kind):
		return s.withNaN(in)
	case num.Complexes.Has(kind) && s.fast && in.Arith == num.Mul:
		return cmp.Or(s.complexProduct(in.Args[0], in.Args[1]), s.complexProduct(in.Args[1], in.Args[0]))
	}
	return nil
}

// compute returns the result of an operation on constants, unless it is for run time.
func (s *simplifier) compute(in *ir.Instr) *ir.Value {
	var operands [3]num.Value
	for i, arg := range in.Args {
		operands[i] = arg.Def.Const
	}
	if in.Arith == num.Add && len(operands[0].Text())+len(operands[1].Text()) > num.MaxFoldedText {
		return nil
	}
	result := in.Results[0]
	c, err := num.Apply(in.Arith, result.Kind(), operands[:]...)
	if err != nil {
		return nil
	}
	folded := s.builder().TypedConst(c, result.Type).Def
	// A subtraction is held as a sum, and should print with the literal that it had.
	if old := in.Args[0].Def.Spelling; in.Arith == num.Neg && num.Signed.Has(c.Kind) && c.Int() < 0 && c != operands[0] && old != nil && old.Named == nil {
		folded.Spelling = &ir.Spelling{Literal: "-" + old.Literal}
	}
	return s.intern(folded)
}

func (s *simplifier) unary(op num.Op, x *ir.Value, result ir.Type) *ir.Value {
	if op == num.Convert && ir.Identical(x.Type, result) {
		return x
	}
	inner := x.From(ir.OpArith)
	if inner == nil {
		return nil
	}
	if opposite, exists := inner.Opposite(); exists && op == num.Not {
		return s.arith(opposite, result, inner.Args...)
	}
	if op == num.Not && x.Kind() == num.Bool && (inner.Arith == num.And || inner.Arith == num.Or) && negatesCleanly(x, rangeDepth) {
		return s.arith(num.And+num.Or-inner.Arith, result, s.arith(op, result, inner.Args[0]), s.arith(op, result, inner.Args[1]))
	}
	if inner.Arith != num.Convert || !num.Integers.Has(inner.Args[0].Kind()) {
		return nil
	}
	switch source := inner.Args[0]; {
	case num.Floor <= op && op <= num.Round:
		return x
	case op == num.Convert && ir.Identical(source.Type, result) && isReversible(source.Kind(), x.Kind()):
		return source
	}
	return nil
}

// negatesCleanly reports whether a condition is made of comparisons that have opposites.
func negatesCleanly(v *ir.Value, depth int) bool {
	in := v.From(ir.OpArith)
	if in == nil {
		return false
	}
	if (in.Arith == num.And || in.Arith == num.Or) && depth > 0 {
		return negatesCleanly(in.Args[0], depth-1) && negatesCleanly(in.Args[1], depth-1)
	}
	_, exists := in.Opposite()
	return exists
}

// maxTerms bounds the chains of && or || that are searched for a repeated term.
const maxTerms = 32

// termsOf returns the conditions that op joins to make v, or nil if they are too many.
func termsOf(op num.Op, v *ir.Value) (terms []*ir.Value) {
	for pending := []*ir.Value{v}; len(pending) > 0; {
		v, pending = pending[len(pending)-1], pending[:len(pending)-1]
		if in := v.FromArith(op); in != nil {
			pending = append(pending, in.Args[1], in.Args[0])
		} else {
			terms = append(terms, v)
		}
		if len(terms)+len(pending) > maxTerms {
			return nil
		}
	}
	return terms
}

// withoutRepeats returns x op y without the terms of y that x has, if there are any.
func (s *simplifier) withoutRepeats(op num.Op, x, y *ir.Value) *ir.Value {
	known, terms := termsOf(op, x), termsOf(op, y)
	isKnown := func(v *ir.Value) bool { return slices.Contains(known, v) }
	if !slices.ContainsFunc(terms, isKnown) {
		return nil
	}
	for _, term := range slices.DeleteFunc(terms, isKnown) {
		x = s.arith(op, x.Type, x, term)
	}
	return x
}

// isReversible reports whether converting from one integer kind to another and
// back changes nothing, on any platform.
func isReversible(from, to num.Kind) bool {
	narrowest := to.Bits()
	if to == num.Int {
		narrowest = 32
	}
	return wrapping.Has(from) && wrapping.Has(to) && from.Bits() <= narrowest
}

func (s *simplifier) onIntegers(op num.Op, x, y *ir.Value, result ir.Type) *ir.Value {
	switch kind := x.Kind(); {
	case op.IsComparison():
		if outcome, known := s.facts.decide(op, x, y); known {
			return s.constant(num.OfBool(outcome), result)
		}
		if s.guards {
			if v := s.withoutOne(op, x, y, result); v != nil {
				return v
			}
		}
		return s.withoutNegation(op, x, y, result)
	case op == num.Min || op == num.Max:
		if below, known := s.facts.decide(num.Le, x, y); known && below == (op == num.Min) {
			return x
		} else if known {
			return y
		}
	case op.IsShift() && isLiteral(y) && s.facts.rangeOf(y, 0).lo >= int64(kind.Bits()):
		if op == num.Shl || num.Unsigned.Has(kind) {
			return s.constant(number(kind, 0), result)
		}
		return s.arith(op, result, x, s.integer(int64(kind.Bits()-1)))
	}
	return nil
}

// withoutNegation turns -x op c into -c op x, where neither negation can wrap.
func (s *simplifier) withoutNegation(op num.Op, x, c *ir.Value, result ir.Type) *ir.Value {
	negation, kind := x.FromArith(num.Neg), x.Kind()
	if negation == nil || !isLiteral(c) || !num.Signed.Has(kind) {
		return nil
	}
	lowest := fullRange(kind).lo
	ordered := op != num.Eq && op != num.Ne
	if ordered && (s.facts.rangeOf(negation.Args[0], rangeDepth).lo == lowest || s.facts.rangeOf(c, 0).lo == lowest) {
		return nil
	}
	return s.arith(mirrored[op], result, negation.Args[0], s.arith(num.Neg, c.Type, c))
}

// withoutOne turns x >= y + 1 into x > y, and so on, where the sum cannot wrap.
func (s *simplifier) withoutOne(op num.Op, x, y *ir.Value, result ir.Type) *ir.Value {
	if op == num.Gt || op == num.Le {
		op, x, y = mirrored[op], y, x
	}
	xBase, xOffset := s.facts.split(x)
	yBase, yOffset := s.facts.split(y)
	if op != num.Ge && op != num.Lt || yOffset-xOffset != 1 || xOffset != 0 && yOffset != 0 {
		return nil
	}
	if op == num.Ge {
		return s.arith(num.Gt, result, xBase, yBase)
	}
	return s.arith(num.Le, result, xBase, yBase)
}

// mirrored holds the comparison that gives the same with its operands exchanged.
var mirrored = map[num.Op]num.Op{num.Eq: num.Eq, num.Ne: num.Ne, num.Lt: num.Gt, num.Gt: num.Lt, num.Le: num.Ge, num.Ge: num.Le}

// withNaN returns the result of an operation on floats of which one is a constant NaN.
func (s *simplifier) withNaN(in *ir.Instr) *ir.Value {
	i := slices.IndexFunc(in.Args, func(v *ir.Value) bool { return isConstant(v) && math.IsNaN(v.Def.Const.Float()) })
	switch {
	case i < 0 || in.Arith == num.Complex:
		return nil
	case in.Arith.IsComparison():
		return s.constant(num.OfBool(in.Arith == num.Ne), in.Results[0].Type)
	}
	return in.Args[i]
}

// complexProduct returns z * factor if that is a constant real number times 1, i,
// 1+i or 1-i, which saves two products. It is for Fast functions.
func (s *simplifier) complexProduct(z, factor *ir.Value) *ir.Value {
	c, known := factor.Constant()
	re, im := c.Float(), c.Imag()
	if !known || re != 0 && im != 0 && math.Abs(re) != math.Abs(im) {
		return nil
	}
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
	factor = s.constant(num.OfFloat(part.Kind, scale), part)
	return s.arith(num.Complex, z.Type, s.arith(num.Mul, part, a, factor), s.arith(num.Mul, part, b, factor))
}
