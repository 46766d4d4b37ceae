package elab

// This file elaborates susp, force and store.

import (
	"cmp"

	"example.com/elevator/internal/core"
	"example.com/elevator/internal/source"
	"example.com/elevator/internal/syntax"
)

func (e *elab) susp(x *syntax.Susp, want core.Type) value {
	up, ok := want.(*core.Up)
	if !ok {
		return e.inferSusp(x, want)
	}
	var params []*core.Var
	body := e.framed(up.Body.Mode(), func() value {
		var subst core.Subst
		params, subst = e.bindContext(x, up.Context)
		return e.value(x.Body, subst.Type(up.Body))
	})
	return value{template(x.Span, up.At, params, body).term, up}
}

// inferSusp picks the highest mode that the template's body allows.
func (e *elab) inferSusp(x *syntax.Susp, want core.Type) value {
	if want != nil && !isHole(want) {
		panic(source.Errorf(x.Span, "expected %s, found a template", e.text(want)))
	}
	if len(x.Names) > 0 {
		panic(source.Errorf(x.Span, "cannot infer the types of this template's variables").
			Hintf("annotate it: (susp (x . ...) : [x : A |- B] Up<C>)"))
	}
	natural := e.natural(x.Body)
	high := cmp.Or(natural, e.spec.Code)
	if want != nil {
		high = want.Mode()
	} else if !e.atRunTime() && !e.mentionsRunTime(x.Body) {
		high = e.frame.ambient
	}
	low := lower(lower(high, natural), lower(e.plain(), e.spec.Program))
	body := e.framed(low, func() value { return e.value(x.Body, e.hole(low)) })
	return template(x.Span, high, nil, body)
}

func (e *elab) store(x *syntax.Store, want core.Type) value {
	down, ok := want.(*core.Down)
	var body value
	switch {
	case ok:
		body = e.value(x.X, down.Body)
	case want != nil && !isHole(want):
		panic(source.Errorf(x.Span, "expected %s, found a pointer", e.text(want)))
	default:
		down = &core.Down{At: e.frame.ambient}
		if want != nil {
			down.At = want.Mode()
		}
		body = e.operand(x.X, cmp.Or(e.natural(x.X), e.pointee(down.At)))
		down.Body = body.typ
	}
	return value{&core.Store{Span: x.Span, At: down.At, From: body.mode(), Body: body.term}, down}
}

func (e *elab) force(x *syntax.Force, want core.Type) value {
	if susp, ok := syntax.Unparen(x.X).(*syntax.Susp); ok {
		return e.redex(x, susp, want)
	}
	head := e.forceHead(x, want)
	up, ok := core.Resolve(head.typ).(*core.Up)
	if !ok {
		d := source.Errorf(x.X.Pos(), "force needs a template, of a type A Up, but this has type %s", e.text(head.typ))
		if _, pointer := core.Resolve(head.typ).(*core.Down); pointer {
			d.Hintf("load the template first: load t = %s in force t", brief(x.X.Pos()))
		}
		panic(d)
	}
	term := &core.Force{Span: x.Span, From: up.At, Template: head.term}
	types := make([]core.Type, len(up.Context))
	subst := core.Bind(up.Context, types)
	// A generator's inferred type parameters lead its context, and have no names
	// that a short substitution could use.
	named := up.Context
	for len(named) > len(x.Args) && isImplicit(named[0]) {
		i := len(term.Args)
		types[i] = e.holeOfKind(x.Span, named[0].Kind)
		term.Args, named = append(term.Args, core.Arg{Type: types[i]}), named[1:]
	}
	for i, arg := range e.completed(x, named) {
		if entry := named[i]; entry.Kind != nil {
			t := e.typeOfKind(arg, subst.Kind(entry.Kind), false)
			types[len(term.Args)], term.Args = t, append(term.Args, core.Arg{Type: t})
		} else {
			term.Args = append(term.Args, core.Arg{Term: e.check(e.deferred(arg), subst.Type(entry.Type))})
		}
	}
	if len(up.Context) == 0 {
		return value{term, up.Body}
	}
	return value{term, e.bounded(x.Span, subst.Type(up.Body))}
}

func (e *elab) forceHead(x *syntax.Force, want core.Type) value {
	head := syntax.Unparen(x.X)
	forcing, forcedAt := e.forcing, e.forcedAt
	e.forcing, e.forcedAt = head, lower(e.modeFor(want), e.spec.Program)
	defer func() { e.forcing, e.forcedAt = forcing, forcedAt }()
	m := cmp.Or(e.natural(head), e.spec.Code)
	var hint core.Type
	switch head.(type) {
	case *syntax.If, *syntax.Match, *syntax.Let:
		if want != nil && !x.At {
			hint = &core.Up{At: m, Body: want}
		}
	}
	if m == e.frame.ambient {
		return e.loaded(e.value(head, hint))
	}
	return e.framed(m, func() value { return e.value(head, hint) })
}

// redex elaborates "force (susp (names . body)) @ (args)", whose context takes
// its types from the arguments.
func (e *elab) redex(x *syntax.Force, susp *syntax.Susp, want core.Type) value {
	if len(x.Args) != len(susp.Names) {
		panic(source.Errorf(x.Span, "this template takes %s, but is given %d", count(len(susp.Names), "argument"), len(x.Args)))
	}
	if want == nil {
		want = e.hole(lower(e.natural(susp.Body), lower(e.plain(), e.naturalOf(x.Args))))
	}
	up := &core.Up{At: e.spec.Code, Body: want}
	if len(x.Args) == 0 {
		up.At = cmp.Or(e.natural(susp.Body), up.At)
	}
	term := &core.Force{Span: x.Span, From: up.At}
	for i, arg := range x.Args {
		v := e.value(e.deferred(arg), e.hole(lower(e.natural(arg), lower(e.plain(), e.spec.Program))))
		up.Context = append(up.Context, e.newVar(susp.Names[i].Name, susp.Names[i].Span, v.typ))
		term.Args = append(term.Args, core.Arg{Term: v.term})
	}
	term.Template = e.susp(susp, up).term
	return value{term, want}
}
