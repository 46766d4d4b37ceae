package amd64

import (
	"example.com/elevator/backend/internal/machine"
	"example.com/elevator/backend/internal/vector"
	"example.com/elevator/internal/num"
)

// A row says how to carry out an operation on some kinds.
type row struct {
	op    vector.Op
	kinds num.Set
	// In opcode, "?" stands for the letter of the kind: B, W, D or Q, or S or D.
	opcode string
	form   form
	// imm is the immediate of a form that needs a fixed one.
	imm int
}

// A form arranges the operands of a row's instruction, or else builds a short sequence.
type form func(s isa, b *builder, r row, op machine.Operation, args []*reg) *reg

const (
	ints8    = num.Set(1<<num.Int8 | 1<<num.Uint8)
	ints16   = num.Set(1<<num.Int16 | 1<<num.Uint16)
	ints32   = num.Set(1<<num.Int32 | 1<<num.Uint32)
	ints64   = num.Set(1<<num.Int64 | 1<<num.Uint64)
	ints     = ints8 | ints16 | ints32 | ints64
	signed   = ints & num.Signed
	unsigned = ints & num.Unsigned
	floats   = num.Floats
	masks    = num.Set(1 << num.Bool)
	float32s = num.Set(1 << num.Float32)
	float64s = num.Set(1 << num.Float64)
)

// The immediates of comparisons and roundings. The roundings raise no exception.
const (
	equal, less, lessOrEqual, notEqual = 0, 1, 2, 4
	toNearest, down, up, towardsZero   = 8, 9, 10, 11
	greaterOrEqualInt, greaterInt      = 5, 6
	greaterOrEqualFloat, greaterFloat  = 13, 14
)

// common holds the rows of both instruction sets.
var common = []row{
	{vector.Add, ints, "VPADD?", plain, 0},
	{vector.Add, floats, "VADDP?", plain, 0},
	{vector.Sub, ints, "VPSUB?", plain, 0},
	{vector.Sub, floats, "VSUBP?", plain, 0},
	{vector.Mul, ints16 | ints32, "VPMULL?", plain, 0},
	{vector.Mul, floats, "VMULP?", plain, 0},
	{vector.Div, floats, "VDIVP?", slow, 0},
	{vector.Sqrt, floats, "VSQRTP?", slow, 0},
	{vector.Abs, signed &^ ints64, "VPABS?", plain, 0},
	{vector.Min, signed &^ ints64, "VPMINS?", plain, 0},
	{vector.Min, unsigned &^ ints64, "VPMINU?", plain, 0},
	{vector.Max, signed &^ ints64, "VPMAXS?", plain, 0},
	{vector.Max, unsigned &^ ints64, "VPMAXU?", plain, 0},
	{vector.Lesser, floats, "VMINP?", plain, 0},
	{vector.Greater, floats, "VMAXP?", plain, 0},
	{vector.MulHigh, ints16 & signed, "VPMULHW", plain, 0},
	{vector.MulHigh, ints16 & unsigned, "VPMULHUW", plain, 0},
	{vector.MulLowHalves, ints64 & signed, "VPMULDQ", plain, 0},
	{vector.MulLowHalves, ints64 & unsigned, "VPMULUDQ", plain, 0},
	{vector.MulAdd, floats, "VFMADDP?", fused, 0},
	{vector.MulSub, floats, "VFMSUBP?", fused, 0},
	{vector.NegMulAdd, floats, "VFNMADDP?", fused, 0},
	{vector.ShiftLeft, ints &^ ints8, "VPSLL?", counted, 0},
	{vector.ShiftRight, unsigned &^ ints8, "VPSRL?", counted, 0},
	{vector.ShiftRight, signed & (ints16 | ints32), "VPSRA?", counted, 0},
	{vector.ShiftLeftBy, ints32 | ints64, "VPSLLV?", plain, 0},
	{vector.ShiftRightBy, unsigned & (ints32 | ints64), "VPSRLV?", plain, 0},
	{vector.ShiftRightBy, signed & ints32, "VPSRAVD", plain, 0},
	{vector.AddSaturated, signed & (ints8 | ints16), "VPADDS?", plain, 0},
	{vector.AddSaturated, unsigned & (ints8 | ints16), "VPADDUS?", plain, 0},
	{vector.SubSaturated, signed & (ints8 | ints16), "VPSUBS?", plain, 0},
	{vector.SubSaturated, unsigned & (ints8 | ints16), "VPSUBUS?", plain, 0},
	{vector.Average, unsigned & (ints8 | ints16), "VPAVG?", plain, 0},
	{vector.ToFloat, signed & ints32, "VCVTDQ2PS", plain, 0},
	{vector.TruncToInt, signed & ints32, "VCVTTPS2DQ", plain, 0},
	{vector.RoundToInt, signed & ints32, "VCVTPS2DQ", plain, 0},
	{vector.SumAbsDiff, unsigned & ints8, "VPSADBW", unmasked, 0},
	{vector.MulPairs, signed & ints8, "VPMADDUBSW", unmasked, 0},
	{vector.Widen, signed, "VPMOVSX?", nil, 0},
	{vector.Widen, unsigned, "VPMOVZX?", nil, 0},
	{vector.Widen, float32s, "VCVTPS2PD", nil, 0},
	{vector.WidenToFloat, signed & ints32, "VCVTDQ2PD", nil, 0},
	{vector.Narrow, float64s, "VCVTPD2PS", halves, 0},
	{vector.NarrowToInt, float64s, "VCVTTPD2DQ", halves, 0},
	{vector.NarrowSigned, signed & ints16, "VPACKSSWB", pack, 0},
	{vector.NarrowSigned, signed & ints32, "VPACKSSDW", pack, 0},
	{vector.NarrowUnsigned, signed & ints16, "VPACKUSWB", pack, 0},
	{vector.NarrowUnsigned, signed & ints32, "VPACKUSDW", pack, 0},
}

