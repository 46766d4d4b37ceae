package opt

// A search is a Block that ends with a loop that may leave it, and then a result
// for when the loop does not. This file makes that result the loop's state, so
// that Go can break rather than go to a label. The loop may lie in the blocks of
// Ifs, as it does once it has a version for each processor.

import (
	"cmp"
	"slices"

	"example.com/elevator/backend/internal/ir"
)

// searchesToBreaks rewrites the searches of f, but for one that can just return.
func searchesToBreaks(f *ir.Func) {
	e := exitRemover{replaced: map[*ir.Value]*ir.Value{}}
	e.searches(f.Body, true)
	e.apply(f.Body)
}

// searches rewrites those in b, which ends its function if returns is set.
func (e *exitRemover) searches(b *ir.Block, returns bool) {
	instrs, final := b.Instrs, lastStep(b)
	b.Instrs = make([]*ir.Instr, 0, len(instrs))
	for _, in := range instrs {
		last := returns && in == final && b.Exit.Kind == ir.Yield && slices.Equal(in.Results, b.Exit.Args)
		for _, nested := range in.Blocks {
			e.searches(nested, last && in.Op != ir.OpFor || in.Op == ir.OpClosure)
		}
		if in.Op != ir.OpBlock || last || in.Blocks[0].Exit.Kind != ir.Yield || !e.isSearch(in.Blocks[0], in) {
			b.Instrs = append(b.Instrs, in)
			continue
		}
		for _, result := range in.Results {
			result.Name = cmp.Or(result.Name, "result")
		}
		e.makeBreak(in.Blocks[0], in)
		b.Instrs = append(b.Instrs, in.Blocks[0].Instrs...)
		e.replace(in.Results, in.Blocks[0].Exit.Args)
	}
}

// firstToLeave returns the index of the first instruction of b that holds a Leave of target, or -1.
func firstToLeave(b *ir.Block, target *ir.Instr) int {
	return slices.IndexFunc(b.Instrs, func(in *ir.Instr) bool {
		return slices.ContainsFunc(in.Blocks, func(nested *ir.Block) bool { return nested.Leaves()[target] != nil })
	})
}

// isSearch reports whether b does nothing after a loop that leaves target that it
// could not do before.
func (e *exitRemover) isSearch(b *ir.Block, target *ir.Instr) bool {
	i := firstToLeave(b, target)
	if i < 0 {
		return true
	}
	in := b.Instrs[i]
	needsIt := func(v *ir.Value) bool { return e.resolve(v).Def == in }
	if b.Exit.Kind != ir.Yield || slices.ContainsFunc(b.Instrs[i+1:], func(later *ir.Instr) bool {
		return !isPure(later) || slices.ContainsFunc(later.Args, needsIt)
	}) {
		return false
	}
	return in.Op == ir.OpFor || in.Op == ir.OpIf && e.isSearch(in.Blocks[0], target) && e.isSearch(in.Blocks[1], target)
}

// makeBreak removes the Leaves of target from the search b, which yields target's results.
func (e *exitRemover) makeBreak(b *ir.Block, target *ir.Instr) {
	if b.Exit.Target == target {
		b.Exit.Kind, b.Exit.Target = ir.Yield, nil
	}
	i := firstToLeave(b, target)
	if i < 0 {
		return
	}
	in := b.Instrs[i]
	b.Instrs = append(slices.Delete(b.Instrs, i, i+1), in)
	if in.Op == ir.OpFor {
		b.Exit.Args = e.carryResults(in, b.Exit.Args, target)
		return
	}
	for _, side := range in.Blocks {
		if side.Exit.Kind == ir.Yield {
			side.Exit = e.exitAfter(b.Exit, in.Results, side.Exit.Args)
		}
		e.makeBreak(side, target)
	}
	in.Results = likeAll(target.Results, in)
	b.Exit.Args = slices.Clone(in.Results)
}

// carryResults makes a For give the results of target, and returns them. They are
// otherwise if the loop runs to its end.
func (e *exitRemover) carryResults(loop *ir.Instr, otherwise []*ir.Value, target *ir.Instr) (results []*ir.Value) {
	body, leaves := loop.Blocks[0], loop.Blocks[0].Leaves()
	var slots []int
	for j, v := range otherwise {
		slot := slices.Index(loop.Results, e.resolve(v))
		if slot < 0 || slices.Contains(slots, slot) {
			param := target.Results[j].Like(nil)
			for _, exit := range slices.Concat(loop.State().Next, leaves[loop]) {
				next := param
				if slot >= 0 {
					next = exit.Args[slot]
				}
				exit.Args = append(slices.Clip(exit.Args), next)
			}
			if slot >= 0 {
				v = loop.State().Inits[slot]
			}
			slot = len(loop.Results)
			loop.Args, body.Params = append(slices.Clip(loop.Args), v), append(body.Params, param)
			loop.Results = append(loop.Results, param.Like(loop))
		}
		slots, results = append(slots, slot), append(results, loop.Results[slot])
	}
	for _, exit := range leaves[target] {
		state := slices.Clone(loop.State().Params)
		for j, arg := range exit.Args {
			state[slots[j]] = arg
		}
		exit.Args, exit.Target = state, loop
	}
	return results
}
