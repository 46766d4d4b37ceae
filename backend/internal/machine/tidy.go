package machine

import "slices"

// tidied returns the code of e without what is dead, and with what an instruction
// can absorb folded into it.
func (e *emitter) tidied() []*Instr {
	code := removeDead(slices.Concat(e.current().instrs, e.cold), e.registers)
	fold(e.isa, code, e.registers)
	return removeDead(code, e.registers)
}

func countUses(code []*Instr, registers int) []int32 {
	uses := make([]int32, registers)
	for _, in := range code {
		for r := range in.reads() {
			uses[(*r).id]++
		}
	}
	return uses
}

func removeDead(code []*Instr, registers int) []*Instr {
	uses := countUses(code, registers)
	var kept []*Instr
	for _, in := range slices.Backward(code) {
		dead := (in.role == pure || in.role == move) && !slices.ContainsFunc(in.Results, func(o Operand) bool { return uses[o.Reg.id] > 0 })
		if !dead {
			kept = append(kept, in)
			continue
		}
		for r := range in.reads() {
			uses[(*r).id]--
		}
	}
	slices.Reverse(kept)
	return kept
}

// fold offers each instruction the values that only it uses, if no label lies
// between the two, and no store that could change them.
func fold(isa Finisher, code []*Instr, registers int) {
	type position struct{ labels, stores int }
	uses, defined, now := countUses(code, registers), make([]position, registers), position{labels: 1}
	foldOne := func(user *Instr) bool {
		for r := range user.reads() {
			def, at := (*r).Def, defined[(*r).id]
			if def == nil || def.role != pure || len(def.Results) != 1 || uses[(*r).id] != 1 || at.labels != now.labels {
				continue
			}
			if (at.stores == now.stores || !slices.ContainsFunc(def.Args, Operand.changes)) && isa.Fold(user, def) {
				return true
			}
		}
		return false
	}
	for _, in := range code {
		for (in.role == pure || in.role == effect) && foldOne(in) {
		}
		if in.role == label {
			now.labels++
		}
		if in.Stores || in.role == pause {
			now.stores++
		}
		for _, o := range in.Results {
			defined[o.Reg.id] = now
		}
	}
}

// mergeLabels keeps the last of each run of labels, and drops the jumps that lead
// to the very next instruction.
func mergeLabels(code []*Instr) (kept []*Instr) {
	names, next := map[string]string{}, ""
	for _, in := range slices.Backward(code) {
		switch {
		case in.role == label && next != "":
			names[in.Opcode] = next
			continue
		case in.role == label:
			names[in.Opcode], next = in.Opcode, in.Opcode
		case in.role == terminator && next != "" && names[in.target()] == next:
			continue
		case in.role != comment:
			next = ""
		}
		kept = append(kept, in)
	}
	for _, in := range kept {
		for i, o := range in.Args {
			if o.Kind == Label {
				in.Args[i].Name = names[o.Name]
			}
		}
	}
	slices.Reverse(kept)
	return kept
}

// paired returns code with the neighbours joined that the ISA can join.
func paired(isa ISA, code []*Instr) (joined []*Instr) {
	pairer, ok := isa.(Pairer)
	if !ok {
		return code
	}
	for i := 0; i < len(code); i++ {
		in := code[i]
		if i+1 < len(code) {
			if both := pairer.Pair(in, code[i+1]); both != nil {
				in, i = both, i+1
			}
		}
		joined = append(joined, in)
	}
	return joined
}
