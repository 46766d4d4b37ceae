package random

// This file writes random kernels as source text.

import (
	"fmt"
	"slices"

	"example.com/elevator/internal/num"
)

// Reach is how much longer xs is than ys, and so how far ahead a kernel may read.
const Reach = 3

// A Kernel is the source of an export that cannot fail:
//
//	export Name (a : In) (&xs : In Array) (&ys : Out Array) : Result
type Kernel struct {
	Name, Source    string
	In, Out, Result num.Kind
}

type local struct {
	text string
	kind num.Kind
}

type kernelWriter struct {
	Kernel
	choose Chooser
	// leaves holds the variables and the elements in scope.
	leaves []local
	// targets holds the elements of ys, beside ys[i], that may be written.
	targets []string
	names   int
	// tame keeps to the forms that are most likely to vectorise.
	tame bool
}

// NewKernel returns a kernel that reads numbers of the given kind.
func NewKernel(choose Chooser, name string, in num.Kind) Kernel {
	w := &kernelWriter{Kernel: Kernel{Name: name, In: in, Out: in}, choose: choose, tame: choose(3) > 0}
	if w.oneIn(3) {
		w.Out = w.anyKind()
	}
	w.Result = pick(choose, w.In, w.Out, w.anyKind())
	w.leaves = []local{{"xs[i]", w.In}, {"ys[i]", w.Out}, {"a", w.In}, {fmt.Sprintf("xs[i + %d]", 1+choose(Reach)), w.In}}
	w.Source = fmt.Sprintf("export %s (a : %s) (&xs : %[2]s Array) (&ys : %s Array) : %s =\n", name, w.In, w.Out, w.Result)
	w.Source += fmt.Sprintf("  static let table = [%s, %s, %s, %s] in\n", w.literal(w.In), w.literal(w.In), w.literal(w.In), w.literal(w.In))
	w.Source += fmt.Sprintf("  var acc = %s;\n", w.literal(w.Result))
	for range pick(choose, 1, 1, 1, 2, 3) {
		w.Source += "  " + w.with(w.loop, w.rareLeaves()...) + ";\n"
	}
	w.Source += "  acc;;\n"
	return w.Kernel
}

func (w *kernelWriter) oneIn(n int) bool { return w.choose(n) == n-1 }

func (w *kernelWriter) anyKind() num.Kind { return pick(w.choose, num.Numbers.Kinds()...) }

// someKind returns one in a set, and mostly one that the kernel has already.
func (w *kernelWriter) someKind(set num.Set) num.Kind {
	if k := pick(w.choose, w.In, w.Out); set.Has(k) && !w.oneIn(4) {
		return k
	}
	return pick(w.choose, set.Kinds()...)
}

func (w *kernelWriter) name(stem string) string {
	w.names++
	return fmt.Sprint(stem, w.names)
}

// with returns what write gives with more leaves in scope.
func (w *kernelWriter) with(write func() string, leaves ...local) string {
	outer := w.leaves
	w.leaves = slices.Concat(outer, leaves, leaves)
	defer func() { w.leaves = outer }()
	return write()
}

func (w *kernelWriter) statements(n int) string {
	if n == 1 {
		return w.statement()
	}
	rest := func() string { return w.statements(n - 1) }
	if w.oneIn(2) {
		return w.statement() + ";\n    " + rest()
	}
	v := local{w.name("t"), w.someKind(num.Numbers)}
	text := fmt.Sprintf("var %s = %s;\n    ", v.text, w.expr(v.kind, 2))
	if w.oneIn(2) {
		text += w.with(func() string { return w.update(v) }, v) + ";\n    "
	}
	return text + w.with(rest, v)
}

// update changes a variable in a branch or in an inner loop.
func (w *kernelWriter) update(v local) string {
	assignment := func() string { return fmt.Sprintf("%s := %[1]s + %s", v.text, w.expr(v.kind, 1)) }
	k := w.name("k")
	switch choice := w.choose(4); {
	case choice == 0:
		return fmt.Sprintf("(if %s then %s)", w.condition(1), assignment())
	case choice == 1 && !w.tame:
		counted := w.with(assignment, local{k, num.Int})
		return fmt.Sprintf("var %s = 0; while %[1]s < i %% 3 do %s; %[1]s := %[1]s + 1 end", k, counted)
	}
	body := w.with(assignment, local{"xs[i + " + k + "]", w.In})
	return fmt.Sprintf("%sfor %s in 0 .. %d do %s end", pick(w.choose, "static ", ""), k, Reach, body)
}

func (w *kernelWriter) statement() string {
	depth := 1 + w.choose(3)
	switch w.choose(10) {
	case 0, 1:
		return w.reduction(depth)
	case 2:
		return "xs[i] := " + w.expr(w.In, depth)
	case 3:
		return fmt.Sprintf("(if %s then %s)", w.condition(1), w.statement())
	case 4:
		return fmt.Sprintf("(if %s then %s else %s)", w.condition(1), w.statement(), w.statement())
	case 5:
		if len(w.targets) > 0 {
			return pick(w.choose, w.targets...) + " := " + w.expr(w.Out, depth)
		}
	}
	return "ys[i] := " + w.expr(w.Out, depth)
}

func (w *kernelWriter) reduction(depth int) string {
	ops := filter([]num.Op{num.Add, num.Add, num.Sub, num.Mul, num.Min, num.Max, num.And, num.Or, num.Xor},
		func(op num.Op) bool { return op.Domain().Has(w.Result) })
	return "acc := " + binary(pick(w.choose, ops...), "acc", w.expr(w.Result, depth-1))
}

func binary(op num.Op, x, y string) string {
	if op.IsInfix() {
		return fmt.Sprintf("(%s %s %s)", x, op, y)
	}
	return fmt.Sprintf("(%s %s %s)", op, x, y)
}
