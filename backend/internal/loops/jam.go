package loops

// Unroll-and-jam runs several iterations of an outer loop, the rows, in one pass of
// the loops inside it. The rows then share the loads that do not depend on the row,
// and their sums, each still in its own order, no longer wait for one another.

import (
	"slices"

	"example.com/elevator/backend/internal/affine"
	"example.com/elevator/backend/internal/depend"
	"example.com/elevator/backend/internal/ir"
)

// Jam jams the rows of nests that share loads.
var Jam = Pass{rule: func(r *rewriter, loop *ir.Instr) bool {
	return r.jam(loop, r.rowsToShare, "unrolled") || r.jamTriangle(loop)
}, times: 1}

// JamScalar jams the rows of nests that the vectoriser has left, and whose inner
// loop waits for its own results. So it does for the Go code of a transpose.
var JamScalar = Pass{rule: func(r *rewriter, loop *ir.Instr) bool { return r.jam(loop, r.rowsToOverlap, "its Go code is unrolled") }, times: 1}

const (
	// maxSums is the most sums that fit the registers of every target, with their operands.
	maxSums = 12
	// The vectoriser gives each sum of an outer loop's lanes two registers or more.
	maxOuterSums = maxSums / 2
	// maxStreams is the most rows of memory that the prefetcher follows at once.
	maxStreams = 8
	// maxJammed is the most instructions of a jammed nest, and maxJammedInner those
	// of an innermost loop whose values compete for registers.
	maxJammed      = 500
	maxJammedInner = 112
	// minJammedTrips is the shortest inner loop that is worth it.
	minJammedTrips = 32
	usualRows      = 4
	passingRows    = 3
	// overlap allows for processors that do more at once than workOf expects.
	overlap = 3
	// bandRows of a transpose use much of each cache line at once.
	bandRows = 8
)

// rowsToShare returns how many rows to jam so that they share vector loads.
func (r *rewriter) rowsToShare(n *depend.Nest) int {
	accesses, loops := deepest(n)
	rows, inner, lanes := loops[0], loops[len(loops)-1], r.lanesOf(loops)
	// Of the vectors that a row loads or stores, some are shared and the others its own.
	shared, own, differ := 0, 0, false
	for i, x := range accesses {
		switch {
		case slices.ContainsFunc(accesses[:i], func(y *depend.Access) bool { return samePlace(x, y) }):
		case !n.Affine(x):
			return 0
		case r.strideOf(x, rows).Is(0) && !r.strideOf(x, lanes).Is(0):
			shared++
		case !r.strideOf(x, rows).Is(0) && !r.strideOf(x, lanes).Is(0):
			own++
		}
		differ = differ || x.Writes || !r.strideOf(x, rows).Is(0)
	}
	if trips, known := r.Loop(lanes).Trips(); lanes == rows || shared == 0 || !differ || known && trips < minJammedTrips {
		return 0
	}
	sums := max(1, len(inner.Results))
	if lanes != inner {
		return maxOuterSums / sums
	}
	most := min(maxSums/sums, maxJammedInner/sizeOf(inner))
	// More streams are slower to fetch, which only a large share of saved loads makes up for.
	if own > shared {
		return 0
	}
	// In a product of two matrices, the rows of the outer loop stay in the nearest
	// cache, while those of this one pass by. So it gets the larger side of the tile.
	if around := r.Outer(rows); len(around) > 0 && len(inner.Results) > 0 && r.isRectangular(around[len(around)-1], &ir.Block{Instrs: loops[:1]}) &&
		slices.ContainsFunc(accesses, func(x *depend.Access) bool {
			return r.strideOf(x, around[len(around)-1]).Is(0) && !r.strideOf(x, rows).Is(0)
		}) {
		return min(passingRows, most)
	}
	if sums > 1 && shared > own {
		return most / max(1, own)
	}
	return min(usualRows, most, maxStreams/max(1, own))
}

// rowsToOverlap returns how many rows to jam so that the processor is kept busy.
func (r *rewriter) rowsToOverlap(n *depend.Nest) int {
	accesses, loops := deepest(n)
	inner := loops[len(loops)-1]
	if trips, known := r.Loop(inner).Trips(); len(loops) != 2 || known && trips < minJammedTrips {
		return 0
	}
	if r.transposes(accesses, loops) {
		return min(bandRows, maxJammedInner/sizeOf(inner))
	}
	if r.log.Vectorised(loops[0]) || r.log.Vectorised(inner) {
		return 0
	}
	return min(usualRows, maxJammedInner/sizeOf(inner), int(overlap*r.latency(inner)/workOf(inner)))
}

