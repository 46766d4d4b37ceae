package amd64

import (
	"fmt"
	"slices"
	"strings"

	"example.com/elevator/backend/internal/machine"
	"example.com/elevator/backend/internal/vector"
	"example.com/elevator/internal/num"
)

// rowFor returns the row of an operation, with the letter of its kind filled in.
func (s isa) rowFor(op machine.Operation) row {
	r, ok := s.row(op.Op, op.Kind)
	if !ok {
		panic(fmt.Sprintf("amd64: no instruction for %v on %v", op.Op, op.Kind))
	}
	letter := suffix(op.Size)
	if num.Floats.Has(op.Kind) {
		letter = floatSuffix(op.Size)
	}
	r.opcode = strings.Replace(r.opcode, "?", letter, 1)
	return r
}

func (s isa) Lanewise(b *builder, op machine.Operation, args ...*reg) *reg {
	r := s.rowFor(op)
	return r.form(s, b, r, op, args)
}

// sources returns operands in the order of Go's assembler, the last first.
func (s isa) sources(args []*reg) (operands []operand) {
	for _, arg := range slices.Backward(args) {
		operands = append(operands, s.full(arg))
	}
	return operands
}

func (s isa) traitsOf(op machine.Operation) uint32 {
	if op.Op.Commutes() {
		return s.lanewiseTraits(op.Size) | commutes
	}
	return s.lanewiseTraits(op.Size)
}

func plain(s isa, b *builder, r row, op machine.Operation, args []*reg) *reg {
	return s.value(b, r.opcode, s.traitsOf(op), s.sources(args)...)
}

func reversed(s isa, b *builder, r row, op machine.Operation, args []*reg) *reg {
	return plain(s, b, r, op, []*reg{args[1], args[0]})
}

// divisionCost is how many simple instructions could run in the time of a division.
const divisionCost = 12

func slow(s isa, b *builder, r row, op machine.Operation, args []*reg) *reg {
	result := plain(s, b, r, op, args)
	result.Def.Extra = divisionCost
	return result
}

func unmasked(s isa, b *builder, r row, op machine.Operation, args []*reg) *reg {
	return s.value(b, r.opcode, sized(readSize, s.width)|s.traitsOf(op)&commutes, s.sources(args)...)
}

func fixed(s isa, b *builder, r row, op machine.Operation, args []*reg) *reg {
	return s.value(b, r.opcode, s.traitsOf(op), imm(r.imm), s.full(args[0]))
}

func counted(s isa, b *builder, r row, op machine.Operation, args []*reg) *reg {
	var traits uint32
	if s.evex() {
		traits = s.traitsOf(op)
	}
	return s.value(b, r.opcode, traits, machine.Imm(op.Imm), s.full(args[0]))
}

func withOnes(s isa, b *builder, r row, op machine.Operation, args []*reg) *reg {
	return plain(s, b, r, op, []*reg{args[0], s.lanes(b, 1, func(int) int { return -1 })})
}

// fused leaves it to the printer which operand to overwrite.
func fused(s isa, b *builder, r row, op machine.Operation, args []*reg) *reg {
	return b.Value(machine.Vector, s.width, instr{
		Opcode: r.opcode, Args: []operand{s.full(args[0]), s.full(args[1]), s.full(args[2])}, Traits: s.traitsOf(op) | rotates, Reuses: true,
	})
}

// bitwise serves lanes of any size, which AVX-512 can mask and broadcast from 32 bits.
func bitwise(s isa, b *builder, r row, op machine.Operation, args []*reg) *reg {
	size := max(4, op.Size)
	r.opcode, op.Size = r.opcode[:len(r.opcode)-1]+suffix(size), size
	if op.Op == vector.AndNot {
		return reversed(s, b, r, op, args)
	}
	if op.Op != vector.Logic {
		return plain(s, b, r, op, args)
	}
	return b.Value(machine.Vector, s.width, instr{
		Opcode: r.opcode, Args: []operand{machine.Imm(op.Imm), s.full(args[0]), s.full(args[1]), s.full(args[2])},
		Traits: s.traitsOf(op) | rotates, Reuses: true,
	})
}

func compare(s isa, b *builder, r row, op machine.Operation, args []*reg) *reg {
	in := instr{Opcode: r.opcode, Args: append([]operand{imm(r.imm)}, s.sources(args)...), Traits: s.lanewiseTraits(op.Size) | mirrors}
	return b.Value(s.maskClass(), s.width, in)
}

// mirrored returns the predicate of a comparison whose operands change places.
func mirrored(in *instr) int64 {
	pairs := [][2]int64{{less, greaterInt}, {lessOrEqual, greaterOrEqualInt}}
	if strings.HasPrefix(in.Opcode, "VCMP") {
		pairs = [][2]int64{{less, greaterFloat}, {lessOrEqual, greaterOrEqualFloat}}
	}
	for _, pair := range pairs {
		if in.Args[0].Value == pair[0] {
			return pair[1]
		}
	}
	return in.Args[0].Value
}

