package verify

import (
	"example.com/elevator/internal/core"
	"example.com/elevator/internal/num"
)

// operands gives the number of type arguments and of arguments of each primitive.
var operands = [...][2]int{
	core.Read: {1, 2}, core.Write: {1, 3}, core.WithAlloc: {2, 3},
	core.Get: {1, 2}, core.Set: {1, 3}, core.Len: {1, 1}, core.Alloc: {1, 2}, core.Free: {1, 1},
	core.Lift: {0, 1}, core.Share: {0, 1}, core.Table: {0, 1}, core.Fail: {0, 1},
}

func (c *checker) builtin(t *core.Builtin, m *core.Mode) core.Type {
	c.require(operands[t.Prim] == [2]int{len(t.TypeArgs), len(t.Args)}, t.Span, "wrong number of operands")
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
	}
	return c.plainArray(t, m)
}

// paperArray types read, write and withAlloc.
func (c *checker) paperArray(t *core.Builtin, m *core.Mode) core.Type {
	linear, program := c.spec.Linear, c.spec.Program
	pointer := func(a core.Type) *core.Down {
		c.typeArgument(t.Span, a, &core.UpKind{At: program, Body: &core.TypeKind{At: linear}})
		return &core.Down{At: linear, Body: &core.Up{At: program, Body: core.ForceType(linear, a, nil)}}
	}
	elem := pointer(t.TypeArgs[0])
	array := core.NewArray(linear, elem.Body)
	c.scalar(t.Args[0], linear, m, num.Integers)
	switch t.Prim {
	case core.Read:
		c.check(t.Args[1], array)
		return &core.Product{At: linear, Elems: []core.Type{elem, array}}
	case core.Write:
		c.check(t.Args[1], elem)
		c.check(t.Args[2], array)
		return array
	}
	result := pointer(t.TypeArgs[1])
	c.check(t.Args[1], elem)
	c.check(t.Args[2], &core.Arrow{At: linear, From: array, To: &core.Product{At: linear, Elems: []core.Type{array, result}}})
	return result
}

// plainArray types the operations that the notation elaborates to.
func (c *checker) plainArray(t *core.Builtin, m *core.Mode) core.Type {
	linear, program := c.spec.Linear, c.spec.Program
	elem := t.TypeArgs[0]
	c.typeArgument(t.Span, elem, &core.TypeKind{At: program})
	array := core.NewArray(linear, elem)
	withArray := func(result core.Type) core.Type {
		return &core.Product{At: linear, Elems: []core.Type{&core.Down{At: linear, Body: result}, array}}
	}
	if t.Prim == core.Alloc {
		c.scalar(t.Args[0], program, m, num.Integers)
		c.checkRaised(t.Args[1], elem, m)
		return array
	}
	c.check(t.Args[0], array)
	switch t.Prim {
	case core.Len:
		return withArray(core.NewScalar(num.Int, program))
	case core.Free:
		return &core.Product{At: linear}
	}
	c.scalar(t.Args[1], program, m, num.Integers)
	if t.Prim == core.Get {
		return withArray(elem)
	}
	c.checkRaised(t.Args[2], elem, m)
	return array
}
