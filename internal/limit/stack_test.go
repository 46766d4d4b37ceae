package limit

import (
	"runtime/debug"
	"testing"
)

func TestDescendOutgrowsOneStack(t *testing.T) {
	defer debug.SetMaxStack(debug.SetMaxStack(8 << 20))
	var s Stack
	var count func(n int) int
	count = func(n int) int {
		if n == 0 {
			return int(s.Depth())
		}
		return Descend(&s, func() int { return count(n - 1) })
	}
	if got := count(300_000); got != 300_000 || s.Depth() != 0 {
		t.Errorf("reached %d, and came back to %d", got, s.Depth())
	}
}

func TestAPanicCrossesStacks(t *testing.T) {
	var s Stack
	defer func() {
		if r := recover(); r != "bottom" || s.Depth() != 0 {
			t.Errorf("recovered %v at depth %d", r, s.Depth())
		}
	}()
	var fall func(s *Stack, n, step int) int
	fall = func(s *Stack, n, step int) int {
		if n <= 0 {
			panic("bottom")
		}
		return DescendWith(s, fall, s, n-step, step)
	}
	fall(&s, 3*levelsPerStack, 1)
}
