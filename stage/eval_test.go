package stage_test

import (
	"fmt"
	"os"
	"strings"
	"sync"
	"testing"

	"example.com/elevator/check"
	"example.com/elevator/frontend"
	"example.com/elevator/internal/core"
	"example.com/elevator/internal/limit"
	"example.com/elevator/internal/source"
	"example.com/elevator/stage"
	"example.com/elevator/tests/elevtest"
)

var definitions = sync.OnceValues(func() (*check.Result, error) {
	text, err := os.ReadFile("testdata/eval.elev")
	if err != nil {
		return nil, err
	}
	return elevtest.Check("eval.elev", string(text))
})

func expression(t testing.TB, text string) (*core.Program, *core.Def) {
	t.Helper()
	checked, err := definitions()
	if err != nil {
		t.Fatal(err)
	}
	expr, err := frontend.ParseExpr("expr", text, frontend.Config{})
	if err != nil {
		t.Fatal(err)
	}
	def, err := checked.Expr(expr)
	if err != nil {
		t.Fatal(err)
	}
	return checked.Core, def
}

func eval(t testing.TB, text string, limits limit.Set) (string, error) {
	t.Helper()
	program, def := expression(t, text)
	value, err := stage.Eval(program, def, stage.Config{Limits: limits})
	return strings.Join(strings.Fields(value), " "), err
}

// The small steps must end in each of these values too.
var values = []struct{ name, expr, want string }{
	{"a closure is read back", "let k = 2 + 3 in fun (x : Int<P>) -> x * k", "fun x -> x * 5"},
	{"splices", "times 2", "susp (x . x + (x + 0))"},
	{"shared splices are written out", "tower 2", "susp (x . x * x * (x * x))"},
	{"an unused entry is not evaluated", "force one @ (1 / 0)", "1"},
	{"nor is it reduced", "lazy", "susp (0 + 1)"},
	{"a binder that would capture is renamed", "capture", "susp (y . let y1 = 100 in y + y1)"},
	{"also for a global", "hidesInc", "susp (inc1 . inc inc1)"},
	{"a lower ambient mode evaluates more", "lowered", "susp (store 7)"},
	{"than a higher one", "kept", "susp (store (2 * 3 + 1))"},
	{"a stuck match keeps its arms", "open",
		"susp (p . load n = p in force (match n * 7 with | 0 => susp (x . 0) | n => susp (x . x + force (times (n - 1)) @ (x)) end) @ (1 + 1))"},
	{"and goes on when it can", "force open @ (store 1)", "14"},
	{"so does a stuck loop", "force stuckLoop @ (store 9)", "store 1"},
	{"types are substituted", "special", "susp (b, y . (identity (b * b) (y, y), (y, y)))"},
	{"each branch of a template finds an array as it was", "branches (alloc 2 0)",
		"susp (fun b -> if b then let ys = array [1, 0] in ys else let ys = array [0, 2] in ys)"},
	{"an array holds a suspended scalar as a scalar", "scratch 4", "store (susp (21 * 2))"},
	{"loops and writes", "squares 4", "array [0, 1, 4, 9]"},
	{"lifting", "lifted", "susp [(1, True), (2, False)]"},
	{"tables", "pick [5, 6, 7] 2", "7"},
	{"literals take the number type", "(twice Uint8 200, twice Float32 1.5)", "(144, 3.0)"},
	{"additive pairs", "takeLeft (offer 1 (1 / 0) : Int<P> & Int<P>)", "1"},
	{"a step stops short of overflow", "(strides 100 127 20, strides (-100) (-128) (-20))", "([120, 100], [-120, -100])"},
	{"exits pass through splices", "(root 8, root 0)", "(3, -1)"},
	{"windows", "folded 2", "array [0, 1, 4, 10]"},
	{"isolated code evaluates no branch that it does not take", "shares 4", "3"},
	{"words", "turned 1", "array [0, 101, 100, 99, 98]"},
	{"a pattern sees through splices", "leftmost (tower 3)", "susp (x . x)"},
	{"it waits for a template that is not yet known", "waiting",
		"susp (p . load t = p in force (match susp (force t) with | susp 1 => susp 2 | _ => susp 3 end))"},
	{"and then matches", "force waiting @ (store (susp 1))", "2"},
	{"data", "(Fork (Only (-1), Leaf) : Int<P> Tree)", "Fork (Only (-1), Leaf)"},
}

func TestValues(t *testing.T) {
	for _, test := range values {
		t.Run(test.name, func(t *testing.T) {
			if got, err := eval(t, test.expr, limit.Set{}); got != test.want {
				t.Errorf("the machine gives %s, %v\nwant %s", got, err, test.want)
			}
			_, def := expression(t, test.expr)
			last := ""
			for step, err := range stage.Trace(def, stage.Config{}) {
				if err != nil {
					t.Fatal(err)
				}
				last = strings.Join(strings.Fields(step.Term), " ")
			}
			if last != test.want {
				t.Errorf("the small steps give %s\nwant %s", last, test.want)
			}
		})
	}
}

func TestCosts(t *testing.T) {
	for _, test := range []struct {
		name, expr, want string
		limits           limit.Set
	}{
		{"tail calls take no depth", "count 100000 0", "200000", limit.Set{Depth: 10}},
		{"nor does a chain of splices", "sumTo 10000 1", "49995001", limit.Set{Depth: 20}},
		{"recursion goes deeper than one stack", "depth 20000", "20000", limit.Set{}},
		{"an entry is evaluated once", "force (tower 500) @ (1)", "1", limit.Set{Steps: 20_000}},
		{"a match costs the size of its pattern", "leftmost (tower 500)", "susp (x . x)", limit.Set{Steps: 100_000}},
		{"also after many", "terms (times 5000)", "5001", limit.Set{Steps: 500_000}},
		{"a list is indexed in constant time", "lookups 5000", "37497500", limit.Set{Steps: 500_000}},
		{"garbage is not held", "count 500000 0", "1000000", limit.Set{Memory: 4 << 20}},
	} {
		if got, err := eval(t, test.expr, test.limits); got != test.want {
			t.Errorf("%s: got %s, %v; want %s", test.name, got, err, test.want)
		}
	}
}

