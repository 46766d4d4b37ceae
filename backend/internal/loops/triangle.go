package loops

// In a triangular solver each row sums over one more element than the row before,
// and that element is the one which the row before has just stored. So the rows of a
// group are jammed over the range of the first, which they all have. Each then adds
// its few further terms, and finishes, before the next does.

import (
	"slices"

	"example.com/elevator/backend/internal/affine"
	"example.com/elevator/backend/internal/depend"
	"example.com/elevator/backend/internal/ir"
)

func (r *rewriter) jamTriangle(loop *ir.Instr) bool {
	instrs := loop.Blocks[0].Instrs
	at := slices.IndexFunc(instrs, isLoop)
	if at < 0 || len(loop.Results) > 0 || !r.isTotal(loop) {
		return false
	}
	inner, rest := instrs[at], instrs[at+1:]
	if !isCounted(inner) || len(inner.Results) == 0 || r.effects.Effects(inner).Has(ir.Writes) ||
		holds(loop, func(in *ir.Instr) bool { return isLoop(in) && in != inner }) {
		return false
	}
	l := r.Loop(inner)
	_, fromSlope, fromLinear := r.linear(l.From, loop)
	_, toSlope, toLinear := r.linear(l.To, loop)
	// Terms that belong at the start can come last only if their order does not matter.
	atEnd, atStart := fromSlope.Is(0) && toSlope.Is(1), fromSlope.Is(-1) && toSlope.Is(0) && r.onlyReduces(inner)
	if !fromLinear || !toLinear || !atEnd && !atStart || !r.implies(inner, l.Count()) {
		return false
	}
	n, ok := r.nest(loop)
	if !ok || len(n.Accesses) == 0 {
		return false
	}
	if _, loops := deepest(n); len(loops) != 2 || r.lanesOf(loops) != inner {
		return false
	}
	rows := min(usualRows, maxSums/len(inner.Results), maxJammedInner/sizeOf(inner))
	if trips, known := r.Loop(loop).Trips(); rows < 2 || known && trips < minJammedTrips || anyPair(n, func(x, y *depend.Access) bool {
		switch counter := l.Counter.Poly(); {
		case len(reordered(loop, x, y)) == 0:
			return false
		case len(y.Loops) == 1:
			return n.MayMeet(x, y, depend.Later)
		case atEnd:
			return n.MayMeetBelow(x, y, counter, l.To, depend.Later)
		default:
			return n.MayMeetBelow(x, y, counter.Negative(), l.From.Scaled(-1), depend.Later)
		}
	}) {
		return false
	}
	r.log.Changed(loop, "unrolled %d times and jammed into %s, as far as the rows have it in common", rows, nameOf(inner))
	return r.replace(loop, func() []*ir.Value {
		done, _ := r.groups(loop, int64(rows), func(group affine.Poly, _ []*ir.Value) []*ir.Value {
			copies := r.rowsOf(loop, group, rows)
			r.jamBlock(instrs[:at+1], copies)
			from, to := r.Of(copies[0].of(inner.Args[0])[0]), r.Of(copies[0].of(inner.Args[1])[0])
			for k, m := range copies {
				state := m.of(inner.Results...)
				for further := range int64(k) {
					counter := to.Shift(further)
					if atStart {
						counter = from.Shift(-1 - further)
					}
					state = r.iteration(inner, r.b.Value(counter), state, m)
				}
				r.copy(rest, m.bind(inner.Results, state))
			}
			return nil
		})
		return r.emit(newPiece(loop, done, loop.Args[1], nil).Instr)
	})
}
