package opt

import (
	"slices"

	"example.com/elevator/backend/internal/ir"
	"example.com/elevator/internal/num"
)

// roots holds the arrays of a function that are known not to overlap each other
// when one is written.
type roots map[*ir.Value]bool

func rootsOf(f *ir.Func) roots {
	r := roots{}
	for _, param := range f.Body.Params {
		r[param] = true
	}
	for in := range f.Body.All() {
		if in.Op == ir.OpAlloc || in.Op == ir.OpSpend && r[in.Args[0]] {
			r[in.Results[0]] = true
		}
	}
	return r
}

func (r roots) mayAlias(xs, ys *ir.Value) bool { return xs == ys || !r[xs] || !r[ys] }

// An address is an index as base + offset. The base of a constant is nil. Two
// addresses with one base name the same element only if they are equal.
type address struct {
	base   *ir.Value
	offset int64
}

func addressOf(index *ir.Value) address {
	// An offset that fits 32 bits cannot wrap round to another, on any platform.
	small := func(c num.Value) bool { return int64(int32(c.Int())) == c.Int() }
	if c, known := index.Constant(); known && small(c) {
		return address{offset: c.Int()}
	}
	if sum := index.FromArith(num.Add); sum != nil && index.Kind() == num.Int {
		if c, known := sum.Args[1].Constant(); known && small(c) {
			return address{sum.Args[0], c.Int()}
		}
	}
	return address{base: index}
}

// A memory lets the simplifier treat a load as a pure operation, by giving it a
// version for a further operand. A write makes new versions for all that it may
// have changed, so nothing has to be searched for and removed.
type memory struct {
	roots roots
	// arrays holds the versions of the roots. The entry for nil is that of
	// everything: its latest changes with any write, and its spared with those
	// that are not stores to a root.
	arrays scoped[*ir.Value, arrayVersions]
	last   int
	// made holds the version at which each OpConstruct ran.
	made    map[*ir.Instr]version
	written map[*ir.Instr]writeSet
}

type version struct{ world, array int }

// arrayVersions holds two versions of an array, since a store spares the other
// elements that have its base.
type arrayVersions struct {
	latest, spared int
	base           *ir.Value
}

func (a arrayVersions) of(base *ir.Value) int {
	if base == a.base {
		return a.spared
	}
	return a.latest
}

func newMemory(f *ir.Func) *memory {
	return &memory{roots: rootsOf(f), made: map[*ir.Instr]version{}, written: map[*ir.Instr]writeSet{}}
}

func (m *memory) mark() int        { return m.arrays.mark() }
func (m *memory) restore(mark int) { m.arrays.restore(mark) }

func (m *memory) fresh() int {
	m.last++
	return m.last
}

// now returns the version of the cells of data.
func (m *memory) now() version { return version{world: m.arrays.entries[nil].spared} }

// element returns the operation that loads xs[index] now.
func (m *memory) element(xs, index *ir.Value) operation {
	at, v := addressOf(index), m.now()
	if v.array = m.arrays.entries[nil].latest; m.roots[xs] {
		v.array = m.arrays.entries[xs].of(at.base)
	}
	return operation{op: ir.OpLoad, args: [3]*ir.Value{xs, at.base}, detail: at.offset, version: v}
}

func (m *memory) store(xs, index *ir.Value) {
	base := addressOf(index).base
	m.change(xs, arrayVersions{latest: m.fresh(), spared: m.arrays.entries[xs].of(base), base: base})
}

func (m *memory) change(xs *ir.Value, next arrayVersions) {
	if !m.roots[xs] {
		m.forgetAll()
		return
	}
	m.arrays.set(xs, next)
	m.arrays.set(nil, arrayVersions{latest: m.fresh(), spared: m.now().world})
}

func (m *memory) forgetAll() { m.arrays.set(nil, arrayVersions{latest: m.fresh(), spared: m.fresh()}) }

// forget makes new versions for all that the blocks of in may write.
func (m *memory) forget(in *ir.Instr) {
	written := m.writes(in)
	if written.all {
		m.forgetAll()
		return
	}
	for _, xs := range written.arrays {
		m.change(xs, arrayVersions{latest: m.fresh(), spared: m.fresh()})
	}
}

// A writeSet lists a few arrays, or else stands for everything.
type writeSet struct {
	arrays []*ir.Value
	all    bool
}

const maxWriteSet = 8

func (m *memory) writes(in *ir.Instr) writeSet {
	switch {
	case in.Op == ir.OpStore && m.roots[in.Args[0]]:
		return writeSet{arrays: in.Args[:1]}
	case len(in.Blocks) == 0 || in.Op == ir.OpClosure:
		return writeSet{all: in.Effects().Has(ir.Writes)}
	}
	set, known := m.written[in]
	if known {
		return set
	}
	for _, b := range in.Blocks {
		for _, nested := range b.Instrs {
			inner := m.writes(nested)
			for _, xs := range inner.arrays {
				if len(set.arrays) <= maxWriteSet && !slices.Contains(set.arrays, xs) {
					set.arrays = append(set.arrays, xs)
				}
			}
			set.all = set.all || inner.all || len(set.arrays) > maxWriteSet
		}
	}
	m.written[in] = set
	return set
}

// DeadStores removes each store that a later one in its block overwrites before
// anything can read the element or panic.
func DeadStores(f *ir.Func) {
	r, effects, reach := rootsOf(f), ir.Summary{}, reachFor(f)
	for b := range f.Body.Blocks() {
		// For each array, the later stores with one base, by offset.
		type overwritten struct {
			base  *ir.Value
			index map[int64]int
		}
		later := map[*ir.Value]overwritten{}
		kept := len(b.Instrs)
		for i, in := range slices.Backward(b.Instrs) {
			isAccess := (in.Op == ir.OpLoad || in.Op == ir.OpStore) && in.InBounds && r[in.Args[0]]
			switch {
			case isAccess:
				xs, at := in.Args[0], addressOf(in.Args[1])
				if later[xs].index == nil || later[xs].base != at.base {
					later[xs] = overwritten{at.base, map[int64]int{}}
				}
				next, found := later[xs].index[at.offset]
				if in.Op == ir.OpLoad {
					delete(later[xs].index, at.offset)
				} else if found && next-i <= reach {
					continue
				} else {
					later[xs].index[at.offset] = i
				}
			case len(later) > 0 && in.Op != ir.OpLookup && in.Op != ir.OpArith && effects.Effects(in).Has(ir.Reads),
				len(later) > 0 && effects.Effects(in).Has(ir.Stops):
				later = map[*ir.Value]overwritten{}
			}
			kept--
			b.Instrs[kept] = in
		}
		b.Instrs = b.Instrs[kept:]
	}
}
