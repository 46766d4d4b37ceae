package property

// This file holds the kernels that are the same in every run.

import (
	"fmt"
	"os"
	"slices"
	"strings"
	"testing"

	"example.com/elevator/internal/num"
	"example.com/elevator/tests/elevtest"
)

// wantAssembly examines the exports of a source, and wants nearly all to vectorise for some target.
func wantAssembly(t *testing.T, text string, compared bool) {
	t.Parallel()
	preamble, subjects := subjectsOf(t, text)
	for _, s := range subjects {
		s.compared = compared
	}
	if paths := examine(t, preamble, subjects); !slices.ContainsFunc(paths, func(p elevtest.Path) bool { return p.Name == "avx512" }) {
		return // The other targets leave some of these loops to Go.
	}
	var scalar []string
	for _, s := range subjects {
		if s.failure == nil && len(s.targets) == 0 {
			scalar = append(scalar, s.Source)
		}
	}
	// A few are at the edge of what pays.
	if len(scalar) > len(subjects)/30 {
		t.Errorf("there is no assembly for\n%s", strings.Join(scalar, ""))
	}
}

func TestJobs(t *testing.T) { wantAssembly(t, string(must(os.ReadFile("testdata/jobs.elev"))), false) }

func TestLoops(t *testing.T) { wantAssembly(t, string(must(os.ReadFile("testdata/loops.elev"))), true) }

// TestLoopPasses runs the loops on which each pass must fire, and those on which it must not.
func TestLoopPasses(t *testing.T) {
	elevtest.Slow(t)
	t.Parallel()
	examineFile(t, "../../backend/internal/loops/testdata/passes.elev")
}

// TestOperations tries each operation on each kind, and each conversion. The
// portable path is held to package num by the tests of the back end.
func TestOperations(t *testing.T) {
	elevtest.Slow(t)
	var text strings.Builder
	add := func(from, to num.Kind, expressions ...string) {
		for _, e := range expressions {
			fmt.Fprintf(&text, "export %sAt%d (&xs : %[1]s Array) (&ys : %[1]s Array) (&zs : %[3]s Array) (c : %[1]s) =\n"+
				"  for i in 0 .. len zs do let (x, y) = (xs[i], ys[i]) in zs[i] := %[4]s end;;\n", from, text.Len(), to, e)
		}
	}
	// Int has the lanes of Int64.
	for _, k := range (num.Reals &^ num.Only(num.Int)).Kinds() {
		add(k, k, "x * y - (x + c)", "min x y + (max x y - abs x) * 3", "if x <= y then -x else if x == c then 3 else y")
		add(k, num.Bool, "x > y || x /= c && x >= 2")
		for _, to := range (num.Reals &^ num.Only(num.Int) &^ num.Only(k)).Kinds() {
			add(k, to, fmt.Sprintf("%s x", to))
		}
	}
	for _, k := range (num.Integers &^ num.Only(num.Int)).Kinds() {
		add(k, k, "(x >> 3) ^ (y << 5) | (^x &^ c)", "(x >> Uint8 y) + (x << (y & 7))", "x / 4 + y % 8",
			"rotateLeft x 3 ^ rotateLeft x y + reverseBytes y + reverseBits x + mulHigh x y",
			fmt.Sprintf("%s (onesCount x + 3 * leadingZeros x + 5 * trailingZeros y)", k))
		if k.Bits() < 64 {
			add(k, k, "x / 7 + y % 100")
		}
	}
	for _, k := range num.Floats.Kinds() {
		add(k, k, "x / y", "sqrt x", "floor x + ceil y", "trunc x - roundEven y", "fma x y c",
			"min x y", "max x y", "min x c", "max c x", "max x 0", "min x 0", "max x (-0.0)", "min 2 x", "clamp y c x")
	}
	for _, k := range num.Complexes.Kinds() {
		add(k, k, "x * y + c", "if x == y then -x else conj y - x")
		add(k, k.Part(), "real x * real x + imag y * imag y")
	}
	wantAssembly(t, text.String(), true)
}

func TestNamedTypesAndAwkwardNames(t *testing.T) {
	t.Parallel()
	module := elevtest.NewModule(t)
	module.Write("main.go", `package main

import "time"

type Level uint8

func main() {
	levels, waits := make([]Level, 40), make([]time.Duration, 40)
	if Größe(levels, waits, 3, 4, 5) != 40*time.Second+7 || levels[39] != 12 || waits[39] != time.Second {
		panic("wrong")
	}
}
`)
	output := module.Gen("named.elev", `
extern Level = Level;;
extern Duration = "time".Duration;;
export Größe (&g : Level Array) (&ret : Duration Array) (g_len : Level) (to : Level) (é : Level) : Duration =
  var from = 7;
  for i in 0 .. len g do g[i] += g_len + to + é; ret[i] += 1000000000; from += ret[i] end;
  from;;`)
	if !output.Funcs[0].Vectorised {
		t.Error("named types are not vectorised")
	}
	module.Go("vet", ".")
	module.Go("vet", "-tags=purego", ".")
	module.RunOnEachPath(".")
}
