// Command accuracy holds the library's math to the bounds that the manual states.
// It prints the largest error of each function, and fails if one is too large.
package main

import (
	"flag"
	"fmt"
	"hash/crc32"
	"math"
	"math/big"
	"math/rand/v2"
	"os"
	"slices"
)

var (
	samples = flag.Int("samples", 2000, "how many random arguments each Float64 function gets")
	stride  = flag.Uint64("stride", 2039, "the distance between the Float32 arguments that are tried; 1 tries all")

	random = rand.New(rand.NewPCG(1, 2))
	failed bool
	// digest covers the results that must be the same on every path.
	digest = crc32.NewIEEE()

	inf, nan = math.Inf(1), math.NaN()
)

func main() {
	flag.Parse()
	doubles()
	singles()
	powers("pow", Pow, 53, 2)
	powers("pow32", Pow32, 24, 1)
	early, late := make([]float64, 6), make([]float64, 6)
	Early(early)
	if Late(late); !slices.Equal(early, late) {
		fail("%v at generation time, %v at run time", early, late)
	}
	fmt.Printf("digest %x\n", digest.Sum32())
	powers("fast pow", FastPow, 53, 2)
	powers("fast pow32", FastPow32, 24, 4)
	if failed {
		os.Exit(1)
	}
}

func fail(format string, args ...any) {
	failed = true
	fmt.Printf("FAIL: "+format+"\n", args...)
}

// A worst is the largest error so far, in units in the last place.
type worst struct{ ulps, x, y float64 }

func (w *worst) note(ulps, x, y float64) {
	if ulps > w.ulps || ulps != ulps {
		*w = worst{min(ulps, inf), x, y}
	}
}

func (w worst) report(name string, bound float64) {
	if fmt.Printf("%s: %.2f ulps at (%x, %x)\n", name, w.ulps, w.x, w.y); !(w.ulps <= bound) {
		fail("%s is not within %v ulps", name, bound)
	}
}

func same(x, y float64) bool { return math.Float64bits(x) == math.Float64bits(y) || x != x && y != y }

// distance measures got against want, in a type with so many bits of mantissa.
func distance(got float64, want *big.Float, bits int) float64 {
	if got != got || math.IsInf(got, 0) {
		return inf
	}
	least := map[int]int{53: -1074, 24: -149}[bits]
	diff := sub(long(got), want)
	return math.Abs(nearest(diff.SetMantExp(diff, -max(want.MantExp(nil)-bits, least))))
}

func uniform(a, b float64) float64 { return a + (b-a)*random.Float64() }

// sized returns a number between 2^a and 2^b in size.
func sized(a, b float64) float64 {
	return math.Ldexp(math.Copysign(uniform(1, 2), uniform(-1, 1)), int(math.Floor(uniform(a, b))))
}

func oneOf(xs ...float64) float64 { return xs[random.IntN(len(xs))] }

func doubles() {
	angle := func() float64 {
		return oneOf(sized(-30, 4), sized(0, 28), sized(26, 1024), math.Round(sized(0, 30))*(math.Pi/2))
	}
	// These are the closest to multiples of pi/2, in all and below 2^26.
	hard := []float64{0x1.6ac5b262ca1ffp849, 0x1.6c6cbc45dc8dep5, 0x1.b951f1572eba5p23, 0x1p26, 1e22, -math.MaxFloat64}
	exponent := func() float64 { return oneOf(sized(-30, 3), uniform(-745, 709.7)) }
	for _, c := range []struct {
		name   string
		ours   func([]float64)
		theirs func(float64) float64
		exact  func(*big.Float) *big.Float
		sample func() float64
		hard   []float64
		bound  float64
	}{
		{"sin", Sin, math.Sin, exactSin, angle, hard, 2},
		{"cos", Cos, math.Cos, exactCos, angle, hard, 2},
		{"tan", Tan, math.Tan, exactTan, angle, hard, 3},
		{"exp", Exp, math.Exp, exactExp, exponent, []float64{709.78, -745.1, -1e4}, 1},
		{"log", Log, math.Log, exactLog, func() float64 { return math.Abs(oneOf(sized(-1074, 1024), 1+sized(-50, 0))) }, []float64{5e-324, math.MaxFloat64}, 2},
		{"tanh", Tanh, math.Tanh, exactTanh, func() float64 { return oneOf(sized(-40, 5), sized(-3, 1)) }, []float64{1e4}, 3},
		{"fast sin", FastSin, math.Sin, exactSin, angle, hard, 2},
		{"fast exp", FastExp, math.Exp, exactExp, exponent, nil, 1},
	} {
		special := []float64{0, math.Copysign(0, -1), inf, -inf, nan, -5e-324}
		xs := slices.Concat(special, c.hard)
		for range *samples {
			xs = append(xs, c.sample())
		}
		got := slices.Clone(xs)
		c.ours(got)
		var w worst
		for i, x := range xs {
			if i >= len(special) {
				w.note(distance(got[i], c.exact(long(x)), 53), x, 0)
			} else if !same(got[i], c.theirs(x)) {
				fail("%s(%v) = %v, want %v", c.name, x, got[i], c.theirs(x))
			}
		}
		if w.report(c.name, c.bound); len(c.name) <= len("tanh") {
			fmt.Fprint(digest, got)
		}
	}
}

