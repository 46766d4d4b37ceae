// This program has the garbage collector run, and move the stack, during one call of
// a kernel whose arrays are on that stack.
package main

import (
	"fmt"
	"runtime"
	"sync/atomic"
	"unsafe"

	"example.com/elevator/runtime/cpu"
)

const rows, width = 32, 203

var collections atomic.Int64

func main() {
	// With one thread, the collector runs only if the kernel lets it.
	runtime.GOMAXPROCS(1)
	go func() {
		for {
			runtime.GC()
			collections.Add(1)
		}
	}()
	// Only assembly stops where the stack may move.
	for times := 1; !interrupted(times) && (cpu.AVX2 || cpu.NEON); times *= 4 {
		if times > 1<<27 {
			panic("the stack never moved during the call")
		}
	}
	fmt.Println("ok")
}

// interrupted checks the result of one call, and reports whether there were several
// collections during it, and the arrays moved.
func interrupted(times int) bool {
	var a [width]uint32
	var b [rows * width]uint32
	for i := range b {
		b[i] = uint32(i * i)
	}
	// A collection halves a stack that is mostly unused.
	grow(4096)
	place, before := uintptr(unsafe.Pointer(&a)), collections.Load()
	total := AddRows(a[:], b[:], width, times)
	moved := place != uintptr(unsafe.Pointer(&a)) && collections.Load() > before+2

	var once uint32
	for i := range a {
		var step uint32
		for k := range rows {
			step += uint32(k+3) * b[k*width+i]
		}
		if once += step; a[i] != step*uint32(times) {
			panic(fmt.Sprintf("after %d times, element %d is %d", times, i, a[i]))
		}
	}
	if total != once*uint32(times*(times+1)/2) {
		panic(fmt.Sprintf("after %d times, the total is %d", times, total))
	}
	return moved
}

//go:noinline
func grow(depth int) byte {
	var frame [1024]byte
	if depth > 0 {
		frame[depth%len(frame)] = grow(depth - 1)
	}
	return frame[depth/7]
}
