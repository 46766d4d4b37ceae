package ir

import "example.com/elevator/internal/num"

// Effects is a set of reasons why an instruction may not be moved, repeated or
// dropped.
type Effects uint8

// The effects.
const (
	// Reads: the result depends on an array or a cell, or on an enclosing test.
	Reads Effects = 1 << iota
	// Writes: it changes an array, a cell or a tag.
	Writes
	// Stops: it may panic, run for ever or continue an enclosing Loop, or holds a
	// Leave, whatever its target.
	Stops
	// Allocates: each run gives a result with an identity of its own.
	Allocates
)

// Has reports whether e and other have an effect in common.
func (e Effects) Has(other Effects) bool { return e&other != 0 }

// Effects returns the effects of in itself, without those of its blocks.
func (in *Instr) Effects() Effects {
	var checked Effects
	if !in.InBounds {
		checked = Stops
	}
	switch in.Op {
	case OpArith:
		if in.ArithMayFail() {
			return guarded(in)
		}
	case OpLookup:
		return guarded(in)
	case OpLoad, OpLoadWord, OpLoadField, OpWindow:
		return Reads | checked
	case OpStore, OpStoreWord, OpStoreField:
		return Writes | checked
	case OpAlloc:
		return Allocates | guarded(in)
	case OpIs, OpField, OpUnbox:
		return Reads
	case OpDisjoint, OpExtern, OpLoop:
		return Stops
	case OpConstruct, OpClosure:
		return Allocates
	case OpRebuild, OpIssue:
		return Writes | Allocates
	case OpCall, OpApply, OpSpend, OpRoutine:
		return Reads | Writes | Stops | Allocates
	}
	return 0
}

// guarded returns the effect of an operation that fails on some operands.
func guarded(in *Instr) Effects {
	if in.InBounds {
		return Reads
	}
	return Stops
}

// ArithMayFail reports whether an OpArith divides by what may be zero or shifts
// by what may be negative.
func (in *Instr) ArithMayFail() bool {
	if in.Arith != num.Div && in.Arith != num.Rem && !in.Arith.IsShift() {
		return false
	}
	y, known := in.Args[1].Constant()
	if in.Arith.IsShift() {
		return num.Signed.Has(in.Args[1].Kind()) && (!known || y.Int() < 0)
	}
	return num.Integers.Has(in.Args[1].Kind()) && (!known || y.Uint() == 0)
}

// A Summary remembers the effects of instructions with their blocks, so that
// asking about every level of a nest takes linear time.
type Summary map[*Instr]Effects

// Effects returns the effects of running in, blocks included.
func (s Summary) Effects(in *Instr) Effects {
	if len(in.Blocks) == 0 || in.Op == OpClosure {
		return in.Effects()
	}
	effects, known := s[in]
	if !known {
		effects = in.Effects()
		for _, b := range in.Blocks {
			if b.Exit.Kind != Yield {
				effects |= Stops
			}
			for _, nested := range b.Instrs {
				effects |= s.Effects(nested)
			}
		}
		s[in] = effects
	}
	return effects
}
