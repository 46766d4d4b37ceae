package kernel

// This file writes loops that pass through arrays, and may read what they write.

import (
	"fmt"
	"strings"

	"example.com/elevator/internal/num"
)

var streamFamilies = []family{
	{"map", num.Numbers, (*writer).mapping, false},
	{"convert", num.Reals, (*writer).conversion, false},
	{"idiom", num.Integers, (*writer).idioms, false},
	{"ranges", narrow | 1<<num.Int32 | 1<<num.Float32, (*writer).ranges, false},
	{"accesses", num.Numbers, (*writer).accesses, false},
	{"conditional", num.Numbers, (*writer).conditional, false},
	{"split", num.Reals, (*writer).split, false},
	{"distance", num.Numbers, (*writer).distance, false},
	{"reorder", num.Reals, (*writer).reorder, false},
	{"invariant", num.Reals, (*writer).invariant, false},
	{"neighbours", num.Reals, (*writer).neighbours, false},
	{"unrolled", num.Reals, (*writer).unrolled, true},
	{"inplace", num.Reals, (*writer).sameSlice, false},
	{"counter", num.Reals, (*writer).counter, false},
	{"library", num.Reals, (*writer).library, true},
}

func (w *writer) mapping() string {
	return w.loop(0, func() string {
		// Many values that are live at once make the allocator spill.
		var lets strings.Builder
		var values []string
		for range pick(w, 0, 1, 2, 2, 20, 36) {
			values = append(values, w.fresh("t"))
			fmt.Fprintf(&lets, "let %s = %s in\n", values[len(values)-1], w.expr(w.t, 1))
		}
		total := w.mix(w.t, append(w.shuffled(values...), w.expr(w.t, 3))...)
		return lets.String() + seq("a[i] := "+w.mix(w.t, append([]string{total}, values...)...), w.sometimes(3, w.store))
	})
}

func (w *writer) conversion() string {
	w.u = w.anyKind(num.Reals)
	return w.loop(0, func() string {
		value := pick(w, "b[i]", w.expr(w.t, 1))
		if num.Floats.Has(w.t) && !w.fast {
			value = w.fill("(${roundEven or floor or ceil or trunc or abs} (%s * ${1 or 255 or 32767 or 1e9}))", value)
		}
		return seq("d[i] := "+w.converted(value, w.t, w.u), w.sometimes(3, func() string { return "a[i] := " + w.expr(w.t, 1) }))
	})
}

func (w *writer) idioms() string {
	return w.loop(0, func() string {
		operand := func() string { return w.leaf(w.t) }
		if w.oneIn(2) {
			return "a[i] := " + w.applied(w.operation(w.t, bitOps...), w.t, operand, operand)
		}
		return "a[i] := " + w.idiom(w.t, 1, operand)
	})
}

func (w *writer) conditional() string {
	return w.each([]string{
		"if $C then a[i] := $T",
		"if $C then $S",
		"if $C then $S else $S",
		"if $C then a[i] := $T else if $C then d[i] := $U else c[i] := $T",
		"if $C then ($S; if $C then $S)",
		"(if $C then $S);\n$S",
		"if $C then a[${2 * i or n - 1 - i or i + 1 or 3 * i + 2}] := c[i]",
		"if $C then (a[2 * i] := b[i]; a[2 * i + 1] := c[i])",
		"a[i] := (if $C then c[i + ${1 or 9 or m}] else $T)",
		"if $C then (for j in 0 .. ${2 or 3 or m} do a[i] := a[i] + c[i + j] end)",
	})
}

// split branches on the counter.
func (w *writer) split() string {
	return w.loop(0, func() string {
		test := w.fill("${i < k or i < m or i >= m or i <= k or i > n / 2 or i == k or i /= m or i + 1 < n or i == 0 or i > 0 or " +
			"i + k < m or 2 * i < n or i % 2 == 0 or i & 3 == 1 or n - i > m or k > 1 or i >= k && i < n - m or i < 3 || i > n - 3}")
		return w.fill(pick(w,
			"if %s then $S else $S",
			"if %s then $S",
			"a[i] := (if %s then b[i + 1] else $T)",
			"a[i] := (if i > 0 then b[i - 1] else x) + (if %s then c[i] else x)",
		), test)
	})
}

