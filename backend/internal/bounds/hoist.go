// Package bounds checks array indexes early, and once.
//
// An access that is sure to happen, at an index that is affine in the counters
// of the loops around it, is checked before those loops start, and before the
// first write of the function. Its check goes as far out as the values that it
// needs allow, but never out of a branch, a while loop or a loop with an early
// exit, where the access may not happen at all: see Cover for those. Accesses at constant distances from each other share one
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
	h := hoister{Analysis: affine.Analyse(f), checks: map[*ir.Instr][]*check{}, merged: map[checkKey]*check{}}
	prove(h.Analysis, f)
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
type effects struct {
	writes, fails, continues bool
	// leaves holds what it may leave, of the instructions around it.
	leaves []*ir.Instr
}

func (e *effects) add(other effects) {
	e.writes, e.fails, e.continues = e.writes || other.writes, e.fails || other.fails, e.continues || other.continues
	for _, target := range other.leaves {
		if !slices.Contains(e.leaves, target) {
			e.leaves = append(e.leaves, target)
		}
	}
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
		case e.continues, len(e.leaves) > 0, e.fails && !all.writes:
			// What follows may not happen, or the program has a test of its own
			// that should speak first.
			here.anchor = nil
		case e.writes && here.anchor == nil:
			here.anchor = in
		}
	}
	h.insertChecks(b)
	all.add(effects{fails: b.Exit.Kind == ir.Panic, continues: b.Exit.Kind == ir.Continue})
	if b.Exit.Kind == ir.Leave {
		all.add(effects{leaves: []*ir.Instr{b.Exit.Target}})
	}
	return all
}

func (h *hoister) instr(in *ir.Instr, levels []*level) (e effects) {
	h.hoist(in, levels)
	if in.Op != ir.OpFor || in.Blocks[0].ExitsEarly() {
		levels = nil
	}
	if in.Op == ir.OpFor || in.Op == ir.OpLoop {
		h.looping++
		defer func() { h.looping-- }()
	}
	for _, nested := range in.Blocks {
		e.add(h.block(nested, levels))
	}
	if in.Op == ir.OpClosure {
		return effects{}
	}
	access, _ := in.Access()
	e.writes = e.writes || access.Writes || in.Op == ir.OpCall || in.Op == ir.OpApply
	e.continues = e.continues && in.Op != ir.OpLoop
	e.leaves = slices.DeleteFunc(e.leaves, func(target *ir.Instr) bool { return target == in })
	return e
}

// reached returns the indexes that must be in range for in not to fail, if it
// has any that are not yet checked.
func reached(a *affine.Analysis, in *ir.Instr) []affine.Access {
	if in.InBounds {
		return nil
	}
	if access, ok := a.Access(in); ok {
		return []affine.Access{access}
	}
	if in.Op != ir.OpWindow {
		return nil
	}
	// The start, the size and the end of a window each lie between 0 and the length.
	from, size := a.Of(in.Args[1]), a.Of(in.Args[2])
	length := a.Len(in.Args[0])
	within := func(p, last affine.Poly) affine.Access {
		return affine.Access{Array: in.Args[0], Index: p, Length: last.Shift(1), Width: 1}
	}
	switch {
	case size.IsSmall() && size.Const > 0:
		return []affine.Access{{Array: in.Args[0], Index: from, Length: length, Width: size.Const}}
	case size.IsLen() && length.IsLen():
		return []affine.Access{within(from, length.Minus(size))}
	}
	return []affine.Access{within(from, length), within(size, length), within(from.Plus(size), length)}
}

// hoist finds the earliest place to check the indexes of in, if there is a useful one.
func (h *hoister) hoist(in *ir.Instr, levels []*level) {
	accesses := reached(h.Analysis, in)
	if len(accesses) == 0 {
		return
	}
	var loops []affine.Loop
	for _, l := range levels[:len(levels)-1] {
		loops = append(loops, h.Loop(l.current))
	}
	for depth, l := range levels {
		loops := loops[depth:]
		// An index that changes in every iteration is best checked where it is used.
		changes := func(access affine.Access) bool {
			_, repeated := access.Reach(loops)
			return repeated == len(loops)
		}
		if len(loops) == 0 && (h.looping > 0 || in.Op == ir.OpWindow) || len(loops) > 0 && slices.ContainsFunc(accesses, changes) {
			return
		}
		for _, before := range []*ir.Instr{l.anchor, l.current} {
			needs := needs{Analysis: h.Analysis, loops: loops, before: before}
			if before == nil || !needs.met(accesses...) {
				continue
			}
			if before == in && !h.ofParameters(accesses[0].Index) {
				return
			}
			if l.anchor == nil {
				l.anchor = before
			}
			for _, access := range accesses {
				h.require(before, newCheck(site{access, loops}, needs.counters, in))
			}
			in.InBounds = !slices.ContainsFunc(accesses, surelyFails)
			return
		}
	}
}

// surelyFails reports whether Go would refuse to compile the bare index.
func surelyFails(a affine.Access) bool {
	i := a.Index.Const
	return a.Index.IsConst() && (i < 0 || i > math.MaxInt32 || a.Length.IsConst() && i+a.Width > a.Length.Const)
}

// ofParameters reports whether p needs only parameters and lengths, and so is
// likely to have neighbours to share a check with.
func (h *hoister) ofParameters(p affine.Poly) bool {
	return !p.Any(func(a affine.Atom) bool { return a.Value.Def != nil && !a.IsLen() })
}
