package opt

// This file decides comparisons of integers, from how their operands are
// computed and from the tests and loops that control has passed.
//
// An Int has 32 bits on some platforms, and an answer must hold on all. So the
// bound of a 64-bit value is either small, or so near an end of int64 that it can
// be read as that far from the end of the platform's own range.

import (
	"math"
	"slices"

	"example.com/elevator/backend/internal/ir"
	"example.com/elevator/internal/num"
)

const (
	maxSmall = 1 << 30
	nearEnd  = 1 << 20
	// rangeDepth is how many operations the analysis looks through.
	rangeDepth = 4
)

// An interval holds the integers from lo to hi. For an unsigned kind of 64 bits,
// a hi that is not small is no bound at all.
type interval struct{ lo, hi int64 }

func isSmall(n int64) bool { return -maxSmall <= n && n <= maxSmall }

func (r interval) isSmall() bool { return isSmall(r.lo) && isSmall(r.hi) }

func fullRange(k num.Kind) interval {
	if num.Signed.Has(k) {
		return interval{math.MinInt64 >> (64 - k.Bits()), math.MaxInt64 >> (64 - k.Bits())}
	}
	return interval{0, int64(min(math.MaxInt64, num.OfInt(k, -1).Uint()))}
}

// fits reports whether a result of kind k that lies in r cannot have wrapped.
func (r interval) fits(k num.Kind) bool {
	full := fullRange(k)
	switch {
	case r.lo < full.lo || r.hi > full.hi:
		return false
	case k.Bits() < 64:
		return true
	case num.Unsigned.Has(k):
		return r.isSmall()
	}
	return (isSmall(r.lo) || r.lo <= math.MinInt64+nearEnd) && (isSmall(r.hi) || r.hi >= math.MaxInt64-nearEnd)
}

// plus returns the sums of r and other, unless one overflows.
func (r interval) plus(other interval) (interval, bool) {
	sum := interval{r.lo + other.lo, r.hi + other.hi}
	return sum, sum.lo < r.lo == (other.lo < 0) && sum.hi < r.hi == (other.hi < 0)
}

func (r interval) minus(other interval) (interval, bool) {
	difference := interval{r.lo - other.hi, r.hi - other.lo}
	return difference, difference.lo > r.lo == (other.hi < 0) && difference.hi > r.hi == (other.lo < 0)
}

// facts holds what is known at one point of a function.
type facts struct {
	outcomes scoped[*ir.Value, bool]
	ranges   scoped[*ir.Value, interval]
	// limits holds the latest few values that each one is known not to exceed by much.
	limits scoped[*ir.Value, []limit]
	equal  scoped[[2]*ir.Value, bool]
}

// A limit on x says that x - value <= gap.
type limit struct {
	value *ir.Value
	gap   int64
}

const maxLimits, maxChain = 6, 3

type factsMark [4]int

func (f *facts) mark() factsMark {
	return factsMark{f.outcomes.mark(), f.ranges.mark(), f.limits.mark(), f.equal.mark()}
}

func (f *facts) restore(mark factsMark) {
	f.outcomes.restore(mark[0])
	f.ranges.restore(mark[1])
	f.limits.restore(mark[2])
	f.equal.restore(mark[3])
}

// rangeOf returns bounds on an integer.
func (f *facts) rangeOf(v *ir.Value, depth int) interval {
	r := fullRange(v.Kind())
	if c, known := v.Constant(); known {
		if point := (interval{c.Int(), c.Int()}); !v.Named() && point.fits(c.Kind) {
			return point
		}
		return r
	}
	if length := v.From(ir.OpLen); length != nil {
		r = interval{0, math.MaxInt64 - ir.Headroom(length.Args[0])}
	} else if in := v.From(ir.OpArith); in != nil && depth > 0 && num.Integers.Has(in.Args[0].Kind()) {
		if computed, ok := f.resultRange(in, depth-1); ok {
			r = computed
		}
	}
	if known, ok := f.ranges.entries[v]; ok {
		r = interval{max(r.lo, known.lo), min(r.hi, known.hi)}
	}
	return r
}

