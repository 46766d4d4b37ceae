package forms

// This file finds the names that code mentions, for holes such as "?a @ (x)".
//
// Code at a mode that is not Open is closed to patterns, and even the names that
// it mentions would tell something about it. So it counts as mentioning every
// name that it could. The same goes for code that binds a static variable: what
// is inside it has yet to be generated.

import (
	"slices"

	"example.com/elevator/internal/core"
)

// Mentions describes a term, as it is with its splices done.
type Mentions struct {
	// Free lists its free term variables.
	Free []*core.Var
	// veiled holds the modes of the variables that closed code in it could mention.
	veiled core.ModeSet
	mode   *core.Mode
}

// Only reports whether the term mentions none of names but those in context.
func (m Mentions) Only(context, names []*core.Var) bool {
	return !slices.ContainsFunc(names, func(v *core.Var) bool {
		return v.Kind == nil && !slices.Contains(context, v) && (m.veiled.Has(v.Mode()) || slices.Contains(m.Free, v))
	})
}

// A Survey remembers the Mentions of terms, so that it visits each once.
type Survey struct {
	// Static is the lowest mode of generation time.
	Static *core.Mode
	// Descend calls f one level deeper, at t.
	Descend func(t core.Term, f func() Mentions) Mentions

	known map[core.Term]Mentions
}

// Of returns the Mentions of t.
func (s *Survey) Of(t core.Term) Mentions {
	m, ok := s.known[t]
	if !ok {
		m = s.Descend(t, func() Mentions { return s.find(t) })
		if s.known == nil {
			s.known = map[core.Term]Mentions{}
		}
		s.known[t] = m
	}
	return m
}

func (s *Survey) find(t core.Term) Mentions {
	m := Mentions{mode: s.modeOf(t)}
	closed := !m.mode.Open
	include := func(sub core.Term, bound []*core.Var) {
		inner := s.Of(sub)
		m.Free, m.veiled = union(m.Free, without(inner.Free, bound)), m.veiled|inner.veiled
		closed = closed || slices.ContainsFunc(bound, func(v *core.Var) bool { return v.Mode().AtLeast(s.Static) })
	}
	if ref, ok := t.(*core.Ref); ok {
		m.Free = []*core.Var{ref.Var}
	} else if splice, ok := t.(*core.Force); ok && splice.Splice {
		susp := splice.Template.(*core.Susp)
		include(susp.Body, susp.Params)
		used := s.Of(susp.Body).Free
		for i, arg := range splice.Args {
			if slices.Contains(used, susp.Params[i]) {
				include(arg.Term, nil)
			}
		}
	} else {
		core.EachScope(t, include)
	}
	if closed {
		m.veiled = m.mode.Visible()
	}
	m.veiled &= m.mode.Visible()
	return m
}

// IsClosed reports whether t and its types mention no free variable but the given ones.
func (s *Survey) IsClosed(t core.Term, given ...*core.Var) bool {
	closed, bound := true, map[*core.Var]int{}
	mention := core.Subst(func(v *core.Var) core.Type {
		closed = closed && bound[v] > 0
		return nil
	})
	var visit func(core.Term, []*core.Var)
	visit = func(t core.Term, vars []*core.Var) {
		if susp, ok := t.(*core.Susp); ok && susp.Closed || !closed {
			return
		}
		for _, v := range vars {
			bound[v]++
		}
		mention.Type(TypeOf(t))
		switch t := t.(type) {
		case *core.Ref:
			mention(t.Var)
		case *core.TypeApp:
			mention.Type(t.Arg)
		case *core.Force:
			for _, arg := range t.Args {
				mention.Type(arg.Type)
			}
		case *core.Match:
			for _, arm := range t.Arms {
				core.EachSuspPattern(arm.Pattern, func(p *core.SuspPattern) { visit(p.Code, p.Holes) })
			}
		}
		s.Descend(t, func() Mentions {
			core.EachScope(t, visit)
			return Mentions{}
		})
		for _, v := range vars {
			bound[v]--
		}
	}
	visit(t, given)
	return closed
}

// modeOf returns the mode of t, without a walk over the terms that TypeOf would take.
func (s *Survey) modeOf(t core.Term) *core.Mode {
	switch t := t.(type) {
	case *core.Lam:
		return s.Of(t.Body).mode
	case *core.App:
		return s.Of(t.Fun).mode
	case *core.TypeApp:
		return s.Of(t.Fun).mode
	case *core.Choose:
		return s.Of(t.Pair).mode
	case *core.Tuple:
		return t.At
	case *core.Store:
		return t.At
	}
	return TypeOf(t).Mode()
}

// union and without return one of their operands where they can, to share it.
func union(a, b []*core.Var) []*core.Var {
	if len(a) < len(b) {
		a, b = b, a
	}
	if extra := without(b, a); len(extra) > 0 {
		return slices.Concat(a, extra)
	}
	return a
}

func without(vars, others []*core.Var) []*core.Var {
	isOther := func(v *core.Var) bool { return slices.Contains(others, v) }
	if !slices.ContainsFunc(vars, isOther) {
		return vars
	}
	return slices.DeleteFunc(slices.Clone(vars), isOther)
}
