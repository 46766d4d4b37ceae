package vector

import (
	"slices"

	"example.com/elevator/backend/internal/affine"
	"example.com/elevator/backend/internal/ir"
	"example.com/elevator/backend/internal/remark"
	"example.com/elevator/internal/num"
)

// changes reports whether a is defined inside the nest.
func (t *translator) changes(a affine.Atom) bool { return !t.Precedes(a.Value, t.root) }

// pin appends n to the body of the loop at hand.
func (t *translator) pin(n *Node) *Node {
	l := t.enclosing[len(t.enclosing)-1]
	l.Body = append(l.Body, n)
	return n
}

// here returns p in the copy of the unrolled loops that is at hand.
func (t *translator) here(p affine.Poly) affine.Poly {
	return p.Substitute(func(a affine.Atom) affine.Poly {
		if image, ok := t.copies[a]; ok {
			return image
		}
		return a.Poly()
	})
}

// isComputable reports whether the routine can compute a in a general register. For
// the counter of the vector loop, that is its value in the first lane.
func (t *translator) isComputable(a affine.Atom) bool {
	if _, ok := t.plan.Extrema[a]; ok || !t.changes(a) || slices.ContainsFunc(t.ranges, func(l affine.Loop) bool { return l.Counter == a }) {
		return true
	}
	def := a.Value.From(ir.OpArith)
	if def == nil || def.Arith != num.Min && def.Arith != num.Max || a.Value.Kind() != num.Int {
		return false
	}
	x, y := t.Of(def.Args[0]), t.Of(def.Args[1])
	if !t.isUniform(x) || !t.isUniform(y) || !t.here(x).Equal(x) || !t.here(y).Equal(y) {
		return false
	}
	t.plan.Extrema[a] = Extremum{def.Arith == num.Max, x, y}
	return true
}

// isUniform reports whether p is computable, and the same in all lanes.
func (t *translator) isUniform(p affine.Poly) bool {
	return !p.Any(func(a affine.Atom) bool { return !t.isComputable(a) || t.vector != nil && a == t.vector.Counter })
}

// The most iterations, and instructions, of a loop inside the vector loop that is
// written out.
const (
	maxUnrolledTrips = 16
	maxUnrolledSize  = 400
)

func (t *translator) innerLoop(in *ir.Instr) {
	l, initial := t.Loop(in), t.valuesOf(in.Args[2:])
	if in.Blocks[0].ExitsEarly() {
		t.refuse(in, "it holds a loop that may stop early")
	}
	from, to := t.here(l.From), t.here(l.To)
	trips := to.Minus(from)
	switch {
	case !t.isUniform(from) || !t.isUniform(to):
		t.refuse(in, "the bounds of a loop inside it change from one iteration to the next")
	case t.vector != nil && from.IsSmall() && to.IsSmall() && !(l.Unsigned && from.Const|to.Const < 0) &&
		trips.Const <= maxUnrolledTrips && int(trips.Const)*t.measures[in].size <= maxUnrolledSize:
		t.writeOut(in, from.Const, to.Const, initial)
		return
	case !t.mask.IsTrue():
		t.refuse(in, "it holds a loop inside an if")
	}
	unroll := t.transposingUnroll(in)
	t.run(in, initial, unroll, false)
	if unroll != 0 && !(trips.IsSmall() && trips.Const%unroll == 0) {
		t.run(in, t.valuesOf(in.Results), unroll, true)
	}
}

func (t *translator) run(in *ir.Instr, initial []value, unroll int64, remainder bool) {
	n := t.add(Node{Op: Run})
	n.Loop = t.loop(in, initial, unroll, remainder)
	t.pin(n)
}

// writeOut translates each iteration of a loop with constant bounds.
func (t *translator) writeOut(in *ir.Instr, from, to int64, state []value) {
	l := t.Loop(in)
	t.roles, t.ranges = append(t.roles, &role{instr: in, role: remark.Inside}), append(t.ranges, l)
	for i := from; i < to; i++ {
		t.copies[l.Counter] = affine.Constant(i)
		state = t.iteration(in, t.int(l.Counter.Value.Kind(), i), state)
	}
	delete(t.copies, l.Counter)
	t.ranges = t.ranges[:len(t.ranges)-1]
	t.define(in, state)
}

