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
func integerRange(op Op, k num.Kind, x, y Range) (r Range, unwrapped bool) {
	r = exactRanges[op](x, y)
	if op == Min || op == Max || op == ShiftRight || r.exact() && r.Fits(k) && (op == And || x.exact() && y.exact()) {
		return r, true
	}
	return rangeOf(k), false
}

// exactRanges holds the range of each operation on unbounded integers.
var exactRanges = map[Op]func(x, y Range) Range{
	Add: func(x, y Range) Range { return Range{x.Low + y.Low, x.High + y.High} },
	Sub: func(x, y Range) Range { return Range{x.Low - y.High, x.High - y.Low} },
	Mul: func(x, y Range) Range { return corners(x, y, func(x, y float64) float64 { return x * y }) },
	Min: func(x, y Range) Range { return corners(x, y, math.Min) },
	Max: func(x, y Range) Range { return corners(x, y, math.Max) },
	Abs: func(x, _ Range) Range { return Range{0, x.magnitude()} },
	And: func(x, y Range) Range {
		switch {
		case x.Low >= 0 && (y.Low < 0 || x.High <= y.High):
			return Range{0, x.High}
		case y.Low >= 0:
			return Range{0, y.High}
		}
		return bitwiseRange(x, y)
	},
	AndNot: func(x, y Range) Range {
		if x.Low >= 0 {
			return Range{0, x.High}
		}
		return bitwiseRange(x, y)
	},
	Or:  bitwiseRange,
	Xor: bitwiseRange,
	ShiftLeft: func(x, y Range) Range {
		return corners(x, y, func(x, n float64) float64 { return math.Ldexp(x, int(min(max(n, 0), 64))) })
	},
	ShiftRight: func(x, y Range) Range {
		return corners(x, y, func(x, n float64) float64 { return math.Floor(x / math.Exp2(min(max(n, 0), 64))) })
	},
}

// bitwiseRange returns all the numbers of no more bits than x and y have.
func bitwiseRange(x, y Range) Range {
	_, bits := math.Frexp(max(x.magnitude(), y.magnitude()))
	limit := math.Ldexp(1, bits)
	if x.Low >= 0 && y.Low >= 0 {
		return Range{0, limit - 1}
	}
	return Range{-limit, limit - 1}
}

// floatRange follows the operations with which programs bound a float before
// they convert it to an integer.
func floatRange(op Op, k num.Kind, x, y Range) Range {
	switch {
	case op == Min || op == Max:
		return exactRanges[op](x, y)
	case op == Floor || op == Ceil || op == Trunc || op == Round:
		return Range{math.Floor(x.Low), math.Ceil(x.High)}
	}
	return rangeOf(k)
}
