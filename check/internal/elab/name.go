package elab

// This file resolves the name at the head of a call, and picks the instance of
// a definition that the call needs.

import (
	"cmp"
	"go/constant"
	"slices"

	"example.com/elevator/internal/core"
	"example.com/elevator/internal/source"
	"example.com/elevator/internal/syntax"
)

// spine returns the head and all the arguments of a call.
func spine(x syntax.Expr) (head syntax.Expr, args []syntax.Expr) {
	for {
		apply, ok := syntax.Unparen(x).(*syntax.Apply)
		if !ok {
			return syntax.Unparen(x), args
		}
		if x = apply.Fun; args == nil {
			args = apply.Args
		} else {
			args = slices.Concat(apply.Args, args)
		}
	}
}

func (e *elab) application(x *syntax.Apply, want core.Type) (v value) {
	head, args := spine(x)
	s := &site{Span: x.Span, syntax: x, args: args, want: want}
	habit := cmp.Or(e.goStyleCall(x), strayIndex(args))
	if habit == nil {
		return e.apply(head, s)
	}
	switch failure := source.Catch(func() { v = e.apply(head, s) }); failure {
	case nil:
		return v
	case restart, echo:
		panic(failure)
	}
	panic(habit)
}

// apply elaborates head with the arguments of s, if any.
func (e *elab) apply(head syntax.Expr, s *site) value {
	id, ok := head.(*syntax.Ident)
	if !ok {
		return e.call(s, e.infer(head))
	}
	s.name = id.Name
	if l := e.lookup(id); l != nil {
		e.noteLocal(id.Span, l)
		switch {
		case l.isView():
			panic(capturedArray(id.Span, l))
		case l.v != nil:
			return e.call(s, e.use(id.Span, l))
		case isNumber(l.kind):
			return e.conversion(id, l.typ.(*core.Scalar).Base, s)
		}
		panic(source.Errorf(id.Span, "expected a value, found the type %s", id.Name))
	}
	if id.IsUpper() {
		if v, ok := e.capitalised(id, s); ok {
			return v
		}
	}
	if g := e.module.value(id, lends(s.args) || slices.ContainsFunc(s.args, e.isArrayName)); g != nil {
		e.noteGlobal(id, g)
		if g.extern != nil {
			return e.extern(g.extern, s)
		}
		return e.global(id, g, s)
	}
	if v, ok := e.builtin(id, s); ok {
		return v
	}
	panic(e.undefined(id))
}

// use returns the variable l, which is used up if it cannot be used twice.
func (e *elab) use(at source.Span, l *local) value {
	v := current(at, l, core.Named)
	if !l.v.Mode().Contraction && l.gone == nil {
		e.set(l, version{l.v, v.term.(*core.Ref)})
	}
	return v
}

// capitalised elaborates a constructor, a Bool or a conversion.
func (e *elab) capitalised(id *syntax.Ident, s *site) (value, bool) {
	isBool := id.Name == "True" || id.Name == "False"
	if !isBool || !isScalar(s.want) {
		if t := e.constructorType(id, s.args, s.want); t != nil {
			return e.construct(id, t, s), true
		}
	}
	if isBool {
		v := e.constant(id.Span, constant.MakeBool(id.Name == "True"), s.want)
		return e.call(s, v), true
	}
	t := e.module.typeNamed(id)
	if t == nil || e.module.value(id, false) != nil {
		return value{}, false
	}
	e.noteType(id, t)
	if t.data != nil {
		panic(source.Errorf(id.Span, "expected a value, found the type %s", id.Name))
	}
	return e.conversion(id, t.base, s), true
}

func (e *elab) global(id *syntax.Ident, g *global, s *site) value {
	if g.isUntypedConstant() {
		return e.call(s, e.untypedConstant(id, g, s.want))
	}
	if g.def.Type == nil && len(g.def.Params) == 0 && e.rolesIn(s.want) != 0 && len(s.args) == 0 && e.home(g).def.Body != nil {
		// Nothing in the definition says at which stage its functions are.
		return e.expr(e.inModule(g.module, g.def.Body), s.want)
	}
	if readsLater(g, s.args) {
		return e.partial(s, len(g.def.Params))
	}
	g = e.variantFor(g, s)
	inst := e.shifted(g, s)
	if inst == nil {
		inst = e.instanceFor(id.Span, g, s)
	} else if inst.failed() {
		panic(notWithShifts(id.Span, inst))
	}
	fun := e.reference(id.Span, inst)
	s.global, s.params = g, g.def.Params
	if inst.def.Generator {
		e.instance.staged = true
		if inst == e.instance && e.staticChoices == 0 && e.frame.outermost {
			e.warn(source.Warningf(s.Span, "generating %s never ends: nothing static guards this call", id.Name).
				Hintf("a plain if or match generates all its branches; write static if or static match"))
		}
		return e.generate(s, fun)
	}
	return e.call(s, fun)
}

