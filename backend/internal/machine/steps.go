package machine

import (
	"fmt"

	"example.com/elevator/backend/internal/vector"
)

// A vector loop is a series of loops of ever fewer lanes: the main loop, which is
// unrolled, and then one that fills a single register. A masked step runs what is
// left. Where masks cannot keep loads and stores to their lanes, the series goes on
// down to one lane instead. No step touches an element beyond its own lanes.

const (
	// tailWeight is how often each step after the main loop is expected to run.
	tailWeight = 0.5
	// longTail is the nodes of a body for which the series skips every other width.
	longTail = 24
	// minAligned is the number of registers that repays a step to align them.
	minAligned = 24
)

// A series is a vector loop that is being written.
type series struct {
	*emitter
	loop  *vector.Loop
	state *state
	// The variable i is the counter, and left plus owed the iterations still to run.
	i, left *Reg
	owed    int64
	// rest, if set, holds those that wait until the first ones have aligned an access.
	rest *Reg
	end  Operand
}

// steps writes a vector loop that is not empty.
func (e *emitter) steps(l *vector.Loop, s *state) {
	if count := l.Count(); count.IsSmall() && !e.plan.Exits {
		e.knownSteps(l, s, count.Const)
		return
	}
	v := &series{emitter: e, loop: l, state: s, i: e.variable(e.poly(l.From)), left: e.variable(e.poly(l.Count())), end: e.newLabel("end")}
	e.nest(1, v.write)
	e.counters[l.Counter] = counter{reg: e.read(v.i)}
}

func (v *series) write() {
	again := v.newLabel("again")
	v.alignFirst()
	v.mark(again)
	if v.unroll > 1 {
		v.mainLoop()
	}
	top := v.narrowLoop(v.lanes, v.unroll == 1)
	v.tail(top)
	v.mark(v.end)
	if v.rest != nil {
		v.nest(1, func() {
			v.assign(v.left, v.read(v.rest))
			v.assign(v.rest, v.integer(0))
			v.isa.Branch(v.Builder, NotEqual, v.read(v.left), Imm(0), again)
		})
	}
}

// take sets so many iterations aside, or jumps if there are fewer.
func (v *series) take(lanes int, fewer Operand) {
	v.isa.CountDown(v.Builder, v.left, int64(lanes)-v.owed, Less, fewer)
	v.owed = int64(lanes)
}

func (v *series) mainLoop() {
	lanes, skip, done := v.lanes*v.unroll, v.newLabel("single"), v.newLabel("merge")
	v.take(lanes, skip)
	v.nest(1, func() {
		v.unrolled(v.loop, v.state, lanes, func(s *state) {
			// The loop of single registers finds the lane.
			v.fullSteps(s, &step{lanes: lanes, exit: func(func() *Reg) Operand { return done }}, true)
			v.mark(done)
		})
	})
	v.mark(skip)
}

// narrowLoop writes a loop whose steps take one register, and returns its label.
func (v *series) narrowLoop(lanes int, isMain bool) (top Operand) {
	done := v.newLabel("tail")
	v.take(lanes, done)
	top = v.fullSteps(v.state, &step{lanes: lanes, exit: v.shorten(int64(lanes), done)}, isMain)
	v.mark(done)
	return top
}

// fullSteps writes a loop that runs while there are iterations for all lanes.
func (v *series) fullSteps(s *state, st *step, isMain bool) (start Operand) {
	times := tailWeight
	if isMain {
		times = float64(v.loop.Expected()) / float64(st.lanes)
	}
	v.repeat(v.loop, fmt.Sprint("by", st.lanes), times, !isMain, func(top Operand) {
		start = top
		if !isMain {
			v.current().weight *= tailWeight / 2
		}
		v.advance(s, st, Imm(int64(st.lanes)))
		v.isa.CountDown(v.Builder, v.left, int64(st.lanes), GreaterOrEqual, top)
	})
	return start
}

