package main

import (
	"math"

	"example.com/elevator/examples/internal/contest"
)

// Each function here makes the inputs for one signature of the catalogue. The loop
// that it returns calls the kernel directly, since at four elements one more
// call would show.

type inputs = contest.Inputs

func floats[T float](in *inputs, n int) []T { return contest.Floats[T](in, n, -1, 1) }

func axpySetup[T float](in *inputs) func(func(T, []T, []T), int) {
	xs, ys := floats[T](in, in.N), floats[T](in, in.N)
	return func(f func(T, []T, []T), times int) {
		for range times {
			f(0.5, xs, ys)
		}
	}
}

func dotSetup[T float](in *inputs) func(func([]T, []T) T, int) {
	xs, ys, sum := floats[T](in, in.N), floats[T](in, in.N), contest.Result[T](in)
	return func(f func([]T, []T) T, times int) {
		for range times {
			*sum = f(xs, ys)
		}
	}
}

// rescaleSetup clamps only in its first call. After that a branch is never
// mispredicted, which is the best case for handwritten Go.
func rescaleSetup[T float](in *inputs) func(func([]T, T, T, T, T), int) {
	xs := floats[T](in, in.N)
	return func(f func([]T, T, T, T, T), times int) {
		for range times {
			f(xs, -1, 0.25, -0.5, 0.75)
		}
	}
}

func mapSetup[T float](in *inputs) func(func([]T), int) { return inPlace(floats[T](in, in.N)) }

func fftSetup(in *inputs) func(func([]complex128), int) { return inPlace(signal(in)) }

func signal(in *inputs) []complex128 {
	return contest.Slice(in, in.N, func() complex128 { return complex(in.NormFloat64(), in.NormFloat64()) })
}

func inPlace[T any](xs []T) func(func([]T), int) {
	return func(f func([]T), times int) {
		for range times {
			f(xs)
		}
	}
}

func firSetup[T float](in *inputs) func(func([]T, []T), int) {
	src, dst := floats[T](in, in.N+15), floats[T](in, in.N)
	return func(f func([]T, []T), times int) {
		for range times {
			f(src, dst)
		}
	}
}

// blurSetup takes an image that is as near to a square as N allows.
func blurSetup[T float](in *inputs) func(func([]T, []T, int, int), int) {
	h := int(math.Sqrt(float64(in.N)))
	for in.N%h != 0 {
		h--
	}
	src, dst, w := floats[T](in, in.N), floats[T](in, in.N), in.N/h
	return func(f func([]T, []T, int, int), times int) {
		for range times {
			f(src, dst, w, h)
		}
	}
}

func pixelSetup(in *inputs) func(func([]uint8, uint8), int) {
	px := contest.Integers[uint8](in, in.N)
	return func(f func([]uint8, uint8), times int) {
		for range times {
			f(px, 40)
		}
	}
}

// sortSetup copies fresh input for each call, from more than a branch predictor
// can learn. The copy is timed too.
func sortSetup(in *inputs) func(func([]int32), int) {
	const sets = 1 << 14
	pool, xs, next := contest.Integers[int32](in, 16*sets), contest.Result[[16]int32](in), 0
	return func(f func([]int32), times int) {
		for range times {
			*xs, next = [16]int32(pool[16*next:]), (next+1)%sets
			f(xs[:])
		}
	}
}

func matrixSetup[T float](in *inputs) func(func(a, b, c []T), int) {
	a, b, c := floats[T](in, in.N), floats[T](in, in.N), floats[T](in, in.N)
	return func(f func(a, b, c []T), times int) {
		for range times {
			f(a, b, c)
		}
	}
}
