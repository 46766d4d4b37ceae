package exact_test

import (
	"math"
	"testing"

	"example.com/elevator/runtime/exact"
)

func same[T comparable](t *testing.T, got, want T) {
	t.Helper()
	if got != want {
		t.Errorf("got %v, want %v", got, want)
	}
}

func TestIntSaturates(t *testing.T) {
	same(t, exact.Int[int8](-3.9), -3)
	same(t, exact.Int[int8](127.9), 127)
	same(t, exact.Int[int8](-129), -128)
	same(t, exact.Int[uint8](-1), 0)
	same(t, exact.Int[uint8](256), 255)
	same(t, exact.Int[int32](math.NaN()), 0)
	same(t, exact.Int[int64](1<<63), math.MaxInt64)
	same(t, exact.Int[int64](math.Inf(-1)), math.MinInt64)
	same(t, exact.Int[uint64](1<<63), 1<<63)
	same(t, exact.Int[uint64](1<<64), math.MaxUint64)
}

func TestIntegers(t *testing.T) {
	same(t, exact.Abs(-3), 3)
	same(t, exact.Abs[int8](-128), -128)
	same(t, exact.Sub[uint](5, 3), 2)
	same(t, exact.Sub[uint](3, 5), 0)
	same(t, exact.Value[int8](127)+1, -128)
}

func TestComplex(t *testing.T) {
	same(t, exact.Mul(1+2i, 3-4i), 11+2i)
	same(t, exact.Div(11+2i, 3-4i), 1+2i)
	same(t, exact.Div(1e300+1e300i, 1e300+1e300i), 1)
	same(t, exact.Div(1+1i, 0), complex(math.Inf(1), math.Inf(1)))
	// A fused product would leave its rounding error here.
	z := exact.Value(0.1 + 0.1i)
	same(t, real(exact.Mul(z, z)), 0)
}
