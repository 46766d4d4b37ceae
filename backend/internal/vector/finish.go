package vector

import (
	"cmp"
	"fmt"
	"slices"

	"example.com/elevator/backend/internal/affine"
	"example.com/elevator/backend/internal/ir"
	"example.com/elevator/backend/internal/remark"
	"example.com/elevator/internal/num"
)

// A loop repays a call from four iterations on, or from eight if each costs less
// than lightWork.
const lightWork = 30

// finish drops what the plan does not need, and works out what it does.
func (t *translator) finish() {
	p := t.plan
	t.guardLength()
	live := reachable(p.roots())
	t.guardLive(live)
	for _, l := range p.Loops() {
		l.Body = slices.DeleteFunc(l.Body, func(n *Node) bool { return n.Op == Load && !slices.Contains(live, n) })
		t.groupStores(l)
	}
	if p.Exits {
		t.hoistExits(p.Root)
	}
	if t.guards.neverHold() {
		t.refuse(t.root, "an index or a count in it is always out of the range that lanes handle")
	}
	t.describeLimit(live)
	t.legalise(p)
	t.measureWidths()
	if t.resumes {
		p.Exits = true
		p.Root.From = t.argument("from", func() *ir.Value { return t.call.from })
		p.Root.To = t.argument("to", func() *ir.Value { return t.call.to })
	}
	t.collectParams()
}

// argument returns a polynomial for an int that is known only at the call.
func (t *translator) argument(name string, value func() *ir.Value) affine.Poly {
	a := t.Unknown(name)
	t.plan.Atoms[a] = &Param{Name: name, Type: ir.Int, argument: func(*affine.Builder) *ir.Value { return value() }}
	return a.Poly()
}

// guardLength comes first among the guards, as the shortest loops feel every test.
func (t *translator) guardLength() {
	var first guards
	lanes := slices.DeleteFunc(slices.Clone(t.roles), func(r *role) bool { return r.role != remark.Lanes })
	if r := lanes[0]; len(lanes) == 1 && !r.From.Any(t.changes) && !r.To.Any(t.changes) {
		least := int64(4)
		if r.Loop == t.plan.Root && t.measures[t.root].cost < lightWork*float64(r.Expected()) {
			least = 8
		}
		first.runs(r.Loop.Loop, min(least, r.Expected()))
		r.MayBeEmpty = false
	}
	if !t.plan.Root.Vector {
		first.runs(t.plan.Root.Loop, 1)
	}
	t.guards = append(first, t.guards...)
}

func (t *translator) guardLive(live []*Node) {
	for _, a := range t.unguarded {
		if slices.Contains(live, a.node) {
			t.guard(a)
		}
	}
	for _, n := range live {
		if n.Op == Counter {
			t.guardCounter(n)
		}
	}
}

// describeLimit names the first of the widest values, if there are narrower ones.
func (t *translator) describeLimit(live []*Node) {
	live = slices.DeleteFunc(slices.Clone(live), func(n *Node) bool { return !n.Varies || n.Kind == num.Bool || n.Width == 0 || t.origins[n] == nil })
	if len(live) == 0 || t.limit != "" {
		return
	}
	byWidth := func(a, b *Node) int { return a.Width - b.Width }
	if widest := slices.MaxFunc(live, byWidth); widest.Width > slices.MinFunc(live, byWidth).Width {
		t.limit = fmt.Sprintf("%s takes %d bits", remark.Instr(t.origins[widest]), 8*widest.Width)
	}
}

func (t *translator) measureWidths() {
	p := t.plan
	for _, l := range p.Loops() {
		if !l.Vector {
			continue
		}
		for _, n := range l.AllNodes() {
			if n.Varies && n.Width != 0 {
				p.Widest, p.Narrowest = max(p.Widest, n.Width), min(cmp.Or(p.Narrowest, n.Width), n.Width)
			}
		}
		rereads := slices.ContainsFunc(l.withInner(), func(l *Loop) bool {
			return slices.ContainsFunc(l.Body, func(n *Node) bool { return n.Op == Load || n.Op == Scatter })
		})
		l.Repeatable = len(l.AllCarried())+len(l.Cursors) == 0 && !rereads && p.MaxLanes == 0 && len(t.conditions) == 0 &&
			!(p.Exits && slices.ContainsFunc(l.Body, writes))
	}
	if p.Widest == 0 {
		t.refuse(t.root, "its iterations all compute the same")
	}
}

// collectParams finds what the live nodes need from Go: the arrays, and then the rest.
func (t *translator) collectParams() {
	p := t.plan
	var arrays, scalars []*Param
	need := func(params *[]*Param, param *Param) {
		if param != nil && !slices.Contains(*params, param) {
			*params = append(*params, param)
		}
	}
	var needAtoms func(polys ...affine.Poly)
	needAtoms = func(polys ...affine.Poly) {
		for _, poly := range polys {
			for a := range poly.Atoms() {
				if x, ok := p.Extrema[a]; ok {
					needAtoms(x.X, x.Y)
				} else if p.Atoms[a] != nil || !t.changes(a) {
					need(&scalars, t.atom(a))
				}
			}
		}
	}
	for _, n := range reachable(p.roots()) {
		switch {
		case n.Op == Input:
			need(&scalars, n.Param)
		case n.Array != nil:
			need(&arrays, n.Array.Param)
		case n.Stream != nil:
			need(&arrays, n.Stream.Param)
			needAtoms(n.Stream.Base)
			if n.Op == Load {
				n.Stream.Loads++
			}
		}
	}
	for _, l := range p.Loops() {
		needAtoms(l.From, l.To)
	}
	p.Params = append(arrays, scalars...)
}

// atom returns the int parameter for an atom from outside the nest.
func (t *translator) atom(a affine.Atom) *Param {
	switch {
	case t.plan.Atoms[a] != nil:
	case ir.Identical(a.Value.Type, ir.Int):
		t.plan.Atoms[a] = t.param(a.Value)
	default:
		name := a.Value.Name
		if a.IsLen() {
			name = "n"
		}
		t.plan.Atoms[a] = &Param{Name: name, Type: ir.Int, argument: func(b *affine.Builder) *ir.Value { return b.Value(a.Poly()) }}
	}
	return t.plan.Atoms[a]
}
