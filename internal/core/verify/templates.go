package verify

// This file holds the rules for patterns on templates.
//
// A pattern is the term that would rebuild the template from its holes, so the
// ordinary rules give each hole its type and each linear name one place. The
// rules here say which terms are patterns. None may look into code at a mode
// that is not Open, or else a generator could read what that mode hides.

import (
	"slices"

	"example.com/elevator/internal/core"
	"example.com/elevator/internal/limit"
	"example.com/elevator/internal/source"
)

func (c *checker) suspPattern(p *core.SuspPattern, up *core.Up, m *core.Mode) {
	code := c.spec.Code
	if up.At != code {
		panic(source.Errorf(p.Span, "only a template at mode %s can be taken apart, and this one is at mode %s", code, up.At))
	}
	if !m.AtLeast(code) {
		panic(source.Errorf(p.Span, "a template can be taken apart only at generation time, and this code is at mode %s", m).
			Hintf("write static match"))
	}
	for _, hole := range p.Holes {
		c.require(hole.Type != nil && hole.Mode() == code, p.Span, "a hole is a value at mode %s", code)
		c.entry(p.Span, hole)
	}
	c.checkRaised(p.Code, up, m)
	for _, v := range p.Code.Params {
		// Two holes could share a strict name, and one of them not use it.
		strict := v.Mode().Contraction && !v.Mode().Weakening
		c.require(!v.IsLabel() && !strict, p.Span, "a template over %s cannot be taken apart", describe(v))
	}
	c.open(p.Code.Body.Pos(), up.Body.Mode())
	s := shape{checker: c, pattern: p, names: slices.Clone(p.Code.Params), filled: map[*core.Var]bool{}}
	s.term(p.Code.Body)
	c.require(len(s.filled) == len(p.Holes), p.Span, "a hole has no place in its pattern")
}

func (c *checker) open(at source.Span, m *core.Mode) {
	if !m.Open {
		panic(source.Errorf(at, "a pattern cannot look into code at mode %s", m).
			Hintf("patterns cover code at %s and %s; code at any other mode stays closed", c.spec.Program, c.spec.Linear))
	}
}

// A shape checks that a well-typed term is a pattern.
type shape struct {
	*checker
	pattern *core.SuspPattern
	// names lists the variables of the pattern that are in scope.
	names  []*core.Var
	filled map[*core.Var]bool
}

func (s *shape) term(t core.Term) {
	if hole := s.pattern.Hole(t); hole != nil {
		s.hole(t.(*core.Force), hole)
		return
	}
	switch t := t.(type) {
	case *core.Ref:
		s.name(t)
	case *core.Lam:
		s.require(t.Param.Kind == nil, t.Span, "a pattern cannot bind a type")
	case *core.Store:
		s.open(t.Body.Pos(), t.From)
	case *core.Match:
		s.open(t.Scrutinee.Pos(), t.From)
	case *core.Lit, *core.Global, *core.App, *core.TypeApp, *core.Tuple, *core.Construct, *core.Choose, *core.Arith, *core.GoCall, *core.Builtin:
	default:
		panic(notAPattern(t))
	}
	core.EachScope(t, func(sub core.Term, bound []*core.Var) {
		for _, v := range bound {
			s.open(v.Span, v.Mode())
		}
		s.names = append(s.names, bound...)
		limit.Descend(&s.stack, func() struct{} {
			s.term(sub)
			return struct{}{}
		})
		s.names = s.names[:len(s.names)-len(bound)]
	})
}

func (s *shape) name(t core.Term) *core.Var {
	ref, ok := t.(*core.Ref)
	s.require(ok && slices.Contains(s.names, ref.Var), t.Pos(), "this is not a name of the pattern")
	return ref.Var
}

// hole checks that the type of a hole's variable is that of the code in its
// place, over distinct names and all the types that the code could mention.
func (s *shape) hole(t *core.Force, hole *core.Var) {
	s.require(!s.filled[hole], t.Span, "hole %s has two places in its pattern", hole.Name)
	s.filled[hole] = true
	if _, literal := t.Template.(*core.Builtin); literal {
		as[*core.Scalar](t.Span, hole.Type, "a scalar")
		return
	}
	up := hole.Type.(*core.Up)
	types := slices.DeleteFunc(slices.Clone(s.names), func(v *core.Var) bool { return v.Kind == nil || !v.Mode().AtLeast(up.Body.Mode()) })
	context := make([]*core.Var, len(t.Args))
	for i, arg := range t.Args {
		if arg.Term != nil {
			context[i] = s.name(arg.Term)
			s.require(!slices.Contains(context[:i], context[i]), arg.Term.Pos(), "%s is listed twice", context[i].Name)
			continue
		}
		s.require(len(types) > 0 && core.Equal(arg.Type, core.TypeOfVar(types[0])), t.Span, "a hole takes the types of the context, in order")
		context[i], types = types[0], types[1:]
	}
	s.require(len(types) == 0, t.Span, "a hole takes all the types of the context")
	s.same(t.Span, up, &core.Up{At: up.At, Context: context, Body: core.Bind(up.Context, typesOf(context)).Type(up.Body)})
}

func notAPattern(t core.Term) *source.Diagnostic {
	force, ok := t.(*core.Force)
	if !ok {
		return source.Errorf(t.Pos(), "a pattern cannot match this form of code").
			Hintf("it can hold names, literals, operators, calls, constructors, tuples, if, let and fun; a hole such as ?a matches the rest")
	}
	d := source.Errorf(t.Pos(), "a pattern cannot splice code or a static value")
	if lift, ok := force.Template.(*core.Builtin); ok && lift.Prim == core.Lift {
		return d.Hintf("match any literal with (static n), and compare n in the arm")
	}
	return d.Hintf("a generator's call leaves its code behind, so match that code")
}
