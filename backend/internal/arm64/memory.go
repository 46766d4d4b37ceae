package arm64

import (
	"fmt"

	"example.com/elevator/backend/internal/machine"
	"example.com/elevator/backend/internal/vector"
	"example.com/elevator/internal/num"
)

// addressOpcode computes where its operand is, which is not in Memory.
const addressOpcode = "ADDRESS"

func (s isa) Address(b *builder, of operand) *reg {
	base, offset := of.Reg, of.Value
	if of.Kind != machine.Memory {
		start := operand{Kind: of.Kind, Name: of.Name, Value: offset}
		base, offset = general(b, addressOpcode, start), 0
	}
	add := func(y operand) { base = b.Pointer(0, instr{Opcode: "ADD", Args: []operand{base.As(0), y}}) }
	if of.Index != nil {
		index := operand{Kind: machine.Register, Reg: of.Index, Scale: of.Scale}
		if from := computedBy(of.Index, "LSL", 0); from != nil && from[1].Value < 32 {
			index.Reg, index.Scale = from[0].Reg, of.Scale<<from[1].Value
		}
		add(index)
	}
	if offset != 0 {
		add(s.addend(b, machine.Imm(offset)))
	}
	return base
}

// bare returns a place as a register alone, which is all that VLD1 and its kin take.
func (s isa) bare(b *builder, place operand) operand {
	return operand{Kind: machine.Memory, Reg: s.Address(b, place), Mutable: place.Mutable || place.Kind == machine.Local}
}

// A displacement is either a signed number of bytes, or an unsigned number of the
// pieces that the instruction moves.
const (
	unscaledLimit = 256
	scaledLimit   = 4096
)

// reachable returns a place as an instruction that moves so many bytes can name it.
// Places near each other share the additions that this takes.
func (s isa) reachable(b *builder, place operand, bytes int) operand {
	if place.Kind != machine.Memory && place.Index == nil {
		return place
	}
	if place.Kind != machine.Memory {
		index, scale := place.Index, place.Scale
		place.Index = nil
		place = s.bare(b, place)
		place.Index, place.Scale = index, scale
	}
	// Go's assembler takes no index for a whole register.
	if place.Index != nil && place.Value == 0 && (place.Scale == 1 || place.Scale == bytes) && bytes < registerBytes {
		return place
	}
	near, size := place.Value, int64(bytes)
	if near < -unscaledLimit || near >= unscaledLimit && (near%size != 0 || near/size >= scaledLimit) {
		near &= unscaledLimit - 1
	}
	return s.bare(b, place.Plus(-near)).Plus(near)
}

// Neoverse splits the load or the store of one lane into so many more operations.
const laneLoadCost, laneStoreCost = 1, 2

func load(b *builder, c machine.Class, opcode string, view int, from operand) *reg {
	return b.Value(c, view, instr{Opcode: opcode, Args: []operand{from}, Loads: true})
}

func store(b *builder, opcode string, x, to operand) {
	b.Emit(instr{Opcode: opcode, Args: []operand{to, x}, Stores: true})
}

// floatMoves holds the instructions that move the low bytes of a vector register.
var floatMoves = map[int]string{4: "FMOVS", 8: "FMOVD", 16: "FMOVQ"}

func (s isa) loadLow(b *builder, bytes int, from operand) *reg {
	if floatMoves[bytes] == "" {
		return s.Broadcast(b, bytes, from)
	}
	return load(b, machine.Vector, floatMoves[bytes], asFloat+bytes, s.reachable(b, from, bytes))
}

func (s isa) Load(b *builder, bytes, count int, from func(piece int) operand) *reg {
	x := s.loadLow(b, bytes, from(0))
	for piece := 1; piece < count; piece++ {
		in := instr{Opcode: "VLD1", Args: []operand{s.bare(b, from(piece)), imm(piece)}, Tie: x, Loads: true, Extra: laneLoadCost}
		x = b.Value(machine.Vector, asElement+bytes, in)
	}
	return x
}

