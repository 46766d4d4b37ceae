package linear

import "unsafe"

// Disjoint is for generated code. It panics with message if an element of xs
// shares memory with an element of ys.
func Disjoint[X, Y any](xs []X, ys []Y, message string) {
	// The stack cannot move between the two conversions, as no call lies there.
	x := uintptr(unsafe.Pointer(unsafe.SliceData(xs)))
	y := uintptr(unsafe.Pointer(unsafe.SliceData(ys)))
	if max(x, y) < min(x+uintptr(len(xs))*unsafe.Sizeof(xs[0]), y+uintptr(len(ys))*unsafe.Sizeof(ys[0])) {
		panic(message)
	}
}
