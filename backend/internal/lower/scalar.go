package lower

import (
	"example.com/elevator/backend/internal/ir"
	"example.com/elevator/backend/internal/lower/shape"
	"example.com/elevator/internal/core"
	"example.com/elevator/internal/num"
)

func kindOf(s *shape.Shape) num.Kind { return s.Go.(ir.Scalar).Kind }

func (l *lowerer) integer(n int) constant { return l.constantOf(num.OfInt(num.Int, int64(n))) }

func isScalar(v value) bool {
	switch v := v.(type) {
	case constant:
		return true
	case *dynamic:
		return v.shape.Kind == shape.Scalar
	}
	return false
}

// plain returns v as a constant or a dynamic scalar. An array holds a suspended
// scalar as the scalar, so a template is forced.
func (l *lowerer) plain(v value) value {
	for v = l.open(v); !isScalar(v); {
		v = l.open(l.force(v))
	}
	return v
}

// scalar returns the IR value of a scalar.
func (l *lowerer) scalar(v value) *ir.Value {
	v = l.plain(v)
	c, ok := v.(constant)
	if !ok {
		return v.(*dynamic).held
	}
	in := l.instr(ir.OpConst, nil, c.shape.Go)
	in.Const = c.Value
	return l.emit(in)[0]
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
	x, xKnown := args[0].(constant)
	if y, yKnown := args[len(args)-1].(constant); xKnown && yKnown && (op != num.Add || len(x.Text())+len(y.Text()) <= num.MaxFoldedText) {
		if v, err := num.Apply(op, kindOf(result), x.Value, y.Value); err == nil {
			return constant{v, result}
		}
	}
	in := l.instr(ir.OpArith, l.scalars(args), result.Go)
	in.Arith = op
	return &dynamic{held: l.emit(in)[0], shape: result}
}

func (l *lowerer) lookup(values []num.Value, index value, result *shape.Shape) value {
	if i, ok := index.(constant); ok && i.Uint() < uint64(len(values)) {
		return constant{values[i.Uint()], result}
	}
	in := l.instr(ir.OpLookup, []*ir.Value{l.scalar(index)}, result.Go)
	in.Table = values
	return &dynamic{held: l.emit(in)[0], shape: result}
}

func (l *lowerer) goCall(t *core.GoCall, e *env) value {
	s := l.shapeOf(t.Type, e)
	in := l.instr(ir.OpExtern, l.scalars(l.evalAll(t.Args, e)), s.Leaves(nil, shape.Tags)...)
	in.Extern = t.Func
	results := l.emit(in)
	return gather(&results, s)
}
