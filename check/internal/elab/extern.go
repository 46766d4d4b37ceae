package elab

// This file elaborates the functions and constants of Go.

import (
	"example.com/elevator/internal/core"
	"example.com/elevator/internal/gotype"
	"example.com/elevator/internal/source"
	"example.com/elevator/internal/syntax"
)

// extern elaborates a use of a Go constant or function.
func (e *elab) extern(d *syntax.Extern, s *site) value {
	if d.Func == nil {
		return e.call(s, e.externConstant(d, s))
	}
	return e.saturated(s, max(len(d.Func.Params), 1), func(args []syntax.Expr, want core.Type) value {
		m := e.operandMode(args, want)
		if e.static(m) {
			panic(source.Errorf(s.Span, "%s is a Go function, so it cannot run at generation time", d.Name.Name).
				Hintf("generators can use the library's math, and Go's constants"))
		}
		scalar := func(t *gotype.Type) core.Type { return &core.Scalar{Base: core.BaseOf(t), At: m} }
		call := &core.GoCall{Span: s.Span, Name: d.Name.Name, Func: d.Func}
		var params []core.Type
		for _, param := range d.Func.Params {
			params = append(params, scalar(param))
		}
		call.Args = e.checkAll(args[:len(params)], params...)
		if len(d.Func.Params) == 0 {
			e.pending = append(e.pending, discard(e.value(args[0], &core.Product{At: m}))...)
		}
		results := &core.Product{At: m}
		for _, result := range d.Func.Results {
			results.Elems = append(results.Elems, scalar(result))
		}
		if call.Type = results; len(results.Elems) == 1 {
			call.Type = results.Elems[0]
		}
		return value{call, call.Type}
	})
}

func (e *elab) externConstant(d *syntax.Extern, s *site) (v value) {
	if d.Type == nil {
		v = e.constant(s.Span, d.Const, s.want)
	} else {
		t := &core.Scalar{Base: core.BaseOf(d.Type), At: e.scalarMode(s.want)}
		v = value{e.literal(s.Span, d.Const, t), t}
	}
	v.term.(*core.Lit).Const = &gotype.Const{Package: d.Package, Name: d.GoName.Name, Converted: d.Converted}
	return v
}
