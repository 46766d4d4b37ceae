package linear

import "unsafe"

// Disjoint is for generated code. It panics with message if an element of xs
// shares memory with an element of ys.
func Disjoint[X, Y any](xs []X, ys []Y, message string) {
	// The stack cannot move between the two conversions, as no call lies there.
	x := uintptr(unsafe.Pointer(unsafe.SliceData(xs)))
	y := uintptr(unsafe.Pointer(unsafe.SliceData(ys)))
	nx, ny := uintptr(len(xs))*unsafe.Sizeof(xs[0]), uintptr(len(ys))*unsafe.Sizeof(ys[0])
	// One unsigned comparison serves whichever slice lies lower: the last byte of
	// xs is fewer than nx+ny-1 bytes past the start of ys.
	if x+nx-1-y < nx+ny-1 && nx != 0 && ny != 0 {
		panic(message)
	}
}

// DisjointOrSame is like [Disjoint], but lets xs and ys be the same slice.
func DisjointOrSame[T any](xs, ys []T, message string) {
	x := uintptr(unsafe.Pointer(unsafe.SliceData(xs)))
	y := uintptr(unsafe.Pointer(unsafe.SliceData(ys)))
	nx, ny := uintptr(len(xs))*unsafe.Sizeof(xs[0]), uintptr(len(ys))*unsafe.Sizeof(ys[0])
	// Calling Disjoint would cost too much for Go to inline this.
	if x+nx-1-y < nx+ny-1 && nx != 0 && ny != 0 && (x != y || nx != ny) {
		panic(message)
	}
}

// Same is for generated code. It reports whether xs and ys are the same elements
// of memory.
func Same[T any](xs, ys []T) bool {
	return len(xs) == len(ys) && (len(xs) == 0 || &xs[0] == &ys[0])
}
