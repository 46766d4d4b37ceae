package codegen

import (
	"fmt"
	"reflect"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// avx2Features holds what cpu.AVX2 stands for, by avo's names.
var avx2Features = []string{"CMOV", "SSE", "SSE2", "AVX", "AVX2", "FMA3", "BMI", "BMI2", "POPCNT"}

var features = map[string][]string{
	"avx2": avx2Features,
	"avx512": append([]string{
		"AVX512F", "AVX512BW", "AVX512DQ", "AVX512VL", "AVX512VBMI", "AVX512VBMI2", "AVX512VNNI", "AVX512VPOPCNTDQ",
	}, avx2Features...),
}

func TestAMD64KeepsToItsFeatures(t *testing.T) {
	t.Parallel()
	seen := map[string]bool{}
	for _, text := range allAssembly(t, "amd64") {
		for _, r := range routines(text) {
			for _, line := range r.lines {
				line, _, _ = strings.Cut(line, "//")
				key := r.target + addresses.ReplaceAllString(line, "()")
				if line == "" || line == "NO_LOCAL_POINTERS" || seen[key] {
					continue
				}
				seen[key] = true
				if err := checkFeatures(r.target, line); err != nil {
					t.Errorf("%s for %s: %s: %v", r.name, r.target, line, err)
				}
			}
		}
	}
	if len(seen) < 1000 {
		t.Errorf("only %d different instructions were checked", len(seen))
	}
}

func TestAMD64FeaturesAreTold(t *testing.T) {
	for line, allowed := range map[string]string{
		"VPADDD 32(AX)(CX*4), Y1, Y2":   "avx2 avx512",
		"VPADDD Y16, Y1, Y2":            "avx512",
		"VPADDD.BCST x<>(SB), Y1, Y2":   "avx512",
		"VPMULLQ Y0, Y1, Y2":            "avx512",
		"VPCOMPRESSB.Z Z0, K1, Z2":      "avx512",
		"VPOPCNTB Z0, Z1":               "",
		"VPLZCNTD Z0, Z1":               "",
		"LZCNTQ AX, BX":                 "",
		"VPERM2I128 $1, Z0, Z1, Z2":     "",
		"VGF2P8AFFINEQB $0, Y0, Y1, Y2": "",
	} {
		for target := range features {
			if err := checkFeatures(target, line); (err == nil) != slices.Contains(strings.Fields(allowed), target) {
				t.Errorf("%s for %s: %v", line, target, err)
			}
		}
	}
}

var (
	addresses = regexp.MustCompile(`[^ ]*\([^ ]*\)`)
	// Only AVX-512 can name the upper sixteen registers, whatever the instruction.
	upperRegisters = regexp.MustCompile(`\b[XY](1[6-9]|[23]\d)\b`)
	vectorRegister = regexp.MustCompile(`^[XYZK]\d+$`)
)

// checkFeatures reports what an instruction needs that a target lacks.
func checkFeatures(target, line string) error {
	needed, err := neededFeatures(line)
	if upperRegisters.MatchString(line) {
		needed = append(needed, "AVX512VL")
	}
	for _, feature := range needed {
		if !slices.Contains(features[target], feature) {
			return fmt.Errorf("it needs %s", feature)
		}
	}
	return err
}

// neededFeatures asks avo, which has a method for each opcode. It wants general
// registers of the right size, which the text does not show, so each is tried.
func neededFeatures(line string) (needed []string, err error) {
	opcode, rest, _ := strings.Cut(strings.TrimSpace(line), " ")
	for _, general := range []reg.Register{reg.RAX, reg.EAX, reg.AX, reg.AL} {
		context := build.NewContext()
		context.Function("f")
		method := reflect.ValueOf(context).MethodByName(strings.ReplaceAll(opcode, ".", "_"))
		var operands []reflect.Value
		for text := range strings.FieldsSeq(strings.ReplaceAll(rest, ",", "")) {
			operands = append(operands, reflect.ValueOf(avoOperand(opcode, text, general)))
		}
		if !method.IsValid() || !method.Type().IsVariadic() && method.Type().NumIn() != len(operands) {
			return nil, fmt.Errorf("avo has no %s of %d operands", opcode, len(operands))
		}
		method.Call(operands)
		if file, err := context.Result(); err == nil {
			return file.Functions()[0].Instructions()[0].ISA, nil
		}
	}
	return nil, fmt.Errorf("avo has no such form of %s", opcode)
}

func avoOperand(opcode, text string, general reg.Register) operand.Op {
	switch {
	case opcode == "CALL" || opcode[0] == 'J':
		return operand.LabelRef(text)
	case strings.Contains(text, "("):
		return operand.Mem{Base: reg.RAX}
	case text[0] == '$':
		// No feature depends on the size of an immediate.
		if n, _ := strconv.Atoi(text[1:]); opcode == "MOVQ" || n > 255 {
			return operand.U32(n)
		}
		return operand.U8(0)
	case vectorRegister.MatchString(text):
		return map[byte]reg.Register{'X': reg.X1, 'Y': reg.Y1, 'Z': reg.Z1, 'K': reg.K1}[text[0]]
	}
	return general
}
