package machine

// This file takes templates apart.
//
// A template is a graph of splices, and a pattern sees the tree that it stands
// for. The match walks down both, with a scope that says what the variables of
// the code stand for: a name of the pattern, or the argument of a splice. A hole
// copies nothing. The code in its place becomes the body of a new template, which
// is spliced with what its variables stand for.

import (
	"slices"

	"example.com/elevator/internal/core"
	"example.com/elevator/stage/internal/forms"
)

// A dissection is the match of one pattern against one template.
type dissection struct {
	*Machine
	pattern *core.SuspPattern
	whole   *template
	// names lists the variables of the pattern that are in scope.
	names []*core.Var
	// found holds a value for each of the pattern's holes.
	found []value
}

// fitCode is undecided while the template or the pattern has a free variable,
// since what takes its place could change the outcome.
func (m *Machine) fitCode(p *core.SuspPattern, code *template, s scope) (scope, verdict) {
	if m.survey == nil {
		m.survey, m.parts = m.newSurvey(code.susp.At), map[core.Term]*core.Force{}
	}
	instance := p
	if s.types != nil {
		summarise(m, func() *core.Susp {
			instance, _ = m.renameSuspPattern(p, s)
			return instance.Code
		})
	}
	if !m.survey.IsClosed(code.susp) || s.types != nil && !m.survey.IsClosed(instance.Code, instance.Holes...) {
		return s, undecided
	}
	d := &dissection{Machine: m, pattern: instance, whole: code, found: make([]value, len(p.Holes))}
	if !d.under(forms.Scope{Term: instance.Code.Body, Bound: instance.Code.Params}, forms.Scope{Term: code.susp.Body, Bound: code.susp.Params}, scope{}) {
		return s, differs
	}
	for i, hole := range p.Holes {
		s = s.bind(hole, d.found[i])
	}
	return s, fits
}

func (m *Machine) newSurvey(static *core.Mode) *forms.Survey {
	return &forms.Survey{Static: static, Descend: func(t core.Term, f func() forms.Mentions) forms.Mentions {
		mentions := descend(m, t, f)
		m.spend(t.Pos(), 1+int64(len(mentions.Free))/8)
		return mentions
	}}
}

func (m *Machine) renameSuspPattern(p *core.SuspPattern, s scope) (*core.SuspPattern, scope) {
	renamed := &core.SuspPattern{Span: p.Span, Holes: make([]*core.Var, len(p.Holes))}
	for i, hole := range p.Holes {
		renamed.Holes[i], s = m.rename(hole, s)
	}
	renamed.Code = m.embed(m.suspend(p.Code, s, nil))
	return renamed, s
}

// under matches two terms, with the variables bound in t standing for those bound in p.
func (d *dissection) under(p, t forms.Scope, s scope) bool {
	for i, v := range t.Bound {
		s = d.standIn(v, p.Bound[i], s)
	}
	d.names = append(d.names, p.Bound...)
	ok := descend(d.Machine, p.Term, func() bool { return d.fits(p.Term, t.Term, s) })
	d.names = d.names[:len(d.names)-len(p.Bound)]
	return ok
}

func (d *dissection) fits(p, t core.Term, s scope) bool {
	if hole := d.pattern.Hole(p); hole != nil {
		v := d.fill(p.(*core.Force), t, s)
		d.found[slices.Index(d.pattern.Holes, hole)] = v
		return v != nil
	}
	t, s = d.unfold(t, s)
	if name, ok := p.(*core.Ref); ok {
		ref, ok := t.(*core.Ref)
		return ok && ref.Var == name.Var
	}
	if !forms.SameForm(p, t, d.substituter.reset(s.types)) {
		return false
	}
	parts := forms.Scopes(t)
	for i, part := range forms.Scopes(p) {
		if !d.under(part, parts[i], s) {
			return false
		}
	}
	return true
}

// unfold looks through splices and their parameters. A variable that it returns is the pattern's.
func (d *dissection) unfold(t core.Term, s scope) (core.Term, scope) {
	for {
		d.step(t)
		if ref, ok := t.(*core.Ref); ok {
			argument, ok := s.lookup(ref).(*thunk)
			if !ok {
				return s.lookup(ref).(*neutral).term, s
			}
			t, s = argument.term, argument.scope
			continue
		}
		splice, ok := t.(*core.Force)
		if !ok || !splice.Splice {
			return t, s
		}
		susp, inner := splice.Template.(*core.Susp), s
		if susp.Closed {
			inner = scope{}
		}
		t, s = susp.Body, d.substitute(inner, susp.Params, splice.Args, s)
	}
}

