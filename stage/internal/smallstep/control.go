package smallstep

// This file holds the axioms of loops and blocks. A Leave takes the place of the
// forms around it, one at a time, until it meets its Block.

import (
	"slices"

	"example.com/elevator/internal/core"
	"example.com/elevator/internal/num"
	"example.com/elevator/internal/source"
	"example.com/elevator/stage/internal/forms"
)

// unwind is the rule for a form whose first step is a Leave.
func unwind(t core.Term) *Step {
	var first core.Term
	switch t := t.(type) {
	case *core.Match:
		first = t.Scrutinee
	case *core.For:
		first = t.Init
	case *core.While:
		first = t.Init
	case *core.Block:
		first = t.Body
	}
	leave, ok := first.(*core.Leave)
	if !ok {
		return nil
	}
	if block, ok := t.(*core.Block); ok && block.Label == leave.Label.Var {
		return axiom("leave-block", leave.Value)
	}
	return axiom("leave", &core.Leave{Span: leave.Span, Label: leave.Label, Value: leave.Value, Type: forms.TypeOf(t)})
}

// mayJump reports whether t mentions a label other than those that are bound.
// Such a term is not substituted, even if it is neutral.
func (s *Stepper) mayJump(t core.Term, bound ...*core.Var) (found bool) {
	switch t := t.(type) {
	case *core.Ref:
		return t.Var.IsLabel() && !slices.Contains(bound, t.Var)
	case *core.Block:
		bound = append(slices.Clip(bound), t.Label)
	case *core.Match, *core.For, *core.While, *core.Force, *core.Leave:
	default:
		return false
	}
	core.EachSubterm(t, func(sub core.Term) {
		found = found || visit(s, sub, func() bool { return s.mayJump(sub, bound...) })
	})
	return found
}

// counters returns the places of From, To and, if t has one, Step.
func counters(t *core.For) []*core.Term {
	if t.Step == nil {
		return []*core.Term{&t.From, &t.To}
	}
	return []*core.Term{&t.From, &t.To, &t.Step}
}

func (s *Stepper) forLoop(t *core.For) *Step {
	if slices.ContainsFunc(counters(t), func(bound *core.Term) bool { return isNeutral(*bound) }) {
		return nil
	}
	from := *t.From.(*core.Lit)
	step := num.OfInt(from.Value.Kind, 1)
	if t.Step != nil {
		step = scalarOf(t.Step)
	}
	if step.Uint() == 0 {
		panic(source.Errorf(t.Span, forms.ZeroStep))
	}
	counter, more := forms.Advance(from.Value, scalarOf(t.To), step)
	if !more {
		return axiom("for-end", t.Init)
	}
	sigma := substitution{t.Index: {Term: t.From}}
	if s.fit(t.State, t.Init, sigma) != fits {
		return nil
	}
	next := *t
	next.From, next.Init = &core.Lit{Span: from.Span, Type: from.Type, Value: counter}, s.substitute(t.Body, sigma)
	return axiom("for-next", &next)
}
