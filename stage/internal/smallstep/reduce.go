package smallstep

// This file holds the judgement e ⟹ₘ e′. Its congruences are named "in-form"
// where they stay in template reduction, and "eval-form" where they evaluate a
// subterm at an accessible mode.

import (
	"slices"

	"example.com/elevator/internal/core"
)

func (s *Stepper) reducer(ambient *core.Mode) func(core.Term) *Step {
	return func(t core.Term) *Step { return s.reduce(t, ambient) }
}

func (s *Stepper) reduce(t core.Term, ambient *core.Mode) *Step {
	return visit(s, t, func() *Step { return s.reduceForm(t, ambient) })
}

func (s *Stepper) reduceForm(t core.Term, ambient *core.Mode) *Step {
	reduce := s.reducer(ambient)
	switch t := t.(type) {
	case *core.Susp:
		t = new(*t)
		return under("in-susp", t, reduce, &t.Body)
	case *core.Force:
		return s.reduceForce(new(*t), ambient)
	case *core.Store:
		t = new(*t)
		return s.raised("store", t, &t.Body, t.From, ambient)
	case *core.Match:
		return s.reduceMatch(new(*t), ambient)
	case *core.Lam:
		t = new(*t)
		return under("in-fun", t, reduce, &t.Body)
	case *core.Offer:
		t = new(*t)
		return under("in-offer", t, reduce, &t.Left, &t.Right)
	case *core.For:
		t = new(*t)
		return under("in-for", t, reduce, append(counters(t), &t.Init, &t.Body)...)
	case *core.While:
		t = new(*t)
		return under("in-while", t, reduce, &t.Init, &t.Cond, &t.Body)
	case *core.Block:
		t = new(*t)
		return under("in-block", t, reduce, &t.Body)
	}
	return underOperands("in-"+operandRule(t), t, reduce)
}

// raised takes a step in a subterm at a mode of its own.
func (s *Stepper) raised(form string, outer core.Term, hole *core.Term, mode, ambient *core.Mode) *Step {
	if mode.AtLeast(ambient) {
		return under("eval-"+form, outer, s.evaluate, hole)
	}
	return under("in-"+form, outer, s.reducer(ambient), hole)
}

func (s *Stepper) reduceForce(t *core.Force, ambient *core.Mode) *Step {
	if step := s.raised("force", t, &t.Template, t.From, ambient); step != nil {
		return step
	}
	if t.From.AtLeast(ambient) {
		if step := s.forceSusp("splice", t); step != nil {
			return step
		}
	}
	t.Args = slices.Clone(t.Args)
	var entries []*core.Term
	for i, arg := range t.Args {
		if arg.Term != nil {
			entries = append(entries, &t.Args[i].Term)
		}
	}
	return under("in-substitution", t, s.reducer(ambient), entries...)
}

func (s *Stepper) reduceMatch(t *core.Match, ambient *core.Mode) *Step {
	if step := s.raised(matchRule(t), t, &t.Scrutinee, t.From, ambient); step != nil {
		return step
	}
	t.Arms = slices.Clone(t.Arms)
	bodies := make([]*core.Term, len(t.Arms))
	for i := range t.Arms {
		bodies[i] = &t.Arms[i].Body
	}
	return under("in-"+matchRule(t)+"-body", t, s.reducer(ambient), bodies...)
}
