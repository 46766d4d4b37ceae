package stress

import (
	"fmt"
	"strings"
	"testing"

	"example.com/elevator/check"
	"example.com/elevator/frontend"
	"example.com/elevator/internal/syntax"
)

func load(src string, limits frontend.Limits) (*syntax.Program, error) {
	const path = "stress.elev"
	return frontend.Load(path, frontend.Config{Limits: limits, Overlay: map[string][]byte{path: []byte(src)}})
}

// In a block, # stands for its number and $ for that of the block before.
const (
	coreBlock = `-- Block # of the core language.
data Chain#<GF> = Stop# | Link# of Int<GF> * Chain#;;
total# xs acc : Chain# -o Int<GF> -o Int<GF> =
  match xs with
  | Stop# => acc
  | Link# (x, xs) => total# xs (acc + x)
  end;;

times# n : Int<C> -> [x : Int<P> |- Int<P>] Up<C> =
  if n == 0 then susp (x . #) else susp (x . x + force (times$ (n - 1)) @ (x));;
`
	kernelBlock = `-- Block # of the kernel notation.
gain# (x : Float32) : Float32 = 2 * gain$ x + #;;

filter# (static n : Int) (&src : Float32 Array) (&dst : Float32 Array) =
  for i in 0 .. len dst do
    var acc = 0;
    static for k in 0 .. n do acc := acc + src[i + k] end;
    if acc < 0 then acc := -acc;
    dst[i] := gain# acc
  end;;
`
)

func blocks(block string, lines int) string {
	var src strings.Builder
	for i := range lines / strings.Count(block, "\n") {
		strings.NewReplacer("#", fmt.Sprint(i), "$", fmt.Sprint(max(i-1, 0))).WriteString(&src, block)
	}
	return src.String()
}

// shapes makes programs of about n lines.
var shapes = []struct {
	name   string
	source func(n int) string
}{
	{"core", func(n int) string { return blocks(coreBlock, n) }},
	{"kernels", func(n int) string { return blocks(kernelBlock, n) }},
	{"lets", func(n int) string { return "f (x : Int) : Int =\n" + strings.Repeat("let x = x + 1 in\n", n) + "x;;" }},
	{"steps", func(n int) string { return "f : Int = var x = 0;\n" + strings.Repeat("x := x + 1;\n", n) + "x;;" }},
	{"operators", func(n int) string { return "f (x : Int) : Int =\n" + strings.Repeat("2 * x +\n", n) + "x;;" }},
	{"elements", func(n int) string { return "xs : Int List = [\n" + strings.Repeat("1,\n", n) + "];;" }},
}

func loadAndCheck(src string) error {
	program, err := load(src, frontend.Limits{})
	if err == nil {
		_, err = check.Program(program)
	}
	return err
}

// TestShapes keeps the benchmarks' programs valid, and longer than any nesting
// that is allowed.
func TestShapes(t *testing.T) {
	for _, shape := range shapes {
		if err := loadAndCheck(shape.source(12_000)); err != nil {
			t.Errorf("%s: %.500v", shape.name, err)
		}
	}
}

func BenchmarkLoad(b *testing.B) {
	measure(b, func(src string) error {
		_, err := load(src, frontend.Limits{})
		return err
	})
}

func BenchmarkCheck(b *testing.B) { measure(b, loadAndCheck) }

func measure(b *testing.B, run func(src string) error) {
	for _, shape := range shapes {
		for _, lines := range []int{10_000, 100_000} {
			b.Run(fmt.Sprintf("%s/%d", shape.name, lines), func(b *testing.B) {
				src := shape.source(lines)
				b.ReportAllocs()
				for b.Loop() {
					if err := run(src); err != nil {
						b.Fatalf("%.500v", err)
					}
				}
				b.ReportMetric(float64(lines*b.N)/b.Elapsed().Seconds(), "lines/s")
			})
		}
	}
}
