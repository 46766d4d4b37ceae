package machine

// This file holds evaluation, for the forms of the calculus itself.

import (
	"example.com/elevator/internal/core"
	"example.com/elevator/internal/limit"
	"example.com/elevator/internal/source"
	"example.com/elevator/stage/internal/forms"
)

// eval returns the value of t, which is never a thunk.
func (m *Machine) eval(t core.Term, s scope) value {
	switch t := t.(type) {
	case *core.Ref:
		m.step(t)
		return m.demand(s.lookup(t))
	case *core.Lit:
		m.step(t)
		return m.literal(t, s)
	case *core.Global:
		if v := m.globals[t.Def]; v != nil {
			m.step(t)
			return v
		}
	case *core.Arith:
		if len(t.Args) <= 2 && isAtom(t.Args[0]) && isAtom(t.Args[len(t.Args)-1]) {
			m.step(t)
			return m.arith(t, s)
		}
	}
	m.checkDepth(t)
	return limit.DescendWith(&m.stack, (*Machine).run, m, t, s)
}

// run takes the steps in tail position in a loop. Each rule gives a value, or
// else the term and scope to go on with.
func (m *Machine) run(t core.Term, s scope) (v value) {
	outer := len(m.calls)
	for v == nil {
		m.step(t)
		switch form := t.(type) {
		case *core.App:
			v, t, s = m.apply(form, s, outer)
		case *core.TypeApp:
			v, t, s = m.instantiate(form, s)
		case *core.Force:
			v, t, s = m.force(form, s, outer)
		case *core.Match:
			v, t, s = m.match(form, m.eval(form.Scrutinee, s), s)
		case *core.Choose:
			v, t, s = m.choose(form, s)
		case *core.Ref:
			v = s.lookup(form)
			if entry, ok := v.(*thunk); ok {
				v, t, s = entry.result, entry.term, entry.scope
			}
		case *core.Arith:
			v = m.arith(form, s)
		default:
			v = m.construct(t, s)
		}
	}
	m.calls = m.calls[:outer]
	return v
}

// construct evaluates the forms that have no tail position.
func (m *Machine) construct(t core.Term, s scope) value {
	switch t := t.(type) {
	case *core.Global:
		return m.global(t.Def, t.Span)
	case *core.Lam, *core.Offer:
		return &closure{t, s}
	case *core.Susp:
		if known := m.known(t); known != nil {
			return known
		}
		return m.suspend(t, s, t.At)
	case *core.Store:
		return &compound{form: t, parts: []value{m.eval(t.Body, s)}}
	case *core.Tuple:
		return &compound{form: t, parts: m.evalAll(t.Elems, s)}
	case *core.Construct:
		return &compound{form: t, types: s.types, parts: m.evalAll(t.Args, s)}
	}
	return m.primitive(t, s)
}

func (m *Machine) evalAll(ts []core.Term, s scope) []value {
	values := make([]value, len(ts))
	for i, t := range ts {
		values[i] = m.eval(t, s)
	}
	return values
}

// demand returns the value of what a variable stands for.
func (m *Machine) demand(v value) value {
	entry, ok := v.(*thunk)
	switch {
	case !ok:
		return v
	case entry.result != nil:
		return entry.result
	}
	v = descend(m, entry.term, func() value { return m.eval(entry.term, entry.scope) })
	if entry.reusable {
		entry.result = v
	}
	return v
}

func (m *Machine) global(def *core.Def, at source.Span) value {
	v, seen := m.globals[def]
	if v != nil {
		return v
	}
	if seen {
		m.fail(source.Errorf(at, "the value of %s depends on itself", def.Name))
	}
	m.globals[def] = nil
	v = m.eval(def.Body, scope{})
	if def.Type.Mode().Contraction {
		m.globals[def] = v
	} else {
		delete(m.globals, def)
	}
	return v
}

func (m *Machine) apply(t *core.App, s scope, outer int) (value, core.Term, scope) {
	fun := m.eval(t.Fun, s)
	arg := m.eval(t.Arg, s)
	f, ok := fun.(*closure)
	if !ok {
		return m.stuckOn(t, s, fun, arg), nil, s
	}
	lam := f.term.(*core.Lam)
	s = f.scope.bind(lam.Param, arg)
	if _, partial := lam.Body.(*core.Lam); !partial {
		m.enter(t, s, outer)
	}
	return nil, lam.Body, s
}

func (m *Machine) instantiate(t *core.TypeApp, s scope) (value, core.Term, scope) {
	fun := m.eval(t.Fun, s)
	f, ok := fun.(*closure)
	if !ok {
		return m.stuckOn(t, s, fun), nil, s
	}
	lam := f.term.(*core.Lam)
	return nil, lam.Body, f.scope.bindType(lam.Param, m.evalType(t.Arg, s.types))
}

func (m *Machine) choose(t *core.Choose, s scope) (value, core.Term, scope) {
	pair := m.eval(t.Pair, s)
	offered, ok := pair.(*closure)
	switch {
	case !ok:
		return m.stuckOn(t, s, pair), nil, s
	case t.Right:
		return nil, offered.term.(*core.Offer).Right, offered.scope
	}
	return nil, offered.term.(*core.Offer).Left, offered.scope
}

func (m *Machine) force(t *core.Force, s scope, outer int) (value, core.Term, scope) {
	if susp := openSplice(t); susp != nil {
		return nil, susp.Body, m.substitute(s, susp.Params, t.Args, s)
	}
	v := m.eval(t.Template, s)
	code, ok := v.(*template)
	if !ok {
		return m.stuck(func() core.Term { return m.rebuildForce(t, m.quote(v, nil), s, nil) }), nil, s
	}
	m.enter(t, s, outer)
	susp := code.susp
	if _, ok := susp.Body.(*core.Arith); ok && susp.Closed && len(susp.Params) == 0 {
		// A counter passed on as "susp (force i + 1)" would else be summed anew at each use.
		if code.result == nil {
			code.result = m.eval(susp.Body, scope{})
		}
		return code.result, nil, s
	}
	return nil, susp.Body, m.substitute(code.scope(), susp.Params, t.Args, s)
}

// substitute extends inner with args, by name, for params. The args are in the scope s.
func (m *Machine) substitute(inner scope, params []*core.Var, args []core.Arg, s scope) scope {
	for i, param := range params {
		if param.Kind != nil {
			inner = inner.bindType(param, m.evalType(args[i].Type, s.types))
		} else if ref, ok := args[i].Term.(*core.Ref); ok {
			inner = inner.bind(param, s.lookup(ref))
		} else {
			inner = inner.bind(param, &thunk{term: args[i].Term, scope: s, reusable: param.Mode().Contraction})
		}
	}
	return inner
}

// stuckOn returns the neutral value of t, whose operands have the given values.
func (m *Machine) stuckOn(t core.Term, s scope, operands ...value) value {
	return m.stuck(func() core.Term {
		return m.withOperands(t, m.quoteAll(operands, nil), s.types)
	})
}

func (m *Machine) withOperands(t core.Term, operands []core.Term, types *typeBinding) core.Term {
	return forms.WithOperands(t, operands, func(typ core.Type) core.Type { return m.annotation(t.Pos(), typ, types) })
}
