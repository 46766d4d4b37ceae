package loops

// Where only a part of a loop has to run in order, such as a running sum, the work
// before that part and the work after it become loops of their own, which can be
// vectorised. The three take turns on strips of the range, and hand values over in
// scratch arrays on the stack. Scalar code gains nothing by that, so the loop stays
// as it is for processors without vectors.

import (
	"slices"

	"example.com/elevator/backend/internal/affine"
	"example.com/elevator/backend/internal/depend"
	"example.com/elevator/backend/internal/ir"
	"example.com/elevator/backend/internal/remark"
	"example.com/elevator/internal/num"
)

// Distribute splits the bodies of loops that vectorise only in part.
var Distribute = Pass{rule: (*rewriter).distribute, times: 1}

const (
	distributedStrip = 256
	// minDistributed is the fewest iterations that repay the calls of assembly.
	minDistributed = 32
	maxScratch     = 6
	// vectorGain is the speed-up that is expected of vector code, and minGain the
	// least of the whole loop that is worth the copies.
	vectorGain = 6
	minGain    = 1.15
	// rowPenalty allows for starting the stages anew in each row of a nest.
	rowPenalty = 1.5
)

// A stage is one of the loops that a body is distributed over.
type stage int

const (
	before stage = iota
	inOrder
	after
)

// A distribution assigns statements to stages.
type distribution struct {
	*graph
	loop   *ir.Instr
	stages map[*ir.Instr]stage
	// cheap holds the statements that each stage repeats for itself.
	cheap map[*ir.Instr]bool
}

func (r *rewriter) distribute(loop *ir.Instr) bool {
	if trips, known := r.Loop(loop).Trips(); len(r.features) == 0 || known && trips < minDistributed {
		return false
	}
	g, ok := r.graphOf(loop)
	if !ok {
		return false
	}
	d := distribution{g, loop, map[*ir.Instr]stage{}, map[*ir.Instr]bool{}}
	serial, latency := r.serialPart(d)
	if len(serial) == 0 || r.lanesOf(append(slices.Clip(r.Outer(loop)), loop)) != loop {
		return false
	}
	r.assign(d, serial)
	var work [3]float64
	for _, stmt := range d.stmts {
		work[d.stages[stmt]] += workOf(stmt)
	}
	whole := max(latency, work[before]+work[inOrder]+work[after])
	// A stage with little to do costs more than it saves.
	for _, stmt := range d.stmts {
		if work[d.stages[stmt]] < 1.5 {
			d.stages[stmt] = inOrder
		}
	}
	work = [3]float64{}
	for _, stmt := range d.stmts {
		work[d.stages[stmt]] += workOf(stmt)
	}
	handed, ok := d.handed()
	apart := max(latency, work[inOrder]+0.35*float64(len(handed))) + (work[before]+work[after])/vectorGain
	if len(r.Outer(loop)) > 0 {
		apart *= rowPenalty
	}
	if !ok || len(handed) > maxScratch || whole < minGain*apart || r.hasAwkward(d) {
		return false
	}
	r.log.Changed(loop, "distributed, so that only a part of it runs in order")
	l := r.Loop(loop)
	long := r.b.Compare(r.Of(r.trips(l)), num.Ge, affine.Constant(minDistributed))
	return r.replace(loop, func() []*ir.Value {
		return r.choose(r.b.And(long, r.hasVectors()), func() []*ir.Value { return r.distributed(d, handed) },
			func() []*ir.Value { return r.emit(loop.Clone(renaming{})) })
	})
}

// hasAwkward reports whether a stage that is meant for the vectoriser holds
// something that it may do no faster, or not at all.
func (r *rewriter) hasAwkward(d distribution) bool {
	return slices.ContainsFunc(d.nest.Accesses, func(x *depend.Access) bool {
		return d.stages[d.owner[x.Instr]] != inOrder && !r.isContiguous(d.nest, x, d.loop)
	}) || holds(d.loop, func(in *ir.Instr) bool { return d.stages[d.owner[in]] != inOrder && isAwkward(in) })
}

// serialPart returns the statements that have to run in order, and the cycles that
// an iteration takes at least.
func (r *rewriter) serialPart(d distribution) (serial []*ir.Instr, latency float64) {
	body := d.loop.Blocks[0]
	for i, next := range body.Exit.Args {
		if f := r.flowOf(d.loop, i); f.latency > 0 && !f.orderedSum {
			serial, latency = append(serial, d.cycles[d.source(next, body)]...), max(latency, f.latency)
		}
	}
	if obstacle := d.nest.LockStep(d.loop).Obstacle; obstacle != nil {
		for _, stmt := range d.backwards {
			serial = append(serial, d.cycles[stmt]...)
		}
		// An index from the data seldom meets the one before.
		latency = max(latency, 1)
	}
	if len(serial) == 0 || r.isTotal(d.loop) {
		return serial, latency
	}
	// A loop that may fail has to leave the writes that came before.
	for _, stmt := range d.stmts {
		if r.effects.Effects(stmt).Has(ir.Writes | ir.Stops | ir.Allocates) {
			serial = append(serial, stmt)
		}
	}
	return serial, latency
}

