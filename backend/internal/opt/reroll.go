package opt

// A generator that unrolls thousands of steps gives code that is slow to build
// and, as it overflows the instruction cache, slow to run. Reroll finds the loop
// again.
//
// It looks at a window of a long block, and takes the shortest period with which
// the operations repeat there. Comparing the first iterations then
// tells what each operand is: the same value every time, a value of this iteration, a
// value of the iteration before (which becomes the loop's state), or a constant. A
// whole number that grows by a fixed step is computed from the counter. Other
// constants go into a table, unless they are Ints, whose place in an index would
// keep it from being checked before the first write. The run goes on for as long
// as the iterations follow that pattern.

import (
	"hash/maphash"
	"slices"

	"example.com/elevator/backend/internal/ir"
	"example.com/elevator/internal/num"
)

const (
	// window is twice the fewest instructions that are worth a loop. Below that,
	// the unrolling is taken to be meant.
	window        = 2048
	minIterations = 4
)

// Reroll turns long runs of repeated instructions into loops. It wants constants
// folded, and nothing shared between the iterations.
func Reroll(f *ir.Func) {
	seed := maphash.MakeSeed()
	for b := range f.Body.Blocks() {
		if len(b.Instrs) < window/8 {
			continue
		}
		r := newRoller(b, seed)
		b.Instrs = r.constants
		for done, probe := 0, 0; done < len(r.steps); {
			run, found := r.find(done, probe)
			switch {
			case found:
				r.keep(b, done, run.start)
				r.roll(b, run)
				done = run.start + run.iterations*run.period
				probe = done
			case probe < len(r.steps):
				probe = r.after(probe, window/4)
			default:
				r.keep(b, done, len(r.steps))
				done = len(r.steps)
			}
		}
	}
}

type roller struct {
	constants []*ir.Instr
	steps     []step
	// values describes those of the block, nested blocks included.
	values ir.Table[lifetime]
}

// A step is an instruction of the block with all that is nested in it.
type step struct {
	in       *ir.Instr
	hash     uint64
	operands []**ir.Value
	defined  []*ir.Value
	// before is the size of the steps before this one.
	before int
}

// An origin is the index of a step, and of a value among those that it defines.
type origin struct{ step, index int }

type lifetime struct {
	origin
	lastUse int
}

func newRoller(b *ir.Block, seed maphash.Seed) *roller {
	r := &roller{}
	var instrs []*ir.Instr
	for _, in := range b.Instrs {
		if in.Op == ir.OpConst {
			r.constants = append(r.constants, in)
		} else {
			instrs = append(instrs, in)
		}
	}
	r.steps = make([]step, 0, len(instrs))
	size := 0
	for i, in := range instrs {
		s := step{in: in, operands: slices.Collect(in.Operands()), before: size}
		var hash maphash.Hash
		hash.SetSeed(seed)
		for _, part := range parts(in) {
			size++
			maphash.WriteComparable(&hash, [2]int{int(part.Op), int(part.Arith)})
			if access, ok := part.Access(); ok {
				maphash.WriteComparable(&hash, access.Array)
			}
			s.defined = append(s.defined, part.Results...)
			for _, nested := range part.Blocks {
				s.defined = append(s.defined, nested.Params...)
			}
		}
		for index, v := range s.defined {
			r.values.At(v).origin = origin{i, index}
		}
		for _, operand := range s.operands {
			r.use(*operand, i)
		}
		s.hash = hash.Sum64()
		r.steps = append(r.steps, s)
	}
	for _, v := range b.Exit.Args {
		r.use(v, len(instrs))
	}
	return r
}

func (r *roller) use(v *ir.Value, step int) {
	if life := r.values.Find(v); life != nil {
		life.lastUse = step
	}
}

// parts returns in and the instructions nested in it, without constants.
func parts(in *ir.Instr) []*ir.Instr {
	list := []*ir.Instr{in}
	for _, b := range in.Blocks {
		for nested := range b.All() {
			if nested.Op != ir.OpConst {
				list = append(list, nested)
			}
		}
	}
	return list
}

// after returns the first step that lies at least size instructions past start.
func (r *roller) after(start, size int) int {
	n, _ := slices.BinarySearchFunc(r.steps[start:], r.steps[start].before+size, func(s step, want int) int { return s.before - want })
	return start + n
}

func (r *roller) keep(b *ir.Block, start, end int) {
	for _, s := range r.steps[start:end] {
		b.Instrs = append(b.Instrs, s.in)
	}
}

// A run is a number of iterations, each of period steps.
type run struct{ start, period, iterations int }

