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
	if up, ok := want.(*core.Up); ok && (e.notation || len(up.Context) > 0) {
		defer e.lenient()()
		return e.viewing(x, func() value { return e.susp(e.asSusp(x, len(up.Context) > 0), up) })
	}
	return e.viewing(x, func() value {
		switch want.(type) {
		case *core.Arrow, *core.Forall:
			return e.lambda(frame{ambient: want.Mode(), fun: x}, x.Span, x.Params, x.Body, want)
		}
		return e.inferFun(x, want)
	})
}

func (e *elab) inferFun(x *syntax.Fun, want core.Type) value {
	defer e.leave(len(e.locals))
	d := e.headerDemand(x.Params, nil)
	h := e.header(x.Params, nil, cmp.Or(d.mode, e.modeFor(want)), false)
	before := len(e.trail)
	var body value
	if inner := (frame{ambient: h.mode, fun: x}); e.isIsolated(inner) {
		body = e.bareBody(inner, h.params, x.Body, e.hole(h.mode))
	} else {
		body = e.inFrame(inner, func() value { return e.body(h.params, x.Body, nil) })
	}
	v := abstract(x.Span, parameterVars(h.params), body)
	if usesNothingUp := len(e.trail) == before; d.arrays && usesNothingUp && want == nil {
		v = template(x.Span, e.spec.Program, nil, v)
		v.typ.(*core.Up).Implicit = true
	}
	return v
}

// asSusp returns the template that a function stands for where one is expected.
func (e *elab) asSusp(x *syntax.Fun, open bool) *syntax.Susp {
	if !open {
		return &syntax.Susp{Span: x.Span, Body: x}
	}
	body := &prepared{Expr: x.Body, elaborate: func(want core.Type) value {
		return e.returning(x.Body, &exit{first: len(e.locals), result: want, bare: true})
	}}
	susp := &syntax.Susp{Span: x.Span, Open: true, Body: body}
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
	var v value
	if borrowed := countBorrowed(params); borrowed > 0 {
		v = e.inFrame(inner, func() value {
			return value{e.coerce(e.body(bound, body, e.besideBorrowed(at, rest, borrowed)), rest), rest}
		})
	} else {
		v = e.bareBody(inner, bound, body, rest)
	}
	return value{abstract(at, parameterVars(bound), v).term, want}
}

func (e *elab) checkAnnotation(p *syntax.Param, t core.Type) {
	if p.Type == nil {
		return
	}
	if written := e.typeExpr(p.Type, visible(t).Mode()); !e.unify(written, visible(t)) && !e.unify(written, t) {
		has, not := e.text(t), e.text(written)
		if has == not {
			has, not = full.Type(t), full.Type(written)
		}
		if has == not {
			panic(e.namesakes(p.Type.Pos(), written, t))
		}
		panic(source.Errorf(p.Type.Pos(), "this parameter has type %s, not %s", has, not))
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
	first := len(e.locals)
	return e.returning(x, &exit{first: first, carried: e.bindParameters(params), result: result})
}

// bareBody elaborates, in a frame, the body of a function that gives just a result.
func (e *elab) bareBody(inner frame, params []parameter, x syntax.Expr, result core.Type) value {
	body := func() value {
		first := len(e.locals)
		e.bindParameters(params)
		return e.returning(x, &exit{first: first, result: result, bare: true})
	}
	if !e.isIsolated(inner) {
		return e.inFrame(inner, body)
	}
	code := template(x.Pos(), inner.ambient, nil, e.framed(e.spec.Linear, body))
	return value{&core.Builtin{Span: x.Pos(), Prim: core.Isolate, Args: []core.Term{code.term}, Type: result}, result}
}

// isIsolated reports whether f is that of a function at P whose body works on
// arrays of its own, and so runs as linear code.
func (e *elab) isIsolated(f frame) bool {
	return f.fun != nil && f.ambient == e.spec.Program && countBorrowed(f.fun.Params) == 0 && e.instance.global.guesses.revised[f.fun.Span]
}

// guessIsolated starts the definition again if the frame could be isolated.
func (e *elab) guessIsolated() {
	if e.frame.fun != nil && e.frame.ambient == e.spec.Program && e.notation {
		e.revise(e.frame.fun.Span)
	}
}
