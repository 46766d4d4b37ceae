package reshape

import (
	"slices"

	"example.com/elevator/backend/internal/affine"
	"example.com/elevator/backend/internal/ir"
	"example.com/elevator/internal/num"
)

// Carry keeps xs[best] in a variable of its own, in loops like
//
//	if xs[i] > xs[best] then best := i
//
// where reading it anew would chain each iteration to the one before.
func Carry(f *ir.Func) {
	for _, block := range slices.Collect(f.Body.Blocks()) {
		var b affine.Builder
		for _, in := range block.Instrs {
			if in.Op == ir.OpFor && onlyReads(in.Blocks[0]) {
				for i := range in.Results {
					carry(&b, in, i)
				}
			}
			b.Instrs = append(b.Instrs, in)
		}
		block.Instrs = b.Instrs
	}
}

// onlyReads reports whether a body can have no effect but an index out of range.
func onlyReads(body *ir.Block) bool {
	return body.Exit.Kind == ir.Yield && !slices.ContainsFunc(body.Instrs, func(in *ir.Instr) bool {
		return in.Op != ir.OpLoad && (len(in.Blocks) > 0 || in.Effects() != 0)
	})
}

// carry adds to a loop the element that its variable i indexes, if each new
// value of the variable comes with its element.
func carry(b *affine.Builder, loop *ir.Instr, i int) {
	body := loop.Blocks[0]
	choice := body.Exit.Args[i].From(ir.OpSelect)
	if choice == nil || choice.Args[2] != body.Params[1+i] {
		return
	}
	at := slices.IndexFunc(body.Instrs, func(in *ir.Instr) bool { return in.Op == ir.OpLoad && in.Args[1] == choice.Args[2] })
	if at < 0 {
		return
	}
	kept, array := body.Instrs[at], body.Instrs[at].Args[0]
	taken := slices.IndexFunc(body.Instrs, func(in *ir.Instr) bool {
		return in.Op == ir.OpLoad && in.Args[0] == array && in.Args[1] == choice.Args[1]
	})
	if taken < 0 || taken == at || slices.Contains(body.Params, array) || slices.Contains(body.Instrs, array.Def) {
		return
	}
	element := kept.Results[0]
	next := ir.NewInstr(ir.OpSelect, choice.Span, []*ir.Value{choice.Args[0], body.Instrs[taken].Results[0], element}, element.Type)

	// Only a loop that runs would have read the first element.
	b.Span = kept.Span
	read := b.Nested(func() []*ir.Value {
		return slices.Clone(b.Emit(ir.OpLoad, []*ir.Value{array, loop.Args[2+i]}, element.Type).Results)
	})
	skip := b.Nested(func() []*ir.Value { return slices.Clone(b.Emit(ir.OpZero, nil, element.Type).Results) })
	first := b.If(b.Arith(num.Lt, ir.Bool, loop.Args[0], loop.Args[1]), read, skip, element.Type).Results[0]

	element.Def, element.Name = nil, "element"
	body.Params, body.Exit.Args = append(body.Params, element), append(body.Exit.Args, next.Results[0])
	body.Instrs = append(slices.Delete(body.Instrs, at, at+1), next)
	loop.Args, loop.Results = append(loop.Args, first), append(loop.Results, &ir.Value{Type: element.Type, Def: loop})
}
