package affine

import (
	"math"
	"math/bits"

	"example.com/elevator/backend/internal/ir"
	"example.com/elevator/internal/num"
)

// rangeDepth is how many operations Range looks through.
const rangeDepth = 6

// Range returns small constants between which the integer v lies, if its type or
// the way in which it is computed gives some, as for x & 15.
func Range(v *ir.Value) (low, high int64, known bool) {
	r := rangeOf(v, rangeDepth)
	return r.low, r.high, r.small()
}

// An interval is exact at an end that is Small. Any other end means nothing.
type interval struct{ low, high int64 }

const far = math.MaxInt32

func (r interval) small() bool { return Small(r.low) && Small(r.high) }

func rangeOfKind(k num.Kind) interval {
	r := interval{-far, far}
	if num.Integers.Has(k) && k.Bits() <= 16 {
		r = interval{-1 << (k.Bits() - 1), 1<<(k.Bits()-1) - 1}
		if num.Unsigned.Has(k) {
			r.high -= r.low
		}
	}
	if num.Unsigned.Has(k) {
		r.low = 0
	}
	return r
}

func rangeOf(v *ir.Value, depth int) interval {
	whole := rangeOfKind(v.Kind())
	if !num.Integers.Has(v.Kind()) {
		return whole
	}
	r := whole
	if c, known := v.Constant(); known && Small(c.Int()) {
		r = interval{c.Int(), c.Int()}
	} else if v.From(ir.OpLen) != nil {
		r.low = 0
	} else if in := v.From(ir.OpLookup); in != nil && len(in.Table) > 0 {
		r = rangeOfTable(in.Table)
	} else if in := v.From(ir.OpSelect); in != nil && depth > 0 {
		x, y := rangeOf(in.Args[1], depth-1), rangeOf(in.Args[2], depth-1)
		r = interval{min(x.low, y.low), max(x.high, y.high)}
	} else if in := v.From(ir.OpArith); in != nil && depth > 0 && num.Integers.Has(in.Args[0].Kind()) {
		r = rangeOfArith(in, rangeOf(in.Args[0], depth-1), rangeOf(in.Args[len(in.Args)-1], depth-1))
	}
	// What does not fit the type has wrapped.
	if r.low < whole.low || r.high > whole.high {
		return whole
	}
	if !Small(r.low) {
		r.low = whole.low
	}
	if !Small(r.high) {
		r.high = whole.high
	}
	return r
}

func rangeOfTable(table []num.Value) interval {
	r := interval{math.MaxInt64, math.MinInt64}
	for _, c := range table {
		r = interval{min(r.low, c.Int()), max(r.high, c.Int())}
	}
	return r
}

func rangeOfArith(in *ir.Instr, x, y interval) interval {
	kind, constant := in.Args[0].Kind(), y.low == y.high
	switch op := in.Arith; {
	case op == num.And && x.low >= 0 && y.low >= 0:
		return interval{0, min(x.high, y.high)}
	case op == num.And && y.low >= 0, op == num.Rem && x.low >= 0 && y.low > 0 && !y.small():
		return interval{0, y.high}
	case (op == num.And || op == num.AndNot) && x.low >= 0:
		return interval{0, x.high}
	case op == num.Min:
		return interval{min(x.low, y.low), min(x.high, y.high)}
	case op == num.Max:
		return interval{max(x.low, y.low), max(x.high, y.high)}
	case op == num.Rem && y.low > 0 && y.small():
		return interval{min(0, max(x.low, 1-y.high)), y.high - 1}
	case op == num.Shr && constant && y.low >= 0 && x.small():
		return interval{x.low >> y.low, x.high >> y.low}
	case op == num.Shr && constant && num.Unsigned.Has(kind) && int64(kind.Bits())-y.low < 27:
		return interval{0, 1<<max(0, int64(kind.Bits())-y.low) - 1}
	case !x.small() || !y.small():
	case op == num.Convert:
		return x
	case op == num.Add:
		return interval{x.low + y.low, x.high + y.high}
	case op == num.Sub:
		return interval{x.low - y.high, x.high - y.low}
	case x.low < 0 || y.low < 0:
	case op == num.Mul:
		return interval{x.low * y.low, x.high * y.high}
	case op == num.Div && y.low > 0:
		return interval{x.low / y.high, x.high / y.low}
	case op == num.Shl && y.high < 27:
		return interval{x.low << y.low, x.high << y.high}
	case op == num.Or, op == num.Xor:
		return interval{0, 1<<bits.Len64(uint64(max(x.high, y.high))) - 1}
	}
	return interval{-far, far}
}
