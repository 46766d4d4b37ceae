package amd64

import (
	"slices"

	"example.com/elevator/backend/internal/machine"
)

// moveOpcode returns the instruction that moves from 4 to 64 bytes.
func moveOpcode(bytes int) string {
	if bytes < xmm {
		return "VMOVS" + floatSuffix(bytes)
	}
	return "VMOVUPS"
}

func broadcastOpcode(size int) string {
	if size < 4 {
		return "VPBROADCAST" + suffix(size)
	}
	return "VBROADCASTS" + floatSuffix(size)
}

// blockOpcode completes the name of an instruction that moves a block of 16 or 32 bytes.
func (s isa) blockOpcode(stem string, bytes int) string {
	if bytes == ymm {
		return stem + "F64X4"
	}
	return stem + s.either("F128", "F32X4")
}

func (s isa) loadBytes(b *builder, bytes int, from operand) *reg {
	opcode := moveOpcode(bytes)
	if bytes < 4 {
		opcode = broadcastOpcode(bytes)
	}
	return b.Value(machine.Vector, max(xmm, bytes), instr{Opcode: opcode, Args: []operand{from}, Loads: true, Traits: isLoad | sized(readSize, bytes)})
}

// insert returns x, of a width, with a block replaced.
func (s isa) insert(b *builder, x *reg, block operand, bytes, at, width int) *reg {
	return b.Value(machine.Vector, width, instr{Opcode: s.blockOpcode("VINSERT", bytes), Args: []operand{imm(at), block, x.As(width)}, Loads: block.IsMemory()})
}

func (s isa) Load(b *builder, bytes, count int, from func(piece int) operand) *reg {
	total := bytes * count
	if bytes < xmm && total > xmm {
		low := s.Load(b, bytes, count/2, from)
		high := s.Load(b, bytes, count/2, func(piece int) operand { return from(count/2 + piece) })
		return s.insert(b, low, high.As(total/2), total/2, 1, total)
	}
	if bytes < xmm {
		x := s.loadBytes(b, bytes, from(0))
		for piece := 1; piece < count; piece++ {
			x = b.Value(machine.Vector, xmm, instr{Opcode: "VPINSR" + suffix(bytes), Args: []operand{imm(piece), from(piece), x.As(xmm)}, Loads: true, Extra: 1})
		}
		return x
	}
	places := make([]operand, count)
	for piece := range places {
		places[piece] = from(piece)
	}
	if count > 1 && len(slices.Compact(slices.Clone(places))) == 1 {
		return b.Value(machine.Vector, total, instr{Opcode: s.blockOpcode("VBROADCAST", bytes), Args: places[:1], Loads: true})
	}
	x := s.loadBytes(b, bytes, places[0])
	for piece := 1; piece < count; piece++ {
		x = s.insert(b, x, places[piece], bytes, piece, total)
	}
	return x
}

// extract moves a block of x to the low end.
func (s isa) extract(b *builder, x *reg, bytes, block int) *reg {
	if block == 0 {
		return x
	}
	return b.Value(machine.Vector, bytes, instr{Opcode: s.blockOpcode("VEXTRACT", bytes), Args: []operand{imm(block), s.full(x)}})
}

func (s isa) Store(b *builder, x *reg, bytes, piece int, to operand) {
	if bytes < xmm {
		x, piece = s.extract(b, x, xmm, piece*bytes/xmm), piece%(xmm/bytes)
	}
	in := instr{Args: []operand{x.As(max(xmm, bytes)), to}, Stores: true}
	switch {
	case piece == 0 && bytes >= 4:
		in.Opcode = moveOpcode(bytes)
	case bytes == 8:
		in.Opcode = "VMOVHPS"
	case bytes < xmm:
		in.Opcode, in.Args, in.Extra = "VPEXTR"+suffix(bytes), slices.Insert(in.Args, 0, imm(piece)), 1
	default:
		in.Opcode, in.Args = s.blockOpcode("VEXTRACT", bytes), []operand{imm(piece), s.full(x), to}
	}
	b.Emit(in)
}

func (s isa) LoadMasked(b *builder, size int, mask *reg, from operand) *reg {
	in := instr{Opcode: maskedMove(size), Args: []operand{from, s.full(mask)}, Loads: true, Traits: zeroes}
	if !s.evex() {
		in.Opcode, in.Traits = "VMASKMOVP"+floatSuffix(size), 0
	}
	return b.Value(machine.Vector, s.width, in)
}

func (s isa) StoreMasked(b *builder, size int, mask, x *reg, to operand) {
	in := instr{Opcode: maskedMove(size), Args: []operand{s.full(x), s.full(mask), to}, Stores: true}
	if !s.evex() {
		in.Opcode, in.Extra = "VMASKMOVP"+floatSuffix(size), 2
	}
	b.Emit(in)
}

func (s isa) Broadcast(b *builder, size int, from operand) *reg {
	switch {
	case from.IsMemory():
		in := instr{Opcode: broadcastOpcode(size), Args: []operand{from}, Loads: true, Traits: isLoad | sized(broadcastSize, size)}
		return b.Value(machine.Vector, s.width, in)
	case !s.evex():
		from = b.Value(machine.Vector, xmm, instr{Opcode: "VMOVQ", Args: []operand{from}}).As(xmm)
	}
	return s.value(b, "VPBROADCAST"+suffix(size), 0, from)
}
