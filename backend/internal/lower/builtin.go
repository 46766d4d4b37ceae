package lower

import (
	"slices"

	"example.com/elevator/backend/internal/ir"
	"example.com/elevator/backend/internal/lower/shape"
	"example.com/elevator/internal/core"
	"example.com/elevator/internal/num"
)

func (l *lowerer) builtin(t *core.Builtin, e *env) value {
	args := l.evalAll(t.Args, e)
	switch t.Prim {
	case core.Read:
		return l.load(args[1], args[0])
	case core.Get:
		return l.load(args[0], args[1])
	case core.Write:
		return l.store(args[2], args[0], args[1])
	case core.Set:
		return l.store(args[0], args[1], args[2])
	case core.Len:
		xs := l.slice(args[0])
		return tupleOf(l.length(xs), xs)
	case core.Alloc:
		return l.alloc(args[0], args[1], l.shapeOf(t.Type, e))
	case core.WithAlloc:
		spec := l.staged.Program.Spec
		elem := &core.Up{At: spec.Program, Body: core.ForceType(spec.Linear, typeIn{t.TypeArgs[0], e}.closed(), nil)}
		xs := l.alloc(args[0], args[1], l.shapeOf(core.NewArray(spec.Linear, elem), nil))
		return l.elems(l.apply(args[2], xs))[1]
	case core.Free:
		return tupleOf()
	case core.Lift:
		// The value keeps its own shape, so linear code copies it before any write.
		return ready{args[0]}
	case core.Share:
		return args[0]
	case core.Table:
		return ready{table{args[0], l.shapeOf(t.Type, e).Inner().Inner()}}
	}
	return l.fail(args[0])
}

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
	copied := l.roomFor(n, s)
	in, body := l.instr(ir.OpFor, l.scalars([]value{l.integer(0), n})), l.scope.child()
	l.inside(body, func() {
		i := l.param(n.shape, shape.Slices)
		l.store(copied, i, l.load(xs, i).elems[0])
	})
	l.emit(in, body)
	l.release(xs.held)
	return copied.held
}

// roomFor returns an array of n elements to overwrite. It prefers one that was
// copied from earlier, so that what comes back lands where it came from.
func (l *lowerer) roomFor(n value, s *shape.Shape) *dynamic {
	spare := l.reclaim(identicalTo(&ir.Slice{Elem: s.Inner().Go}), slices.All)
	if spare == nil {
		return l.blank(n, s)
	}
	old := &dynamic{held: spare, shape: s}
	return l.branch(l.arith(num.Eq, l.scalarShape(num.Bool), l.length(old), n),
		func() value { return old },
		func() value { return l.blank(n, s) },
		func() *shape.Shape { return s }).(*dynamic)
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

// load returns an element and the array. The element is read here and now, so
// it stays before every later write.
func (l *lowerer) load(array, index value) *tuple {
	xs := l.slice(array)
	elem := xs.shape.Inner()
	return tupleOf(&dynamic{held: l.op(ir.OpLoad, elem.Go, xs.held, l.scalar(index)), shape: elem}, xs)
}

func (l *lowerer) store(array, index, elem value) value {
	xs := l.slice(array)
	l.emit(l.instr(ir.OpStore, []*ir.Value{xs.held, l.scalar(index), l.reify(elem, xs.shape.Inner())}))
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
		l.store(xs, l.integer(i), l.eval(elem, e))
	}
	return xs
}