// iteration translates the body of a loop, and returns the next state.
func (t *translator) iteration(in *ir.Instr, counter *Node, state []value) []value {
	body := in.Blocks[0]
	t.values[body.Params[0]] = value{counter}
	for i, param := range body.Params[1:] {
		t.values[param] = state[i]
	}
	next := t.block(in, body)
	if t.mask.isFalse() {
		t.refuse(in, "it never comes to the end of an iteration")
	}
	return next
}

const (
	// maxTransposed is the most registers that a transposition takes.
	maxTransposed = 16
	// transposedRun is the bytes of a row that it takes. Registers are better spent on
	// more lanes, which then fill whole cache lines.
	transposedRun = 16
)

// transposingUnroll returns how far to unroll a loop inside the vector loop, or 0. If
// it walks along rows, and the lanes go down them, each lane can then load or store a
// run of its row, and a transposition does the rest.
func (t *translator) transposingUnroll(loop *ir.Instr) int64 {
	if t.vector == nil || t.measures[loop].height > 1 {
		return 0
	}
	rows, size := map[string]bool{}, int64(0)
	for in := range loop.Blocks[0].All() {
		access, ok := t.Access(in)
		if !ok || access.Array == nil {
			continue
		}
		_, along := access.Index.Split(t.Loop(loop).Counter)
		_, down := access.Index.Split(t.vector.Counter)
		if base, _ := access.Index.Base(); along.Is(1) && !(down.IsConst() && -2 < down.Const && down.Const < 2) {
			rows[access.Length.Key()+base.Key()], size = true, max(size, ir.Size(ir.Elem(access.Array.Type)))
		}
	}
	if size == 0 {
		return 0
	}
	unroll := transposedRun / size
	for unroll > 1 && (unroll&(unroll-1) != 0 || unroll*int64(len(rows)) > maxTransposed || int(unroll)*t.measures[loop].size > 2*maxUnrolledSize ||
		unroll > (&Loop{Loop: t.Loop(loop)}).Expected()) {
		unroll--
	}
	if unroll <= 1 {
		return 0
	}
	return unroll
}

// A variable is one part of the state of a loop.
type variable struct {
	Carried
	param *ir.Value
}

func (v *variable) name() string { return remark.Value(v.param, "a variable") }

// loop translates an OpFor, and defines its results.
func (t *translator) loop(in *ir.Instr, initial []value, unroll int64, remainder bool) *Loop {
	l := &Loop{Loop: t.Loop(in), Span: in.Span, Unroll: unroll, Remainder: remainder}
	r := t.enter(in, l)
	var variables []*variable
	state := make([]value, len(initial))
	for i, param := range in.Blocks[0].Params[1:] {
		k := param.Kind()
		for _, init := range initial[i] {
			v := &variable{Carried{Init: t.toStored(init, k), Value: t.variable(storedKind(k), t.vector != nil)}, param}
			state[i], variables = append(state[i], t.fromStored(v.Value, k)), append(variables, v)
		}
	}
	counter := t.counter(l)
	if unroll == 0 || remainder {
		state = t.iteration(in, counter, state)
	} else {
		for i := range unroll {
			t.copies[l.Counter] = l.Counter.Poly().Shift(i)
			state = t.iteration(in, t.ranged(Add, counter.Kind, counter.Range, counter, t.int(counter.Kind, i)), state)
		}
		delete(t.copies, l.Counter)
	}
	for i, next := range slices.Concat(state...) {
		variables[i].Next = t.toStored(next, variables[i].param.Kind())
	}
	t.leave(r, counter, variables)

	for i, result := range in.Results {
		t.values[result] = nil
		for range initial[i] {
			t.values[result], variables = append(t.values[result], t.fromStored(variables[0].Final, result.Kind())), variables[1:]
		}
	}
	return l
}

func (t *translator) enter(in *ir.Instr, l *Loop) *role {
	r := &role{l, in, remark.Around}
	t.ranges = append(t.ranges, l.Loop)
	l.From, l.To = t.here(l.From), t.here(l.To)
	trips, known := l.Trips()
	if known && trips == 0 || l.Expected() == 0 {
		t.refuse(in, "it never runs")
	}
	l.MayBeEmpty = in != t.root && !known
	if t.vector != nil {
		r.role = remark.Inside
	} else if t.measures[in].height <= t.height {
		l.Vector, r.role, t.vector = true, remark.Lanes, r
		t.checkDependences(r)
	}
	t.roles, t.enclosing = append(t.roles, r), append(t.enclosing, r)
	t.forget()
	return r
}

