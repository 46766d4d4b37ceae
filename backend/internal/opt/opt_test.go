package opt_test

import (
	"strings"
	"testing"

	"example.com/elevator/backend/internal/bounds"
	"example.com/elevator/backend/internal/ir"
	"example.com/elevator/backend/internal/lower"
	"example.com/elevator/backend/internal/opt"
	"example.com/elevator/backend/internal/tailcall"
	"example.com/elevator/internal/limit"
	"example.com/elevator/tests/elevtest"
)

// counts says how often each piece of text is to occur in a dump.
type counts map[string]int

type testCase struct {
	name, source string
	want         counts
}

// optimise lowers source and runs passes on it, dropping dead code after each.
func optimise(t *testing.T, source string, passes ...func(*ir.Func)) *ir.Program {
	t.Helper()
	p, err := lower.Program(elevtest.Stage(t, source), limit.Set{}.OrDefaults())
	if err != nil {
		t.Fatal(err)
	}
	tailcall.Eliminate(p)
	opt.Inline(p)
	for _, pass := range passes {
		for _, f := range p.Funcs {
			pass(f)
		}
		opt.Dead(p)
		if err := p.Validate(); err != nil {
			t.Fatal(err)
		}
	}
	return p
}

func run(t *testing.T, cases []testCase, passes ...func(*ir.Func)) {
	for _, c := range cases {
		t.Run(c.name, func(t *testing.T) {
			dump := optimise(t, c.source+";;", passes...).Dump()
			for text, want := range c.want {
				if got := strings.Count(dump, text); got != want {
					t.Errorf("%q occurs %d times, want %d, in\n%.2000s", text, got, want, dump)
				}
			}
		})
	}
}

func TestAlgebra(t *testing.T) {
	run(t, []testCase{
		{"integer identities", "export F (x : Int) = (x * 1 + 0) / 1 - (x ^ x)", counts{"=": 0, "yield x": 1}},
		{"constants gather", "export F (x : Int) = 1 + x + 2 - 10", counts{"+ x, -7": 1, "=": 1}},
		{"Nat stops at zero", "export F (x : Nat) = x - 1 + 1", counts{"- x, 1": 1, "=": 2}},
		{"oversized shifts", "export F (x : Int8) = (x << 8, x >> 100)", counts{">> x, 7": 1, "<<": 0}},
		{"decided comparisons", "export F (x : Uint8) = (x >= 0, x > 255, x == x)", counts{"yield True, False, True": 1}},
		{"a float may be NaN", "export F (x : Float64) = (x == x, x - x, not (x < 1))", counts{"== x, x": 1, "- x, x": 1, "not": 1}},
		{"zeros stay", "export F (x : Float64) = (0 * x, x + 0, x - 0)", counts{"* 0.0, x": 1, "+ x, 0.0": 1, "- x": 0}},
		{"fast drops zeros", "export fast F (x : Float64) = (0 * x, x + 0)", counts{"yield 0.0, x": 1}},
		{"exact reciprocals", "export F (x : Float32) = (x / 8, x / 3)", counts{"* x, 0.125": 1, "/ x, 3.0": 1}},
		{"a reciprocal that overflows", "export F (x : Float64) = x / 5e-324", counts{"/ x": 1}},
		{"fast reciprocals", "export fast F (x : Float64) = x / 10", counts{"* x, 0.1": 1}},
		{"float sums keep their order", "export F (x : Float64) = x + 0.1 + 0.2", counts{"= +": 2}},
		{"fast times i", "export fast F (z : Complex128) = z * complex 0 1", counts{"*": 0, "= complex": 1}},
		{"exact times i", "export F (z : Complex128) = z * complex 0 1", counts{"*": 1}},
	}, opt.Fold)
}

func TestSharing(t *testing.T) {
	const arrays = "export F (&xs : Int Array) (&ys : Int Array) (i : Int) (j : Int) = "
	run(t, []testCase{
		{"either order", "export F (x : Int) (y : Int) = x * y + y * x", counts{"= *": 1}},
		{"not between branches", "export F (x : Int) (y : Int) = if y > 0 then x / y else x / y + 1", counts{"= /": 2}},
		{"a condition is known inside", "export F (x : Int) (y : Int) = if y > 0 then (if y > 0 then x / y else 7) else 1", counts{"if": 1, "7": 0}},
		{"a store is forwarded", arrays + "xs[i] := j; xs[i]", counts{"load": 0, "yield j": 1}},
		{"past another array", arrays + "xs[i] := j; ys[j] := 0; xs[i]", counts{"load": 0}},
		{"past a neighbour", arrays + "xs[i] := j; xs[i + 1] := 0; xs[i]", counts{"load": 0}},
		{"not past an unknown index", arrays + "xs[i] := j; xs[j] := 0; xs[i]", counts{"load": 1}},
		{"not past a branch that stores", arrays + "xs[i] := j; (if j > 0 then xs[j] := 0); xs[i]", counts{"load": 1}},
		{"not into a loop that stores", arrays + "xs[0] := j; for k in 0 .. i do xs[k] := xs[0] + 1 end", counts{"load": 1}},
		{"into a loop that does not", arrays + "xs[0] := j; for k in 0 .. i do ys[k] := xs[0] end", counts{"load": 0}},
		{"a value is put back", arrays + "xs[i] := xs[i]", counts{"load": 1, "store": 0}},
	}, opt.Simplify)
}

