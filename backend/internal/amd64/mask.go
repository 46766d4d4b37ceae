package amd64

import (
	"encoding/binary"

	"example.com/elevator/backend/internal/machine"
	"example.com/elevator/backend/internal/vector"
	"example.com/elevator/internal/num"
)

// A mask register has a bit for each lane. The bits above those may hold anything.

func (s isa) maskClass() machine.Class {
	if s.evex() {
		return machine.Mask
	}
	return machine.Vector
}

// maskSuffix returns the letter for the mask register of lanes of a size.
func maskSuffix(size int) string { return suffix(8 / size) }

func onMasks(_ isa, b *builder, r row, op machine.Operation, args []*reg) *reg {
	// KANDN negates its last source, which is the first operand in Intel's order.
	in := instr{Opcode: r.opcode + maskSuffix(op.Size)}
	for _, arg := range args {
		in.Args = append(in.Args, arg.As(0))
	}
	return b.Value(machine.Mask, 0, in)
}

func joinMasks(_ isa, b *builder, r row, op machine.Operation, args []*reg) *reg {
	opcode := r.opcode + maskSuffix(op.Size) + maskSuffix(op.Size/2)
	return b.Value(machine.Mask, 0, instr{Opcode: opcode, Args: []operand{args[0].As(0), args[1].As(0)}})
}

func (s isa) ConstantMask(b *builder, size int, lanes uint64) *reg {
	if s.evex() {
		from := b.Data(binary.LittleEndian.AppendUint64(nil, lanes))
		return b.Value(machine.Mask, 0, instr{Opcode: "KMOVQ", Args: []operand{from}, Loads: true})
	}
	return s.lanes(b, size, func(lane int) int { return -int(lanes >> lane & 1) })
}

func (s isa) FirstLanes(b *builder, size int, count *reg) *reg {
	if s.evex() {
		bits := general(b, instr{Opcode: "BZHIQ", Args: []operand{count.As(0), s.Integer(b, -1).As(0)}})
		return b.Value(machine.Mask, 0, instr{Opcode: "KMOVQ", Args: []operand{bits.As(0)}})
	}
	return s.binary(b, "VPCMPGT"+suffix(size), s.Broadcast(b, size, count.As(0)), s.lanes(b, size, func(lane int) int { return lane }))
}

func (s isa) MaskBits(b *builder, size int, mask *reg) (bits *reg, spacing int) {
	opcode := "VPMOVMSKB"
	switch {
	case s.evex():
		opcode = "KMOV" + maskSuffix(size)
	case size >= 4:
		opcode = "VMOVMSKP" + floatSuffix(size)
	}
	bits = general(b, instr{Opcode: opcode, Args: []operand{s.full(mask)}})
	if size == 2 && !s.evex() {
		return s.Scalar(b, machine.ScalarAnd, bits, imm(0x55555555)), 2
	}
	return bits, 1
}

func (s isa) BranchIfAny(b *builder, size int, all []*reg, to operand) {
	var union func(some []*reg) *reg
	union = func(some []*reg) *reg {
		if len(some) == 1 {
			return some[0]
		}
		or := machine.Operation{Op: vector.Or, Kind: num.Bool, Size: size}
		return s.Lanewise(b, or, union(some[:len(some)/2]), union(some[len(some)/2:]))
	}
	if s.evex() {
		first, second := union(all[:(len(all)+1)/2]), union(all[len(all)/2:])
		b.Emit(instr{Opcode: "KORTEST" + maskSuffix(size) + "; JNE", Args: []operand{first.As(0), second.As(0), to}})
		return
	}
	bits, _ := s.MaskBits(b, 1, union(all))
	s.Branch(b, machine.NotEqual, bits, imm(0), to)
}
