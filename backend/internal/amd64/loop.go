package amd64

import "example.com/elevator/backend/internal/vector"

// The labels of the two ways out of a routine.
const (
	finished = "done"
	paused   = "pause"
)

// body writes the whole routine.
func (e *emitter) body() {
	p := e.plan
	if p.From == nil {
		e.run(p.Root)
		e.finish()
		return
	}
	e.runChunk()
	e.finish()
	e.pause()
}

// finish writes the code that returns the results.
func (e *emitter) finish() {
	p, results := e.plan, e.results
	e.mark(finished)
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
	switch trips, known := l.Trips(); {
	case known && l.Vector:
		e.knownSteps(l, trips)
		return
	case known && l.Brief:
		e.writeOut(l)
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

// runChunk writes the outermost loop so that it pauses after a chunk.
func (e *emitter) runChunk() {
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
	e.jump("JNE", paused)
}

// pause saves the routine's progress in its arguments, and jumps to its start.
// The stack check there is where Go's scheduler can step in.
func (e *emitter) pause() {
	p := e.plan
	e.mark(paused)
	for _, v := range p.State {
		e.save(v, e.places[v.Initial])
	}
	e.emit(acts, "MOVQ", e.counters[p.Root.Counter].reg.q(), fixed(e.places[p.From][0]))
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

// writeOut writes each iteration of a scalar loop with constant bounds.
func (e *emitter) writeOut(l *vector.Loop) {
	s := e.newState(l, e.step.lanes, e.step.copies, e.depth()+1)
	for i := l.From.Const; i < l.To.Const; i++ {
		e.counters[l.Counter] = counter{offset: i}
		e.iterateOnce(l, s, e.step.lanes, e.step.copies)
	}
	e.settle(l, s)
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
	e.settle(l, state)
}

// settle defines the results of a scalar loop.
func (e *emitter) settle(l *vector.Loop, s state) {
	for i, c := range l.Carried {
		e.step.values[c.Final] = e.settled(s[i])
	}
}
