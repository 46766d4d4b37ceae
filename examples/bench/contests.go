package main

import (
	"slices"

	"github.com/tphakala/simd/f32"
	"github.com/tphakala/simd/f64"
	"github.com/viterin/vek"
	"github.com/viterin/vek/vek32"
	"gonum.org/v1/gonum/blas"
	"gonum.org/v1/gonum/blas/gonum"
	"gonum.org/v1/gonum/dsp/fourier"

	"example.com/elevator/examples/kernels"
)

// contests lists every kernel with each library routine that does its job.
func contests() []contest { return slices.Concat(singles(), others(), doubles()) }

var gonumBLAS gonum.Implementation

func singles() []contest {
	type T = float32
	taps := ramp[T]()
	return []contest{
		{name: "Axpy32", bytes: 12, entries: enter(axpyTrial[T], kernels.Axpy32, axpy[T],
			rival("gonum", func(a T, xs, ys []T) { gonumBLAS.Saxpy(len(ys), a, xs, 1, ys, 1) }),
			rival("simd", func(a T, xs, ys []T) { f32.AddScaled(ys, a, xs) }))},
		{name: "Dot32", bytes: 8, entries: enter(dotTrial[T], kernels.Dot32, dot[T],
			rival("gonum", func(xs, ys []T) T { return gonumBLAS.Sdot(len(xs), xs, 1, ys, 1) }),
			rival("vek", vek32.Dot),
			rival("simd", f32.DotProduct))},
		{name: "Rescale32", bytes: 8, entries: enter(rescaleTrial[T], kernels.Rescale32, rescale[T],
			rival("vek", func(xs []T, a, b, lo, hi T) {
				vek32.MulNumber_Inplace(xs, a)
				vek32.AddNumber_Inplace(xs, b)
				vek32.MaximumNumber_Inplace(xs, lo)
				vek32.MinimumNumber_Inplace(xs, hi)
			}),
			rival("simd", func(xs []T, a, b, lo, hi T) {
				f32.Affine(xs, xs, a, b)
				f32.Clamp(xs, xs, lo, hi)
			}))},
		{name: "Exp8", flops: 16, entries: enter(mapTrial[T], kernels.Exp8, exp8[T])},
		{name: "FIR16", flops: 31, entries: enter(firTrial[T], kernels.FIR16, func(src, dst []T) { fir(&taps, src, dst) },
			rival("simd", func(src, dst []T) { f32.ConvolveValid(dst, src, taps[:]) }))},
		{name: "Blur3x3", flops: 13, entries: enter(blurTrial[T], kernels.Blur3x3, blur[T])},
		{name: "MatMul8", size: 64, flops: 15, entries: enter(matrixTrial[T], kernels.MatMul8, matMul8[T],
			rival("gonum", func(a, b, c []T) { gonumBLAS.Sgemm(blas.NoTrans, blas.NoTrans, 8, 8, 8, 1, a, 8, b, 8, 0, c, 8) }),
			rival("vek", func(a, b, c []T) { vek32.MatMul_Into(c, a, b, 8) }))},
	}
}

func others() []contest {
	radix4 := rival("gonum", func(xs []complex128) { fourier.CoefficientsRadix4(xs) })
	return []contest{
		{name: "Brighten", bytes: 2, entries: enter(pixelTrial, kernels.Brighten, brighten)},
		{name: "Sort16", size: 16, entries: enter(sortTrial, kernels.Sort16, insertionSort, rival("slices.Sort", slices.Sort[[]int32]))},
		{name: "FFT64", size: 64, entries: enter(fftTrial, kernels.FFT64, newFFT(64), radix4)},
		{name: "FFT1024", size: 1024, entries: enter(fftTrial, kernels.FFT1024, newFFT(1024), radix4)},
	}
}

func doubles() []contest {
	type T = float64
	taps := ramp[T]()
	return []contest{
		{name: "Axpy64", entries: enter(axpyTrial[T], kernels.Axpy64, axpy[T],
			rival("gonum", func(a T, xs, ys []T) { gonumBLAS.Daxpy(len(ys), a, xs, 1, ys, 1) }),
			rival("simd", func(a T, xs, ys []T) { f64.AddScaled(ys, a, xs) }))},
		{name: "Dot64", entries: enter(dotTrial[T], kernels.Dot64, dot[T],
			rival("gonum", func(xs, ys []T) T { return gonumBLAS.Ddot(len(xs), xs, 1, ys, 1) }),
			rival("vek", vek.Dot),
			rival("simd", f64.DotProduct))},
		{name: "Rescale64", entries: enter(rescaleTrial[T], kernels.Rescale64, rescale[T],
			rival("simd", func(xs []T, a, b, lo, hi T) {
				f64.Affine(xs, xs, a, b)
				f64.Clamp(xs, xs, lo, hi)
			}))},
		{name: "Exp8F64", entries: enter(mapTrial[T], kernels.Exp8F64, exp8[T])},
		{name: "FIR16F64", entries: enter(firTrial[T], kernels.FIR16F64, func(src, dst []T) { fir(&taps, src, dst) },
			rival("simd", func(src, dst []T) { f64.ConvolveValid(dst, src, taps[:]) }))},
		{name: "Blur3x3F64", entries: enter(blurTrial[T], kernels.Blur3x3F64, blur[T])},
		{name: "MatMul8F64", size: 64, entries: enter(matrixTrial[T], kernels.MatMul8F64, matMul8[T],
			rival("gonum", func(a, b, c []T) { gonumBLAS.Dgemm(blas.NoTrans, blas.NoTrans, 8, 8, 8, 1, a, 8, b, 8, 0, c, 8) }),
			rival("vek", func(a, b, c []T) { vek.MatMul_Into(c, a, b, 8) }))},
	}
}

func rival[F any](name string, f F) library[F] { return library[F]{name, f} }
