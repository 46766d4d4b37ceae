package main

import (
	"fmt"
	"math"
	"math/rand/v2"
	"unsafe"

	"example.com/elevator/runtime/cpu"
)

// A contest is a kernel and its rivals.
type contest struct {
	name string
	// size is the number of elements, if the kernel takes only one.
	size int
	// flops and bytes are the float operations, and the bytes that are read and
	// written, for each element. Only the one that limits the kernel is set.
	flops, bytes float64
	// entries are the kernel, its portable path, handwritten Go, and then libraries.
	entries []entry
}

// The places of the entries of a contest.
const (
	generated = iota
	portable
	handwritten
	firstLibrary
)

// An entry is one way to compute a kernel.
type entry struct {
	name string
	// prepare makes the inputs, which are the same for every entry.
	prepare func(in *inputs) trial
}

// A trial is an entry with its inputs.
type trial struct {
	run func(times int)
	// output returns what the runs have computed.
	output func() []float64
}

// A library is a rival with the signature F of the kernel.
type library[F any] struct {
	name string
	f    F
}

// enter returns the entries of a contest. All are called through the same code.
func enter[F any](prepare func(*inputs, F) trial, kernel, byHand F, libraries ...library[F]) []entry {
	with := func(name string, f F) entry {
		return entry{name, func(in *inputs) trial { return prepare(in, f) }}
	}
	entries := []entry{with("Elevator", kernel), withoutAssembly(with("portable", kernel)), with("handwritten", byHand)}
	for _, l := range libraries {
		entries = append(entries, with(l.name, l.f))
	}
	return entries
}

func withoutAssembly(e entry) entry {
	return entry{e.name, func(in *inputs) trial {
		t := e.prepare(in)
		return trial{func(times int) {
			defer func(was bool) { cpu.AVX2 = was }(cpu.AVX2)
			cpu.AVX2 = false
			t.run(times)
		}, t.output}
	}}
}

// check reports an entry that does not compute what handwritten Go does.
func (c contest) check(n int, aligned bool) error {
	outputOf := func(e entry) []float64 {
		t := e.prepare(newInputs(n, aligned))
		t.run(1)
		return t.output()
	}
	want := outputOf(c.entries[handwritten])
	for _, e := range c.entries {
		for i, got := range outputOf(e) {
			// Sums of float32s in another order differ by this much.
			if tolerance := 1e-5 * math.Sqrt(float64(n)) * (1 + math.Abs(want[i])); !(math.Abs(got-want[i]) <= min(tolerance, 0.9)) {
				return fmt.Errorf("%s of %d elements: %s gives %g at %d, and handwritten Go %g", c.name, n, e.name, got, i, want[i])
			}
		}
	}
	return nil
}

// inputs makes the slices of one trial.
type inputs struct {
	n       int
	aligned bool
	random  *rand.Rand
	made    int
}

func newInputs(n int, aligned bool) *inputs {
	return &inputs{n: n, aligned: aligned, random: rand.New(rand.NewPCG(1, 2))}
}

// slice returns n elements that start on a cache line, or else 1, 3 or 5
// elements past one. Every entry gets them at the same places within a page.
func slice[T any](in *inputs, n int, element func() T) []T {
	const page, apart = 4096, 1344
	size := int(unsafe.Sizeof(element()))
	xs := make([]T, n+(page+3*apart)/size)
	start := (int(-uintptr(unsafe.Pointer(&xs[0]))%page) + in.made*apart) / size
	if !in.aligned {
		start += 1 + 2*in.made
	}
	in.made++
	xs = xs[start:][:n:n]
	for i := range xs {
		xs[i] = element()
	}
	return xs
}

// floats returns n numbers between -1 and 1.
func floats[T float](in *inputs, n int) []T {
	return slice(in, n, func() T { return T(2*in.random.Float64() - 1) })
}

func numbers[T float | uint8 | int32](xs []T) func() []float64 {
	return func() (all []float64) {
		for _, x := range xs {
			all = append(all, float64(x))
		}
		return all
	}
}
