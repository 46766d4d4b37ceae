package loops

import (
	"slices"

	"example.com/elevator/backend/internal/ir"
	"example.com/elevator/backend/internal/remark"
	"example.com/elevator/internal/num"
)

// Inductions computes from its loop's counter each variable that moves by a fixed
// step, as in j += 2. Indexes made from it become affine, and iterations no longer
// wait for each other. A float is such a variable only in a Fast function.
var Inductions = Pass{rule: (*rewriter).closeInductions, times: maxRounds}

// An induction returns the value of a variable after so many iterations.
type induction func(done *ir.Value) *ir.Value

func (r *rewriter) closeInductions(loop *ir.Instr) bool {
	inductions := make([]induction, len(loop.Results))
	for i := range inductions {
		inductions[i] = r.induction(loop, i)
	}
	if !slices.ContainsFunc(inductions, func(f induction) bool { return f != nil }) {
		return false
	}
	l := r.Loop(loop)
	after := func(done *ir.Value, state []*ir.Value) []*ir.Value {
		state = slices.Clone(state)
		for i, value := range inductions {
			if value != nil {
				variable := loop.Blocks[0].Params[1+i]
				state[i] = value(done)
				state[i].Name = variable.Name
				r.log.Changed(loop, "%s is computed from the counter", remark.Value(variable, "a variable"))
			}
		}
		return state
	}
	return r.replace(loop, func() []*ir.Value {
		results := r.loopLike(loop, loop.Args[0], loop.Args[1], loop.Args[2:], func(i *ir.Value, state []*ir.Value) []*ir.Value {
			return r.iteration(loop, i, after(r.b.Value(r.Of(i).Minus(l.From)), state), renaming{})
		})
		return after(r.b.Convert(r.trips(l), ir.Int), results)
	})
}

// induction returns the closed form of variable i of a loop, or nil.
func (r *rewriter) induction(loop *ir.Instr, i int) induction {
	variable, next, first := loop.Blocks[0].Params[1+i], loop.Blocks[0].Exit.Args[i], loop.Args[2+i]
	if ir.Identical(variable.Type, ir.Int) {
		step := r.Of(next).Minus(r.Of(variable))
		if !r.isFixed(step, loop) {
			return nil
		}
		return func(done *ir.Value) *ir.Value {
			return r.b.Apply(num.Add, first, r.b.Apply(num.Mul, done, r.b.Value(step)))
		}
	}
	in, kind := next.From(ir.OpArith), variable.Kind()
	exact := num.Integers.Has(kind) && kind != num.Nat
	if in == nil || in.Arith != num.Add && in.Arith != num.Sub || !exact && !(r.f.Fast && num.Floats.Has(kind)) {
		return nil
	}
	own, step := in.Args[0], in.Args[1]
	if in.Arith == num.Add && step == variable {
		own, step = step, own
	}
	if own != variable || !r.isInvariant(step, loop) {
		return nil
	}
	return func(done *ir.Value) (value *ir.Value) {
		r.at(in.Span, func() {
			value = r.b.Apply(in.Arith, first, r.b.Apply(num.Mul, r.b.Convert(done, variable.Type), r.outside(step)))
		})
		return value
	}
}
