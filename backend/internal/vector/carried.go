package vector

import (
	"slices"

	"example.com/elevator/internal/num"
)

// A variable that a vector loop carries must be one of these:
//
//   - a value from the iteration before, which moves up one lane;
//   - a cursor, which counts the elements that a Compress or an Expand has passed;
//   - a fold, which combines values by one associative operation, and which nothing
//     else in the loop reads: each lane has its own copy, to be merged at the end;
//   - a search, which keeps the values of one iteration in the same way;
//   - a running sum and the sum of that, as in checksums, which are two folds;
//   - a scan, which is like a fold, but is read on the way;
//   - the latest value to pass a test, which is like a search, but is read on the way.
//
// One may need others, as long as they form no cycle.

type resolver struct {
	*translator
	loop      *role
	counter   *Node
	variables []*variable
	// carries reports whether a node depends on a variable that is not yet resolved.
	carries func(*Node) bool
}

// resolve fills in what a vector loop carries, and the Final of each variable.
func (t *translator) resolve(l *role, counter *Node, variables []*variable) {
	r := &resolver{translator: t, loop: l, counter: counter, variables: variables}
	r.resolveCursors()
	for r.refresh(); r.resolveOne(); r.refresh() {
	}
	for _, v := range variables {
		if v.Final == nil {
			r.refuse(l.instr, "each iteration needs %s from the one before", v.name())
		}
	}
}

func (r *resolver) refresh() {
	r.carries = dependence(func(n *Node) bool {
		return n.Op == Variable && slices.ContainsFunc(r.variables, func(v *variable) bool { return v.Final == nil && v.Value == n })
	})
}

func (r *resolver) resolveOne() bool {
	for _, way := range []func(*variable) bool{r.previous, r.search, r.fold, r.sumOfSums, r.scan, r.latest} {
		for _, v := range r.variables {
			if v.Final == nil && way(v) {
				return true
			}
		}
	}
	return false
}

// isRead reports whether anything but the next values of some variables reads them.
func (r *resolver) isRead(group ...*variable) bool {
	reads := dependence(func(n *Node) bool { return slices.ContainsFunc(group, func(v *variable) bool { return v.Value == n }) })
	for _, l := range r.loop.withInner() {
		if slices.ContainsFunc(l.bodyRoots(), func(root **Node) bool { return reads(*root) }) {
			return true
		}
	}
	return slices.ContainsFunc(r.variables, func(v *variable) bool { return v.Final == nil && !slices.Contains(group, v) && reads(v.Next) })
}

// isEarly reports whether n can be computed at the start of an iteration.
func (r *resolver) isEarly(n *Node) bool {
	return !r.lateNodes(r.loop.Loop, 0)(n) && !(r.plan.Exits && dependsOn(n, func(n *Node) bool { return n.Op == Gather }))
}

// carryLast makes v a variable that holds the last lane of what next returns, given
// the variable.
func (r *resolver) carryLast(v *variable, next func(state *Node) *Node) {
	k := v.Value.Kind
	c := &Carried{Init: v.Init, Value: r.variable(k, false), Final: r.variable(k, false)}
	c.Next = r.op(Last, next(c.Value))
	r.loop.Carried, v.Final = append(r.loop.Carried, c), c.Final
}

func (r *resolver) shifted(x, state *Node) *Node {
	return r.pure(Node{Op: Previous, Kind: x.Kind, Width: x.Width, Args: []*Node{x, state}, Varies: true, Range: rangeOf(x.Kind)})
}

// previous resolves a variable whose next value does not depend on its present one.
func (r *resolver) previous(v *variable) bool {
	switch {
	case v.Next == v.Value:
		v.Value.become(v.Init)
		v.Final = v.Init
	case r.carries(v.Next) || r.isRead(v) && !r.isEarly(v.Next):
		return false
	default:
		r.carryLast(v, func(state *Node) *Node {
			v.Value.become(r.shifted(v.Next, state))
			return v.Next
		})
	}
	return true
}

// isInTime reports whether v can be computed from some nodes wherever it is read. Its
// next value comes after them anyway, but its present one may not.
func (r *resolver) isInTime(v *variable, from ...*Node) bool {
	if !slices.ContainsFunc(from, func(n *Node) bool { return !r.isEarly(n) }) {
		return true
	}
	args := v.Next.Args
	v.Next.Args = from
	defer func() { v.Next.Args = args }()
	return !r.isRead(v)
}

// latest resolves a variable that keeps its value unless a test replaces it.
func (r *resolver) latest(v *variable) bool {
	if v.Next.Op != Select || !slices.Contains(v.Next.Args[1:], v.Value) {
		return false
	}
	mask, x := v.Next.Args[0], v.Next.Args[1]
	if x == v.Value {
		mask, x = r.not(mask), v.Next.Args[2]
	}
	if r.carries(mask) || r.carries(x) || !r.isInTime(v, mask, x) {
		return false
	}
	r.carryLast(v, func(state *Node) *Node {
		held := r.pure(Node{Op: Latest, Kind: x.Kind, Width: x.Width, Args: []*Node{mask, x, state}, Varies: true, Range: rangeOf(x.Kind)})
		v.Next.become(held)
		v.Value.become(r.shifted(held, state))
		return held
	})
	return true
}

func (r *resolver) scan(v *variable) bool {
	c, k := r.chainOf(v), v.Value.Kind
	if c == nil || c.op == Mul || !r.target.Has(c.op, k) || num.Floats.Has(k) && c.op != Add {
		return false
	}
	if num.Floats.Has(k) && !r.fast {
		r.refuseWith(r.loop.instr, "`export fast` allows it", "adding to %s in another order would round differently", v.name())
	}
	term := r.as(c.term(v.Next), k)
	if !r.isInTime(v, term) {
		return false
	}
	r.carryLast(v, func(state *Node) *Node {
		totals := r.pure(Node{Op: Scan, Kind: k, Width: term.Width, Args: []*Node{term, state}, Imm: int64(c.op), Varies: true, Range: rangeOf(k)})
		v.Next.become(totals)
		if c.op == Add && num.Integers.Has(k) {
			v.Value.become(r.op(Sub, totals, term))
		} else {
			v.Value.become(r.shifted(totals, state))
		}
		return totals
	})
	return true
}
