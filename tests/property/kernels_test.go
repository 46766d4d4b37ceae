package property

import (
	"encoding/binary"
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"slices"
	"strings"
	"testing"

	"example.com/elevator/internal/core"
	"example.com/elevator/internal/num"
	"example.com/elevator/runtime/cpu"
	"example.com/elevator/stage"
	"example.com/elevator/tests/elevtest"
	"example.com/elevator/tests/property/random"
)

const (
	kernelsPerKind = 3
	longest        = 130
)

// TestKernelsHaveOneMeaning has the evaluator run each kernel at every length.
// The harness then wants the same bits from the portable Go, and from the
// assembly at every offset.
func TestKernelsHaveOneMeaning(t *testing.T) {
	t.Parallel()
	rng := rand.New(rand.NewPCG(*seed, 1))
	var kernels []random.Kernel
	var text, calls strings.Builder
	for _, kind := range slices.Repeat(num.Numbers.Kinds(), kernelsPerKind**scale) {
		k := random.NewKernel(rng.IntN, fmt.Sprint("K", len(kernels)), kind)
		kernels = append(kernels, k)
		text.WriteString(k.Source)
		fmt.Fprintf(&calls, "\tcheck(%q, %[1]s)\n", k.Name)
	}
	module := elevtest.NewModule(t)
	checked, err := elevtest.Check(module.Write("random.elev", text.String()), text.String())
	if err != nil {
		t.Fatalf("%v\n%s", err, &text)
	}
	output, err := module.Generate(".", checked)
	if err != nil {
		t.Fatalf("%v\n%s", err, &text)
	}
	vectorised := 0
	var data []byte
	for i, k := range kernels {
		if output.Funcs[i].Vectorised {
			vectorised++
		}
		data = appendCases(t, data, rng, k, checked.Core.Spec, checked.Core.Exports[i].Def)
	}
	if t.Logf("%d of %d kernels have assembly", vectorised, len(kernels)); vectorised < len(kernels)/6 {
		t.Error("too few kernels vectorise for this test to say much")
	}

	harness, err := os.ReadFile("testdata/harness.go")
	if err != nil {
		t.Fatal(err)
	}
	module.Write("harness.go", string(harness))
	module.Write("all.go", fmt.Sprintf("package main\n\nconst longest, reach = %d, %d\n\nfunc checkAll() {\n%s}\n", longest, random.Reach, &calls))
	cases := module.Write("cases", string(data))
	levels := []string{"v1"}
	if cpu.AVX2 {
		levels = append(levels, "v3") // Here Go would fuse multiply-adds.
	}
	for _, level := range levels {
		if _, err := module.With("GOAMD64="+level).TryGo("run", ".", cases); err != nil {
			t.Fatalf("%v\n%s", err, blamed(kernels, err.Error()))
		}
	}
}

// blamed returns the source of the kernels that a report names.
func blamed(kernels []random.Kernel, report string) (sources string) {
	for _, k := range kernels {
		if strings.Contains(report, " "+k.Name+" ") || strings.Contains(report, "."+k.Name+"(") {
			sources += k.Source
		}
	}
	return sources
}

// appendCases appends inputs for a kernel and then, for each length, its result
// and its arrays as the evaluator leaves them.
func appendCases(t *testing.T, data []byte, rng *rand.Rand, k random.Kernel, spec *core.Spec, def *core.Def) []byte {
	wild := rng.IntN(3) > 0 // Without special values, sums stay finite and tell more.
	a, xs, ys := numbers(rng, k.In, 1, false), numbers(rng, k.In, longest+random.Reach, wild), numbers(rng, k.Out, longest, wild)
	for _, v := range slices.Concat(a, xs, ys) {
		data = appendNumber(data, v)
	}
	program := &core.Program{Spec: spec}
	for n := range longest + 1 {
		call := &core.Def{Type: def.Type, Body: &core.Global{Def: def}}
		for _, values := range [][]num.Value{a, xs[:n+random.Reach], ys[:n]} {
			arrow := call.Type.(*core.Arrow)
			call.Type, call.Body = arrow.To, &core.App{Fun: call.Body, Arg: argument(arrow.From, values)}
		}
		program.Exports = append(program.Exports, &core.Export{Def: call})
	}
	staged, err := stage.Run(program, stage.Config{})
	if err != nil {
		t.Fatalf("%v\n%s", err, k.Source)
	}
	var appendLiterals func(core.Term)
	appendLiterals = func(t core.Term) {
		if lit, ok := t.(*core.Lit); ok {
			data = appendNumber(data, lit.Value)
		}
		core.EachSubterm(t, appendLiterals)
	}
	for _, export := range program.Exports {
		appendLiterals(staged.Values[export])
	}
	return data
}

func argument(t core.Type, values []num.Value) core.Term {
	switch t := t.(type) {
	case *core.Down:
		return &core.Store{At: t.At, From: t.Body.Mode(), Body: argument(t.Body, values)}
	case *core.Array:
		array := &core.ArrayValue{Type: t}
		for i := range values {
			array.Elems = append(array.Elems, argument(t.Elem, values[i:]))
		}
		return array
	}
	return &core.Lit{Type: t.(*core.Scalar), Value: values[0]}
}

var specialFloats = []float64{
	0, math.Copysign(0, -1), math.Inf(1), math.Inf(-1), math.NaN(), 0.5, -1.5, 2.5, 255.5, -129,
	1 << 31, -(1 << 31), 1 << 32, 1 << 63, -(1 << 63), 1 << 64, 1e-40, 5e-324, math.MaxFloat32, -1e300,
}

func numbers(rng *rand.Rand, kind num.Kind, n int, wild bool) []num.Value {
	float := func() float64 {
		if wild && rng.IntN(4) == 0 {
			return specialFloats[rng.IntN(len(specialFloats))]
		}
		return rng.NormFloat64() * math.Pow(10, float64(rng.IntN(4)-1))
	}
	values := make([]num.Value, n)
	for i := range values {
		switch {
		case num.Floats.Has(kind):
			values[i] = num.OfFloat(kind, float())
		case num.Complexes.Has(kind):
			values[i] = num.OfComplex(kind, float(), float())
		case rng.IntN(2) == 0:
			values[i] = num.OfUint(kind, rng.Uint64())
		default: // near zero, or near where the sign changes
			values[i] = num.OfInt(kind, rng.Int64N(2)<<(kind.Bits()-1)+rng.Int64N(7)-3)
		}
	}
	return values
}

// appendNumber appends v as it lies in memory.
func appendNumber(data []byte, v num.Value) []byte {
	order := binary.NativeEndian
	switch {
	case num.Complexes.Has(v.Kind):
		return appendNumber(appendNumber(data, num.OfFloat(v.Kind.Part(), v.Float())), num.OfFloat(v.Kind.Part(), v.Imag()))
	case v.Kind == num.Float32:
		return order.AppendUint32(data, math.Float32bits(float32(v.Float())))
	case v.Kind == num.Float64:
		return order.AppendUint64(data, math.Float64bits(v.Float()))
	case v.Kind.Bits() == 8:
		return append(data, byte(v.Uint()))
	case v.Kind.Bits() == 16:
		return order.AppendUint16(data, uint16(v.Uint()))
	case v.Kind.Bits() == 32:
		return order.AppendUint32(data, uint32(v.Uint()))
	}
	return order.AppendUint64(data, v.Uint())
}
