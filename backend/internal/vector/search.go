package vector

import (
	"math"
	"slices"

	"example.com/elevator/internal/num"
)

// A search keeps values from one iteration: the best by some comparison, or the last
// to pass a test. Its lanes remember that iteration, so that ties fall as they would
// in order.
type search struct {
	*resolver
	cond    *Node
	negated bool
	// key, if set, is the variable that cond compares with candidate.
	key       *variable
	candidate *Node
	// companions are the other variables that are replaced.
	companions []*variable
}

// search resolves v, and those that are replaced when it is, if they are a search.
func (r *resolver) search(v *variable) bool {
	if v.Next.Op != Select {
		return false
	}
	// An integer a <= b is "not b < a", and choose has swapped the arms.
	for _, negated := range []bool{false, true} {
		s := search{resolver: r, cond: unresized(v.Next.Args[0]), negated: negated}
		if s.recognise() {
			s.plan()
			return true
		}
	}
	return false
}

// replacement returns what v becomes where the search takes an iteration.
func (s *search) replacement(v *variable) *Node {
	if v.Next.Op != Select || unresized(v.Next.Args[0]) != s.cond {
		return nil
	}
	taken, kept := v.Next.Args[1], v.Next.Args[2]
	if s.negated {
		taken, kept = kept, taken
	}
	if kept != v.Value || s.carries(taken) {
		return nil
	}
	return taken
}

func (s *search) recognise() bool {
	if s.carries(s.cond) && !s.findKey() {
		return false
	}
	for _, v := range s.variables {
		if v != s.key && v.Final == nil && s.replacement(v) != nil {
			s.companions = append(s.companions, v)
		}
	}
	group := s.companions
	if s.key != nil {
		group = append(slices.Clip(group), s.key)
	}
	return len(group) > 0 && !s.isRead(group...)
}

func (s *search) findKey() bool {
	if s.cond.Op != Lt && s.cond.Op != Le || s.negated && num.Floats.Has(s.cond.Args[0].Kind) {
		return false
	}
	for _, v := range s.variables {
		side := slices.Index(s.cond.Args, v.Value)
		if side < 0 || v.Final != nil || s.carries(s.cond.Args[1-side]) {
			continue
		}
		s.key, s.candidate = v, s.cond.Args[1-side]
		extreme := Min
		if s.keepsLargest() {
			extreme = Max
		}
		return s.replacement(v) == s.candidate || num.Integers.Has(v.Value.Kind) && v.Next.Op == extreme &&
			slices.Contains(v.Next.Args, v.Value) && slices.Contains(v.Next.Args, s.candidate)
	}
	return false
}

func (s *search) keepsLargest() bool { return (s.cond.Args[0] == s.key.Value) != s.negated }

// keepsFirst reports whether the earlier of two equal keys wins.
func (s *search) keepsFirst() bool { return s.cond.Op == Lt && !s.negated }

// needsPosition reports whether it matters which of two equal keys wins. Only the
// zeros among floats are equal and yet different.
func (s *search) needsPosition() bool {
	return len(s.companions) > 0 || num.Floats.Has(s.candidate.Kind) && !s.fast && !(s.candidate.Op == Abs && s.keepsFirst())
}

func (s *search) plan() {
	var reduction Reduction
	add := func(init, value, next *Node) *Reduced {
		v := s.reduced(init, value)
		v.Next = s.whereActive(next, value)
		reduction.Variables = append(reduction.Variables, v)
		return v
	}
	follow := func(init, replacement *Node) *Reduced {
		value, taken := s.variable(init.Kind, true), s.cond
		if s.negated {
			taken = s.not(taken)
		}
		return add(init, value, s.selected(taken, s.as(replacement, init.Kind), value, value.Range))
	}
	rightWins := s.truth(false)
	if s.needsPosition() {
		position := s.position(follow)
		rightWins = s.op(Lt, position.Left, position.Right)
		if s.key != nil && s.keepsFirst() {
			rightWins = s.op(Lt, position.Right, position.Left)
		}
	}
	if s.key != nil {
		key := add(s.key.Init, s.key.Value, s.key.Next)
		better := s.op(Lt, key.Right, key.Left)
		if s.keepsLargest() {
			better = s.op(Lt, key.Left, key.Right)
		}
		s.key.Final, rightWins = key.Final, s.either(better, s.both(s.op(Eq, key.Left, key.Right), rightWins))
	}
	for _, v := range reduction.Variables {
		v.Merge = s.selected(rightWins, v.Right, v.Left, v.Left.Range)
	}
	s.loop.Reductions = append(s.loop.Reductions, &reduction)
}

// position has each lane remember the iteration that it took, and its companions.
func (s *search) position(follow func(init, replacement *Node) *Reduced) *Reduced {
	// Where the counter may have any value, the iterations are numbered from 0.
	number := s.counter
	if !number.Range.within(Range{-smallLimit, smallLimit}) {
		number = s.op(Sub, s.as(number, num.Int64), s.as(s.value(s.loop.instr.Args[0])[0], num.Int64))
	}
	never := s.int(number.Kind, math.MinInt32)
	position := follow(never, number)
	found := s.not(s.op(Eq, position.Final, never))
	for _, v := range s.companions {
		k, copies := v.Value.Kind, position
		if replacement := core(s.replacement(v)); replacement != number {
			copies = follow(s.number(k, 0), replacement)
		}
		v.Final = s.selected(found, s.as(copies.Final, k), v.Init, rangeOf(k))
	}
	return position
}
