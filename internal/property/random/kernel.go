package random

// This file writes random kernels as source text.

import (
	"fmt"
	"slices"
	"strings"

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
	names  int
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
	start := pick(choose, 0, 0, 1, 9)
	if start > 0 && w.oneIn(3) {
		w.leaves = append(w.leaves, local{fmt.Sprintf("ys[i - %d]", 1+choose(start)), w.Out})
	}
	if w.oneIn(5) {
		w.leaves = append(w.leaves, local{"i", num.Int})
	}
	w.Source = fmt.Sprintf("export %s (a : %s) (&xs : %[2]s Array) (&ys : %s Array) : %s =\n  var acc = %s;\n  for i in %d .. len ys do\n    %s\n  end;\n  acc;;\n",
		name, w.In, w.Out, w.Result, w.literal(w.Result), start, w.statements(1+choose(3)))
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

func (w *kernelWriter) literal(k num.Kind) string {
	texts := []string{"0", "1", "2", "3", "7", "8", "100", "127"}
	switch {
	case num.Signed.Has(k):
		texts = append(texts, "-1", "-128", fmt.Sprint(uint64(1)<<(k.Bits()-1)-1))
	case num.Unsigned.Has(k):
		texts = append(texts, "128", "255", fmt.Sprint(^uint64(0)>>(64-k.Bits())))
	default:
		texts = append(texts, "0.1", "0.5", "-1", "-2.75", "1e20", "1e-20")
	}
	return fmt.Sprintf("(%s : %s)", pick(w.choose, texts...), k)
}

// converted returns text, which has the kind from, as one of the kind to.
func (w *kernelWriter) converted(text string, from, to num.Kind) string {
	if num.Complexes.Has(from) && !num.Complexes.Has(to) {
		text, from = fmt.Sprintf("(%s %s)", pick(w.choose, num.Real, num.Imag), text), from.Part()
	}
	if from == to {
		return text
	}
	return fmt.Sprintf("(%s %s)", to, text)
}

func (w *kernelWriter) expr(k num.Kind, depth int) string {
	if depth == 0 {
		if w.oneIn(5) {
			return w.literal(k)
		}
		leaf := pick(w.choose, w.leaves...)
		return w.converted(leaf.text, leaf.kind, k)
	}
	operand := func() string { return w.expr(k, depth-1-w.choose(depth)*w.choose(2)) }
	switch choice := w.choose(12); {
	case choice == 0:
		return fmt.Sprintf("(if %s then %s else %s)", w.condition(depth-1), operand(), operand())
	case choice == 1:
		from := w.someKind(num.Numbers)
		return w.converted(w.expr(from, depth-1), from, k)
	case choice == 2:
		return w.special(k, depth, operand)
	}
	ops := []num.Op{num.Add, num.Sub, num.Mul, num.Add, num.Sub, num.Mul, num.Div, num.Min, num.Max, num.Neg, num.Abs,
		num.Rem, num.And, num.Or, num.Xor, num.AndNot, num.Shl, num.Shr, num.Not,
		num.Sqrt, num.Floor, num.Ceil, num.Trunc, num.Round}
	op := pick(w.choose, filter(ops, func(op num.Op) bool { return op.Domain().Has(k) })...)
	switch {
	case op.Arity() == 1:
		return fmt.Sprintf("(%s %s)", op, operand())
	case op.IsShift():
		return binary(op, operand(), w.shiftCount(k))
	case op != num.Rem && (op != num.Div || !num.Integers.Has(k)):
		return binary(op, operand(), operand())
	case w.tame:
		return binary(op, operand(), pick(w.choose, "1", "2", "3", "7", "16", "100"))
	}
	return binary(op, operand(), binary(num.Or, operand(), "1"))
}

func (w *kernelWriter) shiftCount(k num.Kind) string {
	if w.oneIn(3) {
		return binary(num.And, w.expr(w.someKind(num.Integers), 0), pick(w.choose, "7", "127"))
	}
	return fmt.Sprint(pick(w.choose, 0, 1, 3, k.Bits()-1, k.Bits(), k.Bits()+1))
}

// special returns a form that only some kinds have.
func (w *kernelWriter) special(k num.Kind, depth int, operand func() string) string {
	switch {
	case num.Complexes.Has(k):
		return binary(num.Complex, w.expr(k.Part(), depth-1), w.expr(k.Part(), depth-1))
	case k == num.Float64 && w.oneIn(3):
		return fmt.Sprintf("(floatFromBits %s)", w.expr(num.Uint64, depth-1))
	case num.Floats.Has(k) && !w.tame:
		return fmt.Sprintf("(%s %s)", pick(w.choose, "sin", "cos", "exp", "log"), operand())
	case k == num.Uint64:
		// The bits of a NaN are not promised.
		return fmt.Sprintf("(let f = %s in if f == f then floatBits f else 0)", w.expr(num.Float64, depth-1))
	case num.Integers.Has(k) && k.Bits() <= 16:
		low, high := 0, 1<<k.Bits()-1
		if num.Signed.Has(k) {
			low, high = -(high+1)/2, high/2
		}
		wide := pick(w.choose, num.Int32, num.Int)
		sum := binary(pick(w.choose, num.Add, num.Sub), w.converted(operand(), k, wide), w.converted(operand(), k, wide))
		return fmt.Sprintf("(%s (max (min %s %d) (%d)))", k, sum, high, low)
	}
	return binary(num.Add, binary(num.Mul, operand(), operand()), operand())
}

func (w *kernelWriter) condition(depth int) string {
	if depth > 0 && w.oneIn(3) {
		parts := []string{w.condition(depth - 1), w.condition(depth - 1)}
		return pick(w.choose, "", "not ") + "(" + strings.Join(parts, pick(w.choose, " && ", " || ")) + ")"
	}
	k := w.someKind(num.Numbers)
	ops := filter([]num.Op{num.Lt, num.Le, num.Gt, num.Ge, num.Eq, num.Ne}, func(op num.Op) bool { return op.Domain().Has(k) })
	return binary(pick(w.choose, ops...), w.expr(k, depth), w.expr(k, 0))
}
