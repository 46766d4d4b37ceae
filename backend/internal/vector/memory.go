package vector

import (
	"maps"
	"slices"

	"example.com/elevator/backend/internal/affine"
	"example.com/elevator/backend/internal/ir"
	"example.com/elevator/backend/internal/remark"
	"example.com/elevator/internal/num"
)

// memory is what a translator knows of arrays.
type memory struct {
	written map[*ir.Value]bool
	arrays  map[*ir.Value]*Array
	tables  map[tableKey]*Array
	streams map[streamKey]*Stream
	// contents holds the places that this iteration has read or written.
	contents map[place]*Node
	cursors  []*cursor
}

type tableKey struct {
	first *num.Value
	part  int64
}

type streamKey struct {
	array *Array
	loop  *Loop
	base  string
}

// A place is some bytes of a stream, which hold a number of a kind.
type place struct {
	stream *Stream
	offset int64
	kind   num.Kind
}

func (p place) end() int64 { return p.offset + int64(Size(p.kind)) }

func newMemory(root *ir.Instr) memory {
	m := memory{
		written: map[*ir.Value]bool{}, arrays: map[*ir.Value]*Array{}, tables: map[tableKey]*Array{}, streams: map[streamKey]*Stream{},
		contents: map[place]*Node{},
	}
	for in := range root.Blocks[0].All() {
		if access, ok := in.Access(); ok && access.Writes {
			m.written[access.Array] = true
		}
	}
	return m
}

// forget drops what is known of the arrays that change.
func (m *memory) forget() {
	maps.DeleteFunc(m.contents, func(p place, _ *Node) bool { return p.stream.Written })
}

func (t *translator) array(at *ir.Instr, v *ir.Value) *Array {
	if t.arrays[v] != nil {
		return t.arrays[v]
	}
	array := &Array{Param: t.param(v), Size: ir.Size(ir.Elem(v.Type)), Written: t.written[v]}
	if array.Size == 0 {
		t.refuse(at, "the elements of %s are not numbers, or structs of the same layout everywhere", remark.Value(v, "an array"))
	}
	if !t.Precedes(v, t.root) && v.From(ir.OpConst) == nil {
		t.refuse(at, "it picks the array of %s in each iteration", remark.Instr(at))
	}
	for other := range t.arrays {
		apart := v.Root() != other.Root() && t.unaliased(v.Root()) && t.unaliased(other.Root())
		if (t.written[v] || t.written[other]) && ir.Identical(v.Type, other.Type) && !apart {
			t.refuse(at, "%s may overlap another array that it uses", remark.Value(v, "an array"))
		}
	}
	for other := range t.written {
		array.Written = array.Written || ir.MayCoincide(v.Root(), other.Root())
	}
	t.arrays[v] = array
	return array
}

// unaliased reports whether linearity keeps v apart from other such arrays.
func (t *translator) unaliased(v *ir.Value) bool {
	return v.From(ir.OpAlloc) != nil || v.From(ir.OpSpend) != nil || slices.Contains(t.function.Body.Params, v)
}

// table returns a constant table, or one part of each of its complex elements.
// Integers take no more room than they need.
func (t *translator) table(values []num.Value, part int64) *Array {
	key := tableKey{&values[0], part}
	if t.tables[key] != nil {
		return t.tables[key]
	}
	k := storedKind(values[0].Kind)
	if num.Integers.Has(k) {
		k = narrowest(k, rangeOfTable(values))
	}
	table := &Array{Size: int64(Size(k))}
	for _, c := range values {
		if num.Floats.Has(k) {
			table.Table = append(table.Table, num.OfFloat(k, [2]float64{c.Float(), c.Imag()}[part]))
		} else {
			table.Table = append(table.Table, num.OfUint(k, c.Uint()))
		}
	}
	t.tables[key] = table
	return table
}

func rangeOfTable(values []num.Value) Range {
	r := rangeOfConst(values[0])
	for _, c := range values {
		r = r.union(rangeOfConst(c))
	}
	return r
}

// An access is one part of what a load, a store or a lookup reaches.
type access struct {
	affine.Access
	instr *ir.Instr
	array *Array
	// The part is a number of a kind, at so many bytes after the start of its element.
	kind   num.Kind
	offset int64
	// width is how many elements it takes.
	width int64
}

// accesses returns the parts of an access to a value of kind k.
func (t *translator) accesses(in *ir.Instr, k num.Kind) (parts []access) {
	reach, _ := t.Access(in)
	if reach.Length.Is(0) {
		t.refuse(in, "it indexes an empty table")
	}
	for part := range t.parts(in, k) {
		a := access{Access: reach, instr: in, width: 1}
		if detail, ok := in.Access(); ok {
			a.array, a.kind, a.width = t.array(in, detail.Array), storedKind(k), int64(detail.Width)
			a.offset = detail.Path.Offset(ir.Elem(detail.Array.Type)) + part*int64(Size(a.kind))
		} else {
			a.array = t.table(in.Table, part)
			a.kind = a.array.Table[0].Kind
		}
		parts = append(parts, a)
	}
	return parts
}

