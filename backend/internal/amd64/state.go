package amd64

import (
	"slices"

	"example.com/elevator/backend/internal/vector"
)

// A state holds the registers of what a loop carries: for each variable, one
// for each copy of the step.
type state [][]vec

// newState returns registers, which change at depth, with the initial values of l.
func (e *emitter) newState(l *vector.Loop, lanes, copies, depth int) (s state) {
	for _, c := range l.Carried {
		var registers []vec
		for i := range copies {
			v := vec{&virtual{class: packed, depth: depth, splat: !c.Value.Varies}, vector.Size(c.Value.Kind), max(1, lanes/c.Shared)}
			e.assign(v.virtual, e.evalCopy(c.Init, i).whole())
			registers = append(registers, v)
		}
		s = append(s, registers)
	}
	return s
}

// settled returns copies of variables that belong to the region at hand.
func (e *emitter) settled(variables []vec) (copies []vec) {
	for _, v := range variables {
		c := vec{&virtual{class: packed, depth: e.depth(), splat: v.splat}, v.size, v.lanes}
		e.assign(c.virtual, v.whole())
		copies = append(copies, c)
	}
	return copies
}

// iterate writes the body of l, and updates what it carries.
func (e *emitter) iterate(l *vector.Loop, s state) {
	for i, c := range l.Carried {
		e.step.values[c.Value] = s[i]
	}
	for _, n := range l.Body {
		if n.Op == vector.Run {
			e.run(n.Loop)
		} else {
			e.eval(n)
		}
	}
	for _, sum := range l.Sums {
		e.addInOrder(sum)
	}
	e.update(l, s, func(c *vector.Carried) *vector.Node { return c.Next })
}

// update gives all variables of a state their new values at once.
func (e *emitter) update(l *vector.Loop, s state, node func(*vector.Carried) *vector.Node) {
	var next state
	for i, c := range l.Carried {
		var values []vec
		for j := range s[i] {
			values = append(values, e.evalCopy(node(c), j))
		}
		if slices.ContainsFunc(s[:i], func(earlier []vec) bool { return earlier[0].virtual == values[0].virtual }) {
			values = e.settled(values)
		}
		next = append(next, values)
	}
	for i := range s {
		for j, v := range s[i] {
			e.assign(v.virtual, next[i][j].whole())
		}
	}
}

// halve merges the upper half of the lanes of a state into the lower.
func (e *emitter) halve(l *vector.Loop, s state) {
	if len(s) == 0 {
		return
	}
	e.inStep(1, 1, 1, func() {
		var upper state
		for i, registers := range s {
			if v := registers[0]; v.lanes > 1 {
				upper = append(upper, []vec{e.upper(v)})
				s[i][0].lanes /= 2
			} else {
				// A tally comes down to one lane before the loop does.
				upper = append(upper, []vec{e.constant(v.size, 0)})
			}
		}
		e.merge(l, s, upper)
	})
}

func (e *emitter) merge(l *vector.Loop, s, other state) {
	for i, c := range l.Carried {
		e.step.values[c.Value], e.step.values[c.Other] = s[i], other[i]
	}
	e.update(l, s, func(c *vector.Carried) *vector.Node { return c.Merge })
}

// begin returns the state of a vector loop, and starts its ordered sums.
func (e *emitter) begin(l *vector.Loop) state {
	for _, sum := range l.Sums {
		e.sums[sum] = &virtual{class: packed, depth: e.depth() + 2}
		e.assign(e.sums[sum], e.evalCopy(sum.Init, 0).whole())
	}
	return e.newState(l, e.lanes, 1, e.depth()+2)
}

// addInOrder adds the lanes of the step at hand to a sum, one at a time.
func (e *emitter) addInOrder(sum *vector.OrderedSum) {
	size := vector.Size(sum.Init.Kind)
	total := vec{e.sums[sum], size, 1}
	for lane := range e.step.copies * e.step.lanes {
		for _, n := range sum.Terms {
			term, at := e.evalCopy(n, lane/e.step.lanes), lane%e.step.lanes*size
			if at >= xmm && !term.splat {
				term = e.upper(term)
			}
			if at%xmm != 0 && !term.splat {
				term = e.shuffle("VPSRLDQ", size, 1, immediate(int64(at%xmm)), term.as(xmm))
			}
			total = e.shuffle(orderedAdd+floatSuffix(size)[1:], size, 1, term.as(xmm), total.as(xmm))
		}
	}
	e.assign(e.sums[sum], total.whole())
}

const orderedAdd = "VADDS"

// conclude defines the results of a vector loop, which are in the first lanes of s.
func (e *emitter) conclude(l *vector.Loop, s state) {
	for i, c := range l.Carried {
		e.step.values[c.Final] = []vec{e.broadcast(e.settled(s[i])[0])}
	}
	for _, sum := range l.Sums {
		total := e.settled([]vec{{e.sums[sum], vector.Size(sum.Init.Kind), 1}})
		e.step.values[sum.Final] = []vec{e.broadcast(total[0])}
	}
}
