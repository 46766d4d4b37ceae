package opt

import (
	"slices"

	"example.com/elevator/backend/internal/ir"
)

// Inline moves each function that has one call to the place of that call, as a
// Loop that never continues, which the simplifier dissolves. It drops the
// functions that no export reaches.
func Inline(p *ir.Program) {
	calls, stays := map[*ir.Func][]*ir.Instr{}, map[*ir.Func]bool{}
	pending := slices.DeleteFunc(slices.Clone(p.Funcs), func(f *ir.Func) bool { return !f.Exported })
	for ; len(pending) > 0; pending = pending[1:] {
		for in := range pending[0].Body.All() {
			if in.Op != ir.OpCall {
				continue
			}
			if calls[in.Func] == nil {
				pending = append(pending, in.Func)
			}
			calls[in.Func] = append(calls[in.Func], in)
			stays[in.Func] = stays[in.Func] || !canShareBody(pending[0], in)
		}
	}
	p.Funcs = slices.DeleteFunc(p.Funcs, func(f *ir.Func) bool {
		if len(calls[f]) != 1 || stays[f] {
			return len(calls[f]) == 0 && !f.Exported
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
