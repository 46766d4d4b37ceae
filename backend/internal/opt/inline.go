package opt

import (
	"slices"

	"example.com/elevator/backend/internal/ir"
)

// Inline moves each function that has one call to the place of that call, as a
// Loop that never continues, which the simplifier dissolves. Every function of p
// must be reachable from an export, so that none has only itself for a caller.
func Inline(p *ir.Program) {
	calls, stays := map[*ir.Func][]*ir.Instr{}, map[*ir.Func]bool{}
	for _, f := range p.Funcs {
		for in := range f.Body.All() {
			if in.Op == ir.OpCall {
				calls[in.Func] = append(calls[in.Func], in)
				stays[in.Func] = stays[in.Func] || !canShareBody(f, in)
			}
		}
	}
	p.Funcs = slices.DeleteFunc(p.Funcs, func(f *ir.Func) bool {
		if len(calls[f]) != 1 || stays[f] {
			return false
		}
		call := calls[f][0]
		call.Op, call.Blocks, call.Func, call.TypeArgs = ir.OpLoop, []*ir.Block{f.Body}, nil, nil
		return true
	})
}

// canShareBody reports whether the function that call names means the same inside f.
func canShareBody(f *ir.Func, call *ir.Instr) bool {
	return f.Fast == call.Func.Fast &&
		slices.EqualFunc(call.TypeArgs, call.Func.TypeParams, func(arg ir.Type, param *ir.TypeParam) bool { return arg == param })
}
