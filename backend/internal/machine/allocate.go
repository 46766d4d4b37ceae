package machine

import (
	"cmp"
	"math"
	"math/bits"
	"slices"
)

// Registers are allocated by graph colouring, after Chaitin and Briggs. Moves are
// coalesced first. Registers of few neighbours are then taken out of the graph,
// which leaves fewer to the others; when there is none, the cheapest to spill goes.
// They are given numbers in the opposite order, and those that get none are spilled
// for another round.

// maxRounds bounds the rounds of spilling. Two or three are usual.
const maxRounds = 12

// An allocation is code that is getting its registers.
type allocation struct {
	builder *Builder
	target  ISA
	limits  [classCount]int
	code    []*Instr
	// locals is the size of the scratch space and the spill slots after it.
	locals int64
	// spilledPointers holds the slots that a pause must keep pointing into their arrays.
	spilledPointers []spilledPointer
	// spillCost is the loads and stores of vectors and masks that are expected to run.
	spillCost float64
}

// A vertex is a register in the interference graph.
type vertex struct {
	reg        *Reg
	neighbours []*vertex
	// partners are those with which it would save a move to share a number.
	partners []*vertex
	// defs counts the instructions that write it, and def is one of them.
	defs int
	def  *Instr
	// useWeight and defWeight are how often it is read and written.
	useWeight, defWeight float64
	degree               int
	removed, coloured    bool
	// merged is the vertex that it was coalesced into.
	merged *vertex
	seenBy *vertex
}

// allocate returns code with a Number in every register, or nil if there are too few.
func allocate(b *Builder, isa ISA, code []*Instr, scratchBytes int) *allocation {
	a := &allocation{builder: b, target: isa, limits: isa.Describe().Registers, code: code, locals: int64(scratchBytes)}
	a.repeatImmediates()
	a.spill(slices.DeleteFunc(a.vertices(), func(v *vertex) bool { return v == nil || !v.isConstant() || v.useWeight > v.defWeight }))
	a.untie()
	a.coalesce()
	for range maxRounds {
		failed, ok := a.colour(a.graph())
		if !ok {
			return nil
		}
		if len(failed) == 0 {
			return a
		}
		a.spill(failed)
	}
	return nil
}

// repeatImmediates computes a constant anew where it is copied, if that loads nothing.
func (a *allocation) repeatImmediates() {
	for i, in := range a.code {
		if in.role != move {
			continue
		}
		if def := in.Args[0].Reg.Def; def != nil && def.isConstant() && !def.Loads {
			a.code[i] = (&home{load: def}).loadInto(in.Results[0].Reg)
			a.code[i].weight = in.weight
		}
	}
	a.code = removeDead(a.code, a.builder.registers)
}

// untie copies what an instruction overwrites to its result beforehand.
func (a *allocation) untie() {
	var code []*Instr
	for _, in := range a.code {
		if in.Tie != nil && in.Tie != in.Results[0].Reg {
			code = append(code, newMove(in.Tie, in.Results[0].Reg, in.weight))
			in.Tie = in.Results[0].Reg
		}
		// No store could follow the jump.
		if len(in.Results) > 0 && in.target() != "" {
			in.Results[0].Reg.unspillable = true
		}
		code = append(code, in)
	}
	a.code = code
}

// vertices returns a vertex without edges at the id of each register in use.
func (a *allocation) vertices() []*vertex {
	all, storage := make([]*vertex, a.builder.registers), make([]vertex, a.builder.registers)
	of := func(r *Reg) *vertex {
		all[r.id], storage[r.id].reg = &storage[r.id], r
		return all[r.id]
	}
	for _, in := range a.code {
		for r := range in.reads() {
			of(*r).useWeight += in.weight
		}
		for _, o := range in.Results {
			v := of(o.Reg)
			v.defs, v.def, v.defWeight = v.defs+1, in, v.defWeight+in.weight
		}
	}
	return all
}

func (a *allocation) graph() []*vertex {
	all := a.vertices()
	walkLive(a.code, len(all), func(in *Instr, live []int32) {
		var source *vertex
		if in.role == move {
			source = all[in.Args[0].Reg.id]
		}
		for _, o := range in.Args {
			if o.Kind == Register && (in.role == move || in.Reuses) && o.Reg.Class == in.Results[0].Reg.Class {
				arg, result := all[o.Reg.id], all[in.Results[0].Reg.id]
				arg.partners, result.partners = append(arg.partners, result), append(result.partners, arg)
			}
		}
		for _, o := range in.Results {
			v := all[o.Reg.id]
			for _, id := range live {
				if other := all[id]; other != v && other != source && other.reg.Class == v.reg.Class {
					v.neighbours, other.neighbours = append(v.neighbours, other), append(other.neighbours, v)
				}
			}
		}
	})
	for _, v := range all {
		if v != nil {
			v.neighbours = slices.DeleteFunc(v.neighbours, func(n *vertex) bool {
				seen := n.seenBy == v
				n.seenBy = v
				return seen
			})
		}
	}
	return all
}

func (v *vertex) root() *vertex {
	for v.merged != nil {
		if v.merged.merged != nil {
			v.merged = v.merged.merged
		}
		v = v.merged
	}
	return v
}

