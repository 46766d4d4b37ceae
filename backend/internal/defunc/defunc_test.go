package defunc_test

import (
	"testing"

	"example.com/elevator/backend/internal/defunc"
	"example.com/elevator/backend/internal/lower"
	"example.com/elevator/internal/limit"
	"example.com/elevator/tests/elevtest"
)

func TestWhichClosuresBecomeData(t *testing.T) {
	const (
		count = "count (n : Int) (k : Int -> Int) : Int = if n == 0 then k 0 else count (n - 1) (fun r -> k (r + 1));;"
		knot  = "data Knot = Tie of (Knot -> Int -> Int);; untie (k : Knot) (n : Int) : Int = match k with | Tie f => f k n end;;"
	)
	for _, c := range []struct {
		name, text string
		classes    int
	}{
		{"continuations", count + "export F = count", 1},
		{"a knot", knot + "export F (n : Int) = untie (Tie (fun k i -> if i == n then i else untie k (i + 1))) 0", 1},
		{"beside others of their type", count + "export F = count;; export G (f : Int -> Int) = (fun (x : Int) -> f (x + 1), 0)", 1},

		{"composition", "export F (f : Int -> Int) (g : Int -> Int) = (fun (x : Int) -> f (g x), 0)", 0},
		{"not in tail position", "f (n : Int) (k : Int -> Int) : Int = if n == 0 then k 0 else f (n - 1) (fun r -> k r + 1);; export F = f", 0},
		{"passed round a loop", "f (n : Int) (k : Int -> Int) : Int = if n == 0 then k 0 else f (n - 1) k;; export F (n : Int) = f n (fun r -> r + n)", 0},
		{"in public data", knot + "export F (n : Int) = Tie (fun k i -> if i == n then i else untie k (i + 1))", 0},
		{"in an array from Go", count + "export F (&ks : (Int -> Int) Array) (n : Int) = count n ks[0]", 0},
	} {
		t.Run(c.name, func(t *testing.T) {
			p, err := lower.Program(elevtest.Stage(t, c.text+";;"), limit.Set{})
			if err != nil {
				t.Fatal(err)
			}
			before, declared := p.Dump(), len(p.Data)
			defunc.Cycles(p)
			if err := p.Validate(); err != nil {
				t.Fatal(err)
			}
			if got := len(p.Data) - declared; got != c.classes || got == 0 && p.Dump() != before {
				t.Errorf("want %d new types, got %d:\n%s", c.classes, got, p.Dump())
			}
		})
	}
}
