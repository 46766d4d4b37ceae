package stage_test

import (
	"fmt"
	"maps"
	"slices"
	"strings"
	"testing"

	"example.com/elevator/internal/core"
	"example.com/elevator/internal/core/pretty"
	"example.com/elevator/internal/limit"
	"example.com/elevator/internal/source"
	"example.com/elevator/stage"
	"example.com/elevator/tests/elevtest"
)

func program(t testing.TB, text string) *core.Program {
	t.Helper()
	checked, err := elevtest.Check("case.elev", text)
	if err != nil {
		t.Fatal(err)
	}
	return checked.Core
}

// listing returns the values and then the bodies of a staged program, one to a line.
func listing(t *testing.T, s *core.Staged) string {
	line := func(def *core.Def, term core.Term) string {
		text, err := pretty.Term(term, source.Span{}, limit.Set{})
		if err != nil {
			t.Fatal(err)
		}
		return def.Name + " = " + strings.Join(strings.Fields(text), " ")
	}
	var values, bodies []string
	for _, export := range s.Program.Exports {
		values = append(values, line(export.Def, s.Values[export]))
	}
	for def := range maps.Keys(s.Bodies) {
		bodies = append(bodies, line(def, s.Bodies[def]))
	}
	slices.Sort(bodies)
	return strings.Join(append(values, bodies...), "\n")
}

const times = `times n : Int<C> -> [x : Int<P> |- Int<P>] Up<C> =
  match n with | 0 => susp (x . 0) | n => susp (x . x + force (times (n - 1)) @ (x)) end;;
`

func TestRun(t *testing.T) {
	for _, test := range []struct{ name, source, want string }{
		{"a closed value is computed", "export N : Int = sum (range 0 5);;", "N = 10"},
		{
			"splices are done in functions, and in all that they call",
			times + `f x : Int<P> -> Int<P> = force (times 1) @ (g x);;
				g x : Int<P> -> Int<P> = force (times 2) @ (f x);;
				unused x : Int<P> -> Int<P> = force (times (1 / 0)) @ (x);;
				export F = f;;`,
			"F = fun x -> g x + 0\nf = fun x -> g x + 0\ng = fun x -> f x + (f x + 0)",
		},
		{
			"a generator that runs at run time keeps its body",
			times + "f p : Int<C> Down<P> -> Int<P> = load n = p in force (times n) @ (1);; export F = f;;",
			"F = fun p -> load n = p in force (match n with | 0 => susp (x . 0) | n => susp (x . x + force (times (n - 1)) @ (x)) end) @ (1)\n" +
				"times = fun n -> match n with | 0 => susp (x . 0) | n => susp (x . x + force (times (n - 1)) @ (x)) end",
		},
		{
			"a value that needs Go is left to run time",
			`extern root = "math".Sqrt;; export X : Float64 = let r = root 2 in r * r;;`,
			"X = let r = root 2.0 in r * r",
		},
		{
			"and so is one that shares exponentially much",
			"doubled n f : Int<P> -> (Int<P> -> Int<P>) -> Int<P> -> Int<P> = if n == 0 then f else doubled (n - 1) (fun x -> f (f x));;" +
				"export F = doubled 60 (fun x -> x);;",
			"F = doubled 60 (fun x -> x)\ndoubled = fun n f -> if n == 0 then f else doubled (n - 1) (fun x -> f (f x))",
		},
	} {
		t.Run(test.name, func(t *testing.T) {
			if got := listing(t, elevtest.Stage(t, test.source)); got != test.want {
				t.Errorf("got\n%s\nwant\n%s", got, test.want)
			}
		})
	}
}

func TestEachExportFailsAlone(t *testing.T) {
	_, err := stage.Run(program(t, `
		bad : Int<P> = 1 / 0;;
		spin n : Int<P> -> Int<P> = spin n;;
		export A = bad;;
		export B = bad + 1;;
		export C = spin 0;;
		export D : Int = 1 + 1;;
		export E : Int = fail "no";;`), stage.Config{Limits: limit.Set{Steps: 1000}})
	var got []string
	for _, d := range source.From(err) {
		got = append(got, d.Message)
	}
	if want := []string{"integer division by zero", "evaluation takes too long: the steps limit is 1000", "no"}; !slices.Equal(got, want) {
		t.Errorf("got %q\nwant %q", got, want)
	}
}

const mapArray = `
from n : Int<C> -> [a : Type<GF> Up<P>, i : Int<GF> Up<P>, xs : (force a) Array, f : (force a) Up<P> -> (force a) Up<P> |- (force a) Array] Up<C> =
  match n with
  | 0 => susp (a, i, xs, f . xs)
  | n => susp (a, i, xs, f .
      let (p, xs) = read a (force i) xs in
      load old = p in
      force (from (n - 1)) @ (a, susp (force i + 1), write a (force i) (store (f old)) xs, f))
  end;;
`

// growing holds programs whose staged code has a size of about n.
var growing = map[string]func(n int) string{
	"mapArray": func(n int) string { return mapArray + fmt.Sprintf("export F = from %d;;", n) },
	"mapArrayRun": func(n int) string {
		return mapArray + fmt.Sprintf(`export F : Int<GF> Array =
			force (from %d) @ (susp Int<GF>, susp 0, alloc %[1]d 0, fun x -> susp (force x + 1));;`, n)
	},
	"tower": func(n int) string {
		return fmt.Sprintf(`square : [x : Int<P> |- Int<P>] Up<C> = susp (x . x * x);;
			tower n : Int<C> -> [x : Int<P> |- Int<P>] Up<C> =
			  match n with | 0 => susp (x . x) | n => susp (x . force square @ (force (tower (n - 1)) @ (x))) end;;
			export F = tower %d;;
			export G : Int<P> Up<P> = susp (force (tower %[1]d) @ (3));;`, n)
	},
	"lets": func(n int) string {
		var lets, uses strings.Builder
		for i := range n {
			fmt.Fprintf(&lets, "let v%d = x + %d in\n", i, i)
			fmt.Fprintf(&uses, "let s = s + v%d in\n", i)
		}
		return fmt.Sprintf("export F (x : Int) : Int = %s let s = 0 in %s s;;", &lets, &uses)
	},
}

func TestStagingTakesLinearlyManySteps(t *testing.T) {
	const n, stepsEach = 3000, 150
	for name, source := range growing {
		if _, err := stage.Run(program(t, source(n)), stage.Config{Limits: limit.Set{Steps: n * stepsEach}}); err != nil {
			t.Errorf("%s: %v", name, err)
		}
	}
}

func BenchmarkRun(b *testing.B) {
	for _, name := range slices.Sorted(maps.Keys(growing)) {
		for _, n := range []int{2000, 20_000} {
			b.Run(fmt.Sprint(name, "/", n), func(b *testing.B) {
				p := program(b, growing[name](n))
				b.ReportAllocs()
				for b.Loop() {
					if _, err := stage.Run(p, stage.Config{}); err != nil {
						b.Fatal(err)
					}
				}
			})
		}
	}
}
