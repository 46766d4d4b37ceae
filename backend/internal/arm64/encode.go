package arm64

import (
	"fmt"
	"slices"
	"strings"

	"example.com/elevator/backend/internal/machine"
)

// An encoding is an instruction with zeros for its registers and the size of its lanes.
type encoding struct {
	word   uint32
	layout layout
}

// A layout says how the size of lanes, and any immediate, go into a word. Where lanes
// differ, the narrowest count.
type layout uint8

const (
	fixedLanes layout = iota
	integerLanes
	floatLanes
	leftShift
	rightShift
)

// encodings holds the instructions that the assembler of Go 1.22 lacks.
var encodings = map[string]encoding{
	"VBIC": {0x0e601c00, fixedLanes}, "VORN": {0x0ee01c00, fixedLanes}, "VMVN": {0x2e205800, fixedLanes},

	"VABS": {0x0e20b800, integerLanes}, "VNEG": {0x2e20b800, integerLanes}, "VCLZ": {0x2e204800, integerLanes},
	"VMUL": {0x0e209c00, integerLanes}, "VMLA": {0x0e209400, integerLanes}, "VMLS": {0x2e209400, integerLanes},
	"VSMIN": {0x0e206c00, integerLanes}, "VSMAX": {0x0e206400, integerLanes}, "VUMAXP": {0x2e20a400, integerLanes},
	"VSQADD": {0x0e200c00, integerLanes}, "VUQADD": {0x2e200c00, integerLanes},
	"VSQSUB": {0x0e202c00, integerLanes}, "VUQSUB": {0x2e202c00, integerLanes},
	"VSHADD": {0x0e200400, integerLanes}, "VUHADD": {0x2e200400, integerLanes}, "VURHADD": {0x2e201400, integerLanes},
	"VUABD": {0x2e207400, integerLanes}, "VUABA": {0x2e207c00, integerLanes},
	"VCMGT": {0x0e203400, integerLanes}, "VCMHI": {0x2e203400, integerLanes},
	"VCMGE": {0x0e203c00, integerLanes}, "VCMHS": {0x2e203c00, integerLanes},
	"VSSHL": {0x0e204400, integerLanes}, "VUSHL": {0x2e204400, integerLanes},
	"VSSHR": {0x0f000400, rightShift}, "VSSRA": {0x0f001400, rightShift},

	"VSADDLP": {0x0e202800, integerLanes}, "VUADDLP": {0x2e202800, integerLanes},
	"VSADALP": {0x0e206800, integerLanes}, "VUADALP": {0x2e206800, integerLanes},
	"VSADDL": {0x0e200000, integerLanes}, "VUADDL": {0x2e200000, integerLanes}, "VSADDW": {0x0e201000, integerLanes},
	"VSSUBL": {0x0e202000, integerLanes}, "VUSUBL": {0x2e202000, integerLanes},
	"VSSUBW": {0x0e203000, integerLanes}, "VUSUBW": {0x2e203000, integerLanes},
	"VSABDL": {0x0e207000, integerLanes},
	"VSMULL": {0x0e20c000, integerLanes}, "VUMULL": {0x2e20c000, integerLanes},
	"VSMLAL": {0x0e208000, integerLanes}, "VUMLAL": {0x2e208000, integerLanes},
	"VSMLSL": {0x0e20a000, integerLanes}, "VUMLSL": {0x2e20a000, integerLanes},
	"VSSHLL": {0x0f00a400, leftShift}, "VSXTL": {0x0f00a400, leftShift},

	"VSQXTN": {0x0e214800, integerLanes}, "VUQXTN": {0x2e214800, integerLanes}, "VSQXTUN": {0x2e212800, integerLanes},
	"VSHRN": {0x0f008400, rightShift}, "VRSHRN": {0x0f008c00, rightShift},
	"VSQSHRN": {0x0f009400, rightShift}, "VSQSHRUN": {0x2f008400, rightShift},

	"VFADD": {0x0e20d400, floatLanes}, "VFSUB": {0x0ea0d400, floatLanes}, "VFABD": {0x2ea0d400, floatLanes},
	"VFMUL": {0x2e20dc00, floatLanes}, "VFDIV": {0x2e20fc00, floatLanes}, "VFSQRT": {0x2ea1f800, floatLanes},
	"VFABS": {0x0ea0f800, floatLanes}, "VFNEG": {0x2ea0f800, floatLanes},
	"VFMIN": {0x0ea0f400, floatLanes}, "VFMAX": {0x0e20f400, floatLanes},
	"VFCMEQ": {0x0e20e400, floatLanes}, "VFCMGE": {0x2e20e400, floatLanes}, "VFCMGT": {0x2ea0e400, floatLanes},
	"VFRINTN": {0x0e218800, floatLanes}, "VFRINTM": {0x0e219800, floatLanes},
	"VFRINTP": {0x0ea18800, floatLanes}, "VFRINTZ": {0x0ea19800, floatLanes},
	"VSCVTF": {0x0e21d800, floatLanes}, "VUCVTF": {0x2e21d800, floatLanes},
	"VFCVTZS": {0x0ea1b800, floatLanes}, "VFCVTZU": {0x2ea1b800, floatLanes},
	"VFCVTNS": {0x0e21a800, floatLanes}, "VFCVTNU": {0x2e21a800, floatLanes},
	"VFCVTMS": {0x0e21b800, floatLanes}, "VFCVTMU": {0x2e21b800, floatLanes},
	"VFCVTPS": {0x0ea1a800, floatLanes}, "VFCVTPU": {0x2ea1a800, floatLanes},
	"VFCVTL": {0x0e617800, fixedLanes}, "VFCVTN": {0x0e616800, fixedLanes},
}

