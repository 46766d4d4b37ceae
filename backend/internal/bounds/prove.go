package bounds

import (
	"slices"

	"example.com/elevator/backend/internal/affine"
	"example.com/elevator/backend/internal/ir"
)

// maxProofs bounds the accesses of a function for which a proof is tried.
const maxProofs = 2000

// prove marks InBounds the accesses in loops that need no check at all.
func prove(a *affine.Analysis, f *ir.Func) {
	budget := maxProofs
	var walk func(b *ir.Block, loops []*ir.Instr)
	walk = func(b *ir.Block, loops []*ir.Instr) {
		for _, in := range b.Instrs {
			if accesses := reached(a, in); len(loops) > 0 && len(accesses) > 0 && budget > 0 {
				budget--
				in.InBounds = !slices.ContainsFunc(accesses, func(x affine.Access) bool { return surelyFails(x) || !a.InRange(x, loops) })
			}
			inner := loops
			if in.Op == ir.OpFor {
				inner = append(slices.Clip(loops[max(0, len(loops)-maxLoops):]), in)
			}
			for _, nested := range in.Blocks {
				walk(nested, inner)
			}
		}
	}
	walk(f.Body, nil)
}
