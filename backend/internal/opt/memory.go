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

// isSingle reports whether an access can only meet another at the same index and path.
func isSingle(a ir.Access) bool {
	scalar, _ := a.Value.Type.(ir.Scalar)
	return a.Width == 1 && scalar.Struct == nil
}

// load returns the operation that reads now what an access reaches.
func (m *memory) load(a ir.Access) operation {
	at, v := addressOf(a.Index), m.now()
	switch root := a.Array.Root(); {
	case root.Kind() == num.String:
		v = version{}
	case !m.roots[root]:
		v.array = m.arrays.entries[nil].latest
	case root == a.Array && isSingle(a):
		v.array = m.arrays.entries[root].of(at.base)
	default:
		v.array = m.arrays.entries[root].latest
	}
	typ, _ := a.Value.Type.(ir.Scalar)
	return operation{op: ir.OpLoad, args: [3]*ir.Value{a.Array, at.base}, typ: typ, detail: at.offset, path: a.Path, version: v}
}

func (m *memory) store(a ir.Access) {
	root := a.Array.Root()
	next := arrayVersions{latest: m.fresh(), spared: m.fresh(), base: addressOf(a.Index).base}
	if root == a.Array && isSingle(a) {
		next.spared = m.arrays.entries[root].of(next.base)
	}
	m.change(root, next)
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
	switch access, _ := in.Access(); {
	case access.Writes && m.roots[access.Array.Root()]:
		return writeSet{arrays: []*ir.Value{access.Array.Root()}}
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
		// For each array, the later stores with one base, by offset and field.
		type place struct {
			offset int64
			path   ir.FieldPath
		}
		type overwritten struct {
			base  *ir.Value
			index map[place]int
		}
		later := map[*ir.Value]overwritten{}
		kept := len(b.Instrs)
		for i, in := range slices.Backward(b.Instrs) {
			access, isAccess := in.Access()
			switch {
			case isAccess && in.InBounds && r[access.Array] && isSingle(access):
				xs, at := access.Array, addressOf(access.Index)
				if later[xs].index == nil || later[xs].base != at.base {
					later[xs] = overwritten{at.base, map[place]int{}}
				}
				here := place{at.offset, access.Path}
				next, found := later[xs].index[here]
				if !access.Writes {
					delete(later[xs].index, here)
				} else if found && next-i <= reach {
					continue
				} else {
					later[xs].index[here] = i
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
