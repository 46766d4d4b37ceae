package amd64

import (
	"math/bits"

	"example.com/elevator/backend/internal/machine"
)

// AVX2 compresses and expands by permutations of eight lanes, with a row for each mask.
var compressions, expansions = func() (compressions, expansions []byte) {
	compressions, expansions = make([]byte, 256*8), make([]byte, 256*8)
	for mask := range 256 {
		for lane := range 8 {
			if rank := bits.OnesCount(uint(mask & (1<<lane - 1))); mask>>lane&1 != 0 {
				compressions[8*mask+rank], expansions[8*mask+lane] = byte(lane), byte(rank)
			}
		}
	}
	return compressions, expansions
}()

func (s isa) Compress(b *builder, size int, x, mask *reg) *reg {
	return s.byMask(b, "VPCOMPRESS"+suffix(size), compressions, x, mask)
}

func (s isa) Expand(b *builder, size int, x, mask *reg) *reg {
	return s.byMask(b, "VPEXPAND"+suffix(size), expansions, x, mask)
}

// byMask permutes x with an instruction of AVX-512, or else as a table says.
func (s isa) byMask(b *builder, opcode string, table []byte, x, mask *reg) *reg {
	if s.evex() {
		return s.value(b, opcode, zeroes, s.full(x), mask.As(0))
	}
	number, _ := s.MaskBits(b, 4, mask)
	row := operand{Kind: machine.Memory, Reg: s.Address(b, b.Data(table)), Index: number, Scale: 8}
	order := b.Value(machine.Vector, s.width, instr{Opcode: "VPMOVZXBD", Args: []operand{row}, Loads: true})
	return s.binary(b, "VPERMD", order, x)
}
