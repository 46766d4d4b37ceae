package kernel

// This file writes nests of loops over matrices.

import (
	"fmt"
	"strings"

	"example.com/elevator/internal/num"
)

var nestFamilies = []family{
	{"grid", num.Reals, (*writer).grid, false},
	{"wavefront", num.Reals, (*writer).wavefront, false},
	{"imperfect", num.Reals, (*writer).imperfect, false},
	{"taps", num.Reals, (*writer).taps, true},
	{"sweep", num.Reals, (*writer).sweep, false},
	{"rows", num.Numbers, (*writer).rows, true},
	{"product", num.Numbers, (*writer).product, true},
	{"transpose", num.Numbers, (*writer).transpose, false},
	{"solver", num.Reals, (*writer).solver, true},
}

// A shape is the size of a matrix whose row is i and whose column is j.
type shape struct {
	rows, cols string
	// pitch is the distance between rows.
	pitch string
}

func (w *writer) shape() shape {
	small := fmt.Sprint(pick(w, 2, 3, 4, 8, 9, 16))
	sides := pick(w, "n n", "m n", "m n", "n m", "n m", "n "+small, small+" n")
	rows, cols, _ := strings.Cut(sides, " ")
	if w.oneIn(4) {
		return shape{rows, cols, w.fill("(%s ${+ 1 or + k or - 1})", cols)}
	}
	return shape{rows, cols, cols}
}

// at returns the index of the element at an offset from row i and column j.
func (s shape) at(down, right int) string {
	return plus(fmt.Sprintf("(%s) * %s + j", plus("i", down), s.pitch), right)
}

func (s shape) transposed() string { return "j * " + s.rows + " + i" }

// nest runs body for each i and j from low, in either order, and now and then over a triangle.
func (w *writer) nest(s shape, low int, body string) string {
	outer, inner := [2]string{"i", s.rows}, [2]string{"j", s.cols}
	if w.oneIn(2) {
		outer, inner = inner, outer
	}
	from, to := fmt.Sprint(low), inner[1]
	switch w.rng.IntN(14) {
	case 0:
		from = plus(outer[0], w.rng.IntN(2))
	case 1:
		to = plus(outer[0], w.rng.IntN(2))
	case 3:
		to = w.fill("${%[1]s - %[2]s or min %[1]s (%[2]s + 9) or 2 * %[2]s}", inner[1], outer[0])
	case 4:
		from = w.fill("${%[1]s - %[2]s or max %[3]d (%[2]s - 9) or k + %[3]d}", outer[1], outer[0], low)
	case 2:
		return fmt.Sprintf("for %s in %d .. %s do\nfor r in %[2]d .. %[5]s do\nlet %[4]s = %[5]s - 1 + %[2]d - r in\n%[6]s\nend\nend", outer[0], low, outer[1], inner[0], to, body)
	}
	return fmt.Sprintf("for %s in %d .. %s do\nfor %s in %s .. %s do\n%s\nend\nend", outer[0], low, outer[1], inner[0], from, to, body)
}

// grid writes one matrix from others.
func (w *writer) grid() string {
	s := w.shape()
	near := func() local { return local{"b[" + s.at(w.rng.IntN(3)-1, w.rng.IntN(3)-1) + "]", w.t} }
	written := "a[" + pick(w, s.at(0, 0), s.at(0, 0), s.at(0, 0), "i * k + j", "i + j", "j", "i") + "]"
	body := w.with(func() string {
		return w.perhapsIf(6, written+" := "+w.mix(w.t, w.leaf(w.t), w.expr(w.t, 1), pick(w, written, near().text)))
	}, near(), near(), near(), local{pick(w, "c[i]", "c[j]", "c[i + j]", "c["+s.transposed()+"]"), w.t})
	return w.nest(s, 1, body)
}

// wavefront reads the matrix that it writes.
func (w *writer) wavefront() string {
	s := w.shape()
	near := func() string {
		if w.oneIn(6) {
			return "a[" + pick(w, s.transposed(), "j", "i", "i * "+s.cols, "(i - 1) * k + j") + "]"
		}
		return "a[" + s.at(pick(w, -1, -1, 0, 1), pick(w, -1, 0, 0, 1)) + "]"
	}
	body := repeated(pick(w, 1, 1, 1, 2), func(int) string {
		written := pick(w, "a["+s.at(0, 0)+"]", "a["+s.at(0, 0)+"]", "a["+s.at(0, 0)+"]", near())
		return written + " := " + w.mix(w.t, near(), pick(w, near(), "x"), "b["+s.at(0, 0)+"]")
	})
	if w.oneIn(2) {
		// In whole rows, the neighbour of the last element is the first of the next row.
		return w.nest(s, 0, strings.ReplaceAll(body, "a[", "a["+s.pitch+" + 1 + "))
	}
	return w.nest(s, 1, body)
}

