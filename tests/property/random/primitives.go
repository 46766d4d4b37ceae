package random

// This file puts the primitives on strings, lists, structs and parts of arrays to work.

import (
	"go/token"
	"go/types"

	"example.com/elevator/internal/core"
	"example.com/elevator/internal/gotype"
	"example.com/elevator/internal/num"
)

func builtin(prim core.Prim, t core.Type, args ...core.Term) *core.Builtin {
	return &core.Builtin{Prim: prim, Args: args, Type: t}
}

func onArray(prim core.Prim, of *core.Array, t core.Type, args ...core.Term) core.Term {
	return &core.Builtin{Prim: prim, TypeArgs: []core.Type{of.Elem}, Args: args, Type: t}
}

func converted(k num.Kind, m *core.Mode, x core.Term) core.Term {
	return arith(num.Convert, core.NewScalar(k, m), x)
}

// index returns one below n, or now and then one that is not.
func (g *Generator) index(m *core.Mode, n int) core.Term {
	if g.Partial && g.oneIn(8) {
		return Literal(m, pick(g.Choose, -1, n))
	}
	return Literal(m, g.Choose(n))
}

// primitive returns an Int that comes out of some other type.
func (g *Generator) primitive(c context, t *core.Scalar) core.Term {
	m := t.At
	switch choice := g.Choose(7); {
	case choice == 0:
		return g.fromString(c, t)
	case choice == 1:
		return g.fromStruct(c, t)
	case choice == 2 && m.Unrestricted():
		return g.fromList(c, t)
	case choice >= 5 && m == g.Spec.Linear:
		array := core.NewArray(m, Int(g.Spec.Program))
		xs := g.part(&c, array)
		return pick(g.Choose, g.windows, g.view, g.eliminateArray)(c, xs, array, t)
	case choice == 3 && m == g.Spec.Linear:
		return g.fromBytes(c, t)
	case choice == 3 && m == g.Spec.Program && g.Spec.Confidant() == nil && !g.hides(g.Spec.Linear):
		up := &core.Up{At: m, Body: &core.Down{At: g.Spec.Linear, Body: t}}
		return builtin(core.Isolate, t, g.susp(c, up))
	case choice == 4:
		operands := g.terms(c, t, t, t)
		for i, operand := range operands {
			operands[i] = converted(num.Float64, m, converted(num.Int16, m, operand))
		}
		return converted(num.Int, m, arith(num.FMA, core.NewScalar(num.Float64, m), operands...))
	case choice == 5:
		return arith(pick(g.Choose, num.MulHigh, num.RotateLeft), t, g.terms(c, t, t)...)
	}
	return arith(pick(g.Choose, num.OnesCount, num.LeadingZeros, num.TrailingZeros, num.ReverseBytes, num.ReverseBits), t, g.term(c, t))
}

func (g *Generator) fromString(c context, t *core.Scalar) core.Term {
	m := t.At
	text := core.NewScalar(num.String, m)
	last := builtin(core.Char, text, converted(num.Uint8, m, g.term(c, t)))
	s := arith(num.Add, text, &core.Lit{Type: text, Value: num.OfString("ab")}, last)
	switch g.Choose(3) {
	case 0:
		return builtin(core.Size, t, s)
	case 1:
		return converted(num.Int, m, builtin(core.At, core.NewScalar(num.Uint8, m), s, g.index(m, 3)))
	}
	return converted(num.Int, m, builtin(pick(g.Choose, core.WordLE, core.WordBE), core.NewScalar(num.Int16, m), s, g.index(m, 2)))
}

func (g *Generator) fromList(c context, t *core.Scalar) core.Term {
	list := &core.Data{Decl: g.list[t.At], Args: []core.Type{t}}
	var xs core.Term = &core.Construct{Con: list.Decl.Cons[0], Type: list}
	for _, x := range g.terms(c, t, t) {
		xs = &core.Construct{Con: list.Decl.Cons[1], Args: []core.Term{x, xs}, Type: list}
	}
	if g.oneIn(3) {
		return builtin(core.Size, t, xs)
	}
	return builtin(core.At, t, xs, g.index(t.At, 2))
}

// rectangle is image.Rectangle, a struct of structs that any Go program can import.
var rectangle = func() *gotype.Type {
	image := types.NewPackage("image", "image")
	declare := func(name string, field *gotype.Type, goField types.Type, size int64, names ...string) *gotype.Type {
		s := &gotype.Struct{Size: 2 * size}
		var fields []*types.Var
		for i, name := range names {
			s.Fields = append(s.Fields, &gotype.Field{Name: name, Type: field, Offset: int64(i) * size})
			fields = append(fields, types.NewField(token.NoPos, image, name, goField, false))
		}
		return &gotype.Type{Go: types.NewNamed(types.NewTypeName(token.NoPos, image, name, nil), types.NewStruct(fields, nil), nil), Struct: s}
	}
	point := declare("Point", &gotype.Type{Kind: num.Int}, types.Typ[types.Int], 8, "X", "Y")
	return declare("Rectangle", point, point.Go, 16, "Min", "Max")
}()

