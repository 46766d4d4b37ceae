package depend_test

import (
	"fmt"
	"strings"
	"testing"

	"example.com/elevator/backend/internal/affine"
	"example.com/elevator/backend/internal/depend"
	"example.com/elevator/backend/internal/ir"
	"example.com/elevator/backend/internal/lower"
	"example.com/elevator/backend/internal/opt"
	"example.com/elevator/backend/internal/remark"
	"example.com/elevator/internal/limit"
	"example.com/elevator/tests/elevtest"
)

// In each case, the loop over v is the lanes.
var lockStepCases = []struct{ body, want string }{
	{"for v in 0 .. n do a[v] := a[v] + a[v + 1] + b[v - 1] end", "yes"},
	{"for v in 1 .. n do a[v] := a[v - 1] end", "no: `a[v - 1]` may read what `a[v]` wrote in an earlier iteration"},
	{"for v in 0 .. n do a[v] := 1; b[v] := a[v + 1] end", "no: `a[v]` may overwrite what `a[v + 1]` read in an earlier iteration"},
	{"for v in 0 .. n do a[v] := 1; a[v + 1] := 2 end", "no: `a[v]` may overwrite what `a[v + 1]` wrote in an earlier iteration"},
	{"for v in 0 .. n do a[v + 1] := 1; a[v] := 2 end", "yes"},
	{"for v in 5 .. n do a[v] := a[v - 5] end", "up to 5; `a[v - 5]` reads what `a[v]` wrote 5 iterations before"},
	{"for v in 2 .. n do a[v] := 1; b[v] := a[v - 2] end", "yes; `a[v - 2]` reads what `a[v]` wrote 2 iterations before"},
	{"for v in 0 .. 5 do a[v + 5] := a[v] end", "yes"},
	{"for v in 0 .. n do a[n - v] := a[n - v - 1] end", "yes"},
	{"for v in 0 .. n do a[2 * v + 3] := a[2 * v] end", "yes"},
	{"for v in 0 .. n do a[v + n] := a[v] end", "yes"},
	{"for v in 0 .. n / 2 do a[v] := a[n - 1 - v] end", "yes"},
	{"for v in 0 .. n do a[v] := a[n - 1 - v] end", "no"},
	{"for v in 0 .. n do a[v] := a[2 * v] end", "yes"},
	{"for v in 0 .. n do a[2 * v] := a[v] end", "no"},
	{"for v in 0 .. n do a[v] := a[v + k] end", "yes if `k >= 0` or `k <= -8` or `n + k <= 0`"},
	{"for v in 0 .. n do a[v * k] := a[v * k] + 1 end", "yes if `k != 0`"},
	{"for v in 0 .. n do a[v] := a[k] + 1 end", "yes if `k <= -1` or `k >= n - 1`"},
	{"for v in 0 .. n do a[v] := a[n / 2] + 1 end", "no"},
	{"for v in 0 .. n do a[0] := b[v] end", "no: `a[0]` may be written in more than one iteration"},
	{"for v in 0 .. n do a[b[v]] := v end", "yes"},
	{"for v in 0 .. n do a[b[v]] := a[b[v]] + 1 end", "no"},
	{"for v in 0 .. n do a[v + 16] := a[b[v] & 15] end", "yes"},
	{"for v in 0 .. n do a[v + 15] := a[b[v] & 15] end", "no"},
	{"var m = 0; for v in 0 .. n do if a[v] > 0 then (a[m] := a[v]; m := m + 1) end", "yes"},
	{"var m = 1; for v in 0 .. n do if a[v] > 0 then (a[m] := a[v]; m := m + 1) end", "no"},
	{"for v in 0 .. n do for i in 1 .. k do a[i * n + v] := a[(i - 1) * n + v] end end", "yes"},
	{"for v in 0 .. n do for i in 1 .. k do a[i * w + v] := a[(i - 1) * w + v] end end", "yes if"},
	{"for v in 1 .. n do for i in 0 .. k do a[i * n + v] := a[(i + 1) * n + v - 1] end end", "no"},
	{"for v in 1 .. n do for i in 1 .. k do a[i * n + v] := a[(i - 1) * n + v - 1] end end", "yes"},
	{"for v in 0 .. k do for j in 1 .. n do a[v * n + j] := a[v * n + j - 1] end end", "yes"},
	{"for i in 0 .. k do for v in 0 .. n do for p in 0 .. w do a[i * n + v] := a[i * n + v] + b[p] end end end", "yes"},
	{"for i in 0 .. k do for v in 0 .. n do static for r in 0 .. 4 do a[(4 * i + r) * n + v] := a[(4 * i + r) * n + v] + 1 end end end", "yes"},
	{"for p in 0 .. n do for i in p + 1 .. n do for v in p + 1 .. n do a[i * n + v] := a[i * n + v] - a[i * n + p] * a[p * n + v] end end end", "yes"},
	{"for p in 0 .. n do for i in 0 .. n do for v in 0 .. n do a[i * n + v] := a[i * n + v] - a[p * n + v] end end end", "yes"},
	{"for p in 0 .. n do for i in 0 .. n do for v in 0 .. n do a[i * n + v] := a[i * n + p] + 1 end end end", "yes if `p >= n - 1`"},
	{"for i in 0 .. n do for v in 0 .. i do a[i * n + v] := a[v * n + i] end end", "yes"},
	{"for v in 0 .. n do for i in 0 .. n do for j in 0 .. n do a[(i * n + j) * n + v] := a[(i * n + j) * n + v] + 1 end end end", "yes"},
	{"for v in 0 .. n do var j = 0; while j < k do a[v + j] := 1; j := j + 1 end end", "no"},
}

func TestLockStep(t *testing.T) {
	var text strings.Builder
	for i, c := range lockStepCases {
		fmt.Fprintf(&text, "export F%d (&a : Int Array) (&b : Int Array) (n : Int) (k : Int) (w : Int) = %s;;\n", i, c.body)
	}
	p, err := lower.Program(elevtest.Stage(t, text.String()), limit.Set{})
	if err != nil {
		t.Fatal(err)
	}
	for i, f := range p.Funcs {
		opt.Simplify(f)
		opt.HoistInvariants(f)
		c := lockStepCases[i]
		got := describe(depend.Analyse(f, affine.Analyse(f)).LockStep(loopOver(f, "v"), nil))
		if partial := c.want == "no" || c.want == "yes if"; got != c.want && !(partial && strings.HasPrefix(got, c.want)) {
			t.Errorf("%s\ngot  %s\nwant %s", c.body, got, c.want)
		}
	}
}

func loopOver(f *ir.Func, counter string) *ir.Instr {
	for in := range f.Body.All() {
		if in.Op == ir.OpFor && in.Blocks[0].Params[0].Name == counter {
			return in
		}
	}
	return nil
}

func describe(v depend.Verdict) string {
	if v.Obstacle != nil {
		return "no: " + remark.Dependence(*v.Obstacle)
	}
	text := "yes"
	if len(v.Distances) > 0 && !v.Distances[0].Forward {
		text = fmt.Sprint("up to ", v.Distances[0].Distance)
	}
	for _, guard := range remark.Guards(v.Conditions, 8) {
		text += " if " + guard
	}
	for _, d := range v.Distances {
		text += "; " + remark.Dependence(d)
	}
	return text
}
