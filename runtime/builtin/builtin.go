// Package builtin gives Go's predeclared names a second spelling. Generated
// code uses it in a package that declares its own min, len or the like.
package builtin

import "cmp"

// The predeclared types.
type (
	Any        = any
	Bool       = bool
	Byte       = byte
	Complex64  = complex64
	Complex128 = complex128
	Error      = error
	Float32    = float32
	Float64    = float64
	Int        = int
	Int8       = int8
	Int16      = int16
	Int32      = int32
	Int64      = int64
	Rune       = rune
	String     = string
	Uint       = uint
	Uint8      = uint8
	Uint16     = uint16
	Uint32     = uint32
	Uint64     = uint64
	Uintptr    = uintptr
)

// The predeclared constants.
const (
	True  = true
	False = false
)

// Len returns len(xs).
func Len[T any](xs []T) int { return len(xs) }

// StringLen returns len(s).
func StringLen[T ~string](s T) int { return len(s) }

// Make returns make([]T, n).
func Make[T any](n int) []T { return make([]T, n) }

// Min returns min(x, y).
func Min[T cmp.Ordered](x, y T) T { return min(x, y) }

// Max returns max(x, y).
func Max[T cmp.Ordered](x, y T) T { return max(x, y) }

// Real returns real(z).
func Real(z complex128) float64 { return real(z) }

// Imag returns imag(z).
func Imag(z complex128) float64 { return imag(z) }

// Complex returns complex(re, im).
func Complex(re, im float64) complex128 { return complex(re, im) }