// resultRange returns bounds on an OpArith on integers, if it cannot wrap.
func (f *facts) resultRange(in *ir.Instr, depth int) (r interval, ok bool) {
	op, kind := in.Arith, in.Results[0].Kind()
	x := f.rangeOf(in.Args[0], depth)
	y := x
	if len(in.Args) > 1 {
		y = f.rangeOf(in.Args[1], depth)
	}
	ok = true
	switch whole, scale := f.multipleWithin(in); {
	case whole != nil:
		r = interval{0, f.rangeOf(whole, depth).hi - scale}
	case op == num.Add:
		r, ok = x.plus(y)
	case op == num.Sub:
		r, ok = x.minus(y)
	case op == num.Min:
		return interval{min(x.lo, y.lo), min(x.hi, y.hi)}, true
	case op == num.Max:
		return interval{max(x.lo, y.lo), max(x.hi, y.hi)}, true
	case op == num.OnesCount || op == num.LeadingZeros || op == num.TrailingZeros:
		r = interval{0, int64(in.Args[0].Kind().Bits())}
	case op == num.Convert:
		r, ok = x, x.isSmall()
	case op == num.And && x.lo < 0:
		r, ok = interval{0, y.hi}, y.lo >= 0
	case op == num.And && y.lo < 0:
		r = interval{0, x.hi}
	case x.lo < 0 || y.lo < 0:
		ok = false
	case op == num.And:
		r = interval{0, min(x.hi, y.hi)}
	case op == num.Rem:
		r = interval{0, min(x.hi, y.hi-1)}
	case op == num.Mul:
		r, ok = interval{x.lo * y.lo, x.hi * y.hi}, x.isSmall() && y.isSmall()
	case op == num.Shr && num.Unsigned.Has(kind) && !x.isSmall():
		r = interval{0, int64(num.OfInt(kind, -1).Uint() >> y.lo)}
		ok = y.lo > 0
	case op == num.Shr && x.isSmall():
		r = interval{0, x.hi >> y.lo}
	case op == num.Div && x.isSmall():
		r = interval{0, x.hi / max(y.lo, 1)}
	case op == num.Div || op == num.Shr:
		r = interval{0, x.hi}
	default:
		ok = false
	}
	return r, ok && r.fits(kind)
}

// multipleWithin returns x and c if in is c*k for a natural k below x/c. That is
// the index of a loop with a step, and it is at most x - c.
func (f *facts) multipleWithin(in *ir.Instr) (x *ir.Value, c int64) {
	if in.Arith != num.Mul || in.Results[0].Kind() != num.Int {
		return nil, 0
	}
	scale, k := in.Args[0], in.Args[1]
	if isLiteral(k) {
		scale, k = k, scale
	}
	if !isLiteral(scale) || scale.Def.Const.Int() < 1 || scale.Def.Const.Int() > nearEnd/4 || f.rangeOf(k, 0).lo < 0 {
		return nil, 0
	}
	for _, l := range f.limits.entries[k] {
		if quotient := l.value.FromArith(num.Div); quotient != nil && l.gap < 0 && isSame(quotient.Args[1], scale) {
			return quotient.Args[0], scale.Def.Const.Int()
		}
	}
	return nil, 0
}

// split returns v as base + offset, a sum that does not wrap.
func (f *facts) split(v *ir.Value) (base *ir.Value, offset int64) {
	if sum := v.FromArith(num.Add); sum != nil && isLiteral(sum.Args[1]) && isSmall(sum.Args[1].Def.Const.Int()) {
		if _, ok := f.resultRange(sum, rangeDepth); ok {
			return sum.Args[0], sum.Args[1].Def.Const.Int()
		}
	}
	return v, 0
}

