package kernel

// This file writes loops whose elements do not lie side by side.

import (
	"fmt"
	"strconv"
	"strings"

	"example.com/elevator/internal/num"
)

// fixedWidth holds the integers that can be loaded from bytes.
const fixedWidth = num.Integers &^ (1<<num.Int | 1<<num.Nat)

var layoutFamilies = []family{
	{"stride", num.Numbers, (*writer).strided, false},
	{"group", num.Reals, (*writer).groups, false},
	{"gather", num.Reals, (*writer).gather, false},
	{"table", num.Reals, (*writer).table, false},
	{"bits", num.Integers, (*writer).packedBits, false},
	{"words", fixedWidth, (*writer).words, false},
	{"struct", num.Reals, (*writer).structs, false},
	{"state", fixedWidth, (*writer).state, false},
}

func (w *writer) strided() string {
	index := func() string {
		return w.fill("${i or i * k or i * k or k * i + m or 2 * i or 2 * i + 1 or 3 * i or 4 * i + 3 or 5 * i or 17 * i or n - 1 - i or 2 * (n - i) or i * m or i / 2}")
	}
	return w.loop(0, func() string {
		written := "a[" + index() + "]"
		return w.perhapsIf(8, written+" := "+w.mix(w.t, "b["+index()+"]", pick(w, written, "x", "c["+w.oddIndex()+"]")))
	})
}

// groups reads and writes runs of neighbouring elements, such as pixels.
func (w *writer) groups() string {
	in, out := pick(w, 1, 2, 2, 3, 3, 4, 4, 5, 6, 8, 16), pick(w, 1, 1, 2, 2, 3, 3, 4, 4, 5, 8, 16)
	source, target := local{"b", w.t}, pick(w, local{"a", w.t}, local{"d", w.u})
	if w.oneIn(4) {
		out, target = in, source
	}
	var members []local
	for j := range in {
		if j == 0 || !w.oneIn(6) {
			members = append(members, local{fmt.Sprintf("b[%s]", plus(fmt.Sprint(in, " * i"), j)), w.t})
		}
	}
	body := w.with(func() string {
		if w.oneIn(4) {
			return w.fill("${for or static for} j in 0 .. %d do %s[%[1]d * i + j] := %[3]s end",
				out, target.text, w.converted(w.mix(w.t, w.fill("b[%d * i + ${j or j or %d - j}]", in, out-1), w.fill("${x or c[j] or c[i]}")), w.t, target.kind))
		}
		gap := w.rng.IntN(4 * out)
		return repeated(out, func(j int) string {
			if j == gap && out > 1 {
				return ""
			}
			value := w.mix(target.kind, w.converted(pick(w, members...).text, w.t, target.kind), w.expr(target.kind, w.rng.IntN(2)))
			return fmt.Sprintf("%s[%s] := %s", target.text, plus(fmt.Sprint(out, " * i"), j), pick(w, value, w.leaf(target.kind)))
		})
	}, members...)
	return "for i in 0 .. n do\n" + body + "\nend"
}

func (w *writer) gather() string {
	return w.each([]string{
		"a[i] := c[ix[i]] + $T",
		"a[i] := c[ix[i]] * b[i] + c[Int ix[i] + 1]",
		"a[ix[i]] := b[i] * c[i] + x",
		"a[ix[i]] := a[ix[i]] + b[i]",
		"a[i] := a[ix[i]] + b[i]",
		"a[ix[i]] := b[i];\nc[i] := a[i]",
		"a[ix[i]] := b[i];\na[ix[i + 1]] := c[i]",
		"if $C then a[i] := c[ix[i]]",
		"if $C then a[ix[i]] := b[i] + x",
		"a[i] := $T;\nd[i] := d[i] + %[2]s",
		"%[1]s := %[1]s + c[ix[i]] * b[i]",
		"a[i] := b[ix[ix[i]]]",
	}, w.variable(w.literal(w.t)), w.converted("c[ix[i]]", w.t, w.u))
}

// table looks small indexes up in a list, a string or an array.
func (w *writer) table() string {
	size := pick(w, 2, 4, 8, 16, 16, 16, 32, 64, 64, 128, 256)
	entries, letters := make([]string, size), make([]byte, size)
	for i := range entries {
		entries[i], letters[i] = w.literal(w.t), byte('#'+w.rng.IntN(56))
	}
	table, kind := "c", w.t
	switch choice := w.rng.IntN(4); {
	case choice == 0:
		table = w.helper("table", "= ["+strings.Join(entries, ", ")+"]")
	case choice == 1:
		table, kind = w.helper("letters", "= "+strconv.Quote(string(letters))), num.Uint8
	}
	key := local{"raw[i]", num.Uint8}
	if num.Integers.Has(w.t) && w.t.Bits() > 8 && w.oneIn(2) {
		key = local{"b[i]", w.t}
	}
	lookup := func() string {
		index := w.fill("${%[1]s & %[2]d or %[1]s & %[2]d or (%[1]s >> 2) & %[2]d or raw[i] >> %[3]d or min raw[i] %[2]d or Int raw[i] %% %[4]d or i & %[2]d}",
			key.text, size-1, 9-len(strconv.FormatInt(int64(size), 2)), size)
		if w.oneIn(12) {
			index = fmt.Sprintf("Int raw[i] %% %d", size+1)
		}
		return w.converted(table+"["+index+"]", kind, w.t)
	}
	return w.fill("for i in 0 .. n do\n"+pick(w,
		"a[i] := %[1]s", "a[i] := %[3]s", "a[2 * i] := %[1]s;\na[2 * i + 1] := %[2]s", "if b[i] > x then a[i] := %[1]s",
	)+"\nend", lookup(), lookup(), w.mix(w.t, "a[i]", lookup(), lookup()))
}