func (g *Generator) coordinate() []*gotype.Field {
	corner := pick(g.Choose, rectangle.Struct.Fields...)
	return []*gotype.Field{corner, pick(g.Choose, corner.Type.Struct.Fields...)}
}

func (g *Generator) fromStruct(c context, t *core.Scalar) core.Term {
	whole := &core.Scalar{Base: core.BaseOf(rectangle), At: t.At}
	r := builtin(core.Zero, whole)
	for _, x := range g.terms(c, t, t) {
		r = builtin(core.WithField, whole, r, x)
		r.Path = g.coordinate()
	}
	return &core.Builtin{Prim: core.Field, Args: []core.Term{r}, Type: t, Path: g.coordinate()}
}

// reading returns "let (load x, xs) = read in body".
func reading(x, xs *core.Var, read func(pair core.Type) core.Term, body core.Term, t core.Type) core.Term {
	pair := &core.Product{At: xs.Mode(), Elems: []core.Type{&core.Down{At: xs.Mode(), Body: x.Type}, xs.Type}}
	return let(&core.TuplePattern{Elems: []core.Pattern{&core.LoadPattern{Inner: binds(x)}, binds(xs)}}, pair, read(pair), body, t)
}

func freeing(xs *core.Var, body core.Term, t core.Type) core.Term {
	unit := &core.Product{At: xs.Mode()}
	return let(&core.TuplePattern{}, unit, onArray(core.Free, xs.Type.(*core.Array), unit, ref(xs)), body, t)
}

// fromBytes stores one word in a new array, and loads another that overlaps it.
func (g *Generator) fromBytes(c context, t *core.Scalar) core.Term {
	p := g.Spec.Program
	bytes := core.NewArray(t.At, core.NewScalar(num.Uint8, p))
	fresh := onArray(core.Alloc, bytes, bytes, Literal(p, 6), converted(num.Uint8, p, Literal(p, 7)))
	word := converted(pick(g.Choose, num.Uint32, num.Float32), p, g.part(&c, Int(p)))
	stored := builtin(pick(g.Choose, core.StoreLE, core.StoreBE), bytes, fresh, g.index(p, 3), word)
	x, xs := g.variable(core.NewScalar(num.Int16, p)), g.variable(bytes)
	load := builtin(pick(g.Choose, core.LoadLE, core.LoadBE), nil, stored, g.index(p, 5))
	return reading(x, xs, func(pair core.Type) core.Term {
		load.Type = pair
		return load
	}, freeing(xs, g.eliminateScalar(c, ref(x), x.Type.(*core.Scalar), t), t), t)
}

// windows writes through one window of an array, and reads through another.
func (g *Generator) windows(c context, value core.Term, of *core.Array, t core.Type) core.Term {
	p := of.Elem.Mode()
	cut := 1 + g.Choose(arrayLength-1)
	start := cut
	if g.Partial && g.oneIn(4) {
		start = g.Choose(arrayLength + 2)
	}
	left, right, loan := g.variable(of), g.variable(of), g.variable(core.NewLoan(of, 2))
	parts := &core.Product{At: of.At, Elems: []core.Type{of, of, loan.Type}}
	split := onArray(core.Split, of, parts, value, Literal(p, 0), Literal(p, cut), Literal(p, start), Literal(p, arrayLength))

	x, read := g.variable(of.Elem), g.variable(of)
	get := func(pair core.Type) core.Term { return onArray(core.Get, of, pair, ref(right), Literal(p, 0)) }
	given := []core.Term{ref(loan), onArray(core.Set, of, of, ref(left), g.index(p, cut), ref(x)), ref(read)}
	if g.Partial && g.oneIn(8) {
		given[1], given[2] = given[2], given[1]
	}
	whole := let(&core.TuplePattern{Elems: []core.Pattern{binds(left), binds(right), binds(loan)}}, parts, split,
		reading(x, read, get, onArray(core.Rejoin, of, of, given...), of), of)
	return g.next(c, whole, of, t)
}

// view reads an element through a view of an array, or through a copy of that.
func (g *Generator) view(c context, value core.Term, of *core.Array, t core.Type) core.Term {
	p := of.Elem.Mode()
	view, xs, x := g.variable(core.NewArray(p, of.Elem)), g.variable(of), g.variable(of.Elem)
	index, rest := g.index(p, arrayLength), g.term(g.bind(c, x, xs), t)
	body := let(binds(x), of.Elem, builtin(core.At, of.Elem, ref(view), index), rest, t)
	if g.oneIn(2) {
		thawed := g.variable(of)
		get := func(pair core.Type) core.Term {
			return onArray(core.Get, of, pair, onArray(core.Thaw, of, of, ref(view)), index)
		}
		body = reading(x, thawed, get, freeing(thawed, rest, t), t)
	}
	return reading(view, xs, func(pair core.Type) core.Term { return onArray(core.View, of, pair, value) }, body, t)
}
