package opt

import (
	"math"
	"slices"

	"example.com/elevator/backend/internal/ir"
	"example.com/elevator/internal/num"
)

// operand returns the value of operand j of step i in an iteration.
func (r *roller) operand(run run, iteration, i, j int) *ir.Value {
	return *r.steps[run.start+iteration*run.period+i].operands[j]
}

// place returns the iteration that defines v and its origin within that iteration. The
// iteration is negative if v comes from before the run.
func (r *roller) place(run run, v *ir.Value) (iteration int, at origin) {
	life := r.values.Find(v)
	if life == nil || life.step < run.start {
		return -1, origin{}
	}
	return (life.step - run.start) / run.period, origin{(life.step - run.start) % run.period, life.index}
}

// extend returns run with as many iterations as follow the pattern of the first two.
func (r *roller) extend(run run) run {
	for run.iterations = 1; run.start+(run.iterations+1)*run.period <= len(r.steps); run.iterations++ {
		next := run.start + run.iterations*run.period
		for i, previous := range r.steps[next-run.period : next] {
			if !alike(r.steps[run.start+i].in, r.steps[next+i].in) {
				return run
			}
			for j := range previous.operands {
				if !r.follows(run, run.iterations, i, j) {
					return run
				}
			}
			// Only the values of the last iteration outlive the loop.
			for _, v := range previous.in.Results {
				if r.values.At(v).lastUse >= next+run.period {
					return run
				}
			}
		}
	}
	return run
}

// follows reports whether operand j of step i in an iteration fits the pattern.
func (r *roller) follows(run run, iteration, i, j int) bool {
	first, second, v := r.operand(run, 0, i, j), r.operand(run, 1, i, j), r.operand(run, iteration, i, j)
	if isConstant(second) {
		if !isConstant(first) || !isConstant(v) {
			return false
		}
		return v.Kind() != num.Int || onLine(first, second, v, iteration)
	}
	modelIteration, model := r.place(run, second)
	if modelIteration < 0 {
		return first == second && v == second
	}
	firstIteration, firstAt := r.place(run, first)
	if modelIteration == 1 && (firstIteration != 0 || firstAt != model) || modelIteration == 0 && firstIteration >= 0 && !isConstant(first) {
		return false
	}
	vIteration, at := r.place(run, v)
	return vIteration == iteration+modelIteration-1 && at == model
}

// onLine reports whether v is the whole number that the step from first to second
// leads to in the given iteration.
func onLine(first, second, v *ir.Value, iteration int) bool {
	a, b, c := first.Def.Const, second.Def.Const, v.Def.Const
	n := whole(a) + int64(iteration)*(whole(b)-whole(a))
	// The line is computed in Int, which may have only 32 bits.
	return a == b && b == c || c == number(c.Kind, n) && math.MinInt32 < n && n < math.MaxInt32
}

// whole returns the integer part of a real constant, if that is not huge.
func whole(c num.Value) int64 {
	n, _ := num.Apply(num.Convert, num.Int64, c)
	return n.Int()
}

// alike reports whether two instructions differ in their operands at most.
func alike(a, b *ir.Instr) bool {
	sameTypes := func(as, bs []*ir.Value) bool {
		return slices.EqualFunc(as, bs, func(a, b *ir.Value) bool { return ir.Identical(a.Type, b.Type) })
	}
	as, bs := parts(a), parts(b)
	sameTargets := func(a, b *ir.Instr) bool {
		if a == b {
			return true
		}
		i := slices.Index(as, a)
		return 0 <= i && i < len(bs) && bs[i] == b
	}
	sameBlocks := func(a, b *ir.Block) bool {
		// A Continue could not reach its Loop from inside the new one.
		return a.Exit.Kind == b.Exit.Kind && sameTargets(a.Exit.Target, b.Exit.Target) && a.Exit.Kind != ir.Continue && sameTypes(a.Exit.Args, b.Exit.Args) &&
			countSteps(a) == countSteps(b)
	}
	return slices.EqualFunc(as, bs, func(a, b *ir.Instr) bool {
		return a.Op == b.Op && a.Arith == b.Arith && a.Span == b.Span && a.Func == b.Func && a.Extern == b.Extern &&
			a.Con == b.Con && a.Field == b.Field && a.Const == b.Const && a.Path == b.Path && sameTable(a.Table, b.Table) &&
			slices.EqualFunc(a.TypeArgs, b.TypeArgs, ir.Identical) &&
			sameTypes(a.Args, b.Args) && sameTypes(a.Results, b.Results) && slices.EqualFunc(a.Blocks, b.Blocks, sameBlocks)
	})
}

// countSteps returns the number of b's own instructions, without constants.
func countSteps(b *ir.Block) int {
	n := 0
	for _, in := range b.Instrs {
		if in.Op != ir.OpConst {
			n++
		}
	}
	return n
}

func sameTable(a, b []num.Value) bool {
	return len(a) == len(b) && (len(a) == 0 || &a[0] == &b[0] || slices.Equal(a, b))
}
