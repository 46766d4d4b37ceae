package vector

import (
	"slices"

	"example.com/elevator/backend/internal/ir"
	"example.com/elevator/backend/internal/remark"
	"example.com/elevator/internal/num"
)

// Both sides of an if are computed, each under its mask. A side that leaves the
// loop, or that holds what lanes cannot do, is a side exit instead: the routine
// stops before an iteration that would take it.

// leavesLoop reports whether b ends in a failure, a break or a return.
func leavesLoop(b *ir.Block, inside map[*ir.Instr]bool) bool {
	return b.Exit.Kind != ir.Yield && !inside[b.Exit.Target]
}

// isSideExit reports whether one side of an if holds what lanes cannot do, or fails.
func isSideExit(arm *ir.Block) bool {
	return arm.Exit.Kind == ir.Panic || slices.ContainsFunc(arm.Instrs, func(in *ir.Instr) bool {
		return untranslatable(in) != "" || in.Op == ir.OpBlock && isSideExit(in.Blocks[0])
	})
}

// sideExits lists those in the body of a loop, outside its inner loops.
func sideExits(body *ir.Block) (arms []*ir.Block) {
	inside := map[*ir.Instr]bool{}
	var visit func(b *ir.Block)
	visit = func(b *ir.Block) {
		for _, in := range b.Instrs {
			inside[in] = true
			for _, nested := range in.Blocks {
				if in.Op == ir.OpIf && (isSideExit(nested) || leavesLoop(nested, inside)) {
					arms = append(arms, nested)
				} else if in.Op == ir.OpIf || in.Op == ir.OpBlock {
					visit(nested)
				}
			}
		}
	}
	visit(body)
	return arms
}

// findExits works out whether the root may be left, and whether Go is to come back.
func (t *translator) findExits() {
	body := t.root.Blocks[0]
	t.leaves = body.ExitsEarly()
	for b := range body.Blocks() {
		t.leaves = t.leaves || b.Exit.Kind == ir.Panic
	}
	if t.measures[t.root].height > t.height || t.root.Args[0].Kind() != num.Int {
		return
	}
	t.findCursors()
	inside := map[*ir.Instr]bool{}
	for in := range body.All() {
		inside[in] = true
	}
	// A search that is all there is to do is taken to be long. A step of a parser is not.
	t.startsInGo = body.ExitsEarly() && (t.nested[t.root] || len(body.Params) > 1)
	t.resumes = t.startsInGo || len(t.cursors) > 0 || slices.ContainsFunc(sideExits(body), func(arm *ir.Block) bool { return !leavesLoop(arm, inside) })
}

// exitIf leaves the iterations in which cond holds to Go. Where that cannot be, it
// refuses with a reason that describes the instruction at.
func (t *translator) exitIf(at *ir.Instr, cond *Node, reason string) {
	if !t.canExit() {
		t.refuse(at, reason, remark.Instr(at))
	}
	t.exit(at, t.both(t.mask, cond))
}

func (t *translator) canExit() bool { return len(t.enclosing) == 1 && t.vector != nil }

func (t *translator) exit(at *ir.Instr, mask *Node) {
	if mask.isFalse() {
		return
	}
	t.plan.Exits = true
	t.origins[t.pin(t.add(Node{Op: Exit, Args: []*Node{mask}}))] = at
}

// An outcome is the values with which some lanes come to the end of a block.
type outcome struct {
	mask   *Node
	values []value
}

// block translates b under the mask at hand, which is then that of the lanes that
// have come to its end, and returns what they yield.
func (t *translator) block(owner *ir.Instr, b *ir.Block) []value {
	for _, in := range b.Instrs {
		t.instr(in)
		if t.mask.isFalse() {
			return nil
		}
	}
	if b.Exit.Kind == ir.Yield {
		return t.valuesOf(b.Exit.Args)
	}
	outcomes := t.blocks[b.Exit.Target]
	if outcomes == nil {
		t.refuse(owner, "it stops part of the way through")
	}
	*outcomes, t.mask = append(*outcomes, outcome{t.mask, t.valuesOf(b.Exit.Args)}), t.truth(false)
	return nil
}

// join returns x where cond holds, and y elsewhere.
func (t *translator) join(k num.Kind, cond *Node, x, y value) (joined value) {
	if num.Complexes.Has(k) {
		k = k.Part()
	}
	for part := range x {
		joined = append(joined, t.choose(k, cond, x[part], y[part]))
	}
	return joined
}

func (t *translator) takesSideExit(arm *ir.Block) bool {
	return isSideExit(arm) || arm.Exit.Kind != ir.Yield && t.blocks[arm.Exit.Target] == nil
}