// imperfect has rows that share a vector, which invites jamming and tiling. But
// statements round the inner loops, or a second one, may need other rows.
func (w *writer) imperfect() string {
	s := shape{"m", "n", "n"}
	if w.oneIn(4) {
		s.pitch = "(n + k)"
	}
	cell := func() string { return "a[" + s.at(pick(w, 0, 0, 0, -1, 1), pick(w, 0, 0, 0, -1, 1)) + "]" }
	edge := func() string {
		return w.fill("${d[i] or d[i] or d[i - 1] or d[i + 1] or a[i * %[1]s + 1] or a[(i - 1) * %[1]s + 2] or c[i]}", s.pitch)
	}
	w.u = w.t
	outside := func() string { return edge() + " := " + w.mix(w.t, edge(), "x") }
	inner := func() string {
		written := pick(w, "a["+s.at(0, 0)+"]", "a["+s.at(0, 0)+"]", cell(), "d[i]", "c[j]", "b[j * m + i]")
		return fmt.Sprintf("for j in 1 .. n do %s := %s end", written, w.mix(w.t, pick(w, written, cell()), "c[j] * "+pick(w, edge(), cell(), "b[i]")))
	}
	return "for i in 1 .. m do\n" + seq(w.sometimes(3, outside), inner(), w.sometimes(3, outside), w.sometimes(2, inner)) + "\nend"
}

// taps has a short inner loop, so that the lanes run along the outer one.
func (w *writer) taps() string {
	near := func() string { return "a[" + plus("i", pick(w, 0, 0, 1, 1, 2, 4, 8, 16)) + "]" }
	return w.each([]string{
		"var t = x;\n%[1]s t := t + c[j] * b[i + j] end;\na[i] := t",
		"var t = x;\n%[1]s t := ${max t or t -} b[${i + j or j * n + i or i + 2 * j or i + k * j}] end;\na[i] := t",
		"%[1]s a[i] := a[i] + c[j] * b[i + j] end",
		"%[1]s %[2]s := c[j] + b[i];\nb[i] := b[i] + %[3]s end",
		"var t = x;\n%[1]s t := t + %[3]s * c[j]; %[2]s := t end",
		"var t = x;\n%[1]s t := t + a[i + j] * c[j] end;\n%[2]s := t",
		"%[1]s a[i + j] := a[i + j] + b[i] * c[j] end",
		"var t = x;\n%[1]s if i + j < n then t := t + b[i + j] end;\na[i] := t",
		"var t = x;\nfor r in 0 .. 3 do %[1]s t := t + c[3 * j + r] * b[r * n + i + j] end end;\na[i] := t",
	}, w.fill("${for j in 0 .. m or for j in 0 .. m or for j in 0 .. 3 or for j in 1 .. 7 or static for j in 0 .. 4} do\n"), near(), near())
}

// sweep repeats accesses that move with the outer loop alone, so that the inner
// loop makes them in both orders.
func (w *writer) sweep() string {
	places := []string{"a[i]", "a[i + " + pick(w, "1", "1", "2", "3", "4", "7") + "]"}
	if w.oneIn(4) {
		places[0], places[1] = places[1], places[0]
	}
	return w.fill("for i in 0 .. n do for j in 0 .. ${m or m or 3} do\n%s := %s\nend end", places[0], w.mix(w.t, places[1], w.fill("${c[j] or b[i + j]}")))
}

// rows reduces each row or column of a matrix.
func (w *writer) rows() string {
	s := w.shape()
	element := "b[" + pick(w, s.at(0, 0), s.at(0, 0), s.transposed()) + "]"
	term := pick(w, element, element+" * c[j]", element+" * c[j]", element+" * "+element)
	templates := []string{
		"var t = %[4]s;\nfor j in 0 .. %[2]s do t := t + %[3]s end;\na[i] := t",
		"a[i] := %[4]s;\nfor j in 0 .. %[2]s do a[i] := a[i] + %[3]s end",
		"for j in 0 .. ${%[2]s or i} do a[i] := a[i] - %[3]s end",
		"for j in 0 .. %[2]s do %[5]s := %[5]s + %[3]s end",
		"var t = %[4]s;\nfor j in 0 .. %[2]s do t := t + %[3]s end;\nfor j in 0 .. %[2]s do ${a or c}[j] := a[j] + %[6]s * t end",
		"var t = %[4]s;\nfor j in 0 .. %[2]s do t := t + %[3]s; a[j] := a[j] + %[6]s end;\n${a or c}[i] := t",
	}
	if w.oneIn(7) {
		dot := w.helper("dot", w.fill("(&ys : $Type Array) (&zs : $Type Array) : $Type =\nvar t = (0 : $Type);\nfor j in 0 .. len ys do t += ys[j] * zs[j] end;\nt"))
		templates = []string{"a[i] := " + dot + " &b[i * %[2]s .. (i + 1) * %[2]s] &c"}
	}
	return w.fill("for i in 0 .. %[1]s do\n"+pick(w, templates...)+"\nend", s.rows, s.cols, term, w.literal(w.t), w.variable("x"), element)
}

