package kernel

// This file writes loops that carry variables from one iteration to the next.

import (
	"fmt"

	"example.com/elevator/internal/num"
)

var carriedFamilies = []family{
	{"reduce", num.Numbers, (*writer).reduction, true},
	{"widen", num.Integers, (*writer).widening, false},
	{"extreme", num.Reals, (*writer).extreme, true},
	{"previous", num.Numbers, (*writer).previous, false},
	{"induction", num.Reals, (*writer).induction, true},
	{"scan", num.Reals, (*writer).scan, true},
	{"compact", num.Reals, (*writer).compaction, false},
}

func (w *writer) reduction() string {
	return w.loop(0, func() string {
		return seq(w.sometimes(4, w.store), repeated(pick(w, 1, 1, 2, 3), func(int) string {
			k := pick(w, w.t, w.t, w.u)
			if w.oneIn(6) {
				return w.fill(pick(w, "%s := %[1]s ${&& or ||} $C", "(if $C then %s := ${True or False})", "%s := %[1]s /= $C"), w.result(pick(w, "True", "False")))
			}
			v, term := w.result(w.literal(k)), w.expr(k, w.rng.IntN(3))
			op := w.operation(k, num.Add, num.Add, num.Add, num.Sub, num.Mul, num.Min, num.Max, num.And, num.Or, num.Xor)
			if op == num.Mul && w.fast {
				term = w.fill("(if $C then %s else %s)", typed(-1, k), typed(1, k))
			} else if op == num.Mul && num.Integers.Has(k) {
				term = binary(num.Or, term, "1")
			}
			// Using the variable twice, or on the right of a minus, makes it no plain reduction.
			twice := w.sometimes(8, func() string { return pick(w, w.update(v, num.Add, w.leaf(k)), v+" := "+binary(num.Sub, w.leaf(k), v)) })
			return seq(w.perhapsIf(4, w.update(v, op, term)), twice)
		}))
	})
}

// widening sums narrow terms in a wide variable.
func (w *writer) widening() string {
	w.u = w.kindOfWidth(num.Integers, w.t.Bits())
	wide := w.wider(w.t)
	middle := pick(w, wide, wide, w.wider(w.t))
	b, c := w.converted("b[i]", w.t, middle), pick(w, w.converted("c[i]", w.t, middle), w.converted("d[i]", w.u, middle))
	terms := []string{
		"%[1]s", "(%[1]s * %[2]s)", "(%[1]s * %[2]s)", "(%[1]s * %[1]s)", "(abs (%[1]s - %[2]s))", "((%[1]s - %[2]s) * (%[1]s - %[2]s))",
		"(max %[1]s %[2]s - min %[1]s %[2]s)", "(%[1]s * ${3 or 127 or 255})", "(if $C then %[1]s else 0)",
		w.converted("(onesCount (${b[i] or b[i] ^ c[i] or b[i] & c[i]}))", num.Int, middle),
	}
	return w.loop(0, func() string {
		return repeated(pick(w, 1, 1, 2), func(int) string {
			v := w.result(w.literal(wide))
			if w.oneIn(4) {
				return w.fill("(if $C then %s)", w.update(v, num.Add, "1"))
			}
			return w.update(v, pick(w, num.Add, num.Add, num.Add, num.Sub), w.converted(w.fill(pick(w, terms...), b, c), middle, wide))
		})
	})
}

// extreme finds a least or a greatest element, or the last that passes a test.
func (w *writer) extreme() string {
	best, index := w.variable(pick(w, "x", "b[0]", w.literal(w.t))), pick(w, num.Int, num.Int, num.Int32, num.Uint8)
	at, counter := w.result(typed(0, index)), w.converted("i", num.Int, index)
	return w.loop(w.rng.IntN(2), func() string {
		return w.fill("let t = ${b[i] or b[i] or abs b[i] or $T} in\n"+pick(w,
			"if t ${> or < or >= or <=} %[1]s then (%[1]s := t; %[2]s := %[3]s)",
			"if %[1]s ${> or < or >= or <=} t then (%[2]s := %[3]s; %[1]s := t)",
			"if t ${> or <} %[1]s then %[1]s := t;\n%[4]s := %[1]s",
			"%[1]s := ${min or max} %[1]s t;\n%[4]s := ${min or max} t %[4]s",
			"if $C && t > %[1]s then (%[1]s := t; %[2]s := %[3]s; %[4]s := c[i])",
			"if $C then (%[2]s := %[3]s; %[4]s := t)",
			"if !(t <= %[1]s) then (%[1]s := t; %[2]s := %[3]s)",
		), best, at, counter, w.result("x"))
	})
}

