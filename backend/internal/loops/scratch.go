package loops

// A cipher keeps its state in a short array, which plain loops fill and empty. Once
// those are unrolled, every index into it is a constant, and opt.Registers makes
// values of its elements. The loop over the blocks can then be the lanes.

import (
	"slices"

	"example.com/elevator/backend/internal/ir"
	"example.com/elevator/backend/internal/remark"
)

// UnrollScratch unrolls the constant loops that index a short array, if each
// iteration of a longer loop around them starts that array anew.
var UnrollScratch = Pass{rule: (*rewriter).unrollScratch, times: 1}

const (
	maxScratchLength = 64
	// maxIndexDepth is how many operations a constant index may be made of.
	maxIndexDepth = 8
)

func (r *rewriter) unrollScratch(loop *ir.Instr) bool {
	trips, known := r.Loop(loop).Trips()
	if !known || trips > maxScratchLength || int(trips)*sizeOf(loop) > maxNest || loop.Blocks[0].ExitsEarly() {
		return false
	}
	var array *ir.Value
	for in := range within(loop) {
		access, ok := in.Access()
		if ok && access.Array.From(ir.OpAlloc) != nil && mentions(access.Index, counterOf(loop), maxIndexDepth) {
			array = access.Array
		}
	}
	if array == nil || !r.couldBeRegisters(array) || !slices.ContainsFunc(r.Outer(loop), func(outer *ir.Instr) bool { return r.startsAnew(array, outer) }) {
		return false
	}
	return r.unrollFully(loop, "unrolled, so that "+remark.Value(array, "an array")+" can live in registers")
}

func mentions(v, part *ir.Value, depth int) bool {
	return v == part || depth > 0 && v.Def != nil && slices.ContainsFunc(v.Def.Args, func(arg *ir.Value) bool { return mentions(arg, part, depth-1) })
}

// couldBeRegisters reports whether a new array is short, and is only ever indexed
// by what unrolling would make constants.
func (r *rewriter) couldBeRegisters(array *ir.Value) bool {
	if length := r.Of(array.Def.Args[0]); !length.IsConst() || length.Const > maxScratchLength {
		return false
	}
	counters := map[*ir.Value]bool{}
	var isStatic func(v *ir.Value, depth int) bool
	isStatic = func(v *ir.Value, depth int) bool {
		in := v.Def
		return counters[v] || in != nil && depth > 0 && (in.Op == ir.OpConst || in.Op == ir.OpArith || in.Op == ir.OpLookup) &&
			!slices.ContainsFunc(in.Args, func(arg *ir.Value) bool { return !isStatic(arg, depth-1) })
	}
	for in := range r.f.Body.All() {
		if in.Op == ir.OpFor {
			_, counters[counterOf(in)] = r.Loop(in).Trips()
		}
		access, isAccess := in.Access()
		if slices.Contains(in.Args, array) && in.Op != ir.OpLen && !(isAccess && isStatic(access.Index, maxIndexDepth)) {
			return false
		}
	}
	return true
}

// startsAnew reports whether a long loop makes an array, or writes it before it reads it.
func (r *rewriter) startsAnew(array *ir.Value, loop *ir.Instr) bool {
	if trips, known := r.Loop(loop).Trips(); known && trips <= maxScratchLength {
		return false
	}
	for in := range within(loop) {
		if access, ok := in.Access(); in == array.Def || ok && access.Array == array {
			return in == array.Def || access.Writes
		}
	}
	return false
}
