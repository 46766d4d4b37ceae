package kernel

// This file lists loops that the compiler knows only in a few exact forms, which
// random arithmetic would seldom hit. Every run tries each of them.

import (
	"strings"

	"example.com/elevator/internal/num"
)

var spelledFamily = family{"spelled", num.Reals, (*writer).spelled, false}

// A spelling is a loop over a main and a second type. In its text %[1]s is a
// variable of the main type, %[2]s and %[3]s are of the second, and %[4]s is an Int.
type spelling struct {
	main, second num.Set
	fast         bool
	text         string
}

const (
	uint8s   num.Set = 1 << num.Uint8
	int8s    num.Set = 1 << num.Int8
	int16s   num.Set = 1 << num.Int16
	bytes            = uint8s | int8s
	narrow           = bytes | int16s | 1<<num.Uint16
	words    num.Set = 1<<num.Int32 | 1<<num.Uint32
	longs    num.Set = 1<<num.Int | 1<<num.Int64 | 1<<num.Uint64
	wide             = words | longs
	integers         = narrow | wide
	unsigned         = num.Unsigned & integers
	signed           = num.Signed
	floats           = num.Floats
	reals            = integers | floats
	bools    num.Set = 1 << num.Bool
)

func along(body string) string { return "for i in 0 .. n do " + body + " end" }

func across(body string) string {
	return "for i in 0 .. m do for j in 0 .. n do " + body + " end end"
}

