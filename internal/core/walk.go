package core

import (
	"example.com/elevator/internal/gotype"
	"example.com/elevator/internal/num"
)

// EachSubterm calls visit on the immediate subterms of t, in evaluation order.
func EachSubterm(t Term, visit func(Term)) {
	each := func(ts ...Term) {
		for _, t := range ts {
			visit(t)
		}
	}
	switch t := t.(type) {
	case *Lam:
		visit(t.Body)
	case *App:
		each(t.Fun, t.Arg)
	case *TypeApp:
		visit(t.Fun)
	case *Susp:
		visit(t.Body)
	case *Force:
		visit(t.Template)
		for _, arg := range t.Args {
			if arg.Term != nil {
				visit(arg.Term)
			}
		}
	case *Store:
		visit(t.Body)
	case *Match:
		visit(t.Scrutinee)
		for _, arm := range t.Arms {
			visit(arm.Body)
		}
	case *Tuple:
		each(t.Elems...)
	case *Offer:
		each(t.Left, t.Right)
	case *Choose:
		visit(t.Pair)
	case *Construct:
		each(t.Args...)
	case *Arith:
		each(t.Args...)
	case *Builtin:
		each(t.Args...)
	case *Lookup:
		visit(t.Index)
	case *GoCall:
		each(t.Args...)
	case *For:
		each(t.From, t.To)
		if t.Step != nil {
			visit(t.Step)
		}
		each(t.Init, t.Body)
	case *While:
		each(t.Init, t.Cond, t.Body)
	case *Block:
		visit(t.Body)
	case *Leave:
		each(t.Label, t.Value)
	case *ArrayValue:
		each(t.Elems...)
	case *LoanValue:
		visit(t.Array)
	}
}

// EachScope is like EachSubterm, and also gives the variables that t binds in each.
func EachScope(t Term, visit func(sub Term, bound []*Var)) {
	switch t := t.(type) {
	case *Lam:
		visit(t.Body, []*Var{t.Param})
	case *Susp:
		visit(t.Body, t.Params)
	case *Block:
		visit(t.Body, []*Var{t.Label})
	case *Match:
		visit(t.Scrutinee, nil)
		for _, arm := range t.Arms {
			visit(arm.Body, Bound(nil, arm.Pattern))
		}
	case *For:
		for _, operand := range [...]Term{t.From, t.To, t.Step, t.Init} {
			if operand != nil {
				visit(operand, nil)
			}
		}
		visit(t.Body, Bound([]*Var{t.Index}, t.State))
	case *While:
		state := Bound(nil, t.State)
		visit(t.Init, nil)
		visit(t.Cond, state)
		visit(t.Body, state)
	default:
		EachSubterm(t, func(sub Term) { visit(sub, nil) })
	}
}

// EachPart calls visit on the types directly inside t.
func EachPart(t Type, visit func(Type)) {
	each := func(ts ...Type) {
		for _, t := range ts {
			if t != nil {
				visit(t)
			}
		}
	}
	switch t := Resolve(t).(type) {
	case *TypeForce:
		visit(t.Template)
		each(t.Args...)
	case *TypeSusp:
		visit(t.Body)
	case *Up:
		for _, entry := range t.Context {
			each(entry.Type)
		}
		visit(t.Body)
	case *Down:
		visit(t.Body)
	case *Forall:
		visit(t.Body)
	case *Arrow:
		each(t.From, t.To)
	case *Product:
		each(t.Elems...)
	case *With:
		each(t.Left, t.Right)
	case *Array:
		visit(t.Elem)
	case *Loan:
		visit(t.Elem)
	case *Exit:
		visit(t.Value)
	case *Data:
		each(t.Args...)
	}
}

// Kinds returns the scalar kinds that b may be.
func (b Base) Kinds() num.Set {
	switch {
	case b.Var != nil:
		return b.Var.Kind.(*NumberKind).Set
	case b.Hole != nil:
		return b.Hole.Set
	}
	return num.Only(b.Kind)
}

// BaseOf returns the scalar type that holds values of a Go type.
func BaseOf(t *gotype.Type) Base {
	if t.Go == nil {
		return Base{Kind: t.Kind}
	}
	return Base{Kind: t.Kind, Go: t}
}
