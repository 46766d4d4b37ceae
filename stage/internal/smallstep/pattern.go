package smallstep

// This file holds the match of a template against a pattern.

import (
	"slices"

	"example.com/elevator/internal/core"
	"example.com/elevator/stage/internal/forms"
)

// fitCode matches a normal template, and adds the values of the holes to sigma.
// It is undecided while the template or the pattern has a free variable.
func (s *Stepper) fitCode(p *core.SuspPattern, code *core.Susp, sigma substitution) verdict {
	survey := &forms.Survey{Static: code.At, Descend: func(t core.Term, f func() forms.Mentions) forms.Mentions { return visit(s, t, f) }}
	if !survey.IsClosed(code) || !survey.IsClosed(p.Code, p.Holes...) {
		return undecided
	}
	var match func(pattern, t forms.Scope, names []*core.Var) bool
	match = func(pattern, t forms.Scope, names []*core.Var) bool {
		q, u := pattern.Term, s.renamed(t, pattern.Bound)
		names = slices.Concat(names, pattern.Bound)
		if hole := p.Hole(q); hole != nil {
			v := fill(q.(*core.Force), u, names, survey)
			sigma[hole] = core.Arg{Term: v}
			return v != nil
		}
		if name, ok := q.(*core.Ref); ok {
			ref, ok := u.(*core.Ref)
			return ok && ref.Var == name.Var
		}
		return forms.SameForm(q, u, core.Identity) &&
			slices.EqualFunc(forms.Scopes(q), forms.Scopes(u), func(a, b forms.Scope) bool {
				return visit(s, a.Term, func() bool { return match(a, b, names) })
			})
	}
	if match(forms.Scopes(p.Code)[0], forms.Scopes(code)[0], nil) {
		return fits
	}
	return differs
}

// renamed returns the term of a scope with other names for the variables bound in it.
func (s *Stepper) renamed(t forms.Scope, names []*core.Var) core.Term {
	if len(names) == 0 {
		return t.Term
	}
	sigma := substitution{}
	for i, v := range t.Bound {
		if v.Kind != nil {
			sigma[v] = core.Arg{Type: core.TypeOfVar(names[i])}
		} else {
			sigma[v] = core.Arg{Term: &core.Ref{Span: v.Span, Var: names[i]}}
		}
	}
	return s.substitute(t.Term, sigma)
}

// fill returns the value of a hole for the code t, or nil if that does not fit it.
func fill(hole *core.Force, t core.Term, names []*core.Var, survey *forms.Survey) core.Term {
	typ := forms.TypeOf(hole)
	if !core.Equal(typ, forms.TypeOf(t)) {
		return nil
	}
	if _, static := hole.Template.(*core.Builtin); static {
		lit, ok := t.(*core.Lit)
		if !ok {
			return nil
		}
		return forms.Literal(lit, &core.Scalar{Base: lit.Type.Base, At: hole.From})
	}
	context := forms.HoleContext(hole, names)
	if !survey.Of(t).Only(context, names) {
		return nil
	}
	return &core.Susp{Span: t.Pos(), At: hole.From, Params: context, Body: t, Result: typ}
}
