package kernel

import (
	"fmt"
	"strings"

	"example.com/elevator/internal/num"
)

// loop returns a loop whose counter i lies between low and n. Its body reads b
// and c, and what it may write: a[i] and d[i].
func (w *writer) loop(low int, body func() string) string {
	text := w.with(body, w.elements()...)
	return w.fill(w.header(low, text), low, text)
}

func (w *writer) elements() []local {
	leaves := []local{{"b[i]", w.t}, {"b[i]", w.t}, {"c[i]", w.t}, {"a[i]", w.t}}
	if w.oneIn(2) {
		leaves = append(leaves, local{"d[i]", w.u})
	}
	if w.oneIn(3) {
		leaves = append(leaves, local{w.fill("${b or c}[i + ${1 or 2 or 3 or 17 or m}]"), w.t})
	}
	if w.oneIn(6) && !w.fast {
		leaves = append(leaves, local{"i", num.Int})
	}
	if w.oneIn(8) {
		leaves = append(leaves, local{"c[" + w.oddIndex() + "]", w.t})
	}
	return leaves
}

// oddIndex returns an index that does not simply follow i.
func (w *writer) oddIndex() string {
	return w.fill("${0 or n / 2 or m or i / 2 or i & 3 or i % 3 or n - 1 - i or 2 * i or 3 * i + 1 or i * k or i + k or " +
		"max (i - 1) 0 or min (i + 1) (n - 1) or (i + 1) % n or Uint8 i or Int32 i + 1}")
}

// header returns the template of a loop from %[1]d, with the body %[2]s.
func (w *writer) header(low int, body string) string {
	const end = " do\n%[2]s\nend"
	switch choice := w.rng.IntN(24); {
	case choice < 3:
		return "for i in ${%[1]d + 1 or %[1]d + m or %[1]d + k or %[1]d + n / 2} .. n" + end
	case choice < 5:
		return "for i in %[1]d .. ${n - 1 or n - k or n / 2 or min n 100 or n - m}" + end
	case choice == 5:
		return "for r in %[1]d .. n do\nlet i = n - 1 + %[1]d - r in\n%[2]s\nend"
	case choice == 6:
		return fmt.Sprintf("(if n >= %d then for i in %%[1]d .. %[1]d", low+pick(w, 3, 4, 8, 16, 19, 32, 64, 100)) + end + ")"
	case choice == 7 && len(body) < 200:
		return fmt.Sprintf("(if n >= %d then static for i in %%[1]d .. %[1]d", low+pick(w, 4, 8, 16, 19)) + end + ")"
	case (choice == 8 || choice == 11) && !strings.Contains(body, "continue"):
		return pick(w,
			"(var i = %[1]d;\nwhile ${i < n or i <= n - 1 or n > i or i + 1 < n or i + 3 <= n} do\n(%[2]s);\ni += ${1 or 1 or 2 or 3}\nend;\n"+w.variable("0")+" := i)",
			"(var i = %[1]d;\nwhile i != max n %[1]d do\n(%[2]s);\ni += 1\nend)",
			"(var i = n;\nwhile ${i > %[1]d or i >= %[1]d + 1} do\ni -= 1;\n%[2]s\nend)",
		)
	case choice == 9:
		return "for i in ${%[1]d .. n by 2 or %[1]d .. n by 3 or %[1]d .. n by k or n - 1 .. %[1]d - 1 by -1 or n - 1 .. %[1]d - 1 by -2}" + end
	case choice == 10:
		return fmt.Sprintf("for start in %%[1]d .. n by %d do\nfor i in start .. min (start + %[1]d) n", pick(w, 8, 50, 128)) + end + "\nend"
	}
	return "for i in %[1]d .. n" + end
}

// store writes a[i] or d[i].
func (w *writer) store() string {
	target := pick(w, local{"a[i]", w.t}, local{"a[i]", w.t}, local{"d[i]", w.u})
	value := w.expr(target.kind, 1+w.rng.IntN(2))
	if w.oneIn(4) {
		return w.update(target.text, w.operation(target.kind, num.Add, num.Sub, num.Mul, num.Xor, num.And, num.Or, num.Max), value)
	}
	return target.text + " := " + value
}

// each returns a loop whose body is one of the templates.
func (w *writer) each(templates []string, args ...any) string {
	return w.loop(0, func() string { return w.fill(pick(w, templates...), args...) })
}

// sometimes returns what write gives, or nothing.
func (w *writer) sometimes(oneIn int, write func() string) string {
	if w.oneIn(oneIn) {
		return write()
	}
	return ""
}

// perhapsIf puts a statement under a condition, now and then.
func (w *writer) perhapsIf(oneIn int, statement string) string {
	if w.oneIn(oneIn) {
		return fmt.Sprintf("(if %s then (%s))", w.test(), statement)
	}
	return statement
}

// repeated joins what write gives for each of 0 up to n.
func repeated(n int, write func(int) string) string {
	steps := make([]string, n)
	for i := range steps {
		steps[i] = write(i)
	}
	return seq(steps...)
}

// plus returns base with a constant offset.
func plus(base string, offset int) string {
	switch {
	case offset < 0:
		return fmt.Sprint(base, " - ", -offset)
	case offset > 0:
		return fmt.Sprint(base, " + ", offset)
	}
	return base
}