var avx2 = []row{
	{vector.And, ints | masks, "VPAND", plain, 0},
	{vector.Or, ints | masks, "VPOR", plain, 0},
	{vector.Xor, ints | masks, "VPXOR", plain, 0},
	{vector.AndNot, ints | masks, "VPANDN", reversed, 0},
	{vector.Not, masks, "VPXOR", withOnes, 0},
	{vector.Floor, floats, "VROUNDP?", fixed, down},
	{vector.Ceil, floats, "VROUNDP?", fixed, up},
	{vector.Trunc, floats, "VROUNDP?", fixed, towardsZero},
	{vector.Round, floats, "VROUNDP?", fixed, toNearest},
	{vector.Eq, ints, "VPCMPEQ?", plain, 0},
	{vector.Lt, signed, "VPCMPGT?", reversed, 0},
	{vector.Eq, floats, "VCMPP?", compare, equal},
	{vector.Ne, floats, "VCMPP?", compare, notEqual},
	{vector.Lt, floats, "VCMPP?", compare, less},
	{vector.Le, floats, "VCMPP?", compare, lessOrEqual},
	{vector.Select, ints, "VPBLENDVB", blendByVector, 0},
	{vector.Select, floats, "VBLENDVP?", blendByVector, 0},
	{vector.Dot, signed & ints16, "VPMADDWD", productsThenAdd, 0},
	{vector.Widen, masks, "VPMOVSX?", nil, 0},
	{vector.Narrow, ints64, "VSHUFPS", pack, 0},
	{vector.Narrow, masks, "", packMasks, 0},
}

