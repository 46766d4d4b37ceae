// Package forms holds what the machine and the small-step reference share:
// facts about the shape of terms, and the forms that are defined by others.
package forms

import "example.com/elevator/internal/core"

// Operands returns the subterms of a form that binds nothing, evaluates them
// all from left to right, and is mere syntax to template reduction.
func Operands(t core.Term) []core.Term {
	switch t := t.(type) {
	case *core.App:
		return []core.Term{t.Fun, t.Arg}
	case *core.TypeApp:
		return []core.Term{t.Fun}
	case *core.Tuple:
		return t.Elems
	case *core.Choose:
		return []core.Term{t.Pair}
	case *core.Construct:
		return t.Args
	case *core.Arith:
		return t.Args
	case *core.Builtin:
		return t.Args
	case *core.Lookup:
		return []core.Term{t.Index}
	case *core.GoCall:
		return t.Args
	case *core.ArrayValue:
		return t.Elems
	case *core.LoanValue:
		return []core.Term{t.Array}
	case *core.Leave:
		return []core.Term{t.Label, t.Value}
	}
	return nil
}

// WithOperands returns t with other Operands, and with retype applied to the
// types that it is annotated with.
func WithOperands(t core.Term, operands []core.Term, retype func(core.Type) core.Type) core.Term {
	switch t := t.(type) {
	case *core.App:
		return &core.App{Span: t.Span, Fun: operands[0], Arg: operands[1]}
	case *core.TypeApp:
		return &core.TypeApp{Span: t.Span, Fun: operands[0], Arg: retype(t.Arg), Implicit: t.Implicit}
	case *core.Tuple:
		return &core.Tuple{Span: t.Span, At: t.At, Elems: operands}
	case *core.Choose:
		return &core.Choose{Span: t.Span, Pair: operands[0], Right: t.Right}
	case *core.Construct:
		return &core.Construct{Span: t.Span, Con: t.Con, Args: operands, Type: retype(t.Type).(*core.Data)}
	case *core.Arith:
		return &core.Arith{Span: t.Span, Op: t.Op, Args: operands, Type: retype(t.Type).(*core.Scalar)}
	case *core.Builtin:
		types := make([]core.Type, len(t.TypeArgs))
		for i, arg := range t.TypeArgs {
			types[i] = retype(arg)
		}
		return &core.Builtin{Span: t.Span, Prim: t.Prim, TypeArgs: types, Args: operands, Type: retype(t.Type), Path: t.Path}
	case *core.Lookup:
		return &core.Lookup{Span: t.Span, Values: t.Values, Consts: t.Consts, Index: operands[0], Type: retype(t.Type).(*core.Scalar)}
	case *core.GoCall:
		return &core.GoCall{Span: t.Span, Name: t.Name, Func: t.Func, Args: operands, Type: t.Type}
	case *core.ArrayValue:
		return &core.ArrayValue{Span: t.Span, Elems: operands, Type: retype(t.Type).(*core.Array), Window: t.Window}
	case *core.LoanValue:
		return &core.LoanValue{Span: t.Span, Array: operands[0], Windows: t.Windows, Type: retype(t.Type).(*core.Loan)}
	case *core.Leave:
		return &core.Leave{Span: t.Span, Label: operands[0].(*core.Ref), Value: operands[1], Type: retype(t.Type)}
	}
	return t
}