func (r *rewriter) jam(loop *ir.Instr, rowsFor func(*depend.Nest) int, change string) bool {
	if len(loop.Results) > 0 || !r.isTotal(loop) || !r.isRectangular(loop, loop.Blocks[0]) {
		return false
	}
	n, ok := r.nest(loop)
	_, loops := deepest(n)
	if !ok || len(loops) < 2 {
		return false
	}
	inner, l := loops[len(loops)-1], r.Loop(loop)
	rows := min(rowsFor(n), maxJammed/sizeOf(loop))
	if trips, known := l.Trips(); known {
		rows = min(rows, int(trips))
	}
	var conditions depend.Conditions
	if rows < 2 || !separated(n, &conditions, func(x, y *depend.Access) [][]depend.Order { return reordered(loop, x, y) }) {
		return false
	}
	r.log.Changed(loop, "%s %d times and jammed into %s", change, rows, nameOf(inner))
	r.noteConditions(loop, conditions)
	return r.version(loop, conditions.Build(r.b, 0), func() []*ir.Value {
		done, _ := r.groups(loop, int64(rows), func(group affine.Poly, _ []*ir.Value) []*ir.Value {
			r.jamBlock(loop.Blocks[0].Instrs, r.rowsOf(loop, group, rows))
			return nil
		})
		return r.emit(newPiece(loop, done, loop.Args[1], nil).Instr)
	})
}

// rowsOf returns a renaming for each of the rows of a group, which gives it its counter.
func (r *rewriter) rowsOf(loop *ir.Instr, group affine.Poly, rows int) []renaming {
	copies := make([]renaming, rows)
	for k := range copies {
		copies[k] = renaming{counterOf(loop): r.b.Value(r.Loop(loop).From.Plus(group.Scaled(int64(rows))).Shift(int64(k)))}
	}
	return copies
}

// isRectangular reports whether the loops in b are the same for every row, and
// lie under no branch.
func (r *rewriter) isRectangular(rows *ir.Instr, b *ir.Block) bool {
	return !slices.ContainsFunc(b.Instrs, func(in *ir.Instr) bool {
		if !isCounted(in) {
			return isLoop(in) || holds(in, isLoop)
		}
		l := r.Loop(in)
		varies := func(a affine.Atom) bool {
			return !r.Precedes(a.Value, rows) && (a.Value == counterOf(rows) ||
				!slices.ContainsFunc(r.Outer(in), func(outer *ir.Instr) bool { return counterOf(outer) == a.Value }))
		}
		return l.From.Any(varies) || l.To.Any(varies) || !r.isRectangular(rows, in.Blocks[0])
	})
}

// reordered returns the cases in which jamming puts y, of a later row, before x.
func reordered(rows *ir.Instr, x, y *depend.Access) (cases [][]depend.Order) {
	orders, common := []depend.Order{depend.Later}, rows
	for level := 1; level < min(len(x.Loops), len(y.Loops)) && x.Loops[level] == y.Loops[level]; level++ {
		cases = append(cases, append(slices.Clip(orders), depend.Earlier))
		orders, common = append(orders, depend.Same), x.Loops[level]
	}
	// The code between two loops stays in one piece for each row.
	stretch := func(z *depend.Access) (index int) {
		for _, in := range common.Blocks[0].Instrs {
			found := in == z.Instr || holds(in, func(nested *ir.Instr) bool { return nested == z.Instr })
			if isLoop(in) {
				index++
			}
			if found {
				break
			}
			if isLoop(in) {
				index++
			}
		}
		return index
	}
	if stretch(y) < stretch(x) {
		cases = append(cases, orders)
	}
	return cases
}

// jamBlock appends instrs once for each of copies, but each loop among them only once.
func (r *rewriter) jamBlock(instrs []*ir.Instr, copies []renaming) {
	i := slices.IndexFunc(instrs, isLoop)
	if i < 0 {
		i = len(instrs)
	}
	for _, m := range copies {
		r.copy(instrs[:i], m)
	}
	if i == len(instrs) {
		return
	}
	loop, body := instrs[i], instrs[i].Blocks[0]
	all := func(values []*ir.Value) (renamed []*ir.Value) {
		for _, m := range copies {
			renamed = append(renamed, m.of(values...)...)
		}
		return renamed
	}
	bind := func(values, to []*ir.Value) {
		for k, m := range copies {
			m.bind(values, to[k*len(values):])
		}
	}
	r.b.Resolve = func(v *ir.Value) *ir.Value { return copies[0].of(v)[0] }
	from, to := r.b.Value(r.Loop(loop).From), r.b.Value(r.Loop(loop).To)
	r.b.Resolve = nil
	bind(loop.Results, r.loopLike(loop, from, to, all(loop.Args[2:]), func(counter *ir.Value, state []*ir.Value) []*ir.Value {
		bind(body.Params[:1], slices.Repeat([]*ir.Value{counter}, len(copies)))
		bind(body.Params[1:], state)
		r.jamBlock(body.Instrs, copies)
		return all(body.Exit.Args)
	}))
	r.jamBlock(instrs[i+1:], copies)
}