func blendByVector(s isa, b *builder, r row, _ machine.Operation, args []*reg) *reg {
	mask, x, y := args[0], args[1], args[2]
	switch {
	case isZero(y):
		return s.value(b, "VPAND", sized(readSize, s.width)|commutes, s.full(x), s.full(mask))
	case isZero(x):
		return s.binary(b, "VPANDN", mask, y)
	}
	return s.value(b, r.opcode, 0, s.full(mask), s.full(x), s.full(y))
}

func maskedMove(size int) string { return fmt.Sprint("VMOVDQU", 8*size) }

func blendByMask(s isa, b *builder, _ row, op machine.Operation, args []*reg) *reg {
	mask, x, y := args[0].As(0), s.full(args[1]), args[2]
	if isZero(y) {
		return s.value(b, maskedMove(op.Size), sized(readSize, s.width)|zeroes, x, mask)
	}
	return s.value(b, "VPBLENDM"+suffix(op.Size), s.lanewiseTraits(op.Size)&^(15<<maskSize), x, s.full(y), mask)
}

func productsThenAdd(s isa, b *builder, _ row, _ machine.Operation, args []*reg) *reg {
	products := s.value(b, "VPMADDWD", sized(readSize, s.width)|commutes, s.sources(args[1:])...)
	if isZero(args[0]) {
		return products
	}
	return s.value(b, "VPADDD", s.lanewiseTraits(4)|commutes, s.full(products), s.full(args[0]))
}

func accumulate(s isa, b *builder, r row, op machine.Operation, args []*reg) *reg {
	if op.Op == vector.Dot && isZero(args[0]) {
		return productsThenAdd(s, b, r, op, args)
	}
	traits := sized(readSize, s.width)
	if op.Op == vector.Dot {
		traits |= commutes
	}
	return b.Value(machine.Vector, s.width, instr{Opcode: r.opcode, Args: s.sources(args[1:]), Tie: args[0], Traits: traits})
}

// pack narrows each block of 16 bytes from both operands, and puts the pieces in order.
func pack(s isa, b *builder, r row, _ machine.Operation, args []*reg) *reg {
	var immediates []operand
	if r.opcode == "VSHUFPS" {
		immediates = append(immediates, imm(0x88)) // the even lanes
	}
	packed, blocks := s.binary(b, r.opcode, args[0], args[1], immediates...), s.width/xmm
	return machine.Shuffle(s, b, []*reg{packed}, machine.NewPattern(s.width, 8, func(i int) int { return i%blocks*2 + i/blocks }))
}

func packMasks(s isa, b *builder, r row, op machine.Operation, args []*reg) *reg {
	r.opcode = map[int]string{2: "VPACKSSWB", 4: "VPACKSSDW", 8: "VSHUFPS"}[op.Size]
	return pack(s, b, r, op, args)
}

func lowHalves(s isa, b *builder, _ row, op machine.Operation, args []*reg) *reg {
	return machine.Shuffle(s, b, args, machine.NewPattern(s.width, op.Size/2, func(i int) int { return 2 * i }))
}

// halves converts each operand into half a register.
func halves(s isa, b *builder, r row, _ machine.Operation, args []*reg) *reg {
	half := func(x *reg) *reg {
		in := instr{Opcode: r.opcode + s.either("Y", ""), Args: []operand{s.full(x)}, Traits: sized(readSize, s.width)}
		return b.Value(machine.Vector, s.width/2, in)
	}
	return s.insert(b, half(args[0]), half(args[1]).As(s.width/2), s.width/2, 1, s.width)
}

func (s isa) Widen(b *builder, op machine.Operation, x *reg, size, part int) *reg {
	r, bytes := s.rowFor(op), s.width*op.Size/size
	if x.Class == machine.Mask {
		if part == 0 {
			return x
		}
		return b.Value(machine.Mask, 0, instr{Opcode: r.opcode, Args: []operand{imm(part * s.width / size), x.As(0)}})
	}
	if strings.HasPrefix(r.opcode, "VPMOV") {
		r.opcode += suffix(size)
	}
	low := machine.Shuffle(s, b, []*reg{x}, machine.NewPattern(s.width, bytes, func(i int) int {
		if i == 0 {
			return part
		}
		return machine.Any
	}))
	return s.value(b, r.opcode, sized(readSize, bytes), low.As(max(xmm, bytes)))
}

func (s isa) Lookup(b *builder, size int, table []*reg, _ int, index *reg) *reg {
	switch {
	case len(table) == 2:
		return b.Value(machine.Vector, s.width, instr{Opcode: "VPERMI2" + suffix(size), Args: s.sources(table), Tie: index, Traits: sized(readSize, s.width)})
	case size == 1 && !s.evex():
		return s.binary(b, "VPSHUFB", table[0], index)
	}
	return s.binary(b, "VPERM"+suffix(size), index, table[0])
}
