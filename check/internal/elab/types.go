package elab

// This file resolves type expressions.

import (
	"cmp"
	"slices"

	"example.com/elevator/internal/core"
	"example.com/elevator/internal/limit"
	"example.com/elevator/internal/source"
	"example.com/elevator/internal/syntax"
)

// signature is the state that matters while a signature is resolved.
type signature struct {
	// open makes an unbound name a new type parameter.
	open bool
	// inStatic is set within a static parameter, and functionsAsCode within one
	// whose functions are templates.
	inStatic, functionsAsCode bool
	implicit                  map[string]*local
	// implicitVars lists the new type parameters in order.
	implicitVars []*core.Var
}

// typeExpr resolves x, at the fallback mode if it calls for none.
func (e *elab) typeExpr(x syntax.Expr, fallback *core.Mode) core.Type {
	d := e.demands(x)
	return e.typeAt(x, cmp.Or(d.mode, fallback), d.arrays)
}

// component resolves a part of a type at mode m. Beside arrays, a part that
// does not call for m lives at its own mode, behind a pointer. So does a template
// whose mode was chosen for it.
func (e *elab) component(x syntax.Expr, m *core.Mode, arrays bool) core.Type {
	if top := e.shifts().high; top != nil && top.Above(m) && hasOpenShift(x) && e.demands(x).mode == top {
		return pointerAt(m, e.typeAt(x, top, false))
	}
	if t, ok := syntax.Unparen(x).(*syntax.Tuple); !arrays || ok && len(t.Elems) == 0 {
		return e.typeAt(x, m, false)
	}
	if own := cmp.Or(e.demands(x).mode, e.spec.Program); own.Above(m) {
		return pointerAt(m, e.typeAt(x, own, false))
	}
	return e.typeAt(x, m, true)
}

// typeAt resolves x as a type at mode m.
func (e *elab) typeAt(x syntax.Expr, m *core.Mode, arrays bool) core.Type {
	t := limit.DescendWith(&e.stack, (*elab).typeForm, e, x, demand{m, arrays})
	if t.Mode() != m {
		panic(e.typeAtWrongMode(x, t.Mode(), m))
	}
	return t
}

func (e *elab) typeForm(x syntax.Expr, d demand) core.Type {
	m, arrays := d.mode, d.arrays
	switch x := x.(type) {
	case *syntax.Paren:
		return e.typeAt(x.X, m, arrays)
	case *syntax.Ident:
		return e.typeName(x, nil, m, arrays)
	case *syntax.Apply:
		if operand, former := postfix(x); former != nil {
			return e.typeName(former, operand, m, arrays)
		}
		panic(misapplied(x.Span, x.Fun, x.Args[len(x.Args)-1].Pos().Text()))
	case *syntax.Arrow:
		return e.arrowType(x, m, arrays)
	case *syntax.Tuple:
		return e.productType(x.Elems, m, arrays)
	case *syntax.Binary:
		switch x.Op {
		case "*":
			return e.productType(factors(x), m, arrays)
		case "&":
			return &core.With{Left: e.component(x.X, m, arrays), Right: e.component(x.Y, m, arrays)}
		}
	case *syntax.Force:
		t, kind := e.typeForce(x, &core.TypeKind{At: m})
		return proper(x, t, kind)
	case *syntax.Annotated:
		return e.annotatedType(x, m)
	case *syntax.Contextual:
		panic(source.Errorf(x.Span, "a context needs a mode for its template").Hintf("add Up<C> after the closing bracket"))
	case *syntax.Susp:
		panic(source.Errorf(x.Span, "expected a type, found a type template"))
	}
	panic(source.Errorf(x.Pos(), "expected a type, found %s", brief(x.Pos())))
}

func proper(x syntax.Expr, t core.Type, k core.Kind) core.Type {
	if _, ok := k.(*core.UpKind); ok {
		panic(source.Errorf(x.Pos(), "%s is a type template, not a type", x.Pos().Text()).Hintf("write (force %s)", x.Pos().Text()))
	}
	return t
}

