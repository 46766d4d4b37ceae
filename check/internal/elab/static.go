package elab

// This file elaborates static control flow. Generation time cannot see run-time
// variables, so each piece of run-time code under a static form becomes a
// template of the variables that it mentions, and the form picks or chains the
// templates and splices the outcome:
//
//	static if c then a else b  ~>  force (if c then susp (xs . a) else susp (xs . b)) @ (xs)

import (
	"slices"

	"example.com/elevator/internal/core"
	"example.com/elevator/internal/limit"
	"example.com/elevator/internal/source"
)

// A capture is the context of some run-time code, and the substitution that
// passes each variable for itself.
type capture struct {
	context []*core.Var
	args    []core.Arg
}

// capture returns what terms at mode low mention from outside.
func (e *elab) capture(at source.Span, low *core.Mode, terms ...core.Term) (c capture) {
	add := func(v *core.Var, arg core.Arg) { c.context, c.args = append(c.context, v), append(c.args, arg) }
	for _, v := range e.typeVars() {
		if !e.static(v.Mode()) && v.Mode().AtLeast(low) {
			add(v, identityArg(at, v))
		}
	}
	// Every binder of run-time code has a variable of its own, so one set holds
	// both those that are bound inside and those that are captured already.
	seen := map[*core.Var]bool{}
	bind := func(vars ...*core.Var) {
		for _, v := range vars {
			seen[v] = true
		}
	}
	var visit func(t core.Term)
	visit = func(t core.Term) {
		switch t := t.(type) {
		case *core.Ref:
			if !seen[t.Var] && !e.static(t.Var.Mode()) {
				bind(t.Var)
				add(t.Var, core.Arg{Term: t})
			}
		case *core.Lam:
			bind(t.Param)
		case *core.Susp:
			if e.static(t.At) {
				return
			}
			bind(t.Params...)
		case *core.Match:
			for _, arm := range t.Arms {
				bind(core.Bound(nil, arm.Pattern)...)
			}
		case *core.For:
			bind(core.Bound([]*core.Var{t.Index}, t.State)...)
		case *core.Block:
			bind(t.Label)
		case *core.While:
			bind(core.Bound(nil, t.State)...)
		}
		limit.Descend(&e.stack, func() struct{} {
			core.EachSubterm(t, visit)
			return struct{}{}
		})
	}
	for _, t := range terms {
		visit(t)
	}
	return c
}

// typeVars returns the type variables in scope, outermost first.
func (e *elab) typeVars() []*core.Var {
	vars := slices.Clone(e.implicitVars)
	for _, l := range e.typeLocals {
		vars = append(vars, l.typeVar)
	}
	return vars
}

func (e *elab) spliced(at source.Span, code core.Term, args []core.Arg) core.Term {
	force := &core.Force{Span: at, From: e.spec.Code, Template: code, Args: args}
	e.splices = append(e.splices, force)
	return force
}

// staticChoice turns a match on a static value into a choice of templates.
func (e *elab) staticChoice(match *core.Match) core.Term {
	bodies := make([]core.Term, len(match.Arms))
	for i, arm := range match.Arms {
		bodies[i] = arm.Body
	}
	result := match.Type
	c := e.capture(match.Span, result.Mode(), bodies...)
	for i, body := range bodies {
		code := template(body.Pos(), e.spec.Code, c.context, value{body, result})
		match.Arms[i].Body, match.Type = code.term, code.typ
	}
	return e.spliced(match.Span, match, c.args)
}
