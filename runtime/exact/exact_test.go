package exact_test

import (
	"math"
	"math/big"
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

// The sums lie on or just beside the midpoint of two float32s, where rounding twice goes wrong.
func TestFMA32RoundsOnce(t *testing.T) {
	wide := func(x float32) *big.Float { return new(big.Float).SetPrec(1000).SetFloat64(float64(x)) }
	factors := []float32{1, -1, 1 + 0x1p-12, 1 - 0x1p-24, 1 + 0x1p-23, 1 - 0x1p-23, 3, 0x1p-24 + 0x1p-47, 0x1p-75, 0x1p-75 + 0x1p-98, 0x1p-75 - 0x1p-98, 0x1p103}
	addends := []float32{0, 1, -1, 1 + 0x1p-23, 0x1p-60, -0x1p-60, 0x1p24 + 2, 0x1p-149, 0x1p-127 + 0x1p-149, math.MaxFloat32}
	twice := 0
	for _, x := range factors {
		for _, y := range factors {
			for _, z := range addends {
				sum := wide(x)
				want, _ := sum.Add(sum.Mul(sum, wide(y)), wide(z)).Float32()
				if got := exact.FMA32(x, y, z); got != want {
					t.Errorf("FMA32(%x, %x, %x) = %x, want %x", x, y, z, got, want)
				}
				if float32(math.FMA(float64(x), float64(y), float64(z))) != want {
					twice++
				}
			}
		}
	}
	if twice == 0 {
		t.Error("no case tells one rounding from two")
	}
}
