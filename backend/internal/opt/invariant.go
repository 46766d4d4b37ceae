package opt

import "example.com/elevator/backend/internal/ir"

// HoistInvariants moves each pure operation out of the loops that do not change
// its operands. It leaves those under a branch, which may never run.
func HoistInvariants(f *ir.Func) {
	var h hoister
	h.block(f.Body, 0)
}

type hoister struct {
	// open holds the blocks being rebuilt, outermost first. An instruction that
	// is appended to one comes just before the next.
	open []*ir.Block
	// level holds the index in open of the block that defines a value.
	level ir.Table[int]
}

// block rebuilds b. Only loops lie between it and the block at level floor.
func (h *hoister) block(b *ir.Block, floor int) {
	here, instrs := len(h.open), b.Instrs
	h.open, b.Instrs = append(h.open, b), nil
	for _, param := range b.Params {
		*h.level.At(param) = here
	}
	for _, in := range instrs {
		level := here
		if isPure(in) {
			level = floor
			for _, arg := range in.Args {
				level = max(level, *h.level.At(arg))
			}
		}
		for _, nested := range in.Blocks {
			if in.Op == ir.OpFor || in.Op == ir.OpLoop {
				h.block(nested, floor)
			} else {
				h.block(nested, here+1)
			}
		}
		h.open[level].Instrs = append(h.open[level].Instrs, in)
		for _, result := range in.Results {
			*h.level.At(result) = level
		}
	}
	h.open = h.open[:here]
}