func (w *writer) distance() string {
	far := pick(w, 1, 2, 3, 4, 7, 8, 9, 15, 16, 17, 31, 32, 33, 63, 64, 65, 128)
	return w.loop(far*w.rng.IntN(2), func() string {
		places := pick(w,
			[]string{"i", plus("i", far)}, []string{"i", plus("i", far)}, []string{"i + 1", plus("i", far)},
			[]string{"i", "i + k"}, []string{"i", "i + m"}, []string{"i + m", "i + k"}, []string{"i", "i + n / 2"},
			[]string{"i", "n - 1 - i"}, []string{"i", "2 * i"}, []string{"i", "i / 2"}, []string{"i * k", "i * k"}, []string{"i * k", "i * k + m"},
			[]string{"2 * i", plus("2 * i", far)}, []string{"3 * i", plus("3 * i", far)}, []string{"2 * i", "3 * i + 1"},
		)
		places = w.shuffled(places...)
		first := w.perhapsIf(8, fmt.Sprintf("a[%s] := %s", places[0], w.mix(w.t, "a["+places[1]+"]", "b[i]")))
		return seq(first, w.sometimes(4, func() string { return fmt.Sprintf("${a or c}[%s] := a[%s] + x", places[1], pick(w, places...)) }))
	})
}

// accesses reads and writes three arrays at all sorts of strides and distances.
func (w *writer) accesses() string {
	stride := func() string {
		return w.fill("${i or i or i or 2 * i or 3 * i or 4 * i or n - i or 2 * (n - i) or k * i or 0}")
	}
	usual := stride()
	statements := func(terms ...string) string {
		element := func(arrays ...string) string {
			index := pick(w, usual, usual, usual, usual, usual, usual, usual, stride())
			return fmt.Sprintf("%s[%s%s%s]", pick(w, arrays...), index, pick(w, "", "", " + 1", " + 1", " + 2", " + 3", " + 8", " + 17", " + m"), pick(w, append(terms, "", "")...))
		}
		return repeated(1+w.rng.IntN(3), func(int) string {
			// Enough arithmetic makes any stride worth its shuffles.
			text := w.fill("(let t = %s in %s := ((t * t + 3) * t + 5) * (t - 1) * (t + 7) - %s)", element("a", "b", "c", "c"), element("a", "b"), element("c"))
			if w.oneIn(4) {
				return fmt.Sprintf("(if %s /= x then %s else %s += 1)", element("a", "c"), text, w.result("0"))
			}
			return text
		})
	}
	w.fast = false
	switch w.rng.IntN(5) {
	case 0:
		return w.fill("for j in 0 .. ${3 or l} do for i in 0 .. n do\n%s\nend end", statements(" + j", " + 3 * j", " + j * k"))
	case 1:
		return w.fill("for i in 0 .. n do\n%s;\nfor j in 0 .. ${3 or l} do\n%s\nend end", statements(), statements(" + j"))
	}
	return w.fill("for i in ${0 .. n or 0 .. n or 1 .. n or 0 .. 13} do\n%s\nend", statements())
}

// reorder writes statements that depend on each other across iterations, so that
// they must be reordered or distributed, or left alone.
func (w *writer) reorder() string {
	return w.loop(2, func() string {
		element := func(array string) string { return array + "[" + plus("i", pick(w, 0, 0, 0, -1, 1, 1, -2, 2)) + "]" }
		targets := w.shuffled("a", "b", "c")
		return repeated(2+w.rng.IntN(3), func(s int) string {
			value := w.mix(w.t, element(pick(w, targets...)), element(pick(w, targets...)), pick(w, "x", w.converted("d[i]", w.u, w.t)))
			if num.Floats.Has(w.t) && !w.fast && w.oneIn(2) {
				value = binary(num.Div, value, "(2 + x * x)")
			}
			return w.perhapsIf(8, pick(w, targets[s%3]+"[i]", element(targets[s%3]))+" := "+value)
		})
	})
}

