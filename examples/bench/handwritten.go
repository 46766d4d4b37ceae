package main

import (
	"math"
	"math/bits"
	"math/cmplx"
)

// These are the kernels as a careful Go programmer writes them: plain loops, with
// slices cut so that Go drops most bounds checks, and tables made once.

type float interface{ float32 | float64 }

func axpy[T float](a T, xs, ys []T) {
	xs = xs[:len(ys)]
	for i, x := range xs {
		ys[i] += a * x
	}
}

func dot[T float](xs, ys []T) (sum T) {
	ys = ys[:len(xs)]
	for i, x := range xs {
		sum += x * ys[i]
	}
	return sum
}

func rescale[T float](xs []T, a, b, lo, hi T) {
	for i, x := range xs {
		x = a*x + b
		if x < lo {
			x = lo
		} else if x > hi {
			x = hi
		}
		xs[i] = x
	}
}

func exp8[T float](xs []T) {
	for i, x := range xs {
		xs[i] = 1 + x*(1+x*(1.0/2+x*(1.0/6+x*(1.0/24+x*(1.0/120+x*(1.0/720+x*(1.0/5040+x*(1.0/40320))))))))
	}
}

func ramp[T float]() (taps [16]T) {
	for k := range taps {
		taps[k] = T(k+1) / 136
	}
	return taps
}

func fir[T float](taps *[16]T, src, dst []T) {
	for i := range dst {
		var sum T
		for k, x := range src[i : i+len(taps)] {
			sum += taps[k] * x
		}
		dst[i] = sum
	}
}

func blur[T float](src, dst []T, w, h int) {
	for y := 1; y < h-1; y++ {
		up, row, down, out := src[(y-1)*w:][:w], src[y*w:][:w], src[(y+1)*w:][:w], dst[y*w:][:w]
		for x := 1; x < w-1; x++ {
			out[x] = (up[x-1] + 2*up[x] + up[x+1] +
				2*(row[x-1]+2*row[x]+row[x+1]) +
				down[x-1] + 2*down[x] + down[x+1]) / 16
		}
	}
}

func brighten(px []uint8, d uint8) {
	for i, p := range px {
		px[i] = uint8(min(int(p)+int(d), 255))
	}
}

func insertionSort(xs []int32) {
	for i := 1; i < len(xs); i++ {
		x, j := xs[i], i
		for ; j > 0 && xs[j-1] > x; j-- {
			xs[j] = xs[j-1]
		}
		xs[j] = x
	}
}

func matMul8[T float](a, b, c []T) {
	x, y, z := (*[64]T)(a), (*[64]T)(b), (*[64]T)(c)
	for i := range 8 {
		for j := range 8 {
			var sum T
			for k := range 8 {
				sum += x[8*i+k] * y[8*k+j]
			}
			z[8*i+j] = sum
		}
	}
}

// newFFT returns the textbook radix-2 transform of n elements.
func newFFT(n int) func(xs []complex128) {
	roots := make([]complex128, n/2)
	for k := range roots {
		roots[k] = cmplx.Rect(1, -2*math.Pi*float64(k)/float64(n))
	}
	return func(xs []complex128) {
		for i := range xs {
			if j := int(bits.Reverse(uint(i)) >> (bits.LeadingZeros(uint(n)) + 1)); i < j {
				xs[i], xs[j] = xs[j], xs[i]
			}
		}
		for half, step := 1, n/2; half < n; half, step = 2*half, step/2 {
			for start := 0; start < n; start += 2 * half {
				low, high := xs[start:][:half], xs[start+half:][:half]
				for j, a := range low {
					b := roots[j*step] * high[j]
					low[j], high[j] = a+b, a-b
				}
			}
		}
	}
}
