package backend_test

// These tests aim at what the passes and the printer get wrong most easily:
// variables that change in nested branches and loops, jumps out of those, reads
// among writes, and operations that may panic.
// The evaluator says what each program must give.

import (
	"flag"
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"example.com/elevator/backend"
	"example.com/elevator/tests/elevtest"
)

var (
	seed     = flag.Uint64("seed", 1, "the seed of the random programs")
	programs = flag.Int("programs", 120, "the number of random programs")
)

const randomPrelude = `
run (f : Int -> Int -> Int Array -o Int Array -o Int * Int Array * Int Array) (a : Int) (b : Int) : Int =
  var xs = alloc 8 0;
  var ys = alloc 8 0;
  for i in 0 .. 8 do xs[i] := i * a - b; ys[i] := 7 - i end;
  let (r, xs, ys) = f a b xs ys in
  let digest = fold (fun h x -> h * 31 + x) (fold (fun h x -> h * 31 + x) r &xs) &ys in
  free xs;
  free ys;
  digest;;

gcd (x : Int) (y : Int) : Int = if y == 0 then x else gcd y (x % y);;
find (&xs : Int Array) (x : Int) : Int = for i in 0 .. len xs do if xs[i] > x then return i end; -1;;
depth (n : Int) : Int = if n <= 0 || n > 9 then 0 else 1 + depth (n - 1);;
`

const randomMain = `package main

import "fmt"

func run(f func(a, b int, xs, ys []int) int, a, b int) {
	defer func() {
		if recover() != nil {
			fmt.Println("panic")
		}
	}()
	xs, ys := make([]int, 8), make([]int, 8)
	for i := range 8 {
		xs[i], ys[i] = i*a-b, 7-i
	}
	digest := f(a, b, xs, ys)
	for _, x := range append(xs, ys...) {
		digest = digest*31 + x
	}
	fmt.Println(digest)
}

func main() {
%s}
`

func TestRandomProgramsAgreeWithTheEvaluator(t *testing.T) {
	t.Parallel()
	w := &programWriter{Rand: rand.New(rand.NewPCG(*seed, 0))}
	var texts []string
	for i := range *programs {
		texts = append(texts, fmt.Sprintf(
			"f%d (a : Int) (b : Int) (&xs : Int Array) (&ys : Int Array) : Int =\n%s;;\nexport F%[1]d = f%[1]d;;\n", i, w.body()))
	}
	checked := mustCheck(t, "random.elev", randomPrelude+strings.Join(texts, ""))

	inputs := [][2]int{{0, 0}, {1, 2}, {3, -1}, {-4, 5}, {6, 3}}
	var calls strings.Builder
	var want []string
	for i := range texts {
		for _, input := range inputs {
			fmt.Fprintf(&calls, "\trun(F%d, %d, %d)\n", i, input[0], input[1])
			value, err := elevtest.Eval(checked, fmt.Sprintf("run f%d (%d) (%d)", i, input[0], input[1]))
			if err != nil {
				value = "panic"
			}
			want = append(want, value)
		}
	}
	if panics := strings.Count(strings.Join(want, ""), "panic"); panics == 0 || panics > len(want)/2 {
		t.Fatalf("%d of %d runs panic, which leaves too little to compare", panics, len(want))
	}

	m := elevtest.NewModule(t)
	m.Write("main.go", fmt.Sprintf(randomMain, &calls))
	generateInto(t, m, ".", checked, backend.Config{Taken: map[string]bool{"run": true}})
	m.Go("vet", ".")
	got := strings.Fields(m.Go("run", "."))
	if len(got) != len(want) {
		t.Fatalf("got %d results, want %d", len(got), len(want))
	}
	for i := range want {
		if got[i] != want[i] {
			t.Fatalf("on %v got %s, want %s, from\n%s", inputs[i%len(inputs)], got[i], want[i], texts[i/len(inputs)])
		}
	}
}