func (t *translator) leave(r *role, counter *Node, variables []*variable) {
	t.forget()
	t.ranges, t.enclosing = t.ranges[:len(t.ranges)-1], t.enclosing[:len(t.enclosing)-1]
	if r.Vector {
		t.resolve(r, counter, variables)
		t.vector = nil
		return
	}
	for _, v := range variables {
		v.Final = t.variable(v.Value.Kind, t.vector != nil)
		r.Carried = append(r.Carried, &v.Carried)
	}
}

// counter returns the counter of l. If the plan uses it, a guard keeps it within 32
// bits, where Go can test that.
func (t *translator) counter(l *Loop) *Node {
	k := l.Counter.Value.Kind()
	n := Node{Op: Counter, Kind: laneKind(k), Width: Size(k), Loop: l, Varies: l.Vector, Range: rangeOf(k)}
	if Size(k) <= 4 && num.Signed.Has(k) || Size(k) < 4 || !l.From.Any(t.changes) && !l.To.Any(t.changes) {
		if Size(k) > 4 || k == num.Uint32 {
			n.Range = n.Range.intersect(Range{-smallLimit, smallLimit})
		}
		if l.From.IsSmall() && l.From.Const >= int64(n.Range.Low) {
			n.Range.Low = float64(l.From.Const)
		}
		if l.To.IsSmall() && l.To.Const > int64(n.Range.Low) {
			n.Range.High = float64(l.To.Const - 1)
		}
		n.Kind, n.Width = num.Int32, 4
	}
	return t.add(n)
}

// wrappingCounter returns the low bits of a counter, which need no guard.
func (g *graph) wrappingCounter(l *Loop, k num.Kind) *Node {
	return g.leaf(Node{Op: Counter, Kind: k, Loop: l, Varies: l.Vector})
}

func (t *translator) guardCounter(n *Node) {
	l, k := n.Loop, n.Loop.Counter.Value.Kind()
	if n.Range == rangeOf(n.Kind) || rangeOf(k).Fits(num.Int32) {
		return
	}
	t.guards.atLeast(l.From, affine.Constant(int64(n.Range.Low)))
	t.guards.atMost(l.To, affine.Constant(int64(n.Range.High)+1))
	if l.Unsigned {
		t.guards.atLeast(l.To, affine.Constant(0))
	}
}

// The cost of reading what a step has just written: the very same lanes, which
// the processor forwards, or parts of two steps, which must reach its cache first.
const (
	forwardCost = 24
	stallCost   = 70
)

// checkDependences limits the lanes of a vector loop, or guards it, so that its
// accesses keep their order where that matters.
func (t *translator) checkDependences(r *role) {
	verdict := t.verdict(r.instr)
	if verdict.Obstacle != nil {
		for in := range r.instr.Blocks[0].All() {
			if in == verdict.Obstacle.Earlier && untranslatable(in) != "" {
				t.refuse(in, "%s", untranslatable(in))
			}
		}
		panic(&refusal{Outcome: remark.Blocked(*verdict.Obstacle)})
	}
	for _, c := range verdict.Conditions {
		if slices.ContainsFunc(c.Alternatives(1), func(p affine.Poly) bool { return p.Any(t.changes) }) {
			t.refuse(t.root, "a loop inside it needs a test in each iteration")
		}
		t.conditions.Add(c)
	}
	for _, d := range verdict.Distances {
		if d.Forward {
			continue
		}
		if t.plan.MaxLanes == 0 || int(d.Distance) < t.plan.MaxLanes {
			t.plan.MaxLanes, t.limit = int(min(d.Distance, smallLimit)), remark.Dependence(d)
		}
		if !d.Flow || d.Distance >= stallCost {
			continue
		}
		cost := float64(stallCost)
		if d.Distance&(d.Distance-1) == 0 {
			cost = forwardCost
		}
		for _, outer := range t.enclosing {
			cost *= float64(outer.Expected())
		}
		t.leastCost = max(t.leastCost, cost*float64(r.Expected())/float64(d.Distance))
		t.slowedBy(remark.Outcome{Reason: "it would wait for memory: " + remark.Dependence(d), Blame: d.Later.Span})
	}
}

// slowedBy records what to blame if the plan does not pay.
func (t *translator) slowedBy(o remark.Outcome) { t.obstacle = &o }
