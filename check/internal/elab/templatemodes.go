package elab

// This file chooses the modes of Up and Down where the source names none.
//
// Such a shift usually joins C to P. A definition with one in its signature also
// has a variant for every other choice, and a call picks among them by the types
// of its arguments and by the type that is wanted of it.

import (
	"cmp"
	"slices"

	"example.com/elevator/internal/core"
	"example.com/elevator/internal/source"
	"example.com/elevator/internal/syntax"
)

// shifts is a choice of modes: an Up at high holds code at low, and a Down points
// to high. Its zero value is the usual choice.
type shifts struct{ high, low *core.Mode }

func (e *elab) shifts() shifts {
	if e.instance == nil {
		return shifts{}
	}
	return e.instance.global.variant.shifts
}

// lowIn returns the mode of the code in up, an Up at m, unless that names its own.
func (e *elab) lowIn(up *syntax.Ident, m *core.Mode) *core.Mode {
	if low := e.shifts().low; low != nil && up.Mode == nil {
		return low
	}
	return lower(m, e.spec.Program)
}

// highIn is the same for what a Down points to.
func (e *elab) highIn(down *syntax.Ident, m *core.Mode) *core.Mode {
	if high := e.shifts().high; high != nil && down.Mode == nil {
		return high
	}
	return e.pointee(m)
}

// pointee returns the mode that a Down at m usually points to.
func (e *elab) pointee(m *core.Mode) *core.Mode {
	if e.spec.Program.Above(m) {
		return e.spec.Program
	}
	return e.spec.Code
}

// A side is a part of a signature whose types share one mode.
type side uint8

const (
	// outside is all that no shift without a mode holds.
	outside side = iota
	highSide
	lowSide
	// namedSide is for what has a mode of its own.
	namedSide
)

// A shifting is a signature that has shifts without modes.
type shifting struct {
	// params and result are nil where no type is written.
	params []syntax.Expr
	result syntax.Expr
	// resolver finds the modes that the signature names.
	resolver *elab
	// vars gives the side of each type variable that occurs in a shift.
	vars  map[string]side
	hasUp bool
	// plain holds the sides of the types that no shift holds.
	plain [namedSide + 1]bool
}

// shiftingOf returns the signature of g, or nil if there is nothing to choose in it.
func (c *Checker) shiftingOf(g *global) *shifting {
	if g.shifting == nil {
		g.shifting = c.newShifting(g)
	}
	if g.shifting.resolver == nil {
		return nil
	}
	return g.shifting
}

func (c *Checker) newShifting(g *global) *shifting {
	s := &shifting{result: g.def.Type}
	for _, p := range g.def.Params {
		if p.Static {
			return s
		}
		s.params = append(s.params, p.Type)
	}
	if !slices.ContainsFunc(s.params, func(x syntax.Expr) bool { return x != nil }) {
		// The type is that of the whole function.
		for s.params = nil; isArrow(s.result); {
			arrow := syntax.Unparen(s.result).(*syntax.Arrow)
			s.params, s.result = append(s.params, arrow.From), arrow.To
		}
	}
	parts := append(slices.Clone(s.params), s.result)
	if g.variant.shifts != (shifts{}) || !slices.ContainsFunc(parts, hasOpenShift) {
		return s
	}
	s.resolver, s.vars = c.newElab(g.module), map[string]side{}
	for range 2 { // The first round finds the sides of the variables.
		s.plain = [namedSide + 1]bool{}
		for _, x := range parts {
			s.walk(x, nil, s.sideOf(x), func(at side, _ *core.Mode, shifted bool) { s.plain[at] = s.plain[at] || !shifted })
		}
	}
	return s
}

