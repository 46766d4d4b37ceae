package bounds_test

import (
	_ "embed"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"example.com/elevator/backend"
	"example.com/elevator/tests/elevtest"
)

var (
	//go:embed testdata/nests.elev
	kernels string
	//go:embed testdata/nests.go
	models string
)

func TestNestsAreCheckedBeforeTheFirstWrite(t *testing.T) {
	m := elevtest.NewModule(t)
	m.Gen("p/nests.elev", kernels)
	m.Write("p/nests.go", models)
	if differences := m.Go("run", "./p"); differences != "" {
		t.Error("\n" + differences)
	}
}

func TestChecksAreMerged(t *testing.T) {
	for _, c := range []struct {
		body   string
		checks int
	}{
		{"for i in 0 .. len xs do xs[i] := 1 end", 0},
		{"for i in 1 .. len xs - 1 do xs[i] := xs[i + 1] + xs[i - 1] end", 0},
		{"for i in 0 .. n do static for k in 0 .. 9 do xs[i] := xs[i] + xs[i + k] end end", 1},
		{"static for k in 0 .. 20 do xs[k * k] := 1 end; for i in 0 .. 500 do xs[i] := xs[i] + 1 end", 1},
		{"xs[n] := xs[n + 1] + xs[n - 1]", 1},
		{"for i in 0 .. min n (len xs) do xs[i] := 1 end", 0},
		{"for i in 5 .. 5 do xs[i - 100] := 1 end", 0},
	} {
		out, err := backend.Generate(elevtest.Stage(t, fmt.Sprintf("export F (&xs : Int Array) (n : Int) = %s;;", c.body)), backend.Config{})
		if err != nil {
			t.Fatal(err)
		}
		if text := string(out.Files[0].Content); strings.Count(text, "index out of range") != c.checks {
			t.Errorf("want %d checks for %s, got\n%s", c.checks, c.body, text)
		}
	}
}

func TestGoDropsItsOwnChecks(t *testing.T) {
	m := elevtest.NewModule(t)
	m.Gen("p/k.elev", `
export Shifted (&xs : Float32 Array) (&ys : Float32 Array) (k : Int) =
  for i in 0 .. len ys do ys[i] := xs[i + k] + xs[i] end;;
export Rows (&src : Int32 Array) (&dst : Int32 Array) (w : Int) (h : Int) =
  for y in 1 .. h do for x in 1 .. w do dst[y * w + x] := src[y * w + x - 1] + src[(y - 1) * w + x] end end;;
export Records (&xs : Float32 Array) (&ys : Float32 Array) =
  for i in 0 .. len ys do static for k in 0 .. 5 do ys[i] := ys[i] * xs[5 * i + k] end end;;
export Long (&xs : Float32 Array) (n : Int) : Float32 =
  var product = 1;
  for i in 0 .. n do static for k in 0 .. 30 do product := product * xs[i + k] end end;
  product;;`)
	m.Write("p/main.go", "package main\n\nfunc main() {}\n")
	logs := t.TempDir()
	m.Go("build", "-o", os.DevNull, "-gcflags=-json=0,"+logs, "./p")
	report, err := os.ReadFile(filepath.Join(logs, "main", "k_elev.json"))
	if err != nil {
		t.Fatal(err)
	}
	if text := string(report); strings.Contains(text, `"isInBounds"`) || !strings.Contains(text, `"isSliceInBounds"`) {
		t.Errorf("want checks of windows and none of indexes, got\n%s", text)
	}
}
