package pretty

// This file writes matches, loops and their patterns.

import "example.com/elevator/internal/core"

func (p *printer) match(t *core.Match) {
	switch {
	case t.Form == core.LetForm && len(t.Arms) == 1:
		p.let(t.Arms[0], t.Scrutinee)
	case t.Form == core.IfForm && len(t.Arms) == 2 && isLiteral(t.Arms[0].Pattern):
		p.conditional(t)
	default:
		p.put("match ")
		p.term(t.Scrutinee, anything)
		p.put(" with")
		for _, arm := range t.Arms {
			p.arm(arm)
		}
		p.gap()
		p.put("end")
	}
}

// connective writes t as "a && b" or "a || b" if the source did, and reports whether so.
// The arm that the source left out has the place of the operator.
func (p *printer) connective(t *core.Match, place level) bool {
	if t.Form != core.IfForm || len(t.Arms) != 2 {
		return false
	}
	for i, op := range [...]string{"||", "&&"} {
		if lit, ok := t.Arms[i].Body.(*core.Lit); ok && lit.Text() == op {
			own := disjunction + level(i)
			p.within(place, own, func() {
				p.term(t.Scrutinee, own)
				p.put(" ", op, " ")
				p.term(t.Arms[1-i].Body, own+1)
			})
			return true
		}
	}
	return false
}

func isLiteral(p core.Pattern) bool {
	_, ok := p.(*core.LitPattern)
	return ok
}

func (p *printer) arm(arm core.Arm) {
	p.binding(core.Bound(nil, arm.Pattern), func(declared binders) {
		p.gap()
		p.put("| ")
		p.pattern(arm.Pattern, declared, anything)
		p.put(" =>")
		p.block(arm.Body)
	})
}

func (p *printer) let(arm core.Arm, value core.Term) {
	vars := core.Bound(nil, arm.Pattern)
	p.declare(vars, func(declared binders) {
		if _, load := arm.Pattern.(*core.LoadPattern); !load {
			p.put("let ")
		}
		p.pattern(arm.Pattern, declared, anything)
		p.put(" =")
		p.block(value)
		p.put(" in")
		p.gap()
		p.scoped(vars, declared, func() { p.term(arm.Body, anything) })
	})
}

func (p *printer) conditional(t *core.Match) {
	p.put("if ")
	p.term(t.Scrutinee, disjunction)
	p.put(" then")
	p.block(t.Arms[0].Body)
	p.gap()
	p.put("else")
	p.block(t.Arms[1].Body)
}

// forLoop writes "for i in a .. b by step with state = init do body end".
func (p *printer) forLoop(t *core.For) {
	vars := core.Bound([]*core.Var{t.Index}, t.State)
	p.declare(vars, func(declared binders) {
		p.put("for ", declared[t.Index].name, " in ")
		p.term(t.From, disjunction)
		p.put(" .. ")
		p.term(t.To, disjunction)
		if t.Step != nil {
			p.put(" by ")
			p.term(t.Step, disjunction)
		}
		p.put(" ")
		p.state(t.State, declared, t.Init)
		p.scoped(vars, declared, func() { p.loopBody(t.Body) })
	})
}

// whileLoop writes "with state = init while condition do body end".
func (p *printer) whileLoop(t *core.While) {
	vars := core.Bound(nil, t.State)
	p.declare(vars, func(declared binders) {
		p.state(t.State, declared, t.Init)
		p.scoped(vars, declared, func() {
			p.put(" while")
			p.block(t.Cond)
			p.loopBody(t.Body)
		})
	})
}

// labelled writes "block label do body end".
func (p *printer) labelled(t *core.Block) {
	p.binding([]*core.Var{t.Label}, func(declared binders) {
		p.put("block ", declared[t.Label].name)
		p.loopBody(t.Body)
	})
}

func (p *printer) state(state core.Pattern, declared binders, init core.Term) {
	p.put("with ")
	p.pattern(state, declared, anything)
	p.put(" = ")
	p.term(init, disjunction)
}

func (p *printer) loopBody(body core.Term) {
	p.put(" do")
	p.indent++
	p.gap()
	p.term(body, anything)
	p.indent--
	p.gap()
	p.put("end")
}

func (p *printer) pattern(pat core.Pattern, declared binders, place level) {
	tuple := func(elems []core.Pattern) {
		p.put("(")
		separated(p, elems, func(elem core.Pattern) { p.pattern(elem, declared, anything) })
		p.put(")")
	}
	applied := func(name string, args ...core.Pattern) {
		p.within(place, application, func() {
			p.put(name, " ")
			if len(args) == 1 {
				p.pattern(args[0], declared, atom)
			} else {
				tuple(args)
			}
		})
	}
	switch pat := pat.(type) {
	case *core.VarPattern:
		p.put(declared[pat.Var].name)
	case *core.LitPattern:
		p.literal(pat.Lit, place)
	case *core.TuplePattern:
		tuple(pat.Elems)
	case *core.SuspPattern:
		outer, names := p.dissecting, p.holes
		p.dissecting, p.holes = pat, declared
		p.term(pat.Code, place)
		p.dissecting, p.holes = outer, names
	case *core.LoadPattern:
		applied("load", pat.Inner)
	case *core.ConPattern:
		if len(pat.Fields) == 0 {
			p.put(pat.Con.Name)
		} else {
			applied(pat.Con.Name, pat.Fields...)
		}
	}
}

// hole writes t if it is a hole of the pattern in progress, and reports whether so.
func (p *printer) hole(t *core.Force, place level) bool {
	if p.dissecting == nil || p.dissecting.Hole(t) == nil {
		return false
	}
	name := p.holes[p.dissecting.Hole(t)].name
	if _, static := t.Template.(*core.Builtin); static {
		p.put("(static ", name, ")")
		return true
	}
	p.within(place, application, func() {
		p.put("?", name)
		p.substitution(t.Args)
	})
	return true
}
