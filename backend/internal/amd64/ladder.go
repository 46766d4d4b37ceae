package amd64

import (
	"fmt"
	"math/bits"

	"example.com/elevator/backend/internal/vector"
)

// A vector loop is a ladder of steps: an unrolled loop, a loop of one register's
// worth, and then half as many lanes, a quarter, and so on down to one, each at
// most once. The bits of the iteration count say which rungs to take. No step
// touches an element beyond its own lanes, and reductions fold their lanes in
// half on the way down.

// tailWeight is the expected number of runs of a rung below the first.
const tailWeight = 0.25

func log2(n int) int { return bits.TrailingZeros(uint(n)) }

// steps writes a vector loop of so many iterations, from its counter on.
func (e *emitter) steps(l *vector.Loop, count *virtual) {
	s := e.begin(l)
	e.nest(1, func() { e.descend(l, s, count) })
	e.conclude(l, s)
}

func (e *emitter) descend(l *vector.Loop, s state, count *virtual) {
	i, stop, span := e.counters[l.Counter].reg, &virtual{}, int64(e.lanes*e.unroll)
	// upTo writes code that runs if count has any of some bits, with stop that far on.
	upTo := func(bits int64, after string, write func()) {
		e.assign(stop, count.q())
		e.emit(updates, "ANDQ", immediate(bits), stop.q())
		e.unless("JEQ", after, func() {
			e.emit(updates, "ADDQ", i.q(), stop.q())
			write()
		})
	}
	times, single := float64(l.Expected())/float64(span), -span
	if e.unroll > 1 {
		upTo(-span, "single", func() { e.unrolled(l, s, e.unroll, func(s state) { e.repeat(l, s, e.unroll, times, stop.q()) }) })
		times, single = tailWeight, span-int64(e.lanes)
	}
	var top string
	upTo(single, "tail", func() { top = e.repeat(l, s, 1, times, stop.q()) })

	end := e.newLabel("end")
	if len(l.Carried) == 0 {
		e.emit(acts, "TESTQ", immediate(int64(e.lanes-1)), count.q())
		e.jump("JEQ", end)
	}
	if l.Repeatable {
		// One last full step, which overlaps the one before, finishes the loop.
		e.emit(acts, "CMPQ", count.q(), immediate(int64(e.lanes)))
		e.unless("JCS", "short", func() {
			e.emit(updates, "ANDQ", immediate(int64(e.lanes-1)), count.q())
			e.emit(defines, "LEAQ", indexed(i, count, 1), stop.q())
			e.emit(defines, "LEAQ", indexed(stop, nil, 0).plus(-int64(e.lanes)), i.q())
			e.set(count, immediate(0))
			e.jump("JMP", top)
		})
	}
	for lanes := e.lanes / 2; lanes > 0; lanes /= 2 {
		e.halve(l, s)
		e.emit(acts, "TESTQ", immediate(int64(lanes)), count.q())
		e.unless("JEQ", fmt.Sprintf("past%d", lanes), func() {
			e.inStep(lanes, 1, tailWeight, func() {
				e.iterate(l, s)
				e.emit(updates, "ADDQ", immediate(int64(lanes)), i.q())
			})
		})
	}
	e.mark(end)
}

// knownSteps writes a vector loop of constant length, with only the rungs that
// it takes.
func (e *emitter) knownSteps(l *vector.Loop, trips int64) {
	s, done := e.begin(l), l.From.Const
	rung := func(s state, lanes, copies int) {
		span := int64(lanes * copies)
		switch times := trips / span; {
		case times == 1:
			e.counters[l.Counter] = counter{offset: done}
			e.iterateOnce(l, s, lanes, copies)
		case times > 1:
			i := &virtual{depth: e.depth() + 1}
			e.set(i, immediate(done))
			e.counters[l.Counter] = counter{reg: i}
			e.repeat(l, s, copies, float64(times), immediate(done+times*span))
		}
		done, trips = done+trips/span*span, trips%span
	}
	e.nest(1, func() {
		e.runsOnce()
		for copies := e.unroll; copies > 0; copies /= 2 {
			if trips >= int64(e.lanes*copies) {
				e.unrolled(l, s, copies, func(s state) { rung(s, e.lanes, copies) })
			}
		}
		for lanes := e.lanes / 2; lanes > 0; lanes /= 2 {
			e.halve(l, s)
			rung(s, lanes, 1)
		}
	})
	e.conclude(l, s)
}

// inStep writes a region for some copies of so many lanes.
func (e *emitter) inStep(lanes, copies int, times float64, write func()) {
	e.step = &step{outer: e.step, lanes: lanes, copies: copies, values: map[*vector.Node][]vec{}}
	e.nest(times, write)
	e.step = e.step.outer
}

// iterateOnce writes the body of l for a counter that is a constant.
func (e *emitter) iterateOnce(l *vector.Loop, s state, lanes, copies int) {
	e.inStep(lanes, copies, 1, func() {
		e.runsOnce()
		e.iterate(l, s)
	})
}

// repeat writes a loop of full steps that ends at stop, and returns its label.
func (e *emitter) repeat(l *vector.Loop, s state, copies int, times float64, stop arg) string {
	i, top := e.counters[l.Counter].reg, e.newLabel(fmt.Sprintf("by%d", e.lanes*copies))
	e.inStep(e.lanes, copies, times, func() {
		e.mark(top)
		e.iterate(l, s)
		e.emit(updates, "ADDQ", immediate(int64(e.lanes*copies)), i.q())
		e.emit(acts, "CMPQ", i.q(), stop)
		e.jump("JNE", top)
	})
	return top
}

// unrolled writes code that has so many copies of a state, and merges them afterwards.
func (e *emitter) unrolled(l *vector.Loop, s state, copies int, write func(state)) {
	all := e.newState(l, e.lanes, copies-1, e.depth()+1)
	for i := range all {
		all[i] = append([]vec{s[i][0]}, all[i]...)
	}
	write(all)
	for ; copies > 1; copies /= 2 {
		var rest state
		for i := range all {
			all[i], rest = all[i][:copies/2], append(rest, all[i][copies/2:])
		}
		e.inStep(e.lanes, copies/2, 1, func() { e.merge(l, all, rest) })
	}
}
