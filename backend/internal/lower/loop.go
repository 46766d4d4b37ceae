package lower

import (
	"example.com/elevator/backend/internal/ir"
	"example.com/elevator/internal/core"
	"example.com/elevator/internal/source"
)

// loopBody returns the scope of a For or a Loop, which yields what f returns.
func (l *lowerer) loopBody(f func() []*ir.Value) *scope {
	body := l.scope.child()
	body.inLoop = true
	l.inside(body, func() { l.yield(f()) })
	return body
}

// state adds to the current block the parameters of lay, and returns what they carry.
func (l *lowerer) state(lay *layout) value {
	params := l.params(lay.types(nil))
	return l.unpackAs(&params, lay, false)
}

// emitLoop emits a For or a Loop whose state starts as init, and returns the last state.
func (l *lowerer) emitLoop(op ir.Op, bounds []value, init value, lay *layout, body *scope) value {
	results := l.emit(withResults(l.instr(op, l.pack(l.scalars(bounds), init, lay)), lay), body)
	return l.unpackAs(&results, lay, false)
}

// maxBuilding is the most operations in a loop that is unrolled because it builds
// a list, and maxBuilt the most iterations.
const maxBuilding, maxBuilt = 4096, 64

func (l *lowerer) forLoop(t *core.For, e *env) value {
	from, to, step := l.plain(l.eval(t.From, e)), l.plain(l.eval(t.To, e)), value(nil)
	if t.Step != nil {
		step = l.plain(l.eval(t.Step, e))
	}
	init := l.eval(t.Init, e)
	r := l.rangeOf(from, to, step)
	iterate := func(index, state value) value {
		return l.eval(t.Body, l.destructure(l.bind(e, t.Index, index), t.State, state))
	}
	trips, known := r.trips()
	if t.Unroll && !known {
		panic(notUnrolled(t.Span))
	}
	for lay, unroll := l.layoutOf(init, l.shapeOf(t.Type, e)), t.Unroll; !unroll; {
		var m misfit
		before := l.budget.emitted
		body := l.loopBody(func() []*ir.Value {
			index := r.index(&dynamic{held: l.params([]ir.Type{r.counter.Go})[0], shape: r.counter})
			next := iterate(index, l.state(lay))
			m = lay.admit(next)
			return l.pack(nil, next, lay)
		})
		if m == 0 {
			return l.emitLoop(ir.OpFor, []value{r.from, r.to}, init, lay, body)
		}
		unroll = m == resized && known && trips <= maxBuilt && trips*(l.budget.emitted-before) <= maxBuilding
	}
	for k := range trips {
		l.budget.step()
		init = iterate(r.nth(l, k), init)
	}
	return init
}

func notUnrolled(at source.Span) *source.Diagnostic {
	return source.Errorf(at, "this static for cannot be unrolled: how often it runs is only known at run time").
		Hintf("give it a list whose length is known at generation time, such as [a, b, c], or remove \"static\"")
}

func (l *lowerer) whileLoop(t *core.While, e *env) value {
	init := l.eval(t.Init, e)
	test := func(state value) (cond, next value) {
		pair := l.elems(l.eval(t.Cond, l.destructure(e, t.State, state)))
		return pair[0], pair[1]
	}
	iterate := func(state value) value { return l.eval(t.Body, l.destructure(e, t.State, state)) }
	for t.Unroll {
		cond, state := test(init)
		if more, known := l.plain(cond).(constant); !known {
			panic(notUnrolled(t.Span))
		} else if !more.Bool() {
			return state
		}
		init = iterate(state)
	}
	for lay := l.layoutOf(init, l.shapeOf(t.Type, e)); ; {
		var m misfit
		body := l.loopBody(func() []*ir.Value {
			cond, state := test(l.state(lay))
			m = lay.admit(state)
			return l.repeatIf(cond, state, lay, func() []*ir.Value {
				next := iterate(state)
				m |= lay.admit(next)
				return l.pack(nil, next, lay)
			})
		})
		if m == 0 {
			return l.emitLoop(ir.OpLoop, nil, init, lay, body)
		}
	}
}

// repeatIf ends the body of a Loop. If cond holds, the loop goes on with the
// state that next gives; otherwise result, which lay admits, is the loop's.
func (l *lowerer) repeatIf(cond, result value, lay *layout, next func() []*ir.Value) []*ir.Value {
	in := withResults(l.instr(ir.OpIf, []*ir.Value{l.scalar(cond)}), lay)
	again := l.arm(func() value {
		l.yield(next())
		l.scope.block.Exit.Kind = ir.Continue
		return nil
	})
	leave := l.arm(func() value {
		l.yield(l.pack(nil, result, lay))
		return nil
	})
	return l.emit(in, again.scope, leave.scope)
}