// advance writes a step, and adds to the counter.
func (v *series) advance(s *state, st *step, by Operand) {
	v.inStep(st, func() {
		now := v.read(v.i)
		v.counters[v.loop.Counter] = counter{reg: now}
		v.iterate(v.loop, s)
		if by.Kind != None {
			v.assign(v.i, v.scalar(ScalarAdd, now, by))
		}
	})
}

// shorten returns the exit of a step that leaves only the iterations before the
// first lane of the mask to run, at a label where left is short by owed.
func (v *series) shorten(owed int64, resume Operand) func(first func() *Reg) Operand {
	return func(first func() *Reg) Operand {
		return v.outOfLine("exit", func() {
			if v.rest != nil {
				v.assign(v.rest, v.integer(0))
			}
			if isSearch(v.loop) {
				v.assign(v.i, v.scalar(ScalarAdd, v.read(v.i), first().As(0)))
				v.jump(v.end)
				return
			}
			v.assign(v.left, v.scalar(ScalarAdd, first(), Imm(-owed)))
			v.jump(resume)
		})
	}
}

// isSearch reports whether an iteration of l that does not exit does nothing.
func isSearch(l *vector.Loop) bool {
	return len(l.Body) == 1 && len(l.Carried)+len(l.Reductions)+len(l.Cursors) == 0
}

// tail writes what runs the iterations that fill no register. The loop of those that
// fill one is at top.
func (v *series) tail(top Operand) {
	if v.lanes == 1 {
		return
	}
	masks := v.canMask(v.loop)
	if v.loop.Repeatable || !masks {
		v.nest(1, func() {
			v.isa.Branch(v.Builder, Equal, v.read(v.left), Imm(-v.owed), v.end)
		})
	}
	// An overlapping step comes before a masked one, which takes some 200 ns where
	// its idle lanes lie in a page that is not resident.
	if v.loop.Repeatable {
		v.overlap(top)
	}
	if masks {
		v.maskedTail()
	} else {
		v.narrowingTail()
	}
}

func (v *series) maskedTail() {
	start, owed := v.newLabel("masked"), v.owed
	v.mark(start)
	v.take(1, v.end)
	v.nest(tailWeight, func() {
		count := v.scalar(ScalarAdd, v.read(v.left), Imm(1))
		by := Operand{}
		if v.rest != nil || v.plan.Exits {
			by = count.As(0)
		}
		v.advance(v.state, &step{lanes: v.lanes, count: count, exit: v.shorten(owed, start)}, by)
	})
}

// narrowingTail writes the loops of fewer lanes than fill a register.
func (v *series) narrowingTail() {
	divisor := 2
	if len(v.loop.AllNodes()) > longTail {
		divisor = 4
	}
	for lanes := v.lanes; lanes > 1; {
		lanes = max(1, lanes/divisor)
		v.narrowLoop(lanes, false)
	}
}

// overlap finishes a loop that is long enough with one more full step, which runs
// some iterations again.
func (v *series) overlap(top Operand) {
	short := v.newLabel("short")
	v.nest(tailWeight, func() {
		back := v.scalar(ScalarAdd, v.read(v.i), v.read(v.left).As(0))
		v.isa.Branch(v.Builder, Less, v.scalar(ScalarSub, back, v.operand(v.loop.From)), Imm(0), short)
		v.assign(v.i, back)
		v.assign(v.left, v.integer(0))
		v.jump(top)
	})
	v.mark(short)
}

