package arm64

import (
	"encoding/binary"
	"maps"
	"math"
	"slices"
	"strconv"
	"strings"
	"testing"

	"golang.org/x/arch/arm64/arm64asm"

	"example.com/elevator/backend/internal/machine"
)

// disassemble returns the instruction in a word, as the comment beside it must spell it.
func disassemble(word uint32) (string, error) {
	inst, err := arm64asm.Decode(binary.LittleEndian.AppendUint32(nil, word))
	if err != nil {
		return "", err
	}
	return "V" + strings.TrimPrefix(arm64asm.GoSyntax(inst, 0, nil, nil), "V"), nil
}

func wordOf(t *testing.T, l machine.Line) uint32 {
	t.Helper()
	word, err := strconv.ParseUint(strings.TrimPrefix(l.Operands[0], "$"), 0, 32)
	if l.Opcode != "WORD" || err != nil {
		t.Fatalf("%v is not a word", l)
	}
	return uint32(word)
}

// forms lists every encoding with its operands, the result first, and the sizes of
// its narrow lanes. The letters are w for a whole register, h for either half of
// one, d for a register of double lanes, e for an element, and i for a count.
var forms = []struct{ operands, sizes, opcodes string }{
	{"www", "1", "VBIC VORN"},
	{"ww", "1", "VMVN"},
	{"ww", "1248", "VABS VNEG"},
	{"ww", "124", "VCLZ"},
	{"www", "124", "VMUL VMLA VMLS VSMIN VSMAX VUMAXP VSHADD VUHADD VURHADD VUABD VUABA"},
	{"www", "1248", "VSQADD VUQADD VSQSUB VUQSUB VCMGT VCMHI VCMGE VCMHS VSSHL VUSHL"},
	{"wwi", "1248", "VSSHR VSSRA"},
	{"dw", "124", "VSADDLP VUADDLP VSADALP VUADALP"},
	{"dhh", "124", "VSADDL VUADDL VSSUBL VUSUBL VSABDL VSMULL VUMULL VSMLAL VUMLAL VSMLSL VUMLSL"},
	{"ddh", "124", "VSADDW VSSUBW VUSUBW"},
	{"dhi", "124", "VSSHLL"},
	{"dh", "124", "VSXTL"},
	{"hd", "124", "VSQXTN VUQXTN VSQXTUN"},
	{"hdi", "124", "VSHRN VRSHRN VSQSHRN VSQSHRUN"},
	{"www", "48", "VFADD VFSUB VFABD VFMUL VFDIV VFMIN VFMAX VFCMEQ VFCMGE VFCMGT"},
	{"ww", "48", "VFSQRT VFABS VFNEG VFRINTN VFRINTM VFRINTP VFRINTZ"},
	{"ww", "48", "VSCVTF VUCVTF VFCVTZS VFCVTZU VFCVTNS VFCVTNU VFCVTMS VFCVTMU VFCVTPS VFCVTPU"},
	{"dh", "4", "VFCVTL"},
	{"hd", "4", "VFCVTN"},
	{"wwe", "48", "VFMUL VFMLA VFMLS"},
}

// sample returns an instruction of a form. Successive variants change every field.
func sample(opcode, letters string, size, variant int) *instr {
	var operands []operand
	for i, letter := range letters {
		r := &reg{Class: machine.Vector, Number: (variant + 11*i) % vectorRegisters}
		operands = append(operands, map[rune]operand{
			'w': whole(r, size), 'h': half(r, size, variant%2), 'd': whole(r, 2*size),
			'e': element(r, size, variant%(registerBytes/size)), 'i': imm(1 + variant%(8*size-1)),
		}[letter])
	}
	return &instr{Opcode: opcode, Args: operands[1:], Results: operands[:1]}
}

func TestWordsAreWhatTheirCommentsSay(t *testing.T) {
	untested, untestedByElement := maps.Clone(encodings), maps.Clone(byElement)
	for _, f := range forms {
		for opcode := range strings.FieldsSeq(f.opcodes) {
			if strings.Contains(f.operands, "e") {
				delete(untestedByElement, opcode)
			} else {
				delete(untested, opcode)
			}
			for _, digit := range f.sizes {
				for variant := range 64 {
					l := encoded(sample(opcode, f.operands, int(digit-'0'), variant))
					if got, err := disassemble(wordOf(t, l)); got != l.Comment {
						t.Errorf("%s is encoded as %s, which is %s (%v)", l.Comment, l.Operands[0], got, err)
						break
					}
				}
			}
		}
	}
	if len(untested)+len(untestedByElement) > 0 {
		t.Errorf("forms lacks %v %v", slices.Sorted(maps.Keys(untested)), slices.Sorted(maps.Keys(untestedByElement)))
	}
}

func TestImmediateMovesGiveTheirConstants(t *testing.T) {
	for want, move := range immediateMoves() {
		inst, err := arm64asm.Decode(binary.LittleEndian.AppendUint32(nil, move.word))
		if err != nil {
			t.Fatalf("%v: %v", move, err)
		}
		// The operand reads like "#0x12, LSL #8", or "#1.5e+00".
		number, shift, _ := strings.Cut(strings.TrimPrefix(inst.Args[1].String(), "#"), ", LSL #")
		size := 1 << strings.IndexByte("BHSD", inst.Args[0].String()[len(inst.Args[0].String())-1])
		lane, _ := strconv.ParseUint(number, 0, 8)
		count, _ := strconv.Atoi(shift)
		x, _ := strconv.ParseFloat(number, 64)
		switch lane <<= count; {
		case inst.Op == arm64asm.MVNI:
			lane = ^lane
		case inst.Op == arm64asm.FMOV && size == 4:
			lane = uint64(math.Float32bits(float32(x)))
		case inst.Op == arm64asm.FMOV:
			lane = math.Float64bits(x)
		}
		if got := repeated(size, lane); got != want || "V"+inst.Op.String() != move.opcode || size != move.size {
			t.Errorf("%v is %v, which gives %#x and not %#x", move, inst, got, want)
		}
	}
}
