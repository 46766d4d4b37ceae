package lower

import (
	"slices"

	"example.com/elevator/backend/internal/ir"
	"example.com/elevator/backend/internal/lower/shape"
	"example.com/elevator/internal/core"
	"example.com/elevator/internal/gotype"
	"example.com/elevator/internal/num"
)

// slice returns an array as a slice. If it is held as a tag, that is spent.
func (l *lowerer) slice(v value) *dynamic {
	xs := l.open(v).(*dynamic)
	tag, ok := xs.held.Type.(*ir.Tag)
	if !ok {
		return xs
	}
	results := l.emit(l.instr(ir.OpSpend, []*ir.Value{xs.held}, &ir.Slice{Elem: tag.Elem}, &ir.Lease{Elem: tag.Elem}))
	l.release(results[1])
	return &dynamic{held: results[0], shape: xs.shape}
}

// sliceAs returns a slice that holds an array in shape s. Code that does not know
// the type of the elements holds them another way, and works on a copy.
func (l *lowerer) sliceAs(v value, s *shape.Shape) *ir.Value {
	xs := l.slice(v)
	if ir.Identical(xs.shape.Inner().Go, s.Inner().Go) {
		return xs.held
	}
	n := l.length(xs)
	copied := l.roomFor(xs, l.copies, s)
	in, body := l.instr(ir.OpFor, l.scalars([]value{l.integer(0), n})), l.scope.child()
	l.inside(body, func() {
		i := l.param(n.shape, shape.Slices)
		l.store(copied, i, nil, l.load(xs, i, nil).elems[0])
	})
	l.emit(in, body)
	if s.Kind == shape.Array {
		l.copies = append(l.copies[max(0, len(l.copies)+1-maxSpare):], arrayCopy{xs.held, copied.held, l.scope})
	}
	return copied.held
}

// An arrayCopy records that an array moved to a slice of another type.
type arrayCopy struct {
	from, to *ir.Value
	scope    *scope
}

// roomFor returns the slice of shape s to copy xs to. If xs is one of copies,
// which only run time can tell, that is the slice that it came from.
func (l *lowerer) roomFor(xs *dynamic, copies []arrayCopy, s *shape.Shape) *dynamic {
	for i, c := range slices.Backward(copies) {
		if !l.visible(c.scope) || !ir.Identical(c.to.Type, xs.held.Type) || !ir.Identical(ir.Elem(c.from.Type), s.Inner().Go) {
			continue
		}
		return l.branch(&dynamic{held: l.op(ir.OpSame, ir.Bool, xs.held, c.to), shape: l.scalarShape(num.Bool)},
			func() value { return &dynamic{held: c.from, shape: s} },
			func() value { return l.roomFor(xs, copies[:i], s) },
			func() *shape.Shape { return s }).(*dynamic)
	}
	return l.blank(l.length(xs), s)
}

// tag returns a new tag for an array, on the lease of a spent one if there is any.
func (l *lowerer) tag(v value, s *shape.Shape) *ir.Value {
	xs, leaseType := l.sliceAs(v, s), &ir.Lease{Elem: s.Inner().Go}
	lease := l.reclaim(identicalTo(leaseType), slices.All)
	if lease == nil {
		lease = l.op(ir.OpZero, leaseType)
	}
	return l.op(ir.OpIssue, s.Go, lease, xs)
}

func (l *lowerer) length(xs *dynamic) *dynamic {
	s := l.scalarShape(num.Int)
	return &dynamic{held: l.op(ir.OpLen, s.Go, xs.held), shape: s}
}

// indexed returns the IR value of a string or an array.
func (l *lowerer) indexed(v value) *ir.Value {
	if isScalar(v) {
		return l.scalar(v)
	}
	return v.(*dynamic).held
}

// load returns an element, or its field at path, and the array. The element is
// read here and now, so it stays before every later write.
func (l *lowerer) load(array, index value, path []*gotype.Field) *tuple {
	xs := l.slice(array)
	elem, i := xs.shape.Inner(), l.scalar(index)
	switch {
	case len(path) == 0:
		return tupleOf(l.loadPart(xs.held, i, "", elem), xs)
	case elem.Kind != shape.Scalar:
		// The struct is held in an any.
		return tupleOf(l.getField(l.loadPart(xs.held, i, "", elem), path), xs)
	}
	return tupleOf(l.loadPart(xs.held, i, l.selector(elem, path), l.fieldShape(path[len(path)-1])), xs)
}

func (l *lowerer) store(array, index value, path []*gotype.Field, v value) value {
	xs := l.slice(array)
	elem, i := xs.shape.Inner(), l.scalar(index)
	switch {
	case len(path) == 0:
		l.storePart(xs.held, i, "", elem, v)
	case elem.Kind != shape.Scalar:
		l.storePart(xs.held, i, "", elem, l.withField(l.loadPart(xs.held, i, "", elem), path, v))
	default:
		l.storePart(xs.held, i, l.selector(elem, path), l.fieldShape(path[len(path)-1]), v)
	}
	return xs
}

func (l *lowerer) alloc(n, elem value, s *shape.Shape) *dynamic {
	return &dynamic{held: l.op(ir.OpAlloc, &ir.Slice{Elem: s.Inner().Go}, l.scalar(n), l.reify(elem, s.Inner())), shape: s}
}

// blank returns an array that must be filled before it is read.
func (l *lowerer) blank(n value, s *shape.Shape) *dynamic {
	return l.alloc(n, &dynamic{held: l.op(ir.OpZero, s.Inner().Go), shape: s.Inner()}, s)
}

func (l *lowerer) arrayValue(t *core.ArrayValue, e *env) value {
	xs := l.blank(l.integer(len(t.Elems)), l.shapeOf(t.Type, e))
	for i, elem := range t.Elems {
		l.store(xs, l.integer(i), nil, l.eval(elem, e))
	}
	return xs
}
