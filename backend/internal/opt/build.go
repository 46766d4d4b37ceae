package opt

import (
	"example.com/elevator/backend/internal/ir"
	"example.com/elevator/internal/num"
	"example.com/elevator/internal/source"
)

var (
	boolType = ir.Scalar{Kind: num.Bool}
	intType  = ir.Scalar{Kind: num.Int}
)

func newConstant(c num.Value, t ir.Type) *ir.Instr {
	in := ir.NewInstr(ir.OpConst, source.Span{}, nil, t)
	in.Const = c
	return in
}

func newArith(op num.Op, at source.Span, result ir.Type, args ...*ir.Value) *ir.Instr {
	in := ir.NewInstr(ir.OpArith, at, args, result)
	in.Arith = op
	return in
}

// push appends in to b, and returns its first result.
func push(b *ir.Block, in *ir.Instr) *ir.Value {
	b.Instrs = append(b.Instrs, in)
	return in.Results[0]
}

// copyOf returns a new value like v, for def to define.
func copyOf(v *ir.Value, def *ir.Instr) *ir.Value {
	return &ir.Value{Type: v.Type, Name: v.Name, Def: def}
}

func isConstant(v *ir.Value) bool { return v.From(ir.OpConst) != nil }

// isPure reports whether in may run anywhere that its operands are in scope.
func isPure(in *ir.Instr) bool { return len(in.Blocks) == 0 && in.Effects() == 0 }

// keepState removes from a loop the parts of its state that keep does not mark.
func keepState(loop *ir.Instr, state ir.State, keep []bool) {
	loop.Args = keepLast(loop.Args, keep)
	loop.Blocks[0].Params = keepLast(loop.Blocks[0].Params, keep)
	for _, turn := range state.Next {
		turn.Args = keepLast(turn.Args, keep)
	}
	if loop.Op == ir.OpFor {
		loop.Results = keepLast(loop.Results, keep)
	}
}

// keepResults removes the results of an If or a Loop that keep does not mark.
func keepResults(in *ir.Instr, keep []bool) {
	in.Results = keepLast(in.Results, keep)
	for _, b := range in.Blocks {
		if b.Exit.Kind == ir.Yield {
			b.Exit.Args = keepLast(b.Exit.Args, keep)
		}
	}
}

// keepLast returns a copy of values that is filtered by keep, which applies to
// the last of them.
func keepLast(values []*ir.Value, keep []bool) []*ir.Value {
	var kept []*ir.Value
	fixed := len(values) - len(keep)
	for i, v := range values {
		if i < fixed || keep[i-fixed] {
			kept = append(kept, v)
		}
	}
	return kept
}

// size returns the number of instructions in b, without constants.
func size(b *ir.Block) int {
	n := 0
	for in := range b.All() {
		if in.Op != ir.OpConst {
			n++
		}
	}
	return n
}

// countUses returns how often each value is an operand in b.
func countUses(b *ir.Block) map[*ir.Value]int {
	uses := map[*ir.Value]int{}
	for operand := range b.Operands() {
		uses[*operand]++
	}
	return uses
}

// A scoped is a map whose changes can be undone when a block ends.
type scoped[K comparable, V any] struct {
	entries map[K]V
	undo    []change[K, V]
}

type change[K comparable, V any] struct {
	key     K
	old     V
	existed bool
}

func (s *scoped[K, V]) set(key K, value V) {
	if s.entries == nil {
		s.entries = map[K]V{}
	}
	old, existed := s.entries[key]
	s.undo = append(s.undo, change[K, V]{key, old, existed})
	s.entries[key] = value
}

func (s *scoped[K, V]) mark() int { return len(s.undo) }

// restore undoes the changes made since mark was called.
func (s *scoped[K, V]) restore(mark int) {
	for i := len(s.undo) - 1; i >= mark; i-- {
		if c := s.undo[i]; c.existed {
			s.entries[c.key] = c.old
		} else {
			delete(s.entries, c.key)
		}
	}
	s.undo = s.undo[:mark]
}