func (s isa) Store(b *builder, x *reg, bytes, piece int, to operand) {
	switch {
	case piece == 0 && floatMoves[bytes] != "":
		store(b, floatMoves[bytes], x.As(asFloat+bytes), s.reachable(b, to, bytes))
	case to.Kind == machine.Argument:
		s.StoreScalar(b, bytes, general(b, "VMOV", element(x, bytes, piece)), to)
	default:
		b.Emit(instr{Opcode: "VST1", Args: []operand{s.bare(b, to), element(x, bytes, piece)}, Stores: true, Extra: laneStoreCost})
	}
}

// Broadcast loads a float apart from copying it, since a product can do without the copies.
func (s isa) Broadcast(b *builder, size int, from operand) *reg {
	switch {
	case !from.IsMemory():
		return value(b, "VDUP", size, from)
	case floatMoves[size] != "":
		return value(b, "VDUP", size, element(s.loadLow(b, size, from), size, 0))
	case from.Kind == machine.Argument:
		return value(b, "VDUP", size, s.loadInteger(b, size, false, from).As(0))
	}
	return load(b, machine.Vector, "VLD1R", asListed+size, s.bare(b, from))
}

func (s isa) LoadStructures(b *builder, size, fields int, from operand) []*reg {
	in := instr{Opcode: fmt.Sprint("VLD", fields), Args: []operand{s.bare(b, from)}, Loads: true, Extra: float64(2*fields - 1)}
	return b.Values(machine.Vector, asListed+size, fields, in)
}

func (s isa) StoreStructures(b *builder, size int, fields []*reg, to operand) {
	args := append([]operand{s.bare(b, to)}, listed(b, size, fields...)...)
	b.Emit(instr{Opcode: fmt.Sprint("VST", len(fields)), Args: args, Stores: true, Extra: float64(2*len(fields) - 1)})
}

// integerMove returns the instruction that stores an integer, or loads it with its sign.
func integerMove(size int) string { return "MOV" + string("BHWD"[log2(size)]) }

func (s isa) loadInteger(b *builder, size int, isSigned bool, from operand) *reg {
	opcode := integerMove(size)
	if !isSigned && size < 8 {
		opcode += "U"
	}
	return load(b, machine.General, opcode, 0, s.reachable(b, from, size))
}

func (s isa) LoadScalar(b *builder, k num.Kind, from operand) *reg {
	return s.loadInteger(b, vector.Size(k), num.Signed.Has(k), from)
}

func (s isa) StoreScalar(b *builder, size int, x *reg, to operand) {
	store(b, integerMove(size), x.As(0), s.reachable(b, to, size))
}

func (isa) Copy(c machine.Class, from, to operand) *instr {
	in := &instr{Opcode: "MOVD", Loads: from.IsMemory(), Stores: to.IsMemory()}
	view := 0
	switch {
	case c == machine.General:
	case in.Loads || in.Stores:
		in.Opcode, view = "FMOVQ", asFloat+registerBytes
	default:
		in.Opcode, view = "VMOV", asWhole+1
	}
	from.View, to.View = view, view
	in.Args, in.Results = []operand{from}, []operand{to}
	if in.Stores {
		in.Args, in.Results = []operand{to, from}, nil
	}
	return in
}

// pairLimit bounds the displacement of a pair, which is a multiple of a register.
const pairLimit = 64 * registerBytes

// Pair joins the stores of two registers that follow each other in memory. It leaves
// loads alone, which Neoverse splits into more operations than they were.
func (isa) Pair(first, second *instr) *instr {
	if first.Opcode != "FMOVQ" || second.Opcode != "FMOVQ" || !first.Stores || !second.Stores {
		return nil
	}
	to := first.Args[0]
	if to.Kind != machine.Memory || second.Args[0] != to.Plus(registerBytes) || to.Value%registerBytes != 0 || to.Value >= pairLimit {
		return nil
	}
	return &instr{Opcode: "FSTPQ", Args: []operand{to, first.Args[1], second.Args[1]}, Stores: true}
}
