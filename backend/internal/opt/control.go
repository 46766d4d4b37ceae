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