func TestSelects(t *testing.T) {
	run(t, []testCase{
		{"cheap arms", "export F (x : Float32) = if x < 0 then x * 2 else x + 1", counts{"select": 1, "if": 0}},
		{"a division stays in its branch", "export F (x : Int) (y : Int) = if y == 0 then 0 else x / y", counts{"select": 0}},
		{"so does a load", "export F (&xs : Int Array) = if len xs == 0 then 0 else xs[0]", counts{"select": 0}},
		{"integer extremes", "export F (x : Int) (y : Int) = (if x < y then x else y, if x < y then y else x)", counts{"min": 1, "max": 1}},
		{"floats have NaN", "export F (x : Float64) (y : Float64) = if x < y then x else y", counts{"min": 0, "select": 1}},
		{"logic", "export F (x : Int) = x > 0 && x < 9", counts{"= &": 1, "select": 0}},
		{"stores in both arms", "export F (&xs : Int Array) (i : Int) = if i > 3 then xs[i + 1] := 1 else xs[i + 1] := 2", counts{"store": 1, "select": 1}},
		{"stores to two elements", "export F (&xs : Int Array) (i : Int) = if i > 3 then xs[0] := 1 else xs[1] := 2", counts{"store": 2}},
	}, opt.Simplify)
}

func TestDead(t *testing.T) {
	run(t, []testCase{
		{"what may panic stays", "export F (&xs : Int Array) (y : Int) = let _ = (1 / y, xs[y], y * y) in 0", counts{"= /": 1, "load": 1, "*": 0}},
		{"state that feeds itself", "export F (n : Int) = var a = 0; var b = 1; for i in 0 .. n do a := a + i; b := b * 3 end; a", counts{"*": 0, "+": 1}},
		{"a loop without a purpose", "export F (n : Int) = var a = 0; for i in 0 .. n do a := a + i end; n", counts{"for": 0}},
		{"a loop that may not end", "export F (n : Int) = var a = n; while a /= 0 do a := a + 2 end; n", counts{"loop": 1}},
		{"a parameter that is only passed on",
			"f (n : Int) (idle : Int) : Int = if n < 2 then n else f (n - 1) (idle * 3) + f (n - 2) idle;; export F = f", counts{"*": 0}},
	}, opt.Fold)
}

func TestInvariants(t *testing.T) {
	const loop = "export F (&xs : Int Array) (a : Int) (b : Int) = for i in 0 .. len xs do xs[i] := "
	for source, want := range map[string]string{"a * b + i": "= *", "a / b + i": "for"} {
		dump := optimise(t, loop+source+" end;;", opt.Simplify, opt.HoistInvariants).Dump()
		if operation := strings.Index(dump, " a, b\n"); operation < 0 || strings.Index(dump, want) > min(operation, strings.Index(dump, "for")) {
			t.Errorf("%s: want %q first in\n%s", source, want, dump)
		}
	}
}

func TestStoresThatStay(t *testing.T) {
	const arrays = "export F (&xs : Int Array) (&ys : Int Array) (n : Int) = "
	run(t, []testCase{
		{"a store that a panic would show", arrays + "xs[0] := 1; xs[0] := 2 / n", counts{"store": 2}},
		{"a store that may be read", arrays + "xs[0] := 1; xs[0] := xs[n] + 1", counts{"store": 2}},
	}, opt.Simplify, bounds.Hoist, opt.Simplify, opt.DeadStores)
}

func TestReroll(t *testing.T) {
	const arrays = "export F (&xs : Float64 Array) (&ys : Float64 Array) = "
	run(t, []testCase{
		{"a short run is meant", arrays + "static for k in 0 .. 64 do xs[k] := 2 * ys[k] end", counts{"for": 0}},
		{"a long run", arrays + "static for k in 0 .. 1000 do xs[999 - k] := 2 * ys[3 * k] end", counts{"for": 1, "store": 1}},
		{"with state", arrays + "var s = 0; static for k in 0 .. 1000 do s := s + Float64 k * ys[k] end; s", counts{"for": 1, "lookup": 0}},
		{"with a table", arrays + "static for k in 0 .. 1000 do xs[k] := sqrt (Float64 k) * ys[k] end", counts{"for": 1, "lookup": 1}},
		{"rows", arrays + "static for r in 0 .. 100 do static for c in 0 .. 10 do xs[10 * r + c] := ys[100 * c + r] end end", counts{"for": 1}},
		{"indexes off a line", arrays + "static for k in 0 .. 1000 do xs[k * k] := ys[k] end", counts{"for": 0}},
	}, opt.Fold, opt.Reroll)
}

