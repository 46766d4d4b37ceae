package num

import (
	"errors"
	"math"
	"math/bits"

	"example.com/elevator/runtime/exact"
)

// The ways in which an operation fails.
var (
	ErrDivideByZero  = errors.New("integer division by zero")
	ErrNegativeShift = errors.New("negative shift count")
)

// Apply computes op, whose result has kind result, on operands in its domain.
// It ignores operands beyond op's arity.
func Apply(op Op, result Kind, operands ...Value) (Value, error) {
	x, y := operands[0], operands[min(1, op.Arity()-1)]
	switch {
	case (op == Div || op == Rem) && Integers.Has(y.Kind) && y.bits == 0:
		return Value{}, ErrDivideByZero
	case op.IsShift() && Signed.Has(y.Kind) && y.Int() < 0:
		return Value{}, ErrNegativeShift
	}
	return compute(op, result, x, y, operands[op.Arity()-1]), nil
}

// compute is Apply for operands on which op does not fail. It computes floats
// of both widths in float64: with over twice the precision, rounding the result
// again gives the correctly rounded float32.
func compute(op Op, result Kind, x, y, z Value) Value {
	k := x.Kind
	switch op {
	case Add:
		return add(x, y)
	case Sub:
		return subtract(x, y)
	case Mul:
		return multiply(x, y)
	case Div:
		return divide(x, y)
	case Rem:
		if Signed.Has(k) {
			return OfInt(k, x.Int()%y.Int())
		}
		return OfUint(k, x.bits%y.bits)
	case And:
		return OfUint(k, x.bits&y.bits)
	case Or:
		return OfUint(k, x.bits|y.bits)
	case Xor:
		return OfUint(k, x.bits^y.bits)
	case AndNot:
		return OfUint(k, x.bits&^y.bits)
	case Shl:
		return OfUint(k, x.bits<<y.bits)
	case Shr:
		if Signed.Has(k) {
			return OfInt(k, x.Int()>>y.bits)
		}
		return OfUint(k, x.bits>>y.bits)
	case Eq:
		return OfBool(equal(x, y))
	case Ne:
		return OfBool(!equal(x, y))
	case Lt:
		return OfBool(less(x, y))
	case Le:
		return OfBool(less(x, y) || equal(x, y))
	case Gt:
		return OfBool(less(y, x))
	case Ge:
		return OfBool(less(y, x) || equal(x, y))
	case Min:
		if Floats.Has(k) {
			return OfFloat(k, min(x.Float(), y.Float()))
		}
		return choose(less(x, y), x, y)
	case Max:
		if Floats.Has(k) {
			return OfFloat(k, max(x.Float(), y.Float()))
		}
		return choose(less(x, y), y, x)
	case Neg:
		return negate(x)
	case Not:
		if k == Bool {
			return OfBool(!x.Bool())
		}
		return OfUint(k, ^x.bits)
	case Abs:
		if Floats.Has(k) {
			return OfFloat(k, math.Abs(x.Float()))
		}
		return choose(less(x, Value{Kind: k}), negate(x), x)
	case Sqrt:
		return OfFloat(k, math.Sqrt(x.Float()))
	case Floor:
		return OfFloat(k, math.Floor(x.Float()))
	case Ceil:
		return OfFloat(k, math.Ceil(x.Float()))
	case Trunc:
		return OfFloat(k, math.Trunc(x.Float()))
	case Round:
		return OfFloat(k, math.RoundToEven(x.Float()))
	case Real:
		return OfFloat(result, x.Float())
	case Imag:
		return OfFloat(result, x.Imag())
	case Complex:
		return OfComplex(result, x.Float(), y.Float())
	case ToBits:
		return OfUint(Uint64, x.bits)
	case FromBits:
		return Value{Kind: Float64, bits: x.bits}
	case Convert:
		return convert(result, x)
	case OnesCount:
		return OfInt(Int, int64(bits.OnesCount64(x.leftAligned())))
	case LeadingZeros:
		return OfInt(Int, int64(min(bits.LeadingZeros64(x.leftAligned()), k.Bits())))
	case TrailingZeros:
		return OfInt(Int, int64(min(bits.TrailingZeros64(x.bits), k.Bits())))
	case RotateLeft:
		count := y.bits % uint64(k.Bits())
		return OfUint(k, x.bits<<count|x.leftAligned()>>(64-count))
	case ReverseBytes:
		return OfUint(k, bits.ReverseBytes64(x.leftAligned()))
	case ReverseBits:
		return OfUint(k, bits.Reverse64(x.leftAligned()))
	case MulHigh:
		return mulHigh(x, y)
	case FMA:
		if k == Float32 {
			return OfFloat(k, float64(exact.FMA32(float32(x.Float()), float32(y.Float()), float32(z.Float()))))
		}
		return OfFloat(k, math.FMA(x.Float(), y.Float(), z.Float()))
	case ToBits32:
		return toBits32(x)
	case FromBits32:
		return fromBits32(x)
	case Relaxed:
		return OfBool(false)
	}
	panic("num: an operation without a meaning")
}

func choose(first bool, x, y Value) Value {
	if first {
		return x
	}
	return y
}

func equal(x, y Value) bool {
	if (Floats | Complexes).Has(x.Kind) {
		return x.Float() == y.Float() && x.Imag() == y.Imag()
	}
	return x.bits == y.bits && x.text == y.text
}

