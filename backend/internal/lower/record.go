package lower

// This file handles Go structs. One that is just a few numbers is kept as its
// fields, and read and written a field at a time, so that the passes over loops
// see only scalars.

import (
	"slices"

	"example.com/elevator/backend/internal/ir"
	"example.com/elevator/backend/internal/lower/shape"
	"example.com/elevator/internal/core"
	"example.com/elevator/internal/gotype"
	"example.com/elevator/internal/num"
)

// maxRecord is the most numbers in a struct that is kept as its fields.
const maxRecord = 16

// numbersIn returns how many numbers a struct consists of, or more than
// maxRecord if it holds anything else.
func numbersIn(s *gotype.Struct) (n int) {
	if s == nil || len(s.Hidden) > 0 || len(s.Fields) == 0 {
		return maxRecord + 1
	}
	for _, field := range s.Fields {
		if num.Numbers.Has(field.Type.Kind) {
			n++
		} else {
			n += numbersIn(field.Type.Struct)
		}
		if n > maxRecord {
			break
		}
	}
	return n
}

// structOf returns the Go struct that s is, or nil.
func structOf(s *shape.Shape) *gotype.Struct {
	scalar, _ := s.Go.(ir.Scalar)
	if s.Kind != shape.Scalar {
		return nil
	}
	return scalar.Struct
}

func (l *lowerer) fieldShape(field *gotype.Field) *shape.Shape {
	return l.shapes.Scalar(core.BaseOf(field.Type))
}

// fieldShapes returns those of the fields of s if it is kept as its fields, and otherwise nil.
func (l *lowerer) fieldShapes(s *shape.Shape) (shapes []*shape.Shape) {
	if numbersIn(structOf(s)) <= maxRecord {
		for _, field := range structOf(s).Fields {
			shapes = append(shapes, l.fieldShape(field))
		}
	}
	return shapes
}

// fields returns those of a struct for which there are fieldShapes.
func (l *lowerer) fields(v value) (fields []value) {
	v = l.plain(v)
	if r, ok := v.(*record); ok {
		return r.fields
	}
	for _, field := range structOf(shapeOfScalar(v)).Fields {
		fields = append(fields, l.getField(v, []*gotype.Field{field}))
	}
	return fields
}

func pathOf(fields []*gotype.Field) (path ir.FieldPath) {
	for _, field := range fields {
		path = path.Dot(field.Name)
	}
	return path
}

// fieldIndex returns the place of a field in the struct s.
func fieldIndex(s *shape.Shape, field *gotype.Field) int {
	return slices.Index(structOf(s).Fields, field)
}

func (l *lowerer) getField(v value, path []*gotype.Field) value {
	if len(path) == 0 {
		return v
	}
	v = l.plain(v)
	if r, ok := v.(*record); ok {
		return l.getField(r.fields[fieldIndex(r.shape, path[0])], path[1:])
	}
	s := l.fieldShape(path[len(path)-1])
	in := l.instr(ir.OpGetField, []*ir.Value{l.scalar(v)}, s.Go)
	in.Path = l.selector(shapeOfScalar(v), path)
	return &dynamic{held: l.emit(in)[0], shape: s}
}

func (l *lowerer) withField(v value, path []*gotype.Field, field value) value {
	if len(path) == 0 {
		return l.plain(field)
	}
	v = l.plain(v)
	s := shapeOfScalar(v)
	if r, ok := v.(*record); ok {
		fields, i := slices.Clone(r.fields), fieldIndex(s, path[0])
		fields[i] = l.withField(fields[i], path[1:], field)
		return &record{shape: s, fields: fields}
	}
	return &dynamic{held: l.update(l.scalar(v), l.selector(s, path), field), shape: s}
}

// selector returns how Go code selects a field of the struct s. That leaves out
// an embedded struct that the package cannot name.
func (l *lowerer) selector(s *shape.Shape, path []*gotype.Field) ir.FieldPath {
	var named []*gotype.Field
	current := structOf(s)
	for _, field := range path {
		if route := current.Paths[field.Name]; len(route) > 0 && route[len(route)-1] == field {
			named, current = append(named, field), field.Type.Struct
		}
	}
	return pathOf(named)
}

func (l *lowerer) update(old *ir.Value, path ir.FieldPath, field value) *ir.Value {
	in := l.instr(ir.OpWithField, []*ir.Value{old, l.scalar(field)}, old.Type)
	in.Path = path
	return l.emit(in)[0]
}

// zero returns Go's zero value of a scalar type.
func (l *lowerer) zero(s *shape.Shape) value {
	if kind := kindOf(s); kind != num.Opaque {
		return constant{Value: num.Value{Kind: kind}, shape: s}
	}
	shapes := l.fieldShapes(s)
	if shapes == nil {
		return &dynamic{held: l.op(ir.OpZero, s.Go), shape: s}
	}
	r := &record{shape: s}
	for _, field := range shapes {
		r.fields = append(r.fields, l.zero(field))
	}
	return r
}

// structValue puts a record together.
func (l *lowerer) structValue(r *record) *ir.Value {
	held := l.op(ir.OpZero, r.shape.Go)
	for i, field := range structOf(r.shape).Fields {
		if r.fields[i] != l.zero(l.fieldShape(field)) {
			held = l.update(held, ir.FieldPath(field.Name), r.fields[i])
		}
	}
	return held
}

// loadPart returns the element at i, or its field at path, which has shape s.
func (l *lowerer) loadPart(xs, i *ir.Value, path ir.FieldPath, s *shape.Shape) value {
	if shapes := l.fieldShapes(s); shapes != nil {
		r := &record{shape: s}
		for k, field := range structOf(s).Fields {
			r.fields = append(r.fields, l.loadPart(xs, i, path.Dot(field.Name), shapes[k]))
		}
		return r
	}
	in := l.instr(ir.OpLoad, []*ir.Value{xs, i}, s.Go)
	if path != "" {
		in.Op, in.Path = ir.OpLoadField, path
	}
	return &dynamic{held: l.emit(in)[0], shape: s}
}

// storePart is the reverse of loadPart.
func (l *lowerer) storePart(xs, i *ir.Value, path ir.FieldPath, s *shape.Shape, v value) {
	if shapes := l.fieldShapes(s); shapes != nil {
		for k, field := range l.fields(v) {
			l.storePart(xs, i, path.Dot(structOf(s).Fields[k].Name), shapes[k], field)
		}
		return
	}
	in := l.instr(ir.OpStore, []*ir.Value{xs, i, l.reify(v, s)})
	if path != "" {
		in.Op, in.Path = ir.OpStoreField, path
	}
	l.emit(in)
}
