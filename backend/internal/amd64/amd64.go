// Package amd64 selects and prints the instructions of AVX2 and AVX-512.
//
// The two share their tables. Operands are in the order of Go's assembler: an
// immediate, the operand that may be in memory, the other sources, a mask register,
// and the result. The View of a vector register is its width in bytes.
package amd64

import (
	"example.com/elevator/backend/internal/machine"
	"example.com/elevator/backend/internal/vector"
	"example.com/elevator/internal/num"
)

// The widths of vector registers.
const (
	xmm = 16
	ymm = 32
	zmm = 64
)

// An isa is an instruction set, known by the width of its registers.
type isa struct{ width int }

// AVX2 needs FMA, BMI1, BMI2 and POPCNT too.
var AVX2 machine.ISA = isa{ymm}

// AVX512 needs all that AVX2 does, and F, BW, DQ, VL, VBMI, VBMI2, VNNI and VPOPCNTDQ.
var AVX512 machine.ISA = isa{zmm}

// evex reports whether the set is AVX-512.
func (s isa) evex() bool { return s.width == zmm }

// either returns the name that an instruction has in the set.
func (s isa) either(avx2, avx512 string) string {
	if s.evex() {
		return avx512
	}
	return avx2
}

func (s isa) Describe() machine.Description {
	d := machine.Description{
		Name: "avx2", Suffix: "AVX2", Arch: "amd64", Features: []string{"AVX2"},
		RegisterBytes: s.width, ShuffleBytes: xmm, MaskedBytes: 4, WidensLoads: true,
	}
	d.Registers[machine.General], d.Registers[machine.Vector] = len(generalRegisters), 16
	if s.evex() {
		d.Name, d.Suffix, d.Features = "avx512", "AVX512", []string{"AVX512", "AVX2"}
		d.ShuffleBytes, d.MaskedBytes = zmm, 1
		d.Registers[machine.Vector], d.Registers[machine.Mask] = 32, 7
	}
	d.SaveBytes = s.width*d.Registers[machine.Vector] + 8*(d.Registers[machine.General]+d.Registers[machine.Mask])
	return d
}

func (s isa) Has(op vector.Op, k num.Kind) bool {
	if op == vector.Expand {
		return vector.Size(k) >= s.Describe().MaskedBytes
	}
	_, ok := s.row(op, k)
	return ok
}

func (s isa) TableBytes(size int) (limit int, wraps bool) {
	switch {
	case s.evex():
		return 2 * zmm, true
	case size == 1:
		return xmm, false
	case size == 4:
		return ymm, true
	}
	return 0, false
}