// A programWriter writes well-typed function bodies that end.
type programWriter struct {
	*rand.Rand
	// values and closures hold the names in scope, other than vars.
	values, closures []string
	// jumps holds the statements that may leave the current one.
	jumps []string
	// locals holds the elements of the short arrays in scope.
	locals []string
	// inClosure is set where the arrays are out of reach.
	inClosure bool
	fresh     int
}

var vars = []string{"u", "u", "v", "v", "w", "w", "list[0]", "list[1]"}

func (w *programWriter) pick(options ...string) string { return options[w.IntN(len(options))] }

func (w *programWriter) body() string {
	w.values, w.jumps = []string{"a", "b"}, []string{"return u - v"}
	return fmt.Sprintf("var u = a; var v = b; var w = %s; var list = [b, 1];\n%s;\n%s",
		w.pick("0", "a", "a * b"), w.statements(3), w.pick("u", "v + w", "u * 9 + v * 3 + w + sum list"))
}

// with calls write while name is in the given list.
func with(list *[]string, name string, write func() string) string {
	*list = append(*list, name)
	defer func() { *list = (*list)[:len(*list)-1] }()
	return write()
}

func (w *programWriter) statements(depth int) string {
	list := make([]string, 1+w.IntN(3))
	for i := range list {
		list[i] = w.statement(depth)
	}
	return "(" + strings.Join(list, ";\n") + ")"
}

func (w *programWriter) statement(depth int) string {
	w.fresh++
	name := fmt.Sprint("n", w.fresh)
	inner := func() string { return w.statements(depth - 1) }
	loopBody := func() string {
		return with(&w.jumps, "break", func() string {
			return with(&w.jumps, "continue", func() string { return with(&w.values, name, inner) })
		})
	}
	choice := w.IntN(21)
	if depth == 0 {
		choice %= 5
	}
	if len(w.jumps) > 0 && w.IntN(12) < len(w.jumps) {
		return fmt.Sprintf("(if %s then %s)", w.condition(1), w.pick(w.jumps...))
	}
	switch choice {
	case 0, 1:
		return fmt.Sprintf("%s := %s", w.pick(vars...), w.number(2))
	case 2:
		return fmt.Sprintf("%[1]s := %[1]s %s %s", w.pick(vars...), w.pick("+", "-", "*"), w.number(1))
	case 3:
		return fmt.Sprintf("%s := %s", w.element(), w.number(2))
	case 4:
		return fmt.Sprintf("(let old = %[1]s in %[1]s := %[2]s; %[2]s := old)", w.pick(vars...), w.pick(vars...))
	case 5, 6:
		return fmt.Sprintf("(if %s then %s)", w.condition(1), inner())
	case 7:
		return fmt.Sprintf("(if %s then %s else %s)", w.condition(2), inner(), inner())
	case 8:
		return fmt.Sprintf("(if %s then %[2]s := %s else %[2]s := %[4]s)", w.condition(1), w.element(), w.number(1), w.number(1))
	case 9:
		return fmt.Sprintf("for %s in %s .. %s do %s end",
			name, w.pick("0", "0", "1", "(u & 3)"), w.pick("len xs", "3", "(v & 7)"), loopBody())
	case 10:
		return fmt.Sprintf("(var %[1]s = 0; while %[1]s < 3 && %s do %[1]s += 1; %[3]s end)", name, w.condition(1), loopBody())
	case 11:
		return fmt.Sprintf("(let %s = %s in %s)", name, w.number(2), with(&w.values, name, inner))
	case 12:
		// The branch keeps the closure from being inlined.
		return fmt.Sprintf("(let %s = if %s then %s else %s in %s)", name, w.condition(0), w.closure(), w.closure(), with(&w.closures, name, inner))
	case 13:
		return fmt.Sprintf("map %s &%s", w.closure(), w.pick("xs", "ys"))
	case 14:
		return fmt.Sprintf("(match %s with | 0 => %s | 1 => %s | 3 => %s | _ => %s end)",
			w.pick(vars...), w.statement(0), inner(), w.statement(0), w.pick("()", "u := 5", "v := u", `fail "other"`))
	case 15, 16:
		return fmt.Sprintf("for %s in %s do %s end", name,
			w.pick("len xs - 1 .. -1 by -1", "(u & 7) .. -1 by -1", "1 .. len xs by 3", "(v & 3) .. (u & 7) by b", "7 .. (w & 3) by -2"), loopBody())
	case 17:
		return fmt.Sprintf("static for %s in 0 .. 2 do %s end", name, loopBody())
	case 18:
		// A jump out of its scope would lose the array.
		defer func(jumps []string) { w.jumps = jumps }(w.jumps)
		w.jumps = nil
		body := with(&w.locals, name+"[0]", func() string { return with(&w.locals, name+"[1]", inner) })
		return fmt.Sprintf("(var %[1]s = alloc 2 u; %s; v += %[1]s[0] - %[1]s[1]; free %[1]s)", name, body)
	case 19:
		return w.pick("list := reverse list", "w := find &xs u", "u += find &ys[v & 3 ..] w", "fill &xs[u & 3 .. v & 7] w")
	}
	return w.pick("zipWith (fun x y -> x - y) &xs &ys", "u := fold (fun s x -> 3 * s + x) v &xs", "swap &xs 1 (w & 7)", "copy &xs &ys")
}

