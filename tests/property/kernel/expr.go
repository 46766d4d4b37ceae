package kernel

import (
	"fmt"
	"slices"
	"strings"

	"example.com/elevator/internal/num"
)

func typed(text any, k num.Kind) string { return fmt.Sprintf("(%v : %s)", text, k) }

func (w *writer) literal(k num.Kind) string {
	texts := []string{"0", "1", "2", "3", "7", "8", "100", "127"}
	switch {
	case w.fast:
		texts = []string{"0", "1", "2", "3", "-1"}
	case num.Signed.Has(k):
		texts = append(texts, "-1", "-128", fmt.Sprint(uint64(1)<<(k.Bits()-1)-1), fmt.Sprint(w.rng.Int64()>>(64-k.Bits())))
	case num.Unsigned.Has(k):
		texts = append(texts, "128", "255", fmt.Sprint(^uint64(0)>>(64-k.Bits())), fmt.Sprint(w.rng.Uint64()>>(64-k.Bits())))
	default:
		texts = append(texts, "0.1", "0.5", "-1", "-2.75", "1e20", "1e-20")
	}
	return typed(pick(w, texts...), k)
}

// someKind returns one in a set, and mostly one that the kernel has already.
func (w *writer) someKind(set num.Set) num.Kind {
	if k := pick(w, w.t, w.t, w.u); set.Has(k) && (w.tame || !w.oneIn(4)) {
		return k
	}
	if w.fast && !set.Has(w.t) {
		return num.Int32
	}
	return w.anyKind(set)
}

// wider returns a kind of the same sort as k that is at least as wide.
func (w *writer) wider(k num.Kind) num.Kind {
	if !num.Integers.Has(k) {
		return k
	}
	kinds := (num.Integers &^ num.Only(num.Nat)).Kinds()
	return pick(w, slices.DeleteFunc(kinds, func(wide num.Kind) bool { return wide.Bits() < min(2*k.Bits(), 64) })...)
}

// converted returns text, which has the kind from, as one of the kind to.
func (w *writer) converted(text string, from, to num.Kind) string {
	if num.Complexes.Has(from) && !num.Complexes.Has(to) {
		text, from = fmt.Sprintf("(%s %s)", pick(w, num.Real, num.Imag), text), from.Part()
	}
	if from == to {
		return text
	}
	return fmt.Sprintf("(%s %s)", to, text)
}

func binary(op num.Op, x, y string) string {
	if op.IsInfix() {
		return fmt.Sprintf("(%s %s %s)", x, op, y)
	}
	return fmt.Sprintf("(%s %s %s)", op, x, y)
}

// operation picks one of ops that serves k.
func (w *writer) operation(k num.Kind, ops ...num.Op) num.Op {
	return pick(w, slices.DeleteFunc(slices.Clone(ops), func(op num.Op) bool { return !op.Domain().Has(k) })...)
}

// mix combines terms so that a wrong value of any is likely to show.
func (w *writer) mix(k num.Kind, terms ...string) string {
	text := terms[0]
	for _, term := range terms[1:] {
		if num.Integers.Has(k) && w.oneIn(3) {
			text = binary(num.Mul, text, "3")
		}
		text = binary(w.operation(k, num.Add, num.Add, num.Sub, num.Xor), text, term)
	}
	return text
}

// update changes a target, in either spelling.
func (w *writer) update(target string, op num.Op, operand string) string {
	compound := []num.Op{num.Add, num.Sub, num.Mul, num.Rem, num.And, num.Or, num.Xor, num.Shl, num.Shr}
	switch {
	case slices.Contains(compound, op) && w.oneIn(2):
		return fmt.Sprintf("%s %s= %s", target, op, operand)
	case slices.Contains([]num.Op{num.Add, num.Mul, num.Min, num.Max, num.And, num.Or, num.Xor}, op) && w.oneIn(4):
		return target + " := " + binary(op, operand, target)
	}
	return target + " := " + binary(op, target, operand)
}

