// Package depend decides whether two accesses in a nest of loops can reach the
// same element, and in which iterations. The vectoriser and every pass that
// changes the order of a loop's accesses ask it.
//
// The ranges of the loops, the order that is asked about and the equality of the
// two indexes make a system of constraints. If it has no solution, there is no
// dependence. If it has some only for certain values of the loop's invariants,
// the opposite is a condition to test at run time.
package depend

import (
	"math"
	"slices"

	"example.com/elevator/backend/internal/affine"
	"example.com/elevator/backend/internal/ir"
)

// An Analysis answers for the loops of one function.
type Analysis struct {
	*affine.Analysis
	// roots holds the arrays that overlap no other root, if either is written.
	roots map[*ir.Value]bool
	// outer holds the OpFors around each OpFor, from the outside in.
	outer map[*ir.Instr][]*ir.Instr
}

// maxOuter is how many loops around a nest contribute their ranges.
const maxOuter = 6

// Analyse returns the analysis of f, whose polynomials are those of a.
func Analyse(f *ir.Func, a *affine.Analysis) *Analysis {
	d := &Analysis{Analysis: a, roots: map[*ir.Value]bool{}, outer: map[*ir.Instr][]*ir.Instr{}}
	for _, param := range f.Body.Params {
		d.roots[param] = true
	}
	d.enter(f.Body.Instrs, nil)
	return d
}

// enter records instructions that lie inside the OpFors outer.
func (a *Analysis) enter(instrs, outer []*ir.Instr) {
	for _, in := range instrs {
		if in.Op == ir.OpAlloc || in.Op == ir.OpSpend && a.roots[in.Args[0]] {
			a.roots[in.Results[0]] = true
		}
		inner := outer
		if in.Op == ir.OpFor {
			a.outer[in] = outer
			inner = append(slices.Clip(outer[max(0, len(outer)-maxOuter):]), in)
		}
		for _, b := range in.Blocks {
			a.enter(b.Instrs, inner)
		}
	}
}

// Outer returns the nearest OpFors around an OpFor, from the outside in.
func (a *Analysis) Outer(loop *ir.Instr) []*ir.Instr { return a.outer[loop] }

// An Access is a load or a store in a nest.
type Access struct {
	Instr *ir.Instr
	// Array is never a window: Index counts from the start of the window's array.
	Array *ir.Value
	Index affine.Poly
	// Width is how many elements it reaches.
	Width  int64
	Path   ir.FieldPath
	Writes bool
	// Loops lists the OpFors of the nest around it, from the outside in.
	Loops []*ir.Instr

	// order is its place in the text of the nest.
	order int
	// repeats says that an OpLoop of the nest holds it.
	repeats bool
	given   *affine.System
}

// Before reports whether x comes before y in the text.
func (x *Access) Before(y *Access) bool { return x.order < y.order }

// A Nest is an OpFor with all that it holds, or several that follow each other.
type Nest struct {
	*Analysis
	Accesses []*Access
	// Opaque is an instruction that may use memory in ways that Accesses does not
	// list, such as a call. While there is one, the answers are incomplete.
	Opaque *ir.Instr

	around []*ir.Instr
	// depths holds how many loops of the nest lie around each value of it.
	depths map[*ir.Value]int
	// distances holds by how much the counter differs at each level, and part
	// the place in a wide access.
	distances []affine.Atom
	part      affine.Atom
	solved    map[question][]affine.System
}

// Nest returns the nest of loops, which lie in one block. It leaves out the
// instructions for which skip, if it is not nil, is true.
func (a *Analysis) Nest(skip func(*ir.Instr) bool, loops ...*ir.Instr) *Nest {
	n := &Nest{
		Analysis: a, around: a.outer[loops[0]], depths: map[*ir.Value]int{},
		part: a.Unknown("part"), solved: map[question][]affine.System{},
	}
	n.depths[n.part.Value] = math.MaxInt
	for _, loop := range loops {
		n.collect(loop, Access{}, skip)
	}
	return n
}

// collect adds the accesses in the blocks of owner, which is at place.
func (n *Nest) collect(owner *ir.Instr, place Access, skip func(*ir.Instr) bool) {
	if owner.Op == ir.OpFor {
		place.Loops = append(slices.Clip(place.Loops), owner)
	}
	place.repeats = place.repeats || owner.Op == ir.OpLoop
	depth := len(place.Loops)
	if place.repeats {
		depth = math.MaxInt
	}
	for _, b := range owner.Blocks {
		for v := range b.Defined() {
			n.depths[v] = depth
		}
		for _, in := range b.Instrs {
			if skip != nil && skip(in) {
				continue
			}
			if access, ok := n.describe(in, place); ok {
				n.Accesses = append(n.Accesses, access)
			} else if n.Opaque == nil && (in.Effects().Has(ir.Writes) || in.Op == ir.OpClosure) {
				n.Opaque = in
			}
			n.collect(in, place, skip)
		}
	}
}

func (n *Nest) describe(in *ir.Instr, place Access) (*Access, bool) {
	access, ok := in.Access()
	if !ok {
		return nil, false
	}
	x := new(place)
	x.Instr, x.Path, x.order = in, access.Path, len(n.Accesses)
	x.Array, x.Index, x.Width, x.Writes = access.Array, n.Of(access.Index), int64(access.Width), access.Writes
	for x.Array.From(ir.OpWindow) != nil {
		window := x.Array.Def
		x.Array, x.Index = window.Args[0], x.Index.Plus(n.Of(window.Args[1]))
	}
	return x, true
}

// Defines reports whether v is defined inside the nest.
func (n *Nest) Defines(v *ir.Value) bool {
	_, inside := n.depths[v]
	return inside
}

// Varies reports whether a may change while the nest runs.
func (n *Nest) Varies(a affine.Atom) bool { return n.Defines(a.Value) }

// Affine reports whether the index of x changes only with counters.
func (n *Nest) Affine(x *Access) bool {
	return !x.Index.Any(func(a affine.Atom) bool { return n.Varies(a) && !isCounter(a, x.Loops) })
}

func isCounter(a affine.Atom, loops []*ir.Instr) bool {
	return slices.ContainsFunc(loops, func(loop *ir.Instr) bool { return loop.Blocks[0].Params[0] == a.Value })
}

// Given returns what is known of the loops around x, and of its index.
func (n *Nest) Given(x *Access) affine.System {
	if x.given == nil {
		x.given = new(n.Analysis.Given(slices.Concat(n.around, x.Loops), x.Index))
	}
	return *x.given
}

// Conflict reports whether the order of x and y would matter, were they to reach
// the same index.
func (n *Nest) Conflict(x, y *Access) bool {
	if !x.Writes && !y.Writes {
		return false
	}
	if x.Array != y.Array && !ir.MayCoincide(x.Array, y.Array) && n.roots[x.Array] && n.roots[y.Array] {
		return false
	}
	return ir.Identical(x.Array.Type, y.Array.Type) && x.Path.Overlaps(y.Path)
}
