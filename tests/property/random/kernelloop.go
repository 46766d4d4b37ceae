package random

// This file writes the loops of random kernels. Each binds i to indexes of ys.

import (
	"fmt"

	"example.com/elevator/internal/num"
)

// rareLeaves returns, now and then, operands that are harder to vectorise.
func (w *kernelWriter) rareLeaves() []local {
	if !w.oneIn(3) {
		return nil
	}
	picked := w.converted("xs[i]", w.In, num.Int) + " & 3"
	return []local{pick(w.choose,
		local{"i", num.Int}, local{"i", num.Int}, local{"acc", w.Result},
		local{"xs[0]", w.In}, local{"ys[0]", w.Out}, local{"xs[i / 2]", w.In},
		local{"xs[len ys - 1 - i]", w.In}, local{"ys[len ys - 1 - i]", w.Out},
		local{"xs[" + picked + "]", w.In}, local{"table[" + picked + "]", w.In}, local{"table[i & 3]", w.In},
	)}
}

// body returns statements that may also read and write the given elements of ys.
func (w *kernelWriter) body(neighbours ...string) string {
	var leaves []local
	for _, neighbour := range neighbours {
		leaves = append(leaves, local{neighbour, w.Out})
	}
	w.targets = neighbours
	return "\n    " + w.with(func() string { return w.statements(1 + w.choose(3)) }, leaves...) + "\n  "
}

func (w *kernelWriter) loop() string {
	switch w.choose(14) {
	case 0:
		start := pick(w.choose, 1, 2, 9, 33)
		return fmt.Sprintf("for i in %d .. len ys do%send", start, w.body(fmt.Sprintf("ys[i - %d]", pick(w.choose, 1, start))))
	case 1:
		ahead := pick(w.choose, 1, 2, 9)
		return fmt.Sprintf("for i in 0 .. len ys - %d do%send", ahead, w.body(fmt.Sprintf("ys[i + %d]", ahead)))
	case 2:
		return fmt.Sprintf("for j in 0 .. len ys do let i = len ys - 1 - j in%send", w.body())
	case 3:
		stride := 2 + w.choose(3)
		return fmt.Sprintf("for j in 0 .. len ys / %d do let i = %[1]d * j in%send", stride, w.body("ys[i + 1]"))
	case 4, 5:
		return w.nest()
	case 6, 7:
		n := pick(w.choose, 4, 8, 16, 19, 64)
		return fmt.Sprintf("(if len ys > %d then static for i in 0 .. %[1]d do%send)", n, w.body([]string{"ys[i + 1]"}[:w.choose(2)]...))
	case 8:
		found := w.converted("i", num.Int, w.Result)
		return fmt.Sprintf("(var i = 0; while i < len ys && %s do i := i + 1 end; acc := acc + %s)", w.condition(w.choose(2)), found)
	}
	return fmt.Sprintf("for i in 0 .. len ys do%send", w.body())
}

// nest takes ys for a matrix.
func (w *kernelWriter) nest() string {
	width, inner := pick(w.choose, "2", "4", "8", "9", "16"), pick(w.choose, "for", "static for")
	if w.oneIn(3) {
		width, inner = "(len ys % 20 + 1)", "for"
	}
	index := pick(w.choose, "r * %s + c", "r * %s + c", "c * (len ys / %s) + r")
	body := w.with(func() string { return w.body() }, pick(w.choose, local{"xs[r]", w.In}, local{"xs[c]", w.In}))
	return fmt.Sprintf("for r in 0 .. len ys / %s do %s c in 0 .. %[1]s do let i = %[3]s in%send end", width, inner, fmt.Sprintf(index, width), body)
}
