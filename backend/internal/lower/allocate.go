package lower

import (
	"slices"

	"example.com/elevator/backend/internal/ir"
	"example.com/elevator/backend/internal/lower/shape"
	"example.com/elevator/internal/core"
)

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
		cell = l.spareCell(s.Go.(*ir.Data))
	}
	in := l.instr(ir.OpConstruct, nil, s.Go)
	in.Con = s.Cons()[known.con]
	if cell != nil {
		in.Op, in.Args = ir.OpRebuild, []*ir.Value{cell}
	}
	for i, field := range l.shapes.Fields(s, known.con) {
		in.Args = append(in.Args, l.reify(known.fields[i], field))
	}
	return l.emit(in)[0]
}

// spareCell takes a cell for data of type t, or else one that is of that type for
// some arguments of the export's type parameters.
func (l *lowerer) spareCell(t *ir.Data) *ir.Value {
	if cell := l.reclaim(identicalTo(t), slices.Backward); cell != nil {
		return cell
	}
	return l.reclaim(func(u ir.Type) bool {
		_, isData := u.(*ir.Data)
		return isData && mayCoincide(t, u)
	}, slices.Backward)
}

func mayCoincide(t, u ir.Type) bool {
	_, tIsParam := t.(*ir.TypeParam)
	_, uIsParam := u.(*ir.TypeParam)
	tData, tIsData := t.(*ir.Data)
	if uData, ok := u.(*ir.Data); ok && tIsData {
		return tData.Decl == uData.Decl && slices.EqualFunc(tData.Args, uData.Args, mayCoincide)
	}
	return tIsParam || uIsParam || ir.Identical(t, u)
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
	if wrapped := onlyCalls(body); wrapped != nil && l.deferred[wrapped] == nil && ir.Identical(wrapped.Type, s.Go) {
		return wrapped
	}
	return l.emit(l.instr(ir.OpClosure, nil, s.Go), body)[0]
}

// onlyCalls returns the function that the body of a closure just passes its
// parameters to, or nil. A recursion that wrapped it at each level would make an
// ever longer chain.
func onlyCalls(body *scope) *ir.Value {
	if body.instrs.len != 1 || body.dead() {
		return nil
	}
	call := body.instrs.first.value
	if call == nil || call.Op != ir.OpApply || !slices.Equal(call.Args[1:], body.block.Params) || !slices.Equal(call.Results, body.block.Exit.Args) ||
		slices.Contains(body.block.Params, call.Args[0]) {
		return nil
	}
	return call.Args[0]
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
