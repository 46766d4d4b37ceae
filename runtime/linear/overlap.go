package linear

import "unsafe"

// Disjoint is for generated code. It panics with message if an element of xs
// shares memory with an element of ys.
func Disjoint[X, Y any](xs []X, ys []Y, message string) {
	// The stack cannot move between the two conversions, as no call lies there.
	x := uintptr(unsafe.Pointer(unsafe.SliceData(xs)))
	y := uintptr(unsafe.Pointer(unsafe.SliceData(ys)))
	nx, ny := uintptr(len(xs))*unsafe.Sizeof(xs[0]), uintptr(len(ys))*unsafe.Sizeof(ys[0])
	// The first test is cheap, and fails whichever slice lies lower unless they
	// touch. The second is exact, for empty and adjacent slices too.
	if x+nx-y < nx+ny && max(x, y) < min(x+nx, y+ny) {
		panic(message)
	}
}

// DisjointOrSame is like [Disjoint], but lets xs and ys be the same slice.
func DisjointOrSame[T any](xs, ys []T, message string) {
	x := uintptr(unsafe.Pointer(unsafe.SliceData(xs)))
	y := uintptr(unsafe.Pointer(unsafe.SliceData(ys)))
	nx, ny := uintptr(len(xs))*unsafe.Sizeof(xs[0]), uintptr(len(ys))*unsafe.Sizeof(ys[0])
	// Calling Disjoint would cost too much for Go to inline this.
	if x+nx-y < nx+ny && (x != y || nx != ny) && max(x, y) < min(x+nx, y+ny) {
		panic(message)
	}
}

// Same is for generated code. It reports whether xs and ys are the same elements
// of memory.
func Same[T any](xs, ys []T) bool {
	return len(xs) == len(ys) && (len(xs) == 0 || &xs[0] == &ys[0])
}
