package scc

import (
	"fmt"
	"testing"
)

func TestCycles(t *testing.T) {
	for want, edges := range map[string][][]int{
		"[]":            {{1, 2}, {2}, {}},
		"[[0]]":         {{0}},
		"[[1 2]]":       {{1}, {2}, {1, 3}, {}},
		"[[2 3] [0 1]]": {{1}, {2, 0}, {3}, {2}},
		"[[0 1 2]]":     {{1, 2}, {0}, {1}},
	} {
		if got := fmt.Sprint(Cycles([]int{0}, func(n int) []int { return edges[n] })); got != want {
			t.Errorf("%v: got %s, want %s", edges, got, want)
		}
	}
}

func TestLongCycle(t *testing.T) {
	const n = 50_000
	if cycles := Cycles([]int{0}, func(i int) []int { return []int{(i + 1) % n} }); len(cycles) != 1 || len(cycles[0]) != n {
		t.Errorf("got %d cycles, want one of %d nodes", len(cycles), n)
	}
}