// annotatedType resolves "(T : K)", which may declare a type parameter.
func (e *elab) annotatedType(x *syntax.Annotated, m *core.Mode) core.Type {
	if !e.isKind(x.Type) {
		panic(source.Errorf(x.Span, "only a type parameter can be named inside a type").
			Hintf("to name a parameter, write it before the colon: f (%s) : R = ...", x.Span.Text()))
	}
	k := e.kind(x.Type, m)
	if id, ok := x.X.(*syntax.Ident); ok && !id.IsUpper() {
		e.typeLocal(id, k)
	}
	t := proper(x, e.typeOfKind(x.X, k, false), k)
	if isNumber(k) {
		return &core.Scalar{Base: t.(*core.Scalar).Base, At: m}
	}
	return t
}

func factors(x syntax.Expr) (parts []syntax.Expr) {
	for {
		b, ok := x.(*syntax.Binary)
		if !ok || b.Op != "*" {
			parts = append(parts, x)
			slices.Reverse(parts)
			return parts
		}
		parts, x = append(parts, b.Y), b.X
	}
}

func (e *elab) productType(parts []syntax.Expr, m *core.Mode, arrays bool) core.Type {
	t := &core.Product{At: m}
	for _, part := range parts {
		t.Elems = append(t.Elems, e.component(part, m, arrays))
	}
	return t
}

func (e *elab) arrowType(x *syntax.Arrow, m *core.Mode, arrays bool) core.Type {
	if e.functionsAsCode && e.static(m) {
		return &core.Up{At: m, Body: e.typeAt(x, e.spec.Program, false), Implicit: true}
	}
	result := func() core.Type {
		if _, curried := x.To.(*syntax.Arrow); curried {
			return e.typeAt(x.To, m, arrays)
		}
		return e.component(x.To, m, arrays)
	}
	name, kind, ok := e.binder(x.From)
	if !ok {
		return &core.Arrow{At: m, From: e.component(x.From, m, arrays), To: result()}
	}
	defer e.leave(len(e.locals))
	fallback := m
	if arrays {
		fallback = e.spec.Program
	}
	v := e.declareTypeVar(name, e.kind(kind, fallback))
	if !v.Mode().AtLeast(m) {
		panic(source.Errorf(x.From.Pos(), "%s is at mode %s, and a type at mode %s cannot depend on it", v.Name, v.Mode(), m))
	}
	return &core.Forall{Var: v, Body: result()}
}

// typeName resolves "operand id", where operand may be nil.
func (e *elab) typeName(id *syntax.Ident, operand syntax.Expr, m *core.Mode, arrays bool) core.Type {
	if id.Mode != nil {
		m = e.mode(id.Mode)
	}
	if !id.IsUpper() {
		l := e.typeLocal(id, &core.TypeKind{At: m})
		if isNumber(l.kind) {
			return &core.Scalar{Base: l.typ.(*core.Scalar).Base, At: m}
		}
		return proper(id, l.typ, l.kind)
	}
	if isTypeFormer(id.Name) {
		return e.formedType(id, operand, m)
	}
	t := e.module.typeNamed(id)
	if t == nil && id.Name == "Unit" && operand == nil {
		return &core.Product{At: m}
	}
	if t == nil {
		panic(e.undefinedType(id))
	}
	e.noteType(id, t)
	if t.data != nil {
		return e.dataType(id, t, operand, m, arrays)
	}
	if operand != nil {
		panic(misapplied(operand.Pos().To(id.Span), operand, id.Name))
	}
	return &core.Scalar{Base: t.base, At: m}
}

