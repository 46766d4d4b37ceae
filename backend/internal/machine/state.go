package machine

import (
	"example.com/elevator/backend/internal/vector"
)

// A state holds the variables of what a loop carries, one for each register.
type state struct {
	carried map[*vector.Carried][]*Reg
	cursors map[*vector.Cursor]*Reg
}

// newState returns variables with the initial values of l. Those of a vector loop
// have one register.
func (e *emitter) newState(l *vector.Loop) *state {
	s := &state{map[*vector.Carried][]*Reg{}, map[*vector.Cursor]*Reg{}}
	for _, c := range l.AllCarried() {
		s.carried[c] = e.initialVariables(c)
	}
	for _, c := range l.Cursors {
		s.cursors[c] = e.variable(e.integer(0))
	}
	return s
}

func (e *emitter) initialVariables(c *vector.Carried) (variables []*Reg) {
	for r := range e.registersOf(c.Value) {
		variables = append(variables, e.variable(e.value(c.Init, r)))
	}
	return variables
}

func (e *emitter) readAll(variables []*Reg) []*Reg {
	values := make([]*Reg, len(variables))
	for i, v := range variables {
		values[i] = e.read(v)
	}
	return values
}

// iterate writes the body of l, and updates what it carries.
func (e *emitter) iterate(l *vector.Loop, s *state) {
	carried := l.AllCarried()
	for _, c := range carried {
		e.scope.values[c.Value] = e.readAll(s.carried[c])
	}
	for _, c := range l.Cursors {
		e.cursors[c] = e.read(s.cursors[c])
	}
	e.body(l)
	next := make([][]*Reg, len(carried))
	for i, c := range carried {
		for r := range s.carried[c] {
			next[i] = append(next[i], e.value(c.Next, r))
		}
	}
	for i, c := range carried {
		for r, v := range s.carried[c] {
			e.assign(v, next[i][r])
		}
	}
	for _, c := range l.Cursors {
		e.assign(s.cursors[c], e.cursorAt(c, c.Mask, e.registersFor(c.Mask.Width)))
	}
}

// unrolled writes code whose steps have so many lanes. Its reductions have
// variables of their own, which are merged into those of s afterwards.
func (e *emitter) unrolled(l *vector.Loop, s *state, lanes int, write func(*state)) {
	wide := &state{map[*vector.Carried][]*Reg{}, s.cursors}
	for _, c := range l.Carried {
		wide.carried[c] = s.carried[c]
	}
	e.inStep(&step{lanes: lanes}, func() {
		for _, r := range l.Reductions {
			for _, v := range r.Variables {
				wide.carried[&v.Carried] = e.initialVariables(&v.Carried)
			}
		}
	})
	write(wide)
	for _, r := range l.Reductions {
		narrow := e.copiesOf(r, s)
		merged := e.merge(r, e.mergeDown(r, e.copiesOf(r, wide), narrow.lanes), narrow)
		for i, v := range r.Variables {
			e.assign(s.carried[&v.Carried][0], merged.registers[i][0])
		}
	}
}

// conclude defines the results of a loop.
func (e *emitter) conclude(l *vector.Loop, s *state) {
	for _, c := range l.Carried {
		e.scope.values[c.Final] = e.readAll(s.carried[c])
	}
	for _, r := range l.Reductions {
		total := e.mergeDown(r, e.copiesOf(r, s), 1)
		for i, v := range r.Variables {
			e.scope.values[v.Final] = total.registers[i]
			// Outside vector loops only the first lane is read, but there may be another.
			if l != e.plan.Root {
				e.scope.values[v.Final] = []*Reg{e.broadcastLane(total.registers[i][0], v.Final.Width, 0)}
			}
		}
	}
	for _, c := range l.Cursors {
		e.scope.values[c.Final] = []*Reg{e.isa.Broadcast(e.Builder, wordBytes, e.read(s.cursors[c]).As(0))}
	}
}

// copies holds so many lanes of each variable of a reduction.
type copies struct {
	lanes     int
	registers [][]*Reg
}

func (e *emitter) copiesOf(r *vector.Reduction, s *state) (c copies) {
	for i, v := range r.Variables {
		registers := e.readAll(s.carried[&v.Carried])
		lanes := len(registers) * e.RegisterBytes / v.Left.Width
		if i == 0 || lanes < c.lanes {
			c.lanes = lanes
		}
		c.registers = append(c.registers, registers)
	}
	return c
}

// mergeDown merges the upper half of the lanes into the lower, until so many are left.
func (e *emitter) mergeDown(r *vector.Reduction, c copies, lanes int) copies {
	for c.lanes > lanes {
		lower, upper := copies{lanes: c.lanes / 2}, copies{lanes: c.lanes / 2}
		for i, v := range r.Variables {
			registers, bytes := c.registers[i], c.lanes/2*v.Left.Width
			if half := bytes / e.RegisterBytes; half > 0 {
				lower.registers, upper.registers = append(lower.registers, registers[:half]), append(upper.registers, registers[half:])
				continue
			}
			lower.registers = append(lower.registers, registers[:1])
			upper.registers = append(upper.registers, []*Reg{e.lowered(registers[0], bytes, 1)})
		}
		c = e.merge(r, lower, upper)
	}
	return c
}

func (e *emitter) merge(r *vector.Reduction, left, right copies) (merged copies) {
	merged.lanes = left.lanes
	e.inStep(&step{lanes: left.lanes}, func() {
		for i, v := range r.Variables {
			e.scope.values[v.Left], e.scope.values[v.Right] = left.registers[i], right.registers[i]
		}
		for _, v := range r.Variables {
			merged.registers = append(merged.registers, e.values(v.Merge))
		}
	})
	return merged
}
