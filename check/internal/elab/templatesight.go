package elab

// This file finds what a call shows of the modes that its callee leaves open.

import (
	"cmp"

	"example.com/elevator/internal/core"
	"example.com/elevator/internal/syntax"
)

// A sighting holds what a call shows of the mode of each side. It must be the
// exact one, and may be a likely one, from which a scalar could still move.
type sighting struct {
	exact, likely [namedSide + 1]*core.Mode
	// captured is the lowest mode of the variables in a template that is written in
	// place, and runTime says whether an argument outside the shifts is not static.
	captured *core.Mode
	runTime  bool
}

func (v *sighting) see(at side, m *core.Mode, shifted bool) {
	if shifted {
		v.exact[at] = cmp.Or(v.exact[at], m)
	} else {
		v.likely[at] = lower(v.likely[at], m)
	}
}

// sightArguments remembers its result by the last argument, as each enclosing call asks for it.
func (e *elab) sightArguments(sig *shifting, args []syntax.Expr) sighting {
	if len(args) == 0 {
		return sighting{}
	}
	last := args[len(args)-1]
	v, known := e.sightings[last]
	if known {
		return v
	}
	for i, arg := range args[:min(len(args), len(sig.params))] {
		e.sightArgument(sig, &v, sig.params[i], sig.sideOf(sig.params[i]), arg)
	}
	if e.sightings == nil {
		e.sightings = map[syntax.Expr]sighting{}
	}
	e.sightings[last] = v
	return v
}

func (e *elab) sight(sig *shifting, s *site) sighting {
	v, want := e.sightArguments(sig, s.args), s.want
	for _, x := range sig.params[min(len(s.args), len(sig.params)):] {
		arrow, ok := core.Resolve(want).(*core.Arrow)
		if !ok {
			return v
		}
		sig.walk(x, arrow.From, sig.sideOf(x), v.see)
		want = arrow.To
	}
	if len(s.args) > len(sig.params) {
		return v
	}
	if want != nil {
		sig.walk(sig.result, want, sig.sideOf(sig.result), v.see)
	} else if s.syntax != nil && s.syntax == e.forcing && e.forcedAt != e.spec.Program && !(e.notation && e.forcedAt == e.spec.Linear) {
		v.see(lowSide, e.forcedAt, false)
	}
	return v
}

func (e *elab) sightArgument(sig *shifting, v *sighting, x syntax.Expr, at side, arg syntax.Expr) {
	parts, former := typeParts(x)
	if store, ok := syntax.Unparen(arg).(*syntax.Store); ok && isOpen(former, "Down") {
		if sig.demand(parts[0]) == nil || hasOpenShift(parts[0]) {
			e.sightArgument(sig, v, parts[0], highSide, store.X)
		}
		return
	}
	if !hasOpenShift(x) {
		m := e.natural(arg)
		v.runTime = v.runTime || at == outside && m != nil && !e.static(m)
		sig.walk(x, nil, at, func(at side, _ *core.Mode, _ bool) { v.see(at, m, false) })
		return
	}
	switch arg := syntax.Unparen(arg).(type) {
	case *syntax.Susp, *syntax.Fun:
		e.eachVariable(func(l *local) { v.captured = lower(v.captured, l.v.Mode()) }, arg)
		if susp, ok := arg.(*syntax.Susp); ok && len(susp.Names) == 0 && !e.static(e.natural(susp.Body)) {
			v.see(lowSide, e.natural(susp.Body), false)
		}
	case *syntax.Annotated:
		sig.walk(x, e.typeExpr(arg.Type, e.plain()), at, v.see)
	default:
		e.sightCall(sig, v, x, at, arg)
	}
}

// sightCall looks at an argument that is a name or a call. If that has a choice of
// modes too, only what its own arguments show is certain.
func (e *elab) sightCall(sig *shifting, v *sighting, x syntax.Expr, at side, arg syntax.Expr) {
	head, args := spine(arg)
	id, ok := head.(*syntax.Ident)
	if !ok {
		return
	}
	t := afterArguments(e.fixedType(id, args), len(args))
	if t == nil || isFunction(t) {
		return
	}
	var inner *shifting
	if g := e.module.value(id, false); g != nil && g.def != nil && e.lookup(id) == nil {
		inner = e.shiftingOf(g)
	}
	if inner == nil || !hasOpenShift(inner.result) {
		sig.walk(x, t, at, v.see)
		return
	}
	shown := e.sightArguments(inner, args)
	v.captured = lower(v.captured, shown.captured)
	sig.walk(x, t, at, func(at side, m *core.Mode, _ bool) {
		if at == highSide || at == lowSide && cmp.Or(shown.exact[at], shown.likely[at]) != nil {
			v.see(at, m, shown.exact[at] != nil)
		}
	})
}
