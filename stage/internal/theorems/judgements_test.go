package theorems

// This file states what the theorems conclude, without the checker's help.

import (
	"fmt"
	"slices"
	"strings"

	"example.com/elevator/internal/core"
	"example.com/elevator/stage/internal/forms"
)

// binders returns the variables that t binds.
func binders(t core.Term) (vars []*core.Var) {
	switch t := t.(type) {
	case *core.Lam:
		return []*core.Var{t.Param}
	case *core.Susp:
		return t.Params
	case *core.For:
		return core.Bound([]*core.Var{t.Index}, t.State)
	case *core.While:
		return core.Bound(nil, t.State)
	case *core.Match:
		for _, arm := range t.Arms {
			vars = core.Bound(vars, arm.Pattern)
		}
	}
	return vars
}

// A tally gives, for each free variable, the fewest and the most times that one
// run of a term mentions it.
type tally map[*core.Var][2]int

func (a tally) plus(b tally) tally {
	for v, n := range b {
		a[v] = [2]int{a[v][0] + n[0], a[v][1] + n[1]}
	}
	return a
}

func either(a, b tally) tally {
	both := tally{}
	for _, side := range []tally{a, b} {
		for v := range side {
			both[v] = [2]int{min(a[v][0], b[v][0]), max(a[v][1], b[v][1])}
		}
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

func (c *census) scope(vars []*core.Var, body core.Term) tally {
	uses := c.count(body)
	for _, v := range vars {
		m, n := v.Mode(), uses[v]
		if v.Kind == nil && (n[0] == 0 && !m.Weakening || n[1] > 1 && !m.Contraction) {
			c.offences = append(c.offences, fmt.Sprintf("%s at %s occurs %d to %d times", v.Name, m, n[0], n[1]))
		}
		delete(uses, v)
	}
	return uses
}

func (c *census) count(t core.Term) tally {
	repeated := func(body core.Term) tally {
		uses := c.scope(binders(t), body)
		return either(tally{}, tally{}.plus(uses).plus(uses))
	}
	switch t := t.(type) {
	case *core.Ref:
		return tally{t.Var: {1, 1}}
	case *core.Lam:
		return c.scope(binders(t), t.Body)
	case *core.Susp:
		return c.scope(binders(t), t.Body)
	case *core.Offer:
		return either(c.count(t.Left), c.count(t.Right))
	case *core.For:
		return c.count(t.From).plus(c.count(t.To)).plus(c.count(t.Init)).plus(repeated(t.Body))
	case *core.While:
		return c.count(t.Init).plus(repeated(t.Cond)).plus(repeated(t.Body))
	case *core.Match:
		var arms tally
		for i, arm := range t.Arms {
			if uses := c.scope(core.Bound(nil, arm.Pattern), arm.Body); i == 0 {
				arms = uses
			} else {
				arms = either(arms, uses)
			}
		}
		return c.count(t.Scrutinee).plus(arms)
	}
	uses := tally{}
	core.EachSubterm(t, func(sub core.Term) { uses.plus(c.count(sub)) })
	return uses
}

func all(ts []core.Term, holds func(core.Term) bool) bool {
	return !slices.ContainsFunc(ts, func(t core.Term) bool { return !holds(t) })
}

// isValue is the grammar of closed weak normal forms, and isNormal that of all of them.
func isValue(t core.Term) bool  { return isCanonical(t, isValue) }
func isNormal(t core.Term) bool { return isCanonical(t, isNormal) || isNeutral(t) }

func isCanonical(t core.Term, part func(core.Term) bool) bool {
	switch t := t.(type) {
	case *core.Lit:
		return t.Type.Base.Var == nil
	case *core.Lam, *core.Offer:
		return true
	case *core.Susp:
		return isTemplate(t.Body, t.At)
	case *core.Store:
		return part(t.Body)
	case *core.Tuple, *core.Construct, *core.ArrayValue:
		return all(forms.Operands(t), part)
	}
	return false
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
		return blocked(t.Scrutinee)
	case *core.For:
		return blocked(t.From, t.To, t.Init)
	case *core.While:
		return blocked(t.Init)
	case *core.Arith:
		return all(t.Args, isNormal) && (t.Type.Base.Var != nil || slices.ContainsFunc(t.Args, isNeutral))
	case *core.Builtin:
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
	return forms.Undecided(forms.Element(t)) || suspended && len((&census{}).count(t)) > 0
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
		for i, v := range binders(t) {
			numbers[v] = seen.Len()<<8 + i
		}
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
		case *core.Construct:
			fmt.Fprint(&seen, t.Con.Name)
		case *core.Choose:
			fmt.Fprint(&seen, t.Right)
		}
		core.EachSubterm(t, visit)
	}
	visit(t)
	return seen.String()
}
