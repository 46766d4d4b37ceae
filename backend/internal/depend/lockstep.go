package depend

// In lock step, each instruction runs for several iterations, the lanes, before
// the next instruction does, and an inner loop runs once for all of them. That
// changes the order of two accesses only if the one in the later lane comes first
// in the text, or in an earlier iteration of an inner loop.

import (
	"slices"

	"example.com/elevator/backend/internal/affine"
	"example.com/elevator/backend/internal/ir"
)

// A Verdict says whether the iterations of a loop may run in lock step. It speaks
// of memory alone, and not of variables, exits or failures.
type Verdict struct {
	// Obstacle is nil if they may.
	Obstacle *Dependence
	// Distances lists the dependences at a known distance. Each that is not
	// Forward limits the iterations that may run together to that distance.
	Distances []Dependence
	// Conditions are to be tested before the loop. They assume that it runs, and
	// that its accesses are in range.
	Conditions Conditions
}

// A Dependence is an element that Later reaches in some iteration after Earlier
// did. Both are one instruction if that is opaque, and both are the loop if it
// has too many accesses.
type Dependence struct {
	Earlier, Later *ir.Instr
	// Distance is the least number of iterations between them.
	Distance int64
	// Flow says that Later loads what Earlier stored, and so must wait for it.
	Flow bool
	// Forward says that lock step keeps their order.
	Forward bool
}

const (
	// maxQuestions bounds the different pairs of indexes that are compared, and
	// maxPairs all of them.
	maxQuestions = 2048
	maxPairs     = 1 << 16
	// maxConditions is the most that are worth testing.
	maxConditions = 12
)

// LockStep decides for an OpFor. It leaves out the instructions for which skip,
// if it is not nil, is true. A store whose index is not affine must write its lanes
// in order, and is then no obstacle to itself.
func (a *Analysis) LockStep(loop *ir.Instr, skip func(*ir.Instr) bool) Verdict {
	return a.Nest(skip, loop).LockStep(loop)
}

// LockStep decides for the one loop of n.
func (n *Nest) LockStep(loop *ir.Instr) Verdict {
	if n.Opaque != nil {
		return Verdict{Obstacle: &Dependence{Earlier: n.Opaque, Later: n.Opaque}}
	}
	s := stepper{Nest: n, lanes: n.Unknown("lanes")}
	pairs := 0
	for _, x := range n.Accesses {
		for _, y := range n.Accesses {
			if !n.Conflict(x, y) {
				continue
			}
			pairs++
			if pairs > maxPairs || len(n.solved) > maxQuestions {
				return Verdict{Obstacle: &Dependence{Earlier: loop, Later: loop}}
			}
			if !s.pair(x, y) || len(s.verdict.Conditions) > maxConditions {
				return Verdict{Obstacle: &Dependence{x.Instr, y.Instr, 1, x.Writes && !y.Writes, false}}
			}
		}
	}
	return s.verdict
}

type stepper struct {
	*Nest
	lanes   affine.Atom
	verdict Verdict
}

// pair reports whether y can be kept after x, where y is in the later lane.
func (s *stepper) pair(x, y *Access) bool {
	orders := []Order{Later}
	if x.repeats && y.repeats {
		return s.keep(x, y, orders)
	}
	for level := 1; level < min(len(x.Loops), len(y.Loops)) && x.Loops[level] == y.Loops[level]; level++ {
		// Counters that start apart tell nothing of the order of the lanes.
		if s.Loop(x.Loops[level]).From.Any(func(a affine.Atom) bool { return s.Varies(a) && !isCounter(a, x.Loops[1:]) }) {
			return s.keep(x, y, orders)
		}
		if !s.keep(x, y, append(slices.Clip(orders), Earlier)) {
			return false
		}
		orders = append(orders, Same)
	}
	switch {
	case x == y && x.Width == 1 && !s.Affine(x):
	case !x.Before(y):
		return s.keep(x, y, orders)
	case x.Writes && !y.Writes && x.Array == y.Array:
		for _, meeting := range s.meetings(x, y, orders) {
			if low, high := meeting.Bounds(s.distance(0)); low == high {
				s.verdict.Distances = append(s.verdict.Distances, Dependence{x.Instr, y.Instr, low, true, true})
			}
		}
	}
	return true
}

// keep limits or guards the lanes so that x and y do not meet in one step, in
// iterations so ordered.
func (s *stepper) keep(x, y *Access, orders []Order) bool {
	distance := s.distance(0)
	inStep := s.lanes.Poly().Minus(distance.Poly()).Shift(-1)
	for _, meeting := range s.meetings(x, y, orders) {
		low, high := meeting.Bounds(distance)
		if low != high {
			c, ok := s.exclude(meeting.With(inStep), s.context(x, y, orders).With(inStep), x, y)
			// A condition that wants few lanes whatever else holds is only a limit.
			if ok && slices.ContainsFunc(c.alternatives, s.mentionsProgram) {
				c.lanes = s.lanes
				s.verdict.Conditions.Add(c)
				continue
			}
		}
		if low < 2 {
			return false
		}
		s.verdict.Distances = append(s.verdict.Distances, Dependence{x.Instr, y.Instr, low, x.Writes && !y.Writes, false})
	}
	return true
}

func (s *stepper) mentionsProgram(p affine.Poly) bool {
	return p.Any(func(a affine.Atom) bool { return a != s.lanes })
}