// isUntypedConstant reports whether g is only literals, with no type. As in Go,
// it takes the type that is expected where it is used.
func (g *global) isUntypedConstant() bool {
	return g.def.Type == nil && len(g.def.Params) == 0 && !g.def.Export && isLiteral(g.def.Body)
}

func isLiteral(x syntax.Expr) bool {
	isOther := func(x syntax.Expr) bool { return !isLiteral(x) }
	switch x := syntax.Unparen(x).(type) {
	case *syntax.List:
		return !slices.ContainsFunc(x.Elems, isOther)
	case *syntax.Tuple:
		return !slices.ContainsFunc(x.Elems, isOther)
	}
	return isNumeral(x)
}

func (e *elab) untypedConstant(id *syntax.Ident, g *global, want core.Type) value {
	if c, ok := signedLiteral(g.def.Body); ok {
		return e.constant(id.Span, c, want)
	}
	return e.expr(g.def.Body, want)
}

// instanceFor returns the instance of g for a call. Where g does not check at
// the mode that suits the call, its home may still do, with scalars moved.
func (e *elab) instanceFor(at source.Span, g *global, s *site) *instance {
	home := e.home(g)
	if !home.flexible || home.failed() || home.def.Type == nil {
		return home
	}
	m := e.callMode(home, s)
	if own := e.instance; own.global.variant.reusable && own.global.name == g.name && own.mode == m {
		return own
	}
	inst := e.instantiate(g, m)
	if !inst.failed() {
		return inst
	}
	homeWillDo := home.mode.AtLeast(e.frame.ambient) && (e.notation || home.mode.AtLeast(m) && s.want == nil)
	if !m.Unrestricted() && e.spec.Program.Above(m) && len(g.def.Params) > 0 && (!homeWillDo || e.passesLinearData(s)) {
		v := g.variant
		v.reusable = true
		if inst = e.instantiate(g.variantOf(v), m); !inst.failed() {
			return inst
		}
	}
	if homeWillDo {
		return home
	}
	panic(notAtMode(at, g.name.Name, m, inst.errors[0]))
}

// callMode returns the mode that suits a call of a definition that names none.
func (e *elab) callMode(home *instance, s *site) *core.Mode {
	params := home.global.def.Params
	if home.def.Generator {
		up, template := s.want.(*core.Up)
		switch {
		case template:
			return up.Body.Mode()
		case s.syntax == e.forcing:
			return e.forcedAt
		case len(s.args) < len(params) && s.want == nil:
			return lower(e.plain(), e.spec.Program)
		}
	}
	if s.want != nil && (!e.notation || !e.atRunTime()) {
		return s.want.Mode()
	}
	natural := e.naturalOf(s.args)
	if !e.notation || !e.atRunTime() {
		return cmp.Or(natural, e.plain())
	}
	movable := s.want == nil || isScalar(s.want) || isHole(s.want)
	switch {
	case natural == nil || !movable:
	case !e.static(natural):
		return lower(natural, e.modeFor(s.want))
	case len(s.args) >= len(params) && (givesScalar(home.def.Type, s.want) || e.mentionsStaticData(s.args)):
		// All that the call needs is known, so it runs at generation time.
		return natural
	}
	if isUnit(s.want) {
		return e.plain()
	}
	return e.modeFor(s.want)
}

// givesScalar reports whether a call of a function of type t gives a scalar.
func givesScalar(t, want core.Type) bool {
	for {
		switch f := t.(type) {
		case *core.Forall:
			t = f.Body
		case *core.Arrow:
			t = f.To
		case *core.Up:
			t = f.Body
		default:
			return isScalar(t) || isScalar(want)
		}
	}
}

// libraryCall calls a function of the library's list module at mode m. The
// caller has checked the arguments.
func (e *elab) libraryCall(at source.Span, name string, m *core.Mode, types []core.Type, args ...core.Term) core.Term {
	g := e.libraryValue(name)
	e.home(g)
	inst := e.instantiate(g, m)
	if inst.failed() {
		panic(notAtMode(at, name, m, inst.errors[0]))
	}
	term := e.reference(at, inst).term
	for _, t := range types {
		term = &core.TypeApp{Span: at, Fun: term, Arg: t, Implicit: true}
	}
	for _, arg := range args {
		term = &core.App{Span: at, Fun: term, Arg: arg}
	}
	return term
}