// fill returns the value of a hole for the code t, or nil if that does not fit it.
func (d *dissection) fill(hole *core.Force, t core.Term, s scope) value {
	typ := forms.TypeOf(hole)
	if !core.Equal(typ, d.evalType(forms.TypeOf(t), s.types).typ) {
		return nil
	}
	if _, static := hole.Template.(*core.Builtin); static {
		t, s = d.unfold(t, s)
		if lit, ok := t.(*core.Lit); ok {
			return moved(d.literal(lit, s), hole.From)
		}
		return nil
	}
	body, context := d.detach(t, s), forms.HoleContext(hole, d.names)
	mentions := d.survey.Of(body)
	if !mentions.Only(context, d.names) {
		return nil
	}
	return d.closedPart(context, body, typ, mentions.Free)
}

// detach returns t, in the scope s, as an atom or as a splice of atoms, over the
// names of the pattern. So all that is large in it is shared.
func (d *dissection) detach(t core.Term, s scope) core.Term {
	d.step(t)
	switch t := t.(type) {
	case *core.Global:
		return t
	case *core.Lit:
		return d.retypeLiteral(t, s)
	case *core.Ref:
		v := s.lookup(t)
		if argument, ok := v.(*thunk); ok {
			if argument.result == nil {
				argument.result = &neutral{term: descend(d.Machine, t, func() core.Term { return d.detach(argument.term, argument.scope) })}
			}
			v = argument.result
		}
		return v.(*neutral).term
	}
	var types []*core.Var
	for b := s.types; b != nil; b = b.parent {
		types = slices.Insert(types, 0, b.v)
	}
	splice := *d.asSplice(t, types)
	splice.Args = slices.Clone(splice.Args)
	for i, arg := range splice.Args {
		if arg.Term != nil {
			splice.Args[i].Term = d.detach(arg.Term, s)
		} else {
			splice.Args[i].Type = d.evalType(arg.Type, s.types).typ
		}
	}
	return d.asSplice(&splice, d.names)
}

// asSplice returns t as a splice of a closed template, whose arguments are atoms.
// The type variables that t may mention are among vars.
func (d *dissection) asSplice(t core.Term, vars []*core.Var) *core.Force {
	splice, ok := t.(*core.Force)
	compound := func(arg core.Arg) bool { return arg.Term != nil && !isAtom(arg.Term) }
	if ok && splice.Splice && splice.Template.(*core.Susp).Closed && !slices.ContainsFunc(splice.Args, compound) {
		return splice
	}
	if known := d.parts[t]; known != nil {
		return known
	}
	typ, free := forms.TypeOf(t), d.survey.Of(t).Free
	types := slices.DeleteFunc(slices.Clone(vars), func(v *core.Var) bool { return v.Kind == nil || !v.Mode().AtLeast(typ.Mode()) })
	params := slices.Concat(types, free)
	splice = &core.Force{Span: t.Pos(), From: d.whole.susp.At, Splice: true, Template: d.closedPart(params, t, typ, free).susp}
	for _, v := range params {
		if v.Kind != nil {
			splice.Args = append(splice.Args, core.Arg{Type: core.TypeOfVar(v)})
		} else {
			splice.Args = append(splice.Args, core.Arg{Term: &core.Ref{Span: t.Pos(), Var: v}})
		}
	}
	if len(types) == 0 {
		d.parts[t] = splice
	}
	return splice
}

// closedPart returns the template of a part of the whole, which is normal already.
func (d *dissection) closedPart(params []*core.Var, body core.Term, typ core.Type, free []*core.Var) *template {
	used := make([]bool, len(params))
	for i, v := range params {
		used[i] = v.Kind != nil || !v.Mode().Weakening || slices.Contains(free, v)
	}
	susp := &core.Susp{Span: body.Pos(), At: d.whole.susp.At, Params: params, Body: body, Result: typ}
	code := newTemplate(susp, d.whole.summary, used, true)
	d.closed[susp] = code
	return code
}