// typeParts returns the types directly inside x, and the name that x ends in, if any.
func typeParts(x syntax.Expr) (parts []syntax.Expr, former *syntax.Ident) {
	switch x := syntax.Unparen(x).(type) {
	case *syntax.Ident:
		return nil, x
	case *syntax.Apply:
		operand, former := postfix(x)
		if contextual, ok := syntax.Unparen(operand).(*syntax.Contextual); ok {
			for _, entry := range contextual.Entries {
				parts = append(parts, entry.Type)
			}
			return append(parts, contextual.Body), former
		}
		if tuple, ok := operand.(*syntax.Tuple); ok && len(tuple.Elems) > 1 {
			return tuple.Elems, former
		}
		if former != nil {
			return []syntax.Expr{operand}, former
		}
	case *syntax.Arrow:
		return []syntax.Expr{x.From, x.To}, nil
	case *syntax.Binary:
		if x.Op == "*" {
			return factors(x), nil
		}
		return []syntax.Expr{x.X, x.Y}, nil
	case *syntax.Force:
		if id, ok := syntax.Unparen(x.X).(*syntax.Ident); ok {
			return nil, id
		}
	case *syntax.Annotated:
		if id, ok := x.X.(*syntax.Ident); ok && isNumberKind(x.Type) {
			return nil, id
		}
	}
	return nil, nil
}

func isOpen(former *syntax.Ident, name string) bool {
	return former != nil && former.Name == name && former.Mode == nil
}

func hasOpenShift(x syntax.Expr) bool {
	for pending := []syntax.Expr{x}; len(pending) > 0; pending = pending[1:] {
		parts, former := typeParts(pending[0])
		if isOpen(former, "Up") || isOpen(former, "Down") {
			return true
		}
		pending = append(pending, parts...)
	}
	return false
}

// demand returns the mode that a part of the signature calls for, as things usually are.
func (s *shifting) demand(x syntax.Expr) (m *core.Mode) {
	// An error here is found again, and reported, when the type is resolved.
	_ = source.Catch(func() { m = s.resolver.demands(x).mode })
	return m
}

// sideOf returns the side of a whole parameter or result.
func (s *shifting) sideOf(x syntax.Expr) side {
	switch s.demand(x) {
	case nil:
		return outside
	case s.resolver.spec.Code:
		if hasOpenShift(x) {
			return highSide
		}
	}
	return namedSide
}

// walk calls see for the parts of x, which is on the side at, with the modes that
// they have in t. That may be nil, and so may the modes.
func (s *shifting) walk(x syntax.Expr, t core.Type, at side, see func(at side, m *core.Mode, shifted bool)) {
	type visit struct {
		x       syntax.Expr
		t       core.Type
		at      side
		shifted bool
	}
	for pending := []visit{{x, t, at, at == highSide}}; len(pending) > 0; pending = pending[1:] {
		v := pending[0]
		parts, former := typeParts(v.x)
		var m *core.Mode
		var types []core.Type
		if v.t != nil && !isHole(v.t) {
			m = behindPointer(v.t).Mode()
			core.EachPart(behindPointer(v.t), func(part core.Type) { types = append(types, part) })
		}
		inner := v
		switch {
		case isOpen(former, "Up"):
			s.hasUp = true
			see(highSide, m, true)
			inner.at, inner.shifted = lowSide, true
		case isOpen(former, "Down"):
			see(v.at, m, true)
			inner.at, inner.shifted = highSide, true
		case former != nil && former.Mode != nil:
			inner.at = namedSide
		case former != nil && !former.IsUpper():
			if _, seen := s.vars[former.Name]; v.shifted && !seen {
				s.vars[former.Name] = v.at
			}
			see(cmp.Or(s.vars[former.Name], v.at), m, v.shifted)
		case len(parts) == 0 && v.x != nil:
			see(v.at, m, v.shifted)
		}
		for i, part := range parts {
			next := visit{part, nil, inner.at, inner.shifted}
			if len(types) == len(parts) {
				next.t = types[i]
			}
			if inner.at != v.at && s.demand(part) != nil {
				next.at = namedSide
			}
			pending = append(pending, next)
		}
	}
}

// shifted returns the instance of a variant of g that suits a call, which has
// failed if none checks. It is nil if the usual modes will do.
func (e *elab) shifted(g *global, s *site) *instance {
	sig := e.shiftingOf(g)
	if sig == nil {
		return nil
	}
	home, v := e.home(g), e.sight(sig, s)
	usual := home.global == g && !home.failed()
	if usual && e.isUsual(sig, v, home) {
		return nil
	}
	var first *instance
	for _, choice := range e.choices(sig, v, g) {
		inst := e.instantiate(g.variantOf(variant{shifts: choice.shifts}), choice.outside)
		if !inst.failed() {
			return inst
		}
		first = cmp.Or(first, inst)
	}
	if usual || home.failed() {
		return nil
	}
	return cmp.Or(first, home)
}