// atMost reports whether x - y <= gap is known, for a small gap.
func (f *facts) atMost(x, y *ir.Value, gap int64) bool {
	hi, lo := f.rangeOf(x, rangeDepth).hi, f.rangeOf(y, rangeDepth).lo
	if (isSmall(hi) || x.Kind().Bits() < 64) && lo >= math.MinInt32 && hi-lo <= gap {
		return true
	}
	if rem := x.FromArith(num.Rem); rem != nil && rem.Args[1] == y && lo >= 0 && gap >= -1 {
		return true
	}
	if least := y.FromArith(num.Min); least != nil && f.below(x, least.Args[0], gap) && f.below(x, least.Args[1], gap) {
		return true
	}
	return f.below(x, y, gap)
}

// below reports whether x - y <= gap follows from the limits on x.
func (f *facts) below(x, y *ir.Value, gap int64) bool {
	x, xOffset := f.split(x)
	y, yOffset := f.split(y)
	return f.chained(x, y, gap-xOffset+yOffset, maxChain)
}

// chained reports whether x - y <= gap follows from a chain of so many limits.
func (f *facts) chained(x, y *ir.Value, gap int64, links int) bool {
	if x == y || links == 0 {
		return x == y && gap >= 0
	}
	if product := x.FromArith(num.Mul); product != nil {
		if whole, scale := f.multipleWithin(product); whole != nil {
			base, offset := f.split(whole)
			if f.chained(base, y, gap+scale-offset, links-1) {
				return true
			}
		}
	}
	return slices.ContainsFunc(f.limits.entries[x], func(l limit) bool { return f.chained(l.value, y, gap-l.gap, links-1) }) ||
		slices.ContainsFunc(f.ceilings(x), func(above *ir.Value) bool { return f.chained(above, y, gap, links-1) })
}

// ceilings returns the operands of v that it cannot exceed.
func (f *facts) ceilings(v *ir.Value) []*ir.Value {
	in := v.From(ir.OpArith)
	if in == nil || len(in.Args) != 2 {
		return nil
	}
	natural := func(i int) bool { return f.rangeOf(in.Args[i], rangeDepth).lo >= 0 }
	switch op := in.Arith; {
	case op == num.Min:
		return in.Args
	case (op == num.And || op == num.AndNot || op == num.Rem || op == num.Shr) && natural(0),
		(op == num.Div || op == num.Sub && num.Signed.Has(v.Kind())) && natural(0) && natural(1):
		return in.Args[:1]
	}
	return nil
}

// assumeAtMost records that x - y <= gap, for a small gap.
func (f *facts) assumeAtMost(x, y *ir.Value, gap int64, depth int) {
	xs, ys := f.rangeOf(x, rangeDepth), f.rangeOf(y, rangeDepth)
	if r, ok := (interval{0, ys.hi}).plus(interval{0, gap}); ok {
		f.narrow(x, interval{xs.lo, min(xs.hi, r.hi)})
	}
	if r, ok := (interval{xs.lo, 0}).minus(interval{0, gap}); ok {
		f.narrow(y, interval{max(ys.lo, r.lo), ys.hi})
	}
	if !isConstant(x) && !isConstant(y) {
		known := f.limits.entries[x]
		f.limits.set(x, append(slices.Clip(known[max(0, len(known)+1-maxLimits):]), limit{y, gap}))
	}
	if depth == 0 {
		return
	}
	// What is at most y is at most what y cannot exceed.
	for _, above := range f.ceilings(y) {
		f.assumeAtMost(x, above, gap, depth-1)
	}
	xBase, xOffset := f.split(x)
	yBase, yOffset := f.split(y)
	if shifted := gap - xOffset + yOffset; (xBase != x || yBase != y) && isSmall(shifted) {
		f.assumeAtMost(xBase, yBase, shifted, depth-1)
	}
}

// narrow records that v lies in r, as far as that means the same on every platform.
func (f *facts) narrow(v *ir.Value, r interval) {
	if isConstant(v) {
		return
	}
	if v.Kind().Bits() == 64 {
		old := f.rangeOf(v, rangeDepth)
		if !isSmall(r.lo) && r.lo > math.MinInt64+nearEnd {
			r.lo = old.lo
		}
		if !isSmall(r.hi) && (r.hi < math.MaxInt64-nearEnd || num.Unsigned.Has(v.Kind())) {
			r.hi = old.hi
		}
	}
	f.ranges.set(v, r)
}