var (
	// exactOps give the same result in any order, on small integers.
	exactOps = []num.Op{num.Add, num.Sub, num.Mul, num.Add, num.Sub, num.Mul, num.Min, num.Max, num.Neg, num.Abs}
	otherOps = []num.Op{
		num.Div, num.Rem, num.And, num.Or, num.Xor, num.AndNot, num.Shl, num.Shr, num.Not,
		num.Sqrt, num.Floor, num.Ceil, num.Trunc, num.Round,
	}
	bitOps = []num.Op{
		num.OnesCount, num.LeadingZeros, num.TrailingZeros, num.RotateLeft, num.ReverseBytes, num.ReverseBits, num.MulHigh, num.FMA,
	}
)

func (w *writer) leaf(k num.Kind) string {
	leaf := pick(w, w.leaves...)
	return w.converted(leaf.text, leaf.kind, k)
}

func (w *writer) expr(k num.Kind, depth int) string {
	if depth == 0 {
		return w.leaf(k)
	}
	operand := func() string { return w.expr(k, depth-1-w.rng.IntN(depth)*w.rng.IntN(2)) }
	second := func() string {
		if w.oneIn(3) {
			return w.literal(k)
		}
		return operand()
	}
	ops := slices.Concat(exactOps, otherOps)
	switch choice := w.rng.IntN(12); {
	case choice == 0:
		return fmt.Sprintf("(if %s then %s else %s)", w.condition(depth-1), operand(), second())
	case choice == 1:
		from := w.someKind(num.Numbers)
		return w.converted(w.expr(from, depth-1), from, k)
	case w.fast:
		ops = exactOps
	case choice == 2:
		return w.idiom(k, depth, operand)
	case choice == 3 && num.Reals.Has(k):
		ops = bitOps
	}
	return w.applied(w.operation(k, ops...), k, operand, second)
}

// applied returns an operation that cannot fail.
func (w *writer) applied(op num.Op, k num.Kind, operand, second func() string) string {
	result, _ := op.Result(k)
	switch {
	case op == num.Not:
		return fmt.Sprintf("(^%s)", operand())
	case op.Arity() == 1:
		return w.converted(fmt.Sprintf("(%s %s)", op, operand()), result, k)
	case op.Arity() == 3:
		return fmt.Sprintf("(%s %s %s %s)", op, operand(), second(), second())
	case op.TakesCount():
		return binary(op, operand(), w.count(op, k))
	case op != num.Rem && (op != num.Div || !num.Integers.Has(k)):
		return binary(op, operand(), second())
	case w.tame && w.oneIn(4):
		return binary(op, operand(), binary(num.Or, w.converted("x", w.t, k), "1"))
	case w.tame:
		return binary(op, operand(), pick(w, "1", "2", "3", "7", "10", "16", "100", "127"))
	}
	return binary(op, operand(), binary(num.Or, operand(), "1"))
}

func (w *writer) count(op num.Op, k num.Kind) string {
	switch {
	case op == num.RotateLeft && w.oneIn(4):
		return pick(w, "(-3)", "k", w.leaf(w.someKind(num.Integers)))
	case w.oneIn(3):
		return binary(num.And, pick(w, "m", w.leaf(w.someKind(num.Integers))), pick(w, "7", "127"))
	}
	return fmt.Sprint(pick(w, 0, 1, 3, 4, 8, w.rng.IntN(k.Bits()), k.Bits()-1, k.Bits(), k.Bits()+1))
}

// limits returns the range of a narrow integer kind.
func limits(k num.Kind) (low, high int64) {
	if num.Signed.Has(k) {
		return -1 << (k.Bits() - 1), 1<<(k.Bits()-1) - 1
	}
	return 0, 1<<k.Bits() - 1
}

