package arm64

import (
	"example.com/elevator/backend/internal/machine"
)

func (isa) ConstantMask(b *builder, size int, lanes uint64) *reg {
	return constant(b, size, func(lane int) uint64 { return -(lanes >> lane & 1) })
}

// MaskBits narrows each byte to four bits, as NEON cannot collect one of each.
func (s isa) MaskBits(b *builder, size int, mask *reg) (bits *reg, spacing int) {
	nibbles := lowWord(b, value(b, "VSHRN", asLowHalf+1, whole(mask, 2), imm(4)))
	spacing = 4 * size
	return s.Scalar(b, machine.ScalarAnd, nibbles, machine.Imm(spacedOnes(spacing))), spacing
}

// spacedOnes returns a word with one bit set in so many, from the lowest on.
func spacedOnes(spacing int) int64 { return int64(^uint64(0) / (1<<spacing - 1)) }

func lowWord(b *builder, x *reg) *reg { return general(b, "FMOVD", x.As(asFloat+8)) }

func (s isa) BranchIfAny(b *builder, _ int, all []*reg, to operand) {
	var anyOf func(some []*reg) *reg
	anyOf = func(some []*reg) *reg {
		if len(some) == 1 {
			return some[0]
		}
		return union(b, anyOf(some[:len(some)/2]), anyOf(some[len(some)/2:]))
	}
	mask := anyOf(all)
	s.Branch(b, machine.NotEqual, lowWord(b, uniform(b, "VUMAXP", 4, mask, mask)), imm(0), to)
}
