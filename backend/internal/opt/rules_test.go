package opt

import (
	"math"
	"math/rand/v2"
	"testing"

	"example.com/elevator/backend/internal/ir"
	"example.com/elevator/internal/num"
)

// edges returns the values of a kind at which a rewrite is likely to go wrong.
func edges(kind num.Kind) (values []num.Value) {
	switch {
	case kind == num.Bool:
		return []num.Value{num.OfBool(false), num.OfBool(true)}
	case kind == num.String:
		return []num.Value{num.OfString(""), num.OfString("a")}
	case num.Integers.Has(kind):
		for _, n := range []int64{0, 1, -1, 2, 7, 1<<(kind.Bits()-1) - 1, 1 << (kind.Bits() - 1)} {
			values = append(values, num.OfInt(kind, n))
		}
		return values
	}
	for _, x := range []float64{0, math.Copysign(0, -1), 1, -4, 0.1, 3e38, math.Inf(1), math.NaN()} {
		if num.Floats.Has(kind) {
			values = append(values, num.OfFloat(kind, x))
		} else {
			values = append(values, num.OfComplex(kind, x, 2))
		}
	}
	return values
}

// evaluate returns the value of t, whose literals are of the given kind.
func (t *term) evaluate(kind num.Kind, variables []num.Value) (num.Value, bool) {
	if t.literal != nil {
		return t.literal(kind), true
	} else if t.args == nil {
		return variables[t.variable], true
	}
	var operands []num.Value
	for _, arg := range t.args {
		v, ok := arg.evaluate(kind, variables)
		if !ok {
			return v, false
		}
		operands = append(operands, v)
	}
	if !t.op.Domain().Has(operands[0].Kind) {
		return num.Value{}, false
	}
	result, _ := t.op.Result(operands[0].Kind)
	v, err := num.Apply(t.op, result, operands...)
	return v, err == nil
}

func TestEveryExactRuleKeepsTheValue(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for _, r := range rules {
		from, to, tried := parseTerm(r.pattern), parseTerm(r.result), false
		for _, kind := range num.Equatable.Kinds() {
			values := edges(kind)
			for range 200 {
				variables := make([]num.Value, len(variableNames))
				for i := range variables {
					variables[i] = values[random.IntN(len(values))]
				}
				first, ok := from.args[0].evaluate(kind, variables)
				want, defined := from.evaluate(kind, variables)
				if !ok || !defined || !r.kinds.Has(first.Kind) {
					continue
				}
				tried = tried || r.when(variables[0], true)
				// Unlike ==, the texts tell the zeros apart and take all NaNs for one.
				if got, _ := to.evaluate(kind, variables); r.when(variables[0], false) && got.String() != want.String() {
					t.Fatalf("%s is %v but %s is %v, for %s %s = %v", r.pattern, want, r.result, got, kind, variableNames, variables)
				}
			}
		}
		if !tried {
			t.Errorf("%s never applies", r.pattern)
		}
	}
}

// A sample is an integer expression with the value that it has in one run.
type sample struct {
	held  *ir.Value
	value num.Value
}

// Facts that hold in one run of random code must decide nothing that is false in that run.
func TestFactsAreTrue(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 4))
	ops := []num.Op{num.Add, num.Add, num.Sub, num.Mul, num.Div, num.Rem, num.And, num.Shr, num.Min, num.Max, num.Convert}
	kinds := []num.Kind{num.Int, num.Int, num.Nat, num.Int8, num.Uint8, num.Uint32, num.Uint64}
	decided := 0
	for range 10_000 {
		var b ir.Builder
		var known facts
		kind := kinds[random.IntN(len(kinds))]
		some := func() num.Value {
			values := edges(kind)
			return num.OfInt(kind, values[random.IntN(len(values))].Int()+random.Int64N(3)-1)
		}
		var samples []sample
		for range 3 {
			c := some()
			samples = append(samples, sample{&ir.Value{Type: ir.Scalar{Kind: kind}}, some()}, sample{b.Const(c), c})
		}
		if n := some(); kind == num.Int && n.Int() >= 0 {
			samples = append(samples, sample{b.Len(&ir.Value{}), n})
		}
		pick := func() sample { return samples[random.IntN(len(samples))] }
		for range 40 {
			x, y, op := pick(), pick(), ops[random.IntN(len(ops))]
			if op == num.Convert {
				through := kinds[random.IntN(len(kinds))]
				there, _ := num.Apply(op, through, x.value)
				back, _ := num.Apply(op, kind, there)
				samples = append(samples, sample{b.Arith(op, x.held.Type, b.Arith(op, ir.Scalar{Kind: through}, x.held)), back})
			} else if v, err := num.Apply(op, kind, x.value, y.value); err == nil {
				samples = append(samples, sample{b.Apply(op, x.held, y.held), v})
			}
			x, y, op = pick(), pick(), num.Eq+num.Op(random.IntN(6))
			truth, _ := num.Apply(op, num.Bool, x.value, y.value)
			comparison := b.Apply(op, x.held, y.held)
			if outcome, ok := known.decide(op, x.held, y.held); ok && outcome != truth.Bool() {
				t.Fatalf("%v %s %v was decided wrongly, at the end of\n%s", x.value, op, y.value, (&ir.Func{Body: b.Yield()}).Dump())
			} else if ok {
				decided++
			}
			known.assume(comparison, truth.Bool(), rangeDepth)
		}
	}
	if decided < 10_000 {
		t.Errorf("only %d comparisons were decided", decided)
	}
}
