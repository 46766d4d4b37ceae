package amd64

import (
	"slices"

	"example.com/elevator/backend/internal/machine"
)

type pattern = machine.Pattern

// Shuffle prefers the instructions that need no constant, and those that keep bytes
// within their blocks of 16, which are the fastest.
func (s isa) Shuffle(b *builder, sources []*reg, p pattern) *reg {
	for _, try := range []func(*builder, []*reg, pattern) *reg{s.byExtraction, s.withinBlocks, s.ofBlocks} {
		if result := try(b, sources, p); result != nil {
			return result
		}
	}
	if s.evex() {
		return s.byPermutation(b, sources, p)
	}
	if result := s.ofDwords(b, sources, p); result != nil {
		return result
	}
	return s.byAligningBlocks(b, sources, p)
}

func (s isa) byExtraction(b *builder, sources []*reg, p pattern) *reg {
	for bytes := s.width / 2; bytes >= xmm && len(sources) == 1; bytes /= 2 {
		if blocks, whole := p.Lanes(bytes); whole && blocks[0] > 0 && !slices.ContainsFunc(blocks[1:], isNamed) {
			return s.extract(b, sources[0], bytes, blocks[0])
		}
	}
	return nil
}

func isNamed(entry int) bool { return entry != machine.Any }

// blockPattern returns the pattern of 16 bytes that all blocks of p follow, if
// there is one. Its sources have 16 bytes too.
func blockPattern(p pattern) (shared pattern, ok bool) {
	shared = slices.Repeat(pattern{machine.Any}, xmm)
	for i, from := range p {
		if from >= 0 {
			from = from/len(p)*xmm + from%xmm
		}
		if isNamed(from) && isNamed(shared[i%xmm]) && shared[i%xmm] != from {
			return nil, false
		}
		if isNamed(from) {
			shared[i%xmm] = from
		}
	}
	return shared, true
}

func staysInBlocks(p pattern) bool {
	for i, from := range p {
		if from >= 0 && from%len(p)/xmm != i/xmm {
			return false
		}
	}
	return true
}

// selectors packs the low two bits of four lanes into an immediate.
func selectors(lanes []int) (control operand) {
	for i, lane := range lanes {
		control.Value |= int64(max(lane, 0)&3) << (2 * i)
	}
	return machine.Imm(control.Value)
}

// swapped returns the pattern for two sources that change places.
func swapped(p pattern) pattern {
	return p.Map(func(_, source, offset int) int { return (1-source)*len(p) + offset })
}

func (s isa) withinBlocks(b *builder, sources []*reg, p pattern) *reg {
	if !staysInBlocks(p) {
		return nil
	}
	if shared, ok := blockPattern(p); ok && len(sources) <= 2 {
		x, y := sources[0], sources[len(sources)-1]
		if result := s.byImmediate(b, x, y, shared); result != nil {
			return result
		}
		if x != y {
			if result := s.byImmediate(b, y, x, swapped(shared)); result != nil {
				return result
			}
		}
	}
	switch {
	case len(sources) == 1:
		return s.binary(b, "VPSHUFB", sources[0], s.lanes(b, 1, func(i int) int { return max(p[i], -1) % xmm }))
	case s.evex():
		return nil
	}
	return s.byBlending(b, sources, p)
}

// byImmediate returns one instruction that follows a pattern in each block, or nil.
func (s isa) byImmediate(b *builder, x, y *reg, p pattern) *reg {
	dwords, whole := p.Lanes(4)
	whole = whole && !slices.Contains(dwords, machine.Zero)
	if x == y && whole {
		return s.value(b, "VPSHUFD", sized(readSize, s.width), selectors(dwords), s.full(x))
	}
	for size := 8; size >= 1 && x != y; size /= 2 {
		for side, name := range []string{"L", "H"} {
			lanes := xmm / size
			if p.Is(size, func(i int) int { return i%2*lanes + side*lanes/2 + i/2 }) {
				return s.binary(b, "VPUNPCK"+name+[]string{"BW", "WD", "DQ", "QDQ"}[log2(size)], x, y)
			}
		}
	}
	if x != y && whole && max(dwords[0], dwords[1]) < 4 && !slices.ContainsFunc(dwords[2:], func(from int) bool { return 0 <= from && from < 4 }) {
		return s.binary(b, "VSHUFPS", x, y, selectors(dwords))
	}
	for count := 1; count < xmm; count++ {
		switch {
		case x != y && p.Is(1, func(i int) int { return i + count }):
			return s.binary(b, "VPALIGNR", y, x, imm(count))
		case x == y && p.Is(1, func(i int) int { return zeroUnless(i+count < xmm, i+count) }):
			return s.value(b, "VPSRLDQ", 0, imm(count), s.full(x))
		}
	}
	return nil
}

func zeroUnless(holds bool, from int) int {
	if holds {
		return from
	}
	return machine.Zero
}

// only returns the part of p that comes from one source, with filler for the rest.
func only(p pattern, source, filler int) pattern {
	return p.Map(func(_, from, offset int) int {
		if from != source {
			return filler
		}
		return offset
	})
}

