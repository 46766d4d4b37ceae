package random

// This file builds terms by the form of their type.

import (
	"go/constant"
	"slices"

	"example.com/elevator/internal/core"
	"example.com/elevator/internal/num"
)

// arrayLength is that of every array.
const arrayLength = 3

// Term returns a closed term of type t, of a size that grows with fuel.
func (g *Generator) Term(t core.Type, fuel int) core.Term { return g.term(context{fuel: fuel}, t) }

func (g *Generator) term(c context, t core.Type) core.Term {
	if g.hides(t.Mode()) {
		secret := *g
		secret.Observer, secret.Choose = nil, g.ChooseSecret
		return secret.term(c, t)
	}
	if len(c.owed) == 0 && g.commits(Confuse) {
		return g.term(c, g.typ(c, t.Mode(), 1))
	}
	if v := g.sole(c, t); v != nil && (c.fuel <= 1 || g.oneIn(4)) {
		return ref(v)
	}
	if c.fuel <= 0 {
		return g.introduce(c, t)
	}
	c.fuel--
	if g.Reflect && t.Mode() == g.Spec.Code && g.oneIn(3) {
		return g.dissect(c, t)
	}
	switch choice := g.Choose(11); {
	case choice == 10 || choice == 9 && (g.Fault == Lose || g.Fault == Escape):
		return g.block(c, t, nil)
	case choice <= 2:
		return g.introduce(c, t)
	case choice <= 4 && len(c.owed) > 0:
		return g.settle(c, pick(g.Choose, c.owed...), t)
	case choice == 5 && len(c.free) > 0:
		v := pick(g.Choose, c.free...)
		return g.eliminate(c, ref(v), v.Type, t)
	case choice <= 7:
		return g.redex(c, t)
	}
	return g.cut(c, t)
}

// sole returns a variable that can be the whole term, or nil.
func (g *Generator) sole(c context, t core.Type) *core.Var {
	candidates := c.free
	if len(c.owed) > 0 {
		candidates = c.owed
	}
	candidates = filter(candidates, func(v *core.Var) bool { return core.Equal(v.Type, t) })
	if len(c.owed) > 1 || len(candidates) == 0 {
		return nil
	}
	return pick(g.Choose, candidates...)
}

// terms shares out c among terms of the given types, all at the mode of c.
func (g *Generator) terms(c context, types ...core.Type) []core.Term {
	terms := make([]core.Term, len(types))
	last := len(types) - 1
	for i, t := range types[:last] {
		terms[i] = g.part(&c, t)
	}
	terms[last] = g.term(c, types[last])
	return terms
}

// part returns a term of type t, at the cost of some of c.
func (g *Generator) part(c *context, t core.Type) core.Term {
	return g.term(g.split(c, t.Mode()), t)
}

// finally returns a form that takes only some of the owed variables, after
// those that it leaves have been used up.
func (g *Generator) finally(c context, form core.Term, t core.Type) core.Term {
	if len(c.owed) == 0 {
		return form
	}
	c.fuel = 0
	unit := &core.Product{At: t.Mode()}
	return let(&core.TuplePattern{}, unit, g.term(c, unit), form, t)
}

