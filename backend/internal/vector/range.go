package vector

import (
	"math"

	"example.com/elevator/internal/num"
)

// A Range holds every value that a node can have, NaN aside. Its ends are exact
// up to exactLimit; beyond that they are the ends of the node's kind.
type Range struct{ Low, High float64 }

const exactLimit = 1 << 52

// rangeOf returns the range of all values of a kind.
func rangeOf(k num.Kind) Range {
	switch {
	case num.Signed.Has(k):
		half := math.Ldexp(1, k.Bits()-1)
		return Range{-half, half - 1}
	case num.Unsigned.Has(k):
		return Range{0, math.Ldexp(1, k.Bits()) - 1}
	}
	return Range{math.Inf(-1), math.Inf(1)}
}

func rangeOfConst(c num.Value) Range {
	var x float64
	switch {
	case num.Floats.Has(c.Kind):
		x = c.Float()
	case num.Signed.Has(c.Kind):
		x = float64(c.Int())
	default:
		x = float64(c.Uint())
	}
	if r := (Range{x, x}); r.exact() {
		return r
	}
	return rangeOf(c.Kind)
}

func (r Range) exact() bool { return r.within(Range{-exactLimit, exactLimit}) }

func (r Range) within(outer Range) bool { return outer.Low <= r.Low && r.High <= outer.High }

// Fits reports whether every value of r is one of the integer kind k.
func (r Range) Fits(k num.Kind) bool { return r.within(rangeOf(k)) }

func (r Range) union(s Range) Range { return Range{min(r.Low, s.Low), max(r.High, s.High)} }

func (r Range) intersect(s Range) Range { return Range{max(r.Low, s.Low), min(r.High, s.High)} }

func (r Range) magnitude() float64 { return max(-r.Low, r.High) }

// corners returns the range of a function that is monotonic in each argument.
func corners(x, y Range, f func(x, y float64) float64) Range {
	a, b, c, d := f(x.Low, y.Low), f(x.Low, y.High), f(x.High, y.Low), f(x.High, y.High)
	return Range{min(a, b, c, d), max(a, b, c, d)}
}

// integerRange returns the range of an operation on integers of kind k, and
// whether that is its true result, which does not wrap.
func integerRange(op num.Op, k num.Kind, x, y Range) (r Range, unwrapped bool) {
	switch op {
	case num.Min:
		return corners(x, y, math.Min), true
	case num.Max:
		return corners(x, y, math.Max), true
	case num.Shr:
		return corners(x, y, func(x, n float64) float64 { return math.Floor(x / math.Exp2(min(max(n, 0), 64))) }), true
	case num.And, num.AndNot, num.Or, num.Xor:
		r = bitwiseRange(op, x, y)
	case num.Add:
		r = Range{x.Low + y.Low, x.High + y.High}
	case num.Sub:
		r = Range{x.Low - y.High, x.High - y.Low}
	case num.Mul:
		r = corners(x, y, func(x, y float64) float64 { return x * y })
	case num.Shl:
		r = corners(x, y, func(x, n float64) float64 { return math.Ldexp(x, int(min(max(n, 0), 64))) })
	case num.Abs:
		r = Range{0, x.magnitude()}
	}
	if r.exact() && r.Fits(k) && (op == num.And || x.exact() && y.exact()) {
		return r, true
	}
	return rangeOf(k), false
}

func bitwiseRange(op num.Op, x, y Range) Range {
	switch {
	case x.Low >= 0 && (op == num.AndNot || op == num.And && (y.Low < 0 || x.High <= y.High)):
		return Range{0, x.High}
	case y.Low >= 0 && op == num.And:
		return Range{0, y.High}
	}
	_, bits := math.Frexp(max(x.magnitude(), y.magnitude()))
	limit := math.Ldexp(1, bits)
	if x.Low >= 0 && y.Low >= 0 {
		return Range{0, limit - 1}
	}
	return Range{-limit, limit - 1}
}

// floatRange follows the operations with which programs bound a float before
// they convert it to an integer.
func floatRange(op num.Op, k num.Kind, x, y Range) Range {
	switch op {
	case num.Min:
		return corners(x, y, math.Min)
	case num.Max:
		return corners(x, y, math.Max)
	case num.Floor, num.Ceil, num.Trunc, num.Round:
		return Range{math.Floor(x.Low), math.Ceil(x.High)}
	}
	return rangeOf(k)
}
