package linear_test

import (
	"fmt"
	"slices"
	"strings"
	"sync"
	"sync/atomic"
	"testing"

	"example.com/elevator/runtime/linear"
)

// double stands for a tagged kernel.
func double(tag linear.Array[int]) linear.Array[int] {
	xs, lease := linear.Spend(tag, "Double: k.elev:1:8")
	for i := range xs {
		xs[i] *= 2
	}
	return lease.Issue(xs)
}

func Example() {
	tag := linear.Own([]int{1, 2, 3})
	tag = double(tag)
	fmt.Println(tag.Release())
	// Output: [2 4 6]
}

// failure returns the message that f panics with, or "".
func failure(f func()) (message string) {
	defer func() { message, _ = recover().(string) }()
	f()
	return ""
}

func TestMisuseSaysWhatHappened(t *testing.T) {
	spent, released := linear.Own([]int{1}), linear.Own([]int{1})
	next := double(spent)
	released.Release()
	var zero linear.Array[int]
	for _, test := range []struct {
		use  func()
		want string
	}{
		{func() { double(spent) }, "Double: k.elev:1:8: the array tag is already spent: an earlier call took it"},
		{func() { spent.Release() }, "linear.Array.Release: the array tag is already spent: an earlier call took it"},
		{func() { double(released) }, "its slice was released"},
		{func() { released.Release() }, "its slice was released"},
		{func() { double(zero) }, "the zero linear.Array"},
		{func() { zero.Release() }, "the zero linear.Array"},
	} {
		if got := failure(test.use); !strings.Contains(got, test.want) {
			t.Errorf("got the panic %q, want %q", got, test.want)
		}
	}
	if got := next.Release(); !slices.Equal(got, []int{2}) {
		t.Errorf("misuse of an old tag changed the slice to %v", got)
	}
}

func TestOneGoroutineWinsATag(t *testing.T) {
	for range 200 {
		tag := linear.Own([]int{1})
		var winners atomic.Int32
		var group sync.WaitGroup
		for range 4 {
			group.Go(func() {
				failure(func() {
					xs := double(tag).Release()
					winners.Add(int32(xs[0]) / 2)
				})
			})
		}
		if group.Wait(); winners.Load() != 1 {
			t.Fatalf("%d goroutines spent one tag", winners.Load())
		}
	}
}

func TestALeaseMayIssueAnotherSlice(t *testing.T) {
	_, lease := linear.Spend(linear.Own([]int{1}), "")
	for _, l := range []linear.Lease[int]{lease, {}} {
		if got := l.Issue([]int{7, 8}).Release(); !slices.Equal(got, []int{7, 8}) {
			t.Errorf("got %v", got)
		}
	}
}

func TestCallsDoNotAllocate(t *testing.T) {
	tag := linear.Own(make([]int, 4))
	allocations := testing.AllocsPerRun(10, func() {
		tag = double(tag)
		var xs, ys [4]int
		linear.Disjoint(xs[:], ys[:], "")
	})
	if allocations != 0 {
		t.Errorf("%v allocations per call", allocations)
	}
}

func TestDisjoint(t *testing.T) {
	const n = 4
	var xs [n]int32
	for code := range (n + 1) * (n + 1) * (n + 1) * (n + 1) {
		a, b, c, d := code%(n+1), code/(n+1)%(n+1), code/(n+1)/(n+1)%(n+1), code/(n+1)/(n+1)/(n+1)
		if a > b || c > d {
			continue
		}
		shared := false
		for i := a; i < b; i++ {
			shared = shared || c <= i && i < d
		}
		if panicked := failure(func() { linear.Disjoint(xs[a:b], xs[c:d], "overlap") }) != ""; panicked != shared {
			t.Errorf("[%d:%d] and [%d:%d]: panicked = %v", a, b, c, d, panicked)
		}
		same := a == c && b == d || a == b && c == d
		if got := linear.Same(xs[a:b], xs[c:d]); got != same {
			t.Errorf("[%d:%d] and [%d:%d]: same = %v", a, b, c, d, got)
		}
		if panicked := failure(func() { linear.DisjointOrSame(xs[a:b], xs[c:d], "overlap") }) != ""; panicked != (shared && !same) {
			t.Errorf("[%d:%d] and [%d:%d], in place: panicked = %v", a, b, c, d, panicked)
		}
	}

	// Elements without a size share nothing, and those of different types may.
	empty, pairs := make([]struct{}, 3), make([][2]int32, 2)
	linear.Disjoint(empty, empty, "overlap")
	linear.Disjoint(pairs[:1], pairs[1][:], "overlap")
	if failure(func() { linear.Disjoint(pairs, pairs[1][1:], "overlap") }) == "" {
		t.Error("a slice of the last element does not overlap")
	}
}