// idiom returns a form that only some kinds have, or that a target may have one
// instruction for. Now and then a constant is just off, so that it must not match.
func (w *writer) idiom(k num.Kind, depth int, operand func() string) string {
	switch {
	case num.Complexes.Has(k):
		return binary(num.Complex, w.expr(k.Part(), depth-1), w.expr(k.Part(), depth-1))
	case k == num.Float64 && w.oneIn(3):
		return fmt.Sprintf("(floatFromBits %s)", w.expr(num.Uint64, depth-1))
	case k == num.Float32 && w.oneIn(3):
		return fmt.Sprintf("(float32FromBits %s)", w.expr(num.Uint32, depth-1))
	case num.Floats.Has(k) && !w.tame:
		return fmt.Sprintf("(%s %s)", pick(w, "sin", "cos", "exp", "log", "tanh"), operand())
	case num.Floats.Has(k):
		return fmt.Sprintf("(clamp %s %s %s)", w.literal(k), w.literal(k), operand())
	case k == num.Uint64:
		// The bits of a NaN are not promised.
		return fmt.Sprintf("(let f = %s in if f == f then floatBits f else %s)", w.expr(num.Float64, depth-1), typed(0, k))
	case k == num.Uint32 && w.oneIn(3):
		return fmt.Sprintf("(let f = %s in if f == f then float32Bits f else %s)", w.expr(num.Float32, depth-1), typed(0, k))
	case k.Bits() == 64:
		return binary(num.Add, binary(num.Mul, operand(), operand()), operand())
	}
	wide := pick(w, num.Int, num.Int64, num.Int32)
	if k.Bits() == 32 {
		wide = num.Int
	}
	low, high := limits(k)
	if w.oneIn(6) {
		low, high = low+w.rng.Int64N(3)-1, high+w.rng.Int64N(3)-1
	}
	x, y := w.converted(operand(), k, wide), w.converted(operand(), k, wide)
	return w.converted(w.fill(pick(w,
		"(max (min (%[1]s ${+ or -} %[2]s) %[4]d) (%[3]d))",
		"(clamp (%[3]d) %[4]d (%[1]s ${+ or - or *} %[2]s))",
		"((%[1]s + %[2]s + ${1 or 1 or 0 or 2}) ${>> 1 or / 2})",
		"(abs (%[1]s - %[2]s))",
		"((%[1]s * %[2]s ${+ 0 or + 128 or + 16384}) >> ${%[5]d or %[5]d or 15 or 7})",
		"((%[1]s * %[2]s + 127) / 255)",
		"((${3 or 77 or 19595} * %[1]s + ${1 or 150 or 38470} * %[2]s + ${2 or 32768}) >> ${2 or 8 or 16})",
	), x, y, low, high, k.Bits()), wide, k)
}

func (w *writer) comparison(k num.Kind, x, y string) string {
	op := w.operation(k, num.Lt, num.Le, num.Gt, num.Gt, num.Ge, num.Eq, num.Eq, num.Ne)
	if op == num.Ne && w.oneIn(2) {
		return fmt.Sprintf("(%s != %s)", x, y)
	}
	return binary(op, x, y)
}

func (w *writer) condition(depth int) string {
	if depth > 0 && w.oneIn(3) {
		parts := []string{w.condition(depth - 1), w.condition(depth - 1)}
		return pick(w, "", "!") + "(" + strings.Join(parts, pick(w, " && ", " || ")) + ")"
	}
	k := w.someKind(num.Numbers)
	return w.comparison(k, w.expr(k, depth), pick(w, w.leaf(k), w.leaf(k), w.literal(k)))
}

// test returns a condition that the inputs can make rare, common, or true up to some index.
func (w *writer) test() string {
	elements := slices.DeleteFunc(slices.Clone(w.leaves), func(l local) bool { return l.kind != w.t || l.text == "x" })
	if len(elements) == 0 || w.oneIn(4) {
		return w.condition(1)
	}
	return w.comparison(w.t, pick(w, elements...).text, "x")
}
