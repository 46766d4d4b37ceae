package loops

import (
	"slices"

	"example.com/elevator/backend/internal/affine"
	"example.com/elevator/backend/internal/ir"
	"example.com/elevator/internal/num"
)

// A flow says how a variable of a loop gets from one iteration to the next.
type flow struct {
	// reduces says that op alone combines terms into it, in any order, and that
	// nothing else uses it.
	reduces bool
	op      num.Op
	// latency estimates the cycles that each iteration waits for it, where no
	// vector code can avoid that. It is 0 for a reduction, a scan, a search for an
	// extreme, or a copy of an earlier value.
	latency float64
	// orderedSum says that it would reduce, but for the rounding of floats. The
	// vectoriser can add such terms lane by lane.
	orderedSum bool
}

// sources returns the values in a loop that v is computed from.
func sources(v *ir.Value, loop *ir.Instr) []*ir.Value {
	if v.Def == nil {
		if i := slices.Index(loop.Blocks[0].Params, v); i > 0 {
			return loop.Blocks[0].Exit.Args[i-1 : i]
		}
		return nil
	}
	if v.Def.Op == ir.OpIf {
		return slices.Concat(v.Def.Args, affine.Choices(v))
	}
	var all []*ir.Value
	for operand := range v.Def.Operands() {
		all = append(all, *operand)
	}
	return all
}

// cycleOf returns the values of a loop that both depend on a variable and feed it.
func (r *rewriter) cycleOf(variable *ir.Value, loop *ir.Instr) map[*ir.Value]bool {
	users := map[*ir.Value][]*ir.Value{}
	for pending := []*ir.Value{variable}; len(pending) > 0; pending = pending[1:] {
		for _, v := range sources(pending[0], loop) {
			if r.isInvariant(v, loop) {
				continue
			}
			if users[v] == nil && v != variable {
				pending = append(pending, v)
			}
			users[v] = append(users[v], pending[0])
		}
	}
	cycle := map[*ir.Value]bool{}
	for pending := slices.Clone(users[variable]); len(pending) > 0; pending = pending[1:] {
		if !cycle[pending[0]] {
			cycle[pending[0]], pending = true, append(pending, users[pending[0]]...)
		}
	}
	return cycle
}

func (r *rewriter) isAssociative(op num.Op, kind num.Kind) bool {
	if op == num.Add || op == num.Mul {
		return num.Integers.Has(kind) || r.f.Fast && num.Numbers.Has(kind)
	}
	return slices.Contains([]num.Op{num.Min, num.Max, num.And, num.Or, num.Xor}, op)
}

func (r *rewriter) flowOf(loop *ir.Instr, i int) (f flow) {
	variable := loop.Blocks[0].Params[1+i]
	cycle := r.cycleOf(variable, loop)
	ops, inside := map[num.Op]bool{}, map[*ir.Value]int{}
	compares, odd := false, false
	for v := range cycle {
		feeding := slices.DeleteFunc(slices.Clone(sources(v, loop)), func(s *ir.Value) bool { return !cycle[s] })
		for _, s := range feeding {
			inside[s]++
		}
		switch in := v.Def; {
		case in == nil:
			odd = odd || v != variable
			continue
		case in.Op == ir.OpIf, in.Op == ir.OpSelect:
			// A choice that forgets the variable keeps only the last of its values.
			compares = compares || cycle[in.Args[0]] || len(feeding) < 2
		case in.Op != ir.OpArith:
			odd = true
		case in.Arith.IsComparison(), v.Kind() == num.Bool && variable.Kind() != num.Bool:
			compares = true
		case in.Arith == num.Sub && feeding[0] == in.Args[0] && v.Kind() != num.Nat:
			f.op, ops[num.Add], odd = num.Add, true, odd || len(feeding) > 1
		default:
			ops[in.Arith], odd = true, odd || len(feeding) > 1
		}
		f.latency += latencyOf(v.Def)
	}
	for op := range ops {
		f.op = op
	}
	if len(cycle) == 0 || odd || len(ops) > 1 || len(ops) == 1 && compares {
		return f
	}
	used, escapes := uses(loop.Blocks[0]), false
	for v := range cycle {
		escapes = escapes || v.Kind() == variable.Kind() && used[v] > inside[v]
	}
	if len(ops) == 1 && !r.isAssociative(f.op, variable.Kind()) {
		f.orderedSum = f.op == num.Add && !escapes
		return f
	}
	return flow{reduces: len(ops) == 1 && !escapes, op: f.op}
}

// onlyReduces reports whether the order of a loop's iterations does not matter to
// its variables.
func (r *rewriter) onlyReduces(loop *ir.Instr) bool {
	for i := range loop.Results {
		if !r.flowOf(loop, i).reduces {
			return false
		}
	}
	return true
}

// latency returns the greatest of the latencies of a loop's variables.
func (r *rewriter) latency(loop *ir.Instr) (cycles float64) {
	for i := range loop.Results {
		cycles = max(cycles, r.flowOf(loop, i).latency)
	}
	return cycles
}
