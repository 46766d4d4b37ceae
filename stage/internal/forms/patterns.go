package forms

// This file holds what a pattern on a template may learn of code.

import (
	"go/constant"
	"go/token"
	"slices"

	"example.com/elevator/internal/core"
)

// SameForm reports whether the code t, whose types are under the substitution
// types, is built as the pattern p is, but for its subterms.
func SameForm(p, t core.Term, types core.Subst) bool {
	c := comparison{types}
	switch p := p.(type) {
	case *core.Global:
		t, ok := t.(*core.Global)
		return ok && p.Def == t.Def
	case *core.Lit:
		t, ok := t.(*core.Lit)
		return ok && c.literals(p, t)
	case *core.Lam:
		t, ok := t.(*core.Lam)
		return ok && t.Param.Kind == nil && c.same(p.Param.Type, t.Param.Type)
	case *core.App:
		_, ok := t.(*core.App)
		return ok
	case *core.TypeApp:
		t, ok := t.(*core.TypeApp)
		return ok && c.arguments(p.Arg, t.Arg)
	case *core.Store:
		t, ok := t.(*core.Store)
		return ok && p.At == t.At && p.From == t.From
	case *core.Match:
		t, ok := t.(*core.Match)
		return ok && p.Form == t.Form && p.From == t.From && c.same(p.Type, t.Type) &&
			slices.EqualFunc(p.Arms, t.Arms, func(a, b core.Arm) bool { return c.patterns(a.Pattern, b.Pattern) })
	case *core.Tuple:
		t, ok := t.(*core.Tuple)
		return ok && p.At == t.At && len(p.Elems) == len(t.Elems)
	case *core.Choose:
		t, ok := t.(*core.Choose)
		return ok && p.Right == t.Right
	case *core.Construct:
		t, ok := t.(*core.Construct)
		return ok && p.Con == t.Con && c.same(p.Type, t.Type)
	case *core.Arith:
		t, ok := t.(*core.Arith)
		return ok && p.Op == t.Op && c.same(p.Type, t.Type)
	case *core.GoCall:
		t, ok := t.(*core.GoCall)
		return ok && p.Func.Package == t.Func.Package && p.Func.Name == t.Func.Name && c.same(p.Type, t.Type)
	case *core.Builtin:
		t, ok := t.(*core.Builtin)
		return ok && p.Prim == t.Prim && len(p.Args) == len(t.Args) && slices.Equal(p.Path, t.Path) &&
			c.same(p.Type, t.Type) && slices.EqualFunc(p.TypeArgs, t.TypeArgs, c.same)
	}
	return false
}

// A comparison takes a part of a pattern and a part of some code, in that order.
type comparison struct{ types core.Subst }

func (c comparison) same(p, t core.Type) bool { return core.Equal(p, c.types.Type(t)) }

// arguments compares those of a polymorphic function. The mode of a number does
// not matter, and that of any other scalar follows from the function.
func (c comparison) arguments(p, t core.Type) bool {
	a, pIsScalar := p.(*core.Scalar)
	b, tIsScalar := c.types.Type(t).(*core.Scalar)
	return pIsScalar && tIsScalar && a.Base == b.Base || c.same(p, t)
}

// literals compares bits, so 0.0 is not -0.0.
func (c comparison) literals(p, t *core.Lit) bool {
	t = Literal(t, c.types.Type(t.Type).(*core.Scalar))
	switch {
	case !core.Equal(p.Type, t.Type):
		return false
	case p.Type.Base.Var != nil:
		return constant.Compare(p.Exact, token.EQL, t.Exact)
	}
	return p.Value == t.Value
}

func (c comparison) patterns(p, t core.Pattern) bool {
	switch p := p.(type) {
	case *core.VarPattern:
		t, ok := t.(*core.VarPattern)
		return ok && c.same(p.Var.Type, t.Var.Type)
	case *core.LitPattern:
		t, ok := t.(*core.LitPattern)
		return ok && c.literals(p.Lit, t.Lit)
	case *core.TuplePattern:
		t, ok := t.(*core.TuplePattern)
		return ok && slices.EqualFunc(p.Elems, t.Elems, c.patterns)
	case *core.ConPattern:
		t, ok := t.(*core.ConPattern)
		return ok && p.Con == t.Con && slices.EqualFunc(p.Fields, t.Fields, c.patterns)
	case *core.LoadPattern:
		t, ok := t.(*core.LoadPattern)
		return ok && c.patterns(p.Inner, t.Inner)
	}
	return false
}

// A Scope is a subterm with the variables that its parent binds in it.
type Scope struct {
	Term  core.Term
	Bound []*core.Var
}

// Scopes lists the subterms of t.
func Scopes(t core.Term) (scopes []Scope) {
	core.EachScope(t, func(sub core.Term, bound []*core.Var) { scopes = append(scopes, Scope{sub, bound}) })
	return scopes
}

// HoleContext returns the names, out of those in scope, that a hole is a template over.
func HoleContext(hole *core.Force, names []*core.Var) []*core.Var {
	context := make([]*core.Var, len(hole.Args))
	for i, arg := range hole.Args {
		if ref, ok := arg.Term.(*core.Ref); ok {
			context[i] = ref.Var
		} else {
			context[i] = names[slices.IndexFunc(names, func(v *core.Var) bool { return v.Kind != nil && core.Equal(core.TypeOfVar(v), arg.Type) })]
		}
	}
	return context
}
