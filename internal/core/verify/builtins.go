package verify

import (
	"slices"

	"example.com/elevator/internal/core"
	"example.com/elevator/internal/num"
)

// operands gives the number of type arguments and of arguments of each primitive.
var operands = [...][2]int{
	core.Read: {1, 2}, core.Write: {1, 3}, core.WithAlloc: {2, 3},
	core.Get: {1, 2}, core.Set: {1, 3}, core.Len: {1, 1}, core.Alloc: {1, 2}, core.Free: {1, 1},
	core.Lift: {0, 1}, core.Share: {0, 1}, core.Dup: {0, 1}, core.Drop: {0, 1}, core.Table: {0, 1}, core.Fail: {0, 1},
	core.LoadLE: {0, 2}, core.LoadBE: {0, 2}, core.StoreLE: {0, 3}, core.StoreBE: {0, 3},
	core.Split: {1, several}, core.Rejoin: {1, several}, core.View: {1, 1}, core.Thaw: {1, 1}, core.Isolate: {0, 1},
	core.Size: {0, 1}, core.At: {0, 2}, core.WordLE: {0, 2}, core.WordBE: {0, 2}, core.Char: {0, 1}, core.Same: {0, 2},
	core.Zero: {0, 0}, core.Field: {0, 1}, core.WithField: {0, 2},
}

// several stands for two or more.
const several = -1

func (c *checker) builtin(t *core.Builtin, m *core.Mode) core.Type {
	types, args := operands[t.Prim][0], operands[t.Prim][1]
	c.require(len(t.TypeArgs) == types && (len(t.Args) == args || args == several && len(t.Args) >= 2), t.Span, "wrong number of operands")
	needsPath := t.Prim == core.Field || t.Prim == core.WithField
	c.require((len(t.Path) > 0) == needsPath || t.Prim == core.Get || t.Prim == core.Set, t.Span, "a path does not fit its primitive")
	switch t.Prim {
	case core.Read, core.Write, core.WithAlloc:
		return c.paperArray(t, m)
	case core.Lift:
		from, up := c.term(t.Args[0], m), as[*core.Up](t.Span, t.Type, "a template")
		c.properType(t.Span, up)
		c.require(len(up.Context) == 0 && core.Liftable(from, up.Body), t.Span, "this value cannot be lifted")
		return up
	case core.Share:
		s, down := c.scalar(t.Args[0], m, m, num.Scalars), as[*core.Down](t.Span, t.Type, "a pointer")
		c.properType(t.Span, down)
		return &core.Down{At: m, Body: &core.Scalar{Base: s.Base, At: down.Body.Mode()}}
	case core.Dup:
		s := c.scalar(t.Args[0], m, m, num.Scalars)
		return &core.Product{At: m, Elems: []core.Type{s, s}}
	case core.Drop:
		c.scalar(t.Args[0], m, m, num.Scalars)
		return &core.Product{At: m}
	case core.Table:
		list, up := as[*core.Data](t.Span, c.term(t.Args[0], m), "a list"), as[*core.Up](t.Span, t.Type, "a template")
		c.properType(t.Span, up)
		c.require(list.Decl.Family.List, t.Span, "a table is made from a list")
		low := up.Body.Mode()
		elem := &core.Scalar{Base: as[*core.Scalar](t.Span, list.Args[0], "a scalar").Base, At: low}
		return &core.Up{At: m, Body: &core.Arrow{At: low, From: core.NewScalar(num.Int, low), To: elem}}
	case core.Fail:
		c.scalar(t.Args[0], m, m, num.Only(num.String))
		c.properType(t.Span, t.Type)
		return t.Type
	case core.LoadLE, core.LoadBE, core.StoreLE, core.StoreBE:
		return c.word(t, m)
	case core.Split:
		return c.split(t, m)
	case core.Rejoin:
		return c.rejoin(t)
	case core.Isolate:
		return c.isolate(t)
	case core.Size, core.At, core.WordLE, core.WordBE:
		return c.element(t, m)
	case core.Char:
		c.check(t.Args[0], core.NewScalar(num.Uint8, m))
		return core.NewScalar(num.String, m)
	case core.Same:
		operand := c.term(t.Args[0], m)
		c.require(core.Equatable(operand), t.Span, "values of type %s cannot be compared", text(operand))
		c.require(m.Weakening, t.Span, "data at mode %s cannot be compared, as that would drop it", m)
		c.check(t.Args[1], operand)
		return core.NewScalar(num.Bool, m)
	case core.Zero:
		c.require(as[*core.Scalar](t.Span, t.Type, "a Go type").Base.Go != nil, t.Span, "only a Go type has a zero")
		return t.Type
	case core.Field:
		return c.field(t, c.term(t.Args[0], m))
	case core.WithField:
		whole := c.term(t.Args[0], m)
		c.check(t.Args[1], c.field(t, whole))
		return whole
	}
	return c.plainArray(t, m)
}

// element types the primitives that look into a String, a view or a list.
func (c *checker) element(t *core.Builtin, m *core.Mode) core.Type {
	bytes, isList := core.NewScalar(num.Uint8, m), false
	var elem core.Type
	switch sequence := c.term(t.Args[0], m).(type) {
	case *core.Scalar:
		if sequence.Base.Kind == num.String {
			elem = bytes
		}
	case *core.Array:
		if sequence.At == c.spec.Program {
			elem = sequence.Elem
		}
	case *core.Data:
		if sequence.Decl.Family.List && m.Unrestricted() {
			elem, isList = sequence.Args[0], true
		}
	}
	c.require(elem != nil, t.Span, "expected a string, a view or a list that is not linear")
	if t.Prim == core.Size {
		return core.NewScalar(num.Int, m)
	}
	c.scalar(t.Args[1], m, m, num.Integers)
	if t.Prim == core.At {
		return elem
	}
	c.require(!isList && core.Equal(elem, bytes), t.Span, "a word is read from bytes")
	return c.wordType(t, t.Type, m)
}

// field returns the type at the Path of t in a value of the type whole.
func (c *checker) field(t *core.Builtin, whole core.Type) core.Type {
	for _, field := range t.Path {
		outer := as[*core.Scalar](t.Span, whole, "a Go struct").Base.Go
		c.require(outer != nil && outer.Struct != nil && slices.Contains(outer.Struct.Fields, field), t.Span, "%s has no field %s", text(whole), field.Name)
		whole = &core.Scalar{Base: core.BaseOf(field.Type), At: whole.Mode()}
	}
	return whole
}
