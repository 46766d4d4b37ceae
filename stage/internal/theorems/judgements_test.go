package theorems

// This file states what the theorems conclude, without the checker's help.

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strings"

	"example.com/elevator/internal/core"
	"example.com/elevator/stage/internal/forms"
)

// A tally gives, for each free variable whose uses matter, the fewest and the most
// times that one run of a term mentions it. It is nil if there is no such run. None
// is changed once made.
type tally map[*core.Var][2]int

var nothing = tally{}

func (a tally) plus(b tally) tally {
	switch {
	case a == nil || b == nil:
		return nil
	case len(a) == 0:
		return b
	case len(b) == 0:
		return a
	}
	sum := maps.Clone(a)
	for v, n := range b {
		sum[v] = [2]int{a[v][0] + n[0], a[v][1] + n[1]}
	}
	return sum
}

func either(a, b tally) tally {
	switch {
	case a == nil:
		return b
	case b == nil || maps.Equal(a, b):
		return a
	}
	both := tally{}
	for _, side := range []tally{a, b} {
		for v := range side {
			both[v] = [2]int{min(a[v][0], b[v][0]), max(a[v][1], b[v][1])}
		}
	}
	return both
}

// A flow holds the tally of the runs that stay in a term, and those of the runs that leave it.
type flow struct {
	stay  tally
	exits []exit
}

type exit struct {
	label *core.Var
	uses  tally
}

func (a flow) or(b flow) flow { return flow{either(a.stay, b.stay), slices.Concat(a.exits, b.exits)} }

func (a flow) then(b flow) flow {
	both := flow{a.stay.plus(b.stay), slices.Clip(a.exits)}
	for _, e := range b.exits {
		both.exits = append(both.exits, exit{e.label, a.stay.plus(e.uses)})
	}
	return both
}

// A census finds the variables that occur more or less often than their modes allow.
type census struct{ offences []string }

func substructural(t core.Term) error {
	var c census
	if c.count(t); c.offences != nil {
		return fmt.Errorf("%s", strings.Join(c.offences, "; "))
	}
	return nil
}

func hasFreeVariables(t core.Term, bound ...*core.Var) (found bool) {
	if ref, ok := t.(*core.Ref); ok {
		return !slices.Contains(bound, ref.Var)
	}
	core.EachScope(t, func(sub core.Term, vars []*core.Var) {
		found = found || hasFreeVariables(sub, append(bound, vars...)...)
	})
	return found
}

func isCounted(v *core.Var) bool { return v.Kind == nil && !v.IsLabel() && !v.Mode().Unrestricted() }

// end checks the uses of variables whose scope ends, and returns those of the others.
func (c *census) end(vars []*core.Var, uses tally) tally {
	for _, v := range vars {
		if uses == nil || !isCounted(v) {
			continue
		}
		if m, n := v.Mode(), uses[v]; n[0] == 0 && !m.Weakening || n[1] > 1 && !m.Contraction {
			c.offences = append(c.offences, fmt.Sprintf("%s at %s occurs %d to %d times", v.Name, m, n[0], n[1]))
		}
		uses = maps.Clone(uses)
		delete(uses, v)
	}
	return uses
}

func (c *census) scope(s forms.Scope) flow {
	inner := c.count(s.Term)
	f := flow{stay: c.end(s.Bound, inner.stay)}
	for _, e := range inner.exits {
		if uses := c.end(s.Bound, e.uses); slices.Contains(s.Bound, e.label) {
			f.stay = either(f.stay, uses)
		} else {
			f.exits = append(f.exits, exit{e.label, uses})
		}
	}
	return f
}

// sequence counts subterms that run one after the other.
func (c *census) sequence(scopes []forms.Scope) flow {
	f := flow{stay: nothing}
	for _, s := range scopes {
		if f.stay != nil {
			f = f.then(c.scope(s))
		}
	}
	return f
}

// choice counts subterms of which one runs.
func (c *census) choice(scopes []forms.Scope) (f flow) {
	for _, s := range scopes {
		f = f.or(c.scope(s))
	}
	return f
}

func (c *census) count(t core.Term) flow {
	scopes := forms.Scopes(t)
	loop := func(parts int) flow {
		start := c.sequence(scopes[:len(scopes)-parts])
		if start.stay == nil {
			return start
		}
		turn := c.sequence(scopes[len(scopes)-parts:])
		return start.then(flow{stay: nothing}.or(turn.then(turn)))
	}
	switch t := t.(type) {
	case *core.Ref:
		if !isCounted(t.Var) {
			return flow{stay: nothing}
		}
		return flow{stay: tally{t.Var: {1, 1}}}
	case *core.Leave:
		return flow{exits: []exit{{t.Label.Var, c.sequence(scopes).stay}}}
	case *core.Force:
		f := c.sequence(scopes)
		for _, arg := range t.Args {
			if ref, ok := arg.Term.(*core.Ref); ok && ref.Var.IsLabel() {
				f.exits = append(f.exits, exit{ref.Var, f.stay})
			}
		}
		return f
	case *core.Offer:
		return c.choice(scopes)
	case *core.For:
		return loop(1)
	case *core.While:
		return loop(2)
	case *core.Match:
		f := c.sequence(scopes[:1])
		if f.stay != nil && len(t.Arms) > 0 {
			f = f.then(c.choice(scopes[1:]))
		}
		return f
	}
	return c.sequence(scopes)
}

func all(ts []core.Term, holds func(core.Term) bool) bool {
	return !slices.ContainsFunc(ts, func(t core.Term) bool { return !holds(t) })
}

