package random

// This file builds matches on templates. So that most of them fit, it makes the
// code and the pattern together, and hides parts of the code behind splices.

import (
	"slices"

	"example.com/elevator/internal/core"
	"example.com/elevator/internal/num"
)

// A dissector holds the holes of one pattern.
type dissector struct {
	*Generator
	holes []*core.Var
}

// dissect returns a match on a template, of a type t at C.
func (g *Generator) dissect(c context, t core.Type) core.Term {
	if closed := g.modes(func(m *core.Mode) bool { return !m.Open && g.Spec.Code.Above(m) }); len(closed) > 0 && g.commits(Pry) {
		return g.pry(c, pick(g.Choose, closed...), t)
	}
	up, rebuilds := t.(*core.Up)
	if !rebuilds || !dissectable(up) {
		low := pick(g.Choose, g.Spec.Program, g.Spec.Linear)
		entries, inner := g.entries(c, g.Spec.Code, low, 1)
		up, rebuilds = &core.Up{At: g.Spec.Code, Context: entries, Body: g.typ(inner, low, g.Choose(3))}, false
	}
	if !dissectable(up) {
		return g.introduce(c, t)
	}
	outer := c.alone(up.At)
	outer.fuel += c.fuel / 2
	inner, params, result := g.enter(outer, up)
	d := &dissector{Generator: g}
	body, shape := d.pair(inner, params, result)
	pattern := &core.SuspPattern{Holes: d.holes, Code: &core.Susp{At: up.At, Params: params, Body: shape, Result: result}}
	var code core.Term = &core.Susp{At: up.At, Params: params, Body: body, Result: result}
	if g.oneIn(6) {
		code = g.term(outer, up)
	}
	c.fuel /= 3
	var arm core.Term = pattern.Code
	if !rebuilds || g.oneIn(4) {
		arm = g.term(g.bind(c, d.holes...), t)
	}
	return matchCode(code, up, pattern, arm, g.term(c, t), t)
}

func matchCode(code core.Term, up *core.Up, p core.Pattern, ifSo, ifNot core.Term, t core.Type) core.Term {
	arms := []core.Arm{{Pattern: p, Body: ifSo}, {Pattern: binds(&core.Var{Name: "_", Type: up}), Body: ifNot}}
	return &core.Match{From: up.At, Scrutinee: code, Arms: arms, Type: t}
}

func dissectable(up *core.Up) bool {
	return up.Body.Mode().Open && !slices.ContainsFunc(up.Context, func(v *core.Var) bool { return !v.Mode().Open && !v.Mode().Unrestricted() })
}

// pry takes a literal out of code at the mode m.
func (g *Generator) pry(c context, m *core.Mode, t core.Type) core.Term {
	up, n := &core.Up{At: g.Spec.Code, Body: Int(m)}, g.variable(Int(g.Spec.Code))
	pattern := &core.SuspPattern{Holes: []*core.Var{n}, Code: &core.Susp{At: up.At, Body: lowered(ref(n), up.At, up.Body), Result: up.Body}}
	return matchCode(g.susp(context{}, up), up, pattern, g.eliminate(c, ref(n), n.Type, t), g.term(c, t), t)
}

// pair returns code of type t and a pattern for it. Both have the given names in scope.
func (d *dissector) pair(c context, names []*core.Var, t core.Type) (code, pattern core.Term) {
	code, pattern = d.form(c, names, t)
	if d.oneIn(3) {
		code = d.spliced(code, d.context(c, names, t.Mode()), nil, t)
	}
	return code, pattern
}

