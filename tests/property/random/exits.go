package random

// This file builds blocks, and the steps that may leave them. A path that leaves
// uses up all that is owed, as one that stays does.

import (
	"slices"

	"example.com/elevator/internal/core"
	"example.com/elevator/internal/num"
)

func newLabel(t core.Type) *core.Var {
	return &core.Var{Name: "exit", Type: &core.Exit{At: t.Mode(), Value: t}}
}

// block returns one of type t, inside those of the given labels.
func (g *Generator) block(c context, t core.Type, labels []*core.Var) core.Term {
	label := newLabel(t)
	return &core.Block{Label: label, Body: g.step(c, t, append(slices.Clip(labels), label)), Type: t}
}

// step returns a term of type t that may leave for one of labels.
func (g *Generator) step(c context, t core.Type, labels []*core.Var) core.Term {
	m := t.Mode()
	if c.fuel <= 0 {
		return g.term(c, t)
	}
	c.fuel--
	switch g.Choose(8) {
	case 1:
		return g.leave(c, t, labels)
	case 2:
		condition := g.part(&c, core.NewScalar(num.Bool, m))
		c.fuel /= 2
		return ifThenElse(condition, m, g.step(c, t, labels), g.step(c, t, labels), t)
	case 3, 4:
		condition, of := g.part(&c, core.NewScalar(num.Bool, m)), g.typ(c, m, 1)
		c.fuel /= 2
		guard := ifThenElse(condition, m, g.leave(c, of, labels), g.part(&c, of), of)
		p, vars := g.pattern(of)
		return let(p, of, guard, g.step(g.bind(c, vars...), t, labels), t)
	case 5:
		if counters := g.counters(m); len(counters) > 0 && consumable(t) {
			loop := g.counted(&c, g.variable(Int(pick(g.Choose, counters...))))
			state, vars := g.pattern(t)
			body := g.bind(c.alone(m), append(vars, loop.Index)...)
			loop.State, loop.Body, loop.Init, loop.Type = state, g.step(body, t, labels), g.term(c, t), t
			return loop
		}
	case 6:
		return g.passLabel(c, t, pick(g.Choose, labels...))
	case 7:
		return g.block(c, t, labels)
	}
	return g.term(c, t)
}

func (g *Generator) leave(c context, t core.Type, labels []*core.Var) core.Term {
	label := pick(g.Choose, labels...)
	if len(c.owed) > 0 && g.commits(Lose) {
		c.owed = c.owed[1:]
	}
	leave := &core.Leave{Label: &core.Ref{Var: label}, Value: g.term(c, label.Type.(*core.Exit).Value), Type: t}
	if g.commits(Escape) {
		unit := &core.Product{At: t.Mode()}
		pair, v := &core.Product{At: unit.At, Elems: []core.Type{t, unit}}, g.variable(t)
		parts := &core.TuplePattern{Elems: []core.Pattern{binds(v), &core.TuplePattern{}}}
		return let(parts, pair, &core.Tuple{At: unit.At, Elems: []core.Term{leave, &core.Tuple{At: unit.At}}}, ref(v), t)
	}
	return leave
}

// passLabel returns the splice of a template that takes label, and one argument
// for all that is owed.
func (g *Generator) passLabel(c context, t core.Type, label *core.Var) core.Term {
	m, result := t.Mode(), label.Type.(*core.Exit).Value
	highs := g.modes(func(high *core.Mode) bool { return high.Above(m) && visible(t, high) && visible(result, high) })
	if len(highs) == 0 {
		return g.term(c, t)
	}
	high, entry, inner := pick(g.Choose, highs...), g.variable(Int(m)), newLabel(result)
	body := g.step(g.bind(c.alone(high), entry), t, []*core.Var{inner})
	code := &core.Susp{At: high, Params: []*core.Var{inner, entry}, Body: body, Result: t}
	return &core.Force{From: high, Template: code, Args: []core.Arg{{Term: ref(label)}, {Term: g.term(c, entry.Type)}}}
}
