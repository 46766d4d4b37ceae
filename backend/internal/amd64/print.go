package amd64

import (
	"fmt"
	"slices"
	"strings"

	"example.com/elevator/backend/internal/machine"
)

// generalRegisters leaves out the frame pointer, and R15, which dynamic linking takes.
var generalRegisters = []string{"AX", "CX", "DX", "BX", "SI", "DI", "R8", "R9", "R10", "R11", "R12", "R13", "R14"}

func (s isa) Print(in *instr) []machine.Line {
	operands := slices.Concat(in.Args, in.Results)
	first, second, passesFlags := strings.Cut(in.Opcode, "; ")
	switch {
	case in.Opcode == zeroOpcode:
		low := in.Results[0].Reg.As(xmm)
		return []machine.Line{line(s.either("VPXOR", "VPXORD"), low, low, low)}
	case in.Opcode == "LEAQ":
		return []machine.Line{addition(operands[0], operands[1])}
	case in.Traits&rotates != 0:
		return s.printRotated(in)
	case passesFlags && second[0] == 'J':
		last := len(in.Args) - 1
		return []machine.Line{line(first, slices.Delete(operands, last, last+1)...), line(second, in.Args[last])}
	case passesFlags:
		return []machine.Line{line(first, operands...), line(second, operands...)}
	}
	return []machine.Line{line(in.Opcode+opcodeSuffix(in), operands...)}
}

func opcodeSuffix(in *instr) (text string) {
	if in.Traits&broadcasts != 0 {
		text += ".BCST"
	}
	if in.Traits&zeroes != 0 {
		text += ".Z"
	}
	return text
}

// addition prints the computation of an address, as a plain addition where it is one.
func addition(place, result operand) machine.Line {
	switch {
	case place.Kind != machine.Memory || place.Reg.Number != result.Reg.Number:
	case place.Index == nil:
		return line("ADDQ", machine.Imm(place.Value), result)
	case place.Scale == 1 && place.Value == 0:
		return line("ADDQ", place.Index.As(0), result)
	}
	return line("LEAQ", place, result)
}

// printRotated prints an instruction of three sources, which overwrites one of them
// and can read one from memory.
func (s isa) printRotated(in *instr) (lines []machine.Line) {
	sources, result := in.Args[firstSource(in):], in.Results[0]
	overwritten := slices.IndexFunc(sources, func(o operand) bool { return !o.IsMemory() && o.Reg.Number == result.Reg.Number })
	if overwritten < 0 {
		overwritten = 2
		if sources[2].IsMemory() {
			overwritten = 0
		}
		lines = s.Print(s.Copy(machine.Vector, sources[overwritten], result))
	}
	others := slices.Delete([]int{0, 1, 2}, overwritten, overwritten+1)
	middle, last := others[0], others[1]
	if sources[middle].IsMemory() {
		middle, last = last, middle
	}
	operands := []operand{sources[last], sources[middle], result}
	if firstSource(in) == 1 {
		table := reordered(in.Args[0].Value, [3]int{overwritten, middle, last})
		return append(lines, line(in.Opcode+opcodeSuffix(in), slices.Insert(operands, 0, machine.Imm(table))...))
	}
	// The name lists the two factors and then the addend, counting from the result.
	order := "132"
	if overwritten == 2 {
		order = "231"
	} else if last == 2 {
		order = "213"
	}
	stem := len(in.Opcode) - len("PS")
	return append(lines, line(in.Opcode[:stem]+order+in.Opcode[stem:]+opcodeSuffix(in), operands...))
}

// reordered returns the truth table for inputs that come in another order.
func reordered(table int64, order [3]int) (result int64) {
	for row := range 8 {
		original := 0
		for i, input := range order {
			original |= row >> (2 - i) & 1 << (2 - input)
		}
		result |= table >> original & 1 << row
	}
	return result
}

func line(opcode string, operands ...operand) machine.Line {
	l := machine.Line{Opcode: opcode}
	for _, o := range operands {
		l.Operands = append(l.Operands, text(o))
	}
	return l
}

func text(o operand) string {
	switch o.Kind {
	case machine.Register:
		return registerName(o.Reg, o.View)
	case machine.Immediate:
		return fmt.Sprint("$", o.Value)
	case machine.Label:
		return o.Name
	case machine.Argument:
		return fmt.Sprintf("%s+%d(FP)", o.Name, o.Value)
	case machine.Data:
		return o.Name + "<>(SB)"
	case machine.None, machine.Memory, machine.Local:
	}
	place := "(SP)"
	if o.Kind == machine.Memory {
		place = "(" + generalRegisters[o.Reg.Number] + ")"
	}
	if o.Value != 0 {
		place = fmt.Sprint(o.Value, place)
	}
	if o.Index != nil {
		place += fmt.Sprintf("(%s*%d)", generalRegisters[o.Index.Number], o.Scale)
	}
	return place
}

func registerName(r *reg, width int) string {
	switch {
	case r.Class == machine.General:
		return generalRegisters[r.Number]
	case r.Class == machine.Mask:
		// K0 cannot select lanes.
		return fmt.Sprint("K", r.Number+1)
	}
	return fmt.Sprint(string("XYZ"[log2(width/xmm)]), r.Number)
}