// assign puts into the last stage what needs a serial statement, into the first
// what does not, and between them what both needs one and is needed by one.
func (r *rewriter) assign(d distribution, serial []*ir.Instr) {
	for pending := slices.Clone(serial); len(pending) > 0; pending = pending[1:] {
		if d.stages[pending[0]] == after {
			continue
		}
		d.stages[pending[0]] = after
		for _, stmt := range d.stmts {
			if slices.Contains(d.needs[stmt], pending[0]) {
				pending = append(pending, stmt)
			}
		}
	}
	for pending := slices.Clone(serial); len(pending) > 0; pending = pending[1:] {
		if d.stages[pending[0]] == after {
			d.stages[pending[0]], pending = inOrder, append(pending, d.needs[pending[0]]...)
		}
	}
	for _, stmt := range d.stmts {
		isIndex := stmt.Op == ir.OpConst || stmt.Op == ir.OpArith && !r.IsAtom(stmt.Results[0])
		unwritten := false
		for _, x := range d.nest.Accesses {
			if x.Instr == stmt {
				unwritten = stmt.InBounds && !slices.ContainsFunc(d.nest.Accesses, func(y *depend.Access) bool { return d.nest.Conflict(x, y) })
			}
		}
		d.cheap[stmt] = (isIndex || unwritten) && !slices.ContainsFunc(stmt.Args, func(v *ir.Value) bool {
			return !d.cheap[d.statement[v]] && !r.isInvariant(v, d.loop) && v != counterOf(d.loop)
		})
	}
}

// stageOf returns the stage that computes v, unless every stage has it.
func (d distribution) stageOf(v *ir.Value) (stage, bool) {
	body := d.loop.Blocks[0]
	stmt := d.source(v, body)
	if slices.Index(body.Params, v) > 0 && (stmt == nil || d.cheap[stmt]) {
		return before, true
	}
	return d.stages[stmt], stmt != nil && !d.cheap[stmt]
}

// handed returns the values that a later stage needs, and whether all fit in arrays.
func (d distribution) handed() (values []*ir.Value, ok bool) {
	for _, stmt := range d.stmts {
		for operand := range stmt.Operands() {
			v := *operand
			if from, own := d.stageOf(v); own && from != d.stages[stmt] && !slices.Contains(values, v) {
				values = append(values, v)
			}
		}
	}
	return values, !slices.ContainsFunc(values, func(v *ir.Value) bool { return !num.Numbers.Has(v.Kind()) && v.Kind() != num.Bool })
}

func (r *rewriter) distributed(d distribution, handed []*ir.Value) []*ir.Value {
	scratch := map[*ir.Value]*ir.Value{}
	for _, v := range handed {
		alloc := r.b.Emit(ir.OpAlloc, []*ir.Value{r.b.Int(distributedStrip), r.b.Zero(v.Type)}, &ir.Slice{Elem: v.Type})
		alloc.InBounds, alloc.Results[0].Name, scratch[v] = true, remark.Own("scratch"), alloc.Results[0]
	}
	loop := d.loop
	return r.strips(loop, r.Loop(loop), loop.Args[1], distributedStrip, loop.Args[2:], func(from, to *ir.Value, state []*ir.Value) []*ir.Value {
		for s := before; s <= after; s++ {
			state = r.loopLike(loop, from, to, state, func(i *ir.Value, state []*ir.Value) []*ir.Value {
				return r.stageBody(d, s, handed, scratch, i, r.b.Apply(num.Sub, i, from), state)
			})
		}
		return state
	})
}

// stageBody appends an iteration of a stage, and returns the next state. It leaves
// the variables of the other stages as they are, and the clean-up to remove what
// it does not need.
func (r *rewriter) stageBody(d distribution, s stage, handed []*ir.Value, scratch map[*ir.Value]*ir.Value, i, slot *ir.Value, state []*ir.Value) []*ir.Value {
	body := d.loop.Blocks[0]
	m := renaming{body.Params[0]: i}.bind(body.Params[1:], state)
	for _, v := range handed {
		if from, _ := d.stageOf(v); from < s {
			load := r.b.Emit(ir.OpLoad, []*ir.Value{scratch[v], slot}, v.Type)
			load.InBounds, load.Results[0].Name, m[v] = true, v.Name, load.Results[0]
		}
	}
	r.copy(slices.DeleteFunc(d.sortedFor(s), func(stmt *ir.Instr) bool { return d.stages[stmt] != s && !d.cheap[stmt] }), m)
	for _, v := range handed {
		if from, _ := d.stageOf(v); from == s {
			r.b.Emit(ir.OpStore, []*ir.Value{scratch[v], slot, m[v]}).InBounds = true
		}
	}
	next := slices.Clone(state)
	for k, variable := range body.Params[1:] {
		if owner, _ := d.stageOf(variable); owner == s {
			next[k] = m.of(body.Exit.Args[k])[0]
		}
	}
	return next
}

// sortedFor returns the statements in the order for a stage. What may fail is in
// the serial one, and keeps its place.
func (d distribution) sortedFor(s stage) []*ir.Instr {
	if s == inOrder {
		return slices.Clone(d.stmts)
	}
	return d.sorted()
}
