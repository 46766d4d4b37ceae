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
	for side, b := range in.Blocks {
		outcomes := s.outcomes.mark()
		s.outcomes.set(in.Args[0], side == 0)
		s.block(b)
		s.outcomes.restore(outcomes)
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

// dropAgreedResults replaces the results for which both blocks yield the same.
func (s *simplifier) dropAgreedResults(in *ir.Instr) {
	keep := make([]bool, len(in.Results))
	for i, result := range in.Results {
		x, y := in.Blocks[0].Exit.Args[i], in.Blocks[1].Exit.Args[i]
		switch {
		case x == y:
			s.replace(result, x)
		case isConstant(x) && isConstant(y) && x.Def.Const == y.Def.Const:
			s.replace(result, s.constant(x.Def.Const, x.Type))
		default:
			keep[i] = true
		}
	}
	keepResults(in, keep)
}

// mergeStores takes a store to one element off the end of both blocks of an If,
// which yields the element instead. It returns the store that is to follow, or nil.
func (s *simplifier) mergeStores(in *ir.Instr) *ir.Instr {
	var stores [2]*ir.Instr
	for side, b := range in.Blocks {
		if len(b.Instrs) == 0 || b.Instrs[len(b.Instrs)-1].Op != ir.OpStore {
			return nil
		}
		stores[side] = b.Instrs[len(b.Instrs)-1]
	}
	store, other := stores[0], stores[1]
	index, at := store.Args[1], addressOf(store.Args[1])
	if store.Args[0] != other.Args[0] || at != addressOf(other.Args[1]) {
		return nil
	}
	// An operand that the two blocks share comes from outside them.
	if index != other.Args[1] {
		index = s.constant(num.OfInt(num.Int, at.offset), intType)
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
			if cost += costOf(nested); !isPure(nested) || cost > maxSelectCost {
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
		args := []*ir.Value{in.Args[0], then.Args[i], otherwise.Args[i]}
		s.replace(result, s.value(ir.NewInstr(ir.OpSelect, in.Span, args, result.Type)))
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
	case x == low && y == high:
		return s.arith(num.Min, x.Type, order.Args...)
	case x == high && y == low:
		return s.arith(num.Max, x.Type, order.Args...)
	}
	return nil
}

func (s *simplifier) loop(in *ir.Instr) *ir.Exit {
	state, body := in.State(), in.Blocks[0]
	switch {
	case in.Op == ir.OpFor && isEmptyRange(in.Args[0], in.Args[1]):
		s.replaceAll(in.Results, state.Inits)
		return nil
	case in.Op == ir.OpFor && len(state.Next) == 0:
		// The first turn panics.
		s.replaceAll(body.Params, slices.Delete(slices.Clone(in.Args), 1, 2))
		body.Params = nil
		in.Op, in.Args = ir.OpIf, []*ir.Value{s.arith(num.Lt, boolType, in.Args[0], in.Args[1])}
		in.Blocks = []*ir.Block{body, {Exit: ir.Exit{Args: state.Inits}}}
		return s.branch(in)
	case in.Op == ir.OpLoop && len(state.Next) == 0:
		s.replaceAll(state.Params, state.Inits)
		return s.splice(in, body)
	}
	changes := make([]bool, len(state.Params))
	for i, param := range state.Params {
		changes[i] = slices.ContainsFunc(state.Next, func(turn *ir.Exit) bool { return turn.Args[i] != param })
		if changes[i] {
			continue
		}
		s.replace(param, state.Inits[i])
		if in.Op == ir.OpFor {
			s.replace(in.Results[i], state.Inits[i])
		}
	}
	keepState(in, state, changes)
	s.memory.forget(in)
	s.block(body)
	s.keep(in)
	return nil
}

func isEmptyRange(from, to *ir.Value) bool {
	if !isConstant(from) || !isConstant(to) {
		return from == to
	}
	empty, _ := num.Apply(num.Ge, num.Bool, from.Def.Const, to.Def.Const)
	return empty.Bool()
}
