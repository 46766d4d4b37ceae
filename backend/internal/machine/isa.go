package machine

import (
	"example.com/elevator/backend/internal/vector"
	"example.com/elevator/internal/num"
)

// An ISA chooses and prints the instructions of one instruction set. It works on
// whole registers, and knows nothing of loops. Methods that take a Builder add
// instructions to it. Any memory operand may have a base, a scaled index and a
// displacement; an ISA that cannot encode one computes it with Builder.Pointer.
type ISA interface {
	vector.Capabilities
	Describe() Description
	VectorSelector
	MemorySelector
	ScalarSelector
	Finisher
}

// A Description holds the facts about an instruction set.
type Description struct {
	// Name is what --targets calls it, and Suffix ends the names of its routines.
	Name, Suffix string
	// Arch is its GOARCH, and Features the variables of runtime/cpu that it needs.
	Arch     string
	Features []string
	// RegisterBytes is the size of a vector register. A shuffle is cheap if bytes
	// stay within blocks of ShuffleBytes.
	RegisterBytes, ShuffleBytes int
	// Registers is how many of each class can be allocated. Without Mask
	// registers, a mask is a vector whose lanes have all bits set or none.
	Registers [classCount]int
	// MaskedBytes is the smallest lane for which there are masked loads and
	// stores, or 0 if there are none.
	MaskedBytes int
	// WidensLoads says that Widen is cheapest on the low part of a register that
	// was loaded for it alone.
	WidensLoads bool
	// SaveBytes is how much of the start of a routine's locals a pause needs.
	SaveBytes int
	// PaddingBytes come before all locals, to align them.
	PaddingBytes int
}

// An Operation is a vector.Op on registers.
type Operation struct {
	Op vector.Op
	// Kind is the node's OperandKind.
	Kind num.Kind
	// Size is the bytes of a lane of that kind or, for Bool, of what the mask selects.
	Size int
	Imm  int64
}

// A VectorSelector computes on vector registers and masks.
type VectorSelector interface {
	// Lanewise carries out a lanewise operation that the target Has, or a narrowing
	// one, which takes the low half of its result from args[0].
	Lanewise(b *Builder, op Operation, args ...*Reg) *Reg
	// Widen carries out a widening operation, to lanes of that size, on the part of
	// x that fills a register then. Parts count from the low end.
	Widen(b *Builder, op Operation, x *Reg, size, part int) *Reg
	// Shuffle returns the bytes of sources that p names. It is never the identity,
	// and uses every source.
	Shuffle(b *Builder, sources []*Reg, p Pattern) *Reg
	// Lookup returns the lanes of table that index names. The table has a power of
	// two of bytes, at least 16, and repeats if it does not fill a register.
	Lookup(b *Builder, size int, table []*Reg, bytes int, index *Reg) *Reg
	// Constant returns a register with the given bytes.
	Constant(b *Builder, content []byte) *Reg
	// Broadcast fills all lanes from memory or from a general register.
	Broadcast(b *Builder, size int, from Operand) *Reg

	// ConstantMask returns the mask of the lanes whose bits are set.
	ConstantMask(b *Builder, size int, lanes uint64) *Reg
	// MaskBits returns a general register with bit lane*spacing set for each lane of
	// mask, and no other. The spacing is a power of two.
	MaskBits(b *Builder, size int, mask *Reg) (bits *Reg, spacing int)
	// BranchIfAny jumps if one of masks has a lane set.
	BranchIfAny(b *Builder, size int, masks []*Reg, to Operand)
}

// A MemorySelector moves data between vector registers and memory. Sizes are
// powers of two, and nothing beyond them is touched.
type MemorySelector interface {
	// Load fills the low end of a register with count pieces of so many bytes. The
	// count is a power of two. It calls from once for each piece, in order, just
	// before it needs the address.
	Load(b *Builder, bytes, count int, from func(piece int) Operand) *Reg
	// Store writes piece number piece of x, when x is cut into so many bytes each.
	Store(b *Builder, x *Reg, bytes, piece int, to Operand)
}

