package forms

import "example.com/elevator/internal/core"

// TypeOf returns the type of a well-typed term.
func TypeOf(t core.Term) core.Type {
	switch t := t.(type) {
	case *core.Ref:
		return t.Var.Type
	case *core.Global:
		return t.Def.Type
	case *core.Lam:
		if t.Param.Kind != nil {
			return &core.Forall{Var: t.Param, Body: TypeOf(t.Body), Implicit: t.Implicit}
		}
		return &core.Arrow{At: t.Param.Mode(), From: t.Param.Type, To: TypeOf(t.Body)}
	case *core.App:
		return TypeOf(t.Fun).(*core.Arrow).To
	case *core.TypeApp:
		forall := TypeOf(t.Fun).(*core.Forall)
		return core.Subst(core.Identity).With(forall.Var, t.Arg).Type(forall.Body)
	case *core.Susp:
		return &core.Up{At: t.At, Context: t.Params, Body: t.Result}
	case *core.Force:
		types := make([]core.Type, len(t.Args))
		for i, arg := range t.Args {
			types[i] = arg.Type
		}
		up := TypeOf(t.Template).(*core.Up)
		return core.Bind(up.Context, types).Type(up.Body)
	case *core.Store:
		return &core.Down{At: t.At, Body: TypeOf(t.Body), Implicit: t.Implicit}
	case *core.Tuple:
		elems := make([]core.Type, len(t.Elems))
		for i, elem := range t.Elems {
			elems[i] = TypeOf(elem)
		}
		return &core.Product{At: t.At, Elems: elems}
	case *core.Choose:
		pair := TypeOf(t.Pair).(*core.With)
		if t.Right {
			return pair.Right
		}
		return pair.Left
	}
	return annotation(t)
}

// annotation returns the type of a form that states it.
func annotation(t core.Term) core.Type {
	switch t := t.(type) {
	case *core.Lit:
		return t.Type
	case *core.Match:
		return t.Type
	case *core.Offer:
		return t.Type
	case *core.Construct:
		return t.Type
	case *core.Arith:
		return t.Type
	case *core.Builtin:
		return t.Type
	case *core.Lookup:
		return t.Type
	case *core.GoCall:
		return t.Type
	case *core.For:
		return t.Type
	case *core.While:
		return t.Type
	case *core.Block:
		return t.Type
	case *core.Leave:
		return t.Type
	case *core.LoanValue:
		return t.Type
	}
	return t.(*core.ArrayValue).Type
}
