package arm64

import (
	"slices"
)

// A fusion is an instruction that reads the result of another.
type fusion struct{ user, def string }

// accumulating holds the instructions that do the work of def, and then add the result
// to their destination, or subtract it.
var accumulating = map[fusion]string{
	{"VADD", "VMUL"}: "VMLA", {"VSUB", "VMUL"}: "VMLS",
	{"VADD", "VUMULL"}: "VUMLAL", {"VSUB", "VUMULL"}: "VUMLSL",
	{"VADD", "VSMULL"}: "VSMLAL", {"VSUB", "VSMULL"}: "VSMLSL",
	{"VADD", "VUSHR"}: "VUSRA", {"VADD", "VSSHR"}: "VSSRA",
	{"VADD", "VUADDLP"}: "VUADALP", {"VADD", "VSADDLP"}: "VSADALP",
	{"VADD", "VUABD"}: "VUABA",
}

// composed holds the instructions that do the work of def, and then that of a user
// with no other operand.
var composed = map[fusion]string{
	{"VFABS", "VFSUB"}: "VFABD", {"VABS", "VSSUBL"}: "VSABDL",
}

func (isa) Fold(user, def *instr) bool {
	result := def.Results[0]
	at := slices.IndexFunc(user.Args, func(o operand) bool { return o.Reg == result.Reg })
	if at < 0 || len(user.Results) != 1 {
		return false
	}
	pair, sameLanes := fusion{user.Opcode, def.Opcode}, user.Args[at].View == result.View
	become := func(opcode string, tie *reg) bool {
		user.Opcode, user.Args, user.Tie, user.Extra = opcode, slices.Clone(def.Args), tie, def.Extra
		user.Results[0].View = result.View
		return true
	}
	switch {
	case composed[pair] != "" && sameLanes:
		return become(composed[pair], nil)
	case accumulating[pair] != "" && sameLanes && (at == 1 || user.Opcode == "VADD"):
		return become(accumulating[pair], user.Args[1-at].Reg)
	case pair == fusion{"VORR", "VSHL"} || pair == fusion{"VORR", "VUSHR"}:
		// The shift can insert its bits if the other operand has none there.
		other, size, count := user.Args[1-at].Reg, sizeOf(result), def.Args[1].Value
		if def.Opcode == "VSHL" {
			return possibleBits(other, size)>>count == 0 && become("VSLI", other)
		}
		return possibleBits(other, size)&(laneMask(size)>>count) == 0 && become("VSRI", other)
	}
	return false
}

// possibleBits returns the bits that may be set in some lane of r.
func possibleBits(r *reg, size int) uint64 {
	all := laneMask(size)
	if from := computedBy(r, "VUSHR", size); from != nil {
		return all >> from[1].Value
	}
	if from := computedBy(r, "VSHL", size); from != nil {
		return all << from[1].Value & all
	}
	if e, ok := extensionOf(r, size); ok && e.isUnsigned {
		return possibleBits(e.source, e.size)
	}
	for _, o := range computedBy(r, "VAND", 1) {
		if n, ok := splatOf(o.Reg, size); ok {
			return n
		}
	}
	return all
}
