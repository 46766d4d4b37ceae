package kerneltest

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"example.com/elevator/runtime/cpu"
)

func bind[A, B, R any](name string, f func(A, B) R) Func {
	var (
		a A
		b B
		r R
	)
	return Func{Name: name, Args: []any{&a, &b}, Results: []any{&r}, Repeat: func(times int) {
		for range times {
			r = f(a, b)
		}
	}}
}

func versus[A, B, R any](kernel, baseline func(A, B) R) Comparison {
	return Comparison{Kernel: bind("K", kernel), Baselines: []Func{bind("base", baseline)}}
}

func dot(xs, ys []float32) (sum float32) {
	for i, x := range xs {
		sum += x * ys[i]
	}
	return sum
}

func dotBackward(xs, ys []float32) (sum float32) {
	for i, x := range slices.Backward(xs) {
		sum += x * ys[i]
	}
	return sum
}

func dotWithoutTail(xs, ys []float32) float32 { return dot(xs[:len(xs)&^7], ys) }

func stencil(offset int) func(src, dst []float64) bool {
	return func(src, dst []float64) bool {
		for i := range dst {
			dst[i] = src[i] + src[i+offset]
		}
		return true
	}
}

func TestCheck(t *testing.T) {
	type list struct {
		head int
		tail *list
	}
	corner := func(xs []int8, side int) int8 { return xs[side*side-1] }
	gather := func(xs []uint8, at []int32) uint8 { return xs[at[len(at)-1]] }
	apply := func(f func(int) int, x int) int { return f(x) }
	nan := func(float64, bool) float64 { return math.NaN() }
	pair := func(second int) func(int, string) *list {
		return func(x int, _ string) *list { return &list{x, &list{second, nil}} }
	}
	last := func(s string, n int) byte { return s[n-1] }
	head := func(add int) func([]list, bool) int {
		return func(xs []list, _ bool) int { return add * xs[0].head }
	}
	with := func(c Comparison, setUp any) Comparison { c.SetUp = setUp; return c }
	for name, test := range map[string]struct {
		Comparison
		want string
	}{
		"another order of summing": {versus(dot, dotBackward), ""},
		"a forgotten tail":         {versus(dotWithoutTail, dot), "at size 9, K (portable) and base (baseline) differ: result 1 is"},
		"a longer source":          {versus(stencil(15), stencil(15)), ""},
		"a wrong element":          {versus(stencil(14), stencil(15)), "differ: argument 2[0] is"},
		"a kernel that panics":     {versus(stencil(1), stencil(0)), "K (portable) panics: runtime error: index out of range"},
		"the side of a square":     {versus(corner, corner), ""},
		"indexes":                  {versus(gather, gather), ""},
		"a string of the size":     {versus(last, last), ""},
		"unexported fields":        {versus(head(1), head(0)), "differ: result 1"},
		"NaN":                      {versus(nan, nan), ""},
		"equal lists":              {versus(pair(1), pair(1)), ""},
		"unequal lists":            {versus(pair(1), pair(2)), "result 1.tail.head is 1 against 2"},
		"no shape fits":            {versus(stencil(-1), stencil(-1)), "base (baseline) panics"},
		"a function argument":      {versus(apply, apply), "cannot make up argument 1, a func(int) int; write a func(n int)"},
		"a set-up function":        {with(versus(apply, apply), func(n int) (func(int) int, int) { return func(x int) int { return -x }, n }), ""},
		"a wrong set-up function":  {with(versus(dot, dot), func(int) []float32 { return nil }), "must be a func(int) ([]float32, []float32)"},
		"a set-up that panics":     {with(versus(dot, dot), func(int) (_, _ []float32) { panic("no") }), "the set-up function panics: no"},
		"another signature":        {Comparison{Kernel: bind("K", dot), Baselines: []Func{bind("base", nan)}}, "the baseline base is a func(float64, bool) float64"},
	} {
		err := test.check([]int{8, 9, 2048})
		if (err == nil) != (test.want == "") || err != nil && !strings.Contains(err.Error(), test.want) {
			t.Errorf("%s: got %v, want %q", name, err, test.want)
		}
	}
}

// pretend sets the flags of the processor until the test ends.
func pretend(t *testing.T, avx2, avx512, neon bool) {
	t.Cleanup(contender{}.enter())
	cpu.AVX2, cpu.AVX512, cpu.NEON = avx2, avx512, neon
}

// taken returns the path that generated code would take now.
func taken() string {
	switch {
	case cpu.AVX512 && cpu.AVX2:
		return avx512
	case cpu.AVX2:
		return avx2
	case cpu.NEON:
		return neon
	}
	return portable
}

func TestEachPathAgreesExactlyUnlessFast(t *testing.T) {
	for _, odd := range []string{avx2, avx512, neon} {
		pretend(t, odd != neon, odd != neon, odd == neon)
		before := taken()
		c := Comparison{Targets: []string{avx2, avx512, neon}, Kernel: bind("K", func(xs, ys []float32) float32 {
			if taken() == odd {
				return dotBackward(xs, ys)
			}
			return dot(xs, ys)
		})}
		if err := c.check([]int{2048}); err == nil || !strings.Contains(err.Error(), "K ("+odd+") and K (portable) differ") {
			t.Errorf("strict %s: %v", odd, err)
		}
		c.Fast = true
		if err := c.check([]int{2048}); err != nil || taken() != before {
			t.Errorf("fast %s: %v, and calls now take %s", odd, err, taken())
		}
	}
}

func TestOnlyPathsThatExistAndCanRunAreEntered(t *testing.T) {
	pretend(t, true, false, false)
	for want, c := range map[string]Comparison{
		"[ (portable)]":         {Targets: []string{avx512, neon}},
		"[ (portable)  (avx2)]": {Vector: true},
	} {
		if _, paths := c.contenders(); fmt.Sprint(paths) != want {
			t.Errorf("got %v, want %s", paths, want)
		}
	}
}

func TestInPlace(t *testing.T) {
	pretend(t, true, false, false)
	c := Comparison{Targets: []string{avx2}, Kernel: bind("K", func(src, dst []int) bool {
		for i := range dst {
			dst[i] = src[i] + 1
			if taken() == avx2 {
				dst[i] = src[i] + 1 // as a tail that overlaps the last full step would
			}
		}
		return true
	})}
	if err := c.check([]int{8}); err != nil {
		t.Errorf("apart: %v", err)
	}
	c.InPlace = true
	if err := c.check([]int{8}); err == nil || !strings.Contains(err.Error(), "with one slice as arguments 1 and 2") {
		t.Errorf("in place: %v", err)
	}
}