// assume records the outcome of a condition, and what follows from it.
func (f *facts) assume(condition *ir.Value, outcome bool, depth int) {
	f.outcomes.set(condition, outcome)
	if outside := condition.From(ir.OpOutside); outside != nil && !outcome {
		i := outside.Args[0]
		r := f.rangeOf(i, rangeDepth)
		f.narrow(i, interval{max(r.lo, 0), r.hi})
		f.assumeAtMost(i, outside.Args[1], -1, rangeDepth)
	}
	if left, ok := shortCircuit(condition); ok && outcome && depth > 0 {
		f.assume(left, true, depth-1)
	}
	in := condition.From(ir.OpArith)
	switch {
	case in == nil || depth == 0:
	case in.Arith == num.Not:
		f.assume(in.Args[0], !outcome, depth-1)
	case in.Arith == num.And && outcome, in.Arith == num.Or && !outcome:
		f.assume(in.Args[0], outcome, depth-1)
		f.assume(in.Args[1], outcome, depth-1)
	case in.Arith.IsComparison() && num.Integers.Has(in.Args[0].Kind()):
		op := in.Arith
		if !outcome {
			op, _ = in.Opposite()
		}
		f.assumeComparison(op, in.Args[0], in.Args[1])
	}
}

// shortCircuit returns the condition of an If that gives v, if v is False whenever that is.
func shortCircuit(v *ir.Value) (left *ir.Value, ok bool) {
	in := v.From(ir.OpIf)
	if in == nil || len(in.Results) != 1 || in.Blocks[1].Exit.Kind != ir.Yield {
		return nil, false
	}
	otherwise := in.Blocks[1].Exit.Args[0]
	return in.Args[0], otherwise.Always(false) || otherwise == in.Args[0]
}

func (f *facts) assumeComparison(op num.Op, x, y *ir.Value) {
	if op != num.Eq && op != num.Ne {
		x, y, gap := asGap(op, x, y)
		f.assumeAtMost(x, y, gap, rangeDepth)
		return
	}
	f.equal.set([2]*ir.Value{x, y}, op == num.Eq)
	for _, pair := range [][2]*ir.Value{{x, y}, {y, x}} {
		if op == num.Eq {
			f.assumeAtMost(pair[0], pair[1], 0, rangeDepth)
		} else if f.atMost(pair[0], pair[1], 0) {
			f.assumeAtMost(pair[0], pair[1], -1, rangeDepth)
			return
		}
	}
}

// asGap writes an order, x op y, as low - high <= gap.
func asGap(op num.Op, x, y *ir.Value) (low, high *ir.Value, gap int64) {
	if op == num.Gt || op == num.Ge {
		x, y = y, x
	}
	if op == num.Lt || op == num.Gt {
		gap = -1
	}
	return x, y, gap
}

// decide returns the outcome of a comparison of integers, if it is known.
func (f *facts) decide(op num.Op, x, y *ir.Value) (outcome, known bool) {
	if op != num.Eq && op != num.Ne {
		x, y, gap := asGap(op, x, y)
		holds := f.atMost(x, y, gap)
		return holds, holds || f.atMost(y, x, -1-gap)
	}
	equal, known := f.equal.entries[[2]*ir.Value{x, y}]
	return equal == (op == num.Eq), known || f.atMost(x, y, -1) || f.atMost(y, x, -1)
}

// decideOutside returns the outcome of an OpOutside, if it is known.
func (f *facts) decideOutside(i, n *ir.Value) (outcome, known bool) {
	r := f.rangeOf(i, rangeDepth)
	if r.lo >= 0 && f.atMost(i, n, -1) {
		return false, true
	}
	return true, r.hi < 0 || f.rangeOf(n, rangeDepth).hi <= 0 || f.atMost(n, i, 0)
}
