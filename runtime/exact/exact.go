// Package exact holds the arithmetic that Go lacks or whose result it leaves to
// the platform, defined so that it is the same everywhere. Generated code calls it.
package exact

import (
	"math"
	"math/bits"
	"unsafe"
)

type integer interface {
	~int | ~int8 | ~int16 | ~int32 | ~int64 | ~uint | ~uint8 | ~uint16 | ~uint32 | ~uint64
}

// Int truncates x towards zero. A value out of range gives the nearest T, and
// NaN gives zero.
func Int[T integer](x float64) T {
	var lowest T
	if ^lowest < 0 {
		lowest = 1 << (8*unsafe.Sizeof(lowest) - 1)
	}
	switch {
	case x >= float64(^lowest):
		return ^lowest
	case x > float64(lowest):
		return T(x)
	case x <= float64(lowest):
		return lowest
	}
	return 0
}

// Value returns x, which is then no longer a constant. Go computes with it as
// it does at run time, wrapping or panicking where it would reject a constant.
func Value[T any](x T) T { return x }

// Abs returns the magnitude of x. That of the lowest T wraps to itself.
func Abs[T integer](x T) T { return max(x, -x) }

// Abs32 returns x without its sign.
func Abs32(x float32) float32 { return math.Float32frombits(math.Float32bits(x) &^ (1 << 31)) }

// RunningMin returns min(least, x). It is quick if x is seldom the lesser.
func RunningMin[T ~float32 | ~float64](least, x T) T {
	if x > least {
		return least
	}
	return min(least, x)
}

// RunningMax returns max(most, x). It is quick if x is seldom the greater.
func RunningMax[T ~float32 | ~float64](most, x T) T {
	if x < most {
		return most
	}
	return max(most, x)
}

// Sub returns x - y, or zero if y is the greater.
func Sub[T ~uint](x, y T) T { return max(x, y) - y }

// MulHigh64 returns the upper half of the 128-bit product of x and y.
func MulHigh64(x, y int64) int64 {
	high, _ := bits.Mul64(uint64(x), uint64(y))
	return int64(high) - x>>63&y - y>>63&x
}

// MulHighInt returns the upper half of the double-width product of x and y.
func MulHighInt(x, y int) int {
	high, _ := bits.Mul(uint(x), uint(y))
	return int(high) - x>>(bits.UintSize-1)&y - y>>(bits.UintSize-1)&x
}

// MulHighUint64 returns the upper half of the 128-bit product of x and y.
func MulHighUint64(x, y uint64) uint64 {
	high, _ := bits.Mul64(x, y)
	return high
}

// MulHighUint returns the upper half of the double-width product of x and y.
func MulHighUint(x, y uint) uint {
	high, _ := bits.Mul(x, y)
	return high
}

// FMA32 returns x*y + z, rounded once.
func FMA32(x, y, z float32) float32 {
	// The product is exact in a float64, so only the sum is rounded there.
	product, addend := float64(x)*float64(y), float64(z)
	sum := product + addend
	// Rounding again goes wrong only from halfway between two float32s. Such a sum
	// ends in a one and 28 zeros or, where float32s are subnormal, in more zeros.
	raw := math.Float64bits(sum)
	if raw<<35 != 1<<63 && raw<<1 >= (1023-126)<<53 || raw<<36 != 0 {
		return float32(sum)
	}
	// Move one step towards what the sum lost, which breaks the false tie.
	part := sum - product
	lost := (product - (sum - part)) + (addend - part)
	if lost*sum > 0 {
		raw++
	} else if lost*sum < 0 {
		raw--
	}
	return float32(math.Float64frombits(raw))
}

// Mul returns x * y as Go computes it where it fuses no operations.
func Mul(x, y complex128) complex128 {
	return complex(
		float64(real(x)*real(y))-float64(imag(x)*imag(y)),
		float64(real(x)*imag(y))+float64(imag(x)*real(y)),
	)
}

// Div returns x / y as Go computes it where it fuses no operations.
func Div(x, y complex128) complex128 {
	a, b, c, d := real(x), imag(x), real(y), imag(y)
	// Smith's method: scaling by the larger part of y avoids overflow.
	var re, im float64
	if math.Abs(c) >= math.Abs(d) {
		ratio := d / c
		scale := c + float64(ratio*d)
		re, im = (a+float64(b*ratio))/scale, (b-float64(a*ratio))/scale
	} else {
		ratio := c / d
		scale := d + float64(ratio*c)
		re, im = (float64(a*ratio)+b)/scale, (float64(b*ratio)-a)/scale
	}
	if math.IsNaN(re) && math.IsNaN(im) {
		// Go's own division recovers the infinities and zeros, which no rounding touches.
		return x / y
	}
	return complex(re, im)
}
