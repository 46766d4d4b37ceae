package staging

import (
	"math"
	"slices"
	"testing"
)

// anomalies goes once round the orbit.
func anomalies(n int) []float64 {
	ys := make([]float64, n)
	for i := range ys {
		ys[i] = 2 * math.Pi * float64(i) / float64(n)
	}
	return ys
}

func TestKepler(t *testing.T) {
	ys := anomalies(101)
	got, want := slices.Clone(ys), slices.Clone(ys)
	Kepler(ys, got, 4)
	plainKepler(ys, want, 4)
	for i, x := range got {
		if miss := x - 0.3*math.Sin(x) - ys[i]; !(math.Abs(miss) < 1e-14 && math.Abs(x-want[i]) < 1e-14) {
			t.Errorf("at %v: got %v, which misses by %v; want %v", ys[i], x, miss, want[i])
		}
	}
}

func TestSlope(t *testing.T) {
	f := func(x float64) float64 {
		return math.Exp(-x*x)*math.Cos(3*x)/math.Sqrt(x) + math.Log(x*x+1) - 2*math.Sin(math.Pow(x, 1.5))
	}
	const h = 1e-6
	for _, x := range []float64{0.2, 1, 2.5} {
		if got, want := Slope(x), (f(x+h)-f(x-h))/(2*h); !(math.Abs(got-want) < 1e-8) {
			t.Errorf("at %v: got %v, want %v", x, got, want)
		}
	}
}

func BenchmarkKepler(b *testing.B) {
	ys, xs := anomalies(2048), make([]float64, 2048)
	compare(b, func() { copy(xs, ys); Kepler(ys, xs, 4) }, func() { copy(xs, ys); plainKepler(ys, xs, 4) })
}
