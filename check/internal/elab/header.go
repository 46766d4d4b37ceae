package elab

// This file gives types to annotated parameters.

import (
	"slices"

	"example.com/elevator/internal/core"
	"example.com/elevator/internal/source"
	"example.com/elevator/internal/syntax"
)

// A header is the parameters and result of a function.
type header struct {
	mode   *core.Mode
	params []parameter
	// result is the type as written, or nil.
	result core.Type
}

// A parameter is one of the source with the core's variable for it.
type parameter struct {
	*syntax.Param
	v *core.Var
}

// resultType returns what the function gives: its result, then what it borrowed.
func (h header) resultType() core.Type {
	var outputs []core.Type
	if !isUnit(h.result) {
		outputs = append(outputs, pointerAt(h.mode, h.result))
	}
	for _, p := range h.params {
		if p.Borrowed {
			outputs = append(outputs, pointerAt(h.mode, behindPointer(p.v.Type)))
		}
	}
	if len(outputs) == 1 {
		return outputs[0]
	}
	return &core.Product{At: h.mode, Elems: outputs}
}

func (e *elab) isTypeParameter(p *syntax.Param) bool { return p.Type != nil && e.isKind(p.Type) }

func parameterName(p *syntax.Param) *syntax.Ident {
	name, ok := p.Pattern.(*syntax.NamePattern)
	if !ok {
		panic(source.Errorf(p.Pattern.Pos(), "this parameter must be a name"))
	}
	return &syntax.Ident{Span: name.Span, Name: name.Name}
}

// headerDemand returns the mode that a function's run-time part calls for.
func (e *elab) headerDemand(params []*syntax.Param, result syntax.Expr) (d demand) {
	defer e.leave(len(e.locals))
	for _, p := range params {
		switch {
		case e.isTypeParameter(p):
			e.assume(parameterName(p), p.Type)
		case p.Borrowed && p.Type == nil:
			d = d.and(demand{e.spec.Linear, true})
		case !p.Static:
			d = d.and(e.demands(p.Type))
		}
	}
	return d.and(e.demands(result))
}

// header resolves the types of a function at mode m, and leaves its type
// parameters in scope.
func (e *elab) header(params []*syntax.Param, result syntax.Expr, m *core.Mode, generator bool) header {
	h := header{mode: m, params: make([]parameter, len(params))}
	plain := e.plainIn(m)
	// A new type parameter takes its mode from its first use, so the types that
	// leave it least choice go first.
	for _, first := range []func(*syntax.Param) bool{
		e.isTypeParameter,
		func(p *syntax.Param) bool { return p.Static },
		func(p *syntax.Param) bool { return e.demands(p.Type).mode != nil },
		func(*syntax.Param) bool { return true },
	} {
		for i, p := range params {
			if h.params[i].v == nil && first(p) {
				h.params[i] = parameter{p, e.parameterVar(p, m, generator)}
			}
		}
	}
	if result == nil {
		return h
	}
	h.result = e.signatureType(result, plain)
	lends := slices.ContainsFunc(h.params, func(p parameter) bool { return p.Borrowed || p.v.Type != nil && holdsArray(p.v.Type) })
	if own := h.result.Mode(); !own.AtLeast(m) || own != m && !lends && namesMode(result) {
		panic(source.Errorf(result.Pos(), "the result is at mode %s, so it cannot depend on a parameter at mode %s", own, m).
			Hintf("return a pointer to it: %s Down<%s>", result.Pos().Text(), m))
	}
	return h
}

func namesMode(x syntax.Expr) bool {
	if apply, ok := syntax.Unparen(x).(*syntax.Apply); ok {
		x = apply.Args[len(apply.Args)-1]
	}
	id, ok := syntax.Unparen(x).(*syntax.Ident)
	return ok && id.Mode != nil
}

func (e *elab) parameterVar(p *syntax.Param, m *core.Mode, generator bool) *core.Var {
	plain := e.plainIn(m)
	var t core.Type
	switch {
	case p.Static && p.Borrowed:
		panic(source.Errorf(p.Span, "a static parameter cannot be borrowed"))
	case e.isTypeParameter(p):
		return e.typeParameter(p, plain, generator)
	case p.Static && generator:
		return e.parameterOfType(p, e.staticType(p))
	case p.Type == nil && p.Borrowed:
		t = core.NewArray(e.spec.Linear, e.hole(e.spec.Program))
	case p.Type == nil:
		t = e.hole(plain)
	default:
		t = e.signatureType(p.Type, plain)
		if generator && e.static(t.Mode()) {
			panic(e.typeAtWrongMode(p.Type, t.Mode(), plain))
		}
		if _, function := t.(*core.Arrow); function && (e.demands(p.Type).arrays || e.instance.global.variant.reusable) {
			// Such a function is not itself used up by a call.
			t = &core.Up{At: e.spec.Program, Body: t, Implicit: true}
		}
	}
	if !generator {
		t = pointerAt(m, t)
	}
	return e.parameterOfType(p, t)
}

func (e *elab) parameterOfType(p *syntax.Param, t core.Type) *core.Var {
	if name, ok := p.Pattern.(*syntax.NamePattern); ok {
		v := e.newVar(name.Name, name.Span, t)
		v.Borrowed = p.Borrowed
		return v
	}
	return e.temporary("arg", p.Span, t)
}

func (e *elab) typeParameter(p *syntax.Param, plain *core.Mode, generator bool) *core.Var {
	name := parameterName(p)
	kind := e.kind(p.Type, plain)
	v := e.declareTypeVar(name, kind)
	if _, proper := kind.(*core.TypeKind); proper && p.Static && generator && !e.static(kind.Mode()) {
		l := e.locals[len(e.locals)-1]
		l.setTypeTemplate(kind.Mode(), e.spec.Code)
		return l.typeVar
	}
	return v
}

// staticType resolves the type of a generator's static parameter.
func (e *elab) staticType(p *syntax.Param) core.Type {
	if p.Type == nil {
		return e.hole(e.spec.Code)
	}
	name := p.Pattern.Pos().Text()
	e.inStatic = true
	defer func() { e.inStatic = false }()
	d := e.demands(p.Type)
	if _, function := syntax.Unparen(p.Type).(*syntax.Arrow); function && d.mode != nil && !e.static(d.mode) {
		return &core.Up{At: e.spec.Code, Body: e.typeAt(p.Type, d.mode, d.arrays), Implicit: true}
	}
	if d.arrays {
		panic(source.Errorf(p.Type.Pos(), "an array exists only at run time, so it cannot be static").
			Hintf("pass generation-time data as a List"))
	}
	m := e.spec.Code
	if e.static(d.mode) {
		m = d.mode
	}
	r := e.instance.global.guesses.roles[name]
	t := e.inRoles(r, func() core.Type { return e.typeAt(p.Type, m, false) })
	if r != 0 || e.holdsStaticFunction(t) {
		e.staticFunctions = append(e.staticFunctions, name)
	}
	return pointerAt(e.spec.Code, t)
}

func holdsArray(t core.Type) bool {
	return holds(t, func(part core.Type) bool {
		_, array := part.(*core.Array)
		return array
	})
}

// holds reports whether t or a part of it passes a test.
func holds(t core.Type, test func(core.Type) bool) bool {
	found := test(core.Resolve(t))
	core.EachPart(t, func(part core.Type) { found = found || holds(part, test) })
	return found
}
