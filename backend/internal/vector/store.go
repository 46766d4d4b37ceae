package vector

import (
	"maps"
	"slices"

	"example.com/elevator/backend/internal/affine"
	"example.com/elevator/backend/internal/ir"
	"example.com/elevator/backend/internal/remark"
)

func (t *translator) store(in *ir.Instr) {
	x := in.Args[2]
	for part, a := range t.accesses(in, x.Kind()) {
		field := t.toStored(t.value(x)[part], x.Kind())
		c := t.cursorOf(a)
		switch {
		case c != nil:
			t.follow(t.effect(Compress, t.mask, field), a, c)
		case !t.isAffine(a):
			t.scatter(a, field)
		case !t.guardRange(a):
			t.refuse(in, "%s is out of range in the iterations that skip it", remark.Instr(in))
		default:
			t.write(in, t.place(a), field)
			continue
		}
		t.forget()
	}
}

// write stores to a place, in the lanes of the mask at hand.
func (t *translator) write(in *ir.Instr, p place, x *Node) {
	if t.vector != nil && p.stream.Stride.Is(0) {
		t.refuseWith(in, "keep the value in a var", "every iteration writes %s", remark.Instr(in))
	}
	mask, after := t.mask, x
	if !mask.IsTrue() {
		// The load is dropped again unless something reads the place afterwards.
		after = t.selected(mask, x, t.whole(in, p), rangeOf(x.Kind))
	}
	if earlier := t.takeStoreTo(p); earlier != nil && !mask.IsTrue() {
		mask = t.given(t.truth(true), t.either(unresized(earlier.Args[0]), t.mask))
		x = t.as(t.choose(x.Kind, t.given(mask, t.mask), x, earlier.Args[1]), x.Kind)
	}
	if mask.IsTrue() {
		after = x
	}
	maps.DeleteFunc(t.contents, func(other place, _ *Node) bool {
		return other.stream.Array == p.stream.Array && (other.stream != p.stream || other.offset < p.end() && p.offset < other.end())
	})
	t.contents[p] = after
	n := t.effect(Store, mask, x)
	n.Stream, n.Offsets = p.stream, []int64{p.offset}
	t.origins[n] = in
}

// effect pins a node that writes its last operand.
func (t *translator) effect(op Op, mask *Node, operands ...*Node) *Node {
	x := operands[len(operands)-1]
	args := append([]*Node{t.maskOf(mask, x.Width)}, operands...)
	return t.pin(t.add(Node{Op: op, Kind: x.Kind, Width: x.Width, Args: args, Varies: t.vector != nil}))
}

// takeStoreTo removes and returns an earlier store to a place, if it can wait until now.
func (t *translator) takeStoreTo(p place) *Node {
	l := t.enclosing[len(t.enclosing)-1]
	for i, n := range slices.Backward(l.Body) {
		switch {
		case n.Op == Store && n.Stream == p.stream && n.Offsets[0] == p.offset && n.Kind == p.kind:
			l.Body = slices.Delete(l.Body, i, i+1)
			return n
		case blocks(n, p.stream, p.offset, p.end()):
			return nil
		}
	}
	return nil
}

// bytes returns the offsets from which and up to which a Load or a Store reaches.
func (n *Node) bytes() (from, to int64) {
	if n.Op == Load {
		return n.Imm, n.Imm + int64(n.Width)
	}
	return n.Offsets[0], n.Offsets[len(n.Offsets)-1] + int64(n.Width)
}

// blocks reports whether a store to some bytes of a stream must stay before n. It
// need not if both lie apart in one record, which no other lane reaches.
func blocks(n *Node, s *Stream, from, to int64) bool {
	switch {
	case n.Op == Exit:
		return false
	case n.Op == Run:
		return true
	case n.Op == Scatter:
		return n.Array == s.Array
	case n.Stream != s:
		return n.Stream.Array == s.Array
	}
	low, high := n.bytes()
	return low < to && from < high || !s.Stride.IsConst() || max(to, high)-min(from, low) > max(s.Stride.Const, -s.Stride.Const)
}

// groupStores joins the stores to the fields of a record, such as the channels of a
// pixel, so that they can be interleaved in registers.
func (t *translator) groupStores(l *Loop) {
	var body []*Node
	for _, n := range l.Body {
		if n.Op == Store && n.Varies {
			body = t.absorbEarlier(body, n)
		}
		body = append(body, n)
	}
	l.Body = body
}

// absorbEarlier moves the latest store of body that it can into n.
func (t *translator) absorbEarlier(body []*Node, n *Node) []*Node {
	s := n.Stream
	for i, earlier := range slices.Backward(body) {
		if earlier.Op != Store || earlier.Stream != s || earlier.Width != n.Width || earlier.Args[0] != n.Args[0] {
			continue
		}
		from, to := earlier.bytes()
		low, high := n.bytes()
		length := max(to, high) - min(from, low)
		between := body[i+1:]
		if s.Stride.IsConst() {
			if length > max(s.Stride.Const, -s.Stride.Const) || slices.ContainsFunc(between, func(m *Node) bool { return blocksAny(m, earlier) }) {
				return body
			}
		} else if s.Stride.Any(t.changes) || slices.ContainsFunc(between, func(m *Node) bool { return blocksInRecord(m, earlier) }) {
			return body
		}
		if slices.ContainsFunc(earlier.Offsets, func(offset int64) bool { return offset < high && low < offset+int64(n.Width) }) {
			return body
		}
		if !s.Stride.IsConst() {
			// The stride is in whole elements, and so is the record that holds all of s.
			t.guards.atLeast(inElements(s.Stride, s.Size), affine.Constant((s.High-s.Low)/s.Size))
		}
		at, _ := slices.BinarySearch(earlier.Offsets, low)
		n.Offsets, n.Args = slices.Insert(earlier.Offsets, at, low), slices.Insert(earlier.Args, 1+at, n.Args[1])
		return slices.Delete(body, i, i+1)
	}
	return body
}

func inElements(bytes affine.Poly, size int64) affine.Poly {
	elements := affine.Poly{Const: bytes.Const / size, Terms: slices.Clone(bytes.Terms)}
	for i := range elements.Terms {
		elements.Terms[i].Scale /= size
	}
	return elements
}

// blocksAny reports whether one of the fields of a store must stay before n.
func blocksAny(n, store *Node) bool {
	return slices.ContainsFunc(store.Offsets, func(offset int64) bool { return blocks(n, store.Stream, offset, offset+int64(store.Width)) })
}

// blocksInRecord is like blocksAny, given that no two lanes of the stream overlap.
func blocksInRecord(n, store *Node) bool {
	if n.Stream != store.Stream {
		return blocksAny(n, store)
	}
	low, high := n.bytes()
	return slices.ContainsFunc(store.Offsets, func(offset int64) bool { return low < offset+int64(store.Width) && offset < high })
}
