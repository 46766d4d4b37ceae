// Package kerneltest compares a generated kernel with handwritten Go, and its
// vector paths with its portable one. "elevator bench" and the tests that
// "elevator gen --tests" writes are built on it.
package kerneltest

import (
	"cmp"
	"errors"
	"fmt"
	"os"
	"reflect"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"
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
	// Targets lists the kernel's vector paths: "avx2", "avx512" or "neon".
	Targets []string
	// Vector adds "avx2" to them. Older generated tests set it.
	Vector bool
	// Fast says that each path may round in its own way, and InPlace that a
	// slice that is written may also be passed for one that is read.
	Fast, InPlace bool
}

// Test checks that all contenders give the same results, at each size that the
// first of them accepts. The paths of a kernel that is not Fast must agree bit
// for bit; otherwise floats may differ by rounding.
func (c Comparison) Test(t *testing.T) {
	t.Helper()
	c.conclude(t, c.check(sizes(t, testSizes)))
	_, paths := c.contenders()
	var ran []string
	for _, p := range paths {
		ran = append(ran, p.path)
	}
	t.Logf("paths that ran: %s", strings.Join(ran, ", "))
}

// conclude ends a test or benchmark that met err. A kernel for which the user
// has written nothing is only skipped for want of inputs.
func (c Comparison) conclude(tb testing.TB, err error) {
	tb.Helper()
	if errors.As(err, &inputError{}) && len(c.Baselines) == 0 && c.SetUp == nil {
		tb.Skip(err)
	}
	if err != nil {
		tb.Fatal(err)
	}
}

func (c Comparison) check(sizes []int) error {
	baselines, paths := c.contenders()
	for _, baseline := range baselines {
		if got, want := baseline.f.signature(), c.Kernel.signature(); got != want {
			return fmt.Errorf("the baseline %s is a %v, but %s is a %v", baseline.f.Name, got, c.Kernel.Name, want)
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
			err = cmp.Or(err, agree(in, baseline, paths[0], rounding(n)))
		}
		err = cmp.Or(err, c.pathsAgree(in, paths, n))
		if c.InPlace {
			err = cmp.Or(err, c.pathsAgreeInPlace(in, paths, n))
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

func (c Comparison) pathsAgree(in inputs, paths []contender, n int) (err error) {
	allowed := 0.0
	if c.Fast {
		allowed = rounding(n)
	}
	for _, path := range paths[1:] {
		err = cmp.Or(err, agree(in, paths[0], path, allowed))
	}
	return err
}

// pathsAgreeInPlace passes one slice for two arguments, wherever the portable
// path accepts that.
func (c Comparison) pathsAgreeInPlace(in inputs, paths []contender, n int) error {
	for j := range in.args {
		for i := range j {
			if in.args[i].Kind() != reflect.Slice || in.args[i].Type() != in.args[j].Type() {
				continue
			}
			shared := in.sharing(i, j)
			if _, err := shared.outcome(paths[0]); err != nil {
				continue
			}
			if err := c.pathsAgree(shared, paths, n); err != nil {
				return fmt.Errorf("with one slice as arguments %d and %d, %w", i+1, j+1, err)
			}
		}
	}
	return nil
}

func agree(in inputs, reference, other contender, ulps float64) error {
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

// Benchmark times the baselines and the paths of the kernel. The portable path
// is left out if there is both a baseline and a vector path.
func (c Comparison) Benchmark(b *testing.B) {
	b.Helper()
	baselines, paths := c.contenders()
	if len(baselines) > 0 && len(paths) > 1 {
		paths = paths[1:]
	}
	all := append(baselines, paths...)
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
		in.load(c.f)
		start := time.Now()
		c.f.Repeat(times)
		return time.Since(start)
	}
	burst := 1
	for burst < maxBurst && min(timed(burst), timed(burst)) < burstTime {
		burst *= 2
	}
	samples := make([]float64, 0, b.N/burst+1)
	b.ReportAllocs()
	b.ResetTimer()
	for left := b.N; left > 0; left -= burst {
		calls := min(burst, left)
		samples = append(samples, float64(timed(calls))/float64(calls))
	}
	b.StopTimer()
	// The median leaves out the bursts that another process interrupted.
	slices.Sort(samples)
	b.ReportMetric(samples[(len(samples)-1)/2], "ns/op")
}

func sizes(tb testing.TB, defaults string) []int {
	var sizes []int
	for _, field := range strings.Split(cmp.Or(os.Getenv(SizesVariable), defaults), ",") {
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
