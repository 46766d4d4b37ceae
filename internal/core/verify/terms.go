package verify

// This file holds the typing rules for terms, substitutions and patterns.

import (
	"example.com/elevator/internal/core"
	"example.com/elevator/internal/limit"
	"example.com/elevator/internal/source"
)

func (c *checker) check(t core.Term, want core.Type) {
	c.same(t.Pos(), c.term(t, want.Mode()), want)
}

func (c *checker) checkStep(t core.Term, want core.Type) {
	c.same(t.Pos(), c.step(t, want.Mode()), want)
}

// raised returns the type of a subterm at mode high inside a term at mode low.
func (c *checker) raised(t core.Term, high, low *core.Mode) (typ core.Type) {
	if high == low {
		return c.term(t, high)
	}
	if !high.AtLeast(low) {
		panic(source.Errorf(t.Pos(), "this is at mode %s, and code at mode %s cannot depend on it", high, low))
	}
	c.within(high, func() { typ = c.term(t, high) })
	return typ
}

func (c *checker) checkRaised(t core.Term, want core.Type, low *core.Mode) {
	c.same(t.Pos(), c.raised(t, want.Mode(), low), want)
}

// term returns the type of t, which must be at mode m.
func (c *checker) term(t core.Term, m *core.Mode) core.Type {
	outer := c.firstLabel
	c.firstLabel = len(c.bindings)
	typ := c.step(t, m)
	c.firstLabel = outer
	return typ
}

// step is term, for a subterm that runs with no value in flight, and so may
// leave the blocks around it.
func (c *checker) step(t core.Term, m *core.Mode) core.Type {
	typ := limit.DescendWith(&c.stack, (*checker).rule, c, t, m)
	if typ.Mode() != m {
		panic(source.Errorf(t.Pos(), "this has type %s, where a term at mode %s is needed", text(typ), m))
	}
	return typ
}

func (c *checker) rule(t core.Term, m *core.Mode) core.Type {
	switch t := t.(type) {
	case *core.Ref:
		c.require(t.Var.Type != nil, t.Span, "a type stands where a term is needed")
		c.require(!t.Var.IsLabel(), t.Span, "a label stands where a term is needed")
		c.use(t)
		return t.Var.Type
	case *core.Global:
		return t.Def.Type
	case *core.Lam:
		return c.lam(t, m)
	case *core.App:
		fun := as[*core.Arrow](t.Span, c.term(t.Fun, m), "a function")
		c.check(t.Arg, fun.From)
		return fun.To
	case *core.TypeApp:
		fun := as[*core.Forall](t.Span, c.term(t.Fun, m), "a polymorphic function")
		c.typeArgument(t.Span, t.Arg, fun.Var.Kind)
		return core.Subst(core.Identity).With(fun.Var, t.Arg).Type(fun.Body)
	case *core.Susp:
		return c.susp(t)
	case *core.Force:
		return c.force(t, m)
	case *core.Store:
		return &core.Down{At: t.At, Body: c.raised(t.Body, t.From, m)}
	case *core.Match:
		return c.match(t, m)
	case *core.Block:
		return c.block(t, m)
	case *core.Leave:
		return c.exit(t, m)
	case *core.Tuple:
		elems := make([]core.Type, len(t.Elems))
		for i, elem := range t.Elems {
			elems[i] = c.term(elem, m)
		}
		return &core.Product{At: t.At, Elems: elems}
	case *core.Offer:
		terms, types := [...]core.Term{t.Left, t.Right}, [...]core.Type{t.Type.Left, t.Type.Right}
		c.branches(2, func(i int) source.Span {
			c.same(t.Span, c.term(terms[i], m), types[i])
			return terms[i].Pos()
		})
		return t.Type
	case *core.Choose:
		pair := as[*core.With](t.Span, c.term(t.Pair, m), "an additive pair")
		if t.Right {
			return pair.Right
		}
		return pair.Left
	case *core.Construct:
		c.properType(t.Span, t.Type)
		c.require(t.Con.Decl == t.Type.Decl && len(t.Args) == len(t.Con.Fields), t.Span, "a constructor does not fit its type")
		for i, field := range t.Type.Fields(t.Con) {
			c.check(t.Args[i], field)
		}
		return t.Type
	}
	return c.primitive(t, m)
}

func (c *checker) lam(t *core.Lam, m *core.Mode) core.Type {
	outer := len(c.bindings)
	at := t.Param.Mode()
	if at != m && (t.Param.Kind == nil || !at.AtLeast(m)) {
		panic(source.Errorf(t.Span, "a function at mode %s cannot take %s at mode %s", m, t.Param.Name, at))
	}
	c.entry(t.Span, t.Param)
	body := c.term(t.Body, m)
	c.leave(outer)
	if t.Param.Kind != nil {
		return &core.Forall{Var: t.Param, Body: body}
	}
	return &core.Arrow{At: m, From: t.Param.Type, To: body}
}

