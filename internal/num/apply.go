package num

import (
	"cmp"
	"errors"
	"math"

	"example.com/elevator/runtime/exact"
)

// The ways in which an operation fails.
var (
	ErrDivideByZero  = errors.New("integer division by zero")
	ErrNegativeShift = errors.New("negative shift count")
)

// Apply computes op, whose result has kind result, on operands in its domain.
// A unary operation ignores y.
func Apply(op Op, result Kind, x, y Value) (Value, error) {
	switch {
	case op == Convert:
		return convert(result, x), nil
	case op.IsComparison():
		return OfBool(compare(op, x, y)), nil
	case x.Kind == String:
		return OfString(x.text + y.text), nil
	case x.Kind == Bool:
		return OfBool(logic(op, x.Bool(), y.Bool())), nil
	case Floats.Has(x.Kind):
		return applyFloat(op, result, x.Float(), y.Float()), nil
	case Complexes.Has(x.Kind):
		return applyComplex(op, result, x, y), nil
	}
	return applyInteger(op, x, y)
}

func logic(op Op, x, y bool) bool {
	switch op {
	case And:
		return x && y
	case Or:
		return x || y
	}
	return !x
}

func compare(op Op, x, y Value) bool {
	switch {
	case x.Kind == String:
		return order(op, x.text, y.text)
	case Signed.Has(x.Kind):
		return order(op, x.Int(), y.Int())
	case Floats.Has(x.Kind):
		return order(op, x.Float(), y.Float())
	case Complexes.Has(x.Kind):
		return (x.Float() == y.Float() && x.Imag() == y.Imag()) == (op == Eq)
	}
	return order(op, x.bits, y.bits)
}

func order[T cmp.Ordered](op Op, x, y T) bool {
	switch op {
	case Eq:
		return x == y
	case Ne:
		return x != y
	case Lt:
		return x < y
	case Le:
		return x <= y
	case Gt:
		return x > y
	}
	return x >= y
}

func applyInteger(op Op, x, y Value) (Value, error) {
	k := x.Kind
	switch {
	case (op == Div || op == Rem) && y.bits == 0:
		return Value{}, ErrDivideByZero
	case op.IsShift() && Signed.Has(y.Kind) && y.Int() < 0:
		return Value{}, ErrNegativeShift
	case op == FromBits:
		return Value{Kind: Float64, bits: x.bits}, nil
	case k == Nat && (op == Neg || op == Sub && x.bits < y.bits):
		return Value{Kind: Nat}, nil
	case Signed.Has(k):
		return OfInt(k, integer(op, x.Int(), y.Int())), nil
	}
	return OfUint(k, integer(op, x.bits, y.bits)), nil
}

func integer[T int64 | uint64](op Op, x, y T) T {
	switch op {
	case Add:
		return x + y
	case Sub:
		return x - y
	case Mul:
		return x * y
	case Div:
		return x / y
	case Rem:
		return x % y
	case And:
		return x & y
	case Or:
		return x | y
	case Xor:
		return x ^ y
	case AndNot:
		return x &^ y
	case Shl:
		return x << uint64(y)
	case Shr:
		return x >> uint64(y)
	case Min:
		return min(x, y)
	case Max:
		return max(x, y)
	case Neg:
		return -x
	case Not:
		return ^x
	}
	if x < 0 { // Abs
		return -x
	}
	return x
}

// applyFloat computes in float64 for both widths: with over twice the
// precision, rounding the result again gives the correctly rounded float32.
func applyFloat(op Op, result Kind, x, y float64) Value {
	switch op {
	case Add:
		x += y
	case Sub:
		x -= y
	case Mul:
		x *= y
	case Div:
		x /= y
	case Min:
		x = min(x, y)
	case Max:
		x = max(x, y)
	case Neg:
		x = -x
	case Abs:
		x = math.Abs(x)
	case Sqrt:
		x = math.Sqrt(x)
	case Floor:
		x = math.Floor(x)
	case Ceil:
		x = math.Ceil(x)
	case Trunc:
		x = math.Trunc(x)
	case Round:
		x = math.RoundToEven(x)
	case Complex:
		return OfComplex(result, x, y)
	case ToBits:
		return OfUint(Uint64, math.Float64bits(x))
	}
	return OfFloat(result, x)
}

// applyComplex computes in complex128 for both widths, as Go does.
func applyComplex(op Op, result Kind, x, y Value) Value {
	a, b, c, d := x.Float(), x.Imag(), y.Float(), y.Imag()
	switch op {
	case Add:
		return OfComplex(result, a+c, b+d)
	case Sub:
		return OfComplex(result, a-c, b-d)
	case Mul:
		// The conversions keep Go from fusing the products into the sums.
		return OfComplex(result, float64(a*c)-float64(b*d), float64(a*d)+float64(b*c))
	case Div:
		q := exact.Div(complex(a, b), complex(c, d))
		return OfComplex(result, real(q), imag(q))
	case Neg:
		return OfComplex(result, -a, -b)
	case Real:
		return OfFloat(result, a)
	}
	return OfFloat(result, b)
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
