package num

import (
	"go/constant"
	"math"
	"strconv"
	"strings"
)

// A Value is a scalar. Two Values are == when they have the same kind and bits.
type Value struct {
	Kind Kind
	// Integers are extended to 64 bits; floats are held as float64 bits.
	bits, imag uint64
	text       string
}

// MaxFoldedText is the length of the longest string that the compiler makes by
// joining constants. Joins that share their operands double it at each step.
const MaxFoldedText = 1 << 10

// OfBool returns b as a Value.
func OfBool(b bool) Value {
	if b {
		return Value{Kind: Bool, bits: 1}
	}
	return Value{Kind: Bool}
}

// OfString returns s as a Value.
func OfString(s string) Value { return Value{Kind: String, text: s} }

// OfInt returns n wrapped to the integer kind k.
func OfInt(k Kind, n int64) Value { return OfUint(k, uint64(n)) }

// OfUint returns n wrapped to the integer kind k.
func OfUint(k Kind, n uint64) Value {
	spare := 64 - k.Bits()
	if Signed.Has(k) {
		return Value{Kind: k, bits: uint64(int64(n<<spare) >> spare)}
	}
	return Value{Kind: k, bits: n << spare >> spare}
}

// OfFloat returns x rounded to the float kind k.
func OfFloat(k Kind, x float64) Value {
	if k == Float32 {
		x = float64(float32(x))
	}
	return Value{Kind: k, bits: math.Float64bits(x)}
}

// OfComplex returns re + im·i rounded to the complex kind k.
func OfComplex(k Kind, re, im float64) Value {
	return Value{Kind: k, bits: OfFloat(k.Part(), re).bits, imag: OfFloat(k.Part(), im).bits}
}

// Bool returns the value of a Bool.
func (v Value) Bool() bool { return v.bits != 0 }

// Int returns the value of a signed integer.
func (v Value) Int() int64 { return int64(v.bits) }

// Uint returns the value of an unsigned integer.
func (v Value) Uint() uint64 { return v.bits }

// Float returns the value of a float, or the real part of a complex number.
func (v Value) Float() float64 { return math.Float64frombits(v.bits) }

// Imag returns the imaginary part of a complex number.
func (v Value) Imag() float64 { return math.Float64frombits(v.imag) }

// IsWide reports whether v is an Int or a Nat that needs more than 32 bits, and
// so does not fit its type on every platform.
func (v Value) IsWide() bool {
	return v.Kind == Int && int64(int32(v.Int())) != v.Int() || v.Kind == Nat && v.Uint() > math.MaxUint32
}

// Text returns the value of a String.
func (v Value) Text() string { return v.text }

// String returns v as Elevator source. The result may need parentheses.
func (v Value) String() string {
	switch {
	case v.Kind == Bool && v.Bool():
		return "True"
	case v.Kind == Bool:
		return "False"
	case v.Kind == String:
		return strconv.Quote(v.text)
	case Signed.Has(v.Kind):
		return strconv.FormatInt(v.Int(), 10)
	case Floats.Has(v.Kind):
		return formatFloat(v.Float(), v.Kind)
	case Complexes.Has(v.Kind):
		return "complex " + formatPart(v.Float(), v.Kind.Part()) + " " + formatPart(v.Imag(), v.Kind.Part())
	}
	return strconv.FormatUint(v.bits, 10)
}

func formatFloat(x float64, k Kind) string {
	switch {
	case math.IsNaN(x):
		return "nan"
	case math.IsInf(x, 1):
		return "inf"
	case math.IsInf(x, -1):
		return "-inf"
	}
	text := strconv.FormatFloat(x, 'g', -1, k.Bits())
	if !strings.ContainsAny(text, ".e") {
		text += ".0"
	}
	return text
}

func formatPart(x float64, k Kind) string {
	text := formatFloat(x, k)
	if text[0] == '-' {
		return "(" + text + ")"
	}
	return text
}

// OfConstant returns an exact constant as a k, and whether it fits by Go's
// rules: integers exactly, floats after rounding.
func OfConstant(k Kind, c constant.Value) (Value, bool) {
	switch c.Kind() {
	case constant.Bool:
		return OfBool(constant.BoolVal(c)), k == Bool
	case constant.String:
		return OfString(constant.StringVal(c)), k == String
	}
	switch {
	case Integers.Has(k):
		c = constant.ToInt(c)
		if c.Kind() != constant.Int {
			return Value{}, false
		}
		if Signed.Has(k) {
			n, exact := constant.Int64Val(c)
			return OfInt(k, n), exact && OfInt(k, n).Int() == n
		}
		n, exact := constant.Uint64Val(c)
		return OfUint(k, n), exact && OfUint(k, n).Uint() == n
	case Floats.Has(k):
		x, ok := roundConstant(k, c)
		return OfFloat(k, x), ok
	case Complexes.Has(k):
		re, reFits := roundConstant(k.Part(), constant.Real(c))
		im, imFits := roundConstant(k.Part(), constant.Imag(c))
		return OfComplex(k, re, im), reFits && imFits
	}
	return Value{}, false
}

func roundConstant(k Kind, c constant.Value) (float64, bool) {
	c = constant.ToFloat(c)
	if c.Kind() != constant.Float {
		return 0, false
	}
	x, _ := constant.Float64Val(c)
	if k == Float32 {
		narrow, _ := constant.Float32Val(c)
		x = float64(narrow)
	}
	return x, !math.IsInf(x, 0)
}

// Fits returns the kinds that can hold an exact constant.
func Fits(c constant.Value) Set {
	if c.Kind() == constant.Int {
		// Nearly every literal is small, and the general test allocates.
		if n, exact := constant.Int64Val(c); exact && 0 <= n && n <= math.MaxInt8 {
			return Numbers
		}
	}
	var fits Set
	for k := Bool; k < kindCount; k++ {
		if _, ok := OfConstant(k, c); ok {
			fits |= Only(k)
		}
	}
	return fits
}
