package lower

import (
	"slices"

	"example.com/elevator/backend/internal/ir"
	"example.com/elevator/backend/internal/lower/shape"
	"example.com/elevator/internal/core"
)

// apply applies f to args in turn.
func (l *lowerer) apply(f value, args ...value) value {
	for ; len(args) > 0; args = args[1:] {
		switch g := l.open(f).(type) {
		case *lambda:
			return l.applyLambda(g, args)
		case *partial:
			return l.invoke(g.callee, slices.Concat(g.args, args))
		case *template:
			if !l.isShareable(g) {
				return l.eval(g.body, g.env, args[1:]...)
			}
			f = l.share(g)
		case ready:
			f = g.result
		case table:
			f = l.element(g.list, l.toInt(args[0]), g.elem)
		case *dynamic:
			// An array holds a suspended scalar as the scalar, which is its own force.
			f = g
			if g.shape.Kind != shape.Scalar {
				f = l.applyDynamic(g, args[:1])
			}
		}
	}
	return f
}

func (l *lowerer) force(t value) value { return l.apply(t, forceArg{}) }

// applyLambda inlines f until that proves too costly.
func (l *lowerer) applyLambda(f *lambda, args []value) value {
	if f.outlined == nil && f.peak.steps > maxInlinedSteps && f.typ.Type != nil {
		// An array that went through a closure would come back as another one.
		if s := l.shapeOf(f.typ.Type, f.typ.env); s.Copyable && !s.HoldsArrays {
			f.peak = cost{}
			f.outlined = &dynamic{held: l.reify(f, s), shape: s}
		}
	}
	if f.outlined != nil {
		return l.apply(f.outlined, args...)
	}
	defer func(outer *callee) { l.running = outer }(l.running)
	l.running = nil
	return l.budget.measure(&f.peak, func() value { return l.eval(f.lam, f.env, args...) })
}

// applyDynamic gives the Go function f one argument, or a template's entries.
func (l *lowerer) applyDynamic(f *dynamic, args []value) value {
	if f.shape.Kind == shape.Overloaded {
		f = l.overload(f, args).(*dynamic)
	}
	s, _ := l.shapes.Instance(f.shape, func(v *core.Var) core.Type {
		return l.shapes.Erased(v, args[slices.Index(f.shape.Entries(), v)].(typeArg).Type)
	})
	given, params := slices.Clip(f.given), s.Params()
	for _, arg := range args {
		if isTerm(arg) {
			given, params = l.spread(given, arg, params[0], shape.Tags), params[1:]
		}
	}
	if s.Merged {
		return &dynamic{held: f.held, shape: s.Inner(), given: given}
	}
	results := l.emit(l.instr(ir.OpApply, append([]*ir.Value{f.held}, given...), s.Inner().Leaves(nil, shape.Tags)...))
	return gather(&results, s.Inner())
}

func isTerm(arg value) bool {
	switch arg.(type) {
	case typeArg, forceArg:
		return false
	}
	return true
}

// overload returns the part of f that takes the number types among args.
func (l *lowerer) overload(f *dynamic, args []value) value {
	var numbers []core.Base
	for i, entry := range f.shape.Entries() {
		if shape.IsNumber(entry) {
			numbers = append(numbers, core.Resolve(args[i].(typeArg).Type).(*core.Scalar).Base)
		}
	}
	i := l.shapes.Overload(f.shape, numbers)
	if i < 0 {
		return l.failWith("the next attempt has this overload")
	}
	return l.unpack(f, i)
}

