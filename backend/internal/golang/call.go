package golang

import (
	"fmt"
	"slices"

	"github.com/dave/jennifer/jen"

	"example.com/elevator/backend/internal/ir"
	"example.com/elevator/internal/num"
)

// invocation returns the call that in makes.
func (p *printer) invocation(in *ir.Instr) jen.Code {
	args := in.Args
	switch in.Op {
	case ir.OpCall:
		return p.instantiate(p.funcs[in.Func], in.Func.TypeParams, in.TypeArgs, ir.TypesOf(in.Func.Body.Params), args)
	case ir.OpExtern:
		return p.qualified(in.Extern.Package, in.Extern.Name).Call(each(args, p.code)...)
	case ir.OpRoutine:
		return jen.Id(in.Routine.Name).Call(each(args, p.code)...)
	case ir.OpApply:
		return p.value(args[0]).at(primary).Call(each(args[1:], p.code)...)
	case ir.OpDisjoint:
		message := fmt.Sprintf("%s: the arrays %s and %s overlap, and one of them is written",
			p.where(p.fn, in.Span), p.variables[args[0]].name, p.variables[args[1]].name)
		check := "Disjoint"
		if ir.MayCoincide(args[0], args[1]) {
			check = "DisjointOrSame"
		}
		return p.qualified(linearPath, check).Call(p.code(args[0]), p.code(args[1]), jen.Lit(message))
	case ir.OpSpend:
		return p.qualified(linearPath, "Spend").Call(p.code(args[0]), jen.Lit(p.where(p.fn, in.Span)))
	case ir.OpIssue:
		if isZero(args[0]) && p.values.At(args[0]).inline {
			return p.qualified(linearPath, "Own").Call(p.code(args[1]))
		}
		return p.value(args[0]).at(primary).Dot("Issue").Call(p.code(args[1]))
	}
	panic("golang: no expression for " + in.Op.String())
}

func (p *printer) construct(con *ir.Con, t ir.Type, fields []*ir.Value) expr {
	l := p.layouts[con.Decl]
	l.cons[con.Index].made = true
	name := l.cons[con.Index].name
	if l.enumeration {
		return call(jen.Id(name))
	}
	return call(p.instantiate(name, con.Decl.TypeParams, t.(*ir.Data).Args, con.Fields, fields))
}

// instantiate calls a function that may be generic. It gives the type arguments
// only if Go cannot infer them from args, which are passed for params.
func (p *printer) instantiate(name string, typeParams []*ir.TypeParam, typeArgs, params []ir.Type, args []*ir.Value) jen.Code {
	inferred := map[ir.Type]bool{}
	var infer func(t ir.Type)
	infer = func(t ir.Type) {
		if !inferred[t] {
			inferred[t] = true
			for _, part := range ir.Parts(t) {
				infer(part)
			}
		}
	}
	codes := make([]jen.Code, len(args))
	for i, arg := range args {
		e := p.value(arg)
		codes[i] = e.code
		if e.untyped == num.Opaque && len(typeParams) > 0 {
			infer(params[i])
		}
	}
	if slices.ContainsFunc(typeParams, func(param *ir.TypeParam) bool { return !inferred[param] }) {
		return jen.Id(name).Types(each(typeArgs, p.Type)...).Call(codes...)
	}
	return jen.Id(name).Call(codes...)
}