func (e *elab) isUsual(sig *shifting, v sighting, home *instance) bool {
	usualHigh := e.spec.Code
	if m := cmp.Or(v.exact[outside], v.likely[outside]); !sig.hasUp && m != nil {
		usualHigh = e.pointee(m)
	}
	switch {
	case cmp.Or(v.exact[highSide], usualHigh) != usualHigh:
		return false
	case !sig.hasUp:
		return v.likely[highSide] == nil || e.static(v.likely[highSide]) || v.likely[highSide] == usualHigh
	case cmp.Or(v.exact[lowSide], v.likely[lowSide], e.spec.Program) != e.spec.Program:
		return false
	case v.captured != nil && !e.static(v.captured):
		return false
	}
	return !v.runTime || home.def.Type == nil || !e.static(home.def.Type.Mode())
}

// A choice is the modes of all the sides.
type choice struct {
	shifts
	outside *core.Mode
}

// choices lists those that agree with a sighting, best first.
func (e *elab) choices(sig *shifting, v sighting, g *global) (all []choice) {
	code, program := e.spec.Code, e.spec.Program
	if own := e.instance; own != nil && own.global.name == g.name && e.shifts() != (shifts{}) {
		all = append(all, choice{e.shifts(), own.mode})
	}
	body := cmp.Or(v.exact[lowSide], v.likely[lowSide], v.exact[outside], lower(e.plain(), program))
	if v.exact[lowSide] == nil && e.static(body) && e.atRunTime() {
		body = e.plain()
	}
	for _, top := range []*core.Mode{v.exact[highSide], v.likely[highSide], v.captured, program, code, body} {
		outsides := []*core.Mode{v.exact[outside], v.likely[outside], body, top}
		switch {
		case sig.plain[lowSide]:
			outsides = []*core.Mode{v.exact[outside], body}
		case !sig.plain[outside]:
			outsides = []*core.Mode{v.exact[outside], top, body}
		}
		for _, m := range outsides {
			if top != nil && m != nil {
				all = append(all, choice{shifts{top, lower(body, top)}, m})
			}
		}
	}
	return slices.DeleteFunc(all, func(c choice) bool {
		return !c.high.AtLeast(c.outside) || !c.high.AtLeast(c.low) || v.captured != nil && !v.captured.AtLeast(c.high) ||
			cmp.Or(v.exact[highSide], c.high) != c.high || cmp.Or(v.exact[lowSide], c.low) != c.low || cmp.Or(v.exact[outside], c.outside) != c.outside
	})
}

// shiftedHome returns the first variant of g that checks, given that g fails with
// the usual modes. If none does, it returns the failure that got furthest.
func (c *Checker) shiftedHome(g *global, usual *instance) *instance {
	if c.shiftingOf(g) == nil || usual.errors[0] == echo {
		return usual
	}
	code, program := c.spec.Code, c.spec.Program
	choices := []choice{{shifts{code, program}, program}}
	for _, m := range slices.Concat([]*core.Mode{program}, c.spec.Modes) {
		choices = append(choices, choice{shifts{program, m}, m}, choice{shifts{m, m}, m}, choice{shifts{code, m}, m}, choice{shifts{code, m}, code})
	}
	furthest := usual
	for i, choice := range choices {
		if !choice.high.AtLeast(choice.low) || c.static(choice.low) {
			continue
		}
		inst := c.instantiate(g.variantOf(variant{shifts: choice.shifts}), choice.outside)
		if !inst.failed() {
			return inst
		}
		if i == 0 && inst.errors[0].Span.Start > furthest.errors[0].Span.Start {
			furthest = inst
		}
	}
	return furthest
}

func notWithShifts(at source.Span, inst *instance) *source.Diagnostic {
	cause, s := inst.errors[0], inst.global.variant.shifts
	if cause == echo {
		return echo
	}
	return source.Errorf(at, "%s cannot be used at modes %s and %s", inst.def.Name, s.high, s.low).Notef(cause.Span, "%s", cause.Message)
}
