package arm64

import (
	"encoding/binary"
	"fmt"
	"math"
	"sync"

	"example.com/elevator/backend/internal/machine"
)

// constantOpcode has the two halves of a register as immediates, the first with a
// name for the whole. The printer finds the shortest way to make them.
const constantOpcode = "CONSTANT"

func (isa) Constant(b *builder, content []byte) *reg {
	low, high := machine.Imm(int64(binary.LittleEndian.Uint64(content))), machine.Imm(int64(binary.LittleEndian.Uint64(content[8:])))
	low.Name = b.Data(content).Name
	return value(b, constantOpcode, 1, low, high)
}

// constant returns a register whose lanes, of a size, hold the low bytes of f.
func constant(b *builder, size int, f func(lane int) uint64) *reg {
	content := make([]byte, registerBytes)
	for i := range content {
		content[i] = byte(f(i/size) >> (8 * (i % size)))
	}
	return isa{}.Constant(b, content)
}

func splat(b *builder, size int, n uint64) *reg {
	return constant(b, size, func(int) uint64 { return n })
}

// laneMask returns the bits of a lane.
func laneMask(size int) uint64 { return math.MaxUint64 >> (64 - 8*size) }

// repeated fills 64 bits with the lane n.
func repeated(size int, n uint64) uint64 {
	return n & laneMask(size) * (math.MaxUint64 / laneMask(size))
}

// splatOf returns the constant in all lanes of r, if there is one.
func splatOf(r *reg, size int) (n uint64, ok bool) {
	halves := computedBy(r, constantOpcode, 1)
	if halves == nil || halves[0].Value != halves[1].Value {
		return 0, false
	}
	n = uint64(halves[0].Value)
	return n & laneMask(size), repeated(size, n) == n
}

func isSplat(r *reg, size int, n uint64) bool {
	found, ok := splatOf(r, size)
	return ok && found == n
}

func isZero(r *reg) bool { return isSplat(r, 1, 0) }

// An immediateMove fills the lanes of a register from eight bits in the instruction.
type immediateMove struct {
	opcode, operand string
	size            int
	word            uint32
}

// immediateMoves holds the instruction for each pattern of 64 bits that has one.
var immediateMoves = sync.OnceValue(func() map[uint64]immediateMove {
	moves := map[uint64]immediateMove{}
	for n := range uint64(256) {
		add := func(opcode, operand string, size int, op, cmode uint32, lane uint64) {
			if other, ok := moves[repeated(size, lane)]; !ok || size < other.size {
				word := 0x4f000400 | op<<29 | uint32(n>>5)<<16 | cmode<<12 | uint32(n&31)<<5
				moves[repeated(size, lane)] = immediateMove{opcode, operand, size, word}
			}
		}
		add("VMOVI", fmt.Sprint("$", n), 1, 0, 0b1110, n)
		for size, cmode := range map[int]uint32{2: 0b1000, 4: 0b0000} {
			for at := range size {
				operand := fmt.Sprintf("$(%d<<%d)", n, 8*at)
				if at == 0 {
					operand = fmt.Sprint("$", n)
				}
				add("VMOVI", operand, size, 0, cmode|uint32(at)<<1, n<<(8*at))
				add("VMVNI", operand, size, 1, cmode|uint32(at)<<1, ^(n << (8 * at)))
			}
		}
		// A float has a sign, three bits of exponent and four of fraction.
		x := math.Ldexp(float64(16+n&15), int(n>>4&7^4)-7)
		if n>>7 != 0 {
			x = -x
		}
		add("VFMOV", fmt.Sprintf("$(%g)", x), 4, 0, 0b1111, uint64(math.Float32bits(float32(x))))
		add("VFMOV", fmt.Sprintf("$(%g)", x), 8, 1, 0b1111, math.Float64bits(x))
	}
	return moves
})

func printConstant(in *instr) machine.Line {
	low, high, result := in.Args[0], in.Args[1], in.Results[0].Reg
	move, ok := immediateMoves()[uint64(low.Value)]
	if !ok || low.Value != high.Value {
		operands := []string{fmt.Sprintf("$0x%016x", uint64(low.Value)), fmt.Sprintf("$0x%016x", uint64(high.Value)), text(result.As(asScalar))}
		return machine.Line{Opcode: "VMOVQ", Operands: operands, Comment: low.Name}
	}
	l := machine.Line{Opcode: move.opcode, Operands: []string{move.operand, text(whole(result, move.size))}}
	if move.size == 1 {
		return l
	}
	return asWord(move.word|uint32(result.Number), l)
}
