package random

// This file writes the expressions of random kernels.

import (
	"fmt"
	"strings"

	"example.com/elevator/internal/num"
)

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
