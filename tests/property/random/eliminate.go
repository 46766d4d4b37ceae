package random

// This file uses terms up. Each elimination leaves only variables of smaller types.

import (
	"example.com/elevator/internal/core"
	"example.com/elevator/internal/num"
)

func let(p core.Pattern, of core.Type, value, body core.Term, t core.Type) core.Term {
	return &core.Match{Form: core.LetForm, From: of.Mode(), Scrutinee: value, Arms: []core.Arm{{Pattern: p, Body: body}}, Type: t}
}

func ifThenElse(condition core.Term, m *core.Mode, yes, no core.Term, t core.Type) core.Term {
	when := func(b bool) core.Pattern {
		return &core.LitPattern{Lit: &core.Lit{Type: core.NewScalar(num.Bool, m), Value: num.OfBool(b)}}
	}
	arms := []core.Arm{{Pattern: when(true), Body: yes}, {Pattern: when(false), Body: no}}
	return &core.Match{Form: core.IfForm, From: m, Scrutinee: condition, Arms: arms, Type: t}
}

// pattern returns one that cannot fail, and its variables.
func (g *Generator) pattern(t core.Type) (core.Pattern, []*core.Var) {
	if g.oneIn(2) {
		return g.opening(t)
	}
	v := g.variable(t)
	return binds(v), []*core.Var{v}
}

// opening is like pattern, but always takes a tuple or a pointer apart.
func (g *Generator) opening(t core.Type) (core.Pattern, []*core.Var) {
	switch t := t.(type) {
	case *core.Product:
		elems, vars := g.patterns(t.Elems)
		return &core.TuplePattern{Elems: elems}, vars
	case *core.Down:
		inner, vars := g.pattern(t.Body)
		return &core.LoadPattern{Inner: inner}, vars
	}
	v := g.variable(t)
	return binds(v), []*core.Var{v}
}

func (g *Generator) patterns(types []core.Type) (patterns []core.Pattern, vars []*core.Var) {
	for _, t := range types {
		p, bound := g.pattern(t)
		patterns, vars = append(patterns, p), append(vars, bound...)
	}
	return patterns, vars
}

// then binds the parts of value, which has the type of, in a term of type t.
func (g *Generator) then(c context, value core.Term, of, t core.Type) core.Term {
	p, vars := g.opening(of)
	return let(p, of, value, g.term(g.bind(c, vars...), t), t)
}

// cut makes a term of any type at a mode in sight, and goes on with it.
func (g *Generator) cut(c context, t core.Type) core.Term {
	m := g.above(t.Mode())
	if hidden := g.modes(func(k *core.Mode) bool { return !k.AtLeast(t.Mode()) }); len(hidden) > 0 && g.commits(Peek) {
		m = pick(g.Choose, hidden...)
		return g.branch(c, g.term(context{}, core.NewScalar(num.Bool, m)), m, t)
	}
	of := g.typ(c.seenFrom(m), m, 1+g.Choose(3))
	if m == g.Spec.Linear && g.oneIn(3) {
		of = core.NewArray(m, g.typ(c.seenFrom(g.Spec.Program), g.Spec.Program, g.Choose(2)))
	}
	value := g.part(&c, of)
	if g.oneIn(2) {
		return g.eliminate(c, value, of, t)
	}
	return g.then(c, value, of, t)
}

// settle uses up an owed variable in a term of type t.
func (g *Generator) settle(c context, v *core.Var, t core.Type) core.Term {
	c.owed = filter(c.owed, func(other *core.Var) bool { return other != v })
	if !v.Mode().AtLeast(t.Mode()) {
		return g.leak(c, v, t)
	}
	return g.eliminate(c, ref(v), v.Type, t)
}

// leak carries a variable that is out of sight in a template, which is used as often as it may be.
func (g *Generator) leak(c context, v *core.Var, t core.Type) core.Term {
	up := &core.Up{At: t.Mode(), Body: v.Type}
	carrier := g.variable(up)
	pair := &core.Product{At: up.At, Elems: []core.Type{up, up}}
	twice := &core.App{
		Fun: &core.Lam{Param: carrier, Body: &core.Tuple{At: up.At, Elems: []core.Term{ref(carrier), ref(carrier)}}},
		Arg: &core.Susp{At: up.At, Body: ref(v), Result: v.Type},
	}
	return let(binds(g.variable(pair)), pair, twice, g.term(c, t), t)
}

