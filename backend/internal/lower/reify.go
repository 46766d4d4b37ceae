package lower

// This file moves between what is known of a value and the Go values that hold
// it. Since a dynamic value carries its own shape, and is taken apart like any
// other when that is not the shape wanted, this is also every coercion that
// polymorphism needs.

import (
	"example.com/elevator/backend/internal/ir"
	"example.com/elevator/backend/internal/lower/shape"
)

// gather takes from leaves the Go values that hold a value of shape s.
func gather(leaves *[]*ir.Value, s *shape.Shape) value {
	switch s.Kind {
	case shape.Tuple:
		elems := make([]value, len(s.Parts))
		for i, part := range s.Parts {
			elems[i] = gather(leaves, part)
		}
		return tupleOf(elems...)
	case shape.Eager:
		return ready{gather(leaves, s.Inner())}
	}
	v := &dynamic{held: (*leaves)[0], shape: s}
	*leaves = (*leaves)[1:]
	return v
}

// param adds to the current block the parameters that hold a value of shape s.
func (l *lowerer) param(s *shape.Shape, arrays shape.Arrays) value {
	leaves := l.params(s.Leaves(nil, arrays))
	return gather(&leaves, s)
}

// open strips from v the layers that only say how Go holds it.
func (l *lowerer) open(v value) value {
	for {
		d, ok := v.(*dynamic)
		if !ok {
			return v
		}
		switch s := d.shape; s.Kind {
		case shape.Packed:
			v = &dynamic{held: d.held, shape: s.Inner()}
		case shape.Boxed:
			v = &dynamic{held: l.cast(ir.OpUnbox, d.held, s.Inner().Go), shape: s.Inner()}
		case shape.Eager:
			return ready{&dynamic{held: d.held, shape: s.Inner()}}
		case shape.Tuple:
			elems := make([]value, len(s.Parts))
			for i := range elems {
				elems[i] = l.unpack(d, i)
			}
			return tupleOf(elems...)
		default:
			return v
		}
	}
}

func (l *lowerer) unpack(d *dynamic, i int) *dynamic {
	part := d.shape.Parts[i]
	in := l.instr(ir.OpUnpack, []*ir.Value{d.held}, part.Go)
	in.Field = i
	return &dynamic{held: l.emit(in)[0], shape: part}
}

func (l *lowerer) cast(op ir.Op, v *ir.Value, to ir.Type) *ir.Value {
	if ir.Identical(v.Type, to) {
		return v
	}
	return l.op(op, to, v)
}

func (l *lowerer) elems(v value) []value { return l.open(v).(*tuple).elems }

// spread appends to leaves the Go values that hold v in shape s.
func (l *lowerer) spread(leaves []*ir.Value, v value, s *shape.Shape, arrays shape.Arrays) []*ir.Value {
	switch {
	case s.Kind == shape.Tuple:
		for i, elem := range l.elems(v) {
			leaves = l.spread(leaves, elem, s.Parts[i], arrays)
		}
		return leaves
	case s.Kind == shape.Eager:
		return l.spread(leaves, l.forceEarly(v, s), s.Inner(), arrays)
	case s.Kind == shape.Array && arrays == shape.Slices:
		return append(leaves, l.sliceAs(v, s))
	}
	return append(leaves, l.reify(v, s))
}

// reify returns the one Go value that holds v in shape s.
func (l *lowerer) reify(v value, s *shape.Shape) *ir.Value {
	if d, ok := v.(*dynamic); ok && d.serves(s) {
		return d.held
	}
	switch s.Kind {
	case shape.Scalar:
		return l.scalar(v)
	case shape.View:
		return l.sliceAs(v, s)
	case shape.Opaque:
		return l.open(v).(*dynamic).held
	case shape.Packed:
		return l.reify(v, s.Inner())
	case shape.Boxed:
		return l.cast(ir.OpBox, l.reify(v, s.Inner()), s.Go)
	case shape.Eager:
		return l.reify(l.forceEarly(v, s), s.Inner())
	case shape.Tuple:
		var fields []*ir.Value
		for i, elem := range l.elems(v) {
			fields = append(fields, l.reify(elem, s.Parts[i]))
		}
		return l.op(ir.OpPack, s.Go, fields...)
	}
	switch v := l.open(v).(type) {
	case *dynamic:
		if v.serves(s) {
			return v.held
		}
		return l.allocate(v, s)
	case interface{ made() *origin }:
		return l.allocateOnce(v.(value), v.made(), s)
	default:
		return l.allocate(v, s)
	}
}

// serves reports whether d is already held as s asks. Linear code writes over
// its cells, so it must not be given ones that others may see.
func (d *dynamic) serves(s *shape.Shape) bool {
	return len(d.given) == 0 && (s.Copyable || !d.shape.Copyable || s.Kind == shape.Func) && ir.Identical(d.held.Type, s.Go)
}

// forceEarly returns the result of the template t, which the Eager shape s holds
// in its place.
func (l *lowerer) forceEarly(t value, s *shape.Shape) value {
	return l.takeLiberty(s, func() value { return l.force(t) })
}

// takeLiberty runs f, which s lets run at another time than the calculus does.
// If anything could tell, the liberty is withdrawn and this attempt is void.
func (l *lowerer) takeLiberty(s *shape.Shape, f func() value) value {
	scope, risks := l.scope, l.scope.risks.len
	defer func() {
		if s.Provisional && (scope.dead() || scope.risks.len > risks) {
			l.shapes.Withdraw(s)
		}
	}()
	return f()
}
