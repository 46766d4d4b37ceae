// Package scc finds the cycles of a directed graph.
package scc

import (
	"math"
	"slices"

	"example.com/elevator/internal/limit"
)

// Cycles returns the strongly connected components that roots lead to and that
// hold a cycle, each in the order of its finding. It calls next once for each
// node. The method is Tarjan's.
func Cycles[N comparable](roots []N, next func(N) []N) [][]N {
	s := search[N]{next: next, place: map[N]int{}}
	for _, root := range roots {
		s.visit(root)
	}
	return s.cycles
}

// done is the place of a node whose component is known.
const done = math.MaxInt

type search[N comparable] struct {
	next    func(N) []N
	pending []N
	place   map[N]int // in pending
	cycles  [][]N
	stack   limit.Stack
}

// visit returns the earliest place in pending that n leads to.
func (s *search[N]) visit(n N) int {
	if place, seen := s.place[n]; seen {
		return place
	}
	place, earliest := len(s.pending), done
	s.place[n] = place
	s.pending = append(s.pending, n)
	for _, m := range s.next(n) {
		earliest = min(earliest, limit.Descend(&s.stack, func() int { return s.visit(m) }))
	}
	if earliest < place {
		return earliest
	}
	if earliest == place {
		s.cycles = append(s.cycles, slices.Clone(s.pending[place:]))
	}
	for _, m := range s.pending[place:] {
		s.place[m] = done
	}
	s.pending = s.pending[:place]
	return done
}
