package bounds

import (
	"slices"

	"example.com/elevator/backend/internal/ir"
)

// Join moves the checks that apply only if a loop runs into the next branch on
// the same condition, which has the windows of that loop or further checks.
func Join(f *ir.Func) {
	for _, b := range slices.Collect(f.Body.Blocks()) {
		var kept []*ir.Instr
		last := -1
		for _, in := range b.Instrs {
			if len(in.Blocks) == 0 && in.Effects() == 0 {
				kept = append(kept, in)
				continue
			}
			if last >= 0 && in.Op == ir.OpIf && in.Args[0] == kept[last].Args[0] {
				in.Blocks[0].Instrs = slices.Concat(kept[last].Blocks[0].Instrs, in.Blocks[0].Instrs)
				kept = slices.Delete(kept, last, last+1)
			}
			kept, last = append(kept, in), -1
			if isOneSided(in) {
				last = len(kept) - 1
			}
		}
		b.Instrs = kept
	}
}

// isOneSided reports whether in is a branch that gives nothing, and has no else.
func isOneSided(in *ir.Instr) bool {
	return in.Op == ir.OpIf && len(in.Results)+len(in.Blocks[1].Instrs) == 0 &&
		in.Blocks[0].Exit.Kind == ir.Yield && in.Blocks[1].Exit.Kind == ir.Yield
}
