package elab

// This file gives types to the functions in static parameters.
//
// The source says only "static f : A -> B", and the body decides what that is in
// the core. A definition is first tried with functions at C, and starts again
// whenever a use calls for more:
//
//	run at generation time    A<C> -> B<C>
//	inlined in run-time code  (A<P> -> B<P>) Up<C>
//	both                      the pair of those, from an argument elaborated twice
//	taken apart as a formula  [x : A<P> |- B<P>] Up<C>

import (
	"slices"

	"example.com/elevator/internal/core"
	"example.com/elevator/internal/source"
	"example.com/elevator/internal/syntax"
)

// roles is a set of uses of static functions. With none, they are functions at C.
type roles uint8

const (
	generating roles = 1 << iota
	inlined
	takenApart
)

// guessRoles starts the definition again with more roles for the static name
// that f is or, if it is none, for all that hold functions. It returns if that
// changes nothing.
func (e *elab) guessRoles(f core.Term, r roles) {
	names := e.staticFunctions
	if ref, ok := f.(*core.Ref); ok && slices.Contains(names, ref.Var.Name) {
		names = []string{ref.Var.Name}
	}
	again := false
	for _, name := range names {
		g := &e.instance.global.guesses
		if g.roles == nil {
			g.roles = map[string]roles{}
		}
		if old := g.roles[name]; old|r != old && (old != 0 || r != generating) {
			g.roles[name], again = old|r, true
		}
	}
	if again {
		panic(restart)
	}
}

// guessFromUse learns the role of v, if it is a static function, from the type
// that is wanted of it.
func (e *elab) guessFromUse(v value, want core.Type) {
	if len(e.staticFunctions) == 0 || !e.static(v.mode()) || !e.static(want.Mode()) {
		return
	}
	switch up, template := want.(*core.Up); {
	case template && len(up.Context) > 0 && (isInlined(v.typ) || isFunction(v.typ)):
		e.guessRoles(v.term, takenApart)
	case isFunction(want) && isInlined(v.typ):
		e.guessRoles(v.term, generating)
	}
}

// inRoles resolves a static type whose functions have the roles r.
func (e *elab) inRoles(r roles, resolve func() core.Type) core.Type {
	if r&(inlined|takenApart) == 0 {
		return resolve()
	}
	asCode, forData := e.functionsAsCode, e.dataRoles
	defer func() { e.functionsAsCode, e.dataRoles = asCode, forData }()
	e.functionsAsCode, e.dataRoles = true, r&generating|inlined
	code := resolve()
	switch {
	case r&takenApart != 0 && isInlined(code):
		return e.formula(code.(*core.Up))
	case r&generating == 0:
		return code
	}
	e.functionsAsCode, e.dataRoles = false, 0
	return paired(resolve(), code)
}

// paired returns the type code with each inlined function beside its twin in static.
func paired(static, code core.Type) core.Type {
	all := func(statics, codes []core.Type) (types []core.Type) {
		for i := range codes {
			types = append(types, paired(statics[i], codes[i]))
		}
		return types
	}
	switch t := code.(type) {
	case *core.Up:
		if isInlined(t) && isFunction(static) {
			return &core.Product{At: t.At, Elems: []core.Type{static, t}}
		}
	case *core.Product:
		return &core.Product{At: t.At, Elems: all(static.(*core.Product).Elems, t.Elems)}
	case *core.Data:
		return &core.Data{Decl: t.Decl, Args: all(static.(*core.Data).Args, t.Args)}
	}
	return code
}

// formula returns the template whose context is the parameters of an inlined function.
func (e *elab) formula(code *core.Up) core.Type {
	up := &core.Up{At: code.At, Body: code.Body}
	for isFunction(up.Body) {
		arrow := core.Resolve(up.Body).(*core.Arrow)
		up.Context, up.Body = append(up.Context, e.newVar("x", e.instance.def.Span, arrow.From)), arrow.To
	}
	return up
}

func isInlined(t core.Type) bool {
	up, ok := core.Resolve(t).(*core.Up)
	return ok && up.Implicit && isFunction(up.Body)
}

// twins returns the two types of a function that serves both stages.
func twins(t core.Type) (types []core.Type, ok bool) {
	pair, ok := core.Resolve(t).(*core.Product)
	if !ok || len(pair.Elems) != 2 || !isFunction(pair.Elems[0]) || !isInlined(pair.Elems[1]) {
		return nil, false
	}
	inner := core.Resolve(pair.Elems[1]).(*core.Up).Body
	// A user's own pair may hold a static function and one over arrays.
	return pair.Elems, !holdsArray(inner)
}

// twin returns the half of v for one stage, if v serves both.
func (e *elab) twin(v value, static bool) value {
	types, ok := twins(v.typ)
	if !ok {
		return v
	}
	at := v.term.Pos()
	halves := []*core.Var{e.temporary("f", at, types[0]), e.temporary("f", at, types[1])}
	half := halves[1]
	if static {
		half = halves[0]
	}
	return e.wrap([]binding{{span: at, pattern: unpack(at, v.mode(), halves), value: v}}, ref(at, half))
}