// alignFirst cuts a long loop down to the iterations that come before its main access
// is aligned, and so no longer straddles cache lines. The others wait in rest.
func (v *series) alignFirst() {
	lead := leadingAccess(v.loop)
	if lead == nil || v.loop != v.plan.Root || v.RegisterBytes <= 16 || v.lanes*v.plan.Widest < v.RegisterBytes {
		return
	}
	size, aligned := int(lead.Stream.Stride.Const), v.newLabel("aligned")
	offset := lead.Imm
	if lead.Op == vector.Store {
		offset = lead.Offsets[0]
	}
	v.rest = v.variable(v.integer(0))
	v.nest(tailWeight, func() {
		all := v.read(v.left)
		v.isa.Branch(v.Builder, Less, all, Imm(int64(minAligned*v.RegisterBytes/size)), aligned)
		v.inScope(func() {
			v.counters[v.loop.Counter] = counter{reg: v.read(v.i)}
			place := v.address(lead.Stream).Plus(offset)
			place.Mutable = false
			gap := v.scalar(ScalarNeg, v.isa.Address(v.Builder, place), Operand{})
			head := v.scalar(ScalarShiftRight, v.scalar(ScalarAnd, gap, Imm(int64(v.RegisterBytes-1))), Imm(int64(log2(size))))
			v.isa.Branch(v.Builder, Equal, head, Imm(0), aligned)
			v.assign(v.rest, v.scalar(ScalarSub, all, head.As(0)))
			v.assign(v.left, head)
		})
	})
	v.mark(aligned)
}

// leadingAccess returns the load or store of l that is most worth aligning, if any:
// the widest of those that are contiguous, and a store before a load.
func leadingAccess(l *vector.Loop) (lead *vector.Node) {
	if !isInnermost(l) {
		return nil
	}
	for _, n := range l.Nodes() {
		if n.Op != vector.Load && n.Op != vector.Store || !isContiguous(n) || n.Stream.Table != nil {
			continue
		}
		if lead == nil || n.Width > lead.Width || n.Width == lead.Width && lead.Op == vector.Load && n.Op == vector.Store {
			lead = n
		}
	}
	return lead
}

// knownSteps writes a vector loop of constant length, with only the steps that it takes.
func (e *emitter) knownSteps(l *vector.Loop, s *state, trips int64) {
	at := counter{offset: l.From.Const}
	if !l.From.IsSmall() {
		at = counter{reg: e.poly(l.From)}
	}
	once := func(s *state, st *step, at counter) {
		e.inStep(st, func() {
			e.counters[l.Counter] = at
			e.iterate(l, s)
		})
	}
	whole := func(s *state, lanes int) {
		times := trips / int64(lanes)
		span := times * int64(lanes)
		if times == 1 {
			once(s, &step{lanes: lanes}, at)
		} else if times > 1 {
			first := e.counterValue(at)
			i, stop := e.variable(first), Imm(at.offset+span)
			if at.reg != nil {
				stop = e.scalar(ScalarAdd, first, Imm(span)).As(0)
			}
			e.repeat(l, fmt.Sprint("by", lanes), float64(times), true, func(top Operand) {
				now := e.read(i)
				once(s, &step{lanes: lanes}, counter{reg: now})
				e.assign(i, e.scalar(ScalarAdd, now, Imm(int64(lanes))))
				e.isa.Branch(e.Builder, NotEqual, e.read(i), stop, top)
			})
		}
		at.offset, trips = at.offset+span, trips-span
	}
	if lanes := e.lanes * e.unroll; e.unroll > 1 && trips >= int64(lanes) {
		e.unrolled(l, s, lanes, func(s *state) { whole(s, lanes) })
	}
	whole(s, e.lanes)
	if trips&(trips-1) != 0 && e.canMask(l) {
		once(s, &step{lanes: e.lanes, count: e.integer(trips)}, at)
		return
	}
	for lanes := e.lanes / 2; lanes > 0; lanes /= 2 {
		whole(s, lanes)
	}
}

func (e *emitter) counterValue(c counter) *Reg {
	if c.reg == nil {
		return e.integer(c.offset)
	}
	return e.scalar(ScalarAdd, c.reg, Imm(c.offset))
}

// canMask reports whether a masked step is a good way to finish l.
func (e *emitter) canMask(l *vector.Loop) bool {
	if e.MaskedBytes == 0 || e.lanes == 1 {
		return false
	}
	for _, n := range l.AllNodes() {
		if (n.Op == vector.Load || n.Op == vector.Store) && n.Varies && n.Width < e.MaskedBytes {
			return false
		}
	}
	return true
}
