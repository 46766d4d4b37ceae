package main

import (
	"slices"
	"testing"
)

func Example() {
	main()
	// Output:
	// smoothed: [2 3 4 3 2]
	// plus ten times the source: [2 43 4 83 2]
	// mapped in place: [GOING UP NEXT FLOOR]
	// mapped through a tag: [1 4 9 16]
}

// The conversions keep Go from fusing a product into a sum, which Elevator
// never does unless asked. They cost nothing on amd64.

func axpyByHand(a float32, xs, ys []float32) {
	xs = xs[:len(ys)]
	for i, x := range xs {
		ys[i] += float32(a * x)
	}
}

func smoothByHand(src, dst []float32) {
	src = src[:len(dst)+2]
	for i := range dst {
		dst[i] = float32(0.25*src[i]) + float32(0.5*src[i+1]) + float32(0.25*src[i+2])
	}
}

func samples(n int) []float32 {
	xs := make([]float32, n)
	for i := range xs {
		xs[i] = float32(i%17) / 7
	}
	return xs
}

func TestKernelsMatchHandwrittenLoops(t *testing.T) {
	for n := range 100 {
		src, got, want := samples(n+2), samples(n), samples(n)
		Axpy(0.3, src, got)
		axpyByHand(0.3, src, want)
		if !slices.Equal(got, want) {
			t.Fatalf("Axpy on %d elements: got %v, want %v", n, got, want)
		}
		Smooth(src, got)
		smoothByHand(src, want)
		if !slices.Equal(got, want) {
			t.Fatalf("Smooth on %d elements: got %v, want %v", n, got, want)
		}
	}
}

func TestKernelsDoNotAllocate(t *testing.T) {
	src, dst := samples(102), samples(100)
	if n := testing.AllocsPerRun(10, func() { Axpy(2, src, dst); Smooth(src, dst) }); n != 0 {
		t.Errorf("%v allocations", n)
	}
}

func BenchmarkAxpy(b *testing.B) {
	compare(b, func(xs, ys []float32) { Axpy(0.5, xs, ys) }, func(xs, ys []float32) { axpyByHand(0.5, xs, ys) })
}

func BenchmarkSmooth(b *testing.B) { compare(b, Smooth, smoothByHand) }

func compare(b *testing.B, generated, byHand func(src, dst []float32)) {
	const n = 2048
	run := func(name string, kernel func(src, dst []float32)) {
		b.Run(name, func(b *testing.B) {
			src, dst := samples(n+2), samples(n)
			b.ReportAllocs()
			for b.Loop() {
				kernel(src, dst)
			}
		})
	}
	run("elevator", generated)
	run("handwritten", byHand)
}
