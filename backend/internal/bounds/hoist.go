// Package bounds checks array indexes early, and once.
//
// An access that is sure to happen, at an index that is affine in the counters
// of the loops around it, is checked before those loops start, and before the
// first write of the function. Its check goes as far out as the values that it
// needs allow, but never out of a branch or a while loop, where the access may
// not happen at all. Accesses at constant distances from each other share one
// check. Where a nest is not a rectangle, the check repeats the outer loops,
// without their effects, around a test of the inner ones. It repeats them all
// where an index is computed in a type that wraps sooner than an int.
package bounds

import (
	"math"
	"slices"

	"example.com/elevator/backend/internal/affine"
	"example.com/elevator/backend/internal/ir"
)

// maxLoops is how many loops a check is moved out of.
const maxLoops = 8

// Hoist adds checks to f, and marks the accesses that they cover InBounds.
func Hoist(f *ir.Func) {
	if f.HasLoop() {
		closeInductions(f)
	}
	h := hoister{Analysis: affine.Analyse(f), checks: map[*ir.Instr][]*check{}, merged: map[checkKey]*check{}}
	h.block(f.Body, nil)
}

type hoister struct {
	*affine.Analysis
	// checks holds what to test just before each instruction.
	checks map[*ir.Instr][]*check
	merged map[checkKey]*check
	// looping counts the loops around the instruction at hand.
	looping int
}

// A level is a block that is being walked.
type level struct {
	current *ir.Instr
	// anchor is where the block's checks gather: its first access or write.
	anchor *ir.Instr
}

// effects says what some code may do.
type effects struct{ writes, fails, continues bool }

func (e *effects) add(other effects) {
	*e = effects{e.writes || other.writes, e.fails || other.fails, e.continues || other.continues}
}

// block hoists the checks of b, which runs in each iteration of the loops that
// are current in outer.
func (h *hoister) block(b *ir.Block, outer []*level) effects {
	here := &level{}
	levels := append(slices.Clip(outer[max(0, len(outer)-maxLoops):]), here)
	var all effects
	for _, in := range b.Instrs {
		here.current = in
		e := h.instr(in, levels)
		all.add(e)
		switch {
		case e.continues, e.fails && !all.writes:
			// What follows may not happen, or the program has a test of its own
			// that should speak first.
			here.anchor = nil
		case e.writes && here.anchor == nil:
			here.anchor = in
		}
	}
	h.insertChecks(b)
	all.add(effects{fails: b.Exit.Kind == ir.Panic, continues: b.Exit.Kind == ir.Continue})
	return all
}

func (h *hoister) instr(in *ir.Instr, levels []*level) (e effects) {
	if access, ok := h.Access(in); ok && !in.InBounds {
		h.hoist(in, access, levels)
	}
	if in.Op != ir.OpFor {
		levels = nil
	} else {
		h.looping++
		defer func() { h.looping-- }()
	}
	for _, nested := range in.Blocks {
		e.add(h.block(nested, levels))
	}
	switch in.Op {
	case ir.OpStore, ir.OpCall, ir.OpApply:
		e.writes = true
	case ir.OpLoop:
		e.continues = false
	case ir.OpClosure:
		return effects{}
	}
	return e
}

// hoist finds the earliest place to check an access, if there is a useful one.
func (h *hoister) hoist(in *ir.Instr, access affine.Access, levels []*level) {
	var loops []affine.Loop
	for _, l := range levels[:len(levels)-1] {
		loops = append(loops, h.Loop(l.current))
	}
	for depth, l := range levels {
		loops := loops[depth:]
		extent, repeated := affine.Reach(access.Index, loops)
		// An index that changes in every iteration is best checked where it is used.
		if len(loops) == 0 && h.looping > 0 || len(loops) > 0 && repeated == len(loops) {
			return
		}
		for _, before := range []*ir.Instr{l.anchor, l.current} {
			needs := needs{Analysis: h.Analysis, loops: loops, before: before}
			if before == nil || !needs.met(access) {
				continue
			}
			if needs.counters {
				extent, _ = affine.Reach(access.Index, nil)
				repeated = len(loops)
			}
			if before == in && !h.ofParameters(access.Index) {
				return
			}
			if l.anchor == nil {
				l.anchor = before
			}
			h.require(before, &check{access: access, extent: extent, loops: loops, repeated: repeated, span: in.Span})
			in.InBounds = !surelyFails(access)
			return
		}
	}
}

// surelyFails reports whether Go would refuse to compile the bare index.
func surelyFails(a affine.Access) bool {
	i := a.Index.Const
	return a.Index.IsConst() && (i < 0 || i > math.MaxInt32 || a.Length.IsConst() && i >= a.Length.Const)
}

// ofParameters reports whether p needs only parameters and lengths, and so is
// likely to have neighbours to share a check with.
func (h *hoister) ofParameters(p affine.Poly) bool {
	return !p.Any(func(a affine.Atom) bool { return a.Value.Def != nil && !a.IsLen() })
}
