// Package arm64 selects and prints the instructions of NEON, as ARMv8.0 has them.
//
// Opcodes are spelled as Go's assembler spells them, or would if it had them. Args
// are in the order of Arm's manual, and the printer reverses them. An instruction
// that has a form for the upper half of a register, such as VUMULL2, goes by the
// name of the lower one: the View of its narrow operand tells them apart.
//
// Several operations become one instruction in two ways. Where that never costs
// more, selection looks at the instructions that computed the operands. Where it
// pays only if they are needed for nothing else, Fold does it afterwards.
package arm64

import (
	"example.com/elevator/backend/internal/machine"
	"example.com/elevator/backend/internal/vector"
	"example.com/elevator/internal/num"
)

// NEON runs on every arm64 processor that Go supports.
var NEON machine.ISA = isa{}

type isa struct{}

const (
	registerBytes   = 16
	vectorRegisters = 32
)

func (isa) Describe() machine.Description {
	d := machine.Description{
		Name: "neon", Suffix: "NEON", Arch: "arm64", Features: []string{"NEON"},
		RegisterBytes: registerBytes, ShuffleBytes: registerBytes, SaveBytes: saveBytes, PaddingBytes: paddingBytes,
	}
	d.Registers[machine.General], d.Registers[machine.Vector] = generalRegisters, vectorRegisters
	return d
}

func (isa) Has(op vector.Op, k num.Kind) bool {
	_, ok := rowFor(op, k)
	return ok
}

// TableBytes lets a table of bytes take half the registers.
func (isa) TableBytes(size int) (limit int, wraps bool) {
	if size > 1 {
		return 0, false
	}
	return registerBytes * vectorRegisters / 2, false
}
