package lower

// This file turns a loop with a step into a count of its iterations, and an index
// from + k*step. The count must be right however near the bounds are to the ends
// of their type, so the plain formula serves only where it cannot overflow.

import (
	"math"

	"example.com/elevator/backend/internal/ir"
	"example.com/elevator/backend/internal/lower/shape"
	"example.com/elevator/internal/gotype"
	"example.com/elevator/internal/num"
)

// A loopRange is what the counter of an OpFor runs through.
type loopRange struct {
	from, to value
	counter  *shape.Shape
	// index gives the source's index for a value of the counter.
	index func(counter value) value
}

// trips returns the number of iterations, if it is a constant.
func (r loopRange) trips() (n int64, known bool) {
	from, fromKnown := r.from.(constant)
	to, toKnown := r.to.(constant)
	if !fromKnown || !toKnown {
		return 0, false
	}
	if runs, _ := num.Apply(num.Lt, num.Bool, from.Value, to.Value); !runs.Bool() {
		return 0, true
	}
	return int64(min(to.Uint()-from.Uint(), math.MaxInt64)), true
}

// nth returns the index in iteration k of a loop with constant bounds.
func (r loopRange) nth(l *lowerer, k int64) value {
	return r.index(l.calc(num.Add, r.from, l.number(k, r.counter)))
}

// rangeOf returns the range of a loop. A nil step is 1.
func (l *lowerer) rangeOf(from, to, step value) loopRange {
	s := shapeOfScalar(from)
	size, known := step.(constant)
	if step == nil || known && size.Uint() == 1 {
		return loopRange{from, to, s, func(i value) value { return i }}
	}
	zero := l.number(0, s)
	l.insist(l.calc(num.Ne, step, zero), "a loop's step is zero")
	up := l.calc(num.Gt, step, zero)
	low, high := l.choose(up, from, to), l.choose(up, to, from)
	if !known {
		name(up, "up")
		name(low, "low")
		name(high, "high")
	}
	var trips value
	if known && size.Kind == num.Int && isShort(size) {
		trips = l.tripsByInt(low, high, l.calc(num.Abs, size).(constant))
	}
	if trips == nil {
		wide := l.convertTo(step, l.scalarShape(num.Uint64))
		stride := l.choose(up, wide, l.calc(num.Neg, wide))
		name(stride, "stride")
		trips = l.tripsByUint64(low, high, stride)
	}
	name(trips, "trips")
	return loopRange{l.integer(0), trips, l.scalarShape(num.Int), func(k value) value {
		name(k, "k")
		return l.calc(num.Add, from, l.calc(num.Mul, step, l.convertTo(k, s)))
	}}
}

// tripsByInt returns how many steps of a short size lie from low up to high, if
// an Int can compute that without overflow, and otherwise nil. A count below
// zero stands for zero.
func (l *lowerer) tripsByInt(low, high value, size constant) value {
	one := l.integer(1)
	start, known := low.(constant)
	switch {
	case isShort(low) && isShort(high):
		return l.calc(num.Div, l.calc(num.Add, l.calc(num.Sub, high, low), l.calc(num.Sub, size, one)), size)
	case !known || !isShort(low):
	case start.Int() >= 0:
		later := l.calc(num.Div, l.calc(num.Sub, l.calc(num.Sub, high, low), one), size)
		return l.choose(l.calc(num.Lt, low, high), l.calc(num.Add, later, one), l.integer(0))
	case start.Int() == -1 && size.Int() == 1:
		if _, known := high.(constant); !known {
			return l.calc(num.Add, l.calc(num.Min, high, l.calc(num.Sub, l.maxInt(size.shape), one)), one)
		}
	}
	return nil
}

// tripsByUint64 serves every type and step. Where the count is more than an Int
// holds, it gives the greatest Int, which only a loop that leaves early will see.
func (l *lowerer) tripsByUint64(low, high, size value) value {
	wide := l.scalarShape(num.Uint64)
	one := l.number(1, wide)
	later := l.calc(num.Div, l.calc(num.Sub, l.calc(num.Sub, l.convertTo(high, wide), l.convertTo(low, wide)), one), size)
	greatest := l.number(math.MaxInt64, wide)
	if d, ok := later.(*dynamic); ok {
		// The step is not zero.
		d.held.Def.InBounds = true
		greatest = l.maxInt(wide)
	}
	trips := l.convertTo(l.calc(num.Min, l.calc(num.Add, later, one), greatest), l.scalarShape(num.Int))
	return l.choose(l.calc(num.Lt, low, high), trips, l.integer(0))
}

var maxIntSpelling = &ir.Spelling{Named: &gotype.Const{Package: "math", Name: "MaxInt"}}

// maxInt returns the greatest Int of the platform, in the shape s.
func (l *lowerer) maxInt(s *shape.Shape) constant {
	c := l.number(math.MaxInt64, s)
	c.spelling = maxIntSpelling
	return c
}

// maxShort bounds the constants that are added to a length. Four of them fit in its Headroom.
const maxShort = 1 << 16

// isShort reports whether an Int is a small constant, or at most a length plus one such.
func isShort(v value) bool {
	if c, ok := v.(constant); ok {
		return -maxShort <= c.Int() && c.Int() <= maxShort
	}
	held := v.(*dynamic).held
	if in := held.From(ir.OpArith); in != nil && len(in.Args) == 2 {
		c, known := in.Args[1].Constant()
		if known && 0 < c.Int() && c.Int() <= maxShort && (in.Arith == num.Add || in.Arith == num.Sub || in.Arith == num.Div) {
			held = in.Args[0]
		}
	}
	length := held.From(ir.OpLen)
	return length != nil && ir.Headroom(length.Args[0]) >= 4*maxShort
}
