package machine

import (
	"iter"

	"example.com/elevator/backend/internal/vector"
)

// A Class is a register file.
type Class uint8

// The classes.
const (
	General Class = iota
	Vector
	Mask
	classCount
)

// A Reg is a virtual register.
type Reg struct {
	Class Class
	// Number is the physical register, from 0, once it is allocated.
	Number int
	// Def is the instruction that computes it, or nil if it is a variable.
	Def *Instr

	id int
	// depth is that of the innermost region in which it changes.
	depth int
	// array is the parameter into which it points, if any.
	array *vector.Param
	// group, if set, holds it among registers that need consecutive numbers.
	group []*Reg
	// unspillable marks the short-lived registers of spill code.
	unspillable bool
}

// An OperandKind says which fields of an Operand are in use.
type OperandKind uint8

// The kinds of operand. Those from Memory on are at Value bytes, plus Index times
// Scale if there is an Index, after some start.
const (
	// None is the zero Operand.
	None OperandKind = iota
	// Register is Reg.
	Register
	// Immediate is Value.
	Immediate
	// Label is the place in the routine called Name.
	Label
	// Memory starts at the address in Reg. Its Scale is 1, 2, 4 or 8.
	Memory
	// Local starts at the routine's locals.
	Local
	// Argument starts at the routine's arguments. Name is what go vet calls it.
	Argument
	// Data starts at the symbol Name, which is local to the file.
	Data
)

// An Operand is what an instruction reads or writes.
type Operand struct {
	Kind OperandKind
	// Mutable marks Memory that the routine may write.
	Mutable bool
	// View is for the ISA to use, for instance for the width of a register.
	View       int
	Reg, Index *Reg
	Scale      int
	Value      int64
	Name       string
}

// As returns r as an operand with a View.
func (r *Reg) As(view int) Operand { return Operand{Kind: Register, Reg: r, View: view} }

// Imm returns an immediate.
func Imm(n int64) Operand { return Operand{Kind: Immediate, Value: n} }

// IsMemory reports whether o is a place in memory.
func (o Operand) IsMemory() bool { return o.Kind >= Memory }

// Plus returns the place so many bytes after o.
func (o Operand) Plus(bytes int64) Operand {
	o.Value += bytes
	return o
}

// changes reports whether o may be another place, or hold another value, after a
// store or a pause.
func (o Operand) changes() bool { return o.Mutable || o.Kind == Local }

// An Instr is an instruction, or a few that nothing may come between. One with a
// Label among its Args may jump there.
type Instr struct {
	Opcode string
	// Args are read, and Results, which are registers, are written after that.
	Args, Results []Operand
	// Tie, if set, is what the first result holds before the instruction changes it.
	Tie *Reg
	// Reuses says that the result is best in the register of an operand that is no longer needed.
	Reuses bool
	// Loads says that it reads the memory among its Args, and Stores that it writes it.
	Loads, Stores bool
	// Extra is what it costs beyond one simple instruction.
	Extra float64
	// Traits is for the ISA to use.
	Traits uint32

	role role
	// weight is how often it is expected to run.
	weight float64
}

// A role says what the machine layer knows of an instruction.
type role uint8

const (
	// effect is the role of one that must stay where it is.
	effect role = iota
	// pure instructions only compute their results.
	pure
	// move copies Args[0] to Results[0].
	move
	// label and comment have their text in Opcode.
	label
	comment
	// terminator never goes on to the next instruction.
	terminator
	// pause lets Go's scheduler in. Its result is a register that it may overwrite.
	pause
)

// reads yields the address of each register that in reads.
func (in *Instr) reads() iter.Seq[**Reg] {
	return func(yield func(**Reg) bool) {
		for i := range in.Args {
			o := &in.Args[i]
			if o.Reg != nil && !yield(&o.Reg) || o.Index != nil && !yield(&o.Index) {
				return
			}
		}
		if in.Tie != nil {
			yield(&in.Tie)
		}
	}
}

// registers yields the address of each register that in reads or writes.
func (in *Instr) registers() iter.Seq[**Reg] {
	return func(yield func(**Reg) bool) {
		for r := range in.reads() {
			if !yield(r) {
				return
			}
		}
		for i := range in.Results {
			if !yield(&in.Results[i].Reg) {
				return
			}
		}
	}
}

// target returns the label to which in may jump, or "".
func (in *Instr) target() string {
	for _, o := range in.Args {
		if o.Kind == Label {
			return o.Name
		}
	}
	return ""
}

// isConstant reports whether in gives the same result wherever it stands.
func (in *Instr) isConstant() bool {
	for range in.reads() {
		return false
	}
	for _, o := range in.Args {
		if o.changes() {
			return false
		}
	}
	return in.role == pure && len(in.Results) == 1
}

func newMove(from, to *Reg, weight float64) *Instr {
	return &Instr{Args: []Operand{from.As(0)}, Results: []Operand{to.As(0)}, role: move, weight: weight}
}
