package elab

// This file infers types: it makes holes, solves them by unification, and at
// the end of a definition gives the rest their defaults and fills them in.
//
// A scalar hole carries the set of kinds that it may still be, which each
// operation narrows. A Number parameter carries such a set too, so that a
// generator which compares its numbers refuses complex ones at the call.

import (
	"go/constant"

	"example.com/elevator/check/internal/cover"
	"example.com/elevator/internal/core"
	"example.com/elevator/internal/num"
	"example.com/elevator/internal/source"
)

type inference struct {
	holes []*core.Hole
	vars  []*core.Var
	// literals lists those whose type was a hole.
	literals []*core.Lit
	// words lists the values that are stored as words.
	words []value
	// matches lists those of the source, to warn about missed cases.
	matches []*core.Match
	// reasons says why each scalar hole has been narrowed.
	reasons map[*core.Hole][]reason
	// conflict is the reason that the last unification failed, if it was one.
	conflict   *reason
	comparison core.Comparison
}

// A reason is an operation that holds a scalar type to a set of kinds.
type reason struct {
	at      source.Span
	allowed num.Set
	what    string
}

// maxTypeSize bounds the nodes of a type, which sharing can double at each let.
const maxTypeSize = 20_000

func (e *elab) hole(m *core.Mode) *core.Hole {
	h := &core.Hole{At: m}
	e.holes = append(e.holes, h)
	return h
}

func (e *elab) scalarHole(m *core.Mode) *core.Scalar {
	h := e.hole(m)
	h.Set = num.Scalars
	return &core.Scalar{Base: core.Base{Hole: h}, At: m}
}

// holeOfKind returns an unknown type of kind k.
func (e *elab) holeOfKind(at source.Span, k core.Kind) core.Type {
	switch k := k.(type) {
	case *core.TypeKind:
		return e.hole(k.At)
	case *core.NumberKind:
		s := e.scalarHole(k.At)
		e.admit(at, k, s)
		return s
	}
	up := k.(*core.UpKind)
	if len(up.Context) > 0 {
		panic(source.Errorf(at, "cannot infer a type template of kind %s", full.Kind(k)))
	}
	return &core.TypeSusp{At: up.At, Body: e.holeOfKind(at, up.Body)}
}

// asScalar returns t if it is a scalar, and makes it one if it is unknown.
func (e *elab) asScalar(t core.Type) (*core.Scalar, bool) {
	if h, ok := core.Resolve(t).(*core.Hole); ok {
		h.Solution = e.scalarHole(h.At)
	}
	s, ok := core.Resolve(t).(*core.Scalar)
	return s, ok
}

func isHole(t core.Type) bool {
	_, ok := core.Resolve(t).(*core.Hole)
	return ok
}

func isScalar(t core.Type) bool {
	_, ok := core.Resolve(t).(*core.Scalar)
	return ok
}

// narrow holds s to the kinds that r allows, and reports whether any is left.
func (e *elab) narrow(s *core.Scalar, r reason) bool {
	base := core.Resolve(s).(*core.Scalar).Base
	before := base.Kinds()
	after := before & r.allowed
	switch {
	case after == 0:
		return false
	case after == before:
	case base.Hole != nil:
		base.Hole.Set = after
		if e.reasons == nil {
			e.reasons = map[*core.Hole][]reason{}
		}
		e.reasons[base.Hole] = append(e.reasons[base.Hole], r)
	default:
		kind := base.Var.Kind.(*core.NumberKind)
		kind.Set = after
		e.numberReasons[kind] = append(e.numberReasons[kind], r)
	}
	return true
}

// restrict is narrow with an error: what is not defined on s.
func (e *elab) restrict(at source.Span, s *core.Scalar, allowed num.Set, what string) {
	if !e.narrow(s, reason{at, allowed, what}) {
		panic(e.notDefinedOn(at, what, s, allowed))
	}
}

// admit checks that s will do for a Number parameter of kind k.
func (e *elab) admit(at source.Span, k *core.NumberKind, s *core.Scalar) {
	if !e.narrow(s, reason{at, num.Numbers, "a Number parameter"}) {
		panic(source.Errorf(at, "%s is not a number type", e.text(s)))
	}
	for _, r := range e.numberReasons[k] {
		if !e.narrow(s, r) {
			panic(source.Errorf(at, "%s will not do here: it does not allow %s", e.text(s), r.what).Notef(r.at, "needed here"))
		}
	}
}

// unify makes a and b the same type, and reports whether it could.
func (e *elab) unify(a, b core.Type) bool {
	e.conflict = nil
	if e.comparison.Solve == nil {
		e.comparison.Solve = e.solve
	}
	return e.comparison.Types(a, b)
}