var spellings = []spelling{
	// Sums that a target has one instruction for.
	{int8s, words, false, along("%[2]s += $Second b[i] * $Second c[i]")},
	{int8s, wide, false, along("%[2]s += $Second raw[i] * $Second c[i]")},
	{uint8s, wide, false, along("%[2]s += $Second b[i] * ${$Second c[i] or $Second b[i] or 77}")},
	{int16s, words, false, along("%[2]s += $Second b[i] * $Second c[i]")},
	{narrow, longs, false, along("%[2]s += $Second b[i] * $Second c[i]")},
	{uint8s, wide & signed, false, along("%[2]s += abs ($Second b[i] - $Second c[i])")},
	{uint8s, wide, false, along("%[2]s += $Second (if b[i] > c[i] then b[i] - c[i] else c[i] - b[i])")},
	{uint8s, words, false, along("%[2]s += $Second b[i]; %[3]s += %[2]s")},
	{narrow, wide, false, along("%[3]s += %[2]s; %[2]s += $Second b[i]")},
	{bytes, narrow, false, along("%[2]s += $Second b[i]; %[3]s += %[2]s")},
	{narrow, wide, false, along("%[2]s += $Second b[i] * $Second i")},
	{narrow, words, false, along("d[i] := $Second b[2 * i] * ${3 or $Second c[2 * i]} + $Second b[2 * i + 1] * ${100 or $Second c[2 * i + 1]}")},
	{uint8s, uint8s, false, along("a[i] := Uint8 ((19595 * Int b[${3 or 4} * i] + 38470 * Int b[4 * i + 1] + 7471 * Int b[4 * i + 2] + 32768) >> 16)")},
	{integers, wide, false, along("%[4]s += onesCount b[i]")},
	{reals, wide, false, along("if b[i] == x then %[2]s += 1")},
	{integers, integers, false, along("if b[i] > x then %[1]s *= b[i] | 1")},
	{floats, floats, false, along("if b[i] > x then %[1]s += sqrt (abs c[i]) / b[i]")},
	{floats, floats, false, along("%[1]s := max %[1]s (abs b[i])")},
	{floats, floats, true, along("%[1]s := ${max or min} %[1]s (abs b[i])")},

	// Choices, rounding, rotations and division.
	{reals, reals, false, along("a[i] := (if b[i] ${< or > or <= or >=} c[i] then ${b[i] else c[i] or c[i] else b[i]})")},
	{reals, reals, false, along("a[i] := (if b[i] < 3 then 3 else if b[i] > 100 then 100 else b[i])")},
	{unsigned, unsigned, false, along("a[i] := (if b[i] ${> or >=} c[i] then b[i] - c[i] else ${0 or c[i] - b[i]})")},
	{integers, integers, false, along("a[i] := (if b[i] ${>= or <= or >} ${1 or 48 or 127} then ${abs c[i] or ^c[i]} else max c[i] 5)")},
	{floats, narrow, false, along("d[i] := $Second (roundEven (b[i] * ${32767 or 255}))")},
	{floats, integers, false, along("d[i] := $Second (clamp ${0 or (-100)} ${100 or 255} (${trunc or floor or abs} b[i]))")},
	{floats, longs, false, along("d[i] := $Second (b[i] * 1e17); a[i] := $Type d[i + 1]")},
	{wide & signed, narrow, false, along("d[i] := $Second (clamp ${0 or (-128) or (-32768)} ${127 or 255 or 32767 or 65535} b[i])")},
	{1 << num.Uint32, integers, false, along("a[i] := b[i] << 7 ${| or ^ or +} b[i] >> ${25 or 25 or 24}")},
	{integers, integers, false, along("a[i] := rotateLeft b[i] c[i]")},
	{signed, integers, false, along("a[i] := b[i] >> (c[i] & 127) + b[i] << (c[i] & 7)")},
	{signed, signed, false, along("a[i] := b[i] ${<< or >>} c[i]")},
	{integers, integers, false, along("a[i] := reverseBits b[i] + reverseBytes c[i] + $Type (leadingZeros b[i] - trailingZeros c[i])")},
	{longs, longs, false, along("a[i] := mulHigh b[i] c[i] + abs c[i] + b[i] / 7")},
	{unsigned, unsigned, false, along("a[i] := b[i] / 7 + c[i] %% 255")},
	{integers, integers, false, along("a[i] := b[i] ${/ or %%} ${x or $Type m}")},
	{floats, floats, true, along("a[i] := b[i] * 8 / (if k > 1 then 4 else 2) + -c[i]")},
	{floats, floats, false, along("a[i] := ${exp or log or sin or cos or tanh} b[i]")},
	{num.Complexes, floats, false, along("a[i] := b[i] * c[i] + x; d[i] := $Second (imag b[i])")},
	{reals, bools, false, along("d[i] := (b[i] > x) ${&& or || or /=} !d[i]")},
	{reals, bools, false, along("if d[i] then a[i] := b[i]")},
	{uint8s, uint8s, false, along("a[i] := (if b[i] - 'a' < 26 then b[i] - 32 else b[i])")},

	// Loops that change shape.
	{reals, reals, false, across("a[i * n + j] := b[i * n + j] + x")},
	{integers, reals, false, across("%[1]s += b[i * n + j]; a[i * n + j] := a[i * n + j + ${0 or 1 or n}] + x")},
	{reals, reals, false, along("a[i] := b[(i + 1) %% n] - b[(i + n - ${1 or 2}) %% n]")},
	{reals, reals, false, along("a[i] := b[i] + b[%[4]s]; %[4]s := ${i or i + 1 or m}")},
	{reals, reals, false, along("a[i] := b[max (i - 2) 0] + (if i ${< or /= or <=} n - ${1 or 2} then b[i + 1] else x)")},
	{reals, reals, false, along("if b[i] > x then a[${0 or m}] += b[i]")},
	{reals, reals, false, across("if b[i * n + j] > x then a[${0 or i}] := c[j] else if c[j] == x then a[0] -= x")},
	{integers, reals, false, "for i in 0 .. n - 3 by 4 do %[1]s += b[i] + b[i + 1] + b[i + 2] + b[i + 3] end"},
	{floats, floats, true, "var t = x; for i in 0 .. n - 1 by 2 do %[1]s += b[i] * c[i]; t += b[i + 1] * c[i + 1] end; %[1]s += t"},
	{integers, integers, false, along("a[i] := b[i] + x; %[1]s += b[i]") + "; " + along("%[2]s ^= $Second a[i]; c[i] := a[i]")},
	{floats, floats, false, along("%[1]s := %[1]s * x + b[i]; a[i] := %[1]s") + "; " + along("%[2]s := %[2]s * 0.5 + $Second a[${i or i + 1}]")},
	{floats, floats, false, "for i in 1 .. n do a[i] := c[i] / (2 + b[i] * b[i]); c[i + ${0 or 1}] := c[i - 1] + a[i] end"},
	{reals, reals, false, "for i in 0 .. m do for p in 0 .. l do for j in 0 .. n do a[i * n + j] += b[i * l + p] * c[p * n + j] end end end"},
	{reals, reals, false, "for i in 0 .. m do for j in 0 .. n do a[j * m + i] := b[i * n + j] end; for j in 0 .. n do c[i * n + j] := a[(j + ${0 or 1}) * m + i] end end"},
	{reals, reals, false, "for j in k .. n do for i in j + ${0 or m} .. n do a[i * n + j] += b[j] end end"},
	{reals, reals, false, along("(if b[i] > x then (if c[i] > x then continue; a[i] := c[i])); d[i] += 1; c[i] := b[i]")},
	{reals, reals, false, along("if b[i] > x then (a[%[4]s] := b[i]; %[4]s += 1) else (c[i - %[4]s] := b[i])")},
	{reals, reals, false, "var j = 0; " + along("if b[i] > x then (a[%[4]s] := b[i]; %[4]s += 1) else (c[j] := b[i]; j += 1)")},
	{reals, reals, false, along("zipWith (fun p q -> p + q) &b[i .. i + 3] &a[${3 * i .. 3 * i + 3 or 2 * i .. 2 * i + 3 or i .. i + 3}]")},
	{floats, floats, false, along("if b[i] == b[i] then (storeBE &out (8 * i) b[i]; storeLE &raw (8 * i) b[i])")},
	{reals, reals, false, "map (fun p -> p + x) &a[1 .. n + 1]; " + along("%[1]s += b[i]")},
	{reals, reals, false, along("var j = 0; while j < m && b[i + j] > x do a[i + ${0 or j}] += c[j]; j += 1 end")},

	// Near misses, where the usual transformation would be wrong.
	{integers, reals, false, along("a[i] := b[i]; a[i + ${3 or 7 or 15}] := c[i]")},
	{floats, reals, false, along("a[i + ${7 or 15 or 31}] := sqrt (abs a[i]) / c[i]")},
	{narrow, reals, false, along("a[i + ${31 or 63}] := (a[i] * a[i] + b[i]) / 7")},
	{reals, reals, false, along("a[i + k] := a[i] * 3 + b[i]")},
	{floats, reals, false, along("a[i * k] := sqrt (abs a[i * k]) / b[i] + sqrt (abs c[i])")},
	{reals, reals, false, across("a[i * k + j] := a[i * k + j] * 3 + c[j] * b[i]")},
	{reals, reals, false, "for j in 0 .. n do for i in 0 .. m do a[i * n + j] := a[i * n + j + 1] * 3 + x end end"},
	{reals, reals, false, "for j in 0 .. n do for i in 0 .. m do a[i * n + j + 1] := a[i * n + j] * 3 + x end end"},
	{reals, reals, false, "for j in 0 .. n do for i in 0 .. n - j do a[i * n + j] += b[i * n + j] end end"},
	{reals, reals, false, "for j in 0 .. n do for i in n - j .. n do a[i * n + j] += b[i * n + j] end end"},
	{reals, reals, false, "a[0] := x; " + along("if b[i] > x then return <i>") + "; d[m] := d[m + 1]"},
	{reals, reals, false, along("a[i] := x; (if b[i] > x then continue); d[m] += 1")},
	{reals, reals, false, "a[0] := x; (if m > 3 then (if b[0] > x then return <1>); a[1] := x); d[m] := 1"},
}

func (w *writer) spelled() string {
	s := spellings[w.round%len(spellings)]
	w.t, w.u, w.fast = pick(w, s.main.Kinds()...), pick(w, s.second.Kinds()...), s.fast
	names := []any{"", "", "", ""}
	for i, k := range []num.Kind{w.t, w.u, w.u, num.Int} {
		if strings.Contains(s.text, "%["+string(rune('1'+i))+"]s") {
			names[i] = w.result(typed(pick(w, 0, 0, 1), k))
		}
	}
	return w.fill(s.text, names...)
}
