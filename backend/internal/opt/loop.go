package opt

import (
	"math"
	"slices"

	"example.com/elevator/backend/internal/ir"
	"example.com/elevator/internal/num"
)

// labelled simplifies an OpBlock.
func (s *simplifier) labelled(in *ir.Instr) *ir.Exit {
	body := in.Blocks[0]
	if s.leaves[in] == nil {
		return s.splice(in, body)
	}
	s.leaves[in] = nil
	s.block(body)
	if body.Exit.Target == in {
		body.Exit.Kind, body.Exit.Target = ir.Yield, nil
	}
	s.memory.forget(in)
	s.keep(in)
	return nil
}

func (s *simplifier) loop(in *ir.Instr) *ir.Exit {
	state, body := in.State(), in.Blocks[0]
	switch {
	case in.Op == ir.OpFor && isEmptyRange(in.Args[0], in.Args[1]):
		s.replaceAll(in.Results, state.Inits)
		return nil
	case in.Op == ir.OpFor && len(state.Next) == 0 && !in.Downwards:
		// The first iteration is the last.
		s.replaceAll(body.Params, slices.Delete(slices.Clone(in.Args), 1, 2))
		runs := s.arith(num.Lt, ir.Bool, in.Args[0], in.Args[1])
		once := ir.Builder{Span: in.Span}
		choice := once.If(runs, body, &ir.Block{Exit: ir.Exit{Args: state.Inits}}, ir.TypesOf(in.Results)...)
		in.Op, in.Args, in.Blocks, body.Params = ir.OpBlock, nil, []*ir.Block{once.Yield(choice.Results...)}, nil
		return s.labelled(in)
	case in.Op == ir.OpLoop && len(state.Next) == 0:
		s.replaceAll(state.Params, state.Inits)
		in.Op, in.Args, body.Params = ir.OpBlock, nil, nil
		return s.labelled(in)
	}
	if s.guards && in.Op == ir.OpFor {
		s.countDown(in)
	}
	s.dropInvariantState(in)
	s.memory.forget(in)
	s.leaves[in] = nil
	mark := s.facts.mark()
	if s.reach >= 0 {
		s.assumeInside(in)
	}
	s.block(body)
	s.facts.restore(mark)
	s.keep(in)
	return nil
}

// dropInvariantState replaces the state that no iteration changes with its first value.
func (s *simplifier) dropInvariantState(loop *ir.Instr) {
	state := loop.State()
	exits := state.Next
	if loop.Op == ir.OpFor {
		exits = append(exits, s.leaves[loop]...)
	}
	changes := make([]bool, len(state.Params))
	for i, param := range state.Params {
		changes[i] = slices.ContainsFunc(exits, func(exit *ir.Exit) bool { return exit.Args[i] != param })
		if changes[i] {
			continue
		}
		s.replace(param, state.Inits[i])
		if loop.Op == ir.OpFor {
			s.replace(loop.Results[i], state.Inits[i])
		}
	}
	keepState(loop, s.leaves, changes)
}

// assumeInside records the range of a loop's counter. In a Loop that is any state
// that each iteration compares with a bound, and then moves by one towards it.
func (s *simplifier) assumeInside(loop *ir.Instr) {
	body := loop.Blocks[0]
	if loop.Op == ir.OpFor {
		s.facts.assumeAtMost(loop.Args[0], body.Params[0], 0, rangeDepth)
		s.facts.assumeAtMost(body.Params[0], loop.Args[1], -1, rangeDepth)
		return
	}
	state, test := loop.State(), lastStep(body)
	if test == nil || test.Op != ir.OpIf || test.Blocks[1].Exit.Kind == ir.Continue || len(state.Next) != 1 || state.Next[0] != &test.Blocks[0].Exit {
		return
	}
	order := firstTest(test.Args[0])
	if order == nil || order.Arith != num.Lt && order.Arith != num.Gt || !num.Integers.Has(order.Args[0].Kind()) {
		return
	}
	low, high, _ := asGap(order.Arith, order.Args[0], order.Args[1])
	for i, param := range state.Params {
		switch next := state.Next[0].Args[i].FromArith(num.Add); {
		case next == nil || next.Args[0] != param:
		case param == low && is(next.Args[1], number(param.Kind(), 1)):
			s.facts.assumeAtMost(state.Inits[i], param, 0, rangeDepth)
		case param == high && is(next.Args[1], number(param.Kind(), -1)):
			s.facts.assumeAtMost(param, state.Inits[i], 0, rangeDepth)
		}
	}
}

// firstTest returns the OpArith that starts a chain of &&, or nil.
func firstTest(condition *ir.Value) *ir.Instr {
	for {
		if and := condition.FromArith(num.And); and != nil {
			condition = and.Args[0]
		} else if left, ok := shortCircuit(condition); ok {
			condition = left
		} else {
			return condition.From(ir.OpArith)
		}
	}
}

func isEmptyRange(from, to *ir.Value) bool {
	if !isLiteral(from) || !isLiteral(to) {
		return from == to
	}
	empty, _ := num.Apply(num.Ge, num.Bool, from.Def.Const, to.Def.Const)
	return empty.Bool()
}

// countDown turns a loop from 0 to n whose counter k is only used as n - k, give or
// take a constant, into one that counts down. Go can then see that its indexes
// are in range, and so can the guards.
func (s *simplifier) countDown(loop *ir.Instr) {
	body, n := loop.Blocks[0], loop.Args[1]
	k := body.Params[0]
	// For the lowest n, the first index would wrap.
	if loop.Downwards || k.Type != ir.Type(ir.Int) || !is(loop.Args[0], number(num.Int, 0)) || s.facts.rangeOf(n, rangeDepth).lo == math.MinInt64 {
		return
	}
	end := addressOf(n)
	differences := map[*ir.Instr]int64{}
	for in := range body.All() {
		if in.Op == ir.OpArith && in.Arith == num.Sub && in.Args[1] == k {
			start := addressOf(s.operands(in.Args)[0])
			if start.base != nil {
				start.base = s.operands([]*ir.Value{start.base})[0]
			}
			if start.base == end.base && isSmall(start.offset-end.offset) {
				differences[in] = start.offset - end.offset
			}
		}
	}
	if len(differences) == 0 || len(differences) < countUses(body)[k] {
		return
	}
	loop.Downwards, k.Name = true, ""
	for in := range body.All() {
		if offset, ok := differences[in]; ok {
			in.Arith, in.Args = num.Add, []*ir.Value{k, s.integer(offset + 1)}
			if offset == -1 {
				k.Name = in.Results[0].Name
			}
		}
	}
}
