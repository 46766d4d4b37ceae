package kernel

// This file writes code that leaves early, or fails.

import (
	"example.com/elevator/internal/num"
)

var exitFamilies = []family{
	{"search", num.Reals, (*writer).search, false},
	{"fail", num.Reals, (*writer).failing, false},
	{"straight", num.Reals, (*writer).straight, false},
	{"exit", num.Reals, (*writer).exit, false},
	{"string", num.Only(num.Uint8), (*writer).scanning, false},
}

func (w *writer) search() string {
	w.leaves = append(w.leaves, local{"b[i]", w.t}, local{"b[i]", w.t}, local{pick(w, "c[i]", "b[i + 1]"), w.t})
	return w.fill(pick(w,
		"(var i = ${0 or 0 or m};\nwhile i < n && $C do i := i + 1 end;\n%[1]s := i)",
		"(var i = 0;\nwhile i < n && b[i] == c[i] do i := i + 1 end;\n%[1]s := i)",
		"(var i = n - 1;\nwhile i >= 0 && $C do i := i - 1 end;\n%[1]s := i)",
		"(var i = 0;\nwhile i < n && $C do a[i] := $T; i := i + 1 end;\n%[1]s := i)",
		"for i in 0 .. n do if %[1]s < 0 && $C then %[1]s := i end",
		"for i in 0 .. n do\nvar t = b[i];\nvar steps = 0;\nwhile t > x && steps < 5 do t := t - c[i]; steps := steps + 1 end;\na[i] := t;\n%[1]s := %[1]s + steps\nend",
	), w.result("-1"))
}

func (w *writer) exit() string {
	v, at := w.variable(w.literal(w.t)), w.variable("-1")
	work := func() string {
		return w.sometimes(2, func() string {
			return pick(w, w.store(), w.perhapsIf(1, w.store()), w.update(v, w.operation(w.t, num.Add, num.Xor, num.Max), w.leaf(w.t)))
		})
	}
	leave := func() string {
		return w.fill("(if $C then ${return <i> or return <i> or break or (%[1]s := i; break) or (%[2]s := b[i]; return <i + 1>) or (a[i] := x; break) or continue})", at, v)
	}
	loop := w.loop(0, func() string {
		return seq(work(), leave(), work(), w.sometimes(4, leave), at+" := "+pick(w, at, at, at, "i"))
	})
	w.results = append(w.results, at)
	if w.oneIn(5) {
		return w.fill("for pass in 0 .. m %% 4 do\n%s;\nc[pass] := c[pass] + x;\n(if k == 2 then ${break or continue});\n%s := %[2]s + 1\nend", loop, at)
	}
	return seq(loop, w.sometimes(3, func() string { return "c[0] := x" }))
}

// scanning reads a string.
func (w *writer) scanning() string {
	w.leaves = append(w.leaves, local{"text[i]", w.t}, local{"text[i]", w.t})
	return w.fill(pick(w,
		"for i in 0 .. len text do if $C then return <i> end",
		"for i in 0 .. len text do if text[i] ${>= 0x80 or == '\\n' or < ' ' || text[i] == 127} then return <i> end",
		"for i in 0 .. n do if text[i] != b[i] then return <i> end",
		"for i in 0 .. len text - 1 do if text[i] == x && text[i + 1] == x then return <i> end",
		"for i in len text - 1 .. -1 by -1 do if $C then return <i> end",
		"for i in 0 .. len text do a[i] := (if text[i] >= 'a' && text[i] <= 'z' then text[i] - 32 else $T) end",
		"for i in 0 .. len text do\nlet t = c[text[i] & 63] in\n(if t == x then return <i>);\na[i] := t\nend",
	))
}

// failing may fail in any iteration.
func (w *writer) failing() string {
	templates := []string{
		"(if $C then fail \"stop\");\n$S",
		"$S;\n(if $C then fail \"stop\");\n$S",
		"if $C then $S else if $C then fail \"stop\"",
		"a[0] := a[0] + b[i];\n(if $C then fail \"stop\")",
		"(if $C then $S);\n(if i == m + 40 then fail \"stop\");\nc[i + 1] := x",
		"$S;\n(if $C then c[i + n] := x)",
		"(if k > 1 then a[i + k] := x);\nd[i] := $U",
	}
	if num.Integers.Has(w.t) {
		templates = append(templates,
			"$S;\na[i] := b[i] ${/ or %} ${c[i] or x}", "a[i] := b[i] ${<< or >>} ${c[i] or x or k}",
			"if c[i] /= 0 then a[i] := b[i] ${/ or %} c[i]", "if $C then a[i] := b[i] / x")
	}
	return w.each(templates)
}

// straight has no loop, but accesses that may be to one element, and branches between them.
func (w *writer) straight() string {
	element := func() string {
		return w.fill("${a or a or b}[${0 or 1 or 2 or k or m or n or m + 1 or n / 2 or n % 4}]")
	}
	v := w.result("x")
	w.leaves = append(w.leaves, local{v, w.t}, local{element(), w.t}, local{element(), w.t}, local{element(), w.t})
	var statement func() string
	statement = func() string {
		switch choice := w.rng.IntN(10); {
		case choice < 2:
			return w.fill("(if ${$C or m > 3 or k == 1 or n < m} then (%s) else (%s))", statement(), pick(w, "()", statement()))
		case choice == 2:
			return w.fill("(if ${$C or m == 5} then fail \"stop\")")
		case choice == 3:
			return v + " := " + w.mix(w.t, element(), v)
		case choice == 4:
			bump := w.helper("bump", w.fill("(old : $Type) (&y : $Type) : $Type = y := y + 1; old + y"))
			return w.fill("${%[1]s := %[2]s %[1]s &%[1]s or %[3]s := %[2]s %[1]s &%[1]s or swap &a k m}", v, bump, element())
		case choice == 5:
			return w.fill("(%s, %s) := ($T, $T)", v, element())
		case choice == 6:
			return w.fill("(if $C then return <m>)")
		}
		return element() + " := " + w.mix(w.t, element(), w.leaf(w.t))
	}
	return repeated(3+w.rng.IntN(5), func(int) string { return statement() })
}
