package main

import (
	"cmp"
	"slices"

	"github.com/tphakala/simd/f32"
	"github.com/tphakala/simd/f64"
	"github.com/viterin/vek"
	"github.com/viterin/vek/vek32"
	"gonum.org/v1/gonum/blas"
	"gonum.org/v1/gonum/blas/gonum"
	"gonum.org/v1/gonum/dsp/fourier"

	"example.com/elevator/examples/internal/contest"
	"example.com/elevator/examples/kernels"
)

// kernelContests lists every kernel with each library routine that does its job.
func kernelContests() []contest.Contest { return slices.Concat(singles(), others(), doubles()) }

var gonumBLAS gonum.Implementation

const (
	anySize = 0
	// usualSize fits the first-level cache, as the inner loops of most programs do.
	usualSize = 2048
)

func kernel[F any](name string, size int, setup contest.Setup[F], generated, handwritten F, libraries ...contest.Entry) contest.Contest {
	// Sums of float32s in another order differ by this much.
	c := contest.New(name, cmp.Or(size, usualSize), generated, handwritten, setup).Within(2e-4, 2e-4).Against(libraries...)
	c.Fixed = size != anySize
	return c
}

func singles() []contest.Contest {
	type T = float32
	taps := ramp[T]()
	return []contest.Contest{
		kernel("Axpy32", anySize, axpySetup[T], kernels.Axpy32, axpy[T],
			library("gonum", func(a T, xs, ys []T) { gonumBLAS.Saxpy(len(ys), a, xs, 1, ys, 1) }),
			library("tphakala/simd", func(a T, xs, ys []T) { f32.AddScaled(ys, a, xs) })),
		kernel("Dot32", anySize, dotSetup[T], kernels.Dot32, dot[T],
			library("gonum", func(xs, ys []T) T { return gonumBLAS.Sdot(len(xs), xs, 1, ys, 1) }),
			library("viterin/vek", vek32.Dot),
			library("tphakala/simd", f32.DotProduct)),
		kernel("Rescale32", anySize, rescaleSetup[T], kernels.Rescale32, rescale[T],
			library("viterin/vek", func(xs []T, a, b, lo, hi T) {
				vek32.MulNumber_Inplace(xs, a)
				vek32.AddNumber_Inplace(xs, b)
				vek32.MaximumNumber_Inplace(xs, lo)
				vek32.MinimumNumber_Inplace(xs, hi)
			}),
			library("tphakala/simd", func(xs []T, a, b, lo, hi T) {
				f32.Affine(xs, xs, a, b)
				f32.Clamp(xs, xs, lo, hi)
			})),
		kernel("Exp8", anySize, mapSetup[T], kernels.Exp8, exp8[T]),
		kernel("FIR16", anySize, firSetup[T], kernels.FIR16, func(src, dst []T) { fir(&taps, src, dst) },
			library("tphakala/simd", func(src, dst []T) { f32.ConvolveValid(dst, src, taps[:]) })),
		kernel("Blur3x3", anySize, blurSetup[T], kernels.Blur3x3, blur[T]),
		kernel("MatMul8", 64, matrixSetup[T], kernels.MatMul8, matMul8[T],
			library("gonum", func(a, b, c []T) { gonumBLAS.Sgemm(blas.NoTrans, blas.NoTrans, 8, 8, 8, 1, a, 8, b, 8, 0, c, 8) }),
			library("viterin/vek", func(a, b, c []T) { vek32.MatMul_Into(c, a, b, 8) })),
	}
}

func others() []contest.Contest {
	radix4 := library("gonum", func(xs []complex128) { fourier.CoefficientsRadix4(xs) })
	return []contest.Contest{
		kernel("Brighten", anySize, pixelSetup, kernels.Brighten, brighten),
		kernel("Sort16", 16, sortSetup, kernels.Sort16, insertionSort, library("slices.Sort", slices.Sort[[]int32])),
		kernel("FFT64", 64, fftSetup, kernels.FFT64, newFFT(64), radix4),
		kernel("FFT1024", 1024, fftSetup, kernels.FFT1024, newFFT(1024), radix4),
	}
}

func doubles() []contest.Contest {
	type T = float64
	taps := ramp[T]()
	return []contest.Contest{
		kernel("Axpy64", anySize, axpySetup[T], kernels.Axpy64, axpy[T],
			library("gonum", func(a T, xs, ys []T) { gonumBLAS.Daxpy(len(ys), a, xs, 1, ys, 1) }),
			library("tphakala/simd", func(a T, xs, ys []T) { f64.AddScaled(ys, a, xs) })),
		kernel("Dot64", anySize, dotSetup[T], kernels.Dot64, dot[T],
			library("gonum", func(xs, ys []T) T { return gonumBLAS.Ddot(len(xs), xs, 1, ys, 1) }),
			library("viterin/vek", vek.Dot),
			library("tphakala/simd", f64.DotProduct)),
		kernel("Rescale64", anySize, rescaleSetup[T], kernels.Rescale64, rescale[T],
			library("tphakala/simd", func(xs []T, a, b, lo, hi T) {
				f64.Affine(xs, xs, a, b)
				f64.Clamp(xs, xs, lo, hi)
			})),
		kernel("Exp8F64", anySize, mapSetup[T], kernels.Exp8F64, exp8[T]),
		kernel("FIR16F64", anySize, firSetup[T], kernels.FIR16F64, func(src, dst []T) { fir(&taps, src, dst) },
			library("tphakala/simd", func(src, dst []T) { f64.ConvolveValid(dst, src, taps[:]) })),
		kernel("Blur3x3F64", anySize, blurSetup[T], kernels.Blur3x3F64, blur[T]),
		kernel("MatMul8F64", 64, matrixSetup[T], kernels.MatMul8F64, matMul8[T],
			library("gonum", func(a, b, c []T) { gonumBLAS.Dgemm(blas.NoTrans, blas.NoTrans, 8, 8, 8, 1, a, 8, b, 8, 0, c, 8) }),
			library("viterin/vek", func(a, b, c []T) { vek.MatMul_Into(c, a, b, 8) })),
	}
}
