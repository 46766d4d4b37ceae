package amd64

import (
	"math/bits"
	"slices"

	"example.com/elevator/backend/internal/machine"
)

type (
	builder = machine.Builder
	instr   = machine.Instr
	operand = machine.Operand
	reg     = machine.Reg
)

// The Traits of an instruction start with three sizes, each a power of two or 0.
const (
	// readSize is how many bytes its first source has if that is in memory, or 0 if
	// it cannot be. For a load it is how many it reads.
	readSize = iota * 4
	// broadcastSize is the lane that it can broadcast from memory.
	broadcastSize
	// maskSize is the lane for which it can take a mask.
	maskSize
)

// The other traits.
const (
	// commutes: the first two sources can change places. mirrors: they can if the
	// predicate of the comparison changes. rotates: any of three can be in memory, or
	// be overwritten, and the printer picks the form.
	commutes uint32 = 1 << (12 + iota)
	mirrors
	rotates
	// isLoad: it only loads, or if it has a broadcastSize, broadcasts.
	isLoad
	// broadcasts: its memory operand is one lane. zeroes: its mask clears the other lanes.
	broadcasts
	zeroes
)

// sized returns the trait that gives one of the three sizes.
func sized(which, bytes int) uint32 { return uint32(bits.Len(uint(bytes))) << which }

func sizeOf(in *instr, which int) int { return 1 << (in.Traits >> which & 15) / 2 }

func log2(n int) int { return bits.Len(uint(n)) - 1 }

// suffix returns the letter for integer lanes of a size.
func suffix(size int) string { return string("BWDQ"[log2(size)]) }

// floatSuffix returns the letter for floats of a size.
func floatSuffix(size int) string { return string("SD"[size/8]) }

// lanewiseTraits returns those of an instruction that treats lanes of a size alike.
func (s isa) lanewiseTraits(size int) uint32 {
	traits := sized(readSize, s.width)
	if s.evex() {
		traits |= sized(maskSize, size)
		if size >= 4 {
			traits |= sized(broadcastSize, size)
		}
	}
	return traits
}

// full returns all of a register.
func (s isa) full(r *reg) operand { return r.As(s.width) }

// value returns the result of an instruction that fills a vector register.
func (s isa) value(b *builder, opcode string, traits uint32, args ...operand) *reg {
	return b.Value(machine.Vector, s.width, instr{Opcode: opcode, Args: args, Traits: traits})
}

// binary returns x opcode y, where y may come to be in memory.
func (s isa) binary(b *builder, opcode string, x, y *reg, immediates ...operand) *reg {
	return s.value(b, opcode, sized(readSize, s.width), append(immediates, s.full(y), s.full(x))...)
}

func imm(n int) operand { return machine.Imm(int64(n)) }

// zeroOpcode stands for the exclusive or of a register with itself.
const zeroOpcode = "ZERO"

func isZero(r *reg) bool { return r.Def != nil && r.Def.Opcode == zeroOpcode }

func (s isa) Constant(b *builder, content []byte) *reg {
	period := machine.Period(content)
	switch {
	case period == 1 && content[0] == 0:
		return s.value(b, zeroOpcode, 0)
	case period != 0 && s.evex():
		size := max(4, period)
		return s.Broadcast(b, size, b.Data(content[:size]))
	}
	return s.loadBytes(b, s.width, b.Data(content))
}

// lanes returns a constant whose lanes, of a size, hold the low bytes of f.
func (s isa) lanes(b *builder, size int, f func(lane int) int) *reg {
	content := make([]byte, s.width)
	for i := range content {
		content[i] = byte(f(i/size) >> (8 * (i % size)))
	}
	return s.Constant(b, content)
}

// Fold makes an instruction read its operand from memory, or work under a mask.
func (s isa) Fold(user, def *instr) bool {
	at := slices.IndexFunc(user.Args, func(o operand) bool { return o.Kind == machine.Register && o.Reg == def.Results[0].Reg })
	switch {
	case at < 0:
		return false
	case def.Traits&isLoad != 0:
		return foldLoad(user, at, def)
	}
	return foldMasking(user, at, def)
}

func firstSource(in *instr) int {
	if in.Args[0].Kind == machine.Immediate {
		return 1
	}
	return 0
}

func foldLoad(user *instr, at int, load *instr) bool {
	from, first, lane := load.Args[0], firstSource(user), sizeOf(load, broadcastSize)
	switch {
	case sizeOf(user, readSize) == 0 || slices.ContainsFunc(user.Args, operand.IsMemory):
		return false
	case lane == 0 && sizeOf(load, readSize) < sizeOf(user, readSize):
		return false
	case lane != 0 && (lane != sizeOf(user, broadcastSize) || from.Kind == machine.Argument):
		// go vet misjudges the size of an argument that is broadcast.
		return false
	case at == first || user.Traits&rotates != 0:
	case at == first+1 && user.Traits&(commutes|mirrors) != 0:
		user.Args[at], at = user.Args[first], first
		if user.Traits&mirrors != 0 {
			user.Args[0].Value = mirrored(user)
		}
	default:
		return false
	}
	user.Args[at], user.Loads = from, true
	if lane != 0 {
		user.Traits |= broadcasts
	}
	return true
}

// foldMasking merges an operation into the blend or the masked move that selects its
// result, or a comparison into the conjunction of masks that it is part of.
func foldMasking(user *instr, at int, def *instr) bool {
	size, folded := sizeOf(def, maskSize), *def
	if size == 0 || def.Tie != nil || def.Traits&rotates != 0 || user.Loads {
		return false
	}
	folded.Traits &^= 15 << maskSize
	var mask operand
	switch {
	case def.Results[0].Reg.Class == machine.Mask && user.Opcode == "KAND"+maskSuffix(size):
		mask = user.Args[1-at]
	case at == 0 && user.Opcode == "VPBLENDM"+suffix(size):
		mask, folded.Tie = user.Args[2], user.Args[1].Reg
	case at == 0 && user.Opcode == maskedMove(size) && user.Traits&zeroes != 0:
		mask, folded.Traits = user.Args[1], folded.Traits|zeroes
	default:
		return false
	}
	user.Opcode, user.Traits, user.Tie, user.Loads, user.Extra = folded.Opcode, folded.Traits, folded.Tie, folded.Loads, folded.Extra
	user.Args = append(slices.Clone(def.Args), mask)
	return true
}
