package vector

import (
	"fmt"
	"math/bits"
	"slices"

	"example.com/elevator/backend/internal/affine"
	"example.com/elevator/internal/num"
)

// A step of a vector loop makes each access for all its lanes before it makes
// the next. That changes the order of two accesses only if the later one in the
// body comes from an earlier iteration. It matters if they meet at one element
// and one of them writes it.

// maxAccesses bounds the pairs that are compared.
const maxAccesses = 256

// checkDependences limits the step of a vector loop, or guards it, so that it
// keeps the order of such accesses.
func (t *translator) checkDependences(l *Loop) {
	accesses, nested := accessesOf(l)
	if len(accesses) > maxAccesses {
		t.refuse(t.root, "its body is too large")
	}
	l.Repeatable = len(l.Carried)+len(l.Sums) == 0 && !t.plan.Resumes &&
		!slices.ContainsFunc(accesses, func(n *Node) bool { return n.Op == Load })
	for i, first := range accesses {
		for _, second := range accesses[i:] {
			if first.Stream.Array != second.Stream.Array || first.Op == Load && second.Op == Load {
				continue
			}
			t.checkPair(l, first, second)
			if nested {
				// An inner loop makes the two accesses in both orders.
				t.checkPair(l, second, first)
			}
		}
	}
}

// accessesOf lists the loads and stores in the body of l and of its inner loops.
func accessesOf(l *Loop) (accesses []*Node, nested bool) {
	for _, n := range l.Body {
		switch n.Op {
		case Load, Store:
			accesses = append(accesses, n)
		case Run:
			inner, _ := accessesOf(n.Loop)
			accesses, nested = append(accesses, inner...), nested || len(inner) > 0
		}
	}
	return accesses, nested
}

// width returns how many elements an access reaches in one lane.
func width(n *Node) int64 { return max(1, int64(len(n.Args))) }

func index(n *Node) affine.Poly { return n.Stream.Base.Shift(n.Offset) }

// elementOf returns the index of an access as the program has it, which the
// parts of a complex number share.
func (t *translator) elementOf(n *Node) affine.Poly { return t.Of(t.sources[n].Args[1]) }

func (t *translator) checkPair(l *Loop, first, second *Node) {
	stride, gap := first.Stream.Stride, index(second).Minus(index(first))
	sameStride := stride.Minus(second.Stream.Stride).Is(0)
	refuse := func() {
		in := t.sources[second]
		t.refuse(in, "an iteration depends on an element of %s that an earlier one uses", named(in.Args[0], "an array"))
	}
	inner := func(a affine.Atom) bool {
		return slices.ContainsFunc(t.roles, func(r role) bool { return r.inside && r.loop.Counter == a })
	}
	switch {
	case stride.Any(t.changes), second.Stream.Stride.Any(t.changes), index(first).Any(inner), index(second).Any(inner):
		refuse()
	case sameStride && stride.IsSmall() && gap.IsSmall():
		distance := nearestMeeting(stride.Const, gap.Const-width(first)+1, gap.Const+width(second)-1)
		if distance == 0 || distance >= l.Expected() && l.Count().IsSmall() {
			return
		}
		if distance == 1 {
			refuse()
		}
		t.limitStep(1 << (bits.Len64(uint64(distance)) - 1))
		if first.Op == Load {
			t.wait(l, first, distance)
		}
	case gap.Any(func(a affine.Atom) bool { return t.changes(a) && a != l.Counter }):
		refuse()
	case sameStride && t.elementOf(first).Minus(t.elementOf(second)).Is(0):
		// A column of a matrix, whose stride is unlikely to be zero.
		t.guards.compare(stride, num.Ne, affine.Constant(0))
	case sameStride && stride.IsSmall():
		t.guards.distant(l.Loop, gap, stride.Const, max(width(first), width(second)))
	case stride.IsSmall() && second.Stream.Stride.IsSmall():
		a, b := span(l, first), span(l, second)
		if a.high.Minus(b.low).Any(t.changes) || !t.guards.apart(a, b) {
			refuse()
		}
	default:
		refuse()
	}
}

// nearestMeeting returns the least positive d for which d·stride lies between
// low and high, or 0 if there is none.
func nearestMeeting(stride, low, high int64) int64 {
	if stride < 0 {
		stride, low, high = -stride, -high, -low
	}
	if d := max(1, (low+stride-1)/stride); d*stride <= high {
		return d
	}
	return 0
}

// The cost of reading what a step has just written: the very same lanes, which
// the processor forwards, or parts of two steps, which must reach its cache first.
const (
	forwardCost = 24
	stallCost   = 70
)

// wait records that a load of l reads what was written so many iterations before.
func (t *translator) wait(l *Loop, load *Node, distance int64) {
	cost := float64(stallCost)
	if distance&(distance-1) == 0 {
		cost = forwardCost
	}
	for _, loop := range slices.Compact([]*Loop{t.plan.Root, l}) {
		cost *= float64(loop.Expected())
	}
	t.leastCost = max(t.leastCost, cost/float64(distance))
	if distance < stallCost {
		t.obstacle = fmt.Sprintf("it waits for elements of %s that it wrote %d iterations before", named(t.sources[load].Args[0], "an array"), distance)
	}
}

func (t *translator) limitStep(step int) {
	if t.plan.MaxStep == 0 || step < t.plan.MaxStep {
		t.plan.MaxStep = step
	}
}

// An interval is the elements from low to high.
type interval struct{ low, high affine.Poly }

// span returns the elements that an access with a constant stride reaches in l.
func span(l *Loop, n *Node) interval {
	rest, stride := index(n).Split(l.Counter)
	first, last := rest.Plus(stride.Times(l.From)), rest.Plus(stride.Times(l.To.Shift(-1)))
	if stride.Const < 0 {
		first, last = last, first
	}
	return interval{first, last.Shift(width(n) - 1)}
}