func (g *Generator) introduce(c context, t core.Type) core.Term {
	m := t.Mode()
	switch t := t.(type) {
	case *core.Scalar:
		return g.scalar(c, t)
	case *core.Arrow:
		param := g.variable(t.From)
		return &core.Lam{Param: param, Body: g.term(g.bind(c, param), t.To)}
	case *core.Forall:
		vars, rename := core.Subst(core.Identity).Context([]*core.Var{t.Var})
		arrow := rename.Type(t.Body).(*core.Arrow)
		pointer, ops := g.variable(arrow.From), g.variable(arrow.From.(*core.Down).Body)
		body := let(&core.LoadPattern{Inner: binds(ops)}, pointer.Type, ref(pointer), g.term(withAbstract(c, ops), arrow.To), arrow.To)
		return &core.Lam{Param: vars[0], Body: &core.Lam{Param: pointer, Body: body}}
	case *core.Up:
		return g.susp(c, t)
	case *core.Down:
		store := &core.Store{At: m, From: t.Body.Mode(), Body: g.part(&c, t.Body)}
		return g.finally(c, store, t)
	case *core.With:
		c.fuel /= 2
		return &core.Offer{Left: g.term(c, t.Left), Right: g.term(c, t.Right), Type: t}
	case *core.Product:
		if len(t.Elems) > 0 {
			return &core.Tuple{At: m, Elems: g.terms(c, t.Elems...)}
		}
		return g.leaf(c, &core.Tuple{At: m}, t)
	case *core.Data:
		return g.construct(c, t)
	case *core.Array:
		args := []core.Term{Literal(t.Elem.Mode(), arrayLength), g.part(&c, t.Elem)}
		return g.finally(c, &core.Builtin{Prim: core.Alloc, TypeArgs: []core.Type{t.Elem}, Args: args, Type: t}, t)
	}
	return &core.App{Fun: c.operation(t, false), Arg: g.term(c, Int(m))}
}

// leaf returns a form without subterms, unless a variable is owed.
func (g *Generator) leaf(c context, form core.Term, t core.Type) core.Term {
	if len(c.owed) > 0 {
		return g.settle(c, c.owed[0], t)
	}
	return form
}

func (g *Generator) scalar(c context, t *core.Scalar) core.Term {
	integer := Int(t.At)
	switch {
	case t.Base.Kind == num.Bool:
		if g.Reflect && t.At.Weakening && g.oneIn(4) {
			return &core.Builtin{Prim: core.Same, Args: g.terms(c, g.chainAt(t.At), g.chainAt(t.At)), Type: t}
		}
		return arith(pick(g.Choose, num.Lt, num.Ne, num.Ge), t, g.terms(c, integer, integer)...)
	case t.Base.Var != nil && g.oneIn(2):
		return arith(num.Add, t, &core.Lit{Type: t, Exact: constant.MakeInt64(100)}, arith(num.Convert, t, g.term(c, integer)))
	case !isInt(t):
		return arith(num.Convert, t, g.term(c, integer))
	case c.fuel == 0:
		return g.leaf(c, Literal(t.At, g.Choose(10)), t)
	case g.Partial && g.oneIn(8):
		return arith(num.Div, t, g.terms(c, t, t)...)
	case g.oneIn(3):
		c.fuel--
		return g.primitive(c, t)
	}
	return arith(pick(g.Choose, num.Add, num.Sub, num.Mul, num.Xor), t, g.terms(c, t, t)...)
}

func (g *Generator) construct(c context, t *core.Data) core.Term {
	con := pick(g.Choose, t.Decl.Cons...)
	if t.Decl == g.chain[t.Mode()] && c.fuel == 0 {
		con = t.Decl.Cons[0]
	}
	if len(con.Fields) == 0 {
		return g.leaf(c, &core.Construct{Con: con, Type: t}, t)
	}
	return &core.Construct{Con: con, Args: g.terms(c, t.Fields(con)...), Type: t}
}

func (g *Generator) susp(c context, t *core.Up) core.Term {
	c, params, result := g.enter(c, t)
	return &core.Susp{At: t.At, Params: params, Body: g.term(c, result), Result: result}
}

// enter returns the context, the parameters and the type of the body of a template.
func (g *Generator) enter(c context, t *core.Up) (context, []*core.Var, core.Type) {
	entries, rename := core.Subst(core.Identity).Context(t.Context)
	params := slices.Clone(entries)
	for i, param := range params {
		if param.Kind != nil {
			continue
		}
		params[i] = g.variable(param.Type)
		if i > 0 && params[i-1].Kind != nil {
			c = withAbstract(c, params[i])
		} else {
			c = g.bind(c, params[i])
		}
	}
	return c, params, rename.Type(t.Body)
}

