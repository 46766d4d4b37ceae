package depend

import (
	"slices"

	"example.com/elevator/backend/internal/affine"
	"example.com/elevator/backend/internal/ir"
	"example.com/elevator/internal/num"
)

// A Condition is a test of values from outside a nest. It holds if one of its
// alternatives does.
type Condition struct {
	alternatives []affine.Poly
	// lanes stands for the number of iterations that run together.
	lanes affine.Atom
}

// Alternatives returns polynomials of which one must be at least zero, when so
// many iterations run together.
func (c Condition) Alternatives(lanes int64) []affine.Poly {
	ps := make([]affine.Poly, len(c.alternatives))
	for i, p := range c.alternatives {
		ps[i] = p.At(c.lanes, affine.Constant(lanes))
	}
	return ps
}

// Build returns whether c holds when so many iterations run together.
func (c Condition) Build(b *affine.Builder, lanes int64) *ir.Value {
	holds := b.Truth(false)
	for _, p := range c.Alternatives(lanes) {
		op := num.Ge
		if !slices.ContainsFunc(p.Terms, func(t affine.Term) bool { return t.Scale > 0 }) {
			p, op = p.Scaled(-1), num.Le
		}
		holds = b.Or(holds, b.Compare(p.Shift(-p.Const), op, affine.Constant(-p.Const)))
	}
	return holds
}

// Conditions must all hold.
type Conditions []Condition

// Add adds c, unless it is there.
func (cs *Conditions) Add(c Condition) {
	if !slices.ContainsFunc(*cs, func(d Condition) bool { return slices.EqualFunc(c.alternatives, d.alternatives, affine.Poly.Equal) }) {
		*cs = append(*cs, c)
	}
}

// Build returns whether all hold when so many iterations run together.
func (cs Conditions) Build(b *affine.Builder, lanes int64) *ir.Value {
	all := b.Truth(true)
	for _, c := range cs {
		all = b.And(all, c.Build(b, lanes))
	}
	return all
}

// Separate adds conditions under which x and y do not meet in iterations so
// ordered. It reports whether there are any that a long loop may pass.
func (n *Nest) Separate(cs *Conditions, x, y *Access, orders ...Order) bool {
	for _, meeting := range n.meetings(x, y, orders) {
		var assumed affine.System
		for _, c := range *cs {
			if len(c.alternatives) == 1 {
				assumed = assumed.With(c.alternatives[0])
			}
		}
		if !meeting.And(assumed).Feasible() {
			continue
		}
		c, ok := n.exclude(meeting, n.context(x, y, orders).And(assumed), x, y)
		if !ok {
			return false
		}
		cs.Add(c)
	}
	return true
}

// longLoop is the trip count at which a condition has to be able to hold.
const longLoop = 64

// exclude returns a condition that rules out a meeting of x and y, where context holds.
func (n *Nest) exclude(meeting, context affine.System, x, y *Access) (c Condition, ok bool) {
	needs, _ := meeting.Project(func(a affine.Atom) bool { return !n.Varies(a) })
	long := context.With(x.Index, n.Len(x.Array).Minus(x.Index).Shift(-1))
	for _, loop := range slices.Concat(x.Loops, y.Loops) {
		if longer := long.With(n.Loop(loop).Count().Shift(-longLoop)); longer.Feasible() {
			long = longer
		}
	}
	needs = slices.DeleteFunc(needs, long.Implies)
	// Of needs that imply each other, the simplest stays.
	slices.SortStableFunc(needs, func(p, q affine.Poly) int { return len(p.Terms) - len(q.Terms) })
	for i := len(needs) - 1; i >= 0; i-- {
		if others := slices.Concat(needs[:i], needs[i+1:]); context.With(others...).Implies(needs[i]) {
			needs = others
		}
	}
	for _, need := range needs {
		c.alternatives = append(c.alternatives, need.Negative())
	}
	return c, len(needs) > 0
}
