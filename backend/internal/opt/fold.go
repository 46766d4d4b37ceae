package opt

import (
	"example.com/elevator/backend/internal/ir"
	"example.com/elevator/internal/num"
)

// fold returns the result of in if its operands give it away, and otherwise nil.
func (s *simplifier) fold(in *ir.Instr) *ir.Value {
	result := in.Results[0].Type
	switch in.Op {
	case ir.OpZero:
		if kind := in.Results[0].Kind(); kind != num.Opaque {
			return s.constant(num.Value{Kind: kind}, result)
		}
	case ir.OpArith:
		return s.algebra(in)
	case ir.OpSelect:
		return s.foldSelect(in.Args[0], in.Args[1], in.Args[2])
	case ir.OpLookup:
		if i, known := in.Args[0].Constant(); known && i.Uint() < uint64(len(in.Table)) && in.Names[int(i.Int())] == nil {
			return s.constant(in.Table[i.Uint()], result)
		}
	case ir.OpLen:
		if alloc := in.Args[0].From(ir.OpAlloc); alloc != nil && alloc.Args[0].Type == result {
			return alloc.Args[0]
		}
		// Share leaves it, since a loop over a window is what lets Go drop its checks.
		if window := in.Args[0].From(ir.OpWindow); window != nil && (s.thorough || s.reach < 0) {
			return window.Args[2]
		}
		if text, known := in.Args[0].Constant(); known {
			return s.integer(int64(len(text.Text())))
		}
	case ir.OpWindow:
		if length := in.Args[2].From(ir.OpLen); length != nil && length.Args[0] == in.Args[0] && is(in.Args[1], number(num.Int, 0)) {
			return in.Args[0]
		}
	case ir.OpSame:
		if in.Args[0] == in.Args[1] {
			return s.constant(num.OfBool(true), result)
		}
	case ir.OpOutside:
		if outcome, known := s.facts.decideOutside(in.Args[0], in.Args[1]); known {
			return s.constant(num.OfBool(outcome), result)
		}
	case ir.OpGetField:
		return s.field(in.Args[0], in.Path, result)
	case ir.OpUnpack:
		if pack := in.Args[0].From(ir.OpPack); pack != nil {
			return pack.Args[in.Field]
		}
	case ir.OpUnbox:
		if box := in.Args[0].From(ir.OpBox); box != nil && ir.Identical(box.Args[0].Type, result) {
			return box.Args[0]
		}
	case ir.OpIs, ir.OpField:
		made := in.Args[0].From(ir.OpConstruct)
		switch {
		case made == nil || len(made.Args) > 0 && s.memory.made[made] != s.memory.now():
		case in.Op == ir.OpIs:
			return s.constant(num.OfBool(made.Con == in.Con), result)
		case made.Con == in.Con:
			return made.Args[in.Field]
		}
	}
	return nil
}

// maxUpdates is how many updates of a struct are searched for the value of a field.
const maxUpdates = 64

// field returns the field at path of a struct that was made here, or else nil.
func (s *simplifier) field(v *ir.Value, path ir.FieldPath, result ir.Type) *ir.Value {
	for range maxUpdates {
		update := v.From(ir.OpWithField)
		switch {
		case v.From(ir.OpZero) != nil:
			return s.value(s.builder().Zero(result).Def)
		case update == nil:
			return nil
		case update.Path == path:
			return update.Args[1]
		case update.Path.Overlaps(path):
			return nil
		}
		v = update.Args[0]
	}
	return nil
}
