package lower

import (
	"example.com/elevator/backend/internal/ir"
	"example.com/elevator/backend/internal/lower/shape"
	"example.com/elevator/internal/num"
)

// lend returns a window of an array for each pair of bounds, and then the loan.
// Whether two of them may overlap is settled once it is known which are written.
func (l *lowerer) lend(array value, bounds []value) value {
	lent := &loan{array: l.slice(array)}
	var results []value
	for ; len(bounds) > 0; bounds = bounds[2:] {
		from, to := l.toInt(bounds[0]), l.toInt(bounds[1])
		window := l.window(lent.array, from, l.calc(num.Sub, to, from), lent.array.shape)
		lent.windows, results = append(lent.windows, window), append(results, window)
	}
	for i, window := range lent.windows {
		for _, other := range lent.windows[i+1:] {
			l.emit(l.instr(ir.OpDisjoint, []*ir.Value{window.held, other.held}))
		}
	}
	return tupleOf(append(results, lent)...)
}

func (l *lowerer) window(xs *dynamic, from, n value, s *shape.Shape) *dynamic {
	in := l.instr(ir.OpWindow, []*ir.Value{xs.held, l.scalar(from), l.scalar(n)}, xs.held.Type)
	return &dynamic{held: l.emit(in)[0], shape: s}
}

// rejoin returns the array of a loan. The test that each window came back folds
// away, unless the callee may really give back another array.
func (l *lowerer) rejoin(lent *loan, windows []value) value {
	for i, window := range lent.windows {
		if back := l.sliceAs(windows[i], window.shape); back != window.held {
			l.require(l.op(ir.OpSame, ir.Bool, back, window.held), "another array came back in the place of a window")
		}
	}
	return lent.array
}

// view returns an array for reading only. It is the same slice, as the checker
// has seen to it that a view is not read once its array has been written.
func (l *lowerer) view(array value) value {
	xs := l.slice(array)
	return tupleOf(&dynamic{held: xs.held, shape: l.shapes.Slice(shape.View, xs.shape.Inner())}, xs)
}

// thaw returns a view as an array. That is a window on all of it, so that a write
// to it can be told from one to the array that the view is of.
func (l *lowerer) thaw(view value) value {
	xs := l.slice(view)
	whole := l.window(xs, l.integer(0), l.length(xs), l.shapes.Slice(shape.Array, xs.shape.Inner()))
	l.thawed = append(l.thawed, whole.held)
	return whole
}
