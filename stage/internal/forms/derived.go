package forms

import (
	"example.com/elevator/internal/core"
	"example.com/elevator/internal/gotype"
	"example.com/elevator/internal/num"
	"example.com/elevator/internal/source"
)

// AfterCondition returns the rest of a while loop, whose condition gives outcome:
//
//	match outcome with
//	| (True, State) => while Cond do Body, starting from Body
//	| (False, state) => state
//	end
func AfterCondition(loop *core.While, outcome core.Term) *core.Match {
	at, flagType := loop.Span, TypeOf(loop.Cond).(*core.Product).Elems[0]
	when := func(b bool, state core.Pattern) core.Pattern {
		return &core.TuplePattern{Span: at, Elems: []core.Pattern{flagPattern(at, flagType, b), state}}
	}
	next := *loop
	next.Init = loop.Body
	state := &core.Var{Name: "state", Span: at, Type: loop.Type, Temporary: true}
	return &core.Match{Span: at, From: loop.Type.Mode(), Scrutinee: outcome, Type: loop.Type, Arms: []core.Arm{
		{Pattern: when(true, loop.State), Body: &next},
		{Pattern: when(false, &core.VarPattern{Span: at, Var: state}), Body: &core.Ref{Span: at, Var: state}},
	}}
}

func flagPattern(at source.Span, flag core.Type, b bool) core.Pattern {
	if down, ok := flag.(*core.Down); ok {
		return &core.LoadPattern{Span: at, Inner: flagPattern(at, down.Body, b)}
	}
	return &core.LitPattern{Lit: &core.Lit{Span: at, Type: flag.(*core.Scalar), Value: num.OfBool(b)}}
}

// AfterScratch returns the rest of a withAlloc, whose function gives outcome:
//
//	let (scratch, result) = outcome in let () = free scratch in result
func AfterScratch(call *core.Builtin, array *core.Array, outcome core.Term) core.Term {
	at := call.Span
	let := func(value, body core.Term, parts ...core.Pattern) core.Term {
		arm := core.Arm{Pattern: &core.TuplePattern{Span: at, Elems: parts}, Body: body}
		return &core.Match{Span: at, Form: core.LetForm, From: array.At, Scrutinee: value, Arms: []core.Arm{arm}, Type: call.Type}
	}
	scratch := &core.Var{Name: "scratch", Span: at, Type: array, Temporary: true}
	result := &core.Var{Name: "result", Span: at, Type: call.Type, Temporary: true}
	free := &core.Builtin{
		Span: at, Prim: core.Free, TypeArgs: []core.Type{array.Elem},
		Args: []core.Term{&core.Ref{Span: at, Var: scratch}}, Type: &core.Product{At: array.At},
	}
	return let(outcome, let(free, &core.Ref{Span: at, Var: result}),
		&core.VarPattern{Span: at, Var: scratch}, &core.VarPattern{Span: at, Var: result})
}

// Element returns the type of what an array primitive takes or gives as an
// element. It is a template for the primitives that hand it over in a pointer.
func Element(call *core.Builtin) core.Type {
	a := call.TypeArgs[0]
	if call.Prim == core.Read || call.Prim == core.Write || call.Prim == core.WithAlloc {
		linear := call.Type.Mode()
		return &core.Up{At: a.Mode(), Body: core.ForceType(linear, a, nil)}
	}
	return a
}

// Undecided reports whether elem may yet turn out to be a suspended scalar,
// which an array holds in another way.
func Undecided(elem core.Type) bool {
	if up, ok := elem.(*core.Up); ok && len(up.Context) == 0 {
		elem = up.Body
	}
	switch elem.(type) {
	case *core.TypeVar, *core.TypeForce:
		return true
	}
	return false
}

// TableFunction returns the template that a Table of the given items stands for.
func TableFunction(at source.Span, items []*core.Lit, up *core.Up) *core.Susp {
	values, consts := make([]num.Value, len(items)), map[int]*gotype.Const{}
	for i, item := range items {
		values[i] = item.Value
		if item.Const != nil {
			consts[i] = item.Const
		}
	}
	arrow := up.Body.(*core.Arrow)
	index := &core.Var{Name: "i", Span: at, Type: arrow.From, Temporary: true}
	lookup := &core.Lookup{Span: at, Values: values, Consts: consts, Index: &core.Ref{Span: at, Var: index}, Type: arrow.To.(*core.Scalar)}
	return &core.Susp{Span: at, At: up.At, Body: &core.Lam{Span: at, Param: index, Body: lookup}, Result: arrow}
}

// Literal returns t at the given type, which says what its Base stands for.
func Literal(t *core.Lit, typ *core.Scalar) *core.Lit {
	if typ == t.Type {
		return t
	}
	lit := &core.Lit{Span: t.Span, Type: typ, Value: t.Value, Exact: t.Exact, Const: t.Const}
	if t.Type.Base.Var != nil && typ.Base.Var == nil {
		lit.Value, _ = num.OfConstant(typ.Base.Kind, t.Exact) // It fits every kind that the variable may be.
		lit.Exact = nil
	}
	return lit
}

// Isolated returns the template of t if that is an Isolate of one, and else nil. Its
// body runs as it stands: to reduce it first would evaluate parts of branches that
// are not taken.
func Isolated(t core.Term) *core.Susp {
	b, ok := t.(*core.Builtin)
	if !ok || b.Prim != core.Isolate {
		return nil
	}
	susp, _ := b.Args[0].(*core.Susp)
	return susp
}
