package bounds

import (
	"slices"

	"example.com/elevator/backend/internal/affine"
	"example.com/elevator/backend/internal/ir"
	"example.com/elevator/internal/num"
)

// closeInductions computes from its loop's counter each variable that moves by
// a fixed step, as in j := j + 2, so that indexes made from it are affine.
func closeInductions(f *ir.Func) {
	analysis := affine.Analyse(f)
	for _, block := range slices.Collect(f.Body.Blocks()) {
		var b affine.Builder
		for _, in := range block.Instrs {
			b.Instrs = append(b.Instrs, in)
			if in.Op != ir.OpFor {
				continue
			}
			for i := len(in.Results) - 1; i >= 0; i-- {
				closeInduction(&b, analysis, in, i)
			}
		}
		block.Instrs = b.Instrs
	}
}

// closeInduction removes the state variable i of a loop, if it has a fixed step.
// Its final value is appended to after.
func closeInduction(after *affine.Builder, a *affine.Analysis, loop *ir.Instr, i int) {
	body := loop.Blocks[0]
	variable, final, initial := body.Params[1+i], loop.Results[i], loop.Args[2+i]
	if body.Exit.Kind != ir.Yield || !ir.Identical(variable.Type, ir.Int) || !ir.Identical(loop.Args[0].Type, ir.Int) {
		return
	}
	step := a.Of(body.Exit.Args[i]).Minus(a.Of(variable))
	if step.Any(func(atom affine.Atom) bool { return !a.Precedes(atom.Value, loop) }) {
		return
	}
	l := a.Loop(loop)
	at := func(b *affine.Builder, counter affine.Poly) *ir.Value {
		return b.Arith(num.Add, ir.Int, initial, b.Value(step.Times(counter.Minus(l.From))))
	}
	var inside affine.Builder
	redefine(variable, at(&inside, l.Counter.Poly()))
	body.Instrs = append(inside.Instrs, body.Instrs...)

	last := at(after, l.To)
	if runs := after.Runs(l); !runs.Always(true) {
		last = after.Emit(ir.OpSelect, []*ir.Value{runs, last, initial}, ir.Int).Results[0]
	}
	redefine(final, last)

	body.Params, body.Exit.Args = without(body.Params, 1+i), without(body.Exit.Args, i)
	loop.Args, loop.Results = without(loop.Args, 2+i), without(loop.Results, i)
}

// redefine makes v the result of the instruction that defines fresh, which has
// no uses.
func redefine(v, fresh *ir.Value) {
	v.Def = fresh.Def
	v.Def.Results[0] = v
}

func without(values []*ir.Value, i int) []*ir.Value { return slices.Concat(values[:i], values[i+1:]) }
