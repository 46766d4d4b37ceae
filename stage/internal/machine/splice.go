package machine

// This file makes templates, and splices them without copying.

import (
	"slices"

	"example.com/elevator/internal/core"
)

// A reduction is a closed template under an ambient mode.
type reduction struct {
	code    *template
	ambient *core.Mode
}

type modeSet []*core.Mode

func (s *modeSet) add(mode *core.Mode) {
	if !slices.Contains(*s, mode) {
		*s = append(*s, mode)
	}
}

func newTemplate(susp *core.Susp, mentions summary, used []bool, closed bool) *template {
	if susp.Closed = closed; closed {
		mentions.oldest = noVariable
	}
	return &template{susp: susp, summary: mentions, used: used}
}

// scope returns the scope that the template's Susp is in.
func (code *template) scope() scope {
	if code.susp.Closed {
		return scope{}
	}
	return openScope
}

// normalUnder reports whether a lower ambient mode finds nothing to do in the
// template, whatever is substituted for its parameters.
func (code *template) normalUnder(ambient *core.Mode) bool {
	return ambient.AtLeast(code.susp.At) ||
		!slices.ContainsFunc(code.waiting, func(mode *core.Mode) bool { return mode.AtLeast(ambient) })
}

// known returns the template of a Susp that needs no more work, or nil.
func (m *Machine) known(t *core.Susp) *template {
	if !t.Closed {
		return nil
	}
	return m.closed[t]
}

// suspend reduces the body of t.
func (m *Machine) suspend(t *core.Susp, s scope, ambient *core.Mode) *template {
	start, exit := m.now(), m.exit
	used := make([]bool, len(t.Params))
	susp, mentions := summarise(m, func() *core.Susp {
		susp := &core.Susp{Span: t.Span, At: t.At, Params: make([]*core.Var, len(t.Params))}
		for i, param := range t.Params {
			// A parameter needs no fresh name: it is at a lower mode than all that it could capture.
			susp.Params[i] = m.reclassify(param, s.types)
			s = m.standIn(param, susp.Params[i], s)
		}
		susp.Result = m.annotation(t.Span, t.Result, s.types)
		susp.Body = m.reduce(t.Body, s, ambient)
		return susp
	})
	m.exit = exit // A template binds all its labels.
	last := s.terms
	for i, param := range slices.Backward(t.Params) {
		used[i] = true
		if param.Kind == nil {
			// Only a mode with weakening lets a splice leave its argument out.
			used[i] = last.value.(*neutral).mentioned || !param.Mode().Weakening
			last = last.parent
		}
	}
	normal := ambient != nil && ambient.AtLeast(t.At) && (t.Closed || t.At.AtLeast(ambient))
	return newTemplate(susp, mentions, used, normal && mentions.oldest > start)
}

// embed returns the Susp of a template, for the term that is being built.
func (m *Machine) embed(code *template) *core.Susp {
	m.mentions.include(code.summary)
	if code.susp.Closed {
		m.closed[code.susp] = code
	}
	return code.susp
}

// reduceSusp reduces a template inside a template, where the outer ambient mode holds.
func (m *Machine) reduceSusp(t *core.Susp, s scope, ambient *core.Mode) core.Term {
	if code := m.known(t); code != nil {
		return m.quoteTemplate(code, ambient)
	}
	return m.embed(m.suspend(t, s, ambient))
}

func (m *Machine) quoteTemplate(code *template, ambient *core.Mode) core.Term {
	if ambient == nil || code.susp.At.AtLeast(ambient) && code.normalUnder(ambient) {
		return m.embed(code)
	}
	key := reduction{code, ambient}
	if m.reduced[key] == nil {
		m.reduced[key] = m.suspend(code.susp, code.scope(), ambient)
	}
	return m.embed(m.reduced[key])
}

// openSplice returns the Susp of a splice whose free variables are those of the
// term around it. It has been reduced already, and must not be evaluated again.
func openSplice(t *core.Force) *core.Susp {
	if t.Splice && !t.Template.(*core.Susp).Closed {
		return t.Template.(*core.Susp)
	}
	return nil
}

func (m *Machine) reduceForce(t *core.Force, s scope, ambient *core.Mode) core.Term {
	if !m.accessible(t.From, ambient) {
		return m.rebuildForce(t, m.reduce(t.Template, s, ambient), s, ambient)
	}
	if susp := openSplice(t); susp != nil && !ambient.AtLeast(t.From) {
		return m.reduce(susp.Body, m.substitute(s, susp.Params, t.Args, s), ambient)
	}
	v := m.evalInside(t.Template, s)
	code, ok := v.(*template)
	if !ok {
		return m.rebuildForce(t, m.quote(v, nil), s, ambient)
	}
	if isAtom(code.susp.Body) || !code.normalUnder(ambient) {
		return m.reduce(code.susp.Body, m.substitute(code.scope(), code.susp.Params, t.Args, s), ambient)
	}
	return m.splice(t, code, s, ambient)
}

func isAtom(t core.Term) bool {
	switch t.(type) {
	case *core.Ref, *core.Lit, *core.Global:
		return true
	}
	return false
}

// splice returns t as a splice of code. An argument that is never used is not reduced either.
func (m *Machine) splice(t *core.Force, code *template, s scope, ambient *core.Mode) core.Term {
	args := make([]core.Arg, 0, len(t.Args))
	for i, arg := range t.Args {
		if code.used[i] {
			args = append(args, m.reduceArg(t, arg, s, ambient))
		}
	}
	return &core.Force{Span: t.Span, From: t.From, Template: m.embed(code.trimmed()), Args: args, Splice: true}
}

// trimmed returns the template without the parameters that it does not use.
func (code *template) trimmed() *template {
	if !slices.Contains(code.used, false) {
		return code
	}
	if code.spliced == nil {
		susp := *code.susp
		susp.Params = nil
		for i, param := range code.susp.Params {
			if code.used[i] {
				susp.Params = append(susp.Params, param)
			}
		}
		code.spliced = &template{susp: &susp, summary: code.summary, used: slices.Repeat([]bool{true}, len(susp.Params))}
	}
	return code.spliced
}

// rebuildForce returns t with the given template, and its arguments reduced.
func (m *Machine) rebuildForce(t *core.Force, template core.Term, s scope, ambient *core.Mode) core.Term {
	args := make([]core.Arg, len(t.Args))
	for i, arg := range t.Args {
		args[i] = m.reduceArg(t, arg, s, ambient)
	}
	return &core.Force{Span: t.Span, From: t.From, Template: template, Args: args, Splice: t.Splice}
}

func (m *Machine) reduceArg(t *core.Force, arg core.Arg, s scope, ambient *core.Mode) core.Arg {
	if arg.Term == nil {
		return core.Arg{Type: m.annotation(t.Span, arg.Type, s.types)}
	}
	return core.Arg{Term: m.reduce(arg.Term, s, ambient)}
}