// byElement holds the encodings of products whose second factor is one lane.
var byElement = map[string]encoding{
	"VFMUL": {0x0f809000, floatLanes}, "VFMLA": {0x0f801000, floatLanes}, "VFMLS": {0x0f805000, floatLanes},
}

// encoded returns an instruction by its mnemonic if Go has that, and else as a word.
func encoded(in *instr) machine.Line {
	l := line(in.Opcode, in.Args, in.Results)
	if len(in.Results) != 1 || in.Opcode[0] != 'V' || in.Loads {
		return l
	}
	narrowest, widest := laneExtremes(in)
	if sizeOf(narrowest) < sizeOf(widest) && partOf(narrowest) == 1 && !strings.HasSuffix(in.Opcode, "LP") {
		l.Opcode += "2"
	}
	table := encodings
	if shapeOf(in.Args[len(in.Args)-1]) == asElement {
		table = byElement
	}
	e, ok := table[in.Opcode]
	if !ok {
		return l
	}
	return asWord(e.with(in, narrowest), l)
}

// laneExtremes returns the vector operands of in with the smallest and the largest lanes.
func laneExtremes(in *instr) (narrowest, widest operand) {
	vectors := slices.DeleteFunc(slices.Concat(in.Results, in.Args), func(o operand) bool { return sizeOf(o) == 0 })
	bySize := func(x, y operand) int { return sizeOf(x) - sizeOf(y) }
	return slices.MinFunc(vectors, bySize), slices.MaxFunc(vectors, bySize)
}

// with returns the word for the operands of in.
func (e encoding) with(in *instr, narrowest operand) uint32 {
	size, last := sizeOf(narrowest), in.Args[len(in.Args)-1]
	fields := partOf(narrowest)<<30 | in.Args[0].Reg.Number<<5 | in.Results[0].Reg.Number
	if len(in.Args) == 2 && last.Kind == machine.Register {
		fields |= last.Reg.Number << 16
	}
	if shapeOf(last) == asElement {
		word := int(last.Value) * size / 4
		fields |= word>>1<<11 | word&1<<21
	}
	switch e.layout {
	case fixedLanes:
	case integerLanes:
		fields |= log2(size) << 22
	case floatLanes:
		fields |= size / 8 << 22
	case leftShift:
		fields |= (8*size + int(last.Value)) << 16
	case rightShift:
		fields |= (16*size - int(last.Value)) << 16
	}
	return e.word | uint32(fields)
}

// asWord returns a word that has the instruction that it encodes as its comment.
func asWord(word uint32, l machine.Line) machine.Line {
	return machine.Line{Opcode: "WORD", Operands: []string{fmt.Sprintf("$0x%08x", word)}, Comment: l.Opcode + " " + strings.Join(l.Operands, ", ")}
}