// summary returns a failure with its notes, each after the text that it points at.
func summary(err error) string {
	var lines []string
	for _, d := range source.From(err) {
		lines = append(lines, fmt.Sprintf("%s: %s", d.Span.Text(), d.Message))
		for _, note := range d.Notes {
			lines = append(lines, note.Message)
		}
	}
	return strings.Join(lines, "\n")
}

func TestFailures(t *testing.T) {
	for _, test := range []struct {
		expr   string
		limits limit.Set
		want   string
	}{
		{"ratio 1", limit.Set{}, "6 / n: integer division by zero\nin the call ratio 0\nin the call ratio 1"},
		{"ratio 12", limit.Set{}, "6 / n: integer division by zero\n" +
			"in the call ratio 0\nin the call ratio 1\nin the call ratio 2\nin the call ratio 3\nin the call ratio 4\nin the call ratio 5\n" +
			"... 4 more calls ...\nin the call ratio 10\nin the call ratio 11\nin the call ratio 12"},
		{"third [1, -2]", limit.Set{}, "nth xs 2: list index out of range\nit happens here, in the library\nin the call nth [1, -2] 2\nin the call third [1, -2]"},
		{"only (Only 3)", limit.Set{}, "match n with | Leaf => 1 end: no case matches Only 3\nin the call only (Only 3)"},
		{"pick [5] (-1)", limit.Set{}, "weights[i]: index -1 is out of range for length 1"},
		{"squares (-1)", limit.Set{}, "alloc n 0: an array cannot have length -1\nin the call squares (-1)"},
		{"leftmost (times 1)", limit.Set{}, "match t with | susp (x . ?a * ?_) => leftmost a | susp (x . x) => t end: " +
			"no case matches susp (x . x + 0)\nin the call leftmost (susp (x . x + 0))"},
		{"strides 0 1 0", limit.Set{}, "for i in a .. b by s do xs := i :: xs end: a loop's step is zero\nin the call strides 0 1 0"},
		{"folded 3", limit.Set{}, "at + 2: window 3 .. 5 is out of range for length 4\nin the call folded 3"},
		{"folded 1", limit.Set{}, "ys[i] += xs[i]: two windows of one array overlap, and one is written\nin the call addTo <array> <array>\nin the call folded 1"},
		{"stolen 2", limit.Set{}, "&xs[.. 1]: a window was lent, and another array came back in its place\nin the call stolen 2"},
		{"turned 2", limit.Set{}, "storeBE &bytes i (loadLE Uint32 \"abcde\" 1): 4 bytes at index 2 are out of range for length 5\nin the call turned 2"},
		{"selfish", limit.Set{}, "selfish: the value of selfish depends on itself"},
		{"spin 0", limit.Set{Steps: 50}, "spin: evaluation takes too long: the steps limit is 50\n" +
			"in the call spin 9\nin the call spin 8\n... 7 more calls ...\nin the call spin 0"},
	} {
		if _, err := eval(t, test.expr, test.limits); summary(err) != test.want {
			t.Errorf("%s gives\n%s\nwant\n%s", test.expr, summary(err), test.want)
		}
	}
}

func TestLimits(t *testing.T) {
	small := limit.Set{Steps: 5_000_000, Depth: 1000, Memory: 4 << 20, Printed: 1000}
	for expr, name := range map[string]string{
		"endless 0":                "steps",
		"depth (-1)":               "depth",
		"hoard []":                 "memory",
		`longer "x"`:               "memory",
		"squares 1000000000000":    "memory",
		"sumTo 2000000000":         "memory",
		"tower 100":                "printed",
		"replicate 600 (0 : Int8)": "printed",
	} {
		if _, err := eval(t, expr, small); err == nil || !strings.Contains(err.Error(), "the "+name+" limit") {
			t.Errorf("%s: got %v, want the %s limit", expr, err, name)
		}
	}
}

func TestProgress(t *testing.T) {
	program, def := expression(t, "count 100000 0")
	var calls, last int64
	_, err := stage.Eval(program, def, stage.Config{Progress: func(steps int64) {
		if calls++; steps <= last {
			t.Errorf("%d steps after %d", steps, last)
		}
		last = steps
	}})
	if err != nil || calls < 2 {
		t.Errorf("%d reports, %v", calls, err)
	}
}

func TestTraceNamesItsRules(t *testing.T) {
	_, def := expression(t, "(susp (force ((fun t -> t) square) @ (2)) : Int<P> Up<C>)")
	var rules []string
	for step, err := range stage.Trace(def, stage.Config{}) {
		if err != nil {
			t.Fatal(err)
		}
		rules = append(rules, strings.Join(append(step.Under, step.Rule), " "))
	}
	if got, want := strings.Join(rules[1:], "; "), "susp eval-force app unfold; susp eval-force beta; susp splice"; got != want {
		t.Errorf("got %s\nwant %s", got, want)
	}
}

func TestAnEndlessTraceStops(t *testing.T) {
	_, def := expression(t, "spin 0")
	var last error
	for _, last = range stage.Trace(def, stage.Config{Limits: limit.Set{Printed: 1000}}) {
	}
	if last == nil || !strings.Contains(last.Error(), "the printed limit") {
		t.Errorf("got %v", last)
	}
}
