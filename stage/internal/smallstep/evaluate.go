package smallstep

// This file holds the judgement e ⟶ e′.

import (
	"cmp"

	"example.com/elevator/internal/core"
	"example.com/elevator/internal/num"
	"example.com/elevator/internal/source"
	"example.com/elevator/stage/internal/forms"
)

func (s *Stepper) evaluate(t core.Term) *Step {
	return visit(s, t, func() *Step {
		if step := s.congruence(t); step != nil {
			return step
		}
		return s.contract(t)
	})
}

// congruence takes a step in a subterm that must be normal before t can contract.
func (s *Stepper) congruence(t core.Term) *Step {
	switch t := t.(type) {
	case *core.Susp:
		t = new(*t)
		return under("susp", t, s.reducer(t.At), &t.Body)
	case *core.Force:
		t = new(*t)
		return under("force", t, s.evaluate, &t.Template)
	case *core.Store:
		t = new(*t)
		return under("store", t, s.evaluate, &t.Body)
	case *core.Match:
		t = new(*t)
		return under(matchRule(t), t, s.evaluate, &t.Scrutinee)
	case *core.For:
		t = new(*t)
		return under("for", t, s.evaluate, append(counters(t), &t.Init)...)
	case *core.While:
		t = new(*t)
		return under("while", t, s.evaluate, &t.Init)
	case *core.Block:
		t = new(*t)
		return under("block", t, s.evaluate, &t.Body)
	case *core.Builtin:
		if susp := forms.Isolated(t); susp != nil {
			t, susp = new(*t), new(*susp)
			t.Args, susp.Closed = []core.Term{susp}, false
			return under("isolate", t, s.evaluate, &susp.Body)
		}
	}
	return underOperands(operandRule(t), t, s.evaluate)
}

// contract applies the axiom for t, whose subterms have no step left.
func (s *Stepper) contract(t core.Term) *Step {
	if step := unwind(t); step != nil {
		return step
	}
	switch t := t.(type) {
	case *core.Force:
		return s.forceSusp("force-susp", t)
	case *core.Match:
		return s.choose(t)
	case *core.TypeApp:
		if lam, ok := t.Fun.(*core.Lam); ok {
			return axiom("type-beta", s.substitute(lam.Body, substitution{lam.Param: {Type: t.Arg}}))
		}
	case *core.App:
		if lam, ok := t.Fun.(*core.Lam); ok {
			return axiom("beta", s.substitute(lam.Body, substitution{lam.Param: {Term: t.Arg}}))
		}
	case *core.Choose:
		if offer, ok := t.Pair.(*core.Offer); ok && t.Right {
			return axiom("take-right", offer.Right)
		} else if ok {
			return axiom("take-left", offer.Left)
		}
	case *core.Global:
		return axiom("unfold", t.Def.Body)
	}
	return s.primitive(t)
}

func (s *Stepper) forceSusp(rule string, t *core.Force) *Step {
	susp, ok := t.Template.(*core.Susp)
	if !ok {
		return nil
	}
	sigma := substitution{}
	for i, param := range susp.Params {
		sigma[param] = t.Args[i]
	}
	return axiom(rule, s.substitute(susp.Body, sigma))
}

// matchRule returns the keyword that t is written with.
func matchRule(t *core.Match) string {
	switch {
	case t.Form == core.IfForm:
		return "if"
	case t.Form == core.MatchForm || len(t.Arms) != 1:
		return "match"
	}
	if _, ok := t.Arms[0].Pattern.(*core.LoadPattern); ok {
		return "load"
	}
	return "let"
}

func (s *Stepper) choose(t *core.Match) *Step {
	for _, arm := range t.Arms {
		sigma := substitution{}
		switch s.fit(arm.Pattern, t.Scrutinee, sigma) {
		case undecided:
			return nil
		case fits:
			rule := matchRule(t)
			if rule == "load" {
				rule = "load-store"
			}
			core.EachSuspPattern(arm.Pattern, func(*core.SuspPattern) { rule = "match-susp" })
			return axiom(rule, s.substitute(arm.Body, sigma))
		}
	}
	if isNeutral(t.Scrutinee) {
		return nil
	}
	panic(source.Errorf(t.Span, "no case matches"))
}

// isNeutral reports whether a weak normal form is stuck on a variable or on a Go function.
func isNeutral(v core.Term) bool {
	switch v := v.(type) {
	case *core.Lit:
		return v.Type.Base.Var != nil
	case *core.Lam, *core.Susp, *core.Store, *core.Tuple, *core.Offer, *core.Construct, *core.ArrayValue, *core.LoanValue:
		return false
	}
	_, isStruct := forms.Fields(v)
	return !isStruct
}

type verdict uint8

const (
	fits verdict = iota
	differs
	undecided
)

// fit matches a weak normal form from left to right, and adds the bindings to sigma.
func (s *Stepper) fit(p core.Pattern, v core.Term, sigma substitution) (result verdict) {
	if p, ok := p.(*core.VarPattern); ok && !s.mayJump(v) {
		sigma[p.Var] = core.Arg{Term: v}
		return fits
	}
	if isNeutral(v) {
		return undecided
	}
	var patterns []core.Pattern
	var parts []core.Term
	switch p := p.(type) {
	case *core.LitPattern:
		if !holds(num.Eq, p.Lit, v) {
			return differs
		}
	case *core.SuspPattern:
		return s.fitCode(p, v.(*core.Susp), sigma)
	case *core.LoadPattern:
		return s.fit(p.Inner, v.(*core.Store).Body, sigma)
	case *core.TuplePattern:
		patterns, parts = p.Elems, v.(*core.Tuple).Elems
	case *core.ConPattern:
		if p.Con != v.(*core.Construct).Con {
			return differs
		}
		patterns, parts = p.Fields, v.(*core.Construct).Args
	}
	for i, p := range patterns {
		result = cmp.Or(result, s.fit(p, parts[i], sigma))
	}
	return result
}
