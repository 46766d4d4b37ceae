package arm64

import (
	"example.com/elevator/backend/internal/machine"
)

// general returns the result of an instruction that writes a general register.
func general(b *builder, opcode string, args ...operand) *reg {
	return b.Value(machine.General, 0, instr{Opcode: opcode, Args: args})
}

func (isa) Integer(b *builder, n int64) *reg { return general(b, "MOVD", machine.Imm(n)) }

// inRegister loads an immediate.
func (s isa) inRegister(b *builder, y operand) operand {
	if y.Kind == machine.Immediate {
		return s.Integer(b, y.Value).As(0)
	}
	return y
}

// addend returns y as an operand of an addition, a subtraction or a comparison. Their
// immediates have twelve bits, which may be shifted by as many.
func (s isa) addend(b *builder, y operand) operand {
	if n := uint64(max(y.Value, -y.Value)); n < 1<<12 || n < 1<<24 && n%(1<<12) == 0 {
		return y
	}
	return s.inRegister(b, y)
}

func (s isa) Scalar(b *builder, op machine.ScalarOp, x *reg, y operand) *reg {
	switch op {
	case machine.ScalarAdd:
		return b.Pointer(0, instr{Opcode: "ADD", Args: []operand{x.As(0), s.addend(b, y)}})
	case machine.ScalarSub:
		return general(b, "SUB", x.As(0), s.addend(b, y))
	case machine.ScalarMul:
		if n := y.Value; y.Kind == machine.Immediate && n > 0 && n&(n-1) == 0 {
			return general(b, "LSL", x.As(0), imm(log2(int(n))))
		}
		return general(b, "MUL", x.As(0), s.inRegister(b, y))
	case machine.ScalarAnd:
		if from := computedBy(x, "AND", 0); from != nil && from[1] == y {
			return x
		}
		return general(b, "AND", x.As(0), y)
	case machine.ScalarShiftRight:
		return general(b, "LSR", x.As(0), y)
	case machine.ScalarMin:
		return general(b, "CMP; CSEL LT", x.As(0), s.inRegister(b, y))
	case machine.ScalarMax:
		return general(b, "CMP; CSEL GT", x.As(0), s.inRegister(b, y))
	case machine.ScalarNeg:
		return general(b, "NEG", x.As(0))
	case machine.ScalarOnesCount:
		return onesCount(b, x)
	case machine.ScalarTrailingZeros:
		return general(b, "CLZ", general(b, "RBIT", x.As(0)).As(0))
	}
	panic("arm64: unknown scalar operation")
}

var branches = [...]string{
	machine.Equal: "BEQ", machine.NotEqual: "BNE", machine.Less: "BLT", machine.GreaterOrEqual: "BGE", machine.UnsignedGreaterOrEqual: "BHS",
}

var branchesOnZero = map[machine.Condition]string{machine.Equal: "CBZ", machine.NotEqual: "CBNZ"}

func (isa) Jump(b *builder, to operand) { b.Emit(instr{Opcode: "JMP", Args: []operand{to}}) }

func (s isa) Branch(b *builder, c machine.Condition, x *reg, y, to operand) {
	if y == imm(0) && branchesOnZero[c] != "" {
		b.Emit(instr{Opcode: branchesOnZero[c], Args: []operand{to, x.As(0)}})
		return
	}
	b.Emit(instr{Opcode: "CMP; " + branches[c], Args: []operand{to, x.As(0), s.addend(b, y)}})
}

func (isa) CountDown(b *builder, variable *reg, amount int64, c machine.Condition, to operand) {
	b.Emit(instr{Opcode: "SUBS; " + branches[c], Args: []operand{to, machine.Imm(amount)}, Tie: variable, Results: []operand{variable.As(0)}})
}

func (isa) Return(b *builder) { b.Emit(instr{Opcode: "RET"}) }
