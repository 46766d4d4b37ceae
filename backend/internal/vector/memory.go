package vector

import (
	"maps"
	"slices"

	"example.com/elevator/backend/internal/affine"
	"example.com/elevator/backend/internal/ir"
	"example.com/elevator/internal/num"
)

// memory is what a translator knows of arrays.
type memory struct {
	written map[*ir.Value]bool
	arrays  map[*ir.Value]*Array
	streams map[streamKey]*Stream
	// contents holds the elements that this iteration has read or written.
	contents map[element]*Node
	// sources holds the instruction of each node that reads or writes.
	sources map[*Node]*ir.Instr
	stored  bool
}

type streamKey struct {
	array *Array
	loop  *Loop
	base  string
}

type element struct {
	stream *Stream
	offset int64
}

func newMemory(root *ir.Instr) memory {
	m := memory{
		written: map[*ir.Value]bool{}, arrays: map[*ir.Value]*Array{}, streams: map[streamKey]*Stream{},
		contents: map[element]*Node{}, sources: map[*Node]*ir.Instr{},
	}
	for in := range root.Blocks[0].All() {
		if in.Op == ir.OpStore {
			m.written[in.Args[0]] = true
		}
	}
	return m
}

// forget drops what is known of the arrays that change.
func (m *memory) forget() {
	maps.DeleteFunc(m.contents, func(e element, _ *Node) bool { return e.stream.Written })
}

func (t *translator) array(at *ir.Instr, v *ir.Value) *Array {
	if t.arrays[v] != nil {
		return t.arrays[v]
	}
	for other := range t.arrays {
		if (t.written[v] || t.written[other]) && ir.Identical(v.Type, other.Type) && !(t.unaliased(v) && t.unaliased(other)) {
			t.refuse(at, "%s may be the same array as another that it uses", named(v, "an array"))
		}
	}
	element, _ := v.Type.(*ir.Slice).Elem.(ir.Scalar)
	t.arrays[v] = &Array{Param: t.param(v), Parts: t.parts(at, element.Kind), Written: t.written[v]}
	return t.arrays[v]
}

// unaliased reports whether linearity keeps v apart from other such arrays.
func (t *translator) unaliased(v *ir.Value) bool {
	return v.From(ir.OpAlloc) != nil || v.From(ir.OpSpend) != nil || slices.Contains(t.function.Body.Params, v)
}

// table returns a constant table, or one part of each of its complex elements.
func table(values []num.Value, part int64) *Array {
	if k := values[0].Kind; num.Complexes.Has(k) {
		values = slices.Clone(values)
		for i, c := range values {
			values[i] = num.OfFloat(k.Part(), [2]float64{c.Float(), c.Imag()}[part])
		}
	}
	return &Array{Table: values, Parts: 1}
}

// isAffine reports whether an index moves evenly with each loop around it.
func (t *translator) isAffine(index affine.Poly) bool {
	_, left := affine.Reach(index, t.ranges())
	return left == 0 && !index.Any(func(a affine.Atom) bool {
		return t.changes(a) && !slices.ContainsFunc(t.loops, func(l *Loop) bool { return l.Counter == a })
	})
}

func (t *translator) ranges() (loops []affine.Loop) {
	for _, l := range t.loops {
		loops = append(loops, l.Loop)
	}
	return loops
}

// guardRange keeps the routine from running unless an access is in range in
// every iteration, even in those that would skip it.
func (t *translator) guardRange(in *ir.Instr, access affine.Access) {
	if in.InBounds && t.mask == nil {
		return
	}
	extent, _ := affine.Reach(access.Index, t.ranges())
	var scratch affine.Builder
	if affine.Always(scratch.Escapes(extent, access.Length), true) {
		t.refuse(in, "an index inside an if is out of range in the iterations that skip it")
	}
	t.guards.inside(extent, access.Length)
}

// element returns the place of one part of an array's element of kind k.
func (t *translator) element(array *Array, k num.Kind, index affine.Poly, parts, part int64) element {
	base, offset := index.Base()
	base, offset = base.Scaled(parts), offset*parts
	key := streamKey{array, t.loops[len(t.loops)-1], base.Key()}
	s := t.streams[key]
	if s == nil {
		s = &Stream{Array: array, Kind: storedKind(k), Base: base, Low: offset, High: offset}
		if t.vector != nil {
			_, s.Stride = base.Split(t.vector.Counter)
		}
		t.streams[key] = s
	}
	s.Low, s.High = min(s.Low, offset), max(s.High, offset+parts-1)
	return element{s, offset + part}
}

