package loops

import (
	"slices"

	"example.com/elevator/backend/internal/ir"
	"example.com/elevator/internal/num"
)

// GuardExtremes skips the minimum or maximum that a loop keeps of floats wherever
// a comparison shows that it stays as it is. Go's own takes several steps, for NaN
// and the two zeros, and each iteration would wait for them.
var GuardExtremes = Pass{rule: (*rewriter).guardExtremes, times: 1}

func (r *rewriter) guardExtremes(loop *ir.Instr) bool {
	body := loop.Blocks[0]
	// kept returns which operand of in is the extreme so far, or -1.
	kept := func(in *ir.Instr) int {
		if in.Op != ir.OpArith || in.Arith != num.Min && in.Arith != num.Max || !num.Floats.Has(in.Args[0].Kind()) {
			return -1
		}
		return slices.IndexFunc(in.Args, func(v *ir.Value) bool {
			i := slices.Index(body.Params, v)
			return i > 0 && body.Exit.Args[i-1] == in.Results[0]
		})
	}
	if !slices.ContainsFunc(body.Instrs, func(in *ir.Instr) bool { return kept(in) >= 0 }) {
		return false
	}
	return r.replace(loop, func() []*ir.Value {
		return r.loopLike(loop, loop.Args[0], loop.Args[1], loop.Args[2:], func(i *ir.Value, state []*ir.Value) []*ir.Value {
			m := renaming{body.Params[0]: i}.bind(body.Params[1:], state)
			for _, in := range body.Instrs {
				r.emit(in.Clone(m))
				if side := kept(in); side >= 0 {
					extreme, x, stays := m.of(in.Args...)[side], m.of(in.Args...)[1-side], num.Lt
					if in.Arith == num.Min {
						stays = num.Gt
					}
					m[in.Results[0]] = r.b.Select(r.b.Apply(stays, x, extreme), extreme, m[in.Results[0]])
				}
			}
			return m.of(body.Exit.Args...)
		})
	})
}
