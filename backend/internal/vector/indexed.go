package vector

import (
	"math"

	"example.com/elevator/backend/internal/affine"
	"example.com/elevator/backend/internal/ir"
	"example.com/elevator/backend/internal/remark"
	"example.com/elevator/internal/num"
)

// This file has the accesses whose indexes come from the data.

// index returns the lanes of the index of an access.
func (t *translator) index(a access) *Node {
	if a.instr.Op == ir.OpLookup {
		return core(t.value(a.instr.Args[0])[0])
	}
	return core(t.value(a.instr.Args[1])[0])
}

// maxGuardedLength is the largest range of an index that an array is expected to cover.
const maxGuardedLength = 1 << 16

// checkIndex leaves the iterations in which an index is out of range to Go.
func (t *translator) checkIndex(a access, index *Node) {
	r, width := index.Range, affine.Constant(a.width)
	switch {
	case t.isChecked(a), a.Length.IsConst() && r.within(Range{0, float64(a.Length.Const - a.width)}):
		return
	case a.Length.Any(t.changes):
		t.refuse(a.instr, "%s needs a check in each iteration", remark.Instr(a.instr))
	case !t.canExit() && r.within(Range{0, maxGuardedLength}):
		t.guards.atLeast(a.Length, width.Shift(int64(r.High)))
		return
	}
	t.guards.atLeast(a.Length, width)
	// As an unsigned number, a negative index is beyond the last that its kind has.
	lanes, most := UnsignedKind(index.Width), int64(min(largest(index.Kind), math.MaxInt32))
	last := t.int(lanes, min(a.Length.Const-a.width, most))
	if !a.Length.IsConst() {
		last = t.input(a.instr, &Param{Name: "last", Type: ir.Scalar{Kind: lanes}, argument: func(b *affine.Builder) *ir.Value {
			return b.Convert(b.Apply(num.Min, b.Value(a.Length.Minus(width)), b.Int(most)), ir.Scalar{Kind: lanes})
		}}, lanes)[0]
	}
	t.exitIf(a.instr, t.op(Lt, last, t.bitcast(index, lanes)), "%s would need a check inside an inner loop")
}

func (t *translator) gather(a access) *Node {
	if a.array.Written {
		t.refuse(a.instr, "it changes the array of %s, and reads it at an index that does not move evenly", remark.Instr(a.instr))
	}
	index := t.index(a)
	if n := t.smallTable(a, index); n != nil {
		return n
	}
	t.checkIndex(a, index)
	// The lanes that do not count read the first element.
	zero := t.int(index.Kind, 0)
	if !t.mask.IsTrue() || t.leaves {
		t.guards.atLeast(a.Length, affine.Constant(a.width))
	}
	if !t.mask.IsTrue() {
		index = t.selected(t.mask, index, zero, index.Range)
	}
	n := t.leaf(Node{Op: Gather, Kind: a.kind, Args: []*Node{t.whereActive(index, zero)}, Array: a.array, Imm: a.offset})
	t.origins[n] = a.instr
	return n
}

// smallTable returns a lookup in registers, if the index has so small a range.
func (t *translator) smallTable(a access, index *Node) *Node {
	size := Size(a.kind)
	if int64(size) != a.array.Size || !index.Range.within(Range{0, 255}) {
		return nil
	}
	count := int(index.Range.High) + 1
	if a.Length.IsConst() {
		count = min(count, int(a.Length.Const))
	}
	// Each further piece takes a lookup and a choice, which must beat a load for each lane.
	if pieces := t.machine.RegisterBytes() / size / 4; count > max(1, pieces)*t.tableEntries(size) {
		return nil
	}
	if a.Length.IsConst() {
		t.checkIndex(a, index)
	} else {
		t.guards.atLeast(a.Length, affine.Constant(int64(count)))
	}
	return t.lookup(a.array, a.kind, 0, count, t.as(index, UnsignedKind(size)))
}

// tableEntries returns the longest table of a size for one Lookup.
func (g *graph) tableEntries(size int) int {
	own, _ := g.target.TableBytes(size)
	bytewise, _ := g.target.TableBytes(1)
	return max(own, bytewise) / size
}

// lookup returns the entry that the low bits of index name, among count from first on.
func (g *graph) lookup(array *Array, k num.Kind, first, count int, index *Node) *Node {
	entries := g.tableEntries(Size(k))
	if count <= entries {
		if first > 0 || index.Range.High >= float64(entries) {
			index = g.opWith(And, index, uint64(entries-1))
		}
		return g.lookupAtOnce(array, k, first, count, index)
	}
	half := 1 << log2(count-1)
	lower := g.opWith(Eq, g.opWith(And, index, uint64(half)), 0)
	return g.selected(lower, g.lookup(array, k, first, half, index), g.lookup(array, k, first+half, count-half, index), rangeOf(k))
}

func (g *graph) lookupAtOnce(array *Array, k num.Kind, first, count int, index *Node) *Node {
	size := Size(k)
	if limit, _ := g.target.TableBytes(size); count*size <= limit {
		return g.add(Node{Op: Lookup, Kind: k, Width: index.Width, Args: []*Node{index}, Array: array, Offsets: []int64{int64(first), int64(count)}, Range: rangeOf(k)})
	}
	// Each byte of an entry gets an index of its own.
	bytes := g.opWith(Add, g.opWith(Mul, index, 0x0101010101010101*uint64(size)), 0x0706050403020100)
	return g.bitcast(g.lookupAtOnce(array, num.Uint8, first*size, count*size, g.bitcast(bytes, num.Uint8)), k)
}

func (t *translator) scatter(a access, x *Node) {
	if a.width > 1 || num.Complexes.Has(a.instr.Args[2].Kind()) {
		t.refuse(a.instr, "it writes %s at an index that does not move evenly", remark.Instr(a.instr))
	}
	index := t.index(a)
	t.checkIndex(a, index)
	n := t.effect(Scatter, t.mask, index, x)
	n.Array, n.Imm, t.origins[n] = a.array, a.offset, a.instr
}
