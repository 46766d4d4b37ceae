package reshape

// A stencil treats its ends apart, as in xs[max (i - 1) 0] or "if i + 1 < n".
// Such a test compares the counter with one of the loop's own bounds, give or
// take a constant, so it has one outcome in all but the first and last few
// iterations. Peel gives those to copies of the loop, and settles the tests in
// the rest, whose indexes thereby become affine.

import (
	"slices"

	"example.com/elevator/backend/internal/affine"
	"example.com/elevator/backend/internal/ir"
	"example.com/elevator/internal/num"
	"example.com/elevator/internal/source"
)

const (
	// maxEdge is the most iterations that are peeled from one end.
	maxEdge = 32
	// maxPeeled is the most instructions that are copied.
	maxPeeled = 512
)

// Peel splits the ends off inner loops that test for them. It expects the marks
// of bounds.Hoist, and leaves constant conditions to fold.
func Peel(f *ir.Func) {
	analysis := affine.Analyse(f)
	for _, block := range slices.Collect(f.Body.Blocks()) {
		var b affine.Builder
		for _, in := range block.Instrs {
			if e, ok := findEdges(analysis, in); ok {
				e.peel(&b)
			} else {
				b.Instrs = append(b.Instrs, in)
			}
		}
		block.Instrs = b.Instrs
	}
}

// edges says how to split a loop.
type edges struct {
	affine.Loop
	instr *ir.Instr
	// The tests are settled from head iterations on, until tail are left.
	head, tail int64
	// less says of each test whether its first operand is then the smaller.
	less map[*ir.Instr]bool
}

func findEdges(a *affine.Analysis, loop *ir.Instr) (*edges, bool) {
	if loop.Op != ir.OpFor || !ir.Identical(loop.Args[0].Type, ir.Int) {
		return nil, false
	}
	e := &edges{Loop: a.Loop(loop), instr: loop, less: map[*ir.Instr]bool{}}
	size, unchecked := 0, false
	for in := range loop.Blocks[0].All() {
		if size++; size > maxPeeled || in.Op != ir.OpIf && (len(in.Blocks) > 0 || in.Op == ir.OpCall || in.Op == ir.OpExtern) {
			return nil, false
		}
		_, access := a.Access(in)
		unchecked = unchecked || access && !in.InBounds
		if in.Op == ir.OpArith && (in.Arith.IsComparison() || in.Arith == num.Min || in.Arith == num.Max) && ir.Identical(in.Args[0].Type, ir.Int) {
			if x, y := a.Of(in.Args[0]), a.Of(in.Args[1]); !e.settle(in, x, y, true) {
				e.settle(in, y, x, false)
			}
		}
	}
	return e, unchecked && len(e.less) > 0 && e.From.IsSmall() && e.From.Const >= 0
}

// settle records the outcome of a test of x against bound, if x is the counter
// plus a constant. First says that x is the first operand.
func (e *edges) settle(test *ir.Instr, x, bound affine.Poly, first bool) bool {
	offset := x.Minus(e.Counter.Poly())
	if !offset.IsSmall() || max(offset.Const, -offset.Const) > maxEdge {
		return false
	}
	head, tail := bound.Minus(e.From).Shift(1-offset.Const), e.To.Minus(bound).Shift(offset.Const)
	switch near := func(p affine.Poly) bool { return p.IsSmall() && p.Const <= maxEdge }; {
	case near(head):
		// Stopping short of the end keeps x from wrapping.
		e.head, e.tail, e.less[test] = max(e.head, head.Const), max(e.tail, offset.Const), !first
	case near(tail) && tail.Const >= offset.Const:
		// The bound is no further than To, so it does not wrap either.
		e.tail, e.less[test] = max(e.tail, tail.Const), first
	default:
		return false
	}
	return true
}

func (e *edges) peel(b *affine.Builder) {
	loop := e.instr
	from, to := loop.Args[0], loop.Args[1]
	// edge returns a copy of the loop. It has no position, as it is not the user's.
	edge := func(from, to *ir.Value, state []*ir.Value) *ir.Instr {
		in := loop.Clone(map[*ir.Value]*ir.Value{})
		in.Args, in.Span = append([]*ir.Value{from, to}, state...), source.Span{}
		return in
	}
	start, state := b.Value(e.From.Shift(e.head)), loop.Args[2:]
	if e.head > 0 {
		first := edge(from, b.Arith(num.Min, ir.Int, start, to), state)
		b.Instrs, state = append(b.Instrs, first), first.Results
	}
	stop := to
	if e.tail > 0 {
		stop = b.Arith(num.Sub, ir.Int, b.Arith(num.Max, ir.Int, to, b.Value(e.From.Shift(e.head+e.tail))), b.Value(affine.Constant(e.tail)))
		stop.Name = "stop"
	}
	loop.Args = append([]*ir.Value{start, stop}, state...)
	b.Instrs = append(b.Instrs, loop)
	if e.tail > 0 {
		last := edge(stop, to, nil)
		loop.Results, last.Results = last.Results, loop.Results
		for i := range loop.Results {
			loop.Results[i].Def, last.Results[i].Def = loop, last
		}
		last.Args = append(last.Args, loop.Results...)
		b.Instrs = append(b.Instrs, last)
	}
	for test, less := range e.less {
		decide(test, less)
	}
}

// decide replaces a test, given whether its first operand is the smaller.
func decide(test *ir.Instr, less bool) {
	if test.Arith.IsComparison() {
		x, y := num.OfInt(num.Int, 1), num.OfInt(num.Int, 0)
		if less {
			x, y = y, x
		}
		test.Op, test.Args = ir.OpConst, nil
		test.Const, _ = num.Apply(test.Arith, num.Bool, x, y) // comparisons do not fail
		return
	}
	winner := test.Args[1]
	if less == (test.Arith == num.Min) {
		winner = test.Args[0]
	}
	test.Arith, test.Args = num.Convert, []*ir.Value{winner}
}
