package backend_test

import (
	"fmt"
	"strings"
	"testing"

	"example.com/elevator/backend"
	"example.com/elevator/internal/limit"
	"example.com/elevator/tests/elevtest"
)

// Each body is compiled twice, with its loops unrolled and as they are, and the
// two must agree.
var hugeBodies = []string{
	"FOR k in 0 .. 3000 do xs[k] := xs[k + 1] * 3 + k end",
	"FOR k in 0 .. 1000 do let t = a + xs[2 * k] in a := b; b := t end",
	"FOR k in 0 .. 1000 do a := xs[k] + 1; xs[k + 1] := a * a end",
	"FOR k in 0 .. 600 do if xs[k] > a then (xs[k] := b; b := b + k) else a := a - 1 end",
	"FOR k in 0 .. 600 do a := a + Int (Uint8 (k * k) ^ Uint8 xs[k]) + Int (Float32 k * 0.3 * Float32 (xs[k] & 7)) end",
	"FOR k in 0 .. 300 do for j in 0 .. 3 do xs[k + j] := xs[k + j] + j * k end end",
	"FOR r in 0 .. 60 do FOR c in 0 .. 12 do xs[12 * r + c] := xs[100 * c + r] + a end; a := a + xs[r] end",
	"FOR k in 0 .. 1200 do a := a * 31 + xs[k * k % 4001]; xs[k * k * k % 4001] := a + b end",
	"FOR k in 0 .. 700 do a := a + xs[k] end; b := a; FOR k in 0 .. 700 do a := a ^ xs[k] * b end",
}

const hugeMain = `package main

import "fmt"

func digest(f func([]int) (int, int)) int {
	xs := make([]int, 4001)
	for i := range xs {
		xs[i] = i*i%%97 - 40
	}
	a, b := f(xs)
	for _, x := range xs {
		b = b*31 + x
	}
	return a ^ b
}

func main() {
%s}
`

func TestHugeBodiesAreRerolledOrSplit(t *testing.T) {
	t.Parallel()
	text := `
nest (static n : Int) (&xs : Int Array) : () =
  static if n > 0 then (if xs[n] /= 77 then (nest (n - 1) &xs; xs[n] := xs[n - 1] + n));;
export Deep (&xs : Int Array) = nest 1200 &xs; (0, 0);;
export Shallow (&xs : Int Array) = for n in 1 .. 1201 do xs[n] := xs[n - 1] + n end; (0, 0);;
`
	calls := "\tfmt.Println(digest(Deep) == digest(Shallow))\n"
	for i, body := range hugeBodies {
		for name, keyword := range map[string]string{"Unrolled": "static for", "Rolled": "for"} {
			text += fmt.Sprintf("export %s%d (&xs : Int Array) = var a = xs[1]; var b = 2; %s; (a, b);;\n",
				name, i, strings.ReplaceAll(body, "FOR", keyword))
		}
		calls += fmt.Sprintf("\tfmt.Println(digest(Unrolled%d) == digest(Rolled%[1]d))\n", i)
	}
	m := elevtest.NewModule(t)
	m.Write("main.go", fmt.Sprintf(hugeMain, calls))
	code := string(generateInto(t, m, ".", mustCheck(t, "huge.elev", text), backend.Config{}).Files[0].Content)
	for function := range strings.SplitSeq(code, "\nfunc ") {
		if lines := strings.Count(function, "\n"); lines > 1500 {
			t.Errorf("%.30s has %d lines", function, lines)
		}
	}
	m.Go("vet", ".")
	if got, want := m.Go("run", "."), strings.Repeat("true\n", 1+len(hugeBodies)); got != want {
		t.Errorf("some bodies disagree:\n%s", got)
	}
}

func TestCodeThatNestsTooDeepIsRefused(t *testing.T) {
	checked := mustCheck(t, "k.elev", `
chain (static n : Int) (x : Int) : Int = static if n == 0 then 0 else if x == n then x else chain (n - 1) x;;
export Chain = chain 100;;`)
	_, err := tryGenerate(t, checked, backend.Config{Limits: limit.Set{Nesting: 5}})
	if err == nil || !strings.HasPrefix(err.Error(), "k.elev:3:8: ") || !strings.Contains(err.Error(), "nesting limit") {
		t.Errorf("got %v, want a refusal at the export", err)
	}
}

// The time for each step should be about the same at both sizes.
func BenchmarkGenerate(b *testing.B) {
	for _, body := range []struct{ name, index string }{{"rerolled", "k"}, {"split", "k * k % 5003"}} {
		for _, steps := range []int{2_000, 20_000} {
			b.Run(fmt.Sprint(body.name, "/", steps), func(b *testing.B) {
				staged := elevtest.Stage(b, fmt.Sprintf(
					"export F (&xs : a Array) (f : a -> a) = static for k in 0 .. %d do xs[%s] := f xs[%[2]s] end;;", steps, body.index))
				b.ReportAllocs()
				for b.Loop() {
					if _, err := backend.Generate(staged, backend.Config{}); err != nil {
						b.Fatal(err)
					}
				}
			})
		}
	}
}