// invariant uses one element in every iteration.
func (w *writer) invariant() string {
	fixed := w.fill("a[${0 or n / 2 or n - 1 or k or m or n or 5}]")
	return w.loop(w.rng.IntN(2), func() string {
		return w.perhapsIf(6, w.fill(pick(w,
			"a[i] := %[1]s + $T", "a[i] := %[1]s", "a[i] := a[i] - %[1]s", "%[1]s := %[1]s + $T", "%[1]s := %[1]s + b[i]",
			"%[1]s := $T", "%[1]s := max %[1]s b[i];\nc[i] := %[1]s", "a[i] := b[i];\nc[i] := %[1]s", "a[2 * i] := %[1]s + b[i]",
			"%[1]s := %[1]s + b[i];\na[k] := a[k] - c[i]",
		), fixed))
	})
}

// neighbours writes loops that may be fused, or share their checks.
func (w *writer) neighbours() string {
	bounds := func() string {
		return w.fill("${0 or 0 or 1 or 2 or m or k or n / 2} .. ${n or n or n or n - 1 or n + 1 or m or n / 2}")
	}
	shared, arrays := bounds(), w.shuffled("a", "b", "c")
	return repeated(2+w.rng.IntN(2), func(s int) string {
		own := pick(w, shared, shared, bounds(), w.fill("${0 or 1 or 3 or m} .. ")+strings.Split(shared, " .. ")[1])
		written, read := pick(w, arrays[s], arrays[s], arrays[0]), arrays[(s+2)%3]
		index := w.fill("${i or i or i or i or i + 1 or max (i - 1) 0 or n - 1 - i or 0 or i + k}")
		body := fmt.Sprintf("%s[i] := %s", written, w.mix(w.t, read+"["+index+"]", written+"[i]"))
		if w.oneIn(4) {
			v := w.result(w.literal(w.t))
			body = seq(w.update(v, num.Add, read+"["+index+"]"), w.sometimes(2, func() string { return written + "[i] := " + v }))
			w.leaves = append(w.leaves, local{v, w.t})
		} else if w.oneIn(3) {
			body += " + " + w.leaf(w.t)
		}
		between := w.sometimes(6, func() string {
			return w.fill("${(if m == 7 then fail \"seven\") or %s[0] := x or (if k > 1 then %s[k] := x)}", read, written)
		})
		return seq(fmt.Sprintf("for i in %s do %s end", own, body), between)
	})
}

// unrolled repeats a statement by hand. Now and then one copy differs.
func (w *writer) unrolled() string {
	times, odd := pick(w, 2, 3, 4, 4, 5, 8), w.rng.IntN(16)
	template := w.fill("${a[@] := a[@] + $L * b[@] or a[@] := b[@] - c[@ + 1] or a[@] := a[@ + 1] + x or a[@ + 1] := a[@] + b[@]}")
	sums, apart := w.oneIn(3), w.oneIn(2)
	body := repeated(times, func(s int) string {
		if sums && (s == 0 || apart) {
			template = w.update(w.result(w.literal(w.t)), num.Add, "b[@] * c[@]")
		}
		if s == odd {
			return strings.ReplaceAll(strings.Replace(template, "@", plus("i", s+1), 1), "@", plus("i", s))
		}
		return strings.ReplaceAll(template, "@", plus("i", s))
	})
	stride := pick(w, times, times, times, times+1, times-1)
	if w.oneIn(2) {
		return fmt.Sprintf("for i in 0 .. n - %d by %d do\n%s\nend", times-1, stride, body)
	}
	return fmt.Sprintf("for q in 0 .. n / %d do\nlet i = %[1]d * q in\n%s\nend", stride, body)
}

