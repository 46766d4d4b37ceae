package machine

import (
	"math/bits"
	"slices"
)

// A block is a run of instructions that is entered at its start and left at its end.
type block struct {
	instrs     []*Instr
	successors []*block
	liveIn     bitset
}

// A bitset holds the ids of registers.
type bitset []uint64

func (s bitset) add(id int)    { s[id/64] |= 1 << (id % 64) }
func (s bitset) remove(id int) { s[id/64] &^= 1 << (id % 64) }

func splitBlocks(code []*Instr) (blocks []*block) {
	labelled, start := map[string]*block{}, 0
	for i, in := range code {
		if i+1 == len(code) || code[i+1].role == label || in.role == terminator || in.target() != "" {
			blocks, start = append(blocks, &block{instrs: code[start : i+1]}), i+1
		}
	}
	for _, b := range blocks {
		if b.instrs[0].role == label {
			labelled[b.instrs[0].Opcode] = b
		}
	}
	for i, b := range blocks {
		last := b.instrs[len(b.instrs)-1]
		if target := last.target(); target != "" {
			b.successors = append(b.successors, labelled[target])
		}
		if last.role != terminator {
			b.successors = append(b.successors, blocks[i+1])
		}
	}
	return blocks
}

func (b *block) liveOut(into bitset) {
	clear(into)
	for _, next := range b.successors {
		for i, word := range next.liveIn {
			into[i] |= word
		}
	}
}

// walkLive calls visit for each instruction, with the ids of the registers that are
// live after it.
func walkLive(code []*Instr, registers int, visit func(in *Instr, live []int32)) {
	blocks, live := splitBlocks(code), make(bitset, (registers+63)/64)
	for _, b := range blocks {
		b.liveIn = make(bitset, len(live))
	}
	for changed := true; changed; {
		changed = false
		for _, b := range slices.Backward(blocks) {
			b.liveOut(live)
			for _, in := range slices.Backward(b.instrs) {
				for _, o := range in.Results {
					live.remove(o.Reg.id)
				}
				for r := range in.reads() {
					live.add((*r).id)
				}
			}
			changed = changed || !slices.Equal(live, b.liveIn)
			copy(b.liveIn, live)
		}
	}
	set := sparseSet{places: make([]int32, registers)}
	for _, b := range blocks {
		b.liveOut(live)
		set.members = set.members[:0]
		for i, word := range live {
			for ; word != 0; word &= word - 1 {
				set.add(64*i + bits.TrailingZeros64(word))
			}
		}
		for _, in := range slices.Backward(b.instrs) {
			visit(in, set.members)
			for _, o := range in.Results {
				set.remove(o.Reg.id)
			}
			for r := range in.reads() {
				set.add((*r).id)
			}
		}
	}
}

// A sparseSet holds ids, and lists them in the time that it takes to count them.
type sparseSet struct{ members, places []int32 }

func (s *sparseSet) has(id int) bool {
	return int(s.places[id]) < len(s.members) && s.members[s.places[id]] == int32(id)
}

func (s *sparseSet) add(id int) {
	if !s.has(id) {
		s.places[id], s.members = int32(len(s.members)), append(s.members, int32(id))
	}
}

func (s *sparseSet) remove(id int) {
	if s.has(id) {
		last := s.members[len(s.members)-1]
		s.members[s.places[id]], s.places[last] = last, s.places[id]
		s.members = s.members[:len(s.members)-1]
	}
}