// isAffine reports whether an index moves evenly from lane to lane. If only what lies
// outside the vector loop is in the way, that loop is better off without the nest.
func (t *translator) isAffine(a access) bool {
	opaque := func(atom affine.Atom) bool { return !t.isComputable(atom) }
	if a.Index.Any(opaque) {
		if t.vector == nil || !a.Index.Any(func(atom affine.Atom) bool { return opaque(atom) && !t.Precedes(atom.Value, t.vector.instr) }) {
			t.refuse(a.instr, "the index of %s does not move evenly", remark.Instr(a.instr))
		}
		return false
	}
	if t.vector == nil {
		return true
	}
	_, stride := a.Index.Split(t.vector.Counter)
	return !stride.Has(t.vector.Counter)
}

// isChecked reports whether an earlier check covers an access in all lanes. Under a
// test, or after an exit, the check may rest on that.
func (t *translator) isChecked(a access) bool {
	return a.instr.InBounds && t.mask.IsTrue() && !t.leaves
}

// extent returns the elements that an affine access would reach if no iteration
// skipped it, and whether Go can work that out before the nest.
func (t *translator) extent(a access) (e affine.Extent, known bool) {
	e, left := affine.Reach(a.Index, t.ranges)
	e.High += a.width - 1
	return e, left == 0 && !e.Base.Any(t.changes) && !slices.ContainsFunc(e.Sweeps, func(s affine.Sweep) bool {
		return s.Stride.Any(t.changes) || s.Loop.From.Any(t.changes) || s.Loop.To.Any(t.changes)
	})
}

// guardRange keeps the routine from running unless an affine access is in range in
// every iteration, even in those that would skip it. It reports whether that may be so.
func (t *translator) guardRange(a access) bool {
	if t.isChecked(a) {
		return true
	}
	extent, known := t.extent(a)
	if !known {
		t.refuse(a.instr, "%s needs a check in each iteration", remark.Instr(a.instr))
	}
	if new(affine.Builder).Escapes(extent, a.Length).Always(true) {
		return false
	}
	t.guards.inside(a.instr, extent, a.Length)
	return true
}

// place returns where an affine access is.
func (t *translator) place(a access) place {
	base, offset := t.here(a.Index).Base()
	base, offset = base.Scaled(a.array.Size), offset*a.array.Size
	key := streamKey{a.array, t.enclosing[len(t.enclosing)-1].Loop, base.Key()}
	s := t.streams[key]
	if s == nil {
		s = &Stream{Array: a.array, Base: base, Low: offset, High: offset}
		if t.vector != nil {
			_, s.Stride = base.Split(t.vector.Counter)
		}
		t.streams[key] = s
	}
	if !affine.Small(offset) {
		t.refuse(a.instr, "the index of %s is too large", remark.Instr(a.instr))
	}
	s.Low, s.High = min(s.Low, offset), max(s.High, offset+a.width*a.array.Size)
	return place{s, offset + a.offset, a.kind}
}

func (t *translator) load(in *ir.Instr) (v value) {
	k := in.Results[0].Kind()
	for _, a := range t.accesses(in, k) {
		var n *Node
		switch c := t.cursorOf(a); {
		case c != nil:
			n = t.expand(a, c)
		case t.isAffine(a) && t.guardRange(a):
			n = t.read(in, t.place(a))
		default:
			n = t.gather(a)
		}
		if a.array.Table != nil && num.Integers.Has(n.Kind) {
			n.Range = rangeOfTable(a.array.Table)
		}
		v = append(v, t.fromStored(n, k))
	}
	return v
}

// read returns what a place holds in the lanes of the mask at hand.
func (t *translator) read(in *ir.Instr, p place) *Node {
	n := t.whole(in, p)
	for n.Op == Select {
		switch known := t.given(t.mask, n.Args[0]); {
		case known.IsTrue():
			n = n.Args[1]
		case known.isFalse():
			n = n.Args[2]
		default:
			return n
		}
	}
	return n
}

// whole returns what a place holds in all lanes.
func (t *translator) whole(in *ir.Instr, p place) *Node {
	if t.contents[p] == nil {
		n := t.leaf(Node{Op: Load, Kind: p.kind, Stream: p.stream, Imm: p.offset, Varies: !p.stream.Stride.Is(0)})
		t.contents[p], t.origins[n] = n, in
		if p.stream.Written {
			t.pin(n)
		}
	}
	return t.contents[p]
}
