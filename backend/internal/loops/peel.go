package loops

// A stencil treats its ends apart, as in xs[max (i - 1) 0], xs[(i + 1) % n] or
// "if i + 1 < n". Such a test compares the counter with one of the loop's own
// bounds, give or take a constant, so it has one outcome in all but the first and
// last few iterations. Peel gives those to copies of the loop, and settles the
// tests in the rest, whose indexes thereby become affine. So it does for a variable
// that follows the counter from the second iteration on, as with "previous := i".

import (
	"example.com/elevator/backend/internal/affine"
	"example.com/elevator/backend/internal/ir"
	"example.com/elevator/backend/internal/remark"
	"example.com/elevator/internal/num"
)

// Peel splits the ends off inner loops that test for them.
var Peel = Pass{rule: (*rewriter).peel, times: 3}

const (
	// maxEdge is the most iterations that are peeled from one end.
	maxEdge = 32
	// maxPeeled is the most instructions that are copied.
	maxPeeled = 512
)

// edges says how to split a loop.
type edges struct {
	affine.Loop
	// Each of settled holds from head iterations on, until tail are left.
	head, tail int64
	settled    []func(piece)
}

func isNear(p affine.Poly) bool { return p.IsSmall() && p.Const <= maxEdge }

func (r *rewriter) peel(loop *ir.Instr) bool {
	e := edges{Loop: r.Loop(loop)}
	if !e.From.IsSmall() || e.From.Const < 0 || !mayBeCopied(loop, maxPeeled) {
		return false
	}
	if trips, known := e.Trips(); known && trips <= maxEdge {
		return false
	}
	// Choices between values alone cost the vectoriser less than the copies would.
	if holds(loop, func(in *ir.Instr) bool { return in.Op == ir.OpIf || in.Effects().Has(ir.Stops) }) {
		r.settleTests(&e, loop)
	}
	for in := range within(loop) {
		r.wrap(&e, loop, in)
	}
	used := uses(loop.Blocks[0])
	for i, variable := range loop.Blocks[0].Params[1:] {
		if used[variable] > 0 {
			r.follow(&e, loop, i)
		}
	}
	if len(e.settled) == 0 {
		return false
	}
	if e.head+e.tail > 0 {
		r.log.Changed(loop, "the iterations at its ends are peeled off")
	}
	return r.replace(loop, func() []*ir.Value {
		start, stop, state := r.b.Value(e.From.Shift(e.head)), loop.Args[1], loop.Args[2:]
		if e.head > 0 {
			state = r.edge(loop, loop.Args[0], r.b.Apply(num.Min, start, stop), state)
		}
		if e.tail > 0 {
			stop = r.plus(r.b.Apply(num.Max, stop, r.b.Value(e.From.Shift(e.head+e.tail))), -e.tail)
			stop.Name = remark.Own("stop")
		}
		middle := newPiece(loop, start, stop, state)
		for _, settle := range e.settled {
			settle(middle)
		}
		state = r.emit(middle.Instr)
		if e.tail > 0 {
			return r.edge(loop, stop, loop.Args[1], state)
		}
		return state
	})
}

func (r *rewriter) settleTests(e *edges, loop *ir.Instr) {
	// winners holds the settled minima and maxima, which a clamp nests.
	winners := map[*ir.Value]affine.Poly{}
	of := func(v *ir.Value) affine.Poly {
		if p, settled := winners[v]; settled {
			return p
		}
		return r.Of(v)
	}
	for in := range within(loop) {
		c, ok := r.comparisonOf(in, loop, of)
		if !ok {
			continue
		}
		side := e.sideOf(c)
		if side == 0 {
			continue
		}
		e.settled = append(e.settled, func(p piece) { c.settle(p, side) })
		if !in.Arith.IsComparison() {
			winners[in.Results[0]] = of(in.Args[c.winner(side)])
		}
	}
}

// sideOf widens the edges so that the rest lies on one side of the bound of c, and
// returns that side. It returns 0 if the bound is not near an end.
func (e *edges) sideOf(c comparison) int64 {
	head, tail := c.bound.Minus(e.From).Minus(c.offset).Shift(1), e.To.Minus(c.bound).Plus(c.offset)
	if c.alike(1) {
		head = head.Shift(-1)
	}
	switch {
	case !isNear(c.offset) || !isNear(c.offset.Scaled(-1)):
	case isNear(head):
		// Stopping short of the end keeps the sum from wrapping.
		e.head, e.tail = max(e.head, head.Const), max(e.tail, c.offset.Const-1)
		return 1
	case isNear(tail) && tail.Const >= c.offset.Const:
		// The bound is no further than To, so it does not wrap either.
		if c.alike(-1) {
			tail = tail.Shift(-1)
		}
		e.tail = max(e.tail, tail.Const)
		return -1
	}
	return 0
}

// wrap settles (i + c) % n and (i + n + c) % n, in a loop up to n.
func (r *rewriter) wrap(e *edges, loop, in *ir.Instr) {
	if in.Op != ir.OpArith || in.Arith != num.Rem || !ir.Identical(in.Args[0].Type, ir.Int) || !r.Of(in.Args[1]).Equal(e.To) {
		return
	}
	offset := r.Of(in.Args[0]).Minus(e.Counter.Poly())
	if !isNear(offset) || !isNear(offset.Scaled(-1)) {
		offset = offset.Minus(e.To)
	}
	if !isNear(offset) || !isNear(offset.Scaled(-1)) {
		return
	}
	e.head, e.tail = max(e.head, -offset.Const-e.From.Const), max(e.tail, offset.Const)
	e.settled = append(e.settled, func(p piece) {
		r.replaced[p.twins[in].Results[0]] = r.atStart(p.Instr, r.Loop(p.Instr).Counter.Poly().Plus(offset))
		p.twins[in].InBounds = true
	})
}

// follow settles variable i, if its next value is affine or invariant.
func (r *rewriter) follow(e *edges, loop *ir.Instr, i int) {
	next := loop.Blocks[0].Exit.Args[i]
	var value func(p piece) *ir.Value
	if r.isInvariant(next, loop) {
		value = func(piece) *ir.Value { return r.outside(next) }
	} else if _, _, linear := r.linear(r.Of(next), loop); linear && ir.Identical(next.Type, ir.Int) {
		value = func(p piece) *ir.Value {
			return r.atStart(p.Instr, r.Of(next).At(e.Counter, r.Loop(p.Instr).Counter.Poly().Shift(-1)))
		}
	} else {
		return
	}
	e.head = max(e.head, 1)
	e.settled = append(e.settled, func(p piece) { r.replaced[p.Blocks[0].Params[1+i]] = value(p) })
}

// atStart returns p, computed at the start of the body of a loop.
func (r *rewriter) atStart(loop *ir.Instr, p affine.Poly) *ir.Value {
	var b affine.Builder
	v := b.Value(p)
	loop.Blocks[0].Instrs = append(b.Instrs, loop.Blocks[0].Instrs...)
	return v
}