// A MaskedSelector is an ISA with masked loads and stores, from MaskedBytes on.
type MaskedSelector interface {
	// LoadMasked and StoreMasked touch only the lanes in mask.
	LoadMasked(b *Builder, size int, mask *Reg, from Operand) *Reg
	StoreMasked(b *Builder, size int, mask, x *Reg, to Operand)
	// FirstLanes returns the mask of count lanes, from none to all.
	FirstLanes(b *Builder, size int, count *Reg) *Reg
	// Compress moves the lanes of x that are in mask to the low end.
	Compress(b *Builder, size int, x, mask *Reg) *Reg
	// Expand is the inverse. What the other lanes then hold does not matter.
	Expand(b *Builder, size int, x, mask *Reg) *Reg
}

// A StructureSelector is an ISA that can separate and interleave the fields of
// records as it loads and stores them. There are two to four fields of one size,
// which fill a register each.
type StructureSelector interface {
	LoadStructures(b *Builder, size, fields int, from Operand) []*Reg
	StoreStructures(b *Builder, size int, fields []*Reg, to Operand)
}

// A Pairer is an ISA in which one instruction may do the work of two neighbours.
type Pairer interface {
	// Pair returns that instruction, or nil. Registers have been allocated.
	Pair(first, second *Instr) *Instr
}

// A ScalarOp is an operation on general registers, of 64 bits.
type ScalarOp uint8

// The operations. The last three take one operand.
const (
	ScalarAdd ScalarOp = iota
	ScalarSub
	ScalarMul
	ScalarAnd
	// ScalarShiftRight is unsigned, and takes an immediate.
	ScalarShiftRight
	ScalarMin
	ScalarMax
	ScalarNeg
	ScalarOnesCount
	// ScalarTrailingZeros never gets zero.
	ScalarTrailingZeros
)

// A Condition compares two integers of 64 bits.
type Condition uint8

// The conditions. All but the last are signed.
const (
	Equal Condition = iota
	NotEqual
	Less
	GreaterOrEqual
	UnsignedGreaterOrEqual
)

// A ScalarSelector computes on general registers, and branches. Each branch is one
// Instr, so that no flags are live between two.
type ScalarSelector interface {
	Integer(b *Builder, n int64) *Reg
	// Scalar returns x op y, where y is a register or any immediate.
	Scalar(b *Builder, op ScalarOp, x *Reg, y Operand) *Reg
	// Address returns where a memory operand is, by Builder.Pointer.
	Address(b *Builder, of Operand) *Reg
	// LoadScalar reads an integer, and extends it as its kind says.
	LoadScalar(b *Builder, k num.Kind, from Operand) *Reg
	StoreScalar(b *Builder, size int, x *Reg, to Operand)

	Jump(b *Builder, to Operand)
	// Branch jumps if x stands in that relation to y, a register or any immediate.
	Branch(b *Builder, c Condition, x *Reg, y, to Operand)
	// CountDown subtracts amount, which may be negative, from a variable, and jumps
	// if the result is Less than zero, or else if it is GreaterOrEqual.
	CountDown(b *Builder, variable *Reg, amount int64, c Condition, to Operand)
	Return(b *Builder)
}

// A Finisher does what is left once instructions are selected.
type Finisher interface {
	// Fold tries to make user do the work of def, whose one result only user reads,
	// and reports whether it has. The operands of def still hold the same at user.
	Fold(user, def *Instr) bool
	// Copy returns the instruction that copies a whole register to another, or to or
	// from the routine's locals.
	Copy(c Class, from, to Operand) *Instr
	// Rebase returns code that adds the argument base to a pointer, in a register or
	// among the locals, or else subtracts it. It may overwrite scratch.
	Rebase(pointer, base Operand, add bool, scratch *Reg) []*Instr
	// Pause returns the text of a routine for the file, and its symbol. It saves
	// all registers in its caller's locals, calls yield, and restores them.
	Pause(yield string) (symbol string, text []Line)
	// Print returns the text of an instruction whose registers are allocated.
	Print(in *Instr) []Line
}

// A Line is an instruction as text.
type Line struct {
	Opcode   string
	Operands []string
	Comment  string
}
