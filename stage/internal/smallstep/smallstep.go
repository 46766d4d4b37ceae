// Package smallstep is the reference semantics: the small steps of the calculus,
// one rule at a time, with real substitution. It is meant to be read and
// trusted, not to be fast. The machine is tested against it.
//
// There are two judgements, each a method that returns nil where no rule
// applies. evaluate is e ⟶ e′, and reduce is e ⟹ₘ e′, template reduction under
// the ambient mode m. A step is one axiom inside any number of congruences.
package smallstep

import (
	"slices"

	"example.com/elevator/internal/core"
	"example.com/elevator/internal/limit"
	"example.com/elevator/internal/source"
	"example.com/elevator/stage/internal/forms"
)

// A Step is one transition.
type Step struct {
	Term core.Term
	// Rule names the axiom, and Under the congruences around it, from the outside in.
	Rule  string
	Under []string
}

// A Stepper takes steps, within limits that hold for all of them together.
type Stepper struct {
	limits limit.Set
	stack  limit.Stack
	visits int64
}

// New returns a Stepper. Each subterm that it visits counts as a step.
func New(limits limit.Set) *Stepper { return &Stepper{limits: limits.OrDefaults()} }

// Evaluate returns the next step of t, or nil if there is none.
func (s *Stepper) Evaluate(t core.Term) (*Step, error) {
	return finish(func() *Step { return s.evaluate(t) })
}

// Reduce returns the next step of t as a template under the ambient mode, or nil.
func (s *Stepper) Reduce(t core.Term, ambient *core.Mode) (*Step, error) {
	return finish(func() *Step { return s.reduce(t, ambient) })
}

func finish(derive func() *Step) (step *Step, err error) {
	if failure := source.Catch(func() { step = derive() }); failure != nil {
		return nil, failure
	}
	if step != nil {
		slices.Reverse(step.Under)
	}
	return step, nil
}

func axiom(rule string, result core.Term) *Step { return &Step{Term: result, Rule: rule} }

// under takes a step in the first of some subterms that has one. The holes are
// fields of outer, which is a copy to be changed.
func under(rule string, outer core.Term, judgement func(core.Term) *Step, holes ...*core.Term) *Step {
	for _, hole := range holes {
		if step := judgement(*hole); step != nil {
			*hole = step.Term
			step.Term, step.Under = outer, append(step.Under, rule)
			return step
		}
	}
	return nil
}

// underOperands is the congruence of the forms whose subterms are all operands.
func underOperands(rule string, t core.Term, judgement func(core.Term) *Step) *Step {
	operands := slices.Clone(forms.Operands(t))
	holes := make([]*core.Term, len(operands))
	for i := range operands {
		holes[i] = &operands[i]
	}
	step := under(rule, t, judgement, holes...)
	if step != nil {
		step.Term = forms.WithOperands(t, operands, func(typ core.Type) core.Type { return typ })
	}
	return step
}

// operandRule names the congruence of such a form.
func operandRule(t core.Term) string {
	switch t.(type) {
	case *core.App:
		return "app"
	case *core.TypeApp:
		return "type-app"
	case *core.Tuple:
		return "tuple"
	case *core.Construct:
		return "constructor"
	}
	return "operand"
}

func visit[T any](s *Stepper, t core.Term, f func() T) T {
	if s.visits++; s.visits > s.limits.Steps {
		panic(limit.Exceeded(t.Pos(), "steps", s.limits.Steps, "evaluation takes too long"))
	}
	if s.stack.Depth() >= s.limits.Depth {
		panic(limit.Exceeded(t.Pos(), "depth", s.limits.Depth, "evaluation nests too deeply"))
	}
	return limit.Descend(&s.stack, f)
}
