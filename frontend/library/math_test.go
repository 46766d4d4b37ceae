package library_test

import (
	"testing"

	"example.com/elevator/tests/elevtest"
)

const kernels = `
export Sin (&xs : Float64 Array) = map sin &xs;;
export Cos (&xs : Float64 Array) = map cos &xs;;
export Tan (&xs : Float64 Array) = map tan &xs;;
export Exp (&xs : Float64 Array) = map exp &xs;;
export Log (&xs : Float64 Array) = map log &xs;;
export Tanh (&xs : Float64 Array) = map tanh &xs;;
export Cube (&xs : Float64 Array) = map (fun x -> pow x 3) &xs;;

mixed (x : Float64) : Float64 = sin x + cos x * exp x - log x;;
export Mixed = mixed;;
export MixedEarly (&xs : Float64 Array) =
  static for i in 0 .. len xs' do xs[i] := mixed xs'[i] end;;
xs' = [0.5, 1, 2.75, 100];;
`

// The comparison runs beside the generated code, as a test of that package.
const comparison = `package kernels

import (
	"math"
	"math/rand/v2"
	"testing"
)

func TestAccuracy(t *testing.T) {
	special := []float64{0, math.Copysign(0, -1), 1, math.Inf(1), math.NaN(), 5e-324}
	signed := append([]float64{-1, math.Inf(-1)}, special...)
	random := rand.New(rand.NewPCG(1, 2))
	within := func(size float64) func() float64 {
		return func() float64 { return size * (2*random.Float64() - 1) * math.Pow(2, -20*random.Float64()) }
	}
	positive := func(bits float64) func() float64 {
		return func() float64 { return math.Pow(2, within(bits)()) }
	}
	for _, c := range []struct {
		name    string
		ours    func([]float64)
		theirs  func(float64) float64
		sample  func() float64
		special []float64
		ulps    float64
	}{
		{"sin", Sin, math.Sin, within(1e4), signed, 2},
		{"cos", Cos, math.Cos, within(1e4), signed, 2},
		{"tan", Tan, math.Tan, within(1e4), signed, 5},
		{"exp", Exp, math.Exp, within(700), append(signed, 709, 710, -740, -746), 2},
		{"log", Log, math.Log, positive(1020), signed[:7], 2},
		{"tanh", Tanh, math.Tanh, within(30), signed, 5},
		{"pow", Cube, func(x float64) float64 { return x * x * x }, positive(4), special, 20},
	} {
		xs := append([]float64(nil), c.special...)
		for range 100_000 {
			xs = append(xs, c.sample())
		}
		got := append([]float64(nil), xs...)
		c.ours(got)
		for i, x := range xs {
			want := c.theirs(x)
			ulp := math.Nextafter(math.Abs(want), math.Inf(1)) - math.Abs(want)
			same := got[i] == want || math.IsNaN(got[i]) && math.IsNaN(want)
			if !same && !(math.Abs(got[i]-want) <= c.ulps*ulp) {
				t.Errorf("%s(%v) = %v, want %v", c.name, x, got[i], want)
				break
			}
		}
	}
}

func TestBothStagesAgree(t *testing.T) {
	early := make([]float64, 4)
	MixedEarly(early)
	for i, x := range []float64{0.5, 1, 2.75, 100} {
		if late := Mixed(x); early[i] != late {
			t.Errorf("at %v: %v at generation time, %v at run time", x, early[i], late)
		}
	}
}
`

func TestMath(t *testing.T) {
	m := elevtest.NewModule(t)
	m.Write("kernels/doc.go", "package kernels\n")
	m.Gen("kernels/kernels.elev", kernels)
	m.Write("kernels/kernels_test.go", comparison)
	m.Go("test", "./kernels")
}
