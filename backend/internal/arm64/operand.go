package arm64

import (
	"math/bits"

	"example.com/elevator/backend/internal/machine"
)

type (
	builder = machine.Builder
	instr   = machine.Instr
	operand = machine.Operand
	reg     = machine.Reg
)

// The View of a vector register is the size of a lane plus one of these shapes.
const (
	// asWhole is V0.S4, and asLowHalf V0.S2.
	asWhole = iota << 5
	asLowHalf
	// asElement is V0.S[1], with the lane in the operand's Value.
	asElement
	// asFloat is F0, and asScalar V0.
	asFloat
	asScalar
	// asListed is one of the registers in [V0.S4, V1.S4].
	asListed
)

func sizeOf(o operand) int  { return o.View & 31 }
func shapeOf(o operand) int { return o.View &^ 31 }

func whole(r *reg, size int) operand { return r.As(asWhole + size) }

// half returns the narrow operand of an instruction that works on part 0 or 1 of r.
func half(r *reg, size, part int) operand {
	if part == 0 {
		return r.As(asLowHalf + size)
	}
	return whole(r, size)
}

// partOf is the inverse of half.
func partOf(o operand) int {
	if shapeOf(o) == asLowHalf {
		return 0
	}
	return 1
}

func element(r *reg, size, lane int) operand {
	o := r.As(asElement + size)
	o.Value = int64(lane)
	return o
}

// listed returns copies of regs as a list of consecutive registers.
func listed(b *builder, size int, regs ...*reg) (list []operand) {
	if len(regs) > 1 {
		regs = b.Consecutive(regs...)
	}
	for _, r := range regs {
		list = append(list, r.As(asListed+size))
	}
	return list
}

func imm(n int) operand { return machine.Imm(int64(n)) }

func log2(n int) int { return bits.Len(uint(n)) - 1 }

// value returns the result of an instruction that writes a vector register.
func value(b *builder, opcode string, view int, args ...operand) *reg {
	return b.Value(machine.Vector, view, instr{Opcode: opcode, Args: args})
}

// update is like value, for an instruction that also reads the register, which holds old.
func update(b *builder, opcode string, view int, old *reg, args ...operand) *reg {
	return b.Value(machine.Vector, view, instr{Opcode: opcode, Args: args, Tie: old})
}

// uniform returns the result of an instruction whose registers all have lanes of one size.
func uniform(b *builder, opcode string, size int, args ...*reg) *reg {
	operands := make([]operand, len(args))
	for i, arg := range args {
		operands[i] = whole(arg, size)
	}
	return value(b, opcode, size, operands...)
}

// computedBy returns the Args of the instruction that computes r, if it has that
// opcode and its result that size of lane, or else nil.
func computedBy(r *reg, opcode string, size int) []operand {
	if r.Def == nil || r.Def.Opcode != opcode || sizeOf(r.Def.Results[0]) != size {
		return nil
	}
	return r.Def.Args
}
