package smallstep

import (
	"slices"

	"example.com/elevator/internal/core"
	"example.com/elevator/stage/internal/forms"
)

// A substitution is simultaneous. It renames every binder that it passes, and
// so captures nothing.
type substitution map[*core.Var]core.Arg

func (sigma substitution) onTypes() core.Subst {
	return func(v *core.Var) core.Type { return sigma[v].Type }
}

// under calls inside with fresh variables for vars.
func (sigma substitution) under(vars []*core.Var, inside func(fresh []*core.Var)) {
	fresh := make([]*core.Var, len(vars))
	shadowed := make([]core.Arg, len(vars))
	for i, v := range vars {
		fresh[i], shadowed[i] = new(*v), sigma[v]
		if v.Kind != nil {
			fresh[i].Kind = sigma.onTypes().Kind(v.Kind)
			sigma[v] = core.Arg{Type: core.TypeOfVar(fresh[i])}
		} else {
			fresh[i].Type = sigma.onTypes().Type(v.Type)
			sigma[v] = core.Arg{Term: &core.Ref{Span: v.Span, Var: fresh[i]}}
		}
	}
	inside(fresh)
	for i, v := range slices.Backward(vars) {
		sigma[v] = shadowed[i]
	}
}

func (s *Stepper) substitute(t core.Term, sigma substitution) core.Term {
	return visit(s, t, func() core.Term { return s.substituteForm(t, sigma) })
}

func (s *Stepper) substituteForm(t core.Term, sigma substitution) core.Term {
	retype := sigma.onTypes().Type
	replace := func(holes ...*core.Term) {
		for _, hole := range holes {
			*hole = s.substitute(*hole, sigma)
		}
	}
	switch t := t.(type) {
	case *core.Ref:
		if given := sigma[t.Var].Term; given != nil {
			return given
		}
		return t
	case *core.Lit:
		return sigma.literal(t)
	case *core.Lam:
		t = new(*t)
		sigma.under([]*core.Var{t.Param}, func(fresh []*core.Var) {
			t.Param = fresh[0]
			replace(&t.Body)
		})
		return t
	case *core.Susp:
		t = new(*t)
		sigma.under(t.Params, func(fresh []*core.Var) {
			t.Params, t.Result, t.Closed = fresh, retype(t.Result), false
			replace(&t.Body)
		})
		return t
	case *core.Force:
		t = new(*t)
		replace(&t.Template)
		t.Args = slices.Clone(t.Args)
		for i := range t.Args {
			if arg := &t.Args[i]; arg.Term != nil {
				replace(&arg.Term)
			} else {
				arg.Type = retype(arg.Type)
			}
		}
		return t
	case *core.Store:
		t = new(*t)
		replace(&t.Body)
		return t
	case *core.Offer:
		t = new(*t)
		t.Type = retype(t.Type).(*core.With)
		replace(&t.Left, &t.Right)
		return t
	case *core.Match:
		t = new(*t)
		t.Type, t.Arms = retype(t.Type), slices.Clone(t.Arms)
		replace(&t.Scrutinee)
		for i := range t.Arms {
			s.underPattern(sigma, &t.Arms[i].Pattern, func() { replace(&t.Arms[i].Body) })
		}
		return t
	case *core.For:
		t = new(*t)
		t.Type = retype(t.Type)
		replace(append(counters(t), &t.Init)...)
		sigma.under([]*core.Var{t.Index}, func(fresh []*core.Var) {
			t.Index = fresh[0]
			s.underPattern(sigma, &t.State, func() { replace(&t.Body) })
		})
		return t
	case *core.Block:
		t = new(*t)
		t.Type = retype(t.Type)
		sigma.under([]*core.Var{t.Label}, func(fresh []*core.Var) {
			t.Label = fresh[0]
			replace(&t.Body)
		})
		return t
	case *core.While:
		t = new(*t)
		t.Type = retype(t.Type)
		replace(&t.Init)
		s.underPattern(sigma, &t.State, func() { replace(&t.Cond, &t.Body) })
		return t
	}
	operands := slices.Clone(forms.Operands(t))
	for i := range operands {
		replace(&operands[i])
	}
	return forms.WithOperands(t, operands, retype)
}

func (sigma substitution) literal(t *core.Lit) *core.Lit {
	return forms.Literal(t, sigma.onTypes().Type(t.Type).(*core.Scalar))
}

// underPattern replaces a pattern by one with fresh variables, and calls inside.
func (s *Stepper) underPattern(sigma substitution, p *core.Pattern, inside func()) {
	sigma.under(core.Bound(nil, *p), func([]*core.Var) {
		*p = s.pattern(sigma, *p)
		inside()
	})
}

func (s *Stepper) pattern(sigma substitution, p core.Pattern) core.Pattern {
	all := func(ps []core.Pattern) (renamed []core.Pattern) {
		for _, p := range ps {
			renamed = append(renamed, s.pattern(sigma, p))
		}
		return renamed
	}
	switch p := p.(type) {
	case *core.VarPattern:
		return &core.VarPattern{Span: p.Span, Var: sigma[p.Var].Term.(*core.Ref).Var}
	case *core.LitPattern:
		return &core.LitPattern{Lit: sigma.literal(p.Lit)}
	case *core.SuspPattern:
		renamed := &core.SuspPattern{Span: p.Span, Code: s.substitute(p.Code, sigma).(*core.Susp)}
		for _, hole := range p.Holes {
			renamed.Holes = append(renamed.Holes, sigma[hole].Term.(*core.Ref).Var)
		}
		return renamed
	case *core.TuplePattern:
		return &core.TuplePattern{Span: p.Span, Elems: all(p.Elems)}
	case *core.ConPattern:
		return &core.ConPattern{Span: p.Span, Con: p.Con, Fields: all(p.Fields)}
	}
	return &core.LoadPattern{Span: p.Pos(), Inner: s.pattern(sigma, p.(*core.LoadPattern).Inner)}
}
