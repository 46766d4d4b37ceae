package lower

// This file moves between what is known of a value and the Go values that hold
// it. Since a dynamic value carries its own shape, and is taken apart like any
// other when that is not the shape wanted, this is also every coercion that
// polymorphism needs.

import (
	"slices"

	"example.com/elevator/backend/internal/ir"
	"example.com/elevator/backend/internal/lower/shape"
	"example.com/elevator/internal/core"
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

// allocateOnce puts a value that may be used again in memory where it was made,
// and so outside any loop that uses it.
func (l *lowerer) allocateOnce(v value, o *origin, s *shape.Shape) *ir.Value {
	if data, ok := v.(*construct); !s.Copyable || ok && (len(data.fields) == 0 || s.Forces) {
		return l.allocate(v, s)
	}
	if o.built == nil || !o.built.serves(s) {
		l.back(o.home.current(), func() { o.built = &dynamic{held: l.allocate(v, s), shape: s} })
	}
	return o.built.held
}

// allocate builds a tag, data or closures.
func (l *lowerer) allocate(v value, s *shape.Shape) *ir.Value {
	return descend(l.budget, func() *ir.Value {
		switch s.Kind {
		case shape.Array:
			return l.tag(v, s)
		case shape.Data:
			return l.data(v, s)
		case shape.Overloaded:
			closures := make([]*ir.Value, len(s.Parts))
			for i, part := range s.Parts {
				closures[i] = l.closure(v, part)
			}
			return l.op(ir.OpPack, s.Go, closures...)
		}
		return l.closure(v, s)
	})
}

func (l *lowerer) data(v value, s *shape.Shape) *ir.Value {
	known, ok := v.(*construct)
	if !ok {
		return l.convert(v.(*dynamic), s)
	}
	var cell *ir.Value
	if !s.Copyable && len(known.fields) > 0 {
		cell = l.reclaim(s.Go, slices.Backward)
	}
	in := l.instr(ir.OpConstruct, nil, s.Go)
	if in.Con = s.Cons()[known.con]; cell != nil {
		in.Op, in.Args = ir.OpRebuild, []*ir.Value{cell}
	}
	for i, field := range l.shapes.Fields(s, known.con) {
		in.Args = append(in.Args, l.reify(known.fields[i], field))
	}
	return l.emit(in)[0]
}

func (l *lowerer) closure(f value, s *shape.Shape) *ir.Value {
	if evaluated, ok := f.(ready); ok && s.Merged {
		return l.reify(evaluated.result, s.Inner())
	}
	body := l.scope.child()
	l.inside(body, func() {
		for step := s; ; step = step.Inner() {
			var types []core.Type
			step, types = l.shapes.Instance(step, l.shapes.Unknown)
			next := l.takeParams(step, types)
			if !step.Merged {
				l.yield(l.spread(nil, next(f), step.Inner(), shape.Tags))
				return
			}
			f = l.takeLiberty(step, func() value { return next(f) })
		}
	})
	// A body that always fails may have stopped short of its last parameters.
	for _, t := range s.Go.(*ir.Signature).Params[len(body.block.Params):] {
		body.block.Params = append(body.block.Params, &ir.Value{Type: t})
	}
	return l.emit(l.instr(ir.OpClosure, nil, s.Go), body)[0]
}

// takeParams adds to the current block the parameters for one step of a
// function, and returns the means to apply a function to them and to types.
func (l *lowerer) takeParams(step *shape.Shape, types []core.Type) func(f value) value {
	params := step.Params()
	args := make([]value, max(len(params), len(types)))
	for i := range args {
		if types != nil && types[i] != nil {
			args[i] = typeArg{types[i]}
		} else {
			args[i], params = l.param(params[0], shape.Tags), params[1:]
		}
	}
	if _, isTemplate := step.Source.(*core.Up); !isTemplate {
		return func(f value) value { return l.apply(f, args...) }
	} else if len(args) > 0 {
		return func(f value) value { return l.forceWith(f, args) }
	}
	return l.force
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