func (e *elab) solve(a, b core.Type) bool {
	if h, ok := a.(*core.Hole); ok {
		return e.assign(h, b)
	}
	if h, ok := b.(*core.Hole); ok {
		return e.assign(h, a)
	}
	x, xScalar := a.(*core.Scalar)
	y, yScalar := b.(*core.Scalar)
	if !xScalar || !yScalar {
		return false
	}
	if x.Base.Hole == nil {
		x, y = y, x
	}
	h := x.Base.Hole
	if h == nil {
		return false
	}
	for _, r := range e.reasons[h] {
		if !e.narrow(y, r) {
			e.conflict = &r
			return false
		}
	}
	if other := y.Base.Hole; other != nil {
		other.Default = max(other.Default, h.Default)
	}
	h.Solution = y
	return true
}

func (e *elab) assign(h *core.Hole, t core.Type) bool {
	budget := maxTypeSize
	if reaches(t, h, &budget) {
		return false
	}
	h.Solution = t
	return true
}

// reaches reports whether t holds h, or is larger than the budget.
func reaches(t core.Type, h *core.Hole, budget *int) bool {
	*budget--
	found := *budget < 0 || core.Resolve(t) == core.Type(h)
	core.EachPart(t, func(part core.Type) { found = found || reaches(part, h, budget) })
	return found
}

// bounded returns t, unless it is too large to work with.
func (e *elab) bounded(at source.Span, t core.Type) core.Type {
	if budget := maxTypeSize; reaches(t, nil, &budget) {
		panic(source.Errorf(at, "this type is too large: the limit is %d parts", maxTypeSize))
	}
	return t
}

// settle gives an unknown type its default, which is unit where not even a
// scalar is called for.
func settle(h *core.Hole) {
	switch {
	case h.Solution != nil:
	case h.Set == 0:
		h.Solution = &core.Product{At: h.At}
	default:
		h.Solution = core.NewScalar(defaultKind(h), h.At)
	}
}

// defaultKind returns what the literals of a scalar hole suggest, or else Int,
// or else Float64, or else Complex128.
func defaultKind(h *core.Hole) num.Kind {
	kind := h.Set.Kinds()[0]
	for _, k := range []num.Kind{num.Complex128, num.Float64, num.Int, h.Default} {
		if k != num.Opaque && h.Set.Has(k) {
			kind = k
		}
	}
	return kind
}

// known returns s with its default if it is still unknown.
func known(s *core.Scalar) *core.Scalar {
	if h := core.Resolve(s).(*core.Scalar).Base.Hole; h != nil {
		settle(h)
	}
	return core.Resolve(s).(*core.Scalar)
}

// literal returns the number c as a value of type t.
func (e *elab) literal(at source.Span, c constant.Value, t *core.Scalar) *core.Lit {
	lit := &core.Lit{Span: at, Type: core.Resolve(t).(*core.Scalar), Exact: c}
	h := lit.Type.Base.Hole
	if h == nil {
		e.fit(lit)
		return lit
	}
	e.restrict(at, t, num.Numbers, "a number")
	switch c.Kind() {
	case constant.Int:
		h.Default = max(h.Default, num.Int)
	case constant.Float:
		h.Default = max(h.Default, num.Float64)
	default:
		h.Default = num.Complex128
	}
	e.literals = append(e.literals, lit)
	return lit
}

// fit checks that a literal fits its type, now that the type is known.
func (e *elab) fit(lit *core.Lit) {
	lit.Type = core.Resolve(lit.Type).(*core.Scalar)
	fits := false
	if lit.Type.Base.Var != nil {
		fits = e.narrow(lit.Type, reason{lit.Span, num.Fits(lit.Exact), "the literal " + brief(lit.Span)})
	} else if lit.Value, fits = num.OfConstant(lit.Type.Base.Kind, lit.Exact); fits {
		lit.Exact = nil
	}
	if !fits {
		panic(e.doesNotFit(lit))
	}
}

// finish completes the definition: no hole is left in it afterwards.
func (e *elab) finish(v value) {
	if len(e.errors) > 0 {
		return
	}
	def := e.instance.def
	if def.Type == nil && e.instance.global.def.Export && holds(e.bounded(def.Span, v.typ), isHole) {
		panic(source.Errorf(def.Span, "cannot infer the whole type of %s: it is %s", def.Name, e.text(v.typ)).
			Hintf("annotate its parameters and its result"))
	}
	e.checkWidths()
	for _, h := range e.holes {
		settle(h)
	}
	for _, lit := range e.literals {
		if failure := source.Catch(func() { e.fit(lit) }); failure != nil {
			e.errors = append(e.errors, failure)
		}
	}
	if def.Type == nil {
		def.Type = e.filled(def.Span, v.typ)
	}
	def.Body = v.term
	if len(e.holes) > 0 {
		e.fillTerm(v.term)
	}
	if len(e.errors) > 0 || e.module.file.Source.Library {
		return
	}
	for _, m := range e.matches {
		e.warn(cover.Check(m)...)
	}
}
