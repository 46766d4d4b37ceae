package tailcall_test

import (
	"testing"

	"example.com/elevator/backend/internal/ir"
	"example.com/elevator/backend/internal/lower"
	"example.com/elevator/backend/internal/scc"
	"example.com/elevator/backend/internal/tailcall"
	"example.com/elevator/internal/limit"
	"example.com/elevator/tests/elevtest"
)

func callees(fn *ir.Func) (called []*ir.Func) {
	for in := range fn.Body.All() {
		if in.Op == ir.OpCall {
			called = append(called, in.Func)
		}
	}
	return called
}

func eliminated(t *testing.T, text string) *ir.Program {
	t.Helper()
	p, err := lower.Program(elevtest.Stage(t, text+";; export F = f;;"), limit.Set{})
	if err != nil {
		t.Fatal(err)
	}
	tailcall.Eliminate(p)
	if err := p.Validate(); err != nil {
		t.Fatal(err)
	}
	return p
}

func TestWhichRecursionIsLeft(t *testing.T) {
	const tree = "data Tree = Tip | Fork of Tree * Tree | Count of Int;;"
	for _, c := range []struct {
		name, text string
		recursive  bool
	}{
		{"self", "f (n : Int) : Int = if n == 0 then 0 else f (n - 1)", false},
		{"without results", "f (n : Int) : () = if n > 0 then f (n - 1)", false},
		{"through a tuple", "f (n : Int) : Int * Int = if n == 0 then (1, 2) else let (a, b) = f (n - 1) in (a, b)", false},
		{"mutual", `f (n : Int) : Int = if n == 0 then 0 else g "x" n;; g (s : String) (n : Int) : Int = f (n - 1)`, false},
		{"generic and mutual", "f (n : Int) (x : a) : a = if n == 0 then x else g x n;; g (x : a) (n : Int) : a = f (n - 1) x", false},
		{"under a constructor", "f (n : Int) : Int List = if n == 0 then [] else n :: f (n - 1)", false},
		{"under two constructors", "f (n : Int) : Int List = if n == 0 then [] else n :: 0 :: f (n - 1)", false},
		{"mutual under constructors", "f (n : Int) : Int List = if n == 0 then [] else 1 :: g n;; g (n : Int) : Int List = 2 :: f (n - 1)", false},
		{"in either field", tree + "f (n : Int) : Tree = if n == 0 then Tip else if n > 5 then Fork (Tip, f (n - 1)) else Fork (f (n - 1), Tip)", false},

		{"under arithmetic", "f (n : Int) : Int = if n == 0 then 0 else 1 + f (n - 1)", true},
		{"with its results swapped", "f (n : Int) : Int * Int = if n == 0 then (1, 2) else let (a, b) = f (n - 1) in (b, a)", true},
		{"in two fields", tree + "f (n : Int) : Tree = if n == 0 then Tip else let t = f (n - 1) in Fork (t, t)", true},
		{"before a division", tree + "f (n : Int) : Tree = if n == 0 then Tip else Fork (f (n - 1), Count (1 / n))", true},
	} {
		t.Run(c.name, func(t *testing.T) {
			p := eliminated(t, c.text)
			if recursive := len(scc.Cycles(p.Funcs, callees)) > 0; recursive != c.recursive {
				t.Errorf("recursive is %v:\n%s", recursive, p.Dump())
			}
		})
	}
}

// The vectoriser relies on an array being a function's own parameter.
func TestUnchangedParametersStayOutOfTheLoop(t *testing.T) {
	p := eliminated(t, "f (&xs : Int Array) (step : Int) (i : Int) : () = if i < len xs then (xs[i] := 0; f &xs step (i + step))")
	for in := range p.Funcs[1].Body.All() {
		if in.Op == ir.OpLoop && len(in.Args) == 1 && in.Args[0].Name == "i" {
			return
		}
	}
	t.Errorf("want a loop over i alone:\n%s", p.Dump())
}
