package opt

import (
	"math"

	"example.com/elevator/internal/num"
)

// Sets of kinds that rules apply to.
const (
	bools = num.Set(1 << num.Bool)
	// wrapping leaves out Nat, whose subtraction stops at zero.
	wrapping = num.Integers &^ (1 << num.Nat)
	// exactlyEqual holds the kinds whose values all equal themselves.
	exactlyEqual = num.Equatable &^ (num.Floats | num.Complexes)
)

// rules holds the algebraic rewrites, in Go's syntax. The first that matches is
// taken. A rule applies if the first operand has one of its kinds.
//
// In a pattern x, y and z match any value, and c and d a constant. A number
// matches that constant, and negZero the other zero of the floats. The operands
// of an operation that commutes match in either order.
var rules = []rule{
	{bools, "x & true", "x", always},
	{bools, "x & false", "false", always},
	{bools, "x | false", "x", always},
	{bools, "x | true", "true", always},
	{bools, "x == true", "x", always},
	{bools, "x != false", "x", always},
	{bools, "x == false", "!x", always},
	{bools, "x != true", "!x", always},
	{bools | num.Integers, "x & x", "x", always},
	{bools | num.Integers, "x | x", "x", always},
	{bools | num.Integers, "!!x", "x", always},

	{exactlyEqual, "x == x", "true", always},
	{exactlyEqual, "x <= x", "true", always},
	{exactlyEqual, "x >= x", "true", always},
	{exactlyEqual, "x != x", "false", always},
	{exactlyEqual, "x < x", "false", always},
	{exactlyEqual, "x > x", "false", always},

	{num.Integers, "x + 0", "x", always},
	{num.Integers, "x - 0", "x", always},
	{num.Integers, "x | 0", "x", always},
	{num.Integers, "x ^ 0", "x", always},
	{num.Integers, "x &^ 0", "x", always},
	{num.Integers, "x << 0", "x", always},
	{num.Integers, "x >> 0", "x", always},
	{num.Integers, "rotateLeft(x, 0)", "x", always},
	{num.Integers, "x & -1", "x", always},
	{num.Integers, "min(x, x)", "x", always},
	{num.Integers, "max(x, x)", "x", always},
	{num.Integers, "reverseBytes(reverseBytes(x))", "x", always},
	{num.Integers, "reverseBits(reverseBits(x))", "x", always},
	{num.Unsigned, "abs(x)", "x", always},
	{num.Integers, "x * 0", "0", always},
	{num.Integers, "x & 0", "0", always},
	{num.Integers, "x % 1", "0", always},
	{num.Integers, "x - x", "0", always},
	{num.Integers, "x ^ x", "0", always},
	{num.Integers, "x &^ x", "0", always},
	{1 << num.Nat, "-x", "0", always},
	{num.Integers, "0 - x", "-x", always},

	// Constants gather at the right, where indexes can be compared by them.
	{num.Signed, "x - c", "x + -c", always},
	{num.Integers, "(x + c) + d", "x + (c + d)", always},
	{num.Integers, "(x & c) & d", "x & (c & d)", always},
	{num.Integers, "(x | c) | d", "x | (c | d)", always},
	{num.Integers, "(x ^ c) ^ d", "x ^ (c ^ d)", always},

	// The length of a window is the difference of its bounds.
	{wrapping, "(x + y) - x", "y", always},
	{wrapping, "(x - y) + y", "x", always},
	{wrapping, "(x + c) - (x + d)", "c - d", always},
	{wrapping, "(x + c) * y - x * y", "c * y", always},

	{num.Reals, "x * 1", "x", always},
	{num.Reals, "x / 1", "x", always},
	{num.Signed | num.Floats, "x * -1", "-x", always},
	{num.Numbers &^ (1 << num.Nat), "-(-x)", "x", always},
	{wrapping | num.Floats, "x + -y", "x - y", always},
	{wrapping | num.Floats, "x - -y", "x + y", always},
	{num.Integers, "(x * c) * d", "x * (c * d)", always},

	// Only these two sums keep the sign of a zero.
	{num.Floats, "x + negZero", "x", always},
	{num.Floats, "x - 0", "x", always},
	{num.Floats, "x / -1", "-x", always},
	{num.Floats, "x / c", "x * (1 / c)", hasReciprocal},
	{num.Floats, "-x < c", "x > -c", always},
	{num.Floats, "-x <= c", "x >= -c", always},
	{num.Floats, "-x > c", "x < -c", always},
	{num.Floats, "-x >= c", "x <= -c", always},
	{num.Floats, "abs(-x)", "abs(x)", always},
	{num.Floats, "abs(abs(x))", "abs(x)", always},

	// The library rounds by (x + c) - c, so a subtraction's constant stays apart.
	{num.Floats | num.Complexes, "x + 0", "x", ifFast},
	{num.Floats, "x - negZero", "x", ifFast},
	{num.Floats, "0 - x", "-x", ifFast},
	{num.Floats, "x * 0", "0", ifFast},
	{num.Floats, "x * negZero", "0", ifFast},
	{num.Floats, "(x + c) + d", "x + (c + d)", ifFast},
	{num.Floats, "(x * c) * d", "x * (c * d)", ifFast},
	{num.Complexes, "x - 0", "x", ifFast},
	{num.Complexes, "x * 1", "x", ifFast},
	{num.Complexes, "x * -1", "-x", ifFast},
	{num.Complexes, "x / c", "x * (1 / c)", hasReciprocal},

	{num.Complexes, "real(complex(x, y))", "x", always},
	{num.Complexes, "imag(complex(x, y))", "y", always},
	{num.Floats, "complex(real(z), imag(z))", "z", always},
	{num.Integers, "floatFromBits(floatBits(x))", "x", always},
	{num.Integers, "float32FromBits(float32Bits(x))", "x", always},
	{num.Floats, "floatBits(floatFromBits(x))", "x", always},
	{num.Floats, "float32Bits(float32FromBits(x))", "x", always},
}

// A condition decides whether a rule applies, given the constant that c matched.
type condition func(c num.Value, fast bool) bool

func always(num.Value, bool) bool { return true }

func ifFast(_ num.Value, fast bool) bool { return fast }

// hasReciprocal reports whether multiplying by 1/c will do for dividing by c.
func hasReciprocal(c num.Value, fast bool) bool {
	if num.Complexes.Has(c.Kind) {
		return fast && (c.Float() != 0 || c.Imag() != 0)
	}
	product := num.OfFloat(c.Kind, 1/c.Float()).Float() * c.Float()
	fraction, _ := math.Frexp(math.Abs(c.Float()))
	return product == 1 && fraction == 0.5 || fast && math.Abs(product-1) < 1e-6
}