func (t *translator) load(in *ir.Instr) (v value) {
	access, _ := t.Access(in)
	k := in.Results[0].Kind()
	parts := t.parts(in, k)
	if access.Length.Is(0) {
		t.refuse(in, "it indexes an empty table")
	}
	// A test of the counter is often there to keep an index in range.
	fenced := t.mask != nil && !t.written[access.Array] && dependsOn(t.mask, func(n *Node) bool { return n.Op == Counter })
	even := t.isAffine(access.Index) && !(fenced && t.mayEscape(access))
	if even {
		t.guardRange(in, access)
	}
	for part := range parts {
		var n *Node
		switch {
		case in.Op == ir.OpLookup && even:
			n = t.read(in, t.element(table(in.Table, part), k, access.Index, 1, 0))
		case in.Op == ir.OpLookup:
			n = t.gather(in, table(in.Table, part), access, 0)
		case even:
			n = t.read(in, t.element(t.array(in, access.Array), k, access.Index, parts, part))
		default:
			n = t.gather(in, t.array(in, access.Array), access, part)
		}
		v = append(v, t.fromStored(n, k))
	}
	return v
}

func (t *translator) mayEscape(access affine.Access) bool {
	extent, _ := affine.Reach(access.Index, t.ranges())
	var scratch affine.Builder
	return !affine.Always(scratch.Escapes(extent, access.Length), false)
}

func (t *translator) read(in *ir.Instr, e element) *Node {
	if t.contents[e] == nil {
		n := t.leaf(Node{Op: Load, Kind: e.stream.Kind, Stream: e.stream, Offset: e.offset, Varies: !e.stream.Stride.Is(0)})
		t.contents[e], t.sources[n] = n, in
		if e.stream.Written {
			t.pin(n)
		}
	}
	return t.contents[e]
}

func (t *translator) gather(in *ir.Instr, array *Array, access affine.Access, part int64) *Node {
	if array.Written {
		t.refuse(in, "it changes %s, and reads it at an index that does not move evenly with the counter", named(access.Array, "an array"))
	}
	given := in.Args[len(in.Args)-1]
	index := t.value(given)[0]
	checked := array.Table == nil || !index.Range.within(Range{0, float64(len(array.Table) - 1)})
	if checked {
		if t.stored || t.vector == nil || t.vector != t.loops[0] {
			t.refuse(in, "an index that comes from the data would have to be checked after a write")
		}
		t.plan.Resumes = true
		if t.mask != nil {
			index = t.choose(given.Kind(), t.mask, index, t.int(given.Kind(), 0))
			t.guards.compare(access.Length, num.Gt, affine.Constant(0))
		}
	}
	if index.Range.Fits(num.Int32) {
		index = t.as(index, num.Int32)
	} else {
		index = t.as(index, num.Int64)
	}
	n := t.leaf(Node{Op: Gather, Kind: storedKind(in.Results[0].Kind()), Args: []*Node{index}, Array: array, Offset: part, Checked: checked})
	if checked {
		t.pin(n)
	}
	return n
}

func (t *translator) store(in *ir.Instr) {
	access, _ := t.Access(in)
	k, name := in.Args[2].Kind(), named(access.Array, "an array")
	parts := t.parts(in, k)
	if !t.isAffine(access.Index) {
		t.refuse(in, "it writes %s at an index that does not move evenly with the counter", name)
	}
	if t.plan.Resumes && len(t.loops) > 1 {
		t.refuse(in, "an index that comes from the data would have to be checked after a write")
	}
	t.guardRange(in, access)
	t.stored = true

	var places []element
	var fields []*Node
	for part := range parts {
		e := t.element(t.array(in, access.Array), k, access.Index, parts, part)
		field := t.toStored(t.value(in.Args[2])[part], k)
		if t.mask != nil {
			// The array is ours alone, so the other lanes can write back what is there.
			field = t.as(t.choose(field.Kind, t.mask, field, t.read(in, e)), field.Kind)
		}
		places, fields = append(places, e), append(fields, field)
	}
	stream, offset := places[0].stream, places[0].offset
	if t.vector != nil && stream.Stride.Is(0) {
		t.refuse(in, "every iteration writes the same element of %s; a var would do", name)
	}
	maps.DeleteFunc(t.contents, func(e element, _ *Node) bool { return e.stream.Array == stream.Array && e.stream != stream })
	for i, e := range places {
		t.contents[e] = fields[i]
	}
	t.dropOverwritten(stream, offset)
	t.sources[t.pin(t.add(Node{Op: Store, Kind: stream.Kind, Args: fields, Stream: stream, Offset: offset, Varies: t.vector != nil}))] = in
}

// dropOverwritten removes an earlier store to an element, if nothing can have
// read it from memory since.
func (t *translator) dropOverwritten(s *Stream, offset int64) {
	l := t.loops[len(t.loops)-1]
	for i, n := range slices.Backward(l.Body) {
		switch {
		case n.Op == Store && n.Stream == s && n.Offset == offset:
			l.Body = slices.Delete(l.Body, i, i+1)
			return
		case n.Op == Run, n.Op == Load && n.Stream.Array == s.Array && n.Stream != s:
			return
		}
	}
}
