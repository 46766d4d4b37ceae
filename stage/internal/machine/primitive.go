package machine

// This file evaluates what the core adds to the calculus, and sends on what has a file of its own.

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
	case *core.Block:
		return m.block(t, s)
	case *core.Leave:
		return m.leave(t, s)
	}
	if susp := forms.Isolated(t); susp != nil {
		return m.isolate(t, susp, s, s)
	}
	operands := m.operands(t, s)
	if v := m.operate(t, operands, s); v != nil {
		return v
	}
	return m.stuckOn(t, s, operands...)
}

// operate returns the value of t from those of its operands, or nil if it is stuck.
func (m *Machine) operate(t core.Term, operands []value, s scope) value {
	switch t := t.(type) {
	case *core.ArrayValue:
		return &array{t.Span, t.Type, s.types, operands, m.epoch, t.Window}
	case *core.LoanValue:
		return &loan{operands[0].(*array), t.Windows}
	case *core.Lookup:
		if index, ok := operands[0].(*scalar); ok {
			i := m.position(t.Span, index, 1, len(t.Values))
			return &scalar{Span: t.Span, Type: m.scalarType(t.Type, s.types), Value: t.Values[i], Const: t.Consts[i]}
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
		down := t.Type.(*core.Down)
		if x := moved(args[0], down.Body.Mode()); x != nil {
			return pointer(t.Span, down, x)
		}
		return nil
	case core.Dup, core.Drop:
		pair := t.Type.(*core.Product)
		if isNeutral(args[0]) {
			return nil
		}
		return tuple(t.Span, pair.At, slices.Repeat(args, len(pair.Elems))...)
	case core.Same:
		if result := m.same(t, args[0], args[1]); result != undecided {
			return m.result(t, num.OfBool(result == fits), s)
		}
		return nil
	case core.Size, core.At, core.WordLE, core.WordBE, core.Char:
		return m.sequencePrimitive(t, args, s)
	case core.Zero:
		return zero(t.Span, t.Type.(*core.Scalar))
	case core.Field:
		return field(args[0], t.Path)
	case core.WithField:
		return withField(args[0], t.Path, args[1])
	case core.Isolate:
		if code, ok := args[0].(*template); ok {
			return m.isolate(t, code.susp, code.scope(), s)
		}
		return nil
	case core.LoadLE, core.LoadBE, core.StoreLE, core.StoreBE, core.Split, core.Rejoin, core.View, core.Thaw:
		return m.slicePrimitive(t, args, s)
	case core.Fail:
		if message, ok := args[0].(*scalar); ok {
			m.fail(source.Errorf(t.Span, "%s", message.Value.Text()))
		}
		return nil
	}
	return m.arrayPrimitive(t, args, s)
}

// isolate runs the body of susp, in the scope inner, for t.
func (m *Machine) isolate(t core.Term, susp *core.Susp, inner, s scope) value {
	v := m.eval(susp.Body, inner)
	if !isNeutral(v) {
		return pointee(v)
	}
	return m.stuck(func() core.Term {
		rest := &core.Susp{Span: susp.Span, At: susp.At, Body: m.quote(v, nil), Result: m.annotation(susp.Span, susp.Result, inner.types)}
		return m.withOperands(t, []core.Term{rest}, s.types)
	})
}

// result returns v as the value of t, whose type is a scalar.
func (m *Machine) result(t *core.Builtin, v num.Value, s scope) value {
	return &scalar{Span: t.Span, Type: m.scalarType(t.Type.(*core.Scalar), s.types), Value: v}
}

// moved returns a value of a scalar type at another mode, or nil if it is neutral.
func moved(v value, mode *core.Mode) value {
	switch x := v.(type) {
	case *scalar:
		return &scalar{Span: x.Span, Type: &core.Scalar{Base: x.Type.Base, At: mode}, Value: x.Value, Const: x.Const}
	case *record:
		fields := slices.Clone(x.fields)
		for i, field := range x.fields {
			fields[i] = moved(field, mode)
		}
		return &record{x.at, &core.Scalar{Base: x.typ.Base, At: mode}, fields}
	}
	return nil
}

func tuple(at source.Span, mode *core.Mode, parts ...value) value {
	return &compound{form: &core.Tuple{Span: at, At: mode}, parts: parts}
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
	var operands [3]value
	var values [3]num.Value
	known := true
	for i, arg := range t.Args {
		operands[i] = m.eval(arg, s)
		if x, ok := operands[i].(*scalar); ok {
			values[i] = x.Value
		} else {
			known = false
		}
	}
	typ := m.scalarType(t.Type, s.types)
	if !known || typ.Base.Var != nil {
		return m.stuckOn(t, s, slices.Clone(operands[:len(t.Args)])...)
	}
	if values[0].Kind == num.String {
		m.reserve(t.Span, uint64(len(values[0].Text())+len(values[1].Text())), 1)
	}
	result, err := num.Apply(t.Op, typ.Base.Kind, values[:len(t.Args)]...)
	if err != nil {
		m.fail(source.Errorf(t.Span, "%v", err))
	}
	return &scalar{Span: t.Span, Type: typ, Value: result}
}

// same compares two values from left to right.
func (m *Machine) same(t *core.Builtin, a, b value) verdict {
	m.step(t)
	if isNeutral(a) || isNeutral(b) {
		return undecided
	}
	x, ok := a.(*compound)
	if !ok {
		return equal(a.(*scalar), b.(*scalar))
	}
	y := b.(*compound)
	if data, ok := x.form.(*core.Construct); ok && data.Con != y.form.(*core.Construct).Con {
		return differs
	}
	for i := range x.parts {
		if result := descend(m, t, func() verdict { return m.same(t, x.parts[i], y.parts[i]) }); result != fits {
			return result
		}
	}
	return fits
}
