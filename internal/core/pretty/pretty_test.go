package pretty_test

import (
	"testing"

	"example.com/elevator/tests/elevtest"
)

const definitions = `
data Sign<P> = Minus | Plus of Int<P> | Both of Int<P> * Sign;;
f x : Int<P> -> Int<P> = x;;
id a x : (a : Type<P>) -> a -> a = x;;
`

func evaluator(t *testing.T) func(expr string) string {
	checked, err := elevtest.Check("case.elev", definitions)
	if err != nil {
		t.Fatal(err)
	}
	return func(expr string) string {
		text, err := elevtest.Eval(checked, expr)
		if err != nil {
			t.Errorf("%s: %v", expr, err)
		}
		return text
	}
}

// A template keeps its redexes, so each of these prints as it was written.
func TestSourceComesBack(t *testing.T) {
	eval := evaluator(t)
	for _, body := range []string{
		"x - 1 - (2 - x)",
		"(x + 1) * x % 3 + x / (2 * x)",
		"x << 1 | x &^ 2 ^ (x | 3)",
		"-x * -f x - -(x + 1)",
		"f (f x) + f (-x)",
		"min x (abs x) + Int (sqrt (Float32 x))",
		"(fun y z -> y + z) x x",
		"id (Int<P> -> Int<P>) f x",
		"(let y = x in y) + 1",
		"let (y, ()) = (x, ()) in y",
		"let x = x + 1 in x",
		"if (x < 1) == (x > 2) then 1 else x",
		"match Both (x, Plus 1) with | Both (0, Plus y) => y | Minus => 1 | _ => 2 end",
		"if x < 1 && (x > 2 || x == 3) || x == 4 then 1 else 0",
		"if (if x < 1 then x > 2 else False) then 1 else 0",
		"load y = store x in y",
		"force (susp (x + 1))",
		"length [x, 2] + length ((fun ys -> x + 1 :: 2 :: ys) [])",
		"takeLeft (offer x 2)",
	} {
		want := "susp (x . " + body + ")"
		if got := eval("(" + want + " : [x : Int<P> |- Int<P>] Up<C>)"); got != want {
			t.Errorf("got  %s\nwant %s", got, want)
		}
	}
}

func TestValues(t *testing.T) {
	eval := evaluator(t)
	for _, value := range []string{
		"()", "[[1], []]", `"a\n\"b\""`, "(1.0, -0.5, 1e+21)", "Plus (-1)", "complex 1.0 (-2.0)",
	} {
		if got := eval(value); got != value {
			t.Errorf("got %s, want %s", got, value)
		}
	}
}

func TestALongTermTakesSeveralLines(t *testing.T) {
	want := `fun argument ->
  let first = f argument + f argument in
  match first with
  | 0 => 1
  | other =>
    if other < first then first
    else other
  end`
	if got := evaluator(t)("(" + want + ") : Int<P> -> Int<P>"); got != want {
		t.Errorf("got\n%s", got)
	}
}
