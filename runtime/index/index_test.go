package index_test

import (
	"math"
	"testing"

	"example.com/elevator/runtime/index"
)

func TestSweep(t *testing.T) {
	const far = math.MaxInt
	for _, c := range []struct{ back, ahead, stride, count, wantBack, wantAhead int }{
		{0, 2, 1, 10, 0, 11},
		{0, 11, 12, 3, 0, 35},
		{1, 2, -5, 3, 11, 2},
		{1, 2, math.MinInt, 1, 1, 2},
		{1, 2, 0, -1, 1, 2},
		{0, 0, 1, far, 0, far - 1},
		{0, 1, 1, far, 0, far},
		{0, 0, math.MinInt, 2, 0, far},
		{0, 0, far/2 + 1, 5, 0, far},
		{0, 0, 1, -1, 0, far},
		{0, far, -1, 2, 0, far},
	} {
		if back, ahead := index.Sweep(c.back, c.ahead, c.stride, c.count); back != c.wantBack || ahead != c.wantAhead {
			t.Errorf("%+v: got %d, %d", c, back, ahead)
		}
	}
}
