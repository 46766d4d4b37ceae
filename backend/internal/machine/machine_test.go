//go:build unix

package machine_test

import (
	_ "embed"
	"fmt"
	"strings"
	"testing"

	"example.com/elevator/backend"
	"example.com/elevator/internal/num"
	"example.com/elevator/runtime/cpu"
	"example.com/elevator/tests/elevtest"
)

var (
	//go:embed testdata/compare.go
	harness string
	//go:embed testdata/kernels.elev
	kernels string
)

// compare checks that the two paths of each export of source agree, and that no
// more than spared of them lack an assembly path.
func compare(t *testing.T, source string, spared int) {
	if !cpu.AVX2 {
		t.Skip("this processor cannot run the assembly")
	}
	t.Parallel()
	m := elevtest.NewModule(t)
	out := m.Gen("p/k.elev", source)
	var scalar []string
	for _, f := range out.Funcs {
		if !f.Vectorised {
			scalar = append(scalar, f.Name)
		}
	}
	if len(scalar) > spared {
		t.Errorf("not vectorised: %s", scalar)
	}
	m.Write("p/compare.go", harness)
	m.Write("p/list.go", list(out.Funcs))
	m.Go("vet", "./p")
	if differences := m.Go("run", "./p"); differences != "" {
		for line := range strings.Lines(differences) {
			name, _, _ := strings.Cut(line, ":")
			_, export, _ := strings.Cut(source, " "+name+" ")
			export, _, _ = strings.Cut(export, ";;")
			t.Error(line, export)
		}
	}
}

func list(funcs []backend.Func) string {
	text := "package main\n\nvar kernels = []kernel{\n"
	for _, f := range funcs {
		text += fmt.Sprintf("\t{%q, %[1]s, %t},\n", f.Name, f.Fast)
	}
	return text + "}\n"
}

func TestKernels(t *testing.T) { compare(t, kernels, 0) }

// elementwise writes one export for each expression of x and y.
type elementwise struct {
	strings.Builder
	count int
}

func (w *elementwise) add(from, to num.Kind, expressions ...string) {
	for _, e := range expressions {
		w.count++
		fmt.Fprintf(w, "export %s_%d (&xs : %[1]s Array) (&ys : %[1]s Array) (&zs : %[3]s Array) (c : %[1]s) =\n"+
			"  for i in 0 .. len zs do let (x, y) = (xs[i], ys[i]) in zs[i] := %[4]s end;;\n", from, w.count, to, e)
	}
}

func TestOperations(t *testing.T) {
	var w elementwise
	for _, k := range num.Reals.Kinds() {
		w.add(k, k, "x * y - (x + c)", "min x y", "max x y - abs x", "if x <= y then -x else if x == c then 3 else y")
		w.add(k, num.Bool, "x > y || x /= c && x >= 2")
	}
	for _, k := range num.Integers.Kinds() {
		w.add(k, k, "(x >> 3) ^ (y << 5) | (not x &^ c)", "(x >> Uint8 y) + (x << (y & 7))", "x / 4 + y % 8")
		if k.Bits() < 64 {
			w.add(k, k, "x / 7 + y % 100")
		}
	}
	for _, k := range num.Floats.Kinds() {
		w.add(k, k, "x / y", "sqrt x", "floor x + ceil y", "trunc x - roundEven y",
			"min x c", "max c x", "max x 0", "min x 0", "max x (-0.0)", "min 2 x", "clamp y c x")
	}
	for _, k := range num.Complexes.Kinds() {
		w.add(k, k, "x * y + c", "if x == y then -x else conj y - x")
		w.add(k, k.Part(), "real x * real x + imag y * imag y")
	}
	compare(t, w.String(), 0)
}

func TestConversions(t *testing.T) {
	var w elementwise
	for _, from := range num.Reals.Kinds() {
		for _, to := range num.Reals.Kinds() {
			switch {
			case from == to || from == num.Int || to == num.Int: // Int has the lanes of Int64
			case to == num.Float32 && from.Bits() == 64:
				// This one pays only along with other work.
				w.add(from, to, "Float32 x / Float32 c")
			default:
				w.add(from, to, fmt.Sprintf("%s x", to))
			}
		}
	}
	compare(t, w.String(), 0)
}