// counter counts in steps, or in a type that wraps sooner than an Int.
func (w *writer) counter() string {
	k := pick(w, num.Int, num.Int, num.Int8, num.Uint8, num.Int16, num.Uint16, num.Int32, num.Uint32)
	at := func(text string) string { return w.converted("("+text+")", num.Int, k) }
	steps := []string{"", " by 2", " by 3", " by 16", " by " + at("k")}
	from, to := at(w.fill("${0 or 1 or m or k}")), at(w.fill("${n or n or n + m or 2 * n}"))
	if num.Signed.Has(k) && w.oneIn(3) {
		from, to, steps = to, at(w.fill("${0 or -1 or m}")), []string{" by -1", " by -2", " by -5", " by " + at("-k")}
	}
	count := w.result("0")
	return w.fill("for i in %s .. %s%s do\n${a[i] or a[i + 1] or a[2 * i] or a[Uint8 i]} := b[${i or i + 3 or Int i + 3 or Int16 i * 3}] + x;\n%s += ${1 or Int i}\nend",
		from, to, pick(w, steps...), count)
}

// library goes through the library's functions on arrays, on windows too.
func (w *writer) library() string {
	lend := func(array string) string {
		if w.oneIn(2) {
			return "&" + array
		}
		return w.fill("&%s[${.. n or 1 .. n + 1 or m .. m + n or .. n / 2 or k .. or n / 2 .. n or ..}]", array)
	}
	function := func(params ...string) string {
		var leaves []local
		for _, param := range params {
			leaves = append(leaves, local{param, w.t}, local{param, w.t})
		}
		body := w.with(func() string { return w.mix(w.t, params[0], w.expr(w.t, 1)) }, leaves...)
		return fmt.Sprintf("(fun %s -> %s)", strings.Join(params, " "), body)
	}
	return repeated(1+w.rng.IntN(3), func(int) string {
		arrays := w.shuffled("a", "b")
		first, second := lend(arrays[0]), lend(arrays[1])
		switch choice := w.rng.IntN(9); {
		case choice < 2:
			return fmt.Sprintf("map %s %s", function("p"), first)
		case choice < 4:
			return fmt.Sprintf("zipWith %s %s %s", function("p", "q"), first, second)
		case choice == 4:
			return w.fill("%s := ${sum or fold %s x} %s", w.result(w.literal(w.t)), "(fun p q -> max p q)", first)
		case choice == 5:
			return pick(w, "copy "+first+" "+second, "fill "+first+" x")
		case choice == 6:
			return w.fill("zipWith %s &a[${.. n or 1 .. n + 1}] &a[${n + m .. 2 * n + m or n + k - 1 .. 2 * n + k - 1}]", function("p", "q"))
		case choice == 7:
			tabulate := w.helper("tabulate", w.fill("(static f : Int -> $Type) (&ys : $Type Array) = for i in 0 .. len ys do ys[i] := f i end"))
			return fmt.Sprintf("%s (fun i -> %s) %s", tabulate, w.mix(w.t, "c[i + 1]", "c[i]", "x"), first)
		}
		return fmt.Sprintf("for i in 0 .. n / 2 do swap &%s i (n - 1 - i) end", arrays[0])
	})
}

// inPlace holds loops in which a may be the same slice as b.
var inPlace = []string{
	along("a[i] := b[i] * 3 + $T"),
	along("if $C then a[i] := b[i] + x"),
	"var t = Float64 0; " + along("t := t * 0.5 + Float64 b[i]; d[i] := $Second t; a[i] := $Type (sqrt (abs (Float64 b[i])) / 3)"),
	"for i in 1 .. n do d[i] := $Second b[i - 1] end; for i in 1 .. n do a[i] := b[i] + x end",
}

func (w *writer) sameSlice() string {
	// A second type keeps d from being the same slice too.
	w.inplace, w.fast, w.u = true, false, w.kindOfWidth(reals&^num.Only(w.t), w.t.Bits())
	w.leaves = append(w.leaves, local{"b[i]", w.t})
	return w.fill(inPlace[w.round%len(inPlace)])
}
