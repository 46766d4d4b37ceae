package opt

// Two loops over one range become one if running them turn by turn cannot be
// told from running them one after the other. That is so when neither can panic,
// the second needs no result of the first, and wherever one writes an array that
// the other touches, both touch only the element at the counter. Bounds checks
// must have been hoisted first, since an unchecked access can panic.

import (
	"slices"

	"example.com/elevator/backend/internal/ir"
	"example.com/elevator/internal/source"
)

// Limits on a fused loop, which the registers must hold.
const (
	maxFusedArrays = 8
	maxFusedSize   = 256
)

// Fuse merges neighbouring element-wise loops that share an array. It returns
// the span of each loop that is gone, with that of the loop it joined.
func Fuse(f *ir.Func) (joined [][2]source.Span) {
	r := rootsOf(f)
	for b := range f.Body.Blocks() {
		// The latest loop is held back while pure instructions move ahead of it.
		var held *elementwise
		instrs := b.Instrs
		b.Instrs = nil
		for _, in := range instrs {
			next := asElementwise(in)
			switch {
			case held != nil && isPure(in) && !held.feeds(in):
				b.Instrs = append(b.Instrs, in)
				continue
			case held != nil && next != nil && held.accepts(next, r):
				joined = append(joined, [2]source.Span{in.Span, held.loop.Span})
				held.absorb(next)
				continue
			case held != nil:
				b.Instrs = append(b.Instrs, held.loop)
			}
			if held = next; held == nil {
				b.Instrs = append(b.Instrs, in)
			}
		}
		if held != nil {
			b.Instrs = append(b.Instrs, held.loop)
		}
	}
	return joined
}

// An elementwise is an innermost For whose only effects are loads and stores
// that cannot panic.
type elementwise struct {
	loop   *ir.Instr
	arrays []arrayUse
	size   int
}

type arrayUse struct {
	array *ir.Value
	// elsewhere is set if some index is not the counter.
	written, elsewhere bool
}

func asElementwise(loop *ir.Instr) *elementwise {
	if loop.Op != ir.OpFor || loop.Blocks[0].Exit.Kind != ir.Yield {
		return nil
	}
	e, body := &elementwise{loop: loop}, loop.Blocks[0]
	for in := range body.All() {
		e.size++
		switch {
		case e.size > maxFusedSize:
			return nil
		case (in.Op == ir.OpLoad || in.Op == ir.OpStore) && in.InBounds:
			e.add(arrayUse{in.Args[0], in.Op == ir.OpStore, in.Args[1] != body.Params[0]})
		case in.Op == ir.OpIf && in.Blocks[0].Exit.Kind == ir.Yield && in.Blocks[1].Exit.Kind == ir.Yield:
		case len(in.Blocks) > 0 || in.Effects().Has(ir.Writes|ir.Stops):
			return nil
		}
	}
	return e
}

func (e *elementwise) add(use arrayUse) {
	i := slices.IndexFunc(e.arrays, func(known arrayUse) bool { return known.array == use.array })
	if i < 0 {
		e.arrays = append(e.arrays, use)
		return
	}
	e.arrays[i].written = e.arrays[i].written || use.written
	e.arrays[i].elsewhere = e.arrays[i].elsewhere || use.elsewhere
}

// feeds reports whether in uses a result of the loop.
func (e *elementwise) feeds(in *ir.Instr) bool {
	for operand := range in.Operands() {
		if (*operand).Def == e.loop {
			return true
		}
	}
	return false
}

func (e *elementwise) accepts(next *elementwise, r roots) bool {
	if !slices.Equal(e.loop.Args[:2], next.loop.Args[:2]) || e.size+next.size > maxFusedSize || e.feeds(next.loop) {
		return false
	}
	shared := 0
	for _, a := range e.arrays {
		for _, b := range next.arrays {
			if a.array == b.array {
				shared++
			}
			if (a.written || b.written) && r.mayAlias(a.array, b.array) && (a.array != b.array || a.elsewhere || b.elsewhere) {
				return false
			}
		}
	}
	return shared > 0 && len(e.arrays)+len(next.arrays)-shared <= maxFusedArrays
}

func (e *elementwise) absorb(next *elementwise) {
	body, added := e.loop.Blocks[0], next.loop.Blocks[0]
	for operand := range added.Operands() {
		if *operand == added.Params[0] {
			*operand = body.Params[0]
		}
	}
	body.Params = slices.Concat(body.Params, added.Params[1:])
	body.Instrs = slices.Concat(body.Instrs, added.Instrs)
	body.Exit.Args = slices.Concat(body.Exit.Args, added.Exit.Args)
	e.loop.Args = slices.Concat(e.loop.Args, next.loop.Args[2:])
	for _, result := range next.loop.Results {
		result.Def = e.loop
	}
	e.loop.Results = slices.Concat(e.loop.Results, next.loop.Results)
	for _, use := range next.arrays {
		e.add(use)
	}
	e.size += next.size
}
