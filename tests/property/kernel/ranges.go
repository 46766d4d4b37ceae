package kernel

// This file mixes narrow integers, for which the vectoriser picks lanes by the
// ranges that it works out.

import (
	"fmt"

	"example.com/elevator/internal/num"
)

func (w *writer) ranges() string {
	w.fast, w.u = false, w.anyInteger()
	return along("d[i] := " + w.mixture(w.u, 4))
}

func (w *writer) anyInteger() num.Kind {
	return pick(w, append(num.Integers.Kinds(), num.Int, num.Int32, num.Uint8)...)
}

// mixture returns a k that is converted from another kind.
func (w *writer) mixture(k num.Kind, depth int) string {
	return fmt.Sprintf("(%s %s)", k, w.ranged(w.anyInteger(), depth))
}

// edge returns a number near the end of some kind, as a k.
func (w *writer) edge(k num.Kind) string {
	return typed(num.OfInt(k, pick[int64](w, 0, 1, 2, 3, 10, 127, 128, 255, 255, 256, 32767, 65535, 1<<31-1, -1, -128, -32768)), k)
}

func (w *writer) ranged(k num.Kind, depth int) string {
	if depth == 0 {
		return w.fill("(%s ${b[i] or b[i] or c[i] or c[i] or x or i})", k)
	}
	first, second := w.ranged(k, w.rng.IntN(depth)), w.ranged(k, depth-1)
	if w.oneIn(4) {
		first = w.edge(k)
	}
	const (
		binary = "(%[1]s ${+ or + or - or - or * or & or | or ^ or &^} %[2]s)"
		arm    = "${p or q or %[3]s or p + q or p - q or q - p or min p %[3]s or max q %[3]s}"
		choice = "(let (p, q) = (%[2]s, %[1]s) in if ${p or p + q} ${< or <= or > or >= or == or /=} ${q or %[3]s} then " + arm + " else " + arm + ")"
	)
	if w.oneIn(12) {
		return w.mixture(k, depth-1)
	}
	return w.fill(pick(w,
		binary, binary, binary, binary, choice, choice,
		"(${- or ^ or abs} %[2]s)",
		"(%[2]s ${<< or >>} ${1 or 7 or 8 or 15 or 33 or (Uint8 c[i] & 15)})",
		"(%[2]s ${/ or %%} ${2 or 3 or 7 or 16 or 100})",
		"(${min or max} ${%[1]s or %[3]s} %[2]s)",
		"(clamp %[3]s %[4]s %[2]s)",
	), first, second, w.edge(k), w.edge(k))
}
