package verify

// This file types the primitives on linear arrays.

import (
	"slices"

	"example.com/elevator/internal/core"
	"example.com/elevator/internal/num"
	"example.com/elevator/internal/source"
)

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

// arrayOf returns the type of arrays of the type argument of t.
func (c *checker) arrayOf(t *core.Builtin) *core.Array {
	c.typeArgument(t.Span, t.TypeArgs[0], &core.TypeKind{At: c.spec.Program})
	return core.NewArray(c.spec.Linear, t.TypeArgs[0])
}

// withArray returns the pair of a pointer to result and the array.
func withArray(result core.Type, array *core.Array) core.Type {
	return &core.Product{At: array.At, Elems: []core.Type{&core.Down{At: array.At, Body: result}, array}}
}

// plainArray types the operations that the notation elaborates to.
func (c *checker) plainArray(t *core.Builtin, m *core.Mode) core.Type {
	program, array, elem := c.spec.Program, c.arrayOf(t), t.TypeArgs[0]
	switch t.Prim {
	case core.Alloc:
		c.scalar(t.Args[0], program, m, num.Integers)
		c.checkRaised(t.Args[1], elem, m)
		return array
	case core.Thaw:
		c.checkRaised(t.Args[0], core.NewArray(program, elem), m)
		return array
	}
	c.check(t.Args[0], array)
	switch t.Prim {
	case core.Len:
		return withArray(core.NewScalar(num.Int, program), array)
	case core.View:
		return withArray(core.NewArray(program, elem), array)
	case core.Free:
		return &core.Product{At: array.At}
	}
	c.scalar(t.Args[1], program, m, num.Integers)
	if t.Prim == core.Get {
		return withArray(c.field(t, elem), array)
	}
	c.checkRaised(t.Args[2], c.field(t, elem), m)
	return array
}

// word types the loads and stores of words.
func (c *checker) word(t *core.Builtin, m *core.Mode) core.Type {
	program := c.spec.Program
	bytes := core.NewArray(c.spec.Linear, core.NewScalar(num.Uint8, program))
	c.check(t.Args[0], bytes)
	c.scalar(t.Args[1], program, m, num.Integers)
	if len(t.Args) == 3 {
		c.scalar(t.Args[2], program, m, core.Words)
		return bytes
	}
	pair := as[*core.Product](t.Span, t.Type, "a pair")
	c.require(len(pair.Elems) == 2, t.Span, "a load gives a pair")
	return withArray(c.wordType(t, as[*core.Down](t.Span, pair.Elems[0], "a pointer").Body, program), bytes)
}

// wordType returns the type that a load claims for its word, at mode m.
func (c *checker) wordType(t *core.Builtin, claimed core.Type, m *core.Mode) core.Type {
	word := as[*core.Scalar](t.Span, claimed, "a number")
	c.typeAt(t.Span, word, m)
	c.require(word.Base.Kinds()&^core.Words == 0, t.Span, "%s has no fixed width in bytes", text(word))
	return word
}

func (c *checker) split(t *core.Builtin, m *core.Mode) core.Type {
	c.require(len(t.Args)%2 == 1, t.Span, "a window has two bounds")
	array, windows := c.arrayOf(t), len(t.Args)/2
	c.check(t.Args[0], array)
	for _, bound := range t.Args[1:] {
		c.scalar(bound, c.spec.Program, m, num.Integers)
	}
	return &core.Product{At: array.At, Elems: append(slices.Repeat([]core.Type{array}, windows), core.NewLoan(array, windows))}
}

func (c *checker) rejoin(t *core.Builtin) core.Type {
	array := c.arrayOf(t)
	c.check(t.Args[0], core.NewLoan(array, len(t.Args)-1))
	for _, window := range t.Args[1:] {
		c.check(window, array)
	}
	return array
}

func (c *checker) isolate(t *core.Builtin) core.Type {
	if hidden := c.spec.Confidant(); hidden != nil {
		panic(source.Errorf(t.Span, "a function at mode %s cannot work on arrays here: linear code may depend on mode %s, and it may not", c.spec.Program, hidden).
			Hintf("pass the arrays to it as parameters"))
	}
	c.require(t.Type.Mode() == c.spec.Program, t.Span, "isolated code gives a value at mode %s", c.spec.Program)
	c.check(t.Args[0], &core.Up{At: c.spec.Program, Body: &core.Down{At: c.spec.Linear, Body: t.Type}})
	return t.Type
}
