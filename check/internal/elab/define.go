package elab

// This file elaborates a definition, in each of its three forms.

import (
	"cmp"
	"slices"

	"example.com/elevator/internal/core"
	"example.com/elevator/internal/source"
	"example.com/elevator/internal/syntax"
)

func (e *elab) define() {
	d := e.instance.global.def
	annotated := slices.ContainsFunc(d.Params, func(p *syntax.Param) bool { return p.Type != nil || p.Static || p.Borrowed })
	e.notation = true
	scan := scanner{}
	scan.scan(d.Body)
	e.instance.staged = scan.static
	switch {
	case d.Type != nil && !annotated:
		e.finish(e.defineWithType(d, scan.notation || scan.static))
	case len(d.Params) > 0:
		e.finish(e.defineFunction(d))
	default:
		e.finish(e.defineUntyped(d, scan.returns))
	}
}

// ownMode returns the mode of the definition, given what its signature calls for.
func (e *elab) ownMode(d demand) demand {
	if d.mode == e.shifts().high {
		d.mode = nil
	}
	if d.mode == nil && e.instance.global.guesses.linear {
		return demand{e.spec.Linear, true}
	}
	e.instance.flexible = d.mode == nil
	d.mode = cmp.Or(d.mode, e.instance.mode)
	return d
}

// defineWithType elaborates "name patterns : type = body", the core's form.
func (e *elab) defineWithType(d *syntax.Def, usesNotation bool) value {
	own := e.ownMode(e.demands(d.Type))
	e.notation = e.instance.flexible || own.arrays || usesNotation
	var t core.Type
	e.open = true
	if _, function := syntax.Unparen(d.Type).(*syntax.Arrow); function {
		t = e.typeAt(d.Type, own.mode, own.arrays)
	} else {
		t = e.inRoles(e.dataRoles, func() core.Type { return e.component(d.Type, own.mode, own.arrays) })
	}
	e.open = false
	e.instance.def.Type = functionType(e.implicitVars, t)
	body := e.lambda(frame{ambient: own.mode, outermost: true}, d.Span, d.Params, d.Body, t)
	return abstract(d.Name.Span, e.implicitVars, body)
}

func (e *elab) defineUntyped(d *syntax.Def, returns bool) value {
	own := e.ownMode(demand{})
	e.whole = syntax.Unparen(d.Body)
	v := e.inFrame(frame{ambient: own.mode, outermost: true}, func() value {
		if returns {
			return e.body(nil, d.Body, nil)
		}
		return e.infer(d.Body)
	})
	e.instance.flexible = e.instance.flexible && v.mode() == own.mode
	return v
}

// defineFunction elaborates a definition with annotated parameters. With static
// ones it is a generator: a function of those, at C, that gives a template
// whose context is the others.
func (e *elab) defineFunction(d *syntax.Def) value {
	own := e.ownMode(e.headerDemand(d.Params, d.Type))
	generator := !e.static(own.mode) && slices.ContainsFunc(d.Params, func(p *syntax.Param) bool { return p.Static })
	e.instance.def.Generator = generator
	e.instance.staged = e.instance.staged || generator
	// A reusable function is at P, where only a template can stand for a linear type.
	e.open, e.inStatic = true, e.instance.global.variant.reusable
	h := e.header(d.Params, d.Type, own.mode, generator)
	e.open, e.inStatic = false, false

	var outer, inner []*core.Var
	for _, v := range e.implicitVars {
		if generator && !e.static(v.Mode()) {
			inner = append(inner, v)
		} else {
			outer = append(outer, v)
		}
	}
	var statics, others []parameter
	for _, p := range h.params {
		if generator && isStatic(p.Param) {
			if d.Export && p.v.Kind == nil {
				e.warnStaticExport(p.Span, p.Param)
			}
			statics, outer = append(statics, p), append(outer, p.v)
		} else {
			others, inner = append(others, p), append(inner, p.v)
		}
	}
	assemble := func(body value) value {
		if generator {
			return template(d.Body.Pos(), e.spec.Code, inner, body)
		}
		return abstract(d.Name.Span, inner, body)
	}
	if h.result != nil && len(e.holes) == 0 {
		e.instance.def.Type = functionType(outer, assemble(value{typ: h.resultType()}).typ)
	}

	body := func() value {
		return assemble(e.inFrame(frame{ambient: own.mode, outermost: true}, func() value { return e.body(others, d.Body, h.result) }))
	}
	var v value
	if generator {
		v = e.framed(e.spec.Code, func() value {
			e.bindParameters(statics)
			return body()
		})
	} else {
		v = body()
	}
	for _, p := range h.params {
		if p.Type == nil && isHole(visible(p.v.Type)) {
			panic(source.Errorf(p.Span, "cannot infer the type of %s", p.Span.Text()).Hintf("write (%s : T)", p.Span.Text()))
		}
	}
	return abstract(d.Name.Span, outer, v)
}

func (e *elab) warnStaticExport(at source.Span, p *syntax.Param) {
	e.warn(source.Warningf(at, "static parameter %s has no value, so nothing is specialised to it", p.Pattern.Pos().Text()).
		Hintf("export a call of the generator, as in: export Name = generator 3;;"))
}

func (e *elab) warn(ds ...*source.Diagnostic) {
	e.instance.warnings = append(e.instance.warnings, ds...)
}

// isStatic reports whether a generator takes p at generation time.
func isStatic(p *syntax.Param) bool { return p.Static || p.Type != nil && isNumberKind(p.Type) }

// isImplicit reports whether v is a type parameter that calls leave out.
func isImplicit(v *core.Var) bool { return v.Kind != nil && v.Temporary }

func functionType(params []*core.Var, t core.Type) core.Type {
	for _, v := range slices.Backward(params) {
		if v.Kind != nil {
			t = &core.Forall{Var: v, Body: t, Implicit: isImplicit(v)}
		} else {
			t = &core.Arrow{At: t.Mode(), From: v.Type, To: t}
		}
	}
	return t
}

// abstract returns the function of params with the given body.
func abstract(at source.Span, params []*core.Var, body value) value {
	for _, v := range slices.Backward(params) {
		body.term = &core.Lam{Span: at, Param: v, Body: body.term, Implicit: isImplicit(v)}
	}
	return value{body.term, functionType(params, body.typ)}
}

// template returns "susp (context . body)" at mode m.
func template(at source.Span, m *core.Mode, context []*core.Var, body value) value {
	return value{
		&core.Susp{Span: at, At: m, Params: context, Body: body.term, Result: body.typ},
		&core.Up{At: m, Context: context, Body: body.typ},
	}
}
