package num

import (
	"errors"
	"go/constant"
	"go/token"
	"math"
	"testing"
)

type integers interface {
	int8 | int16 | int32 | int64 | uint8 | uint16 | uint32 | uint64
}

// agreesWithGo checks every binary operation on the edge values of T.
func agreesWithGo[T integers](t *testing.T, k Kind) {
	top := T(1) << (k.Bits() - 1)
	edges := []T{0, 1, 2, 7, top - 1, top, top + 1, ^T(0)}
	native := map[Op]func(x, y T) T{
		Add: func(x, y T) T { return x + y }, Sub: func(x, y T) T { return x - y }, Mul: func(x, y T) T { return x * y },
		Div: func(x, y T) T { return x / y }, Rem: func(x, y T) T { return x % y },
		And: func(x, y T) T { return x & y }, Or: func(x, y T) T { return x | y },
		Xor: func(x, y T) T { return x ^ y }, AndNot: func(x, y T) T { return x &^ y },
		Shl: func(x, y T) T { return x << y }, Shr: func(x, y T) T { return x >> y },
		Min: func(x, y T) T { return min(x, y) }, Max: func(x, y T) T { return max(x, y) },
		Neg: func(x, _ T) T { return -x }, Not: func(x, _ T) T { return ^x },
	}
	for op, f := range native {
		for _, x := range edges {
			for _, y := range edges {
				var wantErr error
				if y == 0 && (op == Div || op == Rem) {
					wantErr = ErrDivideByZero
				} else if y < 0 && op.IsShift() {
					wantErr = ErrNegativeShift
				}
				got, err := Apply(op, k, OfUint(k, uint64(x)), OfUint(k, uint64(y)))
				if !errors.Is(err, wantErr) || err == nil && got != OfUint(k, uint64(f(x, y))) {
					t.Errorf("%s: %v %s %v = %v, %v", k, x, op, y, got, err)
				}
			}
		}
	}
}

func TestIntegersAgreeWithGo(t *testing.T) {
	agreesWithGo[int8](t, Int8)
	agreesWithGo[int16](t, Int16)
	agreesWithGo[int32](t, Int32)
	agreesWithGo[int64](t, Int64)
	agreesWithGo[uint8](t, Uint8)
	agreesWithGo[uint16](t, Uint16)
	agreesWithGo[uint32](t, Uint32)
	agreesWithGo[uint64](t, Uint64)
}

func TestWhereGoIsSilentOrDiffers(t *testing.T) {
	f64 := func(x float64) Value { return OfFloat(Float64, x) }
	for _, c := range []struct {
		op     Op
		result Kind
		x, y   Value
		want   string
	}{
		{Sub, Nat, OfUint(Nat, 3), OfUint(Nat, 5), "0"},
		{Neg, Nat, OfUint(Nat, 3), Value{}, "0"},
		{Convert, Nat, OfInt(Int8, -1), Value{}, "0"},
		{Convert, Uint8, OfInt(Int, -1), Value{}, "255"},
		{Convert, Uint8, f64(300), Value{}, "255"},
		{Convert, Uint8, f64(-3), Value{}, "0"},
		{Convert, Int8, f64(-300), Value{}, "-128"},
		{Convert, Int64, f64(math.Inf(1)), Value{}, "9223372036854775807"},
		{Convert, Int32, f64(math.NaN()), Value{}, "0"},
		// Through float64, this would round twice and give 9.007199e+15.
		{Convert, Float32, OfInt(Int64, 1<<53+1<<29+1), Value{}, "9.0072e+15"},
		{Add, Float32, OfFloat(Float32, 1<<24), OfFloat(Float32, 1), "1.6777216e+07"},
		{Mul, Float64, f64(-1), f64(0), "-0.0"},
		{Min, Float64, f64(0), f64(math.Copysign(0, -1)), "-0.0"},
		{Max, Float64, f64(1), f64(math.NaN()), "nan"},
		{Div, Complex128, OfComplex(Complex128, 1, 2), OfComplex(Complex128, 0, 1), "complex 2.0 (-1.0)"},
	} {
		if got, err := Apply(c.op, c.result, c.x, c.y); err != nil || got.String() != c.want {
			t.Errorf("%s of %v and %v to %s = %v, %v; want %s", c.op, c.x, c.y, c.result, got, err, c.want)
		}
	}
}

func TestBits(t *testing.T) {
	for _, c := range []struct {
		op   Op
		kind Kind
		x, y int64
		want string
	}{
		{OnesCount, Int8, -1, 0, "8"},
		{LeadingZeros, Int16, -1, 0, "0"},
		{LeadingZeros, Uint16, 0, 0, "16"},
		{LeadingZeros, Nat, 5, 0, "61"},
		{TrailingZeros, Int32, 0, 0, "32"},
		{TrailingZeros, Int8, -128, 0, "7"},
		{RotateLeft, Int8, -127, 1, "3"},
		{RotateLeft, Uint16, 0x00f0, -9, "30720"},
		{RotateLeft, Int64, -2, 64, "-2"},
		{ReverseBytes, Int16, 0x0180, 0, "-32767"},
		{ReverseBits, Int8, 3, 0, "-64"},
		{MulHigh, Int8, -128, 127, "-64"},
		{MulHigh, Uint32, -1, -1, "4294967294"},
		{MulHigh, Int64, -1, 1, "-1"},
		{MulHigh, Int, math.MinInt64, math.MinInt64, "4611686018427387904"},
		{MulHigh, Uint64, -1, 2, "1"},
	} {
		result, _ := c.op.Result(c.kind)
		if got, err := Apply(c.op, result, OfInt(c.kind, c.x), OfInt(c.kind, c.y)); err != nil || got.String() != c.want {
			t.Errorf("%s of the %s %d and %d = %v, %v; want %s", c.op, c.kind, c.x, c.y, got, err, c.want)
		}
	}
}

func TestTheBitsOfAFloat32Survive(t *testing.T) {
	for _, raw := range []uint64{0, 1, 0x3f800000, 0x80000000, 0x7f800000, 0x7f800001, 0xffc12345} {
		x, _ := Apply(FromBits32, Float32, OfUint(Uint32, raw))
		if back, _ := Apply(ToBits32, Uint32, x); back.Uint() != raw {
			t.Errorf("%#x came back as %#x", raw, back.Uint())
		}
	}
}

func TestEveryOperationHasAMeaning(t *testing.T) {
	for _, op := range Ops() {
		for _, kind := range op.Domain().Kinds() {
			x := Value{Kind: kind, bits: 1}
			result, _ := op.Result(kind)
			if got, err := Apply(op, result, x, x, x); err != nil || got.Kind != result {
				t.Errorf("%s on %s gives a %s, %v; want a %s", op, kind, got.Kind, err, result)
			}
		}
	}
}

func TestFits(t *testing.T) {
	for _, c := range []struct {
		text  string
		token token.Token
		want  Set
	}{
		{"127", token.INT, Numbers},
		{"128", token.INT, Numbers &^ Only(Int8)},
		{"2.0", token.FLOAT, Numbers},
		{"0.5", token.FLOAT, Floats | Complexes},
		{"1e39", token.FLOAT, Only(Float64) | Only(Complex128)},
		{"2i", token.IMAG, Complexes},
		{`"s"`, token.STRING, Only(String)},
	} {
		if got := Fits(constant.MakeFromLiteral(c.text, c.token, 0)); got != c.want {
			t.Errorf("%s fits %v, want %v", c.text, got.Kinds(), c.want.Kinds())
		}
	}
}
