package machine

// This file evaluates what the core adds to the calculus, but for arrays and lifting.

import (
	"slices"

	"example.com/elevator/internal/core"
	"example.com/elevator/internal/num"
	"example.com/elevator/internal/source"
	"example.com/elevator/stage/internal/forms"
)

func (m *Machine) primitive(t core.Term, s scope) value {
	switch t := t.(type) {
	case *core.Lit:
		return m.literal(t, s)
	case *core.For:
		return m.forLoop(t, s)
	case *core.While:
		return m.whileLoop(t, s)
	}
	operands := m.evalAll(forms.Operands(t), s)
	if v := m.operate(t, operands, s); v != nil {
		return v
	}
	return m.stuckOn(t, s, operands...)
}

// operate returns the value of t from those of its operands, or nil if it is stuck.
func (m *Machine) operate(t core.Term, operands []value, s scope) value {
	switch t := t.(type) {
	case *core.ArrayValue:
		return &array{t, s.types, operands, m.epoch}
	case *core.Lookup:
		if index, ok := operands[0].(*scalar); ok {
			return &scalar{Span: t.Span, Type: m.scalarType(t.Type, s.types), Value: t.Values[m.position(t.Span, index, len(t.Values))]}
		}
	case *core.Builtin:
		return m.builtin(t, operands, s)
	case *core.GoCall:
		m.callingGo()
	}
	return nil
}

func (m *Machine) builtin(t *core.Builtin, args []value, s scope) value {
	switch t.Prim {
	case core.Lift:
		return m.lift(t, args[0], s)
	case core.Table:
		return m.table(t, args[0], s)
	case core.Share:
		x, ok := args[0].(*scalar)
		if !ok {
			return nil
		}
		down := t.Type.(*core.Down)
		return pointer(t.Span, down, x.at(down.Body.Mode()))
	case core.Fail:
		if message, ok := args[0].(*scalar); ok {
			m.fail(source.Errorf(t.Span, "%s", message.Value.Text()))
		}
		return nil
	}
	return m.arrayPrimitive(t, args, s)
}

// at returns x at another mode.
func (x *scalar) at(mode *core.Mode) *scalar {
	return &scalar{Span: x.Span, Type: &core.Scalar{Base: x.Type.Base, At: mode}, Value: x.Value}
}

func pointer(at source.Span, down *core.Down, v value) value {
	return &compound{form: &core.Store{Span: at, At: down.At, From: down.Body.Mode(), Implicit: down.Implicit}, parts: []value{v}}
}

func (m *Machine) literal(t *core.Lit, s scope) value {
	if t.Type.Base.Var == nil {
		return (*scalar)(t)
	}
	if lit := forms.Literal(t, m.scalarType(t.Type, s.types)); lit.Type.Base.Var == nil {
		return (*scalar)(lit)
	}
	return m.stuck(func() core.Term { return m.retypeLiteral(t, s) })
}

func (m *Machine) retypeLiteral(t *core.Lit, s scope) *core.Lit {
	if t.Type.Base.Var == nil {
		return t
	}
	return forms.Literal(t, m.annotation(t.Span, t.Type, s.types).(*core.Scalar))
}

func (m *Machine) arith(t *core.Arith, s scope) value {
	x := m.eval(t.Args[0], s)
	y := x
	if len(t.Args) == 2 {
		y = m.eval(t.Args[1], s)
	}
	return m.compute(t, x, y, s)
}

// compute applies t to x and y, which is x again for a unary operation.
func (m *Machine) compute(t *core.Arith, x, y value, s scope) value {
	typ := m.scalarType(t.Type, s.types)
	if isNeutral(x) || isNeutral(y) || typ.Base.Var != nil {
		return m.stuckOn(t, s, []value{x, y}[:len(t.Args)]...)
	}
	a, b := x.(*scalar).Value, y.(*scalar).Value
	if a.Kind == num.String {
		m.reserve(t.Span, uint64(len(a.Text())+len(b.Text())), 1)
	}
	result, err := num.Apply(t.Op, typ.Base.Kind, a, b)
	if err != nil {
		m.fail(source.Errorf(t.Span, "%v", err))
	}
	return &scalar{Span: t.Span, Type: typ, Value: result}
}

func (m *Machine) forLoop(t *core.For, s scope) value {
	from := m.eval(t.From, s)
	to := m.eval(t.To, s)
	state := m.eval(t.Init, s)
	for !slices.ContainsFunc([]value{from, to}, isNeutral) {
		index := from.(*scalar)
		kind := index.Value.Kind
		if more, _ := num.Apply(num.Lt, num.Bool, index.Value, to.(*scalar).Value); !more.Bool() {
			return state
		}
		inner, verdict := m.fit(t.State, state, s.bind(t.Index, index))
		if verdict != fits {
			break
		}
		state = m.eval(t.Body, inner)
		from = &scalar{Span: index.Span, Type: index.Type, Value: num.OfUint(kind, index.Value.Uint()+1)}
	}
	return m.stuck(func() core.Term {
		return m.reduceFor(t, m.quoteAll([]value{from, to, state}, nil), s, nil)
	})
}

func (m *Machine) whileLoop(t *core.While, s scope) value {
	for state := m.eval(t.Init, s); ; {
		inner, verdict := m.fit(t.State, state, s)
		if verdict != fits {
			return m.stuck(func() core.Term { return m.reduceWhile(t, m.quote(state, nil), s, nil) })
		}
		outcome := m.eval(t.Cond, inner)
		more, next := condition(outcome)
		if more != nil && !more.Value.Bool() {
			return next
		}
		if more != nil {
			inner, verdict = m.fit(t.State, next, s)
		}
		if more == nil || verdict != fits {
			return m.stuckMatch(forms.AfterCondition(t, nil), outcome, s)
		}
		state = m.eval(t.Body, inner)
	}
}

// condition takes apart the value of a loop's condition. The flag is nil if it is not known.
func condition(outcome value) (flag *scalar, state value) {
	pair, ok := outcome.(*compound)
	if !ok {
		return nil, nil
	}
	first := pair.parts[0]
	if stored, ok := first.(*compound); ok {
		first = stored.parts[0]
	}
	flag, _ = first.(*scalar)
	return flag, pair.parts[1]
}