// redex returns a term of type t whose head is an elimination.
func (g *Generator) redex(c context, t core.Type) core.Term {
	m := t.Mode()
	switch g.Choose(6) {
	case 0:
		from := g.typ(c, m, 2)
		operands := g.terms(c, &core.Arrow{At: m, From: from, To: t}, from)
		return &core.App{Fun: operands[0], Arg: operands[1]}
	case 1:
		return g.loop(c, t)
	}
	// The template's type may mention only what its mode sees.
	high := pick(g.Choose, g.modes(func(high *core.Mode) bool { return high.AtLeast(m) && visible(t, high) })...)
	entries, _ := g.entries(c.seenFrom(high), high, m, 1)
	up := &core.Up{At: high, Context: entries, Body: t}
	form, _ := g.force(&c, g.part(&c, up), up)
	return g.finally(c, form, t)
}

// visible reports whether all the type variables in t are at modes ≥ m.
func visible(t core.Type, m *core.Mode) bool {
	ok := true
	core.Subst(func(v *core.Var) core.Type {
		ok = ok && v.Mode().AtLeast(m)
		return nil
	}).Type(t)
	return ok
}

// consumable reports whether a variable of type t can always be used up.
func consumable(t core.Type) bool {
	up, ok := t.(*core.Up)
	ok = !ok || up.At.Weakening || up.Body.Mode().AtLeast(up.At)
	core.EachPart(t, func(part core.Type) { ok = ok && consumable(part) })
	return ok
}

func (g *Generator) counters(m *core.Mode) []*core.Mode {
	return g.modes(func(high *core.Mode) bool { return high.Unrestricted() && high.AtLeast(m) })
}

func (g *Generator) loop(c context, t core.Type) core.Term {
	m := t.Mode()
	counters := g.counters(m)
	if len(counters) == 0 || !consumable(t) {
		return g.introduce(c, t)
	}
	counter := pick(g.Choose, counters...)
	state, vars := g.pattern(t)
	body := g.bind(c.alone(m), vars...)
	if m.Unrestricted() && g.oneIn(3) {
		return g.whileLoop(c, state, g.term(body, t), t)
	}
	index := g.variable(Int(counter))
	body.free = append(body.free, index)
	loop := g.counted(&c, index)
	loop.State, loop.Body, loop.Init, loop.Type = state, g.term(body, t), g.term(c, t), t
	return loop
}

// counted returns a loop of up to three turns, with only its range filled in.
func (g *Generator) counted(c *context, index *core.Var) *core.For {
	m := index.Mode()
	limit := arith(num.And, Int(m), g.term(c.alone(m), Int(m)), Literal(m, 3))
	switch choice := g.Choose(8); {
	case choice == 1 || choice == 2:
		return &core.For{Index: index, From: Literal(m, 0), To: limit, Step: Literal(m, choice)}
	case choice == 3 || choice == 4:
		return &core.For{Index: index, From: limit, To: Literal(m, 0), Step: Literal(m, 2-choice)}
	case choice == 5 && g.Partial:
		return &core.For{Index: index, From: Literal(m, 2), To: Literal(m, 0), Step: arith(num.Sub, Int(m), limit, Literal(m, 2))}
	}
	return &core.For{Index: index, From: Literal(m, 0), To: limit}
}

// whileLoop counts down beside a state of type t, which step takes to the next.
func (g *Generator) whileLoop(c context, state core.Pattern, step core.Term, t core.Type) core.Term {
	m := t.Mode()
	tuple := func(elems ...core.Term) core.Term { return &core.Tuple{At: m, Elems: elems} }
	count, carried := g.variable(Int(m)), g.variable(t)
	both, pair := &core.TuplePattern{Elems: []core.Pattern{binds(count), binds(carried)}}, &core.Product{At: m, Elems: []core.Type{Int(m), t}}
	loop := &core.While{
		State: both, Type: pair,
		Init: tuple(arith(num.And, Int(m), g.part(&c, Int(m)), Literal(m, 3)), g.term(c, t)),
		Cond: tuple(arith(num.Gt, core.NewScalar(num.Bool, m), ref(count), Literal(m, 0)), tuple(ref(count), ref(carried))),
		Body: tuple(arith(num.Sub, Int(m), ref(count), Literal(m, 1)), let(state, t, ref(carried), step, t)),
	}
	return let(both, pair, loop, ref(carried), t)
}
