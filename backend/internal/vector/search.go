package vector

import (
	"math"
	"slices"

	"example.com/elevator/internal/num"
)

// search plans the variables that are replaced where cond holds, if they are a search.
func (r *reducer) search(cond *Node) {
	// An integer a <= b is "not b < a", and choose has swapped the arms.
	for _, negated := range []bool{false, true} {
		s := search{reducer: r, cond: cond, negated: negated, key: -1}
		if s.recognise() {
			s.plan()
			return
		}
	}
}

type search struct {
	*reducer
	cond    *Node
	negated bool
	// key is the variable that cond compares with candidate, or -1.
	key       int
	candidate *Node
	// companions are the other variables that are replaced.
	companions []int
}

// replacement returns what v becomes where the search takes an iteration.
func (s *search) replacement(v variable) *Node {
	if v.Next.Op != Select || v.Next.Args[0] != s.cond {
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
	for i, v := range s.variables {
		if i != s.key && s.replacement(v) != nil {
			s.companions = append(s.companions, i)
		}
	}
	return s.key >= 0 || len(s.companions) > 0
}

func (s *search) findKey() bool {
	if !s.cond.Is(num.Lt) && !s.cond.Is(num.Le) || s.negated && num.Floats.Has(s.cond.Args[0].Kind) {
		return false
	}
	for i, v := range s.variables {
		side := slices.Index(s.cond.Args, v.Value)
		if side < 0 || s.finals[i] != nil || s.carries(s.cond.Args[1-side]) {
			continue
		}
		s.key, s.candidate = i, s.cond.Args[1-side]
		extreme := num.Min
		if (side == 0) != s.negated {
			extreme = num.Max
		}
		return s.replacement(v) == s.candidate || num.Integers.Has(v.Value.Kind) && v.Next.Is(extreme) &&
			slices.Contains(v.Next.Args, v.Value) && slices.Contains(v.Next.Args, s.candidate)
	}
	return false
}

func (s *search) plan() {
	var all []*Carried
	follow := func(init, replacement *Node) *Carried {
		c := s.carry(init, s.bound(init.Kind, true))
		taken := s.cond
		if s.negated {
			taken = s.not(taken)
		}
		c.Next = s.as(s.choose(init.Kind, taken, replacement, c.Value), init.Kind)
		all = append(all, c)
		return c
	}
	never := s.int(num.Int32, math.MinInt32)
	position := follow(never, s.counter)
	found := s.not(s.raw(num.Eq, position.Final, never))
	for _, i := range s.companions {
		v, c := s.variables[i], position
		if replacement := core(s.replacement(v)); replacement != s.counter {
			c = follow(s.number(v.Value.Kind, 0), replacement)
		}
		s.finals[i] = s.as(s.choose(v.Value.Kind, found, s.as(c.Final, v.Value.Kind), v.Init), v.Value.Kind)
	}

	otherWins := s.raw(num.Lt, position.Value, position.Other)
	if s.key >= 0 {
		v := s.variables[s.key]
		key := s.carry(v.Init, v.Value)
		key.Next, s.finals[s.key], all = v.Next, key.Final, append(all, key)
		if strict := s.cond.Is(num.Lt) && !s.negated; strict {
			otherWins = s.raw(num.Lt, position.Other, position.Value)
		}
		better := s.raw(num.Lt, key.Other, key.Value)
		if largest := (s.cond.Args[0] == v.Value) != s.negated; largest {
			better = s.raw(num.Lt, key.Value, key.Other)
		}
		otherWins = s.raw(num.Or, better, s.both(s.raw(num.Eq, key.Value, key.Other), otherWins))
	}
	for _, c := range all {
		c.Merge = s.pure(Node{Op: Select, Kind: c.Value.Kind, Args: []*Node{otherWins, c.Other, c.Value}, Range: c.Value.Range})
	}
}