// previous uses values from earlier iterations.
func (w *writer) previous() string {
	last, older := w.variable(pick(w, "x", w.literal(w.t))), w.variable(w.literal(w.t))
	templates := []string{
		"a[i] := $T - %[1]s;\n%[1]s := b[i]",
		"let t = $T in\na[i] := t + %[1]s;\n%[1]s := t",
		"a[i] := b[i] + %[1]s - %[2]s;\n%[2]s := %[1]s;\n%[1]s := b[i]",
		"let t = a[i] in\na[i] := t - %[1]s;\n%[1]s := t",
		"a[i] := %[1]s;\n%[1]s := $T",
		"%[1]s := $T;\na[i] := %[1]s * %[1]s;\n%[1]s := $T;\nc[i] := %[1]s",
		"(if b[i] /= %[1]s then a[i] := $T);\n%[1]s := b[i]",
		"(if $C then %[1]s := b[i]);\na[i] := %[1]s",
		"let t = %[1]s in\n%[1]s := %[2]s;\n%[2]s := t;\na[i] := b[i] + t",
		"(%[2]s, %[1]s, a[i]) := (%[1]s, b[i], %[2]s + c[i])", "(a[i], %[1]s) := (%[1]s, a[i])",
	}
	if w.oneIn(8) {
		return w.each([]string{"a[i] := b[i] + b[%[1]s];\n%[1]s := i"}, w.variable("n - 1"))
	}
	return w.each(templates, last, older)
}

func (w *writer) induction() string {
	j := w.variable(w.fill("${0 or 0 or 1 or m}"))
	if w.oneIn(3) {
		return w.loop(0, func() string {
			v := w.variable(w.literal(w.t))
			return seq(w.shuffled("a[i] := "+w.mix(w.t, v, "b[i]"), w.update(v, pick(w, num.Add, num.Sub), pick(w, "x", typed(1, w.t))))...)
		})
	}
	return w.each([]string{
		"a[i] := b[%[1]s] + $T;\n%[1]s := %[1]s + ${1 or 2 or 3 or k}",
		"%[1]s := %[1]s + ${1 or 2 or k};\na[%[1]s] := b[i]",
		"if $C then (a[%[1]s] := b[i]; %[1]s := %[1]s + 1) else (a[%[1]s] := c[i]; %[1]s := %[1]s + ${1 or 1 or 2})",
		"a[%[1]s] := b[i];\n%[1]s := %[1]s + 1;\na[%[1]s] := c[i];\n%[1]s := %[1]s + 1",
		"a[n + m - %[1]s] := b[i];\n%[1]s := %[1]s + 1",
		"a[i] := b[%[1]s];\n%[1]s := %[1]s + 1;\nif %[1]s >= ${3 or 4 or m} then %[1]s := 0",
		"a[i] := b[%[1]s & 1023];\n%[1]s := %[1]s + i",
	}, j)
}

// scan writes running sums, sums of those, and recurrences.
func (w *writer) scan() string {
	k := pick(w, w.t, w.t, w.wider(w.t))
	op := w.operation(k, num.Add, num.Add, num.Add, num.Sub, num.Xor, num.Max, num.Min, num.Or)
	if w.oneIn(4) {
		return w.loop(2, func() string {
			before := w.fill("a[i - ${1 or 1 or 2}]")
			return "a[i] := " + binary(w.operation(w.t, num.Add, num.Add, num.Xor, num.Max), pick(w, before, before, binary(num.Mul, before, "c[i]")), w.leaf(w.t))
		})
	}
	v := w.variable(w.literal(k))
	return w.loop(0, func() string {
		step := w.perhapsIf(6, w.update(v, op, w.expr(k, w.rng.IntN(2))))
		switch w.rng.IntN(6) {
		case 0, 1:
			return seq(w.shuffled(step, w.update(w.result(w.literal(k)), num.Add, v))...)
		case 3:
			if num.Floats.Has(k) && !w.fast {
				step = w.update(v, num.Add, "(sqrt (abs b[i]) / (2 + c[i] * c[i]))")
			}
		case 2:
			step = fmt.Sprintf("%s := %[1]s * %s + %s", v, w.literal(k), w.leaf(k))
		}
		return seq(w.shuffled(step, "a[i] := "+w.converted(v, k, w.t))...)
	})
}

func (w *writer) compaction() string {
	count := w.result(w.fill("${0 or 0 or 0 or m}"))
	keep := w.update(count, num.Add, "1")
	w.leaves = append(w.leaves, local{"b[i]", w.t})
	return w.fill("for i in ${0 or 0 or 1} .. n do\n"+pick(w,
		"if $C then (a[%[1]s] := b[i]; %[2]s)",
		"if $C then (a[%[1]s] := $T; %[2]s)",
		"if $C then (%[2]s; a[%[1]s ${- 1 or + 0}] := $T)",
		"if $C then (b[%[1]s] := b[i]; %[2]s)",
		"if $C then (a[%[1]s] := b[i]; d[%[1]s] := %[3]s; %[2]s)",
		"a[%[1]s] := b[i];\nif $C then %[2]s",
		"if $C then (a[%[1]s] := b[i]; %[2]s) else c[i - %[1]s + m] := b[i]",
		"if $C then (a[i] := c[%[1]s]; %[2]s)",
		"if $C then (a[%[1]s] := b[i]; %[1]s := %[1]s + 2)",
		"if i == 0 || b[i] /= b[i - 1] then (${a or b}[%[1]s] := b[i]; %[2]s)",
	)+"\nend", count, keep, w.converted("i", num.Int, w.u))
}
