package opt

import (
	"math"

	"example.com/elevator/backend/internal/ir"
	"example.com/elevator/internal/num"
)

// ceilingDepth is how many operations ceiling looks through.
const ceilingDepth = 4

// ceiling returns a bound on the integer v, if v cannot be negative.
func ceiling(v *ir.Value, depth int) (highest uint64, natural bool) {
	kind := v.Kind()
	if c, known := v.Constant(); known {
		return c.Uint(), num.Unsigned.Has(kind) || c.Int() >= 0
	}
	if v.From(ir.OpLen) != nil {
		return math.MaxInt64, true
	}
	highest, natural = num.OfInt(kind, -1).Uint(), num.Unsigned.Has(kind)
	in := v.From(ir.OpArith)
	if in == nil || depth == 0 || !num.Integers.Has(in.Args[0].Kind()) {
		return highest, natural
	}
	x, xNatural := ceiling(in.Args[0], depth-1)
	y, yNatural := ceiling(in.Args[len(in.Args)-1], depth-1)
	switch op := in.Arith; {
	case op == num.Convert && xNatural && x <= math.MaxInt32 && num.OfUint(kind, x).Uint() == x:
		return x, true
	case op == num.And && (xNatural || yNatural), op == num.Min && xNatural && yNatural:
		return min(x, y), true
	case op == num.Max && (xNatural || yNatural):
		return max(x, y), true
	case op == num.Rem && xNatural && yNatural && y > 0:
		return y - 1, true
	case op == num.Shr && xNatural && isConstant(in.Args[1]):
		return x >> y, true
	}
	return highest, natural
}