// rolesIn returns the roles of the static functions in t.
func (e *elab) rolesIn(t core.Type) (r roles) {
	if t == nil {
		return 0
	}
	holds(t, func(part core.Type) bool {
		if _, both := twins(part); both {
			r |= generating
		}
		if data, ok := part.(*core.Data); ok {
			r |= e.declRoles[data.Decl]
		} else if isInlined(part) && e.static(part.Mode()) {
			r |= inlined
		}
		return false
	})
	return r
}

func (e *elab) holdsStaticFunction(t core.Type) bool {
	return holds(t, func(part core.Type) bool {
		data, ok := part.(*core.Data)
		return e.static(part.Mode()) && (isFunction(part) || ok && e.hasFunctionField(e.families[data.Decl.Family]))
	})
}

// hasFunctionField reports whether the declaration of t, or of a type in it, has an arrow.
func (c *Checker) hasFunctionField(t *namedType) bool {
	if t.functionField == nil {
		found := spellsFunction(t.module, fieldTypes(t.data), map[*namedType]bool{t: true})
		t.functionField = &found
	}
	return *t.functionField
}

func fieldTypes(d *syntax.Data) (fields []syntax.Expr) {
	for _, con := range d.Cons {
		fields = append(fields, con.Fields...)
	}
	return fields
}

// spellsFunction reports whether types, written in m, have an arrow in them or
// in a data type that they name and that is not yet seen.
func spellsFunction(m *module, types []syntax.Expr, seen map[*namedType]bool) bool {
	type written struct {
		syntax.Expr
		in *module
	}
	var work []written
	push := func(in *module, xs ...syntax.Expr) {
		for _, x := range xs {
			work = append(work, written{x, in})
		}
	}
	for push(m, types...); len(work) > 0; {
		next := work[len(work)-1]
		work = work[:len(work)-1]
		switch x := syntax.Unparen(next.Expr).(type) {
		case *syntax.Arrow:
			return true
		case *syntax.Apply:
			push(next.in, x.Fun)
			push(next.in, x.Args...)
		case *syntax.Tuple:
			push(next.in, x.Elems...)
		case *syntax.Binary:
			push(next.in, x.X, x.Y)
		case *syntax.Ident:
			// An error in the name is found again, and reported, when the type is resolved.
			_ = source.Catch(func() {
				if t := next.in.typeNamed(x); t != nil && t.data != nil && !seen[t] {
					seen[t] = true
					push(t.module, fieldTypes(t.data)...)
				}
			})
		}
	}
	return false
}

// staticFunction elaborates the value of "static let name = fun ...".
func (e *elab) staticFunction(name string, x *syntax.Fun) value {
	e.staticFunctions = append(e.staticFunctions, name)
	function := func(m *core.Mode) core.Type {
		var t core.Type = e.hole(m)
		for range x.Params {
			t = &core.Arrow{At: m, From: e.hole(m), To: t}
		}
		return t
	}
	r := e.instance.global.guesses.roles[name]
	if r == 0 {
		return e.scrutinee(x, nil, true)
	}
	var t core.Type = &core.Up{At: e.spec.Code, Body: function(e.spec.Program), Implicit: true}
	if r&takenApart != 0 {
		t = e.formula(t.(*core.Up))
	} else if r&generating != 0 {
		t = paired(function(e.spec.Code), t)
	}
	return e.value(x, t)
}

// asFormula returns the template that x stands for where want is expected, if x
// names a function or applies one in part. A function of the user's own gives
// its body, so that a generator can take that apart.
func (e *elab) asFormula(x syntax.Expr, want *core.Up) syntax.Expr {
	head, args := spine(x)
	id, ok := head.(*syntax.Ident)
	if !ok || len(want.Context) == 0 || e.lookup(id) != nil || slices.ContainsFunc(want.Context, func(v *core.Var) bool { return v.Kind != nil }) {
		return nil
	}
	g := e.module.value(id, false)
	switch {
	case g == nil:
		if arity(id.Name) <= len(args) {
			return nil
		}
	case g.def == nil:
	case g.isUntypedConstant() || e.home(g).def.Generator || !isFunction(afterArguments(e.home(g).def.Type, len(args))):
		return nil
	case len(args) == 0 && len(g.def.Params) == len(want.Context) && !g.module.file.Source.Library && e.home(g).def.Body != nil:
		e.noteGlobal(id, g)
		return e.inModule(g.module, &syntax.Fun{Span: x.Pos(), Params: g.def.Params, Body: g.def.Body})
	}
	susp := &syntax.Susp{Span: x.Pos(), Open: true}
	call := &syntax.Apply{Span: x.Pos(), Fun: x}
	for i := range want.Context {
		name := e.parameterNamed(x.Pos(), i)
		susp.Names, call.Args = append(susp.Names, name), append(call.Args, name)
	}
	susp.Body = call
	return susp
}