func (e *elab) formedType(id *syntax.Ident, operand syntax.Expr, m *core.Mode) core.Type {
	if id.Name == "Type" {
		panic(source.Errorf(id.Span, "Type is a kind, not a type"))
	}
	if operand == nil {
		panic(source.Errorf(id.Span, "%s needs a type before it, as in Int %s", id.Name, id.Span.Text()))
	}
	at := operand.Pos().To(id.Span)
	switch id.Name {
	case "Up":
		defer e.leave(len(e.locals))
		context, body, low := e.context(operand, e.lowIn(id, m))
		up := &core.Up{At: m, Context: context}
		if low.arrays {
			up.Body = e.component(body, low.mode, true)
		} else {
			up.Body = e.typeExpr(body, low.mode)
		}
		checkUp(at, m, context, up.Body.Mode())
		return up
	case "Down":
		body := e.typeExpr(operand, e.highIn(id, m))
		if !body.Mode().AtLeast(m) {
			panic(source.Errorf(at, "a pointer at mode %s cannot reach a value at mode %s, which is not above it", m, body.Mode()))
		}
		return &core.Down{At: m, Body: body}
	}
	if m != e.spec.Linear && id.Mode != nil {
		panic(source.Errorf(at, "an array is linear, so its mode is GF"))
	}
	if e.demands(operand).arrays {
		panic(source.Errorf(at, "the elements of an array cannot hold arrays").
			Hintf("keep a matrix in one array, and index it as xs[row * width + column]"))
	}
	if e.isPaperElement(operand) {
		return core.NewArray(e.spec.Linear, &core.Up{At: e.spec.Program, Body: e.typeAt(operand, e.spec.Linear, false)})
	}
	return core.NewArray(e.spec.Linear, e.typeAt(operand, e.spec.Program, false))
}

func (e *elab) dataType(id *syntax.Ident, t *namedType, operand syntax.Expr, m *core.Mode, arrays bool) core.Type {
	decl := e.dataAt(id.Span, t, m)
	if id.Mode != nil && decl.At != m {
		panic(source.Errorf(id.Span, "%s is declared at mode %s", id.Name, decl.At).Notef(t.name.Span, "declared here"))
	}
	var args []syntax.Expr
	if tuple, ok := operand.(*syntax.Tuple); ok && len(t.data.Params) > 1 {
		args = tuple.Elems
	} else if operand != nil && len(t.data.Params) > 1 {
		args = factors(syntax.Unparen(operand))
	} else if operand != nil {
		args = []syntax.Expr{operand}
	}
	if len(args) != len(t.data.Params) {
		d := source.Errorf(id.Span, "%s takes %s, but is given %d", id.Name, count(len(t.data.Params), "type argument"), len(args))
		if len(args) == 0 {
			d.Hintf("type arguments come first, as in Int List")
		}
		panic(d)
	}
	if len(decl.Params) < len(args) {
		panic(source.Errorf(id.Span, "the kinds of the parameters of %s cannot mention %s", id.Name, id.Name))
	}
	data := &core.Data{Decl: decl, Args: make([]core.Type, len(args))}
	for i, param := range decl.Params {
		data.Args[i] = e.typeOfKind(args[i], core.Bind(decl.Params[:i], data.Args).Kind(param.Kind), arrays && !decl.At.Unrestricted())
	}
	return data
}

// typeLocal returns the type that a lower-case name stands for. In a
// signature, an unbound name is a new type parameter of the given kind.
func (e *elab) typeLocal(id *syntax.Ident, k core.Kind) *local {
	l := e.lookup(id)
	switch {
	case l != nil && l.kind != nil:
		e.noteLocal(id.Span, l)
		return l
	case l != nil && l.v != nil:
		panic(source.Errorf(id.Span, "expected a type, but %s is a value", id.Name).Notef(l.span, "declared here"))
	case l != nil || !e.open || goTypes[id.Name] != "":
		panic(e.undefinedType(id))
	}
	l = &local{name: id.Name, span: id.Span}
	if t, ok := k.(*core.TypeKind); ok && e.inStatic && !e.static(t.At) {
		l.setTypeTemplate(t.At, e.spec.Code)
	} else if top := e.shifts().high; ok && top != nil && top.Above(t.At) {
		l.setTypeTemplate(t.At, top)
	} else {
		l.setTypeVar(k)
	}
	l.typeVar.Temporary = true
	if e.implicit == nil {
		e.implicit = map[string]*local{}
	}
	e.implicit[id.Name] = l
	e.implicitVars = append(e.implicitVars, l.typeVar)
	return l
}
