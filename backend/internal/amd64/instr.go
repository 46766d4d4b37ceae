package amd64

import (
	"iter"

	"github.com/mmcloughlin/avo/operand"
)

// A class is a file of registers.
type class uint8

const (
	general class = iota
	packed
)

// The widths of registers, in bytes.
const (
	quad = 8
	xmm  = 16
	ymm  = 32
)

// A virtual is a register before allocation. Most are assigned once; counters
// and carried variables are assigned in each iteration.
type virtual struct {
	class class
	// depth is the region in which its value changes.
	depth int
	// splat says that all 32 bytes hold copies of one lane.
	splat bool
	// home, if set, is memory that always holds the value.
	home *arg
	// transient marks one that only carries a value to or from memory.
	transient bool

	// It is live from instruction first to last, and then in register number.
	first, last int
	number      int
}

// An arg is an operand: a register, an address, or a constant or a label.
type arg struct {
	reg   *virtual
	width int

	memory      bool
	base, index *virtual
	// place holds the rest of an address.
	place operand.Mem

	literal operand.Op
}

func (v *virtual) as(width int) arg { return arg{reg: v, width: width} }

// q returns a general register as an operand.
func (v *virtual) q() arg { return v.as(quad) }

func immediate(n int64) arg { return arg{literal: decimal(n)} }

// pattern returns an immediate whose bits select lanes or modes.
func pattern(bits uint8) arg { return arg{literal: operand.U8(bits)} }

func label(name string) arg { return arg{literal: operand.LabelRef(name)} }

func fixed(place operand.Mem) arg { return arg{memory: true, place: place} }

func indexed(base, index *virtual, scale int64) arg {
	return arg{memory: true, base: base, index: index, place: operand.Mem{Scale: uint8(scale)}}
}

func (a arg) plus(bytes int64) arg {
	a.place.Disp += int(bytes)
	return a
}

// A form says what an instruction does with its operands.
type form uint8

const (
	// defines computes the last operand from the others.
	defines form = iota
	// updates reads the last operand too.
	updates
	// moves copies a register, and loads copies memory.
	moves
	loads
	// fuses is a*b+c, to be given its order of operands once they have registers.
	fuses
	// acts has no result but its effect on memory or the flags.
	acts
	// jumps and marks are a branch to a label, and the label.
	jumps
	marks
)

// An instr is an instruction, with its operands in the order of Go's assembler.
type instr struct {
	opcode string
	form   form
	args   []arg
	// bytes is how much a load reads. In any other instruction, unless it is zero,
	// it is how much the operand number slot would read if it were memory.
	bytes, slot int
	// commutes says that the operand after slot can change places with it.
	commutes bool
	// weight is how often the instruction is expected to run.
	weight float64
}

// result returns the register that in writes, if any.
func (in *instr) result() *virtual {
	if in.form >= acts {
		return nil
	}
	return in.args[len(in.args)-1].reg
}

// reads yields the places in in of the registers that it reads.
func (in *instr) reads() iter.Seq[**virtual] {
	return func(yield func(**virtual) bool) {
		for i := range in.args {
			a := &in.args[i]
			written := i == len(in.args)-1 && in.form < acts && in.form != updates
			if a.reg != nil && !written && !yield(&a.reg) || a.base != nil && !yield(&a.base) || a.index != nil && !yield(&a.index) {
				return
			}
		}
	}
}

// mentions yields each register that in reads or writes.
func (in *instr) mentions() iter.Seq[*virtual] {
	return func(yield func(*virtual) bool) {
		for v := range in.reads() {
			if !yield(*v) {
				return
			}
		}
		if v := in.result(); v != nil {
			yield(v)
		}
	}
}

// count returns how many times in reads v.
func (in *instr) count(v *virtual) (n int) {
	for read := range in.reads() {
		if *read == v {
			n++
		}
	}
	return n
}

// absorb makes in read memory in the place of v, if it can.
func (in *instr) absorb(v *virtual, memory arg) bool {
	if in.bytes == 0 || in.form == loads || in.count(v) != 1 {
		return false
	}
	for _, a := range in.args {
		if a.memory {
			return false
		}
	}
	args := in.args[in.slot:]
	switch {
	case args[0].reg == v:
		args[0] = memory
	case in.commutes && args[1].reg == v:
		args[0], args[1] = memory, args[0]
	case in.form == fuses && args[2].reg == v:
		args[2] = memory
	default:
		return false
	}
	return true
}

// move returns the instruction that copies all of a register of class c, or its
// value in memory.
func move(c class, from, to arg, weight float64) *instr {
	in := &instr{opcode: "MOVQ", form: moves, args: []arg{from, to}, bytes: c.width(), weight: weight}
	if c == packed {
		in.opcode = "VMOVUPS"
	}
	switch {
	case from.memory:
		in.form = loads
	case to.memory:
		in.form, in.bytes = acts, 0
	}
	return in
}

func (c class) width() int { return [...]int{general: quad, packed: ymm}[c] }

// whole returns all of v as an operand.
func (v *virtual) whole() arg { return v.as(v.class.width()) }