func (w *programWriter) closure() string {
	w.inClosure = true
	defer func() { w.inClosure = false }()
	return "(fun (x : Int) -> " + with(&w.values, "x", func() string { return "x + " + w.number(2) }) + ")"
}

func (w *programWriter) element() string {
	if len(w.locals) > 0 && w.IntN(3) > 0 {
		return w.pick(w.locals...)
	}
	index := w.pick("0", "1", "7", "u & 7", "v & 7")
	if last := w.values[len(w.values)-1]; w.IntN(2) == 0 {
		index = w.pick(last+" & 7", last+" & 7", last+" & 7", "("+last+" & 3) + 1", last)
	}
	return w.pick("xs", "ys") + "[" + index + "]"
}

func (w *programWriter) number(depth int) string {
	if depth == 0 {
		if !w.inClosure && w.IntN(4) == 0 {
			return w.element()
		}
		return w.pick(slices.Concat(vars, w.values, []string{"0", "1", "2", "(-1)"})...)
	}
	x, y := w.number(w.IntN(depth)), w.number(w.IntN(depth))
	switch choice := w.IntN(12); {
	case choice == 0:
		return fmt.Sprintf("(if %s then %s else %s)", w.condition(depth-1), x, y)
	case choice == 1:
		return fmt.Sprintf("(if %[1]s %[3]s %[2]s then %[1]s else %[2]s)", x, y, w.pick("<", "<=", ">", ">="))
	case choice == 2:
		return fmt.Sprintf("(%s %s %s)", w.pick("min", "max", "gcd"), x, y)
	case choice == 3:
		return fmt.Sprintf("(if %[2]s %[3]s then %[1]s %[4]s %[2]s else 0)", x, y, w.pick("> 0", "> 0", "< 9"), w.pick("/", "%", "<<"))
	case choice == 4:
		return fmt.Sprintf("(%s %s)", w.pick(append([]string{"depth", "abs", "-"}, w.closures...)...), x)
	case choice == 5 && len(w.closures) > 0:
		return fmt.Sprintf("(%s %s)", w.pick(w.closures...), x)
	}
	return fmt.Sprintf("(%s %s %s)", x, w.pick("+", "+", "-", "*", "&", "|", "^"), y)
}

func (w *programWriter) condition(depth int) string {
	switch choice := w.IntN(5); {
	case depth == 0 || choice < 2:
		// A variable on one side gives the literals their type.
		return fmt.Sprintf("(%s %s %s)", w.pick(vars...), w.pick("==", "/=", "<", ">="), w.number(min(depth, 1)))
	case choice == 2:
		return "(not " + w.condition(depth-1) + ")"
	}
	return fmt.Sprintf("(%s %s %s)", w.condition(depth-1), w.pick("&&", "||"), w.condition(depth-1))
}
