package machine

import "slices"

// A Pattern says where each byte of a register comes from: byte i of source s is
// s*len(pattern) + i.
type Pattern []int

// The entries of a Pattern that name no source.
const (
	// Zero is a byte that must be zero.
	Zero = -1
	// Any is a byte whose value does not matter.
	Any = -2
)

// NewPattern returns the pattern for a register of so many bytes in which lane i,
// of a size, is lane from(i) of the sources, or Zero, or Any.
func NewPattern(bytes, size int, from func(lane int) int) Pattern {
	p := make(Pattern, bytes)
	for lane := range bytes / size {
		source := from(lane)
		for i := range size {
			p[lane*size+i] = source
			if source >= 0 {
				p[lane*size+i] = source*size + i
			}
		}
	}
	return p
}

// Lanes returns p in lanes of a size, if it moves whole lanes.
func (p Pattern) Lanes(size int) (lanes []int, whole bool) {
	lanes = slices.Repeat([]int{Any}, len(p)/size)
	for i, from := range p {
		if from == Any {
			continue
		}
		if from >= 0 {
			if from%size != i%size {
				return nil, false
			}
			from /= size
		}
		if lane := lanes[i/size]; lane != Any && lane != from {
			return nil, false
		}
		lanes[i/size] = from
	}
	return lanes, true
}

// Is reports whether the pattern that NewPattern makes of size and from will do for p.
func (p Pattern) Is(size int, from func(lane int) int) bool {
	for i, want := range p {
		if want == Any {
			continue
		}
		got := from(i / size)
		if got >= 0 {
			got = got*size + i%size
		}
		if got != want {
			return false
		}
	}
	return true
}

// Map returns p with each entry that names a source replaced. The function gets the
// entry's place, the source and the byte within it.
func (p Pattern) Map(f func(at, source, offset int) int) Pattern {
	mapped := slices.Clone(p)
	for i, from := range p {
		if from >= 0 {
			mapped[i] = f(i, from/len(p), from%len(p))
		}
	}
	return mapped
}

// Shuffle returns the bytes of sources that p names. Unlike the ISA's method, it
// takes any pattern, and sources that repeat or that p does not use.
func Shuffle(isa VectorSelector, b *Builder, sources []*Reg, p Pattern) *Reg {
	var used []*Reg
	for s, source := range sources {
		if !slices.Contains(used, source) && slices.ContainsFunc(p, func(from int) bool { return from >= 0 && from/len(p) == s }) {
			used = append(used, source)
		}
	}
	p = p.Map(func(_, source, offset int) int { return slices.Index(used, sources[source])*len(p) + offset })
	switch {
	case len(used) == 0:
		return isa.Constant(b, make([]byte, len(p)))
	case p.Is(1, func(i int) int { return i }):
		return used[0]
	}
	return isa.Shuffle(b, used, p)
}
