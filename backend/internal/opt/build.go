package opt

import "example.com/elevator/backend/internal/ir"

func isConstant(v *ir.Value) bool { return v.From(ir.OpConst) != nil }

// isPure reports whether in may run anywhere that its operands are in scope.
func isPure(in *ir.Instr) bool { return len(in.Blocks) == 0 && in.Effects() == 0 }

// keepState removes from a loop the parts of its state that keep does not mark.
func keepState(loop *ir.Instr, leaves ir.Leaves, keep []bool) {
	for _, exit := range loop.State().Next {
		exit.Args = keepLast(exit.Args, keep)
	}
	loop.Args = keepLast(loop.Args, keep)
	loop.Blocks[0].Params = keepLast(loop.Blocks[0].Params, keep)
	if loop.Op == ir.OpFor {
		keepResults(loop, leaves, keep)
	}
}

// keepResults removes the results of in that keep does not mark.
func keepResults(in *ir.Instr, leaves ir.Leaves, keep []bool) {
	in.Results = keepLast(in.Results, keep)
	for _, exit := range leaves.Outcomes(in) {
		exit.Args = keepLast(exit.Args, keep)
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
