package contest

import (
	"fmt"
	"math"
	"math/cmplx"
	"math/rand/v2"
	"reflect"
	"unsafe"
)

// Inputs makes the slices of one job, and remembers them so that all can be compared.
type Inputs struct {
	*rand.Rand
	N       int
	aligned bool
	slices  []reflect.Value
}

// NewInputs returns inputs of size n, whose values depend on nothing else.
func NewInputs(n int, aligned bool) *Inputs {
	return &Inputs{Rand: rand.New(rand.NewPCG(uint64(n), 0)), N: n, aligned: aligned}
}

// Slice returns n elements without pointers. They start on a cache line or, if not
// aligned, an odd number of elements past one. Each slice starts at another
// place within a page, as loads would otherwise wait for unrelated stores.
func Slice[T any](in *Inputs, n int, element func() T) []T {
	const page, apart = 4096, 21 * 64
	size := int(unsafe.Sizeof(*new(T)))
	start := len(in.slices) * apart
	if !in.aligned {
		start += (1 + 2*len(in.slices)) * size
	}
	memory := make([]byte, page+start+(n+1)*size)
	start += int(-uintptr(unsafe.Pointer(&memory[0])) % page)
	xs := unsafe.Slice((*T)(unsafe.Pointer(&memory[start])), n)
	for i := range xs {
		xs[i] = element()
	}
	in.slices = append(in.slices, reflect.ValueOf(xs))
	return xs
}

// Result returns a place for the result of a call.
func Result[T any](in *Inputs) *T { return &Slice(in, 1, func() (zero T) { return })[0] }

// Integers returns n numbers from the whole range of T.
func Integers[T int8 | int16 | int32 | uint8 | uint32 | uint64](in *Inputs, n int) []T {
	return Slice(in, n, func() T { return T(in.Uint64()) })
}

// Floats returns n numbers between low and high.
func Floats[T float32 | float64](in *Inputs, n int, low, high T) []T {
	return Slice(in, n, func() T { return low + (high-low)*T(in.Float64()) })
}

// Bytes returns the memory of xs.
func Bytes[T any](xs []T) []byte {
	return unsafe.Slice((*byte)(unsafe.Pointer(unsafe.SliceData(xs))), len(xs)*int(unsafe.Sizeof(*new(T))))
}

func (in *Inputs) compare(want *Inputs, relative, absolute float64) error {
	var near func(x, y reflect.Value) bool
	near = func(x, y reflect.Value) bool {
		switch {
		case x.Equal(y):
			return true
		case x.CanFloat():
			return math.Abs(x.Float()-y.Float()) <= relative*math.Abs(y.Float())+absolute
		case x.CanComplex():
			return cmplx.Abs(x.Complex()-y.Complex()) <= relative*cmplx.Abs(y.Complex())+absolute
		case x.Kind() != reflect.Struct:
			return false
		}
		for i := range x.NumField() {
			if !near(x.Field(i), y.Field(i)) {
				return false
			}
		}
		return true
	}
	for k, got := range in.slices {
		for i := range got.Len() {
			if x, y := got.Index(i), want.slices[k].Index(i); !near(x, y) {
				return fmt.Errorf("element %d of slice %d is %v, and %v in plain Go", i, k, x, y)
			}
		}
	}
	return nil
}