// splice takes a step in a force.
func (l *lowerer) splice(t *core.Force, j *job) value {
	if len(t.Args) == 0 {
		j.term, j.args = t.Template, append([]value{forceArg{}}, j.args...)
		return nil
	}
	f := l.open(l.eval(t.Template, j.env))
	var entries []*core.Var
	var types *env
	switch f := f.(type) {
	case *template:
		entries, types = f.params, f.env
	case *dynamic:
		entries = f.shape.Entries()
	}
	args := make([]value, len(entries), len(entries)+len(j.args))
	for i, entry := range entries {
		switch arg := t.Args[i]; {
		case entry.Kind != nil:
			args[i] = typeArg{typeIn{arg.Type, j.env}.closed()}
			types = types.with(entry, args[i])
		case isByName(entry):
			args[i] = l.delay(arg.Term, j.env, typeIn{entry.Type, types})
		default:
			args[i] = l.eval(arg.Term, j.env)
		}
	}
	return l.substitute(f, args, j)
}

// substitute takes a step in the force of f with a value for each entry. That of
// a by-name entry is a template.
func (l *lowerer) substitute(f value, entries []value, j *job) value {
	t, known := f.(*template)
	switch {
	case !known:
		return l.apply(l.applyDynamic(f.(*dynamic), entries), j.args...)
	case t.callee != nil:
		return l.invoke(t.callee, append(entries, j.args...))
	}
	j.term, j.env = t.body, l.bindEntries(t.env, t.params, entries)
	return nil
}

// forceWith returns the force of f with a value for each entry.
func (l *lowerer) forceWith(f value, entries []value) value {
	var j job
	if v := l.substitute(l.open(f), entries, &j); v != nil {
		return v
	}
	return l.run(j)
}

func (l *lowerer) bindEntries(e *env, params []*core.Var, entries []value) *env {
	for i, param := range params {
		entry := entries[i]
		if param.Kind == nil && isByName(param) {
			entry = byName{entry}
			if evaluated, ok := entries[i].(ready); ok {
				entry = evaluated.result
			}
		}
		e = l.bind(e, param, entry)
	}
	return e
}

func isByName(entry *core.Var) bool { return !entry.IsLabel() && shape.ByName(entry) }

// delay returns a template for a by-name entry.
func (l *lowerer) delay(t core.Term, e *env, typ typeIn) value {
	switch t := t.(type) {
	case *core.Ref:
		v := e.lookup(t.Var)
		if suspended, ok := v.(byName); ok {
			return suspended.template
		}
		return ready{v}
	case *core.Lit, *core.Lam, *core.Susp:
		return ready{l.operand(t, e)}
	}
	return l.suspend(t, e, typ)
}

// suspend returns a template of t at the mode of its type.
func (l *lowerer) suspend(t core.Term, e *env, typ typeIn) *template {
	return &template{origin: l.here(), body: t, env: e, result: typ, copyable: typ.Mode().Contraction}
}

func (l *lowerer) template(t *core.Susp, e *env) value {
	if t.Closed {
		e = nil
	}
	// Seeing that susp (force g) is g lets a helper be specialised for g.
	if force, ok := t.Body.(*core.Force); ok && len(t.Params)+len(force.Args) == 0 {
		if ref, ok := force.Template.(*core.Ref); ok {
			if g, ok := e.lookup(ref.Var).(*template); ok {
				return g
			}
		}
	}
	if len(t.Params) == 0 && l.isShared(t) {
		return l.closedTemplate(node{susp: t}, t.Body, t.Result, t.At.Contraction)
	}
	v := &template{origin: l.here(), params: t.Params, body: t.Body, env: e, result: typeIn{t.Result, e}, copyable: t.At.Contraction}
	// A Go function cannot leave its caller's block.
	if l.isShared(t) && !slices.ContainsFunc(t.Params, (*core.Var).IsLabel) {
		v.callee = l.templateCallee(t, "template")
	}
	return v
}

// isShared reports whether t means the same in the several places where it stands.
func (l *lowerer) isShared(t *core.Susp) bool { return t.Closed && l.graph.mentions[t] > 1 }

// closedTemplate returns the one template that this function has for key.
func (l *lowerer) closedTemplate(key node, body core.Term, result core.Type, copyable bool) *template {
	t := l.constants[key]
	if t == nil {
		t = &template{origin: origin{home: l.path[0]}, body: body, result: typeIn{Type: result}, copyable: copyable}
		l.constants[key] = t
	}
	return t
}
