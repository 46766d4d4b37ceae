package golang

import (
	"cmp"

	"example.com/elevator/backend/internal/ir"
	"example.com/elevator/internal/num"
)

// maxRunning bounds the minima or maxima that one iteration takes in turn.
const maxRunning = 8

// findRunning records the float minima and maxima that update a variable of a
// loop. Go's own take long, and the next iteration would wait for them.
func (p *analysis) findRunning(loop *ir.Instr) {
	var leadsTo func(v, param *ir.Value, depth int) bool
	leadsTo = func(v, param *ir.Value, depth int) bool {
		in := cmp.Or(v.FromArith(num.Min), v.FromArith(num.Max))
		if in == nil || depth == 0 {
			return v == param
		}
		for side, arg := range in.Args {
			if leadsTo(arg, param, depth-1) {
				p.running[in] = side
				return true
			}
		}
		return false
	}
	state := loop.State()
	for i, param := range state.Params {
		for _, next := range state.Next {
			if num.Floats.Has(param.Kind()) {
				leadsTo(next.Args[i], param, maxRunning)
			}
		}
	}
}
