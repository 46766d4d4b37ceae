package arm64

import (
	"example.com/elevator/backend/internal/machine"
)

// withInverted holds the instruction that inverts its second operand first.
var withInverted = map[string]string{"VAND": "VBIC", "VBIC": "VAND", "VORR": "VORN"}

func bitwise(b *builder, opcode string, op machine.Operation, args []*reg) *reg {
	x, y := args[0], args[1]
	if op.Op.Commutes() && computedBy(x, "VMVN", 1) != nil {
		x, y = y, x
	}
	if from := computedBy(y, "VMVN", 1); from != nil && withInverted[opcode] != "" {
		return uniform(b, withInverted[opcode], 1, x, from[0].Reg)
	}
	return uniform(b, opcode, 1, x, y)
}

func invert(b *builder, opcode string, _ machine.Operation, args []*reg) *reg {
	if from := computedBy(args[0], opcode, 1); from != nil {
		return from[0].Reg
	}
	return uniform(b, opcode, 1, args[0])
}

// equal tests bits with one instruction, whose inversion a user often absorbs.
func equal(b *builder, opcode string, op machine.Operation, args []*reg) *reg {
	if from := computedBy(args[0], "VAND", 1); from != nil && isZero(args[1]) {
		return uniform(b, "VMVN", 1, uniform(b, "VCMTST", op.Size, from[0].Reg, from[1].Reg))
	}
	return plain(b, opcode, op, args)
}

// selectOpcode stands for VBSL, VBIT or VBIF, which differ in the operand that they
// overwrite. Its Args are the mask and the two choices.
const selectOpcode = "SELECT"

func choose(b *builder, opcode string, _ machine.Operation, args []*reg) *reg {
	mask, x, y := args[0], args[1], args[2]
	if from := computedBy(mask, "VMVN", 1); from != nil {
		mask, x, y = from[0].Reg, y, x
	}
	switch {
	case isZero(y):
		return uniform(b, "VAND", 1, x, mask)
	case isZero(x):
		return uniform(b, "VBIC", 1, y, mask)
	}
	return b.Value(machine.Vector, 1, instr{Opcode: opcode, Args: []operand{whole(mask, 1), whole(x, 1), whole(y, 1)}, Reuses: true})
}

func shift(b *builder, opcode string, op machine.Operation, args []*reg) *reg {
	if op.Imm == 0 {
		return args[0]
	}
	return value(b, opcode, op.Size, whole(args[0], op.Size), machine.Imm(op.Imm))
}

func shiftLeft(b *builder, opcode string, op machine.Operation, args []*reg) *reg {
	if e, ok := extensionOf(args[0], op.Size); ok && 0 < op.Imm && op.Imm < int64(8*e.size) {
		return value(b, withSign("V?SHLL", !e.isUnsigned), op.Size, e.operand(), machine.Imm(op.Imm))
	}
	if op.Imm == 1 {
		// More units add than shift.
		return uniform(b, "VADD", op.Size, args[0], args[0])
	}
	return shift(b, opcode, op, args)
}

func rotate(b *builder, opcode string, op machine.Operation, args []*reg) *reg {
	x, size, count := args[0], op.Size, int(op.Imm)
	if count%8 == 0 {
		return permute(b, 1, func(i int) int { return i&^(size-1) + (i-count/8)&(size-1) }, x)
	}
	return update(b, opcode, size, shiftLeft(b, "VSHL", op, args), whole(x, size), imm(8*size-count))
}

func byNegatedCount(b *builder, opcode string, op machine.Operation, args []*reg) *reg {
	return uniform(b, opcode, op.Size, args[0], uniform(b, "VNEG", op.Size, args[1]))
}
