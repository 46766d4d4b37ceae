package machine

import (
	"maps"
	"math/bits"

	"example.com/elevator/backend/internal/affine"
	"example.com/elevator/backend/internal/vector"
	"example.com/elevator/internal/num"
)

// A schedule is one way to write a plan.
type schedule struct {
	// lanes fill a register of the widest node, and the main loop runs unroll times as many.
	lanes, unroll int
	// depthFirst finishes one register of a result before it starts the next, which
	// needs fewer registers than the program's order does.
	depthFirst bool
}

// An emitter writes the code of one plan.
type emitter struct {
	*Builder
	Description
	schedule
	isa ISA
	// masked is the same, if it has masked loads and stores.
	masked MaskedSelector
	plan   *vector.Plan
	frame  *frame

	step     *step
	scope    *scope
	counters map[affine.Atom]counter
	// cursors holds the position of each cursor at the start of the step.
	cursors map[*vector.Cursor]*Reg
	// pending holds the loads of arrays that change which are not yet carried out.
	pending []*vector.Node
	// fuel is the variable that counts down to the next pause, if a loop needs one.
	fuel *Reg
	// work counts the instructions of inner loops that the loop at hand burns fuel for.
	work float64
	// scratchBytes is the size of the locals through which lanes pass one by one.
	scratchBytes int
	laneByLane   []*vector.Node
	// inRemainder says that the loop at hand runs what an unrolled one has left.
	inRemainder bool
	// memoryCost is what accesses cost beyond their instructions.
	memoryCost float64
	// stepSize is the most instructions in the body of an innermost loop.
	stepSize int
}

// A step is one run of the body of a vector loop, or else the code outside them all.
type step struct {
	lanes int
	// count, if set, is how many of the lanes hold an iteration: at least one.
	count *Reg
	// exit returns where to jump if a lane is in an Exit's mask. The function that it
	// is given computes the first such lane.
	exit func(first func() *Reg) Operand
}

// A scope holds the registers of the nodes that were evaluated in a loop's body.
type scope struct {
	outer  *scope
	values map[*vector.Node][]*Reg
	// transposed holds the fields that were loaded together.
	transposed map[fieldGroup][]*Reg
}

// A counter is a register, which may be nil, plus a constant.
type counter struct {
	reg    *Reg
	offset int64
}

// emit returns the code of a plan, before registers are allocated.
func emit(isa ISA, data *pool, plan *vector.Plan, s schedule) *emitter {
	e := &emitter{
		Builder: newBuilder(data), Description: isa.Describe(), schedule: s, isa: isa, plan: plan, frame: newFrame(plan),
		step: &step{lanes: 1}, counters: map[affine.Atom]counter{}, cursors: map[*vector.Cursor]*Reg{},
	}
	e.masked, _ = isa.(MaskedSelector)
	e.inScope(func() {
		e.run(plan.Root)
		e.returnResults()
	})
	if e.fuel != nil {
		// Only now is it known that a loop needs fuel.
		body := e.current().instrs
		e.current().instrs, e.current().shared = nil, nil
		e.refuel()
		e.current().instrs = append(e.current().instrs, body...)
	}
	return e
}

func (e *emitter) returnResults() {
	places := e.frame.results
	if e.plan.Exits {
		e.isa.StoreScalar(e.Builder, 8, e.poly(e.plan.Root.Counter.Poly()), places[0][0])
		places = places[1:]
	}
	for i, result := range e.plan.Results {
		for j, n := range result.Parts {
			e.isa.Store(e.Builder, e.value(n, 0), vector.Size(n.Kind), 0, places[i][j])
		}
	}
	e.isa.Return(e.Builder)
	e.terminate()
}

// inScope forgets the nodes that write evaluates, and the counters that it sets.
func (e *emitter) inScope(write func()) {
	counters := maps.Clone(e.counters)
	e.scope = &scope{outer: e.scope, values: map[*vector.Node][]*Reg{}}
	write()
	e.scope, e.counters = e.scope.outer, counters
}

// inStep is like inScope, for the body of a vector loop.
func (e *emitter) inStep(s *step, write func()) {
	outer := e.step
	e.step = s
	e.inScope(write)
	e.step = outer
}

func (e *emitter) jump(to Operand) {
	e.isa.Jump(e.Builder, to)
	e.terminate()
}

func (e *emitter) integer(n int64) *Reg { return e.isa.Integer(e.Builder, n) }

func (e *emitter) scalar(op ScalarOp, x *Reg, y Operand) *Reg {
	if y.Kind == Immediate && (y.Value == 0 && (op == ScalarAdd || op == ScalarSub || op == ScalarShiftRight) || y.Value == 1 && op == ScalarMul) {
		return x
	}
	return e.isa.Scalar(e.Builder, op, x, y)
}

func (e *emitter) shuffle(p Pattern, sources ...*Reg) *Reg {
	return Shuffle(e.isa, e.Builder, sources, p)
}

// permute returns the lanes of sources that from names.
func (e *emitter) permute(size int, from func(lane int) int, sources ...*Reg) *Reg {
	return e.shuffle(NewPattern(e.RegisterBytes, size, from), sources...)
}

// apply carries out a lanewise operation on numbers.
func (e *emitter) apply(op vector.Op, k num.Kind, args ...*Reg) *Reg {
	return e.isa.Lanewise(e.Builder, Operation{Op: op, Kind: k, Size: vector.Size(k)}, args...)
}

// constant returns a register whose lanes, of a size, hold the low bytes of f.
func (e *emitter) constant(size int, f func(lane int) uint64) *Reg {
	content := make([]byte, e.RegisterBytes)
	for i := range content {
		content[i] = byte(f(i/size) >> (8 * (i % size)))
	}
	return e.isa.Constant(e.Builder, content)
}

func (e *emitter) splat(size int, value uint64) *Reg {
	return e.constant(size, func(int) uint64 { return value })
}

// scratch returns locals that are free until the next call.
func (e *emitter) scratch(bytes int) Operand {
	e.scratchBytes = max(e.scratchBytes, bytes)
	return Operand{Kind: Local}
}

func log2(n int) int { return bits.Len(uint(n)) - 1 }

// floorPowerOfTwo rounds a positive number down.
func floorPowerOfTwo(n int) int { return 1 << log2(n) }
