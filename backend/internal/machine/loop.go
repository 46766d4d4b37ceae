package machine

import (
	"slices"

	"example.com/elevator/backend/internal/vector"
)

// run writes a loop from its first iteration to its last.
func (e *emitter) run(l *vector.Loop) {
	s := e.newState(l)
	if l.MayBeEmpty {
		e.unlessEmpty(l, func() { e.iterations(l, s) })
	} else {
		e.iterations(l, s)
	}
	e.conclude(l, s)
}

func (e *emitter) unlessEmpty(l *vector.Loop, write func()) {
	empty, condition := e.newLabel("empty"), GreaterOrEqual
	if l.Unsigned {
		condition = UnsignedGreaterOrEqual
	}
	e.nest(1, func() {
		e.isa.Branch(e.Builder, condition, e.poly(l.From), e.operand(l.To), empty)
		e.current().holdsLoads = true
		write()
		e.mark(empty)
	})
}

func (e *emitter) iterations(l *vector.Loop, s *state) {
	if l.Vector {
		e.steps(l, s)
	} else {
		e.scalarLoop(l, s)
	}
}

// scalarLoop writes a loop whose body runs once for all lanes.
func (e *emitter) scalarLoop(l *vector.Loop, s *state) {
	if l.Count().Is(1) && l.Unroll == 0 {
		e.inScope(func() {
			e.counters[l.Counter] = counter{reg: e.poly(l.From)}
			e.iterate(l, s)
		})
		return
	}
	from, to, stride, times := e.poly(l.From), e.operand(l.To), int64(1), float64(l.Expected())
	if l.Unroll != 0 {
		whole := e.scalar(ScalarAnd, e.poly(l.Count()), Imm(-l.Unroll))
		split := e.scalar(ScalarAdd, from, whole.As(0))
		if l.Remainder {
			from, times = split, 1
		} else {
			to, stride, times = split.As(0), l.Unroll, times/float64(l.Unroll)
		}
	}
	e.nest(1, func() {
		done := e.newLabel("done")
		if l.Unroll != 0 {
			e.isa.Branch(e.Builder, Equal, from, to, done)
			e.current().holdsLoads = true
		}
		i := e.variable(from)
		e.repeat(l, "loop", times, l.Count().IsSmall() || l.Remainder, func(top Operand) {
			e.inScope(func() {
				now := e.read(i)
				e.counters[l.Counter] = counter{reg: now}
				e.inRemainder = l.Remainder
				e.iterate(l, s)
				e.inRemainder = false
				e.assign(i, e.scalar(ScalarAdd, now, Imm(stride)))
				e.isa.Branch(e.Builder, NotEqual, e.read(i), to, top)
			})
		})
		e.mark(done)
	})
}

// Go cannot preempt assembly, so a collection waits until the routine pauses. Each
// run of a loop's body burns fuel for its instructions, and the routine pauses when
// there is none left. That holds at any depth, whatever the trip counts are.
const (
	// fuelTank is about how many instructions run between two pauses.
	fuelTank = 1 << 18
	// maxUnchecked is the most that a loop of known length may run without a check.
	// The loop around it then pays for it.
	maxUnchecked = fuelTank / 8
)

// repeat writes the body of a loop, which must end in a branch to the label that it
// is given. If known is set, it runs no more than so many times.
func (e *emitter) repeat(l *vector.Loop, name string, times float64, known bool, body func(top Operand)) {
	top, outerWork := e.newLabel(name), e.work
	e.work = 0
	instrs := e.region(max(times, 2), func() { body(top) })
	work := e.work + float64(len(instrs))
	if isInnermost(l) && e.step.count == nil {
		// What rarely runs takes no room where the processor keeps the loop.
		isRare := func(in *Instr) bool { return in.weight < e.current().weight }
		e.stepSize = max(e.stepSize, len(slices.DeleteFunc(slices.Clone(instrs), isRare)))
	}
	e.nest(max(times, 2), func() {
		e.Emit(Instr{Opcode: sourceLine(l.Span), role: comment})
		e.mark(top)
		if known && times*work <= maxUnchecked {
			e.work = outerWork + times*work
			return
		}
		e.work = outerWork
		e.burn(int64(work), top)
	})
	e.current().instrs = append(e.current().instrs, instrs...)
}

func isInnermost(l *vector.Loop) bool {
	return !slices.ContainsFunc(l.Body, func(n *vector.Node) bool { return n.Op == vector.Run })
}

// burn takes some fuel. If that was the last, it pauses and goes back to retry.
func (e *emitter) burn(amount int64, retry Operand) {
	if e.fuel == nil {
		e.fuel = e.newReg(General, 0)
	}
	empty := e.outOfLine("pause", func() {
		e.Emit(Instr{Results: []Operand{e.fuel.As(0)}, role: pause})
		e.refuel()
		e.jump(retry)
	})
	e.isa.CountDown(e.Builder, e.fuel, min(amount, fuelTank/2), Less, empty)
}

func (e *emitter) refuel() { e.assign(e.fuel, e.integer(fuelTank)) }
