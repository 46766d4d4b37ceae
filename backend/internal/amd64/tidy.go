package amd64

import "slices"

// tidy removes what is dead, and the moves and loads that others can absorb.
func tidy(code []*instr) []*instr {
	return foldLoads(coalesce(withoutDead(code)))
}

func countReads(code []*instr) map[*virtual]int {
	reads := map[*virtual]int{}
	for _, in := range code {
		for v := range in.reads() {
			reads[*v]++
		}
	}
	return reads
}

func withoutNil(code []*instr) []*instr {
	return slices.DeleteFunc(code, func(in *instr) bool { return in == nil })
}

// withoutDead drops unused results and labels.
func withoutDead(code []*instr) []*instr {
	reads, targets := countReads(code), map[arg]bool{}
	for _, in := range code {
		if in.form == jumps {
			targets[in.args[0]] = true
		}
	}
	for i, in := range slices.Backward(code) {
		if v := in.result(); v != nil && reads[v] == 0 || in.form == marks && !targets[label(in.opcode)] {
			for v := range in.reads() {
				reads[*v]--
			}
			code[i] = nil
		}
	}
	return withoutNil(code)
}

// coalesce has "t = x + a; a = t" write a at once.
func coalesce(code []*instr) []*instr {
	reads := countReads(code)
	// These hold the last instruction that wrote, and that mentioned, a register.
	written, mentioned, writes, boundary := map[*virtual]int{}, map[*virtual]int{}, map[*virtual]int{}, -1
	for i, in := range code {
		if in.form == marks || in.form == jumps {
			boundary = i
		}
		if in.form == moves {
			from, to := in.args[0].reg, in.args[1].reg
			at, ok := written[from]
			if ok && from.class == packed && reads[from] == 1 && writes[from] == 1 && at > boundary && mentioned[to] <= at {
				def := code[at]
				def.args[len(def.args)-1].reg, code[i] = to, nil
				written[to], mentioned[to] = at, at
				writes[to]++
				continue
			}
		}
		for v := range in.mentions() {
			mentioned[v] = i
		}
		if v := in.result(); v != nil {
			written[v] = i
			writes[v]++
		}
	}
	return withoutNil(code)
}

// foldLoads makes a value that is loaded for one instruction its memory operand,
// or else loads it just before.
func foldLoads(code []*instr) []*instr {
	reads, pending := countReads(code), map[*virtual]int{}
	var out []*instr
	for _, in := range code {
		for _, a := range slices.Clone(in.args) {
			at, ok := pending[a.reg]
			if !ok {
				continue
			}
			load := out[at]
			out[at] = nil
			delete(pending, a.reg)
			if fits := load.bytes == in.bytes || a.reg.home != nil; !fits || !in.absorb(a.reg, load.args[0]) {
				out = append(out, load)
			}
		}
		delete(pending, in.result())
		switch v := in.result(); {
		case in.form >= acts, in.form == updates:
			// Memory, an address or the flow of control may have changed.
			clear(pending)
		case in.form == loads && v.class == packed && reads[v] == 1:
			pending[v] = len(out)
		}
		out = append(out, in)
	}
	return withoutNil(out)
}
