package arm64

import (
	"fmt"
	"slices"
	"strings"

	"example.com/elevator/backend/internal/machine"
)

// The registers that are allocated are R0 to R15 and R19 to R26. The linker may
// overwrite R16 and R17 on the way to a callee, R18 is the platform's, R27 the
// assembler's, and the rest hold the goroutine, the frame and the return address.
const (
	generalRegisters = 24
	// spareRegister is R16, which is free between calls.
	spareRegister = generalRegisters
)

func generalName(number int) string {
	switch {
	case number == spareRegister:
		number = 16
	case number >= 16:
		number += 3
	}
	return fmt.Sprint("R", number)
}

func (s isa) Print(in *instr) []machine.Line {
	// Two opcodes that are joined by "; " pass flags.
	first, second, passesFlags := strings.Cut(in.Opcode, "; ")
	condition, selects := strings.CutPrefix(second, "CSEL ")
	switch {
	case in.Opcode == constantOpcode:
		return []machine.Line{printConstant(in)}
	case in.Opcode == selectOpcode:
		return s.printSelect(in)
	case in.Opcode == addressOpcode:
		return []machine.Line{{Opcode: "MOVD", Operands: []string{"$" + text(in.Args[0]), text(in.Results[0])}}}
	case selects:
		choice := machine.Line{Opcode: "CSEL", Operands: []string{condition, text(in.Args[0]), text(in.Args[1]), text(in.Results[0])}}
		return []machine.Line{line(first, in.Args, nil), choice}
	case passesFlags:
		return []machine.Line{line(first, in.Args[1:], in.Results), line(second, in.Args[:1], nil)}
	case in.Opcode == "FSTPQ":
		return []machine.Line{{Opcode: in.Opcode, Operands: []string{pair(text(in.Args[1]), text(in.Args[2])), text(in.Args[0])}}}
	case in.Opcode == "VLD1":
		lane := element(in.Results[0].Reg, sizeOf(in.Results[0]), int(in.Args[1].Value))
		return []machine.Line{line(in.Opcode, in.Args[:1], []operand{lane})}
	}
	return []machine.Line{encoded(in)}
}

func (s isa) printSelect(in *instr) []machine.Line {
	mask, x, y := in.Args[0], in.Args[1], in.Args[2]
	switch in.Results[0].Reg.Number {
	case mask.Reg.Number:
		return []machine.Line{line("VBSL", []operand{x, y}, in.Results)}
	case x.Reg.Number:
		return []machine.Line{line("VBIF", []operand{y, mask}, in.Results)}
	case y.Reg.Number:
		return []machine.Line{line("VBIT", []operand{x, mask}, in.Results)}
	}
	return append(s.Print(s.Copy(machine.Vector, mask, in.Results[0])), line("VBSL", []operand{x, y}, in.Results))
}

// negated holds the instruction to use in place of a negative immediate.
var negated = map[string]string{"ADD": "SUB", "SUB": "ADD", "SUBS": "ADDS", "CMP": "CMN"}

// line returns an instruction in the syntax of Go's assembler.
func line(opcode string, args, results []operand) machine.Line {
	if last := len(args) - 1; negated[opcode] != "" && args[last].Kind == machine.Immediate && args[last].Value < 0 {
		opcode, args = negated[opcode], append(args[:last:last], machine.Imm(-args[last].Value))
	}
	sources := texts(args)
	slices.Reverse(sources)
	return machine.Line{Opcode: opcode, Operands: append(sources, texts(results)...)}
}

// texts prints operands, with the registers of a list as one.
func texts(operands []operand) (all []string) {
	for i, o := range operands {
		switch {
		case shapeOf(o) != asListed:
			all = append(all, text(o))
		case i == 0 || shapeOf(operands[i-1]) != asListed:
			all = append(all, "["+text(o)+"]")
		default:
			all[len(all)-1] = strings.TrimSuffix(all[len(all)-1], "]") + ", " + text(o) + "]"
		}
	}
	return all
}

func text(o operand) string {
	switch o.Kind {
	case machine.Register:
		if o.Reg.Class == machine.General {
			return scaled(o.Reg, o.Scale)
		}
		return vectorName(o)
	case machine.Immediate:
		if o.Value >= 1<<32 {
			return fmt.Sprintf("$%#x", o.Value)
		}
		return fmt.Sprint("$", o.Value)
	case machine.Label:
		return o.Name
	case machine.Argument:
		return fmt.Sprintf("%s+%d(FP)", o.Name, o.Value)
	case machine.Data:
		return o.Name + "<>(SB)"
	case machine.Local:
		return fmt.Sprint(linkBytes+o.Value, "(RSP)")
	case machine.None, machine.Memory:
	}
	place := "(" + generalName(o.Reg.Number) + ")"
	switch {
	case o.Index != nil:
		return place + "(" + scaled(o.Index, o.Scale) + ")"
	case o.Value != 0:
		return fmt.Sprint(o.Value, place)
	}
	return place
}

func pair(first, second string) string { return "(" + first + ", " + second + ")" }

func scaled(r *reg, scale int) string {
	if scale > 1 {
		return fmt.Sprint(generalName(r.Number), "<<", log2(scale))
	}
	return generalName(r.Number)
}

func vectorName(o operand) string {
	number, size, bytes := o.Reg.Number, sizeOf(o), registerBytes
	switch shapeOf(o) {
	case asFloat:
		return fmt.Sprint("F", number)
	case asScalar:
		return fmt.Sprint("V", number)
	case asElement:
		return fmt.Sprintf("V%d.%c[%d]", number, "BHSD"[log2(size)], o.Value)
	case asLowHalf:
		bytes /= 2
	}
	return fmt.Sprintf("V%d.%c%d", number, "BHSD"[log2(size)], bytes/size)
}
