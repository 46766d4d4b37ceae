package lower

import (
	"example.com/elevator/backend/internal/ir"
	"example.com/elevator/backend/internal/lower/shape"
	"example.com/elevator/internal/core"
	"example.com/elevator/internal/gotype"
	"example.com/elevator/internal/num"
)

func kindOf(s *shape.Shape) num.Kind { return s.Go.(ir.Scalar).Kind }

func (l *lowerer) integer(n int) constant { return l.constantOf(num.OfInt(num.Int, int64(n))) }

func isScalar(v value) bool {
	switch v := v.(type) {
	case constant, *record:
		return true
	case *dynamic:
		return v.shape.Kind == shape.Scalar
	}
	return false
}

// shapeOfScalar returns the shape of a value for which isScalar holds.
func shapeOfScalar(v value) *shape.Shape {
	switch v := v.(type) {
	case constant:
		return v.shape
	case *record:
		return v.shape
	}
	return v.(*dynamic).shape
}

// number returns n as an integer of shape s.
func (l *lowerer) number(n int64, s *shape.Shape) constant {
	return constant{Value: num.OfInt(kindOf(s), n), shape: s}
}

// plain returns v as a value for which isScalar holds. An array holds a suspended
// scalar as the scalar, so a template is forced.
func (l *lowerer) plain(v value) value {
	for v = l.open(v); !isScalar(v); {
		v = l.open(l.force(v))
	}
	return v
}

// scalar returns the IR value of a scalar.
func (l *lowerer) scalar(v value) *ir.Value {
	switch v := l.plain(v).(type) {
	case constant:
		if v.variesByPlatform() {
			return l.named(v)
		}
		in := l.instr(ir.OpConst, nil, v.shape.Go)
		in.Const, in.Spelling = v.Value, v.spelling
		return l.emit(in)[0]
	case *record:
		return l.structValue(v)
	default:
		return v.(*dynamic).held
	}
}

func (l *lowerer) scalars(values []value) []*ir.Value {
	held := make([]*ir.Value, len(values))
	for i, v := range values {
		held[i] = l.scalar(v)
	}
	return held
}

// arith folds an operation on constants, unless it fails: that is for run time.
func (l *lowerer) arith(op num.Op, result *shape.Shape, args ...value) value {
	if op == num.Relaxed {
		return l.truth(l.fast && kindOf(shapeOfScalar(l.plain(args[0]))) == num.Float32)
	}
	if v, ok := fold(op, kindOf(result), args); ok {
		return constant{Value: v, shape: result}
	}
	in := l.instr(ir.OpArith, l.scalars(args), result.Go)
	in.Arith = op
	return &dynamic{held: l.emit(in)[0], shape: result}
}

func fold(op num.Op, result num.Kind, args []value) (v num.Value, ok bool) {
	var operands [3]num.Value
	for i, arg := range args {
		c, known := arg.(constant)
		if !known || c.variesByPlatform() {
			return v, false
		}
		operands[i] = c.Value
	}
	if op == num.Add && len(operands[0].Text())+len(operands[1].Text()) > num.MaxFoldedText {
		return v, false
	}
	v, err := num.Apply(op, result, operands[:]...)
	return v, err == nil
}

// calc is arith for an operation that decides its result's type, on operands for
// which isScalar holds.
func (l *lowerer) calc(op num.Op, args ...value) value {
	s := shapeOfScalar(args[0])
	if kind, same := op.Result(kindOf(s)); !same {
		s = l.scalarShape(kind)
	}
	return l.arith(op, s, args...)
}

// convertTo returns a number in the shape s.
func (l *lowerer) convertTo(v value, s *shape.Shape) value {
	v = l.plain(v)
	if shapeOfScalar(v) == s {
		return v
	}
	return l.arith(num.Convert, s, v)
}

func (l *lowerer) toInt(v value) value { return l.convertTo(v, l.scalarShape(num.Int)) }

// choose returns the scalar x if cond holds, and otherwise y.
func (l *lowerer) choose(cond, x, y value) value {
	if known, ok := cond.(constant); ok && known.Bool() {
		return x
	} else if ok {
		return y
	}
	s := shapeOfScalar(x)
	return &dynamic{held: l.op(ir.OpSelect, s.Go, l.scalars([]value{cond, x, y})...), shape: s}
}

// lookup returns an entry of a table. Names holds those that are extern constants.
func (l *lowerer) lookup(values []num.Value, names map[int]*gotype.Const, index value, result *shape.Shape) value {
	if i, ok := index.(constant); ok && i.Uint() < uint64(len(values)) {
		c := constant{Value: values[i.Uint()], shape: result}
		if named := names[int(i.Int())]; named != nil {
			c.spelling = l.spelling(ir.Spelling{Named: named})
		}
		return c
	}
	in := l.instr(ir.OpLookup, []*ir.Value{l.scalar(index)}, result.Go)
	in.Table, in.Names = values, names
	return &dynamic{held: l.emit(in)[0], shape: result}
}

func (l *lowerer) goCall(t *core.GoCall, e *env) value {
	s := l.shapeOf(t.Type, e)
	in := l.instr(ir.OpExtern, l.scalars(l.evalAll(t.Args, e)), s.Leaves(nil, shape.Tags)...)
	in.Extern = t.Func
	results := l.emit(in)
	return gather(&results, s)
}
