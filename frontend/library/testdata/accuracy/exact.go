package main

import (
	"math"
	"math/big"
)

// The functions here are good to far more bits than a float64 has. Go's own are
// not: math.Pow, for one, can be hundreds of units off.

const precision = 128

func long(x float64) *big.Float      { return new(big.Float).SetPrec(precision).SetFloat64(x) }
func add(x, y *big.Float) *big.Float { return new(big.Float).Add(x, y) }
func sub(x, y *big.Float) *big.Float { return new(big.Float).Sub(x, y) }
func mul(x, y *big.Float) *big.Float { return new(big.Float).Mul(x, y) }
func quo(x, y *big.Float) *big.Float { return new(big.Float).Quo(x, y) }
func nearest(x *big.Float) float64   { f, _ := x.Float64(); return f }

// series sums first and the terms that next makes of it, until they vanish.
func series(first *big.Float, next func(term *big.Float, n float64) *big.Float) *big.Float {
	sum := first
	for term, n := first, 1.0; term.Sign() != 0 && sum.MantExp(nil)-term.MantExp(nil) < int(sum.Prec()); n++ {
		term = next(term, n)
		sum = add(sum, term)
	}
	return sum
}

func atanh(s *big.Float) *big.Float {
	return series(s, func(t *big.Float, n float64) *big.Float { return quo(mul(mul(t, mul(s, s)), long(2*n-1)), long(2*n+1)) })
}

var (
	ln2 = mul(long(2), atanh(quo(long(1), long(3))))
	// pi has enough bits to reduce the largest float64.
	pi = series(long(2).SetPrec(1300), func(t *big.Float, n float64) *big.Float { return quo(mul(t, long(n)), long(2*n+1)) })
)

func exactExp(x *big.Float) *big.Float {
	k := math.Round(nearest(x) / math.Ln2)
	r := sub(x, mul(long(k), ln2))
	y := series(long(1), func(t *big.Float, n float64) *big.Float { return quo(mul(t, r), long(n)) })
	return y.SetMantExp(y, int(k))
}

func exactLog(x *big.Float) *big.Float {
	m := new(big.Float)
	k := x.MantExp(m)
	if nearest(m) < 0.7 {
		m, k = add(m, m), k-1
	}
	return add(mul(long(float64(k)), ln2), mul(long(2), atanh(quo(sub(m, long(1)), add(m, long(1))))))
}

func exactSin(x *big.Float) *big.Float {
	halves, _ := add(quo(x, pi), long(math.Copysign(0.5, nearest(x)))).Int(nil)
	r := sub(x, mul(new(big.Float).SetInt(halves), pi)).SetPrec(precision)
	if halves.Bit(0) == 1 {
		r.Neg(r)
	}
	return series(r, func(t *big.Float, n float64) *big.Float { return quo(mul(t, mul(r, r)), long(-2*n*(2*n+1))) })
}

func exactCos(x *big.Float) *big.Float { return exactSin(add(x, quo(pi, long(2)))) }
func exactTan(x *big.Float) *big.Float { return quo(exactSin(x), exactCos(x)) }

func exactTanh(x *big.Float) *big.Float {
	e := exactExp(add(x, x))
	return quo(sub(e, long(1)), add(e, long(1)))
}
