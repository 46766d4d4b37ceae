package amd64

import (
	"math"

	"example.com/elevator/backend/internal/machine"
	"example.com/elevator/backend/internal/vector"
	"example.com/elevator/internal/num"
)

func general(b *builder, in instr) *reg { return b.Value(machine.General, 0, in) }

func fits32(n int64) bool { return math.MinInt32 <= n && n <= math.MaxInt32 }

func (isa) Integer(b *builder, n int64) *reg {
	return general(b, instr{Opcode: "MOVQ", Args: []operand{machine.Imm(n)}})
}

// inRegister loads an immediate.
func (s isa) inRegister(b *builder, y operand) operand {
	if y.Kind == machine.Immediate {
		return s.Integer(b, y.Value).As(0)
	}
	return y
}

// scalarOpcodes holds the instructions that overwrite their first operand. Two that
// are joined by "; " pass flags.
var scalarOpcodes = map[machine.ScalarOp]string{
	machine.ScalarSub: "SUBQ", machine.ScalarMul: "IMULQ", machine.ScalarAnd: "ANDQ", machine.ScalarShiftRight: "SHRQ",
	machine.ScalarMin: "CMPQ; CMOVQLT", machine.ScalarMax: "CMPQ; CMOVQGT",
}

func (s isa) Scalar(b *builder, op machine.ScalarOp, x *reg, y operand) *reg {
	if !fits32(y.Value) || op == machine.ScalarMin || op == machine.ScalarMax {
		y = s.inRegister(b, y)
	}
	immediate := y.Kind == machine.Immediate
	switch {
	case op == machine.ScalarNeg:
		return general(b, instr{Opcode: "NEGQ", Tie: x})
	case op == machine.ScalarOnesCount:
		return general(b, instr{Opcode: "POPCNTQ", Args: []operand{x.As(0)}})
	case op == machine.ScalarTrailingZeros:
		return general(b, instr{Opcode: "TZCNTQ", Args: []operand{x.As(0)}})
	case op == machine.ScalarAnd && !immediate && isOneLess(y.Reg, x):
		return general(b, instr{Opcode: "BLSRQ", Args: []operand{x.As(0)}})
	case op == machine.ScalarAdd && immediate:
		return s.Address(b, operand{Kind: machine.Memory, Reg: x, Value: y.Value})
	case op == machine.ScalarAdd:
		return s.Address(b, operand{Kind: machine.Memory, Reg: x, Index: y.Reg, Scale: 1})
	case op == machine.ScalarMul && immediate:
		return general(b, instr{Opcode: "IMUL3Q", Args: []operand{y, x.As(0)}})
	}
	in := instr{Opcode: scalarOpcodes[op], Args: []operand{y}, Tie: x}
	if !immediate {
		in.Traits = sized(readSize, 8)
	}
	return general(b, in)
}

// isOneLess reports whether y is computed as x - 1.
func isOneLess(y, x *reg) bool {
	return y.Def != nil && y.Def.Opcode == "LEAQ" && y.Def.Args[0] == operand{Kind: machine.Memory, Reg: x, Value: -1}
}

func (isa) Address(b *builder, of operand) *reg {
	of.Mutable = false
	return b.Pointer(0, instr{Opcode: "LEAQ", Args: []operand{of}})
}

// scalarSuffix returns the letter for a general register of a size.
func scalarSuffix(size int) string { return string("BWLQ"[log2(size)]) }

func (isa) LoadScalar(b *builder, k num.Kind, from operand) *reg {
	in := instr{Opcode: "MOVQ", Args: []operand{from}, Loads: true}
	switch size := vector.Size(k); {
	case size == 8:
		in.Traits = isLoad | sized(readSize, 8)
	case num.Signed.Has(k):
		in.Opcode = "MOV" + scalarSuffix(size) + "QSX"
	case size == 4:
		in.Opcode = "MOVL"
	default:
		in.Opcode = "MOV" + scalarSuffix(size) + "LZX"
	}
	return general(b, in)
}

func (isa) StoreScalar(b *builder, size int, x *reg, to operand) {
	b.Emit(instr{Opcode: "MOV" + scalarSuffix(size), Args: []operand{x.As(0), to}, Stores: true})
}

var jumps = [...]string{
	machine.Equal: "JEQ", machine.NotEqual: "JNE", machine.Less: "JLT", machine.GreaterOrEqual: "JGE", machine.UnsignedGreaterOrEqual: "JCC",
}

func (isa) Jump(b *builder, to operand) { b.Emit(instr{Opcode: "JMP", Args: []operand{to}}) }

func (s isa) Branch(b *builder, c machine.Condition, x *reg, y, to operand) {
	if !fits32(y.Value) {
		y = s.inRegister(b, y)
	}
	opcode := "CMPQ"
	if y == imm(0) {
		opcode, y = "TESTQ", x.As(0)
	}
	b.Emit(instr{Opcode: opcode + "; " + jumps[c], Args: []operand{x.As(0), y, to}})
}

func (isa) CountDown(b *builder, variable *reg, amount int64, c machine.Condition, to operand) {
	opcode := "SUBQ"
	if amount < 0 {
		opcode, amount = "ADDQ", -amount
	}
	b.Emit(instr{Opcode: opcode + "; " + jumps[c], Args: []operand{machine.Imm(amount), to}, Tie: variable, Results: []operand{variable.As(0)}})
}

func (isa) Return(b *builder) {
	b.Emit(instr{Opcode: "VZEROUPPER"})
	b.Emit(instr{Opcode: "RET"})
}

func (s isa) Copy(c machine.Class, from, to operand) *instr {
	in := &instr{Opcode: [...]string{"MOVQ", "VMOVUPS", "KMOVQ"}[c], Loads: from.IsMemory(), Stores: to.IsMemory()}
	bytes := 8
	if c == machine.Vector {
		bytes = s.width
	}
	from.View, to.View = bytes, bytes
	in.Args, in.Results = []operand{from}, []operand{to}
	switch {
	case in.Stores:
		in.Args, in.Results = []operand{from, to}, nil
	case in.Loads && c != machine.Mask:
		in.Traits = isLoad | sized(readSize, bytes)
	}
	return in
}

func (s isa) Rebase(pointer, base operand, add bool, scratch *reg) []*instr {
	opcode := "SUBQ"
	if add {
		opcode = "ADDQ"
	}
	if !pointer.IsMemory() {
		return []*instr{{Opcode: opcode, Args: []operand{base, pointer}}}
	}
	return []*instr{s.Copy(machine.General, base, scratch.As(0)), {Opcode: opcode, Args: []operand{scratch.As(0), pointer}}}
}

func (s isa) Pause(yield string) (symbol string, text []machine.Line) {
	d := s.Describe()
	// The caller's locals start after the frame pointer and the return address.
	place := operand{Kind: machine.Local, Value: 16}
	var saves, restores []machine.Line
	for class, count := range d.Registers {
		for number := range count {
			r := &reg{Class: machine.Class(class), Number: number}
			save := s.Copy(r.Class, r.As(0), place)
			saves, restores = append(saves, s.Print(save)...), append(restores, s.Print(s.Copy(r.Class, place, r.As(0)))...)
			place.Value += int64(save.Args[0].View)
		}
	}
	text = append(saves, machine.Line{Opcode: "VZEROUPPER"}, machine.Line{Opcode: "CALL", Operands: []string{yield}})
	return "pause" + d.Suffix, append(append(text, restores...), machine.Line{Opcode: "RET"})
}
