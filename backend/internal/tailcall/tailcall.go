// Package tailcall makes tail calls run in constant stack, which Go does not.
//
// Functions that reach each other by tail calls are merged into one, whose first
// parameter picks the body to run. A function that tail-calls itself becomes a
// loop. A call counts as a tail call also when all that follows puts its result
// in a field of new data, as in Link (x + 1, bump xs): the data is built first,
// with a hole, and the next round of the loop fills that in.
//
// Calls of closures are left alone: package defunc has replaced those on a cycle.
package tailcall

import (
	"slices"

	"example.com/elevator/backend/internal/ir"
	"example.com/elevator/backend/internal/scc"
)

// Eliminate rewrites p in place. It expects calls as package lower leaves them.
func Eliminate(p *ir.Program) {
	cycles := scc.Cycles(p.Funcs, func(fn *ir.Func) (callees []*ir.Func) {
		for _, end := range endsOf(fn) {
			if end.call != nil {
				callees = append(callees, end.call.Func)
			}
		}
		return callees
	})
	for _, cycle := range cycles {
		fn := cycle[0]
		if len(cycle) > 1 {
			fn = merge(cycle)
			p.Funcs = append(p.Funcs, fn)
		}
		makeLoop(fn)
	}
}

// An end is a block whose exit is its function's return.
type end struct {
	block *ir.Block
	// call is the tail call that the block makes, if any.
	call *ir.Instr
	// holder is the data that is left to build around the result of call, if
	// any, and hole is the operand that is that result.
	holder *ir.Instr
	hole   **ir.Value
}

func endsOf(fn *ir.Func) (ends []end) {
	for pending := yielding(fn.Body); len(pending) > 0; {
		b := pending[len(pending)-1]
		pending = pending[:len(pending)-1]
		var last *ir.Instr
		if n := len(b.Instrs); n > 0 && slices.Equal(b.Instrs[n-1].Results, b.Exit.Args) {
			last = b.Instrs[n-1]
		}
		switch {
		case last != nil && last.Op == ir.OpIf:
			pending = append(pending, yielding(last.Blocks[1], last.Blocks[0])...)
		case last != nil && last.Op == ir.OpBlock:
			pending = append(pending, yielding(last.Blocks[0])...)
			for nested := range last.Blocks[0].Blocks() {
				if nested.Exit.Target == last {
					pending = append(pending, nested)
				}
			}
		case last != nil && canJump(fn, last):
			ends = append(ends, end{block: b, call: last})
		default:
			ends = append(ends, underConstructor(fn, b))
		}
	}
	return ends
}

func yielding(blocks ...*ir.Block) []*ir.Block {
	return slices.DeleteFunc(blocks, func(b *ir.Block) bool { return b.Exit.Kind != ir.Yield })
}

// canJump reports whether in calls a function that could share a body with fn.
func canJump(fn *ir.Func, in *ir.Instr) bool {
	return in.Op == ir.OpCall && in.Func.Fast == fn.Fast && slices.EqualFunc(in.Func.Results, fn.Results, ir.Identical) &&
		slices.EqualFunc(in.TypeArgs, in.Func.TypeParams, func(arg ir.Type, param *ir.TypeParam) bool { return arg == param })
}

// underConstructor looks in b for a call that is followed only by building data
// of the same type around its result.
func underConstructor(fn *ir.Func, b *ir.Block) end {
	builds := func(in *ir.Instr) bool { return in.Op == ir.OpConstruct || in.Op == ir.OpRebuild }
	i := len(b.Instrs) - 1
	for i >= 0 && (builds(b.Instrs[i]) || len(b.Instrs[i].Blocks) == 0 && b.Instrs[i].Effects() == 0) {
		i--
	}
	if i < 0 || len(fn.Results) != 1 || !canJump(fn, b.Instrs[i]) {
		return end{block: b}
	}
	found, result := end{block: b, call: b.Instrs[i]}, b.Instrs[i].Results[0]
	for _, in := range b.Instrs[i+1:] {
		for operand := range in.Operands() {
			if *operand != result {
				continue
			}
			if found.holder != nil || !builds(in) || !ir.Identical(in.Results[0].Type, result.Type) {
				return end{block: b}
			}
			found.holder, found.hole = in, operand
		}
	}
	if found.holder == nil || b.Exit.Args[0] == result {
		return end{block: b}
	}
	return found
}
