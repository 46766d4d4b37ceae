package arm64

import (
	"fmt"

	"example.com/elevator/backend/internal/machine"
)

const (
	// linkBytes is the room for the return address, below a routine's locals.
	linkBytes = 8
	// paddingBytes aligns the locals as the stack pointer is. Otherwise FMOVQ reaches
	// only 255 bytes, and Go's assembler cannot always make up for that.
	paddingBytes = registerBytes - linkBytes
	saveBytes    = 8*generalRegisters + registerBytes*vectorRegisters
)

func (s isa) Rebase(pointer, base operand, add bool, scratch *reg) []*instr {
	opcode := "SUB"
	if add {
		opcode = "ADD"
	}
	code := []*instr{s.Copy(machine.General, base, scratch.As(0))}
	change := func(r operand) *instr {
		return &instr{Opcode: opcode, Args: []operand{r, scratch.As(0)}, Results: []operand{r}}
	}
	if !pointer.IsMemory() {
		return append(code, change(pointer))
	}
	spare := (&reg{Class: machine.General, Number: spareRegister}).As(0)
	return append(code, s.Copy(machine.General, pointer, spare), change(spare), s.Copy(machine.General, spare, pointer))
}

func (isa) Pause(yield string) (symbol string, lines []machine.Line) {
	// Its own frame holds the return address and the caller's frame pointer.
	const frameBytes = 16
	offset := frameBytes + linkBytes + paddingBytes
	var saves, restores []machine.Line
	keep := func(save, restore, first, second string, bytes int) {
		registers, place := pair(first, second), fmt.Sprint(offset, "(RSP)")
		saves = append(saves, machine.Line{Opcode: save, Operands: []string{registers, place}})
		restores = append(restores, machine.Line{Opcode: restore, Operands: []string{place, registers}})
		offset += 2 * bytes
	}
	for n := 0; n < generalRegisters; n += 2 {
		keep("STP", "LDP", generalName(n), generalName(n+1), 8)
	}
	for n := 0; n < vectorRegisters; n += 2 {
		keep("FSTPQ", "FLDPQ", fmt.Sprint("F", n), fmt.Sprint("F", n+1), registerBytes)
	}
	lines = append(saves, machine.Line{Opcode: "CALL", Operands: []string{yield}})
	return "pauseNEON", append(append(lines, restores...), machine.Line{Opcode: "RET"})
}
