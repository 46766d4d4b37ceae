package arm64

import (
	"example.com/elevator/backend/internal/machine"
)

func (isa) ConstantMask(b *builder, size int, lanes uint64) *reg {
	return constant(b, size, func(lane int) uint64 { return -(lanes >> lane & 1) })
}

const (
	// countShift is where a sum of lanes counts them, above the bit that each contributes.
	countShift = 8
	// isCounted is the trait of the instruction that takes the bits from such a sum.
	isCounted = 1
)

// MaskBits gives each lane a bit of its own, and adds the lanes up.
func (isa) MaskBits(b *builder, size int, mask *reg) (bits *reg, spacing int) {
	if size == 1 {
		sums := uniform(b, "VAND", 1, mask, constant(b, 1, func(lane int) uint64 { return 1 << (lane % 8) }))
		for range 3 {
			sums = uniform(b, "VADDP", 1, sums, sums)
		}
		return general(b, "VMOV", element(sums, 2, 0)), 1
	}
	terms := uniform(b, "VAND", 1, mask, constant(b, size, func(lane int) uint64 { return 1<<countShift | 1<<lane }))
	sum := lowWord(b, value(b, "VADDV", asScalar+min(size, 4), whole(terms, min(size, 4))))
	low := instr{Opcode: "AND", Args: []operand{sum.As(0), imm(1<<(registerBytes/size) - 1)}, Traits: isCounted}
	return b.Value(machine.General, 0, low), 1
}

// onesCount has no instruction for general registers, but MaskBits may have counted them.
func onesCount(b *builder, x *reg) *reg {
	if x.Def != nil && x.Def.Traits == isCounted {
		return general(b, "LSR", x.Def.Args[0], imm(countShift))
	}
	counts := value(b, "VCNT", asLowHalf+1, half(value(b, "FMOVD", asFloat+8, x.As(0)), 1, 0))
	return lowWord(b, value(b, "VADDV", asScalar+1, half(counts, 1, 0)))
}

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
