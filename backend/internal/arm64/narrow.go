package arm64

import (
	"slices"

	"example.com/elevator/backend/internal/machine"
)

// joined returns the results of a narrowing instruction for two lists of operands.
func joined(b *builder, opcode string, size int, low, high []operand) *reg {
	return update(b, opcode, size/2, value(b, opcode, asLowHalf+size/2, low...), high...)
}

func byHalves(b *builder, opcode string, op machine.Operation, args []*reg) *reg {
	return joined(b, opcode, op.Size, []operand{whole(args[0], op.Size)}, []operand{whole(args[1], op.Size)})
}

// shiftedRight returns what both of a pair were before one of opcodes shifted them,
// and the count, if it is at most half the bits of a lane. Otherwise the count is 0.
func shiftedRight(pair []*reg, size int, opcodes ...string) (sources []*reg, count int) {
	for _, opcode := range opcodes {
		low, high := computedBy(pair[0], opcode, size), computedBy(pair[1], opcode, size)
		if low != nil && high != nil && low[1] == high[1] && low[1].Value <= int64(4*size) {
			return []*reg{low[0].Reg, high[0].Reg}, int(low[1].Value)
		}
	}
	return nil, 0
}

// withoutConstant returns what both of a pair were before an instruction combined
// them with the constant n, or nil.
func withoutConstant(pair []*reg, opcode string, size int, n uint64) (sources []*reg) {
	for _, r := range pair {
		from := computedBy(r, opcode, size)
		at := slices.IndexFunc(from, func(o operand) bool { return isSplat(o.Reg, size, n) })
		if at < 0 {
			return nil
		}
		sources = append(sources, from[1-at].Reg)
	}
	return sources
}

func shiftAndNarrow(b *builder, opcode string, size int, pair []*reg, count int) *reg {
	return joined(b, opcode, size, []operand{whole(pair[0], size), imm(count)}, []operand{whole(pair[1], size), imm(count)})
}

// truncate keeps the low half of each lane, and takes over the last steps that led to it.
func truncate(b *builder, opcode string, op machine.Operation, args []*reg) *reg {
	size := op.Size
	if unbounded := withoutConstant(args, "VUMIN", size, laneMask(size/2)); unbounded != nil {
		return byHalves(b, "VUQXTN", op, unbounded)
	}
	sources, count := shiftedRight(args, size, "VUSHR", "VSSHR")
	if count == 0 {
		return uniform(b, opcode, size/2, args...)
	}
	if unrounded := withoutConstant(sources, "VADD", size, 1<<(count-1)); unrounded != nil {
		return shiftAndNarrow(b, "VRSHRN", size, unrounded, count)
	}
	if count == 4*size {
		return uniform(b, "VUZP2", size/2, sources...)
	}
	if mean := halvedSum(b, size, sources); mean != nil && count == 1 {
		return mean
	}
	return shiftAndNarrow(b, "VSHRN", size, sources, count)
}

// halvedSum returns half the sum of two registers if pair is their widened sum, or nil.
func halvedSum(b *builder, size int, pair []*reg) *reg {
	for _, isSigned := range []bool{false, true} {
		opcode := withSign("V?ADDL", isSigned)
		low, high := computedBy(pair[0], opcode, size), computedBy(pair[1], opcode, size)
		if low != nil && high != nil && low[0].Reg == high[0].Reg && low[1].Reg == high[1].Reg && partOf(low[0]) < partOf(high[0]) {
			return uniform(b, withSign("V?HADD", isSigned), size/2, low[0].Reg, low[1].Reg)
		}
	}
	return nil
}

// shiftingFirst holds the saturating instructions that shift before they narrow.
var shiftingFirst = map[string]string{"VSQXTN": "VSQSHRN", "VSQXTUN": "VSQSHRUN"}

func saturate(b *builder, opcode string, op machine.Operation, args []*reg) *reg {
	if sources, count := shiftedRight(args, op.Size, "VSSHR"); count != 0 {
		return shiftAndNarrow(b, shiftingFirst[opcode], op.Size, sources, count)
	}
	return byHalves(b, opcode, op, args)
}
