package loops

import (
	"example.com/elevator/backend/internal/affine"
	"example.com/elevator/backend/internal/ir"
	"example.com/elevator/backend/internal/remark"
	"example.com/elevator/internal/num"
)

// Unroll writes out an inner loop of a few iterations that stores nothing, such as
// one over the taps of a small filter. Its tests of the outer counters can then be
// peeled.
var Unroll = Pass{rule: (*rewriter).unroll, times: 1}

const (
	maxUnrolledTrips = 7
	// maxUnrolled is the most instructions that unrolling may give.
	maxUnrolled = 400
)

func (r *rewriter) unroll(loop *ir.Instr) bool {
	trips, known := r.Loop(loop).Trips()
	if !known || trips > maxUnrolledTrips || int(trips)*sizeOf(loop) > maxUnrolled || len(r.Outer(loop)) == 0 ||
		!isInnermost(loop) || r.effects.Effects(loop).Has(ir.Writes) || loop.Blocks[0].ExitsEarly() {
		return false
	}
	return r.unrollFully(loop, "unrolled into the loop around it")
}

// unrollFully writes out a loop with constant bounds.
func (r *rewriter) unrollFully(loop *ir.Instr, change string) bool {
	r.log.Changed(loop, "%s", change)
	return r.replace(loop, func() []*ir.Value {
		l, state := r.Loop(loop), loop.Args[2:]
		trips, _ := l.Trips()
		for k := range trips {
			state = r.iteration(loop, r.b.Value(l.From.Shift(k)), state, renaming{})
		}
		return state
	})
}

// Periods unrolls a loop whose indexes repeat with a short period, as xs[i / 2] and
// bytes[5 * i / 8] do. In each copy of the body the quotients are then affine, and
// the remainders constants.
var Periods = Pass{rule: (*rewriter).unrollPeriod, times: 1}

const maxPeriod = 16

// A quotient is (offset + stride·counter) / divisor, or the remainder of that.
type quotient struct {
	in                      *ir.Instr
	offset, stride, divisor int64
	remainder               bool
}

func (q quotient) period() int64 { return q.divisor / affine.GCD(q.stride, q.divisor) }

func (r *rewriter) quotientOf(in, loop *ir.Instr) (q quotient, ok bool) {
	if in.Op != ir.OpArith || len(in.Args) != 2 || !ir.Identical(in.Args[0].Type, ir.Int) {
		return q, false
	}
	rest, stride, linear := r.linear(r.Of(in.Args[0]), loop)
	by := r.Of(in.Args[1])
	if !linear || !rest.IsSmall() || !stride.IsSmall() || !by.IsSmall() || stride.Const <= 0 || by.Const <= 0 {
		return q, false
	}
	q = quotient{in: in, offset: rest.Const, stride: stride.Const, remainder: in.Arith == num.Rem || in.Arith == num.And}
	switch op := in.Arith; {
	case op == num.Div, op == num.Rem:
		q.divisor = by.Const
	case op == num.Shr && by.Const < 16:
		q.divisor = 1 << by.Const
	case op == num.And && by.Const&(by.Const+1) == 0:
		q.divisor = by.Const + 1
	default:
		return q, false
	}
	return q, q.offset+q.stride*r.Loop(loop).From.Const >= 0 && q.period() <= maxPeriod
}

func (r *rewriter) unrollPeriod(loop *ir.Instr) bool {
	l := r.Loop(loop)
	if !l.From.IsSmall() || !isInnermost(loop) {
		return false
	}
	var quotients []quotient
	period, wanted := int64(1), false
	for in := range within(loop) {
		if q, ok := r.quotientOf(in, loop); ok {
			quotients = append(quotients, q)
			period *= q.period() / affine.GCD(period, q.period())
			wanted = wanted || q.divisor&(q.divisor-1) != 0 || r.isInIndex(in.Results[0], loop)
		}
		if period > maxPeriod {
			return false
		}
	}
	if !wanted || int(period)*sizeOf(loop) > maxUnrolled {
		return false
	}
	if period > 1 {
		r.log.Changed(loop, "unrolled %d times, the period of its indexes", period)
	}
	body := func(group affine.Poly, state []*ir.Value) []*ir.Value {
		for k := range period {
			m := renaming{}
			state = r.iteration(loop, r.b.Value(l.From.Shift(k).Plus(group.Scaled(period))), state, m)
			for _, q := range quotients {
				dividend := q.offset + q.stride*(l.From.Const+k)
				value := group.Scaled(q.stride * period / q.divisor).Shift(dividend / q.divisor)
				if q.remainder {
					value = affine.Constant(dividend % q.divisor)
				}
				r.replaced[m[q.in.Results[0]]] = r.first(value)
			}
		}
		return state
	}
	return r.replace(loop, func() []*ir.Value {
		done, state := r.groups(loop, period, body)
		if period == 1 {
			return state
		}
		return r.edge(loop, done, loop.Args[1], state)
	})
}

// first returns p, computed at the start of the block at hand.
func (r *rewriter) first(p affine.Poly) *ir.Value {
	var b affine.Builder
	v := b.Value(p)
	r.b.Instrs = append(b.Instrs, r.b.Instrs...)
	return v
}

// groups appends a loop over the whole groups of so many iterations of a loop,
// whose body is what fill appends. It returns the first counter that is left, and
// the state there.
func (r *rewriter) groups(loop *ir.Instr, size int64, fill func(group affine.Poly, state []*ir.Value) []*ir.Value) (*ir.Value, []*ir.Value) {
	l, count := r.Loop(loop), loop.Args[1]
	if !l.From.Is(0) {
		count = r.trips(l)
	}
	groups := r.b.Apply(num.Div, count, r.b.Int(size))
	groups.Name = remark.Own("groups")
	state := r.loopLike(loop, r.b.Int(0), groups, loop.Args[2:], func(group *ir.Value, state []*ir.Value) []*ir.Value {
		return fill(r.Of(group), state)
	})
	counterOf(r.b.Instrs[len(r.b.Instrs)-1]).Name = remark.Own("group")
	return r.b.Value(l.From.Plus(r.Of(groups).Scaled(size))), state
}
