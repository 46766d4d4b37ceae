package vector

import (
	"math/bits"
	"slices"

	"example.com/elevator/backend/internal/affine"
	"example.com/elevator/backend/internal/ir"
	"example.com/elevator/internal/num"
)

const (
	// A loop repays a call from four iterations on, or from eight if each costs
	// less than lightWork.
	lightWork = 12
	// maxRow is the most iterations of the inner loops of a nest for which Go
	// calls the whole nest. Beyond it, a call for each row costs nothing.
	maxRow = 1 << 12
	// workPerChunk is about how many operations run between pauses. Go cannot
	// preempt assembly, so a collection waits for the next one.
	workPerChunk = 1 << 21
)

// finish drops what the plan does not need, and works out what it does.
func (t *translator) finish() {
	p := t.plan
	live := t.liveNodes()
	for _, r := range t.roles {
		r.loop.Body = slices.DeleteFunc(r.loop.Body, func(n *Node) bool { return n.Op == Load && !slices.Contains(live, n) })
	}
	for _, r := range t.roles {
		if r.loop == p.Root && p.Root.Vector {
			least := int64(4)
			if t.shapes[t.root].cost < lightWork*float64(r.loop.Expected()) {
				least = 8
			}
			t.guards.runs(r.loop.Loop, min(least, r.loop.Expected()))
		} else {
			t.guards.runs(r.loop.Loop, 1)
		}
	}
	for _, r := range t.roles {
		if r.loop.Vector {
			t.checkDependences(r.loop)
			groupStores(r.loop)
		}
	}
	t.collect(live)
	if p.Widest == 0 {
		t.refuse(t.root, "its iterations all compute the same")
	}
	t.chunk(len(live))
	for _, v := range p.State {
		p.Params = append(slices.DeleteFunc(p.Params, func(q *Param) bool { return q == v.Initial }), v.Initial)
	}
}

// liveNodes returns the nodes that the plan's effects and results need.
func (t *translator) liveNodes() (live []*Node) {
	visit := dependence(func(n *Node) bool {
		live = append(live, n)
		return false
	})
	for _, r := range t.roles {
		for _, n := range r.loop.Body {
			if n.Op != Load {
				visit(n)
			}
		}
		for _, c := range r.loop.Carried {
			visit(c.Init)
			visit(c.Next)
		}
		for _, s := range r.loop.Sums {
			visit(s.Init)
			for _, n := range s.Terms {
				visit(n)
			}
		}
	}
	for _, v := range t.plan.State {
		for _, n := range v.Final {
			visit(n)
		}
	}
	slices.SortFunc(live, func(a, b *Node) int { return a.ID - b.ID })
	return live
}

// collect finds the parameters and the widest lane of the live nodes.
func (t *translator) collect(live []*Node) {
	p := t.plan
	need := func(param *Param) {
		if param != nil && !slices.Contains(p.Params, param) {
			p.Params = append(p.Params, param)
		}
	}
	var polys []affine.Poly
	for _, r := range t.roles[1:] {
		polys = append(polys, r.loop.From, r.loop.To)
	}
	for _, n := range live {
		if n.Varies && n.Kind != num.Bool && !slices.Contains(t.tallies, n) {
			p.Widest = max(p.Widest, Size(n.Kind))
		}
		if v := t.wishes[n]; v != nil {
			t.guardConfined(v, n)
		}
		switch n.Op {
		case Input:
			need(n.Param)
		case Gather:
			need(n.Array.Param)
		case Load, Store:
			need(n.Stream.Param)
			polys = append(polys, n.Stream.Base)
			inRoot := !n.Stream.Base.Any(func(a affine.Atom) bool { return t.changes(a) && a != p.Root.Counter })
			if p.Root.Vector && inRoot && n.Stream.Stride.Is(1) && (p.Lead == nil || p.Lead.Op == Load && n.Op == Store) {
				p.Lead = n
			}
		case Counter:
			t.guardCounter(n)
		}
	}
	for _, poly := range polys {
		for _, term := range poly.Terms {
			for _, a := range term.Atoms {
				if !t.changes(a) {
					need(t.atom(a))
				}
			}
		}
	}
}

