package affine

import (
	"slices"

	"example.com/elevator/backend/internal/ir"
	"example.com/elevator/internal/gotype"
	"example.com/elevator/internal/num"
)

// Bound returns a bound of l, of a type that compares as its counter does.
func (b *Builder) Bound(l Loop, bound Poly) *ir.Value {
	if l.Unsigned {
		return b.Convert(b.Value(bound), ir.Scalar{Kind: num.Uint64})
	}
	return b.Value(bound)
}

// Runs returns the condition that l is not empty.
func (b *Builder) Runs(l Loop) *ir.Value {
	if trips, known := l.Trips(); known {
		return b.Truth(trips > 0)
	}
	if l.Unsigned {
		return b.Arith(num.Gt, ir.Bool, b.Bound(l, l.To), b.Bound(l, l.From))
	}
	return b.Compare(l.To, num.Gt, l.From)
}

var (
	goInt = &gotype.Type{Kind: num.Int}
	sweep = &gotype.Func{
		Package: "example.com/elevator/runtime/index", Name: "Sweep",
		Params: []*gotype.Type{goInt, goInt, goInt, goInt}, Results: []*gotype.Type{goInt, goInt},
	}
)

// Escapes returns the condition that e is not inside an array of that length.
func (b *Builder) Escapes(e Extent, length Poly) *ir.Value {
	low, high := e.Base.Shift(e.Low), e.Base.Shift(e.High)
	switch {
	case len(e.Sweeps) == 0 && low.IsConst():
		return b.Or(b.Truth(low.Const < 0), b.Compare(length, num.Le, high))
	case len(e.Sweeps) == 0:
		return b.Or(b.Compare(low, num.Lt, Constant(0)), b.Compare(low, num.Ge, length.Shift(e.Low-e.High)))
	case len(e.Sweeps) == 1 && e.Sweeps[0].Stride.IsSmall():
		return b.lineEscapes(e, length)
	}
	reach := b.reach(e)
	return b.Or(b.Apply(num.Gt, reach[0], b.Value(low)), b.Apply(num.Ge, reach[1], b.Value(length.Minus(low))))
}

// lineEscapes is Escapes for one loop and a constant stride.
func (b *Builder) lineEscapes(e Extent, length Poly) *ir.Value {
	l, stride := e.Sweeps[0].Loop, e.Sweeps[0].Stride.Const
	low, high := e.Base.Shift(e.Low), e.Base.Shift(e.High)
	if offset := high.Minus(l.From); stride == 1 && offset.IsSmall() && !l.Unsigned {
		// The indexes are the counter plus constants, so its bounds decide.
		early, room := b.Compare(l.From, num.Lt, l.From.Minus(low)), length.Minus(offset)
		if spare := room.Minus(l.To); spare.IsSmall() && !length.IsConst() && room.Const <= 0 {
			return b.Or(early, b.Truth(spare.Const < 0))
		}
		if to, ok := l.To.Value(); ok && atMost(to, room, 3) {
			return early
		}
		return b.Or(early, b.Compare(room, num.Lt, l.To))
	}
	// Once the first indexes are in range, what follows cannot overflow.
	escapes := b.Truth(low.Const < 0)
	if !high.IsSmall() || stride < 0 {
		escapes = b.Escapes(Extent{Base: e.Base, Low: e.Low, High: e.High}, length)
	}
	if l.Unsigned || !l.From.IsSmall() || l.From.Const < 0 {
		escapes = b.Or(escapes, b.Compare(l.Count(), num.Lt, Constant(0)))
	}
	room, step := length.Minus(high).Shift(stride-1), stride
	if stride < 0 {
		room, step = low.Shift(-stride), -stride
	}
	fitting := b.Value(room)
	if step > 1 {
		fitting = b.Apply(num.Div, fitting, b.Int(step))
	}
	return b.Or(escapes, b.Apply(num.Lt, fitting, b.Value(l.Count())))
}

// AtMostLen reports whether p is the length of an array, or a minimum that includes it.
func AtMostLen(p Poly, array *ir.Value) bool {
	v, single := p.Value()
	return single && (v == array || atMost(v, Atom{Value: array}.Poly(), 3))
}

// atMost reports whether v is a minimum, nested up to depth, that includes length.
func atMost(v *ir.Value, length Poly, depth int) bool {
	if def := v.From(ir.OpLen); def != nil {
		return length.IsLenOf(def.Args[0])
	}
	def := v.FromArith(num.Min)
	return def != nil && depth > 0 && (atMost(def.Args[0], length, depth-1) || atMost(def.Args[1], length, depth-1))
}

// reach returns how far back and ahead of its first index e goes.
func (b *Builder) reach(e Extent) []*ir.Value {
	key := Extent{Base: Constant(e.High - e.Low), Sweeps: e.Sweeps}.Key()
	if call := b.sweeps[key]; call != nil && slices.Contains(b.Instrs[max(0, len(b.Instrs)-nearby):], call) {
		return call.Results
	}
	ahead, sweeps := Constant(e.High-e.Low), e.Sweeps
	// A row that reaches no further than its loop's bound needs no care for overflow.
	if i := slices.IndexFunc(sweeps, func(s Sweep) bool {
		return s.Stride.Is(1) && !s.Loop.Unsigned && s.Loop.From.IsSmall() && s.Loop.From.Const >= max(0, ahead.Const-1)
	}); i >= 0 {
		ahead, sweeps = ahead.Plus(sweeps[i].Loop.Count()).Shift(-1), slices.Concat(sweeps[:i], sweeps[i+1:])
	}
	if b.sweeps == nil {
		b.sweeps = map[string]*ir.Instr{}
	}
	reach := []*ir.Value{b.Int(0), b.Value(ahead)}
	for _, s := range sweeps {
		call := b.Emit(ir.OpExtern, append(reach, b.Value(s.Stride), b.Value(s.Loop.Count())), ir.Int, ir.Int)
		call.Extern, b.sweeps[key] = sweep, call
		reach = slices.Clone(call.Results)
		reach[0].Name, reach[1].Name = "back", "ahead"
	}
	return reach
}

// nearby is how far back in a block a call of Sweep is shared.
const nearby = 128

// PassesWhenEmpty reports whether Escapes is false of e if its one loop is empty,
// as it is for xs[i] or xs[4 * i + 3] with i in 0 .. n.
func (e Extent) PassesWhenEmpty() bool {
	if len(e.Sweeps) != 1 {
		return false
	}
	s := e.Sweeps[0]
	return e.Base.Is(0) && s.Loop.From.Is(0) && !s.Loop.Unsigned && s.Stride.IsSmall() && 0 <= e.Low && e.High < s.Stride.Const
}
