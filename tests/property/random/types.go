package random

import (
	"slices"

	"example.com/elevator/internal/core"
	"example.com/elevator/internal/num"
)

// Type returns a closed type at mode m.
func (g *Generator) Type(m *core.Mode) core.Type { return g.typ(context{}, m, 3) }

func (g *Generator) above(m *core.Mode) *core.Mode {
	return pick(g.Choose, g.modes(func(high *core.Mode) bool { return high.AtLeast(m) })...)
}

// typ returns a type at mode m, in a context that m may see.
func (g *Generator) typ(c context, m *core.Mode, depth int) core.Type {
	part := func() core.Type { return g.typ(c, m, depth-1) }
	if abstracts := filter(c.abstracts, func(a abstract) bool { return a.typ.Mode() == m }); len(abstracts) > 0 && g.oneIn(3) {
		return pick(g.Choose, abstracts...).typ
	}
	if depth <= 0 {
		return Int(m)
	}
	switch g.Choose(16) {
	case 1:
		return pick[core.Type](g.Choose, &core.Product{At: m}, core.NewScalar(num.Bool, m), g.chainAt(m))
	case 2, 3:
		return &core.Arrow{At: m, From: part(), To: part()}
	case 4:
		return &core.Product{At: m, Elems: []core.Type{part(), part()}}
	case 5:
		return &core.With{Left: part(), Right: part()}
	case 6:
		return &core.Data{Decl: g.shape[m], Args: []core.Type{part()}}
	case 7, 8, 9:
		high := g.above(m)
		return &core.Down{At: m, Body: g.typ(c.seenFrom(high), high, depth-1)}
	case 10, 11, 12:
		low := m
		if m.Weakening {
			low = pick(g.Choose, g.modes(m.AtLeast)...)
		}
		entries, inner := g.entries(c, m, low, depth-1)
		return &core.Up{At: m, Context: entries, Body: g.typ(inner, low, depth-1)}
	case 13:
		if v, a, ok := g.typeVariable(m, func(*core.Mode) bool { return true }); ok {
			c.abstracts = append(slices.Clip(c.abstracts), a)
			ops := &core.Down{At: m, Body: a.ops.Type}
			return &core.Forall{Var: v, Body: &core.Arrow{At: m, From: ops, To: &core.Arrow{At: m, From: part(), To: part()}}}
		}
	case 14, 15:
		if p := g.Spec.Program; m == g.Spec.Linear {
			return core.NewArray(m, g.typ(c.seenFrom(p), p, depth-1))
		}
	}
	return Int(m)
}

// entries returns the context Ψ of a template, with high > Ψ ≥ low, and c with
// its type variables.
func (g *Generator) entries(c context, high, low *core.Mode, depth int) ([]*core.Var, context) {
	modes := g.modes(func(m *core.Mode) bool { return high.Above(m) && m.AtLeast(low) })
	if len(modes) == 0 {
		return nil, c
	}
	var entries []*core.Var
	if g.oneIn(4) {
		if v, a, ok := g.typeVariable(low, high.Above); ok {
			entries, c.abstracts = []*core.Var{v, a.ops}, append(slices.Clip(c.abstracts), a)
		}
	}
	for range g.Choose(3) {
		m := pick(g.Choose, modes...)
		entries = append(entries, g.variable(g.typ(c.seenFrom(m), m, depth)))
	}
	return entries, c
}

// typeVariable returns one at an allowed mode, that gives a type at mode m.
func (g *Generator) typeVariable(m *core.Mode, allowed func(*core.Mode) bool) (*core.Var, abstract, bool) {
	homes := g.modes(func(home *core.Mode) bool { return home.Unrestricted() && home.AtLeast(m) && allowed(home) })
	if len(homes) == 0 {
		return nil, abstract{}, false
	}
	home, plain := pick(g.Choose, homes...), &core.TypeKind{At: m}
	v := &core.Var{Name: pick(g.Choose, "a", "b")}
	var typ core.Type
	switch form := g.Choose(5); {
	case form <= 2 && home == m:
		v.Kind = plain
		typ = core.TypeOfVar(v)
	case form == 3 && home.Above(m):
		v.Kind = &core.UpKind{At: home, Context: []*core.Var{{Name: "c", Kind: plain}}, Body: plain}
		typ = core.ForceType(m, core.TypeOfVar(v), []core.Type{Int(m)})
	case form == 4:
		v.Kind = &core.NumberKind{At: home, Set: num.Integers}
		typ = &core.Scalar{Base: core.Base{Var: v}, At: m}
	default:
		v.Kind = &core.UpKind{At: home, Body: plain}
		typ = core.ForceType(m, core.TypeOfVar(v), nil)
	}
	return v, abstract{typ, &core.Var{Name: "ops", Type: opsOf(typ, home)}}, true
}

// opsOf returns ((Int -> t) & (t -> Int)) Up<home>.
func opsOf(t core.Type, home *core.Mode) core.Type {
	m := t.Mode()
	return &core.Up{At: home, Body: &core.With{Left: &core.Arrow{At: m, From: Int(m), To: t}, Right: &core.Arrow{At: m, From: t, To: Int(m)}}}
}

// withAbstract adds to c the type that a variable of an opsOf type serves.
func withAbstract(c context, ops *core.Var) context {
	typ := ops.Type.(*core.Up).Body.(*core.With).Left.(*core.Arrow).To
	c.abstracts = append(slices.Clip(c.abstracts), abstract{typ, ops})
	return c
}

// operation returns the function that makes values of an abstract type, or that
// which consumes them. It returns nil for any other type.
func (c context) operation(t core.Type, consumes bool) core.Term {
	for _, a := range c.abstracts {
		if core.Equal(a.typ, t) {
			return &core.Choose{Pair: &core.Force{From: a.ops.Mode(), Template: ref(a.ops)}, Right: consumes}
		}
	}
	return nil
}

// typeOfKind returns an argument for a type variable.
func (g *Generator) typeOfKind(c context, kind core.Kind) core.Type {
	c, depth := c.seenFrom(kind.Mode()), min(c.fuel/2, 2)
	switch kind := kind.(type) {
	case *core.NumberKind:
		return core.NewScalar(pick(g.Choose, num.Int, num.Int8, num.Uint16), kind.At)
	case *core.UpKind:
		m := kind.Body.Mode()
		susp := &core.TypeSusp{At: kind.At, Body: g.typ(c, m, depth)}
		if len(kind.Context) > 0 {
			param := new(*kind.Context[0])
			susp.Params = []*core.Var{param}
			susp.Body = &core.Product{At: m, Elems: []core.Type{core.TypeOfVar(param), susp.Body}}
		}
		return susp
	}
	return g.typ(c, kind.Mode(), depth)
}
