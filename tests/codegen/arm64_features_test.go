package codegen

import (
	"encoding/binary"
	"encoding/hex"
	"fmt"
	"go/build"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"golang.org/x/arch/arm64/arm64asm"

	"example.com/elevator/tests/elevtest"
)

// optional matches what the disassembler knows beyond the baseline of ARMv8.0, SVE aside.
var optional = regexp.MustCompile(`^(AES|SHA1|SHA256|CRC32|PMULL)`)

// checkBaseline reports a word that not every arm64 processor can run.
func checkBaseline(code []byte) error {
	const groupSVE = 0b0010
	word := binary.LittleEndian.Uint32(code)
	inst, err := arm64asm.Decode(code)
	if err != nil || word>>25&0b1111 == groupSVE || optional.MatchString(inst.Op.String()) {
		return fmt.Errorf("%#08x (%v) is not in ARMv8.0", word, inst)
	}
	return nil
}

var (
	// listedBytes matches a line of the machine code of a function, in the output of the assembler.
	listedBytes = regexp.MustCompile(`(?m)^\t0x[0-9a-f]{4,} ((?:[0-9a-f]{2} )+) `)
	reserved    = regexp.MustCompile(`\b(R18|R18_PLATFORM|R27|R28|g|R29|R30|LR)\b`)
)

// mnemonics holds those for vectors that the assembler of Go 1.22 has, and the target uses.
var mnemonics = strings.Fields(`VADD VADDP VADDV VAND VBIF VBIT VBSL VCMEQ VCMTST VCNT VDUP VEOR VEXT VFMLA VFMLS VLD1 VLD1R VLD2 VLD3 VLD4
	VMOV VMOVI VMOVQ VORR VRBIT VREV16 VREV32 VREV64 VSHL VSLI VSRI VST1 VST2 VST3 VST4 VSUB VTBL VTRN1 VTRN2 VUADDW VUADDW2
	VUMAX VUMIN VUSHLL VUSHLL2 VUSHR VUSRA VUZP1 VUZP2 VZIP1 VZIP2`)

func TestARM64KeepsToItsBaseline(t *testing.T) {
	t.Parallel()
	m, words := elevtest.NewModule(t).With("GOOS=linux", "GOARCH=arm64"), 0
	for _, text := range allAssembly(t, "arm64") {
		for _, r := range routines(text) {
			for _, line := range r.lines {
				instruction, _, _ := strings.Cut(line, "//")
				opcode, _, _ := strings.Cut(instruction, " ")
				if reserved.MatchString(instruction) || strings.HasPrefix(opcode, "V") && !slices.Contains(mnemonics, opcode) {
					t.Errorf("%s: %s has a reserved register or too new a mnemonic", r.name, line)
				}
			}
		}
		include := filepath.Join(build.Default.GOROOT, "pkg", "include")
		listing := m.Go("tool", "asm", "-S", "-p", "main", "-I", include, "-o", "out.o", m.Write("in.s", text))
		for _, code := range functionCode(t, listing) {
			// Zeros pad the end of a function.
			for word := range slices.Chunk(code, 4) {
				if words++; binary.LittleEndian.Uint32(word) == 0 {
					continue
				}
				if err := checkBaseline(word); err != nil {
					t.Error(err)
				}
			}
		}
	}
	if words < 10000 {
		t.Errorf("only %d words were checked", words)
	}
}

// symbolStart matches the first line of a symbol in a listing.
var symbolStart = regexp.MustCompile(`(?m)^\S+ S`)

// functionCode returns the bytes of each function in a listing.
func functionCode(t *testing.T, listing string) (functions [][]byte) {
	for _, symbol := range symbolStart.Split(listing, -1) {
		if !strings.HasPrefix(symbol, "TEXT") {
			continue
		}
		var code []byte
		for _, match := range listedBytes.FindAllStringSubmatch(symbol, -1) {
			row, err := hex.DecodeString(strings.ReplaceAll(match[1], " ", ""))
			if err != nil {
				t.Fatal(err)
			}
			code = append(code, row...)
		}
		functions = append(functions, code)
	}
	return functions
}

func TestARM64ExtensionsAreTold(t *testing.T) {
	for name, word := range map[string]uint32{
		"SDOT": 0x4e829420, "SQRDMLAH": 0x6e828420, "FADD of halves": 0x4e421420, "EOR3": 0xce020c20, "FCMLA": 0x6e82c420,
		"AESE": 0x4e284820, "PMULL of words": 0x0ee2e020, "CRC32B": 0x1ac24020, "ADD of SVE": 0x04a20020,
	} {
		if checkBaseline(binary.LittleEndian.AppendUint32(nil, word)) == nil {
			t.Errorf("%s passes for ARMv8.0", name)
		}
	}
}