// eliminate uses up value, which has the type of, in a term of type t.
func (g *Generator) eliminate(c context, value core.Term, of, t core.Type) core.Term {
	m := of.Mode()
	switch of := of.(type) {
	case *core.Scalar:
		return g.eliminateScalar(c, value, of, t)
	case *core.Arrow:
		app := &core.App{Fun: value, Arg: g.part(&c, of.From)}
		return g.next(c, app, of.To, t)
	case *core.Forall:
		arg := g.typeOfKind(c, of.Var.Kind)
		return g.eliminate(c, &core.TypeApp{Fun: value, Arg: arg}, core.Subst(core.Identity).With(of.Var, arg).Type(of.Body), t)
	case *core.Up:
		if !of.Body.Mode().AtLeast(t.Mode()) {
			return let(binds(g.variable(of)), of, value, g.term(c, t), t)
		}
		forced, result := g.force(&c, value, of)
		return g.next(c, forced, result, t)
	case *core.With:
		if g.oneIn(2) {
			return g.next(c, &core.Choose{Pair: value, Right: true}, of.Right, t)
		}
		return g.next(c, &core.Choose{Pair: value}, of.Left, t)
	case *core.Data:
		return g.eliminateData(c, value, of, t)
	case *core.Array:
		return g.eliminateArray(c, value, of, t)
	case *core.Product, *core.Down:
		return g.then(c, value, of, t)
	}
	return g.next(c, &core.App{Fun: c.operation(of, true), Arg: value}, Int(m), t)
}

// next goes on with the result of an elimination: as the whole term, in place, or by name.
func (g *Generator) next(c context, value core.Term, of, t core.Type) core.Term {
	switch {
	case len(c.owed) == 0 && c.fuel <= 1 && core.Equal(of, t):
		return value
	case g.oneIn(2):
		return g.then(c, value, of, t)
	}
	return g.eliminate(c, value, of, t)
}

// force returns a force of template, and its type.
func (g *Generator) force(c *context, template core.Term, up *core.Up) (core.Term, core.Type) {
	form := &core.Force{From: up.At, Template: template}
	subst := core.Subst(core.Identity)
	for _, entry := range up.Context {
		if entry.Kind != nil {
			arg := g.typeOfKind(*c, subst.Kind(entry.Kind))
			form.Args, subst = append(form.Args, core.Arg{Type: arg}), subst.With(entry, arg)
		} else {
			form.Args = append(form.Args, core.Arg{Term: g.part(c, subst.Type(entry.Type))})
		}
	}
	return form, subst.Type(up.Body)
}

// lowered returns value, at the mode of the type to, through lift.
func lowered(value core.Term, from *core.Mode, to core.Type) core.Term {
	return &core.Force{From: from, Template: &core.Builtin{Prim: core.Lift, Args: []core.Term{value}, Type: &core.Up{At: from, Body: to}}}
}

func (g *Generator) eliminateScalar(c context, value core.Term, of *core.Scalar, t core.Type) core.Term {
	m, k := of.At, t.Mode()
	switch {
	case of.Base.Kind == num.Bool:
		return g.branch(c, value, m, t)
	case !isInt(of):
		return g.eliminateScalar(c, arith(num.Convert, Int(m), value), Int(m), t)
	case c.fuel > 0 && g.oneIn(6):
		c.fuel /= 2
		other := g.variable(of)
		return &core.Match{From: m, Scrutinee: value, Type: t, Arms: []core.Arm{
			{Pattern: &core.LitPattern{Lit: Literal(m, g.Choose(4))}, Body: g.term(c, t)},
			{Pattern: binds(other), Body: g.term(g.bind(c, other), t)},
		}}
	case c.fuel > 0 && g.oneIn(6):
		c.fuel--
		shared := &core.Down{At: m, Body: Int(g.above(m))}
		return g.then(c, &core.Builtin{Prim: core.Share, Args: []core.Term{value}, Type: shared}, shared, t)
	case c.fuel > 0 && g.oneIn(8):
		c.fuel--
		prim, copies := core.Drop, &core.Product{At: m}
		if g.oneIn(2) {
			prim, copies.Elems = core.Dup, []core.Type{of, of}
		}
		return g.then(c, &core.Builtin{Prim: prim, Args: []core.Term{value}, Type: copies}, copies, t)
	case isInt(t) && m != k:
		return g.eliminateScalar(c, lowered(value, m, t), Int(k), t)
	case isInt(t):
		return arith(num.Add, Int(k), arith(num.Mul, Int(k), value, Literal(k, 31)), g.term(c, t))
	}
	even := arith(num.Eq, core.NewScalar(num.Bool, m), arith(num.And, of, value, Literal(m, 1)), Literal(m, 0))
	return g.branch(c, even, m, t)
}