// singles tries the fast Float32 functions on evenly spaced bit patterns.
func singles() {
	for _, c := range []struct {
		name   string
		ours   func([]float32)
		theirs func(float64) float64
	}{
		{"fast sin32", FastSin32, math.Sin}, {"fast cos32", FastCos32, math.Cos}, {"fast exp32", FastExp32, math.Exp},
		{"fast log32", FastLog32, math.Log}, {"fast tanh32", FastTanh32, math.Tanh},
	} {
		var w worst
		xs := []float32{0, 1, -1, float32(inf), float32(-inf), float32(nan), 252.89821, 88.72283, 88.72284, -103.9}
		for bits := uint64(0); bits < 1<<32; xs = xs[:0] {
			for ; bits < 1<<32 && len(xs) < 1<<12; bits += *stride {
				xs = append(xs, math.Float32frombits(uint32(bits)))
			}
			got := slices.Clone(xs)
			c.ours(got)
			for i, x := range xs {
				w.note(singleDistance(got[i], c.theirs(float64(x))), float64(x), 0)
			}
		}
		w.report(c.name, 4)
		zeros := make([]float32, 32)
		if c.ours(zeros); float64(zeros[0]) != c.theirs(0) {
			fail("%s(0) = %v", c.name, zeros[0])
		}
	}
}

func singleDistance(got float32, want float64) float64 {
	if rounded := float64(float32(want)); rounded-rounded != 0 || got-got != 0 {
		if same(float64(got), rounded) {
			return 0
		}
		return inf
	}
	_, exponent := math.Frexp(max(math.Abs(want), 0x1p-126))
	return math.Ldexp(math.Abs(float64(got)-want), 24-exponent)
}

// powers tries the special cases, the whole powers that are exact, and random
// arguments whose results cover the range of the type.
func powers[T float32 | float64](name string, kernel func(xs, ys []T), bits int, bound float64) {
	var xs, ys []T
	run := func(check func(x, y, got float64)) {
		got := slices.Clone(ys)
		kernel(xs, got)
		for i := range xs {
			check(float64(xs[i]), float64(ys[i]), float64(got[i]))
		}
		fmt.Fprint(digest, got)
		xs, ys = nil, nil
	}
	try := func(x, y float64) { xs, ys = append(xs, T(x)), append(ys, T(y)) }
	most := map[int]float64{53: 1024, 24: 128}[bits]

	special := []float64{0, 1, 2, 3, 0.5, 1.5, inf, nan, 1e30, 1<<23 + 1, 1<<53 - 1, 1e300, 1e-45, 5e-324}
	for _, x := range special {
		special = append(special, -x)
	}
	for _, x := range special {
		for _, y := range special {
			try(x, y)
		}
	}
	run(func(x, y, got float64) {
		want := float64(T(math.Pow(x, y)))
		if (want == 0 || want-want != 0 || math.Abs(want) == 1) && !same(got, want) || want == want && math.Signbit(got) != math.Signbit(want) {
			fail("%s(%v, %v) = %v, want %v", name, x, y, got, want)
		}
	})

	var exact []float64
	for odd := 1.0; odd < 4096; odd += 2 {
		x := math.Ldexp(oneOf(odd, -odd), random.IntN(9)-4-math.Ilogb(odd)*random.IntN(2))
		for y, power, whole := 1.0, x, odd; whole < math.Ldexp(1, bits) && y < 60; y, power, whole = y+1, power*x, whole*odd {
			if float64(T(power)) == power {
				try(x, y)
				exact = append(exact, power)
			}
		}
	}
	for y := 3 - most - float64(bits); y < most; y++ {
		try(2, y)
		exact = append(exact, math.Ldexp(1, int(y)))
	}
	run(func(x, y, got float64) {
		if got != exact[0] {
			fail("%s(%v, %v) = %v, want %v", name, x, y, got, exact[0])
		}
		exact = exact[1:]
	})

	for range *samples {
		x := float64(T(math.Abs(oneOf(sized(-most-20, most), uniform(0.6, 1.5), 1+sized(-20, 0)))))
		if x != 1 && x != 0 {
			try(x, uniform(-most-float64(bits), most-0.01)/math.Log2(x)*oneOf(1, 1, random.Float64()))
		}
	}
	var w worst
	run(func(x, y, got float64) { w.note(distance(got, exactExp(mul(long(y), exactLog(long(x)))), bits), x, y) })
	w.report(name, bound)
}
