package affine

import (
	"math/rand/v2"
	"testing"

	"example.com/elevator/backend/internal/ir"
	"example.com/elevator/internal/num"
)

func (p Poly) at(values map[*ir.Value]int64) int64 {
	sum := p.Const
	for _, t := range p.Terms {
		product := t.Scale
		for _, a := range t.Atoms {
			product *= values[a.Value]
		}
		sum += product
	}
	return sum
}

// run adds to values the results of instructions that compute ints.
func run(instrs []*ir.Instr, values map[*ir.Value]int64) {
	for _, in := range instrs {
		result := in.Const
		if in.Op == ir.OpArith {
			x, y := values[in.Args[0]], values[in.Args[len(in.Args)-1]]
			result, _ = num.Apply(in.Arith, num.Int, num.OfInt(num.Int, x), num.OfInt(num.Int, y))
		}
		values[in.Results[0]] = result.Int()
	}
}

func TestPolynomialsEqualTheirValuesThroughOverflow(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	ops := []num.Op{num.Add, num.Add, num.Sub, num.Mul, num.Mul, num.Min}
	for range 200 {
		var b Builder
		params := []*ir.Value{{Type: ir.Int}, {Type: ir.Int}, {Type: ir.Int}}
		all := append([]*ir.Value{b.Int(random.Int64N(9) - 4), b.Int(random.Int64())}, params...)
		for range 20 {
			x, y := all[random.IntN(len(all))], all[random.IntN(len(all))]
			all = append(all, b.Arith(ops[random.IntN(len(ops))], ir.Int, x, y), b.Arith(num.Shl, ir.Int, x, b.Int(random.Int64N(70))))
		}
		analysis := Analyse(&ir.Func{Body: &ir.Block{Params: params, Instrs: b.Instrs}})
		values := map[*ir.Value]int64{params[0]: 3, params[1]: random.Int64(), params[2]: -random.Int64()}
		run(b.Instrs, values)
		for _, v := range all {
			var again Builder
			p := analysis.Of(v)
			rebuilt := again.Value(p)
			run(again.Instrs, values)
			rest, stride := p.Split(analysis.atom(params[0]))
			if want := values[v]; p.at(values) != want || values[rebuilt] != want || rest.at(values)+3*stride.at(values) != want {
				t.Fatalf("%s is %d, and rebuilt %d; want %d", p.Key(), p.at(values), values[rebuilt], want)
			}
		}
	}
}

func TestReach(t *testing.T) {
	atom := func(position int) Atom { return Atom{&ir.Value{Type: ir.Int}, position} }
	w, y, x := atom(0).Poly(), atom(1), atom(2)
	upTo := func(counter Atom, to Poly) Loop { return Loop{Counter: counter, To: to} }
	pixel := y.Poly().Times(w).Plus(x.Poly())
	for name, c := range map[string]struct {
		index        Poly
		loops        []Loop
		low, high    int64
		sweeps, left int
	}{
		"image":     {pixel.Shift(-1), []Loop{upTo(y, w), upTo(x, w)}, -1, -1, 2, 0},
		"constant":  {y.Poly().Scaled(8).Minus(x.Poly()), []Loop{upTo(y, Constant(4)), upTo(x, Constant(3))}, -2, 24, 0, 0},
		"triangle":  {pixel, []Loop{upTo(y, w), upTo(x, y.Poly())}, 0, 0, 1, 1},
		"product":   {y.Poly().Times(x.Poly()), []Loop{upTo(y, w), upTo(x, w)}, 0, 0, 1, 1},
		"quadratic": {x.Poly().Times(x.Poly()), []Loop{upTo(x, w)}, 0, 0, 0, 1},
	} {
		if e, left := Reach(c.index, c.loops); e.Low != c.low || e.High != c.high || len(e.Sweeps) != c.sweeps || left != c.left {
			t.Errorf("%s: got %d to %d with %d sweeps, and %d loops left", name, e.Low, e.High, len(e.Sweeps), left)
		}
	}
}