// branch uses up a Bool at mode m.
func (g *Generator) branch(c context, condition core.Term, m *core.Mode, t core.Type) core.Term {
	conditional := func(yes, no core.Term, t core.Type) core.Term { return ifThenElse(condition, m, yes, no, t) }
	if c.fuel /= 2; c.fuel > 0 || len(c.owed) == 0 && isInt(t) {
		return conditional(g.term(c, t), g.term(c, t), t)
	}
	// Two arms that each use up all that is owed would make the term exponential.
	k := t.Mode()
	if isInt(t) {
		return g.eliminateScalar(c, conditional(Literal(k, 1), Literal(k, 2), t), Int(k), t)
	}
	unit := &core.Product{At: k}
	return g.then(c, conditional(&core.Tuple{At: k}, &core.Tuple{At: k}, unit), unit, t)
}

func (g *Generator) eliminateData(c context, value core.Term, of *core.Data, t core.Type) core.Term {
	m, k := of.Mode(), t.Mode()
	if of.Decl == g.chain[m] && (c.fuel == 0 || g.oneIn(2)) {
		if g.oneIn(2) {
			value = call(g.bump[m], value)
		}
		if g.oneIn(2) {
			value, m = lowered(value, m, g.chainAt(k)), k
		}
		return g.next(c, call(g.total[m], value), Int(m), t)
	}
	inside, result := c, t
	if inside.fuel /= 2; inside.fuel == 0 {
		inside.owed, result = nil, Int(k)
	}
	match := &core.Match{From: m, Scrutinee: value, Type: result}
	for _, con := range of.Decl.Cons {
		fields, vars := g.patterns(of.Fields(con))
		match.Arms = append(match.Arms, core.Arm{Pattern: &core.ConPattern{Con: con, Fields: fields}, Body: g.term(g.bind(inside, vars...), result)})
	}
	if inside.fuel == 0 {
		return g.next(c, match, result, t)
	}
	return match
}

func (g *Generator) eliminateArray(c context, value core.Term, of *core.Array, t core.Type) core.Term {
	linear, program := of.At, of.Elem.Mode()
	builtin := func(prim core.Prim, typeArg, result core.Type, args ...core.Term) core.Term {
		return &core.Builtin{Prim: prim, TypeArgs: []core.Type{typeArg}, Args: args, Type: result}
	}
	beside := func(elem core.Type) *core.Product {
		return &core.Product{At: linear, Elems: []core.Type{&core.Down{At: linear, Body: elem}, of}}
	}
	index := g.Choose(arrayLength)
	if c.fuel == 0 {
		// A last read lets the writes show in the result.
		read, xs := beside(of.Elem), g.variable(of)
		elem, vars := g.pattern(of.Elem)
		unit := &core.Product{At: linear}
		rest := g.then(g.bind(c, vars...), builtin(core.Free, of.Elem, unit, ref(xs)), unit, t)
		parts := &core.TuplePattern{Elems: []core.Pattern{&core.LoadPattern{Inner: elem}, binds(xs)}}
		return let(parts, read, builtin(core.Get, of.Elem, read, value, Literal(program, index)), rest, t)
	}
	c.fuel--
	suspended := &core.Up{At: program, Body: Int(linear)}
	template := &core.TypeSusp{At: program, Body: suspended.Body}
	switch choice := g.Choose(8); {
	case choice == 6:
		return g.windows(c, value, of, t)
	case choice == 7:
		return g.view(c, value, of, t)
	case choice == 0:
		return g.then(c, builtin(core.Len, of.Elem, beside(Int(program)), value), beside(Int(program)), t)
	case choice == 1:
		return g.then(c, builtin(core.Get, of.Elem, beside(of.Elem), value, Literal(program, index)), beside(of.Elem), t)
	case choice == 2 && isInt(of.Elem):
		return g.then(c, builtin(core.Read, template, beside(suspended), Literal(linear, index), value), beside(suspended), t)
	case choice == 3 && isInt(of.Elem):
		written := g.part(&c, &core.Down{At: linear, Body: suspended})
		return g.next(c, builtin(core.Write, template, of, Literal(linear, index), written, value), of, t)
	}
	written := g.part(&c, of.Elem)
	return g.next(c, builtin(core.Set, of.Elem, of, value, Literal(program, index), written), of, t)
}
