package elab

// This file elaborates function literals and the bodies of functions.

import (
	"cmp"

	"example.com/elevator/internal/core"
	"example.com/elevator/internal/source"
	"example.com/elevator/internal/syntax"
)

func (e *elab) fun(x *syntax.Fun, want core.Type) value {
	for _, p := range x.Params {
		if p.Static {
			panic(source.Errorf(p.Span, "only a top-level definition can have static parameters"))
		}
	}
	switch t := want.(type) {
	case *core.Arrow, *core.Forall:
		return e.lambda(frame{ambient: want.Mode()}, x.Span, x.Params, x.Body, want)
	case *core.Up:
		if e.notation || len(t.Context) > 0 {
			defer e.lenient()()
			return e.susp(asSusp(x, len(t.Context) > 0), t)
		}
	}
	defer e.leave(len(e.locals))
	d := e.headerDemand(x.Params, nil)
	h := e.header(x.Params, nil, cmp.Or(d.mode, e.modeFor(want)), false)
	before := len(e.trail)
	body := e.framed(h.mode, func() value { return e.body(h.params, x.Body, nil) })
	v := abstract(x.Span, parameterVars(h.params), body)
	if usesNothingUp := len(e.trail) == before; d.arrays && usesNothingUp && want == nil {
		v = template(x.Span, e.spec.Program, nil, v)
		v.typ.(*core.Up).Implicit = true
	}
	return v
}

// asSusp returns the template that a function stands for where one is expected.
func asSusp(x *syntax.Fun, open bool) *syntax.Susp {
	if !open {
		return &syntax.Susp{Span: x.Span, Body: x}
	}
	susp := &syntax.Susp{Span: x.Span, Open: true, Body: x.Body}
	for _, p := range x.Params {
		susp.Names = append(susp.Names, parameterName(p))
	}
	return susp
}

func parameterVars(params []parameter) []*core.Var {
	vars := make([]*core.Var, len(params))
	for i, p := range params {
		vars[i] = p.v
	}
	return vars
}

// lambda checks "fun params -> body" against want.
func (e *elab) lambda(inner frame, at source.Span, params []*syntax.Param, body syntax.Expr, want core.Type) value {
	defer e.leave(len(e.locals))
	var bound []parameter
	rest := want
	for i, p := range params {
		if h, ok := core.Resolve(rest).(*core.Hole); ok {
			h.Solution = &core.Arrow{At: h.At, From: e.hole(h.At), To: e.hole(h.At)}
		}
		switch t := core.Resolve(rest).(type) {
		case *core.Forall:
			v := e.declareTypeVar(parameterName(p), t.Var.Kind)
			if p.Type != nil && !isNumber(v.Kind) && !core.EqualKinds(e.kind(p.Type, v.Mode()), v.Kind) {
				panic(source.Errorf(p.Type.Pos(), "expected kind %s, found %s", full.Kind(v.Kind), p.Type.Pos().Text()))
			}
			bound = append(bound, parameter{p, v})
			rest = core.Subst(core.Identity).With(t.Var, core.TypeOfVar(v)).Type(t.Body)
		case *core.Arrow:
			e.checkAnnotation(p, t.From)
			bound = append(bound, parameter{p, e.parameterOfType(p, t.From)})
			rest = t.To
		default:
			panic(source.Errorf(p.Span, "this function has %s, but its type %s takes %d", count(len(params), "parameter"), e.text(want), i))
		}
	}
	v := e.inFrame(inner, func() value {
		if borrowed := countBorrowed(params); borrowed > 0 {
			return value{e.coerce(e.body(bound, body, e.besideBorrowed(at, rest, borrowed)), rest), rest}
		}
		e.bindParameters(bound)
		return value{e.check(body, rest), rest}
	})
	return value{abstract(at, parameterVars(bound), v).term, want}
}

func (e *elab) checkAnnotation(p *syntax.Param, t core.Type) {
	if p.Type == nil {
		return
	}
	if written := e.typeExpr(p.Type, visible(t).Mode()); !e.unify(written, visible(t)) && !e.unify(written, t) {
		panic(source.Errorf(p.Type.Pos(), "this parameter has type %s, not %s", e.text(t), e.text(written)))
	}
}

func countBorrowed(params []*syntax.Param) (n int) {
	for _, p := range params {
		if p.Borrowed {
			n++
		}
	}
	return n
}

// besideBorrowed returns the result of a function that gives t, of which the
// last n parts are what it borrowed. It is nil if t is unknown.
func (e *elab) besideBorrowed(at source.Span, t core.Type, n int) core.Type {
	if isHole(t) {
		return nil
	}
	parts := []core.Type{t}
	if product, ok := core.Resolve(t).(*core.Product); ok {
		parts = product.Elems
	}
	switch len(parts) - n {
	case 0:
		return &core.Product{At: t.Mode()}
	case 1:
		return behindPointer(parts[0])
	}
	panic(source.Errorf(at, "this function borrows %s, which a result of type %s has no room for", count(n, "value"), e.text(t)))
}

// bindParameters brings term parameters into scope, and returns the borrowed ones.
func (e *elab) bindParameters(params []parameter) (borrowed []*local) {
	for _, p := range params {
		if p.v.Kind != nil {
			continue
		}
		if name, ok := p.Pattern.(*syntax.NamePattern); ok && behindPointer(p.v.Type) == core.Resolve(p.v.Type) {
			l := e.declareLocal(name.Name, name.Span)
			l.v = p.v
			e.noteLocal(name.Span, l)
		} else {
			e.bind(p.Span, p.Pattern, ref(p.Span, p.v), true)
		}
		if p.Borrowed {
			parameterName(p.Param)
			l := e.locals[len(e.locals)-1]
			l.mutable = true
			borrowed = append(borrowed, l)
		}
	}
	return borrowed
}

// body elaborates a function's body, whose result has the given type unless
// that is nil, and gives back what the function borrowed.
func (e *elab) body(params []parameter, x syntax.Expr, result core.Type) value {
	borrowed := e.bindParameters(params)
	v := e.value(x, result)
	if result == nil {
		v = e.runTime(v)
	}
	e.dependOn(v)
	var outputs []value
	if isUnit(v.typ) {
		e.pending = append(e.pending, discard(v)...)
	} else {
		outputs = append(outputs, v)
	}
	for _, l := range borrowed {
		outputs = append(outputs, current(l.span, l, core.GivenBack))
	}
	return e.pack(x.Pos(), outputs)
}
