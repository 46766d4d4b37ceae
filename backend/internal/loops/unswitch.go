package loops

import (
	"slices"

	"example.com/elevator/backend/internal/ir"
	"example.com/elevator/backend/internal/remark"
)

// Unswitch moves a branch on an invariant out of a nest, which it copies for each
// outcome.
var Unswitch = Pass{rule: (*rewriter).unswitch, outerFirst: true, times: 2}

// maxUnswitched is the most instructions of a nest that is copied.
const maxUnswitched = 300

func (r *rewriter) unswitch(loop *ir.Instr) bool {
	if sizeOf(loop) > maxUnswitched {
		return false
	}
	for in := range within(loop) {
		fails := slices.ContainsFunc(in.Blocks, func(b *ir.Block) bool { return b.Exit.Kind == ir.Panic })
		if in.Op != ir.OpIf || fails || !r.Precedes(in.Args[0], loop) {
			continue
		}
		if in.Span.File != nil {
			r.log.Changed(loop, "a version for each outcome of %s", remark.Value(in.Args[0], "a test that does not change"))
		}
		// The clean-up settles the test in each copy.
		version := func() []*ir.Value { return r.emit(loop.Clone(renaming{})) }
		for i, v := range r.choose(in.Args[0], version, version) {
			r.replaced[loop.Results[i]] = v
		}
		return true
	}
	return false
}