// product multiplies matrices, in any order of the loops and any layout.
func (w *writer) product() string {
	sizes := w.shuffled("m", "n", "l")
	if w.oneIn(6) {
		sizes[w.rng.IntN(3)] = pick(w, "4", "8", "16")
	}
	rows, cols, depth := sizes[0], sizes[1], sizes[2]
	written := pick(w, "a[i * "+cols+" + j]", "a[i * "+cols+" + j]", "a[i * "+cols+" + j]", "a[j * "+rows+" + i]", "a[i * k + j]")
	left, right := pick(w, "b[i * "+depth+" + p]", "b[p * "+rows+" + i]"), pick(w, "c[p * "+cols+" + j]", "c[j * "+depth+" + p]")
	if w.oneIn(8) {
		right = pick(w, "a", "b") + right[1:]
	}
	term, op := pick(w, left+" * "+right, left+" * "+right, "x * "+left+" * "+right), num.Add
	if w.oneIn(6) {
		term, op = left+" + "+right, w.operation(w.t, num.Sub, num.Min, num.Max)
	}
	term = "(" + term + ")"
	loops := []string{"for i in 0 .. " + rows + " do\n", w.fill("for j in 0 .. ${%[1]s or %[1]s or %[1]s or min %[1]s (i + 1)} do\n", cols), "for p in 0 .. " + depth + " do\n"}
	switch w.rng.IntN(4) {
	case 0:
		loops[1] = "for j in 0 .. " + cols + " do\n"
		return strings.Join(w.shuffled(loops...), "") + w.update(written, op, term) + "\nend\nend\nend"
	case 1:
		return w.fill("%[1]s%[2]s%[4]s := %[4]s * x\nend;\n%[3]s%[2]s%[5]s\nend\nend\nend", loops[0], loops[1], loops[2], written, w.update(written, op, term))
	}
	return w.fill("%[1]s%[2]svar t = ${$L or (0 : $Type) or %[4]s};\n%[3]s%[5]s\nend;\n%[4]s := ${t or t or %[4]s + x * t or t + b[j]}\nend\nend",
		loops[0], loops[1], loops[2], written, w.update("t", op, term))
}

func (w *writer) transpose() string {
	s := w.shape()
	return w.nest(s, 0, w.fill(pick(w,
		"a[%[1]s] := b[%[2]s]",
		"a[%[1]s] := b[%[2]s]",
		"a[%[1]s] := x * b[%[2]s] + a[%[1]s]",
		"a[%[1]s] := b[%[2]s];\nc[%[2]s] := x",
		"a[j * %[3]s + %[3]s - 1 - i] := b[%[2]s]",
		"a[j * k + i] := b[%[2]s]",
		"d[%[1]s] := %[4]s",
		"swap &a (%[1]s) (%[2]s)",
	), s.transposed(), s.at(0, 0), s.rows, w.converted("b["+s.at(0, 0)+"]", w.t, w.u)))
}

// solver writes nests in which each pass needs those before.
func (w *writer) solver() string {
	return w.fill(pick(w,
		"for i in 0 .. n do\na[i] := c[i];\nfor j in 0 .. ${i or i + 1} do a[i] := a[i] - b[i * n + j] * a[j] end;\na[i] := max (min a[i] 3) 0\nend",
		"for p in 0 .. min m n do for i in 0 .. n do for j in 0 .. n do\na[i * n + j] := min a[i * n + j] (a[i * n + p] + a[p * n + j])\nend end end",
		"for p in 0 .. min m n do for i in p + 1 .. n do for j in ${p or p + 1} .. n do\na[i * n + j] := a[i * n + j] - a[i * n + p] * a[p * n + j]\nend end end",
		"for _ in 0 .. m % 4 do\nfor i in 1 .. n - 1 do b[i] := a[i - 1] - a[i] + a[i + 1] end;\nfor i in 1 .. n - 1 do a[i] := b[${i or i - 1 or i + 1}] + x end\nend",
		"for i in 1 .. m do\nfor j in 0 .. n do b[j] := a[j] + c[i] end;\nfor j in 1 .. n do a[j] := max b[j - 1] a[${j or j - 1}] end\nend",
		"for i in 0 .. m do for j in i .. n do a[j] := max a[j] (a[j - i] + c[i]) end end",
		"var half = 1;\nwhile half < n do\nfor r in 0 .. n / (2 * half) do for j in 0 .. half do\nlet at = 2 * half * r + j in\n"+
			"let (p, q) = (a[at], a[at + half]) in\na[at] := p + q;\na[at + half] := p - q\nend end;\nhalf := 2 * half\nend",
	))
}
