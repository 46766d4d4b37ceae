package opt

import (
	"slices"

	"example.com/elevator/backend/internal/ir"
	"example.com/elevator/internal/num"
)

// maxSelectCost bounds the operations that one arm of a select runs in vain.
const maxSelectCost = 8

func (s *simplifier) branch(in *ir.Instr) *ir.Exit {
	if outcome, known := in.Args[0].Constant(); known {
		if outcome.Bool() {
			return s.splice(in, in.Blocks[0])
		}
		return s.splice(in, in.Blocks[1])
	}
	if not := in.Args[0].FromArith(num.Not); not != nil {
		in.Args, in.Blocks = not.Args, []*ir.Block{in.Blocks[1], in.Blocks[0]}
	}
	for side, b := range in.Blocks {
		mark := s.facts.mark()
		s.assume(in.Args[0], side == 0)
		s.block(b)
		s.facts.restore(mark)
	}
	for side, b := range in.Blocks {
		if b.Exit.Kind != ir.Yield {
			s.assume(in.Args[0], side != 0)
		}
	}
	var store *ir.Instr
	if in.Blocks[0].Exit.Kind == ir.Yield && in.Blocks[1].Exit.Kind == ir.Yield {
		s.dropAgreedResults(in)
		if s.thorough {
			store = s.mergeStores(in)
		}
	}
	s.at = in.Span
	if s.thorough && isSelect(in) {
		s.selects(in)
	} else {
		s.memory.forget(in)
		s.keep(in)
	}
	if store != nil {
		return s.instr(store)
	}
	return nil
}

// assume records the outcome of a condition. What follows from it would make the
// steps of unrolled code differ, so that waits until they have been rerolled.
func (s *simplifier) assume(condition *ir.Value, outcome bool) {
	if s.reach < 0 {
		s.facts.outcomes.set(condition, outcome)
	} else {
		s.facts.assume(condition, outcome, rangeDepth)
	}
}

// dropAgreedResults replaces the results for which both blocks of an If yield the same.
func (s *simplifier) dropAgreedResults(in *ir.Instr) {
	keep := make([]bool, len(in.Results))
	for i, result := range in.Results {
		x, y := in.Blocks[0].Exit.Args[i], in.Blocks[1].Exit.Args[i]
		switch {
		case x == y:
			s.replace(result, x)
		case isLiteral(x) && isLiteral(y) && x.Def.Const == y.Def.Const:
			s.replace(result, s.constant(x.Def.Const, x.Type))
		default:
			keep[i] = true
		}
	}
	keepResults(in, nil, keep)
}

// mergeStores takes a store to one element off the end of both blocks of an If,
// which yields the element instead. It returns the store that is to follow, or nil.
func (s *simplifier) mergeStores(in *ir.Instr) *ir.Instr {
	var stores [2]*ir.Instr
	for side, b := range in.Blocks {
		if len(b.Instrs) == 0 {
			return nil
		}
		stores[side] = b.Instrs[len(b.Instrs)-1]
		if access, _ := stores[side].Access(); !access.Writes {
			return nil
		}
	}
	store, other := stores[0], stores[1]
	index, at := store.Args[1], addressOf(store.Args[1])
	if store.Args[0] != other.Args[0] || at != addressOf(other.Args[1]) ||
		store.Op != other.Op || store.Path != other.Path || !ir.Identical(store.Args[2].Type, other.Args[2].Type) {
		return nil
	}
	// An operand that the two blocks share comes from outside them.
	if index != other.Args[1] {
		index = s.integer(at.offset)
		if at.base != nil {
			index = s.arith(num.Add, at.base.Type, at.base, s.constant(index.Def.Const, at.base.Type))
		}
	}
	element := &ir.Value{Type: store.Args[2].Type, Def: in}
	in.Results = append(in.Results, element)
	for side, b := range in.Blocks {
		b.Instrs = b.Instrs[:len(b.Instrs)-1]
		b.Exit.Args = append(slices.Clip(b.Exit.Args), stores[side].Args[2])
	}
	store.Args = []*ir.Value{store.Args[0], index, element}
	store.InBounds = store.InBounds && other.InBounds
	return store
}

// isSelect reports whether both blocks of an If are safe and cheap enough to
// run whatever the condition.
func isSelect(in *ir.Instr) bool {
	for _, b := range in.Blocks {
		if b.Exit.Kind != ir.Yield {
			return false
		}
		cost := 0
		for _, nested := range b.Instrs {
			cost += costOf(nested)
			if !isPure(nested) || cost > maxSelectCost {
				return false
			}
		}
	}
	return !slices.ContainsFunc(in.Results, func(v *ir.Value) bool { return !num.Equatable.Has(v.Kind()) || v.Kind() == num.String })
}

func costOf(in *ir.Instr) int {
	switch {
	case in.Op == ir.OpConst:
		return 0
	case in.Op == ir.OpArith && in.Args[0].Kind() == num.String:
		return maxSelectCost + 1
	case in.Op == ir.OpArith && (in.Arith == num.Div || in.Arith == num.Sqrt):
		return maxSelectCost / 2
	}
	return 1
}

func (s *simplifier) selects(in *ir.Instr) {
	then, otherwise := s.sequence(in.Blocks[0]), s.sequence(in.Blocks[1])
	for i, result := range in.Results {
		s.at = in.Span
		s.replace(result, s.value(s.builder().Select(in.Args[0], then.Args[i], otherwise.Args[i]).Def))
	}
}

func (s *simplifier) foldSelect(condition, x, y *ir.Value) *ir.Value {
	if outcome, known := condition.Constant(); x == y || known && outcome.Bool() {
		return x
	} else if known {
		return y
	}
	if x.Kind() == num.Bool && x.Type == condition.Type {
		not := func() *ir.Value { return s.arith(num.Not, x.Type, condition) }
		switch {
		case is(y, num.OfBool(false)):
			return s.arith(num.And, x.Type, condition, x)
		case is(x, num.OfBool(true)):
			return s.arith(num.Or, x.Type, condition, y)
		case is(x, num.OfBool(false)):
			return s.arith(num.And, x.Type, not(), y)
		case is(y, num.OfBool(true)):
			return s.arith(num.Or, x.Type, not(), x)
		}
	}
	// Floats stay selects: min and max treat NaN and the two zeros otherwise.
	order := condition.From(ir.OpArith)
	if order == nil || order.Arith < num.Lt || order.Arith > num.Ge || !num.Integers.Has(x.Kind()) {
		return nil
	}
	low, high := order.Args[0], order.Args[1]
	if order.Arith == num.Gt || order.Arith == num.Ge {
		low, high = high, low
	}
	switch {
	case isSame(x, low) && isSame(y, high):
		return s.arith(num.Min, x.Type, order.Args...)
	case isSame(x, high) && isSame(y, low):
		return s.arith(num.Max, x.Type, order.Args...)
	}
	return nil
}

// isSame reports whether two values are one, or the same constant however it is spelled.
func isSame(x, y *ir.Value) bool {
	return x == y || isLiteral(x) && isLiteral(y) && x.Def.Const == y.Def.Const && ir.Identical(x.Type, y.Type)
}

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
