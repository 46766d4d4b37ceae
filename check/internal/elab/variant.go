package elab

// This file picks the variant of a definition that a call needs: a copy of it
// whose functions live at another stage.

import (
	"slices"

	"example.com/elevator/internal/core"
	"example.com/elevator/internal/syntax"
)

// A variant says how a copy of a definition differs from what was written.
type variant struct {
	// dynamic has a byte for each parameter, which is 1 if that is static in the
	// source but is given a function that mentions run-time names. A template
	// cannot hold those, so the copy takes the function at run time, where the
	// backend inlines it all the same.
	dynamic string
	// roles are those of the functions inside its static data.
	roles roles
	// reusable makes the function parameters of linear code templates behind
	// pointers, so that it can call them any number of times.
	reusable bool
	// original, if set, is a definition whose static data holds functions that no roles
	// suit. The copy has that data at run time, where the backend unrolls and inlines it.
	original *global
	// shifts are the modes of each Up and Down that names none.
	shifts shifts
}

func (v variant) takesFunctionsLate() bool { return v.dynamic != "" || v.original != nil }

func (g *global) variantOf(v variant) *global {
	if copied := g.variants[v]; copied != nil {
		return copied
	}
	def := *g.def
	def.Export, def.Params = false, slices.Clone(def.Params)
	for i, dynamic := range v.dynamic {
		if dynamic == 1 {
			p := *def.Params[i]
			p.Static = false
			def.Params[i] = &p
		}
	}
	if g.variants == nil {
		g.variants = map[variant]*global{}
	}
	g.variants[v] = &global{module: g.module, name: g.name, def: &def, variant: v}
	return g.variants[v]
}

// variantFor returns g, or the variant of it that a call needs if that checks.
func (e *elab) variantFor(g *global, s *site) *global {
	e.home(g)
	if g.replacement != nil {
		return g.replacement
	}
	if dynamic := e.dynamicArguments(g, s); dynamic != "" {
		copied := g.variantOf(variant{dynamic: dynamic})
		if home := e.home(copied); !home.failed() && !e.static(home.mode) {
			return copied
		}
	}
	if r := e.rolesAround(g, s); r != 0 {
		if copied := g.variantOf(variant{roles: r}); !e.home(copied).failed() {
			return copied
		}
	}
	return g
}

// lateHome returns the home of the variant of g that leaves static functions in data to
// the backend, if that checks. It then takes the place of g.
func (c *Checker) lateHome(g *global) *instance {
	var dynamic []byte
	for _, p := range g.def.Params {
		dynamic = append(dynamic, 0)
		if p.Static && g.module.spellsFunctionData(p.Type) {
			dynamic[len(dynamic)-1] = 1
		}
	}
	if g.variant != (variant{}) || !slices.Contains(dynamic, 1) && len(g.functionSources) == 0 {
		return nil
	}
	g.replacement = g.variantOf(variant{dynamic: string(dynamic), original: g})
	if home := c.home(g.replacement); !home.failed() && !c.static(home.mode) {
		return home
	}
	g.replacement = nil
	return nil
}

// noteFunctions records that a static form takes x apart, if that holds functions.
func (e *elab) noteFunctions(x syntax.Expr, t core.Type) {
	if g := e.instance.global; !isFunction(t) && e.holdsStaticFunction(t) {
		g.functionSources = append(g.functionSources, x)
	}
}

// passesLinearData reports whether a call takes or must give data that cannot
// move to an unrestricted mode, as a scalar can.
func (e *elab) passesLinearData(s *site) bool {
	isLinearData := func(t core.Type) bool {
		_, data := t.(*core.Data)
		return data && !t.Mode().Unrestricted()
	}
	found := s.want != nil && holds(s.want, isLinearData)
	e.eachVariable(func(l *local) { found = found || holds(l.v.Type, isLinearData) }, s.args...)
	return found
}

func isArrow(x syntax.Expr) bool {
	_, ok := syntax.Unparen(x).(*syntax.Arrow)
	return ok
}

func (e *elab) dynamicArguments(g *global, s *site) string {
	var dynamic []byte
	for i, p := range g.def.Params[:min(len(g.def.Params), len(s.args))] {
		if p.Static && spellsFunction(g.module, []syntax.Expr{p.Type}, map[*namedType]bool{}) && e.mentionsRunTime(s.args[i]) {
			dynamic = append(append(dynamic, make([]byte, i-len(dynamic))...), 1)
		}
	}
	return string(dynamic)
}

func (e *elab) mentionsRunTime(x syntax.Expr) (found bool) {
	e.eachVariable(func(l *local) { found = found || !e.static(l.v.Mode()) }, x)
	return found
}

// eachVariable visits the term variables that xs mention.
func (e *elab) eachVariable(visit func(*local), xs ...syntax.Expr) {
	scan := scanner{found: func(id *syntax.Ident, _ mention) {
		if l := e.lookup(id); l != nil && l.v != nil {
			visit(l)
		}
	}}
	scan.under(nil, xs...)
}

// rolesAround returns the roles of the static functions that a call takes or
// must give, if g is a plain definition with functions in its data.
func (e *elab) rolesAround(g *global, s *site) roles {
	if !g.hasFunctionData() {
		return 0
	}
	r := e.rolesIn(s.want)
	e.eachVariable(func(l *local) { r |= e.rolesIn(l.v.Type) }, s.args...)
	return r
}

func (g *global) hasFunctionData() bool {
	if g.functionData == nil {
		spells := func(p *syntax.Param) bool { return g.module.spellsFunctionData(p.Type) }
		found := !g.module.file.Source.Library && !slices.ContainsFunc(g.def.Params, isStatic) &&
			(g.module.spellsFunctionData(g.def.Type) || slices.ContainsFunc(g.def.Params, spells))
		g.functionData = &found
	}
	return *g.functionData
}

// spellsFunctionData reports whether the type x has data with functions in it.
func (m *module) spellsFunctionData(x syntax.Expr) bool {
	for {
		arrow, ok := syntax.Unparen(x).(*syntax.Arrow)
		if !ok {
			return x != nil && spellsFunction(m, []syntax.Expr{x}, map[*namedType]bool{})
		}
		if m.spellsFunctionData(arrow.From) {
			return true
		}
		x = arrow.To
	}
}

// signatureType resolves x, the type of a parameter or a result, with the roles
// of the variant in progress. A function over data stays at C.
func (e *elab) signatureType(x syntax.Expr, fallback *core.Mode) core.Type {
	r := e.instance.global.variant.roles
	if r != 0 && isArrow(x) && e.module.spellsFunctionData(x) {
		r = 0
	}
	return e.inRoles(r, func() core.Type { return e.typeExpr(x, fallback) })
}

// inModule returns x, a part of a definition in m, to be elaborated here with no
// local name in sight.
func (e *elab) inModule(m *module, x syntax.Expr) syntax.Expr {
	return &prepared{Expr: &syntax.Tuple{Span: x.Pos()}, elaborate: func(want core.Type) value {
		module, names, implicit := e.module, e.names, e.implicit
		e.module, e.names, e.implicit = m, map[string]*local{}, nil
		defer func() { e.module, e.names, e.implicit = module, names, implicit }()
		defer e.lenient()()
		return e.value(x, want)
	}}
}