func TestGuard(t *testing.T) {
	run(t, []testCase{
		{"once for an element", "export F (&xs : Int Array) (i : Int) = xs[i] := xs[i] + 1", counts{"index out of range": 1}},
		{"not for a counter", "export F (&xs : Int Array) = sum &xs", counts{"panic": 0}},
		{"not for a masked index", "t : Int List = [1, 2, 3, 5];; export F (i : Int) = t[i & 3]", counts{"panic": 0}},
		{"for a mask that is too wide", "t : Int List = [1, 2, 3, 5];; export F (i : Int) = t[i & 4]", counts{"panic": 1}},
		{"divisions and shifts", "export F (x : Int) (y : Int) = x / y + x % y + (x << y) + (x << (y & 7))", counts{"by zero": 1, "shift": 1}},
		{"not under the user's own test", "export F (x : Int) (y : Int) = if y == 0 then 0 else if y > 0 then x << y else x / y", counts{"panic": 0}},
		{"under one that is too weak", "export F (x : Int) (y : Int) = if y >= 0 then x / y else x << y", counts{"panic": 2}},
		{"not after a test of the length", "export F (s : String) = if len s < 2 then return 0; s[0] + s[1]", counts{"panic": 0}},
		{"after one that is too weak", "export F (s : String) = if len s < 2 then return 0; s[2]", counts{"panic": 1}},
		{"not for a neighbour in range", "export F (&xs : Int Array) = for i in 1 .. len xs - 2 do xs[i - 1] := xs[i + 2] end", counts{"panic": 0}},
		{"not in a while loop that counts", "export F (s : String) = var i = 0; while i < len s && s[i] /= 0 do i += 1 end; i", counts{"panic": 0}},
		{"in one that may wrap", "export F (s : String) = var i = 0; while i < len s && s[i] /= 0 do i += 2 end; i", counts{"panic": 1}},
		{"not for a step", "export F (&xs : Int Array) = for i in 0 .. len xs - 2 by 3 do xs[i] := xs[i + 2] end", counts{"panic": 0}},
		{"for one past a step", "export F (&xs : Int Array) = for i in 0 .. len xs - 2 by 3 do xs[i] := xs[i + 3] end", counts{"panic": 1}},
		{"not for a remainder", "export F (&xs : Int Array) = for i in 0 .. len xs do xs[(i + 1) % len xs] := 0 end", counts{"panic": 0}},
		{"for what is negative where Int is narrow", "export F (x : Int) (n : Uint32) = x << Int n", counts{"panic": 1}},
		{"a certain failure", "export F (x : Int) = x / 0 + 1", counts{"panic": 1, "=": 0}},
	}, opt.Simplify, opt.Guard)
}

func TestExits(t *testing.T) {
	const loop = "export F (&xs : Int Array) = for i in 0 .. len xs do "
	run(t, []testCase{
		{"continue nests", loop + "if xs[i] < 0 then continue; xs[i] := 0 end", counts{"block": 0, "leave": 0}},
		{"unless that would copy code", loop + "if xs[i] < 0 then (if i > 3 then continue; xs[0] := 1); xs[i] := 0 end", counts{"block": 1, "store": 2}},
		{"break leaves the loop", loop + "if xs[i] < 0 then break; xs[i] := 0 end", counts{"block": 0, "L1: for": 1}},
		{"return leaves a block", loop + "if xs[i] < 0 then return i end; -1", counts{"L1: block": 1}},
		{"an unrolled break nests", "export F (&xs : Int Array) = static for k in 0 .. 4 do if xs[k] < 0 then break; xs[k] := 0 end", counts{"leave": 0}},
	}, opt.Exits, opt.Fold)
}

func TestRegisters(t *testing.T) {
	const local = "export F (n : Int) = var a = alloc 4 0; "
	run(t, []testCase{
		{"through a loop", local + "for i in 0 .. n do a[1] += a[2]; a[2] := i end; let x = a[1] in free a; x", counts{"alloc": 0, "load": 0}},
		{"a run-time index", local + "a[1] := 2; let x = a[n] in free a; x", counts{"alloc": 1}},
		{"an index out of range", local + "let x = a[4] in free a; x", counts{"load": 1}},
		{"a result", local + "a[1] := n; a", counts{"alloc": 1}},
	}, opt.Fold, opt.Registers)
}

func TestSplitBoundsSizeAndDepth(t *testing.T) {
	p := optimise(t, `
export Long (&xs : Int Array) = var h = 0; static for k in 0 .. 3000 do h := h * 31 + xs[k * k] end; h;;
nest (static n : Int) (&xs : Int Array) : () = static if n > 0 then (if xs[n] > 0 then (nest (n - 1) &xs; xs[0] := n));;
export Deep = nest 200;;`, opt.Simplify)
	opt.Split(p)
	if err := p.Validate(); err != nil {
		t.Fatal(err)
	}
	for _, f := range p.Funcs {
		dump := f.Dump()
		if lines := strings.Count(dump, "\n"); lines > 1500 || strings.Contains(dump, strings.Repeat("  ", 40)) {
			t.Errorf("%s is too long, with %d lines, or too deep", f.Name, lines)
		}
		if params := len(f.Body.Params); params > 2 {
			t.Errorf("%s was cut where %d values are live", f.Name, params)
		}
	}
}