// coalesce gives the two ends of each move one register, the busiest moves first,
// unless they are live at once with different values.
func (a *allocation) coalesce() {
	all := a.graph()
	moves := slices.DeleteFunc(slices.Clone(a.code), func(in *Instr) bool { return in.role != move })
	slices.SortStableFunc(moves, func(x, y *Instr) int { return cmp.Compare(y.weight, x.weight) })
	for _, in := range moves {
		v, w := all[in.Args[0].Reg.id].root(), all[in.Results[0].Reg.id].root()
		if len(v.neighbours) > len(w.neighbours) {
			v, w = w, v
		}
		if v == w || v.reg.group != nil || w.reg.group != nil || v.reg.array != w.reg.array ||
			slices.ContainsFunc(v.neighbours, func(n *vertex) bool { return n.root() == w }) {
			continue
		}
		v.merged, w.neighbours = w, append(w.neighbours, v.neighbours...)
		w.reg.unspillable = w.reg.unspillable || v.reg.unspillable
	}
	for _, in := range a.code {
		for r := range in.registers() {
			*r = all[(*r).id].root().reg
		}
	}
	a.code = slices.DeleteFunc(a.code, func(in *Instr) bool { return in.role == move && in.Args[0].Reg == in.Results[0].Reg })
}

// isConstant reports whether v can be computed anew wherever it is needed.
func (v *vertex) isConstant() bool { return v.defs == 1 && v.def.isConstant() && v.reg.group == nil }

// constantDiscount is the cost of loading a constant, which an instruction often absorbs.
const constantDiscount = 0.25

func (v *vertex) spillCost() float64 {
	switch {
	case v.reg.unspillable:
		return math.Inf(1)
	case v.isConstant():
		return constantDiscount * v.useWeight
	}
	return v.useWeight + v.defWeight
}

// colour numbers the registers, and returns those to spill before another try. It
// reports whether another try could succeed.
func (a *allocation) colour(all []*vertex) (failed []*vertex, ok bool) {
	var rest []*vertex
	for _, v := range all {
		if v != nil && v.reg.group == nil {
			rest = append(rest, v)
		}
	}
	if !a.colourGroups(all) {
		return nil, false
	}
	order := a.simplify(rest)
	for _, v := range slices.Backward(order) {
		free := a.freeFor(v)
		if free == 0 {
			victim := v
			if v.reg.unspillable {
				victim = slices.MinFunc(v.neighbours, func(x, y *vertex) int { return cmp.Compare(x.priority(), y.priority()) })
			}
			if victim.reg.unspillable || victim.reg.group != nil {
				return nil, false
			}
			if !slices.Contains(failed, victim) {
				failed = append(failed, victim)
			}
			continue
		}
		v.reg.Number, v.coloured = bits.TrailingZeros64(v.preferred(free)), true
	}
	return failed, true
}

// priority is low for the registers that are best spilled.
func (v *vertex) priority() float64 {
	if v.reg.group != nil {
		return math.Inf(1)
	}
	return v.spillCost() / float64(len(v.neighbours))
}

// freeFor returns the numbers that no neighbour of v has.
func (a *allocation) freeFor(v *vertex) uint64 {
	free := lowBits(a.limits[v.reg.Class])
	for _, n := range v.neighbours {
		if n.coloured {
			free &^= 1 << n.reg.Number
		}
	}
	return free
}

// preferred narrows the free numbers to one that saves a move, or else to those that
// no neighbour needs to save one.
func (v *vertex) preferred(free uint64) uint64 {
	for _, p := range v.partners {
		if p.coloured && free&(1<<p.reg.Number) != 0 {
			return 1 << p.reg.Number
		}
	}
	unclaimed := free
	for _, n := range v.neighbours {
		for _, p := range n.partners {
			if !n.coloured && p.coloured {
				unclaimed &^= 1 << p.reg.Number
			}
		}
	}
	return cmp.Or(unclaimed, free)
}

// colourGroups gives consecutive numbers to the registers that need them, from the
// top of the register file. Each tries those below the one before first, so that the
// values of that need not move out.
func (a *allocation) colourGroups(all []*vertex) bool {
	// below counts the starts that lie wholly below the last group.
	below := 0
	for _, v := range all {
		if v == nil || v.reg.group == nil || v.coloured {
			continue
		}
		group, limit := v.reg.group, a.limits[v.reg.Class]
		starts := lowBits(limit - len(group) + 1)
		for i, r := range group {
			if all[r.id] != nil {
				starts &= a.freeFor(all[r.id]) >> i
			}
		}
		if starts == 0 {
			return false
		}
		start := bits.Len64(cmp.Or(starts&lowBits(below), starts)) - 1
		for i, r := range group {
			r.Number = start + i
			if all[r.id] != nil {
				all[r.id].coloured = true
			}
		}
		below = 0
		if start > limit/2 {
			below = start - len(group) + 1
		}
	}
	return true
}

// simplify returns the order in which vertices leave the graph.
func (a *allocation) simplify(rest []*vertex) (order []*vertex) {
	remove := func(v *vertex) { v.removed, order = true, append(order, v) }
	for _, v := range rest {
		v.degree = len(v.neighbours)
	}
	// Those that come first in the code leave last, and so get the low numbers.
	for _, v := range slices.Backward(rest) {
		if v.degree < a.limits[v.reg.Class] {
			remove(v)
		}
	}
	for total, done := len(rest), 0; done < total; done++ {
		if done == len(order) {
			rest = slices.DeleteFunc(rest, func(v *vertex) bool { return v.removed })
			remove(slices.MinFunc(rest, func(x, y *vertex) int {
				return cmp.Compare(x.spillCost()*float64(y.degree), y.spillCost()*float64(x.degree))
			}))
		}
		for _, n := range order[done].neighbours {
			n.degree--
			if !n.removed && n.reg.group == nil && n.degree < a.limits[n.reg.Class] {
				remove(n)
			}
		}
	}
	return order
}