// packedBits unpacks or packs fields of a few bits, whose offsets repeat with a short period.
func (w *writer) packedBits() string {
	bits := pick(w, 1, 2, 3, 4, 5, 6, 7)
	field := func(at string) string {
		word := fmt.Sprintf("(Uint32 raw[%s * %d / 8] | Uint32 raw[%[1]s * %[2]d / 8 + 1] << 8)", at, bits)
		if w.oneIn(2) {
			word = fmt.Sprintf("(loadLE Uint32 &raw (%s * %d >> 3))", at, bits)
		}
		return w.converted(w.fill("((%s >> (%s * %d ${%% 8 or & 7})) & %d)", word, at, bits, 1<<bits-1), num.Uint32, w.t)
	}
	return w.fill(pick(w,
		"for i in ${0 or 0 or m} .. n do a[i] := %[1]s end",
		"for i in 0 .. n / 8 do ${for or static for} j in 0 .. 8 do a[8 * i + j] := %[2]s end end",
		"for i in 0 .. n do a[i] := $Type ((raw[i >> 3] >> (i & 7)) & 1) end",
		"for i in 0 .. n do out[i] := Uint8 (b[2 * i] & 15) | Uint8 b[2 * i + 1] << 4 end",
		"for i in 0 .. n do if b[i] > x then out[i / 8] := out[i / 8] | Uint8 1 << (i %% 8) end",
	), field("i"), field("(8 * i + j)"))
}

// words loads and stores integers at byte offsets.
func (w *writer) words() string {
	size := w.t.Bits() / 8
	at := func() string {
		return w.fill("(${%[1]d or %[1]d or %[1]d or 1 or 3 or 2 * %[1]d} * i + ${0 or 0 or 1 or m})", size)
	}
	load := func() string { return w.fill("(${loadLE or loadBE} $Type ${&raw or &raw or text} %s)", at()) }
	return w.each([]string{
		"a[i] := %[1]s",
		"${storeLE or storeBE} &out %[3]s $T",
		"${storeLE or storeBE} &out %[3]s (%[1]s ^ %[2]s)",
		"${storeLE or storeBE} &raw %[3]s (%[1]s + x)",
		"if $C then ${storeLE or storeBE} &out %[3]s b[i]",
		"storeLE &out %[3]s b[i];\nout[i] := out[i + 1] + 1",
		"%[4]s := %[4]s + %[1]s",
		"d[i] := %[5]s",
	}, load(), load(), at(), w.variable(w.literal(w.t)), w.converted(w.fill("(${loadLE or loadBE} Float32 &raw (4 * i))"), num.Float32, w.u))
}

// state mixes a few words, held in a list or a scratch array, for each block of the input.
func (w *writer) state() string {
	size := pick(w, 2, 4, 4, 8, 16)
	starts := make([]string, size)
	for j := range starts {
		starts[j] = w.fill("${$L or c[%[1]d] or ($Type i) or b[%[2]d * i + %[1]d]}", j, size)
	}
	start, finish := "var s = ["+strings.Join(starts, ", ")+"];\n", ""
	if w.oneIn(3) {
		start, finish = w.fill("let s = alloc %d x in\n", size)+repeated(size, func(j int) string { return fmt.Sprintf("s[%d] := %s", j, starts[j]) })+";\n", "free s"
	}
	round := repeated(size, func(j int) string {
		return w.fill("s[%[1]d] ${+= or ^= or -=} rotateLeft s[%[2]d] ${1 or 7 or 8 or 12 or 16}", j, (j+1+w.rng.IntN(size-1))%size)
	})
	output := pick(w, "a[%[1]d * i + j] := s[j]", "a[%[1]d * i + j] ^= s[j]", "storeLE &out (%[2]d * (%[1]d * i + j)) s[j]")
	if finish == "" && w.oneIn(4) {
		finish = w.fill("d[i] := %s", w.converted("(${sum s or sum (map (fun p -> p * p) s) or fold (fun p q -> p ^ q) x s or sum (zipWith (fun p q -> p & q) s [x, x])})", w.t, w.u))
	}
	return "for i in 0 .. n do\n" + start + seq(
		w.fill("for _ in 0 .. ${1 or 2 or 3 or m %% 4} do\n%s\nend", round),
		w.fill("static for j in 0 .. %[1]d do "+output+" end", size, w.t.Bits()/8), finish) + "\nend"
}
