package vector

import (
	"slices"

	"example.com/elevator/internal/num"
)

// sumOfSums resolves a running sum of integers that only one other variable reads,
// which adds it up. Each term then counts once for every iteration from its own on, so
// the second sum is a weighted one, and neither needs a scan.
func (r *resolver) sumOfSums(first *variable) bool {
	c, k := r.chainOf(first), first.Value.Kind
	if c == nil || c.op != Add || !num.Integers.Has(k) || r.plan.Exits {
		return false
	}
	adds := func(v *variable, x *Node) bool {
		return v.Next.Op == Add && slices.Contains(v.Next.Args, v.Value) && slices.Contains(v.Next.Args, x)
	}
	i := slices.IndexFunc(r.variables, func(v *variable) bool {
		return v != first && v.Final == nil && (adds(v, first.Next) || adds(v, first.Value))
	})
	if i < 0 || r.isRead(first, r.variables[i]) {
		return false
	}
	second, x, bounds := r.variables[i], core(c.term(first.Next)), r.loop.instr.Args
	from := r.value(bounds[0])[0]
	end := r.as(r.integer(Max, bounds[0].Kind(), r.value(bounds[1])[0], from), k)
	total, moment := r.sumAndMoment(x, k)
	if adds(second, first.Value) {
		moment = r.op(Add, moment, total)
	}
	starts := r.op(Mul, r.op(Sub, end, r.as(from, k)), first.Init)
	first.Final = r.op(Add, first.Init, total)
	second.Final = r.op(Add, r.op(Add, second.Init, starts), r.op(Sub, r.op(Mul, end, total), moment))
	return true
}

// sumAndMoment returns the sums of x, and of x times the counter, as numbers of kind k.
func (r *resolver) sumAndMoment(x *Node, k num.Kind) (total, moment *Node) {
	op, lanes, weights := DotMixed, num.Uint8, num.Int8
	if !x.Range.Fits(lanes) || !r.target.Has(op, weights) {
		op, lanes, weights = Dot, num.Int16, num.Int16
	}
	if Size(k) > 4 || Size(x.Kind) > Size(lanes) || !x.Range.Fits(lanes) || !r.target.Has(op, weights) {
		product := r.op(Mul, r.as(x, k), r.wrappingCounter(r.loop.Loop, k))
		return r.integerSum(x, k), r.accumulate(r.orZero(product))
	}
	// Neighbouring terms share the counter of the first, and a dot product with their
	// distances from it makes up the difference.
	x = r.orZero(r.as(x, lanes))
	dot := func(sum, by *Node) *Node { return r.ranged(op, num.Int32, rangeOf(num.Int32), sum, x, by) }
	distances := map[num.Kind]uint64{num.Int8: 0x03020100, num.Int16: 0x00010000}[weights]
	groups, counter := dot(r.int(num.Int32, 0), r.int(weights, 1)), r.wrappingCounter(r.loop.Loop, num.Int32)
	counter.Width = x.Width
	weighted := dot(r.op(Mul, groups, counter), r.bitcast(r.uint(num.Uint32, distances), weights))
	return r.as(r.accumulate(groups), k), r.as(r.accumulate(weighted), k)
}
