package arm64

import (
	"strings"

	"example.com/elevator/backend/internal/machine"
	"example.com/elevator/backend/internal/vector"
)

func plain(b *builder, opcode string, op machine.Operation, args []*reg) *reg {
	return uniform(b, opcode, op.Size, args...)
}

func reversed(b *builder, opcode string, op machine.Operation, args []*reg) *reg {
	return uniform(b, opcode, op.Size, args[1], args[0])
}

// divisionCost is how many simple instructions could run in the time of a division.
const divisionCost = 12

func slow(b *builder, opcode string, op machine.Operation, args []*reg) *reg {
	result := plain(b, opcode, op, args)
	result.Def.Extra = divisionCost
	return result
}

// factors returns the operands of a product of floats. A factor that is one lane
// of a register need not be broadcast.
func factors(x, y *reg, size int) []operand {
	for _, pair := range [][2]*reg{{x, y}, {y, x}} {
		if from := computedBy(pair[1], "VDUP", size); from != nil && shapeOf(from[0]) == asElement {
			return []operand{whole(pair[0], size), from[0]}
		}
	}
	return []operand{whole(x, size), whole(y, size)}
}

func multiplyFloats(b *builder, opcode string, op machine.Operation, args []*reg) *reg {
	return value(b, opcode, op.Size, factors(args[0], args[1], op.Size)...)
}

func fused(b *builder, opcode string, op machine.Operation, args []*reg) *reg {
	addend := args[2]
	if op.Op == vector.MulSub {
		addend = uniform(b, "VFNEG", op.Size, addend)
	}
	return update(b, opcode, op.Size, addend, factors(args[0], args[1], op.Size)...)
}

func addOrSubtract(b *builder, opcode string, op machine.Operation, args []*reg) *reg {
	x, y, size := args[0], args[1], op.Size
	if op.Op == vector.Sub && isZero(x) {
		return uniform(b, "VNEG", size, y)
	}
	stem := "V?" + opcode[1:]
	if result := long(b, stem+"L", size, x, y); result != nil {
		return result
	}
	if e, ok := extensionOf(y, size); ok {
		return value(b, withSign(stem+"W", !e.isUnsigned), size, whole(x, size), e.operand())
	}
	if e, ok := extensionOf(x, size); ok && op.Op == vector.Add {
		return value(b, withSign(stem+"W", !e.isUnsigned), size, whole(y, size), e.operand())
	}
	return plain(b, opcode, op, args)
}

func multiply(b *builder, opcode string, op machine.Operation, args []*reg) *reg {
	if result := long(b, "V?MULL", op.Size, args[0], args[1]); result != nil {
		return result
	}
	result := plain(b, opcode, op, args)
	// Most processors multiply half a register at a time.
	result.Def.Extra = 1
	return result
}

func highHalves(b *builder, opcode string, op machine.Operation, args []*reg) *reg {
	products := func(part int) *reg {
		return value(b, opcode, 2*op.Size, half(args[0], op.Size, part), half(args[1], op.Size, part))
	}
	return uniform(b, "VUZP2", op.Size, products(0), products(1))
}

func ofLowHalves(b *builder, opcode string, op machine.Operation, args []*reg) *reg {
	x, y := lowHalves(b, args[0]), lowHalves(b, args[1])
	if !align(&x, &y) {
		x, y = inLowHalf(b, x), inLowHalf(b, y)
	}
	return value(b, opcode, op.Size, x, y)
}

// lowHalves returns the low 32 bits of the two lanes of x, side by side.
func lowHalves(b *builder, x *reg) operand {
	if e, ok := extensionOf(x, 8); ok {
		return e.operand()
	}
	if n, ok := splatOf(x, 8); ok {
		return half(splat(b, 4, n), 4, 0)
	}
	if from := computedBy(x, "VUSHR", 8); from != nil && from[1].Value == 32 {
		return half(uniform(b, "VUZP2", 4, from[0].Reg, from[0].Reg), 4, 0)
	}
	return half(uniform(b, "VUZP1", 4, x, x), 4, 0)
}

func inLowHalf(b *builder, o operand) operand {
	if partOf(o) == 0 {
		return o
	}
	return half(value(b, "VDUP", 8, element(o.Reg, 8, 1)), sizeOf(o), 0)
}

// toInteger takes over a rounding, which the conversions name by the same letter.
func toInteger(b *builder, opcode string, op machine.Operation, args []*reg) *reg {
	for _, mode := range []string{"N", "M", "P", "Z"} {
		if from := computedBy(args[0], "VFRINT"+mode, op.Size); from != nil {
			return value(b, strings.Replace(opcode, "Z", mode, 1), op.Size, from...)
		}
	}
	return plain(b, opcode, op, args)
}

func pairwise(b *builder, opcode string, op machine.Operation, args []*reg) *reg {
	return value(b, opcode, 2*op.Size, whole(args[0], op.Size))
}
