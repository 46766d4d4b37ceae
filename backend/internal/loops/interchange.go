package loops

// Two loops, one directly inside the other, change places if the outer one moves
// through memory in smaller steps. Repeated, that sorts a nest. The exception is a
// sum into an element, as in a matrix product: its loop goes innermost, so that the
// sums can stay in registers.

import (
	"slices"

	"example.com/elevator/backend/internal/affine"
	"example.com/elevator/backend/internal/depend"
	"example.com/elevator/backend/internal/ir"
	"example.com/elevator/internal/num"
)

// Interchange reorders the loops of nests.
var Interchange = Pass{rule: (*rewriter).interchange, times: 3}

// A pair is a loop that does nothing but prepare and run another.
type pair struct {
	outer, inner *ir.Instr
	// prelude holds the other instructions of the outer loop.
	prelude []*ir.Instr
}

// pairOf returns the pair that starts at a loop, if its variables pass straight
// through the inner loop, and it writes nothing outside that.
func (r *rewriter) pairOf(outer *ir.Instr) (p pair, ok bool) {
	body := outer.Blocks[0]
	i := slices.IndexFunc(body.Instrs, isLoop)
	if i < 0 || !isCounted(body.Instrs[i]) || body.Instrs[i].Span.File == nil || !r.isTotal(outer) {
		return p, false
	}
	p = pair{outer, body.Instrs[i], body.Instrs[:i]}
	used := uses(body)
	return p, i == len(body.Instrs)-1 &&
		slices.Equal(p.inner.Args[2:], body.Params[1:]) && slices.Equal(p.inner.Results, body.Exit.Args) &&
		!slices.ContainsFunc(body.Params[1:], func(v *ir.Value) bool { return used[v] > 1 }) &&
		!slices.ContainsFunc(p.prelude, func(in *ir.Instr) bool { return len(in.Blocks) > 0 || in.Effects().Has(ir.Writes) })
}

// body appends a copy of what the pair does for two counters.
func (r *rewriter) body(p pair, outer, inner *ir.Value, state []*ir.Value) []*ir.Value {
	m := renaming{counterOf(p.outer): outer}
	r.copy(p.prelude, m)
	return r.iteration(p.inner, inner, state, m)
}

func (r *rewriter) interchange(loop *ir.Instr) bool {
	p, ok := r.pairOf(loop)
	if !ok || !r.onlyReduces(p.inner) {
		return false
	}
	n, ok := r.nest(loop)
	if !ok || !r.prefersInterchange(n, p) {
		return false
	}
	outer, inner := r.Loop(loop), r.Loop(p.inner)
	from, fromSlope, fromLinear := r.linear(inner.From, loop)
	to, toSlope, toLinear := r.linear(inner.To, loop)
	if !fromLinear || !toLinear || !isSlope(fromSlope) || !isSlope(toSlope) {
		return false
	}
	// Further out, triangular bounds would cost more than the order could gain.
	if !isInnermost(p.inner) && !(fromSlope.Is(0) && toSlope.Is(0)) {
		return false
	}
	// The loads of the prelude will be repeated, after stores that followed them.
	if anyPair(n, func(x, y *depend.Access) bool { return len(x.Loops) == 1 && n.MayMeet(x, y) }) {
		return false
	}
	var conditions depend.Conditions
	if !separated(n, &conditions, func(x, y *depend.Access) [][]depend.Order {
		if len(x.Loops) == 1 || len(y.Loops) == 1 {
			return nil
		}
		return [][]depend.Order{{depend.Later, depend.Earlier}}
	}) {
		return false
	}
	box, ordered, _ := affine.Hull([]affine.Loop{outer, inner})
	legal := conditions.Build(r.b, 0)
	for _, ends := range ordered {
		if !r.isTame(loop, ends[0]) || !r.isTame(loop, ends[1]) {
			legal = r.b.And(legal, r.b.Compare(ends[0], num.Le, ends[1]))
		}
	}
	r.log.Changed(loop, "interchanged with %s", nameOf(p.inner))
	r.log.Changed(p.inner, "interchanged with %s", nameOf(loop))
	r.noteConditions(loop, conditions)
	return r.version(loop, legal, func() []*ir.Value {
		start, stop := r.b.Value(box[1].From), r.b.Value(box[1].To)
		if !box[1].From.Equal(outer.From) || !box[1].To.Equal(outer.To) {
			// The inner range may be huge where the outer one is empty.
			stop = r.b.Select(r.runs(loop), stop, start)
		}
		return r.loopLike(p.inner, start, stop, loop.Args[2:], func(j *ir.Value, state []*ir.Value) []*ir.Value {
			// From from + fromSlope·i <= j < to + toSlope·i follow the bounds of i.
			low, high := loop.Args[0], loop.Args[1]
			bound := func(slope int64, isLow bool, limit affine.Poly) {
				if slope != 0 && isLow {
					low = r.b.Apply(num.Max, low, r.b.Value(limit))
				} else if slope != 0 {
					high = r.b.Apply(num.Min, high, r.b.Value(limit.Shift(1)))
				}
			}
			bound(fromSlope.Const, fromSlope.Const < 0, r.Of(j).Minus(from).Scaled(fromSlope.Const))
			bound(toSlope.Const, toSlope.Const > 0, r.Of(j).Minus(to).Shift(1).Scaled(toSlope.Const))
			return r.loopLike(loop, low, high, state, func(i *ir.Value, state []*ir.Value) []*ir.Value { return r.body(p, i, j, state) })
		})
	})
}

