//go:build clibs

package main

/*
#cgo LDFLAGS: -lfftw3 -lopenblas
#cgo noescape transform
#cgo nocallback transform
#include <cblas.h>
#include <fftw3.h>

static void transform(fftw_plan plan, fftw_complex *xs, long times) {
	for (long i = 0; i < times; i++) {
		fftw_execute_dft(plan, xs, xs);
	}
}
*/
import "C"

import (
	"fmt"
	"unsafe"

	"example.com/elevator/examples/internal/contest"
	"example.com/elevator/examples/internal/jobset"
	"example.com/elevator/examples/kernels"
)

// clibContests sets the kernels against the fastest libraries in C.
func clibContests() []contest.Contest {
	C.openblas_set_num_threads(1)
	openBLAS := library(fmt.Sprintf("OpenBLAS (%s)", C.GoString(C.openblas_get_corename())), func(c, a, b []float32, m, n, k int) {
		C.cblas_sgemm(C.CblasRowMajor, C.CblasNoTrans, C.CblasNoTrans, C.int(m), C.int(n), C.int(k),
			1, (*C.float)(&a[0]), C.int(k), (*C.float)(&b[0]), C.int(n), 0, (*C.float)(&c[0]), C.int(n))
	})
	return []contest.Contest{
		againstFFTW("FFT64", 64, kernels.FFT64),
		againstFFTW("FFT1024", 1024, kernels.FFT1024),
		jobset.MatMul(256).Against(openBLAS),
		jobset.MatMul(1000).Against(openBLAS),
	}
}

// A repeater transforms xs so many times. FFTW repeats in C, so that the cost of
// a call through cgo does not count against it.
type repeater = func(xs []complex128, times int)

func againstFFTW(name string, n int, fft func([]complex128)) contest.Contest {
	inGo := func(f func([]complex128)) repeater {
		return func(xs []complex128, times int) { inPlace(xs)(f, times) }
	}
	// Planning overwrites its array. The plan then serves any that is aligned to 16 bytes.
	trial := C.fftw_alloc_complex(C.size_t(n))
	defer C.fftw_free(unsafe.Pointer(trial))
	plan := C.fftw_plan_dft_1d(C.int(n), trial, trial, C.FFTW_FORWARD, C.FFTW_PATIENT)
	setup := func(in *inputs) func(repeater, int) {
		xs := signal(in)
		return func(f repeater, times int) { f(xs, times) }
	}
	return kernel(name, n, setup, inGo(fft), inGo(newFFT(n)), library("FFTW", func(xs []complex128, times int) {
		C.transform(plan, (*C.fftw_complex)(unsafe.Pointer(&xs[0])), C.long(times))
	}))
}