func (t *translator) guardCounter(n *Node) {
	if l := n.Loop; l.Counter.Value.Kind().Bits() > 16 {
		t.guards.compare(l.From, num.Ge, affine.Constant(int64(n.Range.Low)))
		t.guards.compare(l.To, num.Le, affine.Constant(int64(n.Range.High)+1))
		if l.Unsigned {
			t.guards.compare(l.To, num.Ge, affine.Constant(0))
		}
	}
}

// atom returns the int parameter for an atom from outside the nest.
func (t *translator) atom(a affine.Atom) *Param {
	switch {
	case t.plan.Atoms[a] != nil:
	case ir.Identical(a.Value.Type, affine.Int):
		t.plan.Atoms[a] = t.param(a.Value)
	case a.IsLen():
		t.plan.Atoms[a] = intParam("n", a.Poly())
	default:
		t.plan.Atoms[a] = intParam(a.Value.Name, a.Poly())
	}
	return t.plan.Atoms[a]
}

func intParam(name string, p affine.Poly) *Param {
	return &Param{Name: name, Type: affine.Int, argument: func(b *affine.Builder) *ir.Value { return b.Value(p) }}
}

// chunk decides how often a routine of so many nodes pauses.
func (t *translator) chunk(nodes int) {
	p := t.plan
	inner, bounded := t.innerTrips(p.Root, p.Root.Vector, maxRow)
	work := float64(nodes) * inner
	p.Chunk = min(p.Chunk, 1<<(bits.Len64(uint64(max(1, workPerChunk/work)))-1))
	if p.Root.Vector {
		p.Chunk = max(p.Chunk, 256)
	}
	if trips, known := p.Root.Trips(); !known || !bounded || trips > p.Chunk || p.Resumes {
		p.From, p.To = intParam("from", p.Root.From), intParam("to", p.Root.To)
		p.Params = append(p.Params, p.From, p.To)
	}
}

// innerTrips estimates the most iterations that one iteration of l holds, and
// reports whether that is certain. A routine pauses only in its outermost loop,
// so unless that is the vector loop, guards keep the inner ones short.
func (t *translator) innerTrips(l *Loop, inVector bool, limit int64) (most float64, certain bool) {
	most, certain = 1, true
	for _, n := range l.Body {
		if n.Op != Run {
			continue
		}
		trips, known := n.Loop.Trips()
		innerLimit := limit
		switch {
		case inVector && !known:
			trips = maxRow
		case !known:
			trips, innerLimit = limit, max(limit/16, 16)
			t.guards.compare(n.Loop.Count(), num.Le, affine.Constant(limit))
			t.limitsRows = true
		case !inVector && trips > 16*maxRow:
			t.refuse(t.root, "it holds other loops")
		}
		inner, sure := t.innerTrips(n.Loop, inVector, innerLimit)
		most, certain = max(most, float64(trips)*inner), certain && known && sure
	}
	return most, certain
}

// groupStores joins the stores of a vector loop to neighbouring elements, such
// as the channels of a pixel, so that they can be interleaved in registers.
func groupStores(l *Loop) {
	for i := 0; i < len(l.Body); i++ {
		n := l.Body[i]
		if n.Op != Store || len(n.Args) == 4 || 2*len(n.Args)*Size(n.Kind) > 16 {
			continue
		}
		s := n.Stream
		if !s.Stride.IsSmall() || s.Stride.Const <= s.High-s.Low || (n.Offset-s.Low)%(2*width(n)) != 0 {
			continue
		}
		for _, later := range l.Body[i+1:] {
			if later.Op == Store && later.Stream == s && later.Offset == n.Offset+width(n) && width(later) == width(n) {
				later.Args, later.Offset = slices.Concat(n.Args, later.Args), n.Offset
				l.Body, i = slices.Delete(l.Body, i, i+1), -1
				break
			}
			touches := later.Stream != nil && later.Stream.Array == s.Array
			if later.Op == Run || touches && (later.Stream != s || later.Offset < n.Offset+width(n) && n.Offset < later.Offset+width(later)) {
				break
			}
		}
	}
}