func (c *checker) susp(t *core.Susp) core.Type {
	outer, firstLabel := len(c.bindings), c.firstLabel
	c.firstLabel = outer
	c.context(t.Span, t.At, t.Params, t.Result.Mode())
	c.labelled(outer, t.Body, t.Result)
	c.firstLabel = firstLabel
	return &core.Up{At: t.At, Context: t.Params, Body: t.Result}
}

func (c *checker) force(t *core.Force, m *core.Mode) core.Type {
	up := as[*core.Up](t.Span, c.raised(t.Template, t.From, m), "a template")
	if len(up.Context) == 0 && len(t.Args) == 0 {
		return up.Body
	}
	c.require(len(t.Args) == len(up.Context), t.Span, "a substitution does not fit its context")
	types := make([]core.Type, len(t.Args))
	subst := core.Bind(up.Context, types)
	var labels []*binding
	for i, entry := range up.Context {
		arg := t.Args[i]
		if entry.Kind != nil {
			c.typeArgument(t.Span, arg.Type, subst.Kind(entry.Kind))
			types[i] = arg.Type
			continue
		}
		c.require(arg.Term != nil, t.Span, "a substitution does not fit its context")
		if entry.IsLabel() {
			label := c.target(arg.Term, m)
			c.same(t.Span, label.v.Type, subst.Type(entry.Type))
			labels = append(labels, label)
			continue
		}
		c.checkRaised(arg.Term, subst.Type(entry.Type), m)
	}
	for _, label := range labels {
		c.jump(t.Span, label)
	}
	return subst.Type(up.Body)
}

func (c *checker) match(t *core.Match, m *core.Mode) core.Type {
	if len(t.Arms) == 1 {
		return c.letChain(t, m)
	}
	scrutinee := c.scrutinee(t, m)
	if len(t.Arms) == 0 {
		c.properType(t.Span, t.Type)
	}
	c.branches(len(t.Arms), func(i int) source.Span {
		arm, outer := t.Arms[i], len(c.bindings)
		c.pattern(arm.Pattern, scrutinee, m)
		c.same(arm.Body.Pos(), c.step(arm.Body, m), t.Type)
		c.leave(outer)
		return arm.Body.Pos()
	})
	return t.Type
}

func (c *checker) scrutinee(t *core.Match, m *core.Mode) core.Type {
	if t.From == m {
		return c.step(t.Scrutinee, m)
	}
	return c.raised(t.Scrutinee, t.From, m)
}

// letChain checks nested matches of one arm in a loop, as they can be very many.
func (c *checker) letChain(first *core.Match, m *core.Mode) core.Type {
	outer := len(c.bindings)
	var body core.Term = first
	for {
		let, ok := body.(*core.Match)
		if !ok || len(let.Arms) != 1 {
			break
		}
		c.same(let.Span, let.Type, first.Type)
		c.pattern(let.Arms[0].Pattern, c.scrutinee(let, m), m)
		body = let.Arms[0].Body
	}
	c.same(body.Pos(), c.step(body, m), first.Type)
	c.leave(outer)
	return first.Type
}

// pattern checks that p, in code at mode m, fits values of type t, and binds its variables.
func (c *checker) pattern(p core.Pattern, t core.Type, m *core.Mode) {
	switch p := p.(type) {
	case *core.VarPattern:
		c.same(p.Span, p.Var.Type, t)
		c.bind(p.Var)
	case *core.LitPattern:
		c.same(p.Span, c.literal(p.Lit), t)
	case *core.TuplePattern:
		c.patterns(p.Span, p.Elems, as[*core.Product](p.Span, t, "a tuple").Elems, m)
	case *core.ConPattern:
		data := as[*core.Data](p.Span, t, "a data type")
		c.require(p.Con.Decl == data.Decl, p.Span, "a constructor does not fit its type")
		c.patterns(p.Span, p.Fields, data.Fields(p.Con), m)
	case *core.LoadPattern:
		c.pattern(p.Inner, as[*core.Down](p.Span, t, "a pointer").Body, m)
	case *core.SuspPattern:
		c.suspPattern(p, as[*core.Up](p.Span, t, "a template"), m)
	}
}

func (c *checker) patterns(at source.Span, ps []core.Pattern, ts []core.Type, m *core.Mode) {
	c.require(len(ps) == len(ts), at, "a pattern has the wrong number of parts")
	for i, p := range ps {
		c.pattern(p, ts[i], m)
	}
}