var avx512 = []row{
	{vector.And, ints, "VPAND?", bitwise, 0},
	{vector.Or, ints, "VPOR?", bitwise, 0},
	{vector.Xor, ints, "VPXOR?", bitwise, 0},
	{vector.AndNot, ints, "VPANDN?", bitwise, 0},
	{vector.Logic, ints, "VPTERNLOG?", bitwise, 0},
	{vector.And, masks, "KAND", onMasks, 0},
	{vector.Or, masks, "KOR", onMasks, 0},
	{vector.Xor, masks, "KXOR", onMasks, 0},
	{vector.AndNot, masks, "KANDN", onMasks, 0},
	{vector.Not, masks, "KNOT", onMasks, 0},
	{vector.Mul, ints64, "VPMULLQ", plain, 0},
	{vector.Abs, signed & ints64, "VPABSQ", plain, 0},
	{vector.Min, signed & ints64, "VPMINSQ", plain, 0},
	{vector.Min, unsigned & ints64, "VPMINUQ", plain, 0},
	{vector.Max, signed & ints64, "VPMAXSQ", plain, 0},
	{vector.Max, unsigned & ints64, "VPMAXUQ", plain, 0},
	{vector.Floor, floats, "VRNDSCALEP?", fixed, down},
	{vector.Ceil, floats, "VRNDSCALEP?", fixed, up},
	{vector.Trunc, floats, "VRNDSCALEP?", fixed, towardsZero},
	{vector.Round, floats, "VRNDSCALEP?", fixed, toNearest},
	{vector.OnesCount, ints32 | ints64, "VPOPCNT?", plain, 0},
	{vector.Eq, ints, "VPCMP?", compare, equal},
	{vector.Ne, ints, "VPCMP?", compare, notEqual},
	{vector.Lt, signed, "VPCMP?", compare, less},
	{vector.Le, signed, "VPCMP?", compare, lessOrEqual},
	{vector.Lt, unsigned, "VPCMPU?", compare, less},
	{vector.Le, unsigned, "VPCMPU?", compare, lessOrEqual},
	{vector.Eq, floats, "VCMPP?", compare, equal},
	{vector.Ne, floats, "VCMPP?", compare, notEqual},
	{vector.Lt, floats, "VCMPP?", compare, less},
	{vector.Le, floats, "VCMPP?", compare, lessOrEqual},
	{vector.Select, ints | floats, "", blendByMask, 0},
	{vector.ShiftRight, signed & ints64, "VPSRAQ", counted, 0},
	{vector.RotateLeft, ints32 | ints64, "VPROL?", counted, 0},
	{vector.ShiftLeftBy, ints16, "VPSLLVW", plain, 0},
	{vector.ShiftRightBy, unsigned & ints16, "VPSRLVW", plain, 0},
	{vector.ShiftRightBy, signed & (ints16 | ints64), "VPSRAV?", plain, 0},
	{vector.RotateLeftBy, ints32 | ints64, "VPROLV?", plain, 0},
	{vector.ToFloat, unsigned & ints32, "VCVTUDQ2PS", plain, 0},
	{vector.ToFloat, signed & ints64, "VCVTQQ2PD", plain, 0},
	{vector.ToFloat, unsigned & ints64, "VCVTUQQ2PD", plain, 0},
	{vector.TruncToInt, unsigned & ints32, "VCVTTPS2UDQ", plain, 0},
	{vector.TruncToInt, signed & ints64, "VCVTTPD2QQ", plain, 0},
	{vector.TruncToInt, unsigned & ints64, "VCVTTPD2UQQ", plain, 0},
	{vector.RoundToInt, signed & ints64, "VCVTPD2QQ", plain, 0},
	{vector.Dot, signed & ints16, "VPDPWSSD", accumulate, 0},
	{vector.DotMixed, signed & ints8, "VPDPBUSD", accumulate, 0},
	{vector.Widen, masks, "KSHIFTRQ", nil, 0},
	{vector.Narrow, ints &^ ints8, "", lowHalves, 0},
	{vector.Narrow, masks, "KUNPCK", joinMasks, 0},
}

// rows holds the rows of each width of register, by operation.
var rows = map[int]map[vector.Op][]row{}

func init() {
	for width, own := range map[int][]row{ymm: avx2, zmm: avx512} {
		rows[width] = map[vector.Op][]row{}
		for _, r := range append(own, common...) {
			rows[width][r.op] = append(rows[width][r.op], r)
		}
	}
}

func (s isa) row(op vector.Op, k num.Kind) (row, bool) {
	for _, r := range rows[s.width][op] {
		if r.kinds.Has(k) {
			return r, true
		}
	}
	return row{}, false
}
