package lower

import (
	"example.com/elevator/backend/internal/ir"
	"example.com/elevator/backend/internal/lower/shape"
	"example.com/elevator/internal/core"
	"example.com/elevator/internal/num"
)

// loop emits in, a For or a Loop, with the body that f makes, and returns its
// results as a value of shape s.
func (l *lowerer) loop(in *ir.Instr, s *shape.Shape, f func() []*ir.Value) value {
	body := l.scope.child()
	body.inLoop = true
	l.inside(body, func() { l.yield(f()) })
	results := l.emit(in, body)
	return gather(&results, s)
}

func (l *lowerer) forLoop(t *core.For, e *env) value {
	state := l.shapeOf(t.Type, e)
	bounds := []*ir.Value{l.scalar(l.eval(t.From, e)), l.scalar(l.eval(t.To, e))}
	in := l.instr(ir.OpFor, l.spread(bounds, l.eval(t.Init, e), state, shape.Slices), state.Leaves(nil, shape.Slices)...)
	return l.loop(in, state, func() []*ir.Value {
		e := l.bind(e, t.Index, l.param(l.shapeOf(t.Index.Type, e), shape.Slices))
		e = l.destructure(e, t.State, l.param(state, shape.Slices))
		return l.spread(nil, l.eval(t.Body, e), state, shape.Slices)
	})
}

func (l *lowerer) whileLoop(t *core.While, e *env) value {
	state := l.shapeOf(t.Type, e)
	in := l.instr(ir.OpLoop, l.spread(nil, l.eval(t.Init, e), state, shape.Slices), state.Leaves(nil, shape.Slices)...)
	return l.loop(in, state, func() []*ir.Value {
		pair := l.elems(l.eval(t.Cond, l.destructure(e, t.State, l.param(state, shape.Slices))))
		return l.repeatIf(pair[0], pair[1], state, func() []*ir.Value {
			return l.spread(nil, l.eval(t.Body, l.destructure(e, t.State, pair[1])), state, shape.Slices)
		})
	})
}

// repeatIf ends the body of a Loop. If cond holds, the loop goes on with the
// state that next gives; otherwise result, of shape s, is the loop's.
func (l *lowerer) repeatIf(cond, result value, s *shape.Shape, next func() []*ir.Value) []*ir.Value {
	in := l.instr(ir.OpIf, []*ir.Value{l.scalar(cond)}, s.Leaves(nil, shape.Slices)...)
	again := l.arm(func() value {
		l.yield(next())
		l.scope.block.Exit.Kind = ir.Continue
		return nil
	})
	leave := l.arm(func() value {
		l.yield(l.spread(nil, result, s, shape.Slices))
		return nil
	})
	return l.emit(in, again.scope, leave.scope)
}

// The constructors of the library's list.
const (
	nilCon = iota
	consCon
)

const outOfRange = "index out of range"

// element returns an element of a table whose list staging did not know, by
// walking the list.
func (l *lowerer) element(t table, index value) value {
	counter, boolean := l.scalarShape(num.Int), l.scalarShape(num.Bool)
	atEnd := func(i value) value { return l.arith(num.Eq, boolean, i, l.integer(0)) }
	less := func(i value) value { return l.arith(num.Sub, counter, i, l.integer(1)) }
	list := l.open(t.list)
	if known, ok := list.(*construct); ok {
		if known.con == nilCon {
			return l.failWith(outOfRange)
		}
		rest := func() value {
			return descend(l.budget, func() value { return l.element(table{known.fields[1], t.elem}, less(index)) })
		}
		return l.branch(atEnd(index), func() value { return known.fields[0] }, rest, func() *shape.Shape { return t.elem })
	}
	start := list.(*dynamic)
	return l.loop(l.instr(ir.OpLoop, []*ir.Value{start.held, l.scalar(index)}, t.elem.Go), t.elem, func() []*ir.Value {
		rest, i := l.param(start.shape, shape.Tags).(*dynamic), l.param(counter, shape.Tags)
		l.require(l.scalar(l.is(rest, consCon)), outOfRange)
		return l.repeatIf(l.arith(num.Not, boolean, atEnd(i)), l.field(rest, consCon, 0), t.elem, func() []*ir.Value {
			return []*ir.Value{l.reify(l.field(rest, consCon, 1), start.shape), l.scalar(less(i))}
		})
	})
}
