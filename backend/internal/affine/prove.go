package affine

import (
	"example.com/elevator/backend/internal/ir"
	"example.com/elevator/internal/num"
)

// shortDepth is how many operations and loops isShort looks through.
const shortDepth = 8

// InRange reports whether x is sure to lie inside its array, wherever it stands
// in some OpFors, as xs[2 * i + 1] does for i in 0 .. len xs / 2. The proof rests
// only on arithmetic that cannot wrap.
func (a *Analysis) InRange(x Access, loops []*ir.Instr) bool {
	f := &facts{Analysis: a, loops: loops, strict: true}
	if x.Index.Any(func(atom Atom) bool { return !f.isShortAtom(atom, shortDepth) }) || !f.isExact(x.Length) {
		return false
	}
	given := f.gather([]Poly{x.Index, x.Length})
	return given.Implies(x.Index) && given.Implies(x.Length.Minus(x.Index).Shift(-x.Width))
}

// isExact reports whether p may be taken for the Int that the program computes.
func (f *facts) isExact(p Poly) bool {
	v, single := p.Value()
	return !f.strict || single && (v.Kind() == num.Int || ir.Elem(v.Type) != nil) || f.isShort(p, shortDepth)
}

// isShort reports whether p is about as small as a length, and so far from wrapping.
func (f *facts) isShort(p Poly, depth int) bool {
	sum := int64(0)
	for _, t := range p.Terms {
		sum += min(max(t.Scale, -1), 1)
		if !Small(t.Scale) || len(t.Atoms) > 1 || max(t.Scale, -t.Scale) > f.divisor(t.Atoms[0].Value) || !f.isShortAtom(t.Atoms[0], depth) {
			return false
		}
	}
	return Small(p.Const) && (len(p.Terms) < 2 || len(p.Terms) == 2 && sum == 0)
}

// divisor returns the constant by which v, or the bound of the counter v, was
// divided, or 1. So many times a short v is short too.
func (f *facts) divisor(v *ir.Value) int64 {
	if loop := f.loopOf(v); loop != nil && f.Of(loop.Args[0]).Is(0) {
		v = loop.Args[1]
	}
	if in := v.FromArith(num.Div); in != nil && f.Of(in.Args[1]).IsSmall() {
		return max(1, f.Of(in.Args[1]).Const)
	}
	return 1
}

func (f *facts) loopOf(counter *ir.Value) *ir.Instr {
	for _, loop := range f.loops {
		if loop.Blocks[0].Params[0] == counter {
			return loop
		}
	}
	return nil
}

func (f *facts) isShortAtom(a Atom, depth int) bool {
	v := a.Value
	if a.IsLen() {
		// Elements that take no memory may be any number.
		return ir.Size(ir.Elem(v.Type)) > 0
	}
	if _, _, known := Range(v); known && f.divisor(v) == 1 || depth == 0 || v.Kind() != num.Int {
		return known && f.divisor(v) == 1
	}
	short := func(v *ir.Value) bool { return f.isShort(f.Of(v), depth-1) }
	// atMost also admits a large constant, for the other operand of a minimum.
	atMost := func(x, limit *ir.Value) bool {
		return short(x) && (short(limit) || f.Of(limit).IsConst() && f.Of(limit).Const >= 0)
	}
	if loop := f.loopOf(v); loop != nil {
		return short(loop.Args[0]) && short(loop.Args[1])
	}
	switch in := v.Def; {
	case in == nil:
	case in.Op == ir.OpSelect:
		return short(in.Args[1]) && short(in.Args[2])
	case in.Op != ir.OpArith:
	case in.Arith == num.Div, in.Arith == num.Shr:
		return short(in.Args[0])
	case in.Arith == num.Max:
		return short(in.Args[0]) && short(in.Args[1])
	case in.Arith == num.Min:
		return atMost(in.Args[0], in.Args[1]) || atMost(in.Args[1], in.Args[0])
	}
	return false
}