func isSlope(p affine.Poly) bool { return p.IsConst() && sign(p.Const) == p.Const }

// isTame reports whether p lies near a bound of a loop. If a loop's accesses are in
// range, such a value has not wrapped.
func (r *rewriter) isTame(loop *ir.Instr, p affine.Poly) bool {
	l := r.Loop(loop)
	return l.From.IsSmall() && (p.IsSmall() || p.Minus(l.To).IsSmall())
}

func (r *rewriter) prefersInterchange(n *depend.Nest, p pair) bool {
	switch {
	case r.sumsTile(n, p, p.inner, p.outer):
		return true
	case r.sumsTile(n, p, p.outer, p.inner):
		return false
	}
	if trips, known := r.Loop(p.outer).Trips(); known && trips < 4 && isInnermost(p.inner) {
		return false
	}
	return r.strideCost(n, p.outer) < r.strideCost(n, p.inner)
}

// sumsTile reports whether a pair of innermost loops sums, over one of them, into
// neighbouring elements along the other, from a matrix that a loop around them
// reads again. The rows of that loop can then share a tile of registers.
func (r *rewriter) sumsTile(n *depend.Nest, p pair, lanes, sum *ir.Instr) bool {
	around := r.Outer(p.outer)
	if len(around) == 0 || !isInnermost(p.inner) || len(p.inner.Results) > 0 {
		return false
	}
	rows, stores, reused := around[len(around)-1], false, false
	for _, x := range n.Accesses {
		along, across := r.strideOf(x, lanes), r.strideOf(x, sum)
		if !n.Affine(x) || !along.Is(0) && !along.Is(1) || x.Writes && (!across.Is(0) || along.Is(0) || r.strideOf(x, rows).Is(0)) {
			return false
		}
		stores = stores || x.Writes
		reused = reused || along.Is(1) && !across.Is(0) && r.strideOf(x, rows).Is(0)
	}
	return stores && reused && r.isFixed(r.Loop(p.inner).Count(), p.outer)
}

// Collapse makes one loop of two that go through whole rows, so that the
// vectoriser has one tail to deal with, and not one in each row.
var Collapse = Pass{rule: (*rewriter).collapse, times: 1}

func (r *rewriter) collapse(loop *ir.Instr) bool {
	p, ok := r.pairOf(loop)
	if !ok || !isInnermost(p.inner) || slices.ContainsFunc(p.prelude, func(in *ir.Instr) bool { return !isPure(in) }) {
		return false
	}
	n, ok := r.nest(loop)
	outer, inner := r.Loop(loop), r.Loop(p.inner)
	if !ok || !r.isFixed(inner.From, loop) || !r.isFixed(inner.To, loop) {
		return false
	}
	// flat reports whether v depends on the counters only through their place in the whole range.
	flat := func(v *ir.Value) bool {
		if !num.Integers.Has(v.Kind()) {
			return true
		}
		_, down := r.Of(v).Split(outer.Counter)
		_, along := r.Of(v).Split(inner.Counter)
		return along.IsConst() && (down.Equal(inner.Count().Times(along)) || r.isTrips(down, inner) && along.Is(1))
	}
	for b := range loop.Blocks[0].Blocks() {
		notFlat := func(v *ir.Value) bool { return !flat(v) }
		if slices.ContainsFunc(b.Exit.Args, notFlat) || slices.ContainsFunc(b.Instrs, func(in *ir.Instr) bool {
			isPartOfIndex := in.Op == ir.OpArith && !r.IsAtom(in.Results[0])
			return !isPartOfIndex && slices.ContainsFunc(in.Args, notFlat)
		}) {
			return false
		}
	}
	// An access that is sure to happen keeps the product of the counts small.
	if !slices.ContainsFunc(n.Accesses, func(x *depend.Access) bool { return isSure(x, p.inner) && !r.strideOf(x, p.inner).Is(0) }) ||
		anyPair(n, func(x, y *depend.Access) bool { return n.MayMeet(x, y, depend.Later) }) {
		return false
	}
	r.log.Changed(p.inner, "runs through all the rows at once")
	r.log.Fused(loop, p.inner)
	return r.replace(loop, func() []*ir.Value {
		count := r.b.Apply(num.Mul, r.trips(outer), r.trips(inner))
		return r.loopLike(p.inner, r.b.Int(0), count, loop.Args[2:], func(k *ir.Value, state []*ir.Value) []*ir.Value {
			return r.body(p, loop.Args[0], r.b.Value(inner.From.Plus(r.Of(k))), state)
		})
	})
}

// isTrips reports whether p is what [rewriter.trips] gives for l.
func (r *rewriter) isTrips(p affine.Poly, l affine.Loop) bool {
	v, single := p.Plus(l.From).Value()
	if !single || v.FromArith(num.Max) == nil {
		return false
	}
	x, y := r.Of(v.Def.Args[0]), r.Of(v.Def.Args[1])
	return x.Equal(l.To) && y.Equal(l.From) || x.Equal(l.From) && y.Equal(l.To)
}
