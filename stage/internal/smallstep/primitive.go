package smallstep

// This file holds the axioms of what the core adds to the calculus, and sends on
// what has a file of its own.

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
			i := position(t.Span, t.Index, 1, len(t.Values))
			return axiom("lookup", &core.Lit{Span: t.Span, Type: t.Type, Value: t.Values[i], Const: t.Consts[i]})
		}
	case *core.For:
		return s.forLoop(t)
	case *core.While:
		if sigma := (substitution{}); s.fit(t.State, t.Init, sigma) == fits {
			return axiom("while", forms.AfterCondition(t, s.substitute(t.Cond, sigma)))
		}
	case *core.Block:
		if !s.mayJump(t.Body) {
			return axiom("block-end", t.Body)
		}
	case *core.Builtin:
		if v := s.builtin(t); v != nil {
			return axiom(t.Prim.String(), v)
		}
	}
	return nil
}

func scalarOf(v core.Term) num.Value { return v.(*core.Lit).Value }

func scalarsOf(vs []core.Term) []num.Value {
	values := make([]num.Value, len(vs))
	for i, v := range vs {
		values[i] = scalarOf(v)
	}
	return values
}

// result returns v as the value of t, whose type is a scalar.
func result(t *core.Builtin, v num.Value) core.Term {
	return &core.Lit{Span: t.Span, Type: t.Type.(*core.Scalar), Value: v}
}

func holds(comparison num.Op, x, y core.Term) bool {
	result, _ := num.Apply(comparison, num.Bool, scalarOf(x), scalarOf(y))
	return result.Bool()
}

func arith(t *core.Arith) *Step {
	if slices.ContainsFunc(t.Args, isNeutral) || t.Type.Base.Var != nil {
		return nil
	}
	result, err := num.Apply(t.Op, t.Type.Base.Kind, scalarsOf(t.Args)...)
	if err != nil {
		panic(source.Errorf(t.Span, "%v", err))
	}
	return axiom("arithmetic", &core.Lit{Span: t.Span, Type: t.Type, Value: result})
}

// builtin returns what t contracts to, or nil if it is stuck.
func (s *Stepper) builtin(t *core.Builtin) core.Term {
	if _, isStruct := forms.Fields(t); isStruct || len(t.Args) > 0 && isNeutral(t.Args[0]) {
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
	case core.Dup, core.Drop:
		copies := t.Type.(*core.Product)
		return &core.Tuple{Span: t.Span, At: copies.At, Elems: slices.Repeat(t.Args, len(copies.Elems))}
	case core.Same:
		if verdict := s.same(t.Args[0], t.Args[1]); verdict != undecided {
			return result(t, num.OfBool(verdict == fits))
		}
		return nil
	case core.Size, core.At, core.WordLE, core.WordBE, core.Char:
		return s.sequencePrimitive(t)
	case core.Zero:
		return forms.Struct(t.Span, t.Type.(*core.Scalar), nil)
	case core.Field:
		return field(t.Args[0], t.Path)
	case core.WithField:
		return withField(t.Args[0], t.Path, t.Args[1])
	case core.Isolate:
		if stored, ok := forms.Isolated(t).Body.(*core.Store); ok {
			return stored.Body
		}
		return nil
	case core.LoadLE, core.LoadBE, core.StoreLE, core.StoreBE, core.Split, core.Rejoin, core.View, core.Thaw:
		return slicePrimitive(t)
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
		return liftScalar(v, typ)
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

func liftScalar(v core.Term, typ *core.Scalar) core.Term {
	fields, isStruct := forms.Fields(v)
	if !isStruct {
		return &core.Lit{Span: v.Pos(), Type: typ, Value: scalarOf(v), Const: v.(*core.Lit).Const}
	}
	for i, f := range forms.FieldsOf(typ) {
		if fields[i] != nil {
			fields[i] = liftScalar(fields[i], forms.FieldType(f, typ.At))
		}
	}
	return forms.Struct(v.Pos(), typ, fields)
}

// same compares two weak normal forms from left to right.
func (s *Stepper) same(a, b core.Term) verdict {
	if isNeutral(a) || isNeutral(b) {
		return undecided
	}
	switch a := a.(type) {
	case *core.Lit:
		if !holds(num.Eq, a, b) {
			return differs
		}
	case *core.Construct:
		if a.Con != b.(*core.Construct).Con {
			return differs
		}
	}
	for i, part := range forms.Operands(a) {
		if result := visit(s, part, func() verdict { return s.same(part, forms.Operands(b)[i]) }); result != fits {
			return result
		}
	}
	return fits
}

func table(t *core.Builtin) core.Term {
	var items []*core.Lit
	for list := t.Args[0]; !isNeutral(list); {
		cell := list.(*core.Construct)
		if len(cell.Args) == 0 {
			return forms.TableFunction(t.Span, items, t.Type.(*core.Up))
		}
		item, ok := cell.Args[0].(*core.Lit)
		if !ok || isNeutral(item) {
			break
		}
		items, list = append(items, item), cell.Args[1]
	}
	return nil
}