// isValue is the grammar of closed weak normal forms, and isNormal that of all of them.
func isValue(t core.Term) bool  { return isCanonical(t, isValue) }
func isNormal(t core.Term) bool { return isCanonical(t, isNormal) || isNeutral(t) }

func isCanonical(t core.Term, part func(core.Term) bool) bool {
	switch t := t.(type) {
	case *core.Lam, *core.Offer:
		return true
	case *core.Susp:
		return isTemplate(t.Body, t.At)
	case *core.Store:
		return part(t.Body)
	case *core.Tuple, *core.Construct, *core.ArrayValue, *core.LoanValue:
		return all(forms.Operands(t), part)
	}
	return forms.IsScalarValue(t)
}

func isNeutral(t core.Term) bool {
	switch t := t.(type) {
	case *core.Ref:
		return true
	case *core.Lit:
		return t.Type.Base.Var != nil
	case *core.App:
		return isNeutral(t.Fun) && isNormal(t.Arg)
	case *core.TypeApp:
		return isNeutral(t.Fun)
	case *core.Choose:
		return isNeutral(t.Pair)
	case *core.Force:
		return isNeutral(t.Template)
	case *core.Match:
		return blocked(t.Scrutinee) || isValue(t.Scrutinee) && waitsForCode(t)
	case *core.Leave:
		return isNormal(t.Value)
	case *core.Block:
		return isNeutral(t.Body)
	case *core.For:
		return blocked(t.From, t.To, t.Init, cmp.Or(t.Step, t.To))
	case *core.While:
		return blocked(t.Init)
	case *core.Arith:
		return all(t.Args, isNormal) && (t.Type.Base.Var != nil || slices.ContainsFunc(t.Args, isNeutral))
	case *core.Builtin:
		if susp := forms.Isolated(t); susp != nil {
			return isNeutral(susp.Body)
		}
		return blocked(t.Args...) || all(t.Args, isNormal) && waitsForElement(t)
	}
	return false
}

// blocked reports whether operands are normal, with a neutral part among them.
func blocked(operands ...core.Term) bool { return all(operands, isNormal) && !all(operands, isValue) }

// waitsForElement reports whether t must know more of an element to put it in an array.
func waitsForElement(t *core.Builtin) bool {
	if t.Prim != core.Alloc && t.Prim != core.Set && t.Prim != core.Write {
		return false
	}
	_, suspended := core.SuspendedScalar(forms.Element(t))
	return forms.Undecided(forms.Element(t)) || suspended && isOpen(t)
}

// waitsForCode reports whether t has a pattern on a template, and an open part.
func waitsForCode(t *core.Match) (waits bool) {
	for _, arm := range t.Arms {
		core.EachSuspPattern(arm.Pattern, func(p *core.SuspPattern) { waits = waits || isOpen(t.Scrutinee) || mentionsTypes(p.Code) })
	}
	return waits
}

func holdsWaitingMatch(t core.Term) bool {
	match, found := t.(*core.Match)
	found = found && isValue(match.Scrutinee) && waitsForCode(match)
	core.EachSubterm(t, func(sub core.Term) { found = found || holdsWaitingMatch(sub) })
	return found
}

func isOpen(t core.Term) bool { return hasFreeVariables(t) || mentionsTypes(t) }

// mentionsTypes reports whether the type of some part of t has a variable in it.
func mentionsTypes(t core.Term) (found bool) {
	mention := core.Subst(func(*core.Var) core.Type {
		found = true
		return nil
	})
	mention.Type(forms.TypeOf(t))
	if app, ok := t.(*core.TypeApp); ok {
		mention.Type(app.Arg)
	}
	core.EachSubterm(t, func(sub core.Term) { found = found || mentionsTypes(sub) })
	return found
}

// isTemplate is the grammar of normal templates under an ambient mode.
func isTemplate(t core.Term, ambient *core.Mode) bool {
	var raised core.Term
	normal := true
	switch t := t.(type) {
	case *core.Force:
		if t.From.AtLeast(ambient) {
			raised, normal = t.Template, isNeutral(t.Template)
		}
	case *core.Store:
		if t.From.AtLeast(ambient) {
			raised, normal = t.Body, isNormal(t.Body)
		}
	case *core.Match:
		if t.From.AtLeast(ambient) {
			raised, normal = t.Scrutinee, isNormal(t.Scrutinee)
		}
	}
	core.EachSubterm(t, func(sub core.Term) { normal = normal && (sub == raised || isTemplate(sub, ambient)) })
	return normal
}

// observe returns what the modes at least observer can see of t, up to the names of binders.
func observe(t core.Term, observer *core.Mode) string {
	var seen strings.Builder
	numbers := map[*core.Var]int{}
	var visit func(core.Term)
	visit = func(t core.Term) {
		fmt.Fprintf(&seen, "(%T ", t)
		defer seen.WriteString(")")
		switch t := t.(type) {
		case *core.Susp:
			if !t.Result.Mode().AtLeast(observer) {
				return
			}
		case *core.Ref:
			fmt.Fprint(&seen, numbers[t.Var])
		case *core.Lit:
			fmt.Fprint(&seen, t.Value, t.Exact)
		case *core.Arith:
			fmt.Fprint(&seen, t.Op)
		case *core.Builtin:
			fmt.Fprint(&seen, t.Prim)
		case *core.Construct:
			fmt.Fprint(&seen, t.Con.Name)
		case *core.Choose:
			fmt.Fprint(&seen, t.Right)
		}
		core.EachScope(t, func(sub core.Term, bound []*core.Var) {
			for i, v := range bound {
				numbers[v] = seen.Len()<<8 + i
			}
			visit(sub)
		})
	}
	visit(t)
	return seen.String()
}
