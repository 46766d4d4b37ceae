package elab

// This file resolves kinds, contexts, and types whose kind is not Type.

import (
	"cmp"

	"example.com/elevator/internal/core"
	"example.com/elevator/internal/num"
	"example.com/elevator/internal/source"
	"example.com/elevator/internal/syntax"
)

func isNumberKind(x syntax.Expr) bool {
	id, ok := syntax.Unparen(x).(*syntax.Ident)
	return ok && id.Name == "Number"
}

func isNumber(k core.Kind) bool {
	_, ok := k.(*core.NumberKind)
	return ok
}

// isKind reports whether x is a kind rather than a type.
func (e *elab) isKind(x syntax.Expr) bool {
	for {
		switch y := syntax.Unparen(x).(type) {
		case *syntax.Ident:
			return y.Name == "Type" || y.Name == "Number" && e.module.typeNamed(y) == nil
		case *syntax.Apply:
			x = y.Fun
		case *syntax.Contextual:
			x = y.Body
		default:
			return false
		}
	}
}

// kind resolves x, at the fallback mode if it names none.
func (e *elab) kind(x syntax.Expr, fallback *core.Mode) core.Kind {
	at := cmp.Or(e.demands(x).mode, fallback)
	switch x := syntax.Unparen(x).(type) {
	case *syntax.Ident:
		switch x.Name {
		case "Type":
			return &core.TypeKind{At: at}
		case "Number":
			return e.numberKind(at)
		}
	case *syntax.Apply:
		if operand, former := postfix(x); former != nil && former.Name == "Up" {
			defer e.leave(len(e.locals))
			context, body, low := e.context(operand, e.lowIn(former, at))
			kind := &core.UpKind{At: at, Context: context, Body: e.kind(body, low.mode)}
			checkUp(x.Span, at, context, kind.Body.Mode())
			return kind
		}
	}
	panic(source.Errorf(x.Pos(), "expected a kind, such as Type, Number or Type<GF> Up<P>"))
}

// numberKind returns a new kind of all numbers, which the body of its
// definition narrows. It lives at C where it can, so that both stages see it.
func (e *elab) numberKind(at *core.Mode) core.Kind {
	if e.spec.Code.AtLeast(at) {
		at = e.spec.Code
	}
	return &core.NumberKind{At: at, Set: num.Numbers}
}

// context resolves the context, if any, of the operand of an Up, and leaves its
// type variables in scope. Entries that name no mode are at plain. It returns the
// mode for a body that names none.
func (e *elab) context(operand syntax.Expr, plain *core.Mode) (context []*core.Var, body syntax.Expr, low demand) {
	low.mode = plain
	contextual, ok := syntax.Unparen(operand).(*syntax.Contextual)
	if !ok {
		return nil, operand, low
	}
	for _, entry := range contextual.Entries {
		if e.isKind(entry.Type) {
			kind := e.kind(entry.Type, plain)
			if number, ok := kind.(*core.NumberKind); ok {
				number.At = plain
			}
			context = append(context, e.declareTypeVar(entry.Name, kind))
		} else {
			low = low.and(e.demands(entry.Type))
			context = append(context, e.newVar(entry.Name.Name, entry.Name.Span, e.typeExpr(entry.Type, plain)))
		}
	}
	return context, contextual.Body, low
}

// checkUp checks the modes of a template: high > context ≥ low.
func checkUp(at source.Span, high *core.Mode, context []*core.Var, low *core.Mode) {
	if !high.AtLeast(low) {
		panic(source.Errorf(at, "a template at mode %s cannot hold code at mode %s, which is not below it", high, low))
	}
	for _, v := range context {
		if !high.Above(v.Mode()) {
			panic(source.Errorf(v.Span, "context entry %s is at mode %s, but must be below the template's own mode %s", v.Name, v.Mode(), high))
		}
		if !v.Mode().AtLeast(low) {
			panic(source.Errorf(v.Span, "context entry %s is at mode %s, and the template's code at mode %s cannot depend on it", v.Name, v.Mode(), low))
		}
	}
}

// typeOfKind resolves x as a type of kind k.
func (e *elab) typeOfKind(x syntax.Expr, k core.Kind, arrays bool) core.Type {
	switch k := k.(type) {
	case *core.TypeKind:
		return e.component(x, k.At, arrays || e.demands(x).arrays)
	case *core.NumberKind:
		s, ok := e.typeExpr(x, k.At).(*core.Scalar)
		if !ok {
			panic(source.Errorf(x.Pos(), "%s is not a number type", x.Pos().Text()))
		}
		e.admit(x.Pos(), k, s)
		return &core.Scalar{Base: s.Base, At: k.At}
	}
	up := k.(*core.UpKind)
	if susp, ok := syntax.Unparen(x).(*syntax.Susp); ok {
		return e.typeSusp(susp, up)
	}
	if e.notation && len(up.Context) == 0 {
		if _, template := e.kindOfHead(x).(*core.UpKind); !template {
			return &core.TypeSusp{At: up.At, Body: e.typeOfKind(x, up.Body, arrays)}
		}
	}
	t, got := e.template(x, up)
	if !core.EqualKinds(got, up) {
		panic(source.Errorf(x.Pos(), "expected a type of kind %s, found one of kind %s", full.Kind(up), full.Kind(got)))
	}
	return t
}

