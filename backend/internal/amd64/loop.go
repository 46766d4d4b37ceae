package amd64

import (
	"slices"

	"example.com/elevator/backend/internal/vector"
)

// finished labels the code that returns the results.
const finished = "done"

// body writes the whole routine.
func (e *emitter) body() {
	p := e.plan
	if p.From == nil {
		e.run(p.Root)
	} else {
		e.runInChunks()
	}
	e.mark(finished)
	results := e.results
	if p.Resumes {
		e.emit(acts, "MOVQ", e.counters[p.Root.Counter].reg.q(), fixed(results[0][0]))
		results = results[1:]
	}
	for i, v := range p.State {
		e.save(v, results[i])
	}
	e.emit(acts, "VZEROUPPER")
	e.emit(acts, "RET")
}

// save writes the final value of a variable to the frame.
func (e *emitter) save(v vector.Variable, to places) {
	for i, part := range v.Final {
		lanes := e.evalCopy(part, 0)
		e.storeRun(vec{lanes.virtual, lanes.size, 1}, fixed(to[i]))
	}
}

// newCounter makes a register the counter of l, whose body is two regions down.
func (e *emitter) newCounter(l *vector.Loop, from arg) *virtual {
	i := &virtual{depth: e.depth() + 2}
	e.set(i, from)
	e.counters[l.Counter] = counter{reg: i}
	return i
}

// set copies an immediate, a register or memory to a general variable.
func (e *emitter) set(to *virtual, from arg) {
	if from.literal != nil {
		e.emit(defines, "MOVQ", from, to.q())
	} else {
		e.assign(to, from)
	}
}

// difference returns a variable that holds to - i.
func (e *emitter) difference(to arg, i *virtual) *virtual {
	left := &virtual{}
	e.set(left, to)
	e.emit(updates, "SUBQ", i.q(), left.q())
	return left
}

// run writes a loop from its first iteration to its last.
func (e *emitter) run(l *vector.Loop) {
	if trips, known := l.Trips(); known && l.Vector {
		e.knownSteps(l, trips)
		return
	}
	from, to := e.bound(l.From), e.bound(l.To)
	i := e.newCounter(l, from)
	if l.Vector {
		e.steps(l, e.difference(to, i))
	} else {
		e.scalarLoop(l, to)
	}
}

// runInChunks writes the outermost loop so that it pauses after each chunk: it
// saves its progress in its arguments, and calls the routine anew. The stack
// check at the start is where Go's scheduler can step in.
func (e *emitter) runInChunks() {
	p, l := e.plan, e.plan.Root
	to := e.resident(general, e.places[p.To][0]).q()
	i := e.newCounter(l, fixed(e.places[p.From][0]))
	left := e.difference(to, i)
	limit := func() {
		e.emit(acts, "CMPQ", left.q(), immediate(p.Chunk))
		e.unless("JLS", "chunk", func() { e.set(left, immediate(p.Chunk)) })
	}
	if long := minAligned * int64(e.lanes); p.Lead != nil && e.lanes*vector.Size(p.Lead.Kind) >= xmm && long <= p.Chunk {
		e.nest(1, func() {
			e.emit(acts, "CMPQ", left.q(), immediate(long))
			e.unless("JCS", "start", func() {
				limit()
				e.nest(1, func() { e.align(p.Lead, left) })
			})
		})
	} else {
		limit()
	}
	if l.Vector {
		e.steps(l, left)
	} else {
		e.emit(updates, "ADDQ", i.q(), left.q())
		e.scalarLoop(l, left.q())
	}
	for _, v := range p.State {
		for _, part := range v.Final {
			e.eval(part) // both ways out need it
		}
	}
	e.emit(acts, "CMPQ", i.q(), to)
	e.jump("JEQ", finished)
	for _, v := range p.State {
		e.save(v, e.places[v.Initial])
	}
	e.emit(acts, "MOVQ", i.q(), fixed(e.places[p.From][0]))
	e.emit(acts, "VZEROUPPER")
	e.emit(acts, "RET", arg{literal: self{e.symbol}})
}

// minAligned is the number of steps that repays a chunk to align them.
const minAligned = 64

// align cuts left to the iterations that come before an access is aligned, and
// so no longer straddles cache lines, unless it is aligned already.
func (e *emitter) align(access *vector.Node, left *virtual) {
	size, head := vector.Size(access.Kind), &virtual{}
	e.emit(defines, "LEAQ", e.address(access.Stream, access.Offset, 0), head.q())
	e.emit(updates, "NEGQ", head.q())
	if size > 1 {
		e.emit(updates, "SHRQ", immediate(int64(log2(size))), head.q())
	}
	e.emit(updates, "ANDQ", immediate(int64(e.lanes-1)), head.q())
	e.emit(updates, "CMOVQNE", head.q(), left.q())
}

// scalarLoop writes a loop that runs one iteration at a time, up to the bound to.
func (e *emitter) scalarLoop(l *vector.Loop, to arg) {
	i := e.counters[l.Counter].reg
	state := e.newState(l, e.step.lanes, e.step.copies, e.depth()+2)
	e.nest(1, func() {
		top := e.newLabel("loop")
		e.mark(top)
		e.nest(float64(l.Expected()), func() {
			e.iterate(l, state)
			e.emit(updates, "INCQ", i.q())
			e.emit(acts, "CMPQ", i.q(), to)
			e.jump("JNE", top)
		})
	})
	for j, c := range l.Carried {
		e.step.values[c.Final] = e.settled(state[j])
	}
}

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
