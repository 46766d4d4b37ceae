package arm64

import (
	"fmt"
	"slices"

	"example.com/elevator/backend/internal/machine"
)

type pattern = machine.Pattern

// permute returns the lanes of sources that from names.
func permute(b *builder, size int, from func(lane int) int, sources ...*reg) *reg {
	return machine.Shuffle(isa{}, b, sources, machine.NewPattern(registerBytes, size, from))
}

// Shuffle prefers the instructions that need no constant.
func (isa) Shuffle(b *builder, sources []*reg, p pattern) *reg {
	pair := sources
	if slices.Contains(p, machine.Zero) {
		pair = append(slices.Clone(sources), splat(b, 1, 0))
	}
	if len(pair) == 1 {
		if result := withinRegister(b, pair[0], p); result != nil {
			return result
		}
	}
	if len(pair) <= 2 {
		for _, first := range []int{0, len(pair) - 1} {
			if result := ofTwo(b, pair, first, p); result != nil {
				return result
			}
		}
	}
	return byTable(b, sources, p)
}

// withinRegister returns one instruction that repeats or reverses lanes, or nil.
func withinRegister(b *builder, x *reg, p pattern) *reg {
	for size := 8; size >= 1; size /= 2 {
		lanes, isWhole := p.Lanes(size)
		if !isWhole {
			continue
		}
		if lane := slices.Max(lanes); p.Is(size, func(int) int { return lane }) {
			return value(b, "VDUP", size, element(x, size, lane))
		}
		for group := 2 * size; group <= 8; group *= 2 {
			if p.Is(size, func(i int) int { return i ^ (group/size - 1) }) {
				return uniform(b, fmt.Sprint("VREV", 8*group), size, x)
			}
		}
	}
	return nil
}

// permutations holds the lane of two registers, of n lanes each, that goes to lane i.
var permutations = []struct {
	opcode string
	from   func(i, n int) int
}{
	{"VZIP1", func(i, n int) int { return i%2*n + i/2 }},
	{"VZIP2", func(i, n int) int { return i%2*n + i/2 + n/2 }},
	{"VUZP1", func(i, _ int) int { return 2 * i }},
	{"VUZP2", func(i, _ int) int { return 2*i + 1 }},
	{"VTRN1", func(i, n int) int { return i%2*n + i&^1 }},
	{"VTRN2", func(i, n int) int { return i%2*n + i | 1 }},
}

// ofTwo returns one instruction that takes sources[first] and then the other source,
// or the same again if there is none, or else nil. If p has zeros, they are the last
// of sources.
func ofTwo(b *builder, sources []*reg, first int, p pattern) *reg {
	second, hasZeros := len(sources)-1-first, slices.Contains(p, machine.Zero)
	x, y := sources[first], sources[second]
	follows := func(size int, from func(lane int) int) bool {
		n := registerBytes / size
		return p.Is(size, func(i int) int {
			lane := from(i)
			source := [2]int{first, second}[lane/n]
			if hasZeros && source == 1 {
				return machine.Zero
			}
			return source*n + lane%n
		})
	}
	for size := 8; size >= 1; size /= 2 {
		for _, m := range permutations {
			if follows(size, func(i int) int { return m.from(i, registerBytes/size) }) {
				return uniform(b, m.opcode, size, x, y)
			}
		}
	}
	for count := 1; count < registerBytes; count++ {
		if follows(1, func(i int) int { return i + count }) {
			return value(b, "VEXT", 1, whole(x, 1), whole(y, 1), imm(count))
		}
	}
	return nil
}

// maxListed is the most registers that one VTBL reads.
const maxListed = 4

// byTable follows any pattern. VTBL gives zero for an index beyond its registers.
func byTable(b *builder, sources []*reg, p pattern) (result *reg) {
	for first := 0; first < len(sources); first += maxListed {
		some := sources[first:min(first+maxListed, len(sources))]
		part := lookUp(b, some, constant(b, 1, func(i int) uint64 {
			if from := p[i] - first*registerBytes; 0 <= from && from < len(some)*registerBytes {
				return uint64(from)
			}
			return 0xff
		}))
		result = union(b, result, part)
	}
	return result
}

func lookUp(b *builder, table []*reg, index *reg) *reg {
	result := value(b, "VTBL", 1, append(listed(b, 1, table...), whole(index, 1))...)
	result.Def.Extra = float64(len(table) - 1)
	return result
}

// union returns the bits of x, which may be nil, and of y.
func union(b *builder, x, y *reg) *reg {
	if x == nil {
		return y
	}
	return uniform(b, "VORR", 1, x, y)
}

func (isa) Lookup(b *builder, _ int, table []*reg, _ int, index *reg) (result *reg) {
	for first := 0; first < len(table); first += maxListed {
		within := index
		if first > 0 {
			within = uniform(b, "VSUB", 1, index, splat(b, 1, uint64(first*registerBytes)))
		}
		result = union(b, result, lookUp(b, table[first:min(first+maxListed, len(table))], within))
	}
	return result
}
