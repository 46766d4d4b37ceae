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
// Narrow terms go in groups that share the counter of their first, and a dot product
// with their distances from it makes up the difference.
func (r *resolver) sumAndMoment(x *Node, k num.Kind) (total, moment *Node) {
	wide := Size(k) == 8
	counter := r.wrappingCounter(r.loop.Loop, SignedKind(max(4, Size(k))))
	if wide && r.counter.Kind == num.Int32 {
		counter.Range = r.counter.Range
	}
	var groups, offsets *Node
	switch {
	case x.Kind == num.Uint8 && r.target.Has(MulPairs, num.Int8):
		x = r.orZero(x)
		groups, offsets = r.byteDot(x, 0x0101010101010101), r.byteDot(x, 0x0302010003020100)
		if wide {
			groups, offsets = r.sumAbsDiff(x, r.int(num.Uint8, 0)), r.widenedSums(r.byteDot(x, 0x0706050403020100), k)
		}
	case !wide && Size(x.Kind) <= 2 && x.Range.Fits(num.Int16) && r.target.Has(Dot, num.Int16):
		x = r.orZero(r.as(x, num.Int16))
		dot := func(weights uint64) *Node {
			return r.op(Dot, r.int(num.Int32, 0), x, r.bitcast(r.uint(num.Uint32, weights), num.Int16))
		}
		groups, offsets = dot(0x00010001), dot(0x00010000)
	default:
		product := r.op(Mul, r.as(x, counter.Kind), counter)
		return r.integerSum(x, k), r.as(r.accumulate(r.orZero(product)), k)
	}
	counter.Width, groups = x.Width, r.retyped(groups, counter.Kind)
	moment = r.op(Add, r.as(r.accumulate(r.op(Mul, groups, counter)), k), r.as(r.accumulate(offsets), k))
	return r.as(r.accumulate(groups), k), moment
}

// retyped returns partial sums as another kind of their size, with their range.
func (g *graph) retyped(x *Node, k num.Kind) *Node { return g.ranged(Bitcast, k, x.Range, x) }

// byteDot returns the sums of four bytes of x times small weights, which repeat after eight.
func (g *graph) byteDot(x *Node, weights uint64) *Node {
	zero, by, r := g.int(num.Int32, 0), g.bitcast(g.uint(num.Uint64, weights), num.Int8), Range{0, 4 * 7 * 255}
	if g.target.Has(DotMixed, num.Int8) {
		return g.ranged(DotMixed, num.Int32, r, zero, x, by)
	}
	return g.ranged(Dot, num.Int32, r, zero, g.ranged(MulPairs, num.Int16, r, x, by), g.int(num.Int16, 1))
}