func (t *translator) branch(in *ir.Instr) {
	outer, cond := t.mask, t.value(in.Args[0])[0]
	conds := [2]*Node{cond, t.not(cond)}
	if side := slices.IndexFunc(in.Blocks, t.takesSideExit); side >= 0 {
		t.sideExit(in, in.Blocks[side], conds[side])
		// No lane that goes on has taken the exit.
		other := in.Blocks[1-side]
		if t.takesSideExit(other) {
			t.sideExit(in, other, conds[1-side])
			t.mask = t.truth(false)
			return
		}
		t.define(in, t.block(in, other))
		return
	}
	var ends [2]outcome
	whole := true
	for side, arm := range in.Blocks {
		start := t.both(outer, conds[side])
		t.mask = start
		values := t.block(in, arm)
		ends[side], whole = outcome{t.mask, values}, whole && t.mask == start
	}
	t.mask = outer
	if !whole {
		t.mask = t.either(ends[0].mask, ends[1].mask)
	}
	switch {
	case ends[0].values == nil:
		t.define(in, ends[1].values)
	case ends[1].values == nil:
		t.define(in, ends[0].values)
	default:
		for i, result := range in.Results {
			t.values[result] = t.join(result.Kind(), cond, ends[0].values[i], ends[1].values[i])
		}
	}
}

func (t *translator) define(in *ir.Instr, values []value) {
	for i, v := range values {
		t.values[in.Results[i]] = v
	}
}

func (t *translator) sideExit(in *ir.Instr, arm *ir.Block, cond *Node) {
	at, reason := in, "it may stop part of the way through a loop inside it"
	if i := slices.IndexFunc(arm.Instrs, func(in *ir.Instr) bool { return untranslatable(in) != "" }); i >= 0 && arm.Exit.Kind == ir.Yield {
		at, reason = arm.Instrs[i], untranslatable(arm.Instrs[i])
		t.caveats = append(t.caveats, "Go runs the iterations in which "+reason)
	}
	mask := t.both(t.mask, cond)
	if !t.canExit() || mask.IsTrue() {
		t.refuse(at, "%s", reason)
	}
	t.exit(at, mask)
}

// labelledBlock translates an OpBlock, which each lane leaves in its own way.
func (t *translator) labelledBlock(in *ir.Instr) {
	outer, outcomes := t.mask, new([]outcome)
	t.blocks[in] = outcomes
	values := t.block(in, in.Blocks[0])
	delete(t.blocks, in)
	if !t.mask.isFalse() {
		*outcomes = append(*outcomes, outcome{t.mask, values})
	}
	if len(*outcomes) == 0 {
		return
	}
	last := len(*outcomes) - 1
	all, values := (*outcomes)[last].mask, (*outcomes)[last].values
	for _, o := range slices.Backward((*outcomes)[:last]) {
		all = t.either(o.mask, all)
		for i, result := range in.Results {
			values[i] = t.join(result.Kind(), t.given(all, o.mask), o.values[i], values[i])
		}
	}
	t.define(in, values)
	// Some lanes may have left a block further out.
	t.mask = all
	if len(t.blocks) == 0 || equivalent(all, outer) {
		t.mask = outer
	}
}

// hoistExits moves the exits of l ahead of all that writes, and joins neighbours.
func (t *translator) hoistExits(l *Loop) {
	first := slices.IndexFunc(l.Body, writes)
	if first < 0 {
		first = len(l.Body)
	}
	late := t.lateNodes(l, first)
	ahead, rest := slices.Clone(l.Body[:first]), []*Node(nil)
	for _, n := range l.Body[first:] {
		switch {
		case n.Op != Exit:
			rest = append(rest, n)
		case late(n):
			t.refuse(t.origins[n], "whether it stops or fails at %s depends on what it has just written", remark.Instr(t.origins[n]))
		default:
			ahead = append(ahead, n)
		}
	}
	l.Body = nil
	var open *Node
	for _, n := range ahead {
		// A Gather must wait for the Exit that checks its index.
		if n.Op == Exit && open != nil && !dependsOn(n, func(m *Node) bool { return m.Op == Gather && m.Order > open.Order }) {
			open.Args = []*Node{t.either(open.Args[0], n.Args[0])}
			continue
		}
		if n.Op != Load {
			open = nil
		}
		if n.Op == Exit {
			open = n
		}
		l.Body = append(l.Body, n)
	}
	l.Body = append(l.Body, rest...)
}

// writes reports whether n changes an array.
func writes(n *Node) bool {
	return n.Op == Store || n.Op == Scatter || n.Op == Compress || n.Op == Run && slices.ContainsFunc(n.Loop.Body, writes)
}

// lateNodes returns a test for the nodes that cannot be computed before a place in the
// body of l: those that need an inner loop from there on, or what is written from there on.
func (t *translator) lateNodes(l *Loop, from int) func(*Node) bool {
	late, written := map[*Node]bool{}, map[*Array]bool{}
	var note func(n *Node)
	note = func(n *Node) {
		switch {
		case n.Op == Run:
			for _, c := range n.Loop.Carried {
				late[c.Final] = true
			}
			for _, inner := range n.Loop.Body {
				note(inner)
			}
		case n.Op == Load:
			late[n] = written[n.Stream.Array]
		case n.Op == Scatter:
			written[n.Array] = true
		case n.Op != Exit:
			written[n.Stream.Array] = true
		}
	}
	for _, n := range l.Body[from:] {
		note(n)
	}
	return dependence(func(n *Node) bool { return late[n] })
}
