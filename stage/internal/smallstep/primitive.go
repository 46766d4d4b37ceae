package smallstep

// This file holds the axioms of what the core adds to the calculus, but for arrays.

import (
	"slices"

	"example.com/elevator/internal/core"
	"example.com/elevator/internal/num"
	"example.com/elevator/internal/source"
	"example.com/elevator/stage/internal/forms"
)

func (s *Stepper) primitive(t core.Term) *Step {
	switch t := t.(type) {
	case *core.Arith:
		return arith(t)
	case *core.Lookup:
		if !isNeutral(t.Index) {
			return axiom("lookup", &core.Lit{Span: t.Span, Type: t.Type, Value: t.Values[position(t.Span, t.Index, len(t.Values))]})
		}
	case *core.For:
		return s.forLoop(t)
	case *core.While:
		if sigma := (substitution{}); fit(t.State, t.Init, sigma) == fits {
			return axiom("while", forms.AfterCondition(t, s.substitute(t.Cond, sigma)))
		}
	case *core.Builtin:
		if result := s.builtin(t); result != nil {
			return axiom(t.Prim.String(), result)
		}
	}
	return nil
}

func scalarOf(v core.Term) num.Value { return v.(*core.Lit).Value }

func holds(comparison num.Op, x, y core.Term) bool {
	result, _ := num.Apply(comparison, num.Bool, scalarOf(x), scalarOf(y))
	return result.Bool()
}

func arith(t *core.Arith) *Step {
	if slices.ContainsFunc(t.Args, isNeutral) || t.Type.Base.Var != nil {
		return nil
	}
	result, err := num.Apply(t.Op, t.Type.Base.Kind, scalarOf(t.Args[0]), scalarOf(t.Args[len(t.Args)-1]))
	if err != nil {
		panic(source.Errorf(t.Span, "%v", err))
	}
	return axiom("arithmetic", &core.Lit{Span: t.Span, Type: t.Type, Value: result})
}

func (s *Stepper) forLoop(t *core.For) *Step {
	if isNeutral(t.From) || isNeutral(t.To) {
		return nil
	}
	if !holds(num.Lt, t.From, t.To) {
		return axiom("for-end", t.Init)
	}
	sigma := substitution{t.Index: {Term: t.From}}
	if fit(t.State, t.Init, sigma) != fits {
		return nil
	}
	next, from := *t, *t.From.(*core.Lit)
	from.Value = num.OfUint(from.Value.Kind, from.Value.Uint()+1)
	next.From, next.Init = &from, s.substitute(t.Body, sigma)
	return axiom("for-next", &next)
}

// builtin returns what t contracts to, or nil if it is stuck.
func (s *Stepper) builtin(t *core.Builtin) core.Term {
	if isNeutral(t.Args[0]) {
		return nil
	}
	switch t.Prim {
	case core.Lift:
		up := t.Type.(*core.Up)
		if body := s.lift(t.Args[0], up.Body); body != nil {
			return &core.Susp{Span: t.Span, At: up.At, Body: body, Result: up.Body}
		}
		return nil
	case core.Share:
		down := t.Type.(*core.Down)
		return pointer(t.Span, down, s.lift(t.Args[0], down.Body))
	case core.Table:
		return table(t)
	case core.Fail:
		panic(source.Errorf(t.Span, "%s", scalarOf(t.Args[0]).Text()))
	}
	return s.arrayPrimitive(t)
}

func pointer(at source.Span, down *core.Down, v core.Term) core.Term {
	return &core.Store{Span: at, At: down.At, From: down.Body.Mode(), Body: v, Implicit: down.Implicit}
}

// lift returns v at the given type, or nil if a part of it is neutral.
func (s *Stepper) lift(v core.Term, typ core.Type) core.Term {
	if isNeutral(v) {
		return nil
	}
	parts := slices.Clone(forms.Operands(v))
	var lifted core.Term
	var types []core.Type
	switch typ := typ.(type) {
	case *core.Scalar:
		return &core.Lit{Span: v.Pos(), Type: typ, Value: scalarOf(v)}
	case *core.Product:
		lifted, types = &core.Tuple{Span: v.Pos(), At: typ.At, Elems: parts}, typ.Elems
	case *core.Data:
		con := typ.Decl.Cons[v.(*core.Construct).Con.Index]
		lifted, types = &core.Construct{Span: v.Pos(), Con: con, Args: parts, Type: typ}, typ.Fields(con)
	}
	for i, part := range parts {
		if parts[i] = visit(s, part, func() core.Term { return s.lift(part, types[i]) }); parts[i] == nil {
			return nil
		}
	}
	return lifted
}

func table(t *core.Builtin) core.Term {
	var values []num.Value
	for list := t.Args[0]; !isNeutral(list); {
		cell := list.(*core.Construct)
		if len(cell.Args) == 0 {
			return forms.TableFunction(t.Span, values, t.Type.(*core.Up))
		}
		if isNeutral(cell.Args[0]) {
			break
		}
		values, list = append(values, scalarOf(cell.Args[0])), cell.Args[1]
	}
	return nil
}