func (d *dissector) form(c context, names []*core.Var, t core.Type) (code, pattern core.Term) {
	m := t.Mode()
	if v := d.sole(c, t); slices.Contains(names, v) && d.oneIn(3) {
		return ref(v), ref(v)
	}
	choice := d.Choose(8)
	if c.fuel == 0 {
		choice = 0
	}
	c.fuel = max(c.fuel-1, 0)
	arrow, isArrow := t.(*core.Arrow)
	product, isProduct := t.(*core.Product)
	switch {
	case choice == 1 && isInt(t) && len(c.owed) == 0:
		lit := Literal(m, d.Choose(3))
		if d.oneIn(2) {
			return lit, Literal(m, d.Choose(3))
		}
		return lit, lowered(d.hole(Int(d.Spec.Code)), d.Spec.Code, t)
	case choice == 2:
		bound := d.variable(d.typ(c, m, 1))
		value, valuePattern := d.pair(d.split(&c, m), names, bound.Type)
		body, bodyPattern := d.pair(d.bind(c, bound), append(slices.Clip(names), bound), t)
		return let(binds(bound), bound.Type, value, body, t), let(binds(bound), bound.Type, valuePattern, bodyPattern, t)
	case choice == 3:
		condition, conditionPattern := d.pair(d.split(&c, m), names, core.NewScalar(num.Bool, m))
		c.fuel /= 2
		yes, yesPattern := d.pair(c, names, t)
		no, noPattern := d.pair(c, names, t)
		return ifThenElse(condition, m, yes, no, t), ifThenElse(conditionPattern, m, yesPattern, noPattern, t)
	case choice > 3 && isArrow:
		param := d.variable(arrow.From)
		body, bodyPattern := d.pair(d.bind(c, param), append(slices.Clip(names), param), arrow.To)
		return &core.Lam{Param: param, Body: body}, &core.Lam{Param: param, Body: bodyPattern}
	case choice > 3 && isProduct && len(product.Elems) == 2:
		return d.operation(c, names, t, product.Elems, func(parts ...core.Term) core.Term { return &core.Tuple{At: m, Elems: parts} })
	case choice > 3 && isInt(t):
		op := pick(d.Choose, num.Add, num.Mul)
		return d.operation(c, names, t, []core.Type{t, t}, func(parts ...core.Term) core.Term { return arith(op, Int(m), parts...) })
	}
	context := d.context(c, names, m)
	if d.oneIn(2) {
		context = filter(context, func(v *core.Var) bool { return v.Kind != nil || !v.Mode().Weakening || d.oneIn(2) })
	}
	hole := d.hole(&core.Up{At: d.Spec.Code, Context: context, Body: t})
	return d.withClosedCode(c, t), &core.Force{From: d.Spec.Code, Template: hole, Args: identity(context)}
}

// withClosedCode returns any code of type t. Often it holds a template of code at a
// mode that is not open, which may or may not mention the names in sight.
func (d *dissector) withClosedCode(c context, t core.Type) core.Term {
	p := d.Spec.Program
	closed := d.modes(func(m *core.Mode) bool { return !m.Open && p.Above(m) })
	if len(closed) == 0 || d.oneIn(2) {
		return d.term(c, t)
	}
	up := &core.Up{At: p, Body: Int(pick(d.Choose, closed...))}
	inside := c.seenFrom(p)
	inside.fuel = 4
	return let(binds(d.variable(up)), up, d.susp(inside, up), d.term(c, t), t)
}

// operation is pair for a form with two operands. The first may reach it as the
// argument of a splice.
func (d *dissector) operation(c context, names []*core.Var, t core.Type, types []core.Type, build func(...core.Term) core.Term) (code, pattern core.Term) {
	left, leftPattern := d.pair(d.split(&c, t.Mode()), names, types[0])
	right, rightPattern := d.pair(c, names, types[1])
	code = build(left, right)
	if d.oneIn(2) {
		param := d.variable(types[0])
		code = d.spliced(build(ref(param), right), append(d.context(c, names, t.Mode()), param), left, t)
	}
	return code, build(leftPattern, rightPattern)
}

// context returns the names that code at mode m may mention, given what it owes.
func (d *dissector) context(c context, names []*core.Var, m *core.Mode) []*core.Var {
	return filter(names, func(v *core.Var) bool {
		return v.Mode().AtLeast(m) && (v.Kind != nil || v.Mode().Weakening || slices.Contains(c.owed, v))
	})
}

func (d *dissector) hole(t core.Type) core.Term {
	d.holes = append(d.holes, d.variable(t))
	return ref(d.holes[len(d.holes)-1])
}

// spliced returns a splice of body. Each of params stands for itself, but the last
// for the given term if there is one.
func (d *dissector) spliced(body core.Term, params []*core.Var, last core.Term, t core.Type) core.Term {
	args := identity(params)
	if last != nil {
		args[len(args)-1].Term = last
	}
	return &core.Force{From: d.Spec.Code, Template: &core.Susp{At: d.Spec.Code, Params: params, Body: body, Result: t}, Args: args}
}

func identity(vars []*core.Var) []core.Arg {
	args := make([]core.Arg, len(vars))
	for i, v := range vars {
		if v.Kind != nil {
			args[i].Type = core.TypeOfVar(v)
		} else {
			args[i].Term = ref(v)
		}
	}
	return args
}