func less(x, y Value) bool {
	switch {
	case x.Kind == String:
		return x.text < y.text
	case Signed.Has(x.Kind):
		return x.Int() < y.Int()
	case Floats.Has(x.Kind):
		return x.Float() < y.Float()
	}
	return x.bits < y.bits
}

func add(x, y Value) Value {
	switch k := x.Kind; {
	case k == String:
		return OfString(x.text + y.text)
	case Floats.Has(k):
		return OfFloat(k, x.Float()+y.Float())
	case Complexes.Has(k):
		return OfComplex(k, x.Float()+y.Float(), x.Imag()+y.Imag())
	}
	return OfUint(x.Kind, x.bits+y.bits)
}

func subtract(x, y Value) Value {
	switch k := x.Kind; {
	case Floats.Has(k):
		return OfFloat(k, x.Float()-y.Float())
	case Complexes.Has(k):
		return OfComplex(k, x.Float()-y.Float(), x.Imag()-y.Imag())
	case k == Nat && x.bits < y.bits:
		return Value{Kind: Nat}
	}
	return OfUint(x.Kind, x.bits-y.bits)
}

func negate(x Value) Value {
	switch k := x.Kind; {
	case Floats.Has(k):
		return OfFloat(k, -x.Float())
	case Complexes.Has(k):
		return OfComplex(k, -x.Float(), -x.Imag())
	}
	return subtract(Value{Kind: x.Kind}, x)
}

// multiply and divide compute in complex128 for both complex widths, as Go does.
func multiply(x, y Value) Value {
	switch k := x.Kind; {
	case Floats.Has(k):
		return OfFloat(k, x.Float()*y.Float())
	case Complexes.Has(k):
		product := exact.Mul(complex(x.Float(), x.Imag()), complex(y.Float(), y.Imag()))
		return OfComplex(k, real(product), imag(product))
	}
	return OfUint(x.Kind, x.bits*y.bits)
}

func divide(x, y Value) Value {
	switch k := x.Kind; {
	case Floats.Has(k):
		return OfFloat(k, x.Float()/y.Float())
	case Complexes.Has(k):
		quotient := exact.Div(complex(x.Float(), x.Imag()), complex(y.Float(), y.Imag()))
		return OfComplex(k, real(quotient), imag(quotient))
	case Signed.Has(k):
		return OfInt(k, x.Int()/y.Int())
	}
	return OfUint(x.Kind, x.bits/y.bits)
}

// leftAligned returns the bits of an integer at the top of a word, above zeros.
func (v Value) leftAligned() uint64 { return v.bits << (64 - v.Kind.Bits()) }

func mulHigh(x, y Value) Value {
	switch k := x.Kind; {
	case k.Bits() < 64:
		return OfUint(k, x.bits*y.bits>>k.Bits())
	case Signed.Has(k):
		return OfInt(k, exact.MulHigh64(x.Int(), y.Int()))
	}
	high, _ := bits.Mul64(x.bits, y.bits)
	return OfUint(x.Kind, high)
}

// The processor's conversions between the widths may change a NaN's payload, so
// toBits32 and fromBits32 move that by hand, and bits survive a round trip.
const (
	extraFraction = 52 - 23
	fraction32    = 1<<23 - 1
)

func toBits32(x Value) Value {
	if math.IsNaN(x.Float()) {
		return OfUint(Uint32, x.bits>>63<<31|0xff<<23|x.bits>>extraFraction&fraction32)
	}
	return OfUint(Uint32, uint64(math.Float32bits(float32(x.Float()))))
}

func fromBits32(n Value) Value {
	x := float64(math.Float32frombits(uint32(n.bits)))
	if math.IsNaN(x) {
		return Value{Kind: Float32, bits: n.bits>>31<<63 | 0x7ff<<52 | n.bits&fraction32<<extraFraction}
	}
	return OfFloat(Float32, x)
}

func convert(to Kind, x Value) Value {
	switch {
	case Complexes.Has(x.Kind):
		return OfComplex(to, x.Float(), x.Imag())
	case Complexes.Has(to):
		return OfComplex(to, convert(to.Part(), x).Float(), 0)
	case Floats.Has(x.Kind) && Floats.Has(to):
		return OfFloat(to, x.Float())
	case Floats.Has(x.Kind):
		return saturate(to, x.Float())
	case Floats.Has(to) && Signed.Has(x.Kind):
		return integerToFloat(to, x.Int())
	case Floats.Has(to):
		return integerToFloat(to, x.bits)
	case to == Nat && Signed.Has(x.Kind) && x.Int() < 0:
		return Value{Kind: Nat}
	}
	return OfUint(to, x.bits)
}

func integerToFloat[T int64 | uint64](to Kind, n T) Value {
	if to == Float32 {
		return OfFloat(to, float64(float32(n)))
	}
	return OfFloat(to, float64(n))
}

func saturate(to Kind, x float64) Value {
	if Signed.Has(to) {
		highest := int64(math.MaxInt64) >> (64 - to.Bits())
		return OfInt(to, min(max(exact.Int[int64](x), -highest-1), highest))
	}
	return OfUint(to, min(exact.Int[uint64](x), uint64(math.MaxUint64)>>(64-to.Bits())))
}
