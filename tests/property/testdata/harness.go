// This program runs kernels on the inputs in a file, and checks the results
// against those beside them. It imports little, since it is built twice.
package main

import (
	"os"
	"unsafe"

	"example.com/elevator/runtime/cpu"
)

const (
	// guard is the number of elements on each side of an array that must not change.
	guard = 40
	// vectorBytes is the alignment that offsets run through.
	vectorBytes = 32
)

var (
	data   []byte
	failed bool
)

func bytesOf[T any](xs []T) []byte {
	return unsafe.Slice((*byte)(unsafe.Pointer(unsafe.SliceData(xs))), len(xs)*int(unsafe.Sizeof(xs[0])))
}

func read[T any](n int) []T {
	xs := make([]T, n)
	data = data[copy(bytesOf(xs), data):]
	return xs
}

// same compares bits, but takes all NaNs for one.
func same[T comparable](x, y T) bool {
	switch x := any(x).(type) {
	case complex64:
		return same(complex128(x), complex128(any(y).(complex64)))
	case complex128:
		y := any(y).(complex128)
		return same(real(x), real(y)) && same(imag(x), imag(y))
	}
	return x != x && y != y || string(bytesOf([]T{x})) == string(bytesOf([]T{y}))
}

// agree reports the first difference, if there is one.
func agree[T comparable](what string, got, want []T, start int) bool {
	if string(bytesOf(got)) == string(bytesOf(want)) {
		return true
	}
	for i := range got {
		if !same(got[i], want[i]) {
			print(what, "[", i-start, "] is ", show(got[i]), ", want ", show(want[i]))
			return false
		}
	}
	return true
}

func show[T any](x T) string {
	text := ""
	for _, b := range bytesOf([]T{x}) {
		text = string("0123456789abcdef"[b>>4]) + string("0123456789abcdef"[b&15]) + text
	}
	return "0x" + text
}

// guarded returns xs between guard elements, of which there are start before it.
func guarded[T any](xs []T, start int) []T {
	all := make([]T, start+len(xs)+guard)
	bytes := bytesOf(all)
	for i := range bytes {
		bytes[i] = 0x41
	}
	copy(all[start:], xs)
	return all
}

func check[In, Out, Result comparable](name string, kernel func(In, []In, []Out) Result) {
	a, xs, ys := read[In](1)[0], read[In](longest+reach), read[Out](longest)
	offsets := vectorBytes / int(min(unsafe.Sizeof(xs[0]), unsafe.Sizeof(ys[0])))
	vector, ok := cpu.AVX2, true
	for n := range longest + 1 {
		result, wantXs, wantYs := read[Result](1), read[In](n+reach), read[Out](n)
		// The last turn takes the portable path.
		for offset := 0; ok && offset <= offsets; offset++ {
			cpu.AVX2 = vector && offset < offsets
			x, y := guard+offset, guard+offset*3%offsets
			gotXs, gotYs := guarded(xs[:n+reach], x), guarded(ys[:n], y)
			got := kernel(a, gotXs[x:x+n+reach], gotYs[y:y+n])
			ok = agree("result", []Result{got}, result, 0) &&
				agree("xs", gotXs, guarded(wantXs, x), x) && agree("ys", gotYs, guarded(wantYs, y), y)
			if !ok {
				println(" in", name, "at length", n, "and offset", offset, "with vectors", cpu.AVX2)
			}
		}
	}
	cpu.AVX2, failed = vector, failed || !ok
}

func main() {
	var err error
	if data, err = os.ReadFile(os.Args[1]); err != nil {
		panic(err)
	}
	checkAll()
	if failed || len(data) > 0 {
		os.Exit(1)
	}
}
