package property

// This file makes the data that kernels run on.

import (
	"hash/fnv"
	"math"
	"math/rand/v2"

	"example.com/elevator/internal/gotype"
	"example.com/elevator/internal/num"
	"example.com/elevator/tests/property/reference"
)

// A pattern is a way to fill an array.
type pattern string

const (
	plain pattern = "plain"
	// edgy has the values at which arithmetic is special.
	edgy pattern = "edgy"
	// small has many ties and zeros.
	small pattern = "small"
	// sparse is one value with a few of another, for searches and for empty or full masks.
	sparse pattern = "sparse"
	// rising makes a comparison change once.
	rising pattern = "rising"
	// extreme is one value at an end of the range, to overflow narrow sums.
	extreme pattern = "extreme"
)

var patterns = []pattern{plain, plain, plain, edgy, edgy, small, small, sparse, sparse, sparse, rising, extreme}

// inputs gives the data of one trial. What an array holds depends only on the
// seed and its name, so it stays the same while a kernel shrinks.
type inputs struct {
	seed    uint64
	n       int
	pattern pattern
	// whole keeps to small whole numbers, on which a fast kernel is exact.
	whole bool
}

func newRand(seed uint64, name string) *rand.Rand {
	hash := fnv.New64a()
	hash.Write([]byte(name))
	return rand.New(rand.NewPCG(seed, hash.Sum64()))
}

// stream returns a function that gives at least the first n elements of an array.
func (in inputs) stream(name string, t *gotype.Type) func(n int) []byte {
	rng := newRand(in.seed, name)
	if name != "b" && rng.IntN(3) == 0 {
		in.pattern = plain
	}
	next := func(k num.Kind, i int) num.Value { return in.number(rng, k, i) }
	if name == "ix" {
		next = in.indexes(rng)
	}
	var data []byte
	return func(n int) []byte {
		for size := reference.Size(t); len(data) < n*size; {
			i := len(data) / size
			data = append(data, make([]byte, size)...)
			fillElement(data[i*size:], t, func(k num.Kind) num.Value { return next(k, i) })
		}
		return data
	}
}

func fillElement(data []byte, t *gotype.Type, next func(num.Kind) num.Value) {
	if t.Struct == nil {
		reference.Append(data[:0], next(t.Kind))
		return
	}
	for _, f := range t.Struct.Fields {
		fillElement(data[f.Offset:], f.Type, next)
	}
}

// scalar returns a value that the array b would hold, so that comparisons go both ways.
func (in inputs) scalar(name string, t *gotype.Type) []byte {
	rng, size := newRand(in.seed, name), reference.Size(t)
	if in.pattern == sparse && num.Numbers.Has(t.Kind) {
		return reference.Append(nil, in.constant(t.Kind, rng.IntN(2) == 0))
	}
	i := rng.IntN(in.n + 1)
	return in.stream("b", t)(i + 1)[i*size:][:size]
}

// indexes returns indexes below n: all kinds, a few, or in order. Sometimes one is bad.
func (in inputs) indexes(rng *rand.Rand) func(num.Kind, int) num.Value {
	distinct, bad := []int{in.n, in.n, in.n, 3, 0}[rng.IntN(5)], rng.IntN(8*in.n+1)
	return func(k num.Kind, i int) num.Value {
		switch {
		case i == bad:
			return num.OfInt(k, []int64{-1, 1 << 30, 1<<32 + 1}[rng.IntN(3)])
		case distinct == 0:
			return num.OfInt(k, int64(i))
		}
		return num.OfInt(k, int64(rng.IntN(distinct)))
	}
}

// constant returns the common or the rare value of sparse arrays.
func (in inputs) constant(k num.Kind, rare bool) num.Value {
	if !rare {
		return number(k, []float64{1, 2, 0, 3, 2}[in.seed%5])
	}
	if in.whole {
		return number(k, []float64{-1, 4}[in.seed/5%2])
	}
	return number(k, []float64{-1, 4, 10, -128, 127, 0}[in.seed/5%6])
}

// number returns a whole number as a k. It wraps in an unsigned kind.
func number(k num.Kind, x float64) num.Value {
	switch {
	case num.Floats.Has(k):
		return num.OfFloat(k, x)
	case num.Complexes.Has(k):
		return num.OfComplex(k, x, 1-x)
	}
	return num.OfInt(k, int64(x))
}

var specialFloats = []float64{
	0, math.Copysign(0, -1), math.Inf(1), math.Inf(-1), math.NaN(), 0.5, -1.5, 2.5, 255.5, -129, 32767.5,
	1 << 31, -(1 << 31), 1 << 32, 1 << 63, -(1 << 63), 1 << 64, 1e-40, 5e-324, math.MaxFloat32, -1e300,
}

func (in inputs) number(rng *rand.Rand, k num.Kind, i int) num.Value {
	float := func() float64 {
		if in.pattern == edgy && rng.IntN(4) == 0 {
			return specialFloats[rng.IntN(len(specialFloats))]
		}
		return rng.NormFloat64() * []float64{0.1, 1, 10, 100}[rng.IntN(4)]
	}
	switch {
	case k == num.Bool:
		return num.OfBool(rng.IntN(2) == 0)
	case in.pattern == sparse:
		return in.constant(k, rng.IntN(in.n/2+2) == 0)
	case in.pattern == rising && in.whole:
		return number(k, float64(8*min(i, in.n)/(in.n+1)-3))
	case in.pattern == rising:
		return number(k, float64(120*min(i, in.n)/(in.n+1)))
	case in.pattern == small || in.whole:
		return number(k, float64(rng.IntN(7)-3))
	case num.Floats.Has(k):
		return num.OfFloat(k, float())
	case num.Complexes.Has(k):
		return num.OfComplex(k, float(), float())
	case in.pattern == extreme:
		top := uint64(1) << (k.Bits() - 1)
		return num.OfUint(k, []uint64{top, top - 1, math.MaxUint64}[in.seed%3])
	case in.pattern == edgy && rng.IntN(2) == 0: // near zero, or near where the sign changes
		return num.OfInt(k, rng.Int64N(2)<<(k.Bits()-1)+rng.Int64N(7)-3)
	case in.pattern == edgy:
		return num.OfUint(k, rng.Uint64()>>rng.IntN(64))
	}
	return num.OfUint(k, rng.Uint64())
}