func (e *elab) typeSusp(x *syntax.Susp, k *core.UpKind) core.Type {
	defer e.leave(len(e.locals))
	params, subst := e.bindContext(x, k.Context)
	return &core.TypeSusp{At: k.At, Params: params, Body: e.typeOfKind(x.Body, subst.Kind(k.Body), false)}
}

// template resolves a type that is not a susp, and returns it with its kind.
// If it is a new type parameter, it gets the given kind.
func (e *elab) template(x syntax.Expr, guess core.Kind) (core.Type, core.Kind) {
	switch x := syntax.Unparen(x).(type) {
	case *syntax.Ident:
		if !x.IsUpper() {
			l := e.typeLocal(x, guess)
			return l.typ, l.kind
		}
	case *syntax.Annotated:
		k := e.kind(x.Type, e.spec.Program)
		return e.typeOfKind(x.X, k, false), k
	case *syntax.Force:
		return e.typeForce(x, guess)
	}
	panic(source.Errorf(x.Pos(), "expected a type template, found %s", x.Pos().Text()).
		Hintf("write susp (%s)", x.Pos().Text()))
}

// typeForce resolves x to a normal type, whose kind is expected to be guess.
func (e *elab) typeForce(x *syntax.Force, guess core.Kind) (core.Type, core.Kind) {
	if susp, ok := syntax.Unparen(x.X).(*syntax.Susp); ok {
		return e.typeRedex(x, susp, guess), guess
	}
	high := e.spec.Code
	if e.spec.Program.Above(guess.Mode()) {
		high = e.spec.Program
	}
	head, kind := e.template(x.X, &core.UpKind{At: high, Body: guess})
	up, ok := kind.(*core.UpKind)
	if !ok {
		panic(source.Errorf(x.X.Pos(), "%s is a type, not a type template, so it cannot be forced", x.X.Pos().Text()))
	}
	args := make([]core.Type, len(up.Context))
	subst := core.Bind(up.Context, args)
	for i, arg := range e.completed(x, up.Context) {
		if entry := up.Context[i]; entry.Kind != nil {
			args[i] = e.typeOfKind(arg, subst.Kind(entry.Kind), false)
		}
	}
	return e.bounded(x.Span, core.ForceType(up.Body.Mode(), head, args)), subst.Kind(up.Body)
}

// typeRedex resolves "force (susp (names . T)) @ (args)" as T with the names
// standing for the arguments.
func (e *elab) typeRedex(x *syntax.Force, susp *syntax.Susp, k core.Kind) core.Type {
	if len(x.Args) != len(susp.Names) {
		panic(source.Errorf(x.Span, "this template takes %s, but is given %d", count(len(susp.Names), "argument"), len(x.Args)))
	}
	args := make([]core.Type, len(x.Args))
	for i, arg := range x.Args {
		args[i] = e.typeExpr(arg, k.Mode())
	}
	defer e.leave(len(e.locals))
	for i, name := range susp.Names {
		l := e.declareLocal(name.Name, name.Span)
		l.typ, l.kind = args[i], &core.TypeKind{At: args[i].Mode()}
	}
	return e.bounded(x.Span, e.typeOfKind(susp.Body, k, false))
}

// completed returns an argument for each entry of a context. A short
// substitution passes the leading entries by name.
func (e *elab) completed(x *syntax.Force, context []*core.Var) []syntax.Expr {
	missing := len(context) - len(x.Args)
	if missing < 0 {
		panic(source.Errorf(x.Span, "this template takes %s, but is given %d", count(len(context), "argument"), len(x.Args)))
	}
	args := make([]syntax.Expr, missing, len(context))
	for i, entry := range context[:missing] {
		id := &syntax.Ident{Span: x.Span, Name: entry.Name}
		if e.lookup(id) == nil && e.module.value(id, false) == nil {
			panic(source.Errorf(x.Span, "this template needs %s, and nothing here has that name", entry.Name).
				Hintf("give all %s: force t @ (...)", count(len(context), "argument")))
		}
		args[i] = id
	}
	return append(args, x.Args...)
}

// bindContext brings the names of a susp into scope for the entries of a
// context, and returns the substitution from the entries to them. Leading
// entries that the susp does not name keep their own names.
func (e *elab) bindContext(x *syntax.Susp, context []*core.Var) ([]*core.Var, core.Subst) {
	missing := len(context) - len(x.Names)
	if missing < 0 || missing > 0 && x.Open {
		panic(source.Errorf(x.Span, "this template names %s, but its type has %d", count(len(x.Names), "variable"), len(context)))
	}
	params, types := make([]*core.Var, len(context)), make([]core.Type, len(context))
	subst := core.Bind(context, types)
	for i, entry := range context {
		id := &syntax.Ident{Span: x.Span, Name: entry.Name}
		if i >= missing {
			id = x.Names[i-missing]
		}
		if entry.Kind != nil {
			params[i] = e.declareTypeVar(id, subst.Kind(entry.Kind))
			types[i] = core.TypeOfVar(params[i])
		} else {
			params[i] = e.declareVar(id.Name, id.Span, subst.Type(entry.Type)).v
		}
	}
	return params, subst
}