// find looks for a run that starts at probe, or a little way before it, though
// not before floor.
func (r *roller) find(floor, probe int) (run, bool) {
	if probe == len(r.steps) {
		return run{}, false
	}
	steps := r.steps[probe:r.after(probe, window)]
	period := shortestPeriod(steps)
	if period*minIterations > len(steps) {
		return run{}, false
	}
	start, size := probe, steps[period].before-steps[0].before
	for start > floor && probe-start < window && r.steps[start-1].hash == r.steps[start-1+period].hash {
		start--
	}
	// The first iteration may be special, as when a sum starts from zero.
	var candidates []run
	for first := start; first < start+min(2*period, maxPhases); first++ {
		candidates = append(candidates, run{start: first, period: period})
	}
	slices.SortStableFunc(candidates, func(a, b run) int { return r.outliving(a) - r.outliving(b) })
	isWorthIt := func(run run) bool {
		return run.iterations >= minIterations && run.iterations*(run.period/period)*size >= window/2
	}
	for _, candidate := range candidates {
		if found := r.extend(candidate); isWorthIt(found) {
			return found, true
		}
	}
	// Short runs of one length may be the rows of a nest, and then a row is an iteration.
	broken := r.extend(candidates[0])
	row := r.extend(run{start: broken.start + broken.iterations*period, period: period})
	found := r.extend(run{start: row.start, period: row.iterations * period})
	return found, isWorthIt(found)
}

// outliving returns the number of values that the first iteration of run hands on.
func (r *roller) outliving(run run) (n int) {
	for _, s := range r.steps[run.start : run.start+run.period] {
		for _, v := range s.in.Results {
			if r.values.At(v).lastUse >= run.start+run.period {
				n++
			}
		}
	}
	return n
}

// maxPhases bounds the starts that are tried for one window.
const maxPhases = 32

// shortestPeriod uses the table of borders from Knuth, Morris and Pratt's search.
func shortestPeriod(steps []step) int {
	borders := make([]int, len(steps))
	for i, k := 1, 0; i < len(steps); i++ {
		for k > 0 && steps[i].hash != steps[k].hash {
			k = borders[k-1]
		}
		if steps[i].hash == steps[k].hash {
			k++
		}
		borders[i] = k
	}
	return len(steps) - borders[len(steps)-1]
}

// roll appends to b a loop that does what run does. Its body is the first iteration.
func (r *roller) roll(b *ir.Block, run run) {
	first := r.steps[run.start : run.start+run.period]
	last := r.steps[run.start+(run.iterations-1)*run.period:][:run.period]
	at := first[0].in.Span
	before, body := ir.Builder{Instrs: b.Instrs, Span: at}, ir.Builder{}
	counter := &ir.Value{Type: ir.Int, Name: "i"}
	block := &ir.Block{Params: []*ir.Value{counter}}
	loop := &ir.Instr{Op: ir.OpFor, Span: at, Blocks: []*ir.Block{block}, Args: []*ir.Value{before.Int(0), before.Int(int64(run.iterations))}}

	// carry adds state that starts as init and then holds a value of the iteration before.
	type state struct {
		init *ir.Value
		next origin
	}
	params, carried := map[state]*ir.Value{}, map[origin]bool{}
	carry := func(init *ir.Value, next origin) *ir.Value {
		if param := params[state{init, next}]; param != nil {
			return param
		}
		value, result := first[next.step].defined[next.index], last[next.step].defined[next.index]
		if carried[next] {
			result = result.Like(nil)
		}
		param := value.Like(nil)
		params[state{init, next}], carried[next], result.Def = param, true, loop
		loop.Args, loop.Results = append(loop.Args, init), append(loop.Results, result)
		block.Params, block.Exit.Args = append(block.Params, param), append(block.Exit.Args, value)
		return param
	}

	for i, s := range first {
		for j, operand := range s.operands {
			if second := r.operand(run, 1, i, j); isConstant(second) {
				*operand = r.sequence(&body, counter, run, i, j)
			} else if iteration, from := r.place(run, second); iteration == 0 {
				init := *operand
				if isConstant(init) {
					init = before.CopyConst(init)
				}
				*operand = carry(init, from)
			}
		}
		body.Instrs = append(body.Instrs, s.in)
	}
	for i, s := range last {
		for index, v := range s.in.Results {
			if r.values.At(v).lastUse >= run.start+run.iterations*run.period && !carried[origin{i, index}] {
				carry(before.Zero(v.Type), origin{i, index})
			}
		}
	}
	block.Instrs, b.Instrs = body.Instrs, append(before.Instrs, loop)
}

// sequence appends to body what computes the constant that is operand j of step i.
func (r *roller) sequence(body *ir.Builder, counter *ir.Value, run run, i, j int) *ir.Value {
	first, second := r.operand(run, 0, i, j), r.operand(run, 1, i, j)
	body.Span = r.steps[run.start+i].in.Span
	table := make([]num.Value, run.iterations)
	same, linear := true, true
	for iteration := range table {
		v := r.operand(run, iteration, i, j)
		table[iteration] = v.Def.Const
		same = same && table[iteration] == table[0]
		linear = linear && num.Reals.Has(v.Kind()) && onLine(first, second, v, iteration)
	}
	switch {
	case same:
		return first
	case linear:
		offset := body.Apply(num.Mul, body.Int(whole(table[1])-whole(table[0])), counter)
		return body.Convert(body.Apply(num.Add, offset, body.Int(whole(table[0]))), first.Type)
	}
	lookup := body.Emit(ir.OpLookup, []*ir.Value{counter}, first.Type)
	lookup.Table, lookup.InBounds = table, true
	return lookup.Results[0]
}
