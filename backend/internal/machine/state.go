package machine

import (
	"slices"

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

// unrolled writes code whose steps have so many lanes. Its reductions have further
// registers, which are merged into those of s afterwards. Where variables differ in
// width, s has lanes that mean nothing, so none of its registers takes part.
func (e *emitter) unrolled(l *vector.Loop, s *state, lanes int, write func(*state)) {
	wide := &state{map[*vector.Carried][]*Reg{}, s.cursors}
	for _, c := range l.Carried {
		wide.carried[c] = s.carried[c]
	}
	e.inStep(&step{lanes: lanes}, func() {
		for _, r := range l.Reductions {
			for _, v := range r.Variables {
				wide.carried[&v.Carried] = e.initialVariables(&v.Carried)
				if len(r.Variables) == 1 {
					wide.carried[&v.Carried][0] = s.carried[&v.Carried][0]
				}
			}
		}
	})
	write(wide)
	for _, r := range l.Reductions {
		narrow := e.copiesOf(r, s)
		merged := e.mergeDown(r, e.copiesOf(r, wide), narrow.lanes)
		if len(r.Variables) > 1 {
			merged = e.merge(r, merged, narrow)
		}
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
	for rest := l.Reductions; len(rest) > 0; {
		count := 1
		for count < min(len(rest), e.RegisterBytes/rest[0].Variables[0].Left.Width) && mergeAlike(rest[0], rest[count]) {
			count++
		}
		e.reduceHorizontally(l, rest[:count], s)
		rest = rest[count:]
	}
	for _, c := range l.Cursors {
		e.scope.values[c.Final] = []*Reg{e.isa.Broadcast(e.Builder, wordBytes, e.read(s.cursors[c]).As(0))}
	}
}

// mergeAlike reports whether two reductions merge one variable by the same instruction.
func mergeAlike(x, y *vector.Reduction) bool {
	simple := func(r *vector.Reduction) bool {
		v := r.Variables[0]
		return len(r.Variables) == 1 && slices.Equal(v.Merge.Args, []*vector.Node{v.Left, v.Right})
	}
	return simple(x) && simple(y) && operationOf(x.Variables[0].Merge) == operationOf(y.Variables[0].Merge)
}

// reduceHorizontally defines the results of reductions that merge alike. Two of them
// share a register as soon as each needs only half of one.
func (e *emitter) reduceHorizontally(l *vector.Loop, alike []*vector.Reduction, s *state) {
	first := alike[0]
	var all []copies
	for _, r := range alike {
		all = append(all, e.copiesOf(r, s))
	}
	packed := 1
	for ; len(all) > 1; packed *= 2 {
		var merged []copies
		for pair := range slices.Chunk(all, 2) {
			x, y, bytes := pair[0].registers[0][0], pair[len(pair)-1].registers[0][0], packed*first.Variables[0].Left.Width
			if bytes < zipBytes {
				zipped := e.zip([]*Reg{x, y}, bytes, zipBytes)
				x, y = zipped[0], zipped[1]
			} else {
				x, y = e.exchange(x, y, bytes)
			}
			merged = append(merged, e.merge(first, copies{pair[0].lanes, [][]*Reg{{x}}}, copies{pair[0].lanes, [][]*Reg{{y}}}))
		}
		all = merged
	}
	total := e.mergeDown(first, all[0], packed)
	for lane, r := range alike {
		for i, v := range r.Variables {
			// Results are read from the first lane, but another loop needs them in all.
			final := e.lowered(total.registers[i][0], v.Final.Width, lane)
			if l != e.plan.Root {
				final = e.broadcastLane(total.registers[i][0], v.Final.Width, lane)
			}
			e.scope.values[v.Final] = []*Reg{final}
		}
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
