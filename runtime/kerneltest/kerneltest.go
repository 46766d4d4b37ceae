// Package kerneltest compares a generated kernel with handwritten Go, and its
// vector path with its portable one. "elevator bench" and the tests that
// "elevator gen --tests" writes are built on it.
package kerneltest

import (
	"cmp"
	"errors"
	"fmt"
	"os"
	"reflect"
	"strconv"
	"strings"
	"testing"
	"time"

	"example.com/elevator/runtime/cpu"
)

// SizesVariable names the environment variable that replaces the default
// input sizes with a comma-separated list.
const SizesVariable = "ELEVATOR_SIZES"

// The default sizes. Those of tests lie around the widths of vectors.
const (
	testSizes      = "0,1,2,3,4,5,7,8,9,15,16,17,31,32,33,63,64,65,127,128,129,1000,2048"
	benchmarkSizes = "2048"
)

// A Func is a function bound to variables for its arguments and results, so
// that it is timed without the cost of reflection.
type Func struct {
	Name string
	// Args and Results hold pointers to the variables.
	Args, Results []any
	// Repeat calls the function so many times.
	Repeat func(times int)
}

// Like returns f. It instantiates a generic f at the type of model.
func Like[F any](model, f F) F { return f }

// A Comparison is a kernel with what it is measured against.
type Comparison struct {
	Kernel    Func
	Baselines []Func
	// SetUp, if not nil, is a func(n int) that returns the arguments for size
	// n. Without it they are built from their types.
	SetUp any
	// Vector says that the kernel has a vector path, and Fast that this may
	// round in another way than the portable one.
	Vector, Fast bool
}

// A contender is one way to compute the kernel's results.
type contender struct {
	Func
	label    string
	portable bool
}

// enter makes calls take the contender's path, until leave.
func (c contender) enter() (leave func()) {
	if !c.portable {
		return func() {}
	}
	detected := cpu.AVX2
	cpu.AVX2 = false
	return func() { cpu.AVX2 = detected }
}

// contenders returns the handwritten functions and the kernel's paths, the
// one that calls really take last.
func (c Comparison) contenders() (baselines, paths []contender) {
	for _, baseline := range c.Baselines {
		baselines = append(baselines, contender{Func: baseline, label: baseline.Name})
	}
	if len(baselines) == 1 {
		baselines[0].label = "baseline" // one column for all kernels in benchstat
	}
	paths = []contender{{Func: c.Kernel, label: "portable", portable: true}}
	if c.Vector && cpu.AVX2 {
		paths = append(paths, contender{Func: c.Kernel, label: "vector"})
	}
	return baselines, paths
}

// Test checks that all contenders give the same results, at each size that the
// first of them accepts. The paths of a kernel that is not Fast must agree bit
// for bit; otherwise floats may differ by rounding.
func (c Comparison) Test(t *testing.T) {
	t.Helper()
	c.conclude(t, c.check(sizes(t, testSizes)))
}

// conclude ends a test or benchmark that met err. A kernel for which the user
// has written nothing is only skipped for want of inputs.
func (c Comparison) conclude(tb testing.TB, err error) {
	tb.Helper()
	if _, unfit := errors.AsType[inputError](err); unfit && len(c.Baselines) == 0 && c.SetUp == nil {
		tb.Skip(err)
	}
	if err != nil {
		tb.Fatal(err)
	}
}

func (c Comparison) check(sizes []int) error {
	baselines, paths := c.contenders()
	for _, baseline := range baselines {
		if got, want := baseline.signature(), c.Kernel.signature(); got != want {
			return fmt.Errorf("the baseline %s is a %v, but %s is a %v", baseline.Name, got, c.Kernel.Name, want)
		}
	}
	all := append(baselines, paths...)
	var unfit error
	checked := false
	for _, n := range sizes {
		in, err := c.inputs(all[0], n)
		if err != nil {
			unfit = err
			continue
		}
		checked = true
		for _, baseline := range baselines {
			err = cmp.Or(err, c.agree(in, baseline, paths[0], rounding(n)))
		}
		for _, path := range paths[1:] {
			allowed := 0.0
			if c.Fast {
				allowed = rounding(n)
			}
			err = cmp.Or(err, c.agree(in, paths[0], path, allowed))
		}
		if err != nil {
			return fmt.Errorf("at size %d, %w", n, err)
		}
	}
	if !checked {
		return unfit
	}
	return nil
}

func (c Comparison) agree(in inputs, reference, other contender, ulps float64) error {
	want, err := in.outcome(reference)
	if err != nil {
		return err
	}
	got, err := in.outcome(other)
	if err != nil {
		return err
	}
	if d := want.difference(got, ulps); d != nil {
		return fmt.Errorf("%v and %v differ: %s is %s against %s", other, reference, d.place, d.got, d.want)
	}
	return nil
}

func (c contender) String() string {
	if c.label == c.Name {
		return c.Name
	}
	return fmt.Sprintf("%s (%s)", c.Name, c.label)
}

// Benchmark times the kernel and its baselines or, if it has none, its paths.
func (c Comparison) Benchmark(b *testing.B) {
	b.Helper()
	baselines, all := c.contenders()
	if len(baselines) > 0 {
		all = append(baselines, all[len(all)-1])
	}
	for _, n := range sizes(b, benchmarkSizes) {
		in, err := c.inputs(all[0], n)
		c.conclude(b, err)
		for _, contender := range all {
			b.Run(fmt.Sprintf("n=%d/code=%s", n, contender.label), func(b *testing.B) { in.time(b, contender) })
		}
	}
}

// A kernel that works in place would drive its inputs to infinity or to slow
// denormals. So they are restored, off the clock, after each burst of calls,
// which lasts just long enough to hide the cost of reading the clock.
const (
	burstTime = 5 * time.Microsecond
	maxBurst  = 1 << 14
)

func (in inputs) time(b *testing.B, c contender) {
	defer c.enter()()
	timed := func(times int) time.Duration {
		in.load(c.Func)
		start := time.Now()
		c.Repeat(times)
		return time.Since(start)
	}
	burst := 1
	for burst < maxBurst && min(timed(burst), timed(burst)) < burstTime {
		burst *= 2
	}
	b.ReportAllocs()
	b.ResetTimer()
	var total time.Duration
	for left := b.N; left > 0; left -= burst {
		total += timed(min(burst, left))
	}
	b.ReportMetric(float64(total)/float64(b.N), "ns/op")
}

func sizes(tb testing.TB, defaults string) []int {
	var sizes []int
	for field := range strings.SplitSeq(cmp.Or(os.Getenv(SizesVariable), defaults), ",") {
		n, err := strconv.Atoi(field)
		if err != nil || n < 0 {
			tb.Fatalf("%s: %q is not a size", SizesVariable, field)
		}
		sizes = append(sizes, n)
	}
	return sizes
}

func (f Func) signature() reflect.Type {
	return reflect.FuncOf(pointees(f.Args), pointees(f.Results), false)
}

func pointees(pointers []any) []reflect.Type {
	types := make([]reflect.Type, len(pointers))
	for i, pointer := range pointers {
		types[i] = reflect.TypeOf(pointer).Elem()
	}
	return types
}
