package main

import (
	"math"
	"unsafe"
)

// Each function here makes the inputs for one signature, and the loop that calls it.

func axpyTrial[T float](in *inputs, f func(T, []T, []T)) trial {
	xs, ys := floats[T](in, in.n), floats[T](in, in.n)
	return trial{func(times int) {
		for range times {
			f(0.5, xs, ys)
		}
	}, numbers(ys)}
}

func dotTrial[T float](in *inputs, f func([]T, []T) T) trial {
	xs, ys, sum := floats[T](in, in.n), floats[T](in, in.n), make([]T, 1)
	return trial{func(times int) {
		for range times {
			sum[0] = f(xs, ys)
		}
	}, numbers(sum)}
}

// rescaleTrial clamps only in its first run. After that a branch is never
// mispredicted, which is the best case for handwritten Go.
func rescaleTrial[T float](in *inputs, f func([]T, T, T, T, T)) trial {
	xs := floats[T](in, in.n)
	return trial{func(times int) {
		for range times {
			f(xs, -1, 0.25, -0.5, 0.75)
		}
	}, numbers(xs)}
}

func mapTrial[T float](in *inputs, f func([]T)) trial {
	xs := floats[T](in, in.n)
	return trial{func(times int) {
		for range times {
			f(xs)
		}
	}, numbers(xs)}
}

func firTrial[T float](in *inputs, f func([]T, []T)) trial {
	src, dst := floats[T](in, in.n+15), floats[T](in, in.n)
	return trial{func(times int) {
		for range times {
			f(src, dst)
		}
	}, numbers(dst)}
}

// blurTrial takes an image that is as near to a square as n allows.
func blurTrial[T float](in *inputs, f func([]T, []T, int, int)) trial {
	h := int(math.Sqrt(float64(in.n)))
	for in.n%h != 0 {
		h--
	}
	src, dst, w := floats[T](in, in.n), floats[T](in, in.n), in.n/h
	return trial{func(times int) {
		for range times {
			f(src, dst, w, h)
		}
	}, numbers(dst)}
}

func pixelTrial(in *inputs, f func([]uint8, uint8)) trial {
	px := slice(in, in.n, func() uint8 { return uint8(in.random.Uint32()) })
	return trial{func(times int) {
		for range times {
			f(px, 40)
		}
	}, numbers(px)}
}

// sortTrial copies fresh input for each call, from more than a branch predictor
// can learn. The copy is timed too.
func sortTrial(in *inputs, f func([]int32)) trial {
	const sets = 1 << 14
	pool, xs, next := slice(in, 16*sets, in.random.Int32), new([16]int32), 0
	return trial{func(times int) {
		for range times {
			*xs, next = [16]int32(pool[16*next:]), (next+1)%sets
			f(xs[:])
		}
	}, numbers(xs[:])}
}

func matrixTrial[T float](in *inputs, f func(a, b, c []T)) trial {
	a, b, c := floats[T](in, in.n), floats[T](in, in.n), floats[T](in, in.n)
	return trial{func(times int) {
		for range times {
			f(a, b, c)
		}
	}, numbers(c)}
}

func fftTrial(in *inputs, f func([]complex128)) trial {
	xs := slice(in, in.n, func() complex128 { return complex(in.random.NormFloat64(), in.random.NormFloat64()) })
	return trial{func(times int) {
		for range times {
			f(xs)
		}
	}, numbers(unsafe.Slice((*float64)(unsafe.Pointer(&xs[0])), 2*len(xs)))}
}

// copyEntry reads and writes so many bytes in all with Go's copy.
func copyEntry(bytes int) entry {
	return entry{"copy", func(in *inputs) trial {
		src, dst := floats[float32](in, bytes/8), floats[float32](in, bytes/8)
		return trial{func(times int) {
			for range times {
				copy(dst, src)
			}
		}, numbers(dst)}
	}}
}

// clockEntry runs a chain of n operations that take one cycle each.
var clockEntry = entry{"clock", func(in *inputs) trial {
	state := []int32{1, 12345}
	return trial{func(times int) {
		x, y := state[0], state[1]
		for range times * in.n / 8 {
			x = (x ^ y) + y
			x = (x ^ y) + y
			x = (x ^ y) + y
			x = (x ^ y) + y
		}
		state[0] = x
	}, numbers(state)}
}}
