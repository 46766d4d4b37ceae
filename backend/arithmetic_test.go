package backend_test

import (
	"fmt"
	"math"
	"runtime"
	"slices"
	"strings"
	"testing"

	"example.com/elevator/backend"
	"example.com/elevator/internal/num"
	"example.com/elevator/tests/elevtest"
)

// edges returns the values of a kind at which arithmetic goes wrong.
func edges(kind num.Kind) (values []num.Value) {
	switch {
	case num.Integers.Has(kind):
		bits := int64(kind.Bits())
		for _, n := range []int64{0, 1, -1, 33, bits, 1<<(bits-1) - 1, 1 << (bits - 1)} {
			values = append(values, num.OfInt(kind, n))
		}
	case num.Floats.Has(kind):
		for _, x := range []float64{0, math.Copysign(0, -1), 1, -1, 0.1, 4, -2.5, 3e38, 1e-45, math.Inf(1), math.NaN()} {
			values = append(values, num.OfFloat(kind, x))
		}
	default:
		for _, z := range [][2]float64{{0, 0}, {1, 0}, {0.1, -0.7}, {math.Copysign(0, -1), math.Inf(1)}} {
			values = append(values, num.OfComplex(kind, z[0], z[1]))
		}
	}
	return values
}

// A formula is an operation with a constant, x or y for each operand.
type formula struct {
	op       num.Op
	result   num.Kind
	operands [2]string
	// constant is the operand that is neither x nor y.
	constant num.Value
}

func (f formula) source(kind num.Kind) string {
	for i, operand := range f.operands {
		if operand == "" {
			f.operands[i] = fmt.Sprintf("(%s : %s)", f.constant, kind)
		}
	}
	switch x, y := f.operands[0], f.operands[1]; {
	case f.op == num.Convert:
		return fmt.Sprint(f.result, " ", x)
	case f.op.IsInfix():
		return fmt.Sprint(x, " ", f.op, " ", y)
	case f.op.Arity() == 1:
		return fmt.Sprint(f.op, " ", x)
	case f.op.Arity() == 3:
		return fmt.Sprint(f.op, " ", x, " ", y, " y")
	default:
		return fmt.Sprint(f.op, " ", x, " ", y)
	}
}

func (f formula) want(x, y num.Value) string {
	values := map[string]num.Value{"x": x, "y": y, "": f.constant}
	v, err := num.Apply(f.op, f.result, values[f.operands[0]], values[f.operands[1]], y)
	switch {
	case err != nil:
		return "panic"
	case num.Complexes.Has(v.Kind):
		return fmt.Sprint(complex(v.Float(), v.Imag()))
	case num.Floats.Has(v.Kind):
		return fmt.Sprint(v.Float())
	}
	return strings.ToLower(v.String())
}

// formulas returns every operation on a kind, grouped by the kind of the result.
func formulas(kind num.Kind) map[num.Kind][]formula {
	groups := map[num.Kind][]formula{}
	add := func(f formula) { groups[f.result] = append(groups[f.result], f) }
	for _, op := range num.Ops() {
		// The payload of a NaN is not defined, and only the library can name Relaxed.
		if !op.Domain().Has(kind) || slices.Contains([]num.Op{num.Convert, num.ToBits, num.ToBits32, num.Relaxed}, op) {
			continue
		}
		result, _ := op.Result(kind)
		add(formula{op: op, result: result, operands: [2]string{"x", "y"}})
		if op.Arity() > 1 {
			add(formula{op: op, result: result, operands: [2]string{"x", "x"}})
			for _, c := range edges(kind) {
				add(formula{op, result, [2]string{"x", ""}, c})
				add(formula{op, result, [2]string{"", "x"}, c})
			}
		}
	}
	for _, result := range num.Numbers.Kinds() {
		if num.Reals.Has(kind) || num.Complexes.Has(result) {
			add(formula{op: num.Convert, result: result, operands: [2]string{"x", "y"}})
		}
	}
	return groups
}

const arithmeticMain = `package main

import (
	"bufio"
	"fmt"
	"os"
)

var out = bufio.NewWriter(os.Stdout)

func table[T, R any](f func(int, T, T) R, formulas int, edge func(int) T, edges int) {
	for i := range formulas * edges {
		// Where y matters, it is the next value after x.
		show(func() any { return f(i/edges, edge(i%%edges), edge((i+1)%%edges)) })
	}
}

func show(f func() any) {
	defer func() {
		if recover() != nil {
			fmt.Fprintln(out, "panic")
		}
	}()
	switch v := f().(type) {
	case float32:
		fmt.Fprintln(out, float64(v))
	case complex64:
		fmt.Fprintln(out, complex128(v))
	default:
		fmt.Fprintln(out, v)
	}
}

func main() {
	defer out.Flush()
%s}
`

// cases returns the body of a function that picks one of texts by k.
func cases(texts []string) string {
	var body strings.Builder
	for i, text := range texts {
		fmt.Fprintf(&body, "  | %d => %s\n", i, text)
	}
	return "match k with\n" + body.String() + "  | _ => fail \"no such case\" end;;\n"
}

// Go rejects, or vet objects to, many operations on constants that Elevator defines.
func TestEveryOperationOnEdgeValues(t *testing.T) {
	t.Parallel()
	var text, calls strings.Builder
	var want, labels []string
	for _, kind := range num.Numbers.Kinds() {
		values, groups := edges(kind), formulas(kind)
		var literals []string
		for _, v := range values {
			literals = append(literals, v.String())
		}
		fmt.Fprintf(&text, "export Edge%s (k : Int) : %[1]s = %s", kind, cases(literals))
		for _, result := range num.Equatable.Kinds() {
			var sources []string
			for _, f := range groups[result] {
				sources = append(sources, f.source(kind))
				for i, x := range values {
					y := values[(i+1)%len(values)]
					want, labels = append(want, f.want(x, y)), append(labels, fmt.Sprintf("%s with x = %s, y = %s", f.source(kind), x, y))
				}
			}
			if len(sources) > 0 {
				fmt.Fprintf(&text, "export %sTo%s (k : Int) (x : %[1]s) (y : %[1]s) : %[2]s = %s", kind, result, cases(sources))
				fmt.Fprintf(&calls, "\ttable(%sTo%s, %d, Edge%[1]s, %[4]d)\n", kind, result, len(sources), len(values))
			}
		}
	}

	m := elevtest.NewModule(t)
	m.Write("main.go", fmt.Sprintf(arithmeticMain, &calls))
	generateInto(t, m, ".", mustCheck(t, "edges.elev", text.String()), backend.Config{})
	vetEverywhere(t, m)
	if math.MaxInt != math.MaxInt64 {
		t.Skip("the evaluator's Int is wider than that of " + runtime.GOARCH)
	}
	got := strings.Fields(m.Go("run", "."))
	if len(got) != len(want) {
		t.Fatalf("got %d results, want %d", len(got), len(want))
	}
	for i := range want {
		if got[i] != want[i] {
			t.Errorf("%s: got %s, want %s", labels[i], got[i], want[i])
		}
	}
}
