package lower_test

import (
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"example.com/elevator/backend/internal/ir"
	"example.com/elevator/backend/internal/lower"
	"example.com/elevator/internal/golden"
	"example.com/elevator/internal/limit"
	"example.com/elevator/internal/source"
	"example.com/elevator/tests/elevtest"
)

// What the code computes is tested in tests/conformance and tests/property. These
// tests are about its form and its size.

func lowered(t *testing.T, text string) *ir.Program {
	t.Helper()
	p, err := lower.Program(elevtest.Stage(t, text), limit.Set{})
	if err == nil {
		err = p.Validate()
	}
	if err != nil {
		t.Fatal(err)
	}
	return p
}

func TestResidue(t *testing.T) {
	text, err := os.ReadFile(filepath.Join("testdata", "residue.elev"))
	if err != nil {
		t.Fatal(err)
	}
	golden.Check(t, filepath.Join("testdata", "residue.golden"), lowered(t, string(text)).Dump())
}

func size(p *ir.Program) (instrs int) {
	for _, fn := range p.Funcs {
		for range fn.Body.All() {
			instrs++
		}
	}
	return instrs
}

// links returns n lines, in which THIS and LAST are the line's number and the one before.
func links(n int, line string) string {
	var text strings.Builder
	for i := range n {
		text.WriteString(strings.NewReplacer("THIS", fmt.Sprint(i+1), "LAST", fmt.Sprint(i)).Replace(line) + "\n")
	}
	return text.String()
}

// nested returns a program that splices step into its own entry x, n deep.
func nested(n int, step string) string {
	return fmt.Sprintf(`
		step : [c : Int<P>, x : Int<P> |- Int<P>] Up<C> = susp (c, x . %s);;
		nest n : Int<C> -> [c : Int<P>, x : Int<P> |- Int<P>] Up<C> =
		  if n == 0 then susp (c, x . x) else susp (c, x . force step @ (c, force (nest (n - 1)) @ (c, x)));;
		export F = nest %d;;`, step, n)
}

func TestCodeIsLinearInTheSharedInput(t *testing.T) {
	for name, program := range map[string]func(n int) string{
		"an entry used twice":           func(n int) string { return nested(n, "x * x") },
		"a safe entry in both arms":     func(n int) string { return nested(n, "if c == 0 then x else x + c") },
		"a risky entry in both arms":    func(n int) string { return nested(n, "if c == 0 then x else x / c") },
		"a risky entry in some arms":    func(n int) string { return nested(n, "if c < 0 then 1 / x else if c > 0 then x else 0") },
		"a risky entry in two branches": func(n int) string { return nested(n, "(if c < 0 then 1 / x else 0) + (if c > 0 then x else 0)") },
		"definitions that double": func(n int) string {
			return "f0 (x : Int) : Int = x * x;;\n" + links(n, "fTHIS (x : Int) : Int = fLAST (fLAST x);;") +
				fmt.Sprintf("export F (x : Int) : Int = f%d x;;", n)
		},
		"higher-order definitions that double": func(n int) string {
			return "f0 (g : Int -> Int) (x : Int) : Int = g x;;\n" + links(n, "fTHIS (g : Int -> Int) (x : Int) : Int = fLAST g (fLAST g x);;") +
				fmt.Sprintf("export F (x : Int) : Int = f%d (fun y -> y * x) x;;", n)
		},
		"lambdas that double": func(n int) string {
			return "export F (x : Int) : Int = let f0 = fun (y : Int) -> y * x in\n" +
				links(n, "let fTHIS = fun (y : Int) -> fLAST (fLAST y) in") + fmt.Sprintf("f%d x;;", n)
		},
		"data that doubles": func(n int) string {
			return "data Tree = Tip of Int | Fork of Tree * Tree;;\nexport F (x : Int) : Tree = let t0 = Tip x in\n" +
				links(n, "let tTHIS = Fork (tLAST, tLAST) in") + fmt.Sprintf("t%d;;", n)
		},
	} {
		t.Run(name, func(t *testing.T) {
			if small, large := size(lowered(t, program(100))), size(lowered(t, program(400))); large > 5*small {
				t.Errorf("four times the input takes %d instructions, against %d", large, small)
			}
		})
	}
}

func TestLongStringsAreLeftForRunTime(t *testing.T) {
	p := lowered(t, `export F (x : Int) = var s = "ab"; static for _ in 0 .. 20 do s := s + s end; s;;`)
	if n := len(p.Dump()); n > 10_000 {
		t.Errorf("the code takes %d bytes", n)
	}
}

func TestLongChainsDoNotNest(t *testing.T) {
	const n = 5000
	for name, text := range map[string]string{
		"lets":    "export F (x0 : Int) : Int =\n" + links(n, "let xTHIS = xLAST * x0 in") + fmt.Sprintf("x%d;;", n),
		"splices": fmt.Sprintf("f (static n : Int) (&xs : Int Array) = static for i in 0 .. n do xs[i] := i end;; export F = f %d;;", n),
	} {
		if _, err := lower.Program(elevtest.Stage(t, text), limit.Set{Depth: 50}); err != nil {
			t.Errorf("%s: %v", name, err)
		}
	}
}

func TestRefusals(t *testing.T) {
	for _, c := range []struct {
		text   string
		limits limit.Set
		want   string
	}{
		{nested(100, "x * x"), limit.Set{Emitted: 50}, `F has too many operations: the emitted limit is 50`},
		{nested(100, "x * x"), limit.Set{Depth: 50}, `F nests too deeply: the depth limit is 50`},
		{nested(100, "x * x"), limit.Set{Steps: 50}, `F takes too long to inline: the steps limit is 50`},
		{"export F (f : (a : Type) -> a -> a) : Int = f Int 1;;", limit.Set{}, `type of F: its parameter holds a polymorphic function`},
		{"export F : ((a : Type) -> a -> a) * Int = (fun a x -> x, 1);;", limit.Set{}, `type of F: its result holds a polymorphic function`},
		{"f (static t : Number) (x : t) : t = x;; export F = f;;", limit.Set{}, `leaves the number type t open`},
		{"data a Nest = Flat | Deep of (a * a) Nest;; export F : Int Nest = Flat;;", limit.Set{}, `holds a Nest, whose type arguments grow`},
		{"f (static t : Number) (x : t) : t = x;; export F = f;; export G = f;;", limit.Set{}, `(?s)type of F.*type of G`},
	} {
		_, err := lower.Program(elevtest.Stage(t, c.text), c.limits)
		if err == nil || !regexp.MustCompile(c.want).MatchString(err.Error()) {
			t.Errorf("got %v, want %s", err, c.want)
			continue
		}
		if d := source.From(err)[0]; d.Hint == "" || d.Span.Text() != "F" {
			t.Errorf("%v: want a hint and the export's name, got %q at %q", d, d.Hint, d.Span.Text())
		}
	}
}
