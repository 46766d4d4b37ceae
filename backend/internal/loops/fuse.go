package loops

import (
	"slices"

	"example.com/elevator/backend/internal/depend"
	"example.com/elevator/backend/internal/ir"
)

// Fuse merges neighbouring inner loops over one range, if an iteration of the
// second needs nothing of the first but its own iteration. Both must be plain
// vector work on a shared array, or both must run in order, when each can work
// while the other waits. So no loop loses its vector code to another.
var Fuse = Pass{rule: (*rewriter).fuse, times: maxRounds}

// Limits on a fused loop, which the registers must hold.
const (
	maxFusedArrays = 8
	maxFused       = 256
)

func (r *rewriter) fuse(second *ir.Instr) bool {
	at := len(r.b.Instrs) - 1
	for at >= 0 && isPure(r.b.Instrs[at]) {
		at--
	}
	if at < 0 {
		return false
	}
	first, between := r.b.Instrs[at], slices.Clone(r.b.Instrs[at+1:])
	// A loop that this round has made is not yet analysed.
	if !isCounted(first) || first.Span.File == nil || !r.Precedes(counterOf(first), second) || !r.Loop(first).SameRange(r.Loop(second)) {
		return false
	}
	for operand := range (&ir.Block{Instrs: append(between, second)}).Operands() {
		if (*operand).Def == first {
			return false
		}
	}
	if !isInnermost(first) || !r.isTotal(first) || !r.isTotal(second) {
		return false
	}
	n, ok := r.nest(first, second)
	if !ok || sizeOf(first)+sizeOf(second) > maxFused || !r.suit(n, first, second) || anyPair(n, func(x, y *depend.Access) bool {
		return x.Loops[0] == first && y.Loops[0] == second && (n.MayMeet(x, y, depend.Earlier) || n.MayMeet(x, y, depend.Later))
	}) {
		return false
	}
	r.log.Fused(second, first)
	r.b.Instrs = append(r.b.Instrs[:at], between...)
	split := len(first.Results)
	results := r.loopLike(first, first.Args[0], first.Args[1], slices.Concat(first.Args[2:], second.Args[2:]), func(i *ir.Value, state []*ir.Value) []*ir.Value {
		for k, variable := range slices.Concat(first.Blocks[0].Params[1:], second.Blocks[0].Params[1:]) {
			state[k].Name = variable.Name
		}
		return slices.Concat(r.iteration(first, i, state[:split], renaming{}), r.iteration(second, i, state[split:], renaming{}))
	})
	for i, v := range slices.Concat(first.Results, second.Results) {
		r.replaced[v] = results[i]
	}
	return true
}

// suit reports whether two loops are better off as one.
func (r *rewriter) suit(n *depend.Nest, first, second *ir.Instr) bool {
	users, shared := map[*ir.Value]*ir.Instr{}, false
	for _, x := range n.Accesses {
		shared = shared || users[x.Array] == first && x.Loops[0] == second
		users[x.Array] = x.Loops[0]
	}
	if len(users) > maxFusedArrays {
		return false
	}
	if !isInnermost(second) {
		// The first prepares the sums of the second, as it does in a matrix product.
		_, loops := deepest(r.Nest(nil, second))
		return shared && len(first.Results) == 0 && r.isPlain(first) && len(loops) > 1 && r.lanesOf(loops) == second
	}
	return shared && r.isPlain(first) && r.isPlain(second) || r.isSerial(first) && r.isSerial(second)
}

// isPlain reports whether every target is sure to vectorise an inner loop.
func (r *rewriter) isPlain(loop *ir.Instr) bool {
	n := r.Nest(nil, loop)
	verdict := n.LockStep(loop)
	return verdict.Obstacle == nil && len(verdict.Distances)+len(verdict.Conditions) == 0 && r.onlyReduces(loop) &&
		!slices.ContainsFunc(n.Accesses, func(x *depend.Access) bool { return !r.isContiguous(n, x, loop) }) && !holds(loop, isAwkward)
}

// isSerial reports whether an inner loop spends its time waiting for its variables.
func (r *rewriter) isSerial(loop *ir.Instr) bool { return r.latency(loop) >= workOf(loop) }
