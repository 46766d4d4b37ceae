package arm64

import (
	"fmt"
	"strings"

	"example.com/elevator/backend/internal/machine"
	"example.com/elevator/backend/internal/vector"
	"example.com/elevator/internal/num"
)

// A row says how to carry out an operation on some kinds.
type row struct {
	kinds num.Set
	// In opcode, "?" stands for S or U, as the kind is signed or not.
	opcode string
	form   form
}

// A form arranges the operands of a row's instruction, or else builds a short sequence.
type form func(b *builder, opcode string, op machine.Operation, args []*reg) *reg

const (
	ints8    = num.Set(1<<num.Int8 | 1<<num.Uint8)
	ints16   = num.Set(1<<num.Int16 | 1<<num.Uint16)
	ints32   = num.Set(1<<num.Int32 | 1<<num.Uint32)
	ints64   = num.Set(1<<num.Int64 | 1<<num.Uint64)
	upTo32   = ints8 | ints16 | ints32
	ints     = upTo32 | ints64
	signed   = ints & num.Signed
	unsigned = ints & num.Unsigned
	floats   = num.Floats
	float32s = num.Set(1 << num.Float32)
	float64s = num.Set(1 << num.Float64)
	masks    = num.Set(1 << num.Bool)
)

var rows = map[vector.Op][]row{
	vector.Add:          {{ints, "VADD", addOrSubtract}, {floats, "VFADD", plain}},
	vector.Sub:          {{ints, "VSUB", addOrSubtract}, {floats, "VFSUB", plain}},
	vector.Mul:          {{upTo32, "VMUL", multiply}, {floats, "VFMUL", multiplyFloats}},
	vector.Div:          {{floats, "VFDIV", slow}},
	vector.Sqrt:         {{floats, "VFSQRT", slow}},
	vector.Neg:          {{floats, "VFNEG", plain}},
	vector.Abs:          {{signed, "VABS", plain}, {floats, "VFABS", plain}},
	vector.Min:          {{upTo32, "V?MIN", plain}, {floats, "VFMIN", plain}},
	vector.Max:          {{upTo32, "V?MAX", plain}, {floats, "VFMAX", plain}},
	vector.Floor:        {{floats, "VFRINTM", plain}},
	vector.Ceil:         {{floats, "VFRINTP", plain}},
	vector.Trunc:        {{floats, "VFRINTZ", plain}},
	vector.Round:        {{floats, "VFRINTN", plain}},
	vector.MulAdd:       {{floats, "VFMLA", fused}},
	vector.MulSub:       {{floats, "VFMLA", fused}},
	vector.NegMulAdd:    {{floats, "VFMLS", fused}},
	vector.MulHigh:      {{upTo32, "V?MULL", highHalves}},
	vector.MulLowHalves: {{ints64, "V?MULL", ofLowHalves}},
	vector.AddSaturated: {{ints, "V?QADD", plain}},
	vector.SubSaturated: {{ints, "V?QSUB", plain}},
	vector.Average:      {{unsigned & upTo32, "VURHADD", plain}},
	vector.AbsDiff:      {{unsigned & upTo32, "VUABD", plain}},
	vector.PairSum:      {{upTo32, "V?ADDLP", pairwise}},

	vector.And:          {{ints | masks, "VAND", bitwise}},
	vector.Or:           {{ints | masks, "VORR", bitwise}},
	vector.Xor:          {{ints | masks, "VEOR", bitwise}},
	vector.AndNot:       {{ints | masks, "VBIC", bitwise}},
	vector.Not:          {{ints | masks, "VMVN", invert}},
	vector.Select:       {{ints | floats | masks, selectOpcode, choose}},
	vector.OnesCount:    {{ints8, "VCNT", plain}},
	vector.LeadingZeros: {{upTo32, "VCLZ", plain}},
	vector.ReverseBits:  {{ints8, "VRBIT", plain}},
	vector.ShiftLeft:    {{ints, "VSHL", shiftLeft}},
	vector.ShiftRight:   {{ints, "V?SHR", shift}},
	vector.RotateLeft:   {{ints, "VSRI", rotate}},
	vector.ShiftLeftBy:  {{ints, "VUSHL", plain}},
	vector.ShiftRightBy: {{ints, "V?SHL", byNegatedCount}},

	vector.Eq: {{ints, "VCMEQ", equal}, {floats, "VFCMEQ", plain}},
	vector.Lt: {{signed, "VCMGT", reversed}, {unsigned, "VCMHI", reversed}, {floats, "VFCMGT", reversed}},
	vector.Le: {{signed, "VCMGE", reversed}, {unsigned, "VCMHS", reversed}, {floats, "VFCMGE", reversed}},

	vector.ToFloat:        {{ints32 | ints64, "V?CVTF", plain}},
	vector.TruncToInt:     {{ints32 | ints64, "VFCVTZ?", toInteger}},
	vector.SaturateToInt:  {{ints32 | ints64, "VFCVTZ?", toInteger}},
	vector.Widen:          {{ints | masks | float32s, "", nil}},
	vector.Narrow:         {{ints&^ints8 | masks, "VUZP1", truncate}, {float64s, "VFCVTN", byHalves}},
	vector.NarrowSigned:   {{signed &^ ints8, "VSQXTN", saturate}},
	vector.NarrowUnsigned: {{signed &^ ints8, "VSQXTUN", saturate}},
}

func rowFor(op vector.Op, k num.Kind) (row, bool) {
	for _, r := range rows[op] {
		if r.kinds.Has(k) {
			return r, true
		}
	}
	return row{}, false
}

// withSign replaces the "?" in an opcode.
func withSign(opcode string, isSigned bool) string {
	if isSigned {
		return strings.Replace(opcode, "?", "S", 1)
	}
	return strings.Replace(opcode, "?", "U", 1)
}

func (isa) Lanewise(b *builder, op machine.Operation, args ...*reg) *reg {
	r, ok := rowFor(op.Op, op.Kind)
	if !ok {
		panic(fmt.Sprintf("arm64: no instruction for %v on %v", op.Op, op.Kind))
	}
	return r.form(b, withSign(r.opcode, signed.Has(op.Kind)), op, args)
}