// byBlending joins sources whose bytes stay within their blocks.
func (s isa) byBlending(b *builder, sources []*reg, p pattern) *reg {
	dwords, whole := p.Lanes(4)
	if !whole || slices.Contains(dwords, machine.Zero) {
		result := machine.Shuffle(s, b, sources[:1], only(p, 0, machine.Zero))
		for i := 1; i < len(sources); i++ {
			result = s.binary(b, "VPOR", result, machine.Shuffle(s, b, sources[i:i+1], only(p, i, machine.Zero)))
		}
		return result
	}
	lanes := len(dwords)
	blend := func(parts []*reg, owner []int) *reg {
		result := parts[0]
		for source := 1; source < len(parts); source++ {
			chosen := 0
			for lane, o := range owner {
				if o == source {
					chosen |= 1 << lane
				}
			}
			result = s.binary(b, "VPBLENDD", result, parts[source], imm(chosen))
		}
		return result
	}
	// If no two sources are needed at the same place, one shuffle after the blends will do.
	before, after, clash := slices.Repeat([]int{-1}, lanes), slices.Repeat([]int{-1}, lanes), false
	for lane, from := range dwords {
		if from >= 0 {
			clash = clash || before[from%lanes] >= 0 && before[from%lanes] != from/lanes
			before[from%lanes], after[lane] = from/lanes, from/lanes
		}
	}
	if !clash {
		return machine.Shuffle(s, b, []*reg{blend(sources, before)}, p.Map(func(_, _, offset int) int { return offset }))
	}
	parts := make([]*reg, len(sources))
	for i := range parts {
		parts[i] = machine.Shuffle(s, b, sources[i:i+1], only(p, i, machine.Any))
	}
	return blend(parts, after)
}

// ofBlocks returns one instruction that moves whole blocks, or nil.
func (s isa) ofBlocks(b *builder, sources []*reg, p pattern) *reg {
	blocks, whole := p.Lanes(xmm)
	if !whole || len(sources) > 2 {
		return nil
	}
	x, y := sources[0], sources[len(sources)-1]
	if !s.evex() {
		const zero = 8
		control := 0
		for i, from := range blocks {
			if from < 0 {
				from = zero
			}
			control |= from << (4 * i)
		}
		return s.binary(b, "VPERM2I128", x, y, imm(control))
	}
	// The low half of the result comes from one source, and the high half from one.
	sourceOf := func(pair []int) (source *reg, ok bool) {
		low, high := min(pair[0], pair[1]), max(pair[0], pair[1])
		return sources[max(high, 0)/4], !slices.Contains(pair, machine.Zero) && (low < 0 || low/4 == high/4)
	}
	low, lowOK := sourceOf(blocks[:2])
	high, highOK := sourceOf(blocks[2:])
	if !lowOK || !highOK {
		return nil
	}
	return s.binary(b, "VSHUFI64X2", low, high, selectors(blocks))
}

// ofDwords returns the one instruction of AVX2 that crosses blocks in a register, or nil.
func (s isa) ofDwords(b *builder, sources []*reg, p pattern) *reg {
	dwords, whole := p.Lanes(4)
	if !whole || len(sources) > 1 || slices.Contains(dwords, machine.Zero) {
		return nil
	}
	if qwords, whole := p.Lanes(8); whole {
		return s.value(b, "VPERMQ", sized(readSize, s.width), selectors(qwords), s.full(sources[0]))
	}
	return s.binary(b, "VPERMD", s.lanes(b, 4, func(i int) int { return max(dwords[i], 0) }), sources[0])
}

// byAligningBlocks first moves each block that is needed to the half that needs it.
func (s isa) byAligningBlocks(b *builder, sources []*reg, p pattern) *reg {
	var needed [2][]int
	for half := range needed {
		for _, from := range p[half*xmm:][:xmm] {
			if from >= 0 && !slices.Contains(needed[half], from/xmm) {
				needed[half] = append(needed[half], from/xmm)
			}
		}
	}
	aligned := make([]*reg, max(len(needed[0]), len(needed[1])))
	for i := range aligned {
		aligned[i] = machine.Shuffle(s, b, sources, machine.NewPattern(s.width, xmm, func(half int) int {
			if i < len(needed[half]) {
				return needed[half][i]
			}
			return machine.Any
		}))
	}
	return machine.Shuffle(s, b, aligned, p.Map(func(at, source, offset int) int {
		half := at / xmm
		return slices.Index(needed[half], (source*s.width+offset)/xmm)*s.width + half*xmm + offset%xmm
	}))
}

// byPermutation uses the instructions of AVX-512 that take any lanes of two registers.
func (s isa) byPermutation(b *builder, sources []*reg, p pattern) *reg {
	if last := len(sources) - 1; last > 1 {
		others := machine.Shuffle(s, b, sources[:last], p.Map(func(_, source, offset int) int {
			if source == last {
				return machine.Any
			}
			return source*s.width + offset
		}))
		return machine.Shuffle(s, b, []*reg{others, sources[last]}, p.Map(func(at, source, offset int) int {
			if source == last {
				return s.width + offset
			}
			return at
		}))
	}
	x, y := sources[0], sources[len(sources)-1]
	for count := 1; count < s.width/4; count++ {
		if p.Is(4, func(i int) int { return (i + count) % (len(sources) * s.width / 4) }) {
			return s.binary(b, "VALIGND", y, x, imm(count))
		}
	}
	size := 8
	lanes, whole := p.Lanes(size)
	for !whole {
		size /= 2
		lanes, whole = p.Lanes(size)
	}
	index := s.lanes(b, size, func(i int) int { return max(lanes[i], 0) })
	in := instr{Opcode: "VPERM" + suffix(size), Args: []operand{s.full(y), s.full(index)}, Traits: sized(readSize, s.width)}
	if x != y {
		in.Opcode, in.Tie = "VPERMT2"+suffix(size), x
	}
	if slices.Contains(lanes, machine.Zero) {
		var kept uint64
		for i, from := range lanes {
			if from >= 0 {
				kept |= 1 << i
			}
		}
		in.Args, in.Traits = append(in.Args, s.ConstantMask(b, size, kept).As(0)), in.Traits|zeroes
	}
	return b.Value(machine.Vector, s.width, in)
}
