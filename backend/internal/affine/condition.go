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
	if l, ok := e.Plain(); ok {
		room := length.Shift(l.From.Const - e.High)
		if spare := room.Minus(l.To); e.Low < 0 || spare.IsSmall() && !length.IsConst() && room.Const <= 0 {
			return b.Truth(e.Low < 0 || spare.Const < 0)
		}
		if to, ok := l.To.Value(); ok && atMost(to, room, 3) {
			return b.Truth(false)
		}
		return b.Compare(room, num.Lt, l.To)
	}
	if len(e.Sweeps) == 0 {
		if low.IsConst() {
			return b.Or(b.Truth(low.Const < 0), b.Compare(length, num.Le, high))
		}
		return b.Or(b.Compare(low, num.Lt, Constant(0)), b.Compare(low, num.Ge, length.Shift(e.Low-e.High)))
	}
	if s := e.Sweeps[0]; len(e.Sweeps) == 1 && (s.Stride.Is(1) || s.Stride.Is(-1)) {
		// Once the first indexes are in range, none of this overflows.
		escapes := b.Escapes(Extent{Base: e.Base, Low: e.Low, High: e.High}, length)
		count, room := s.Loop.Count(), length.Minus(high)
		if s.Stride.Is(-1) {
			room = low.Shift(1)
		}
		if s.Loop.Unsigned || !s.Loop.From.IsSmall() || s.Loop.From.Const < 0 {
			escapes = b.Or(escapes, b.Compare(count, num.Lt, Constant(0)))
		}
		return b.Or(escapes, b.Compare(count, num.Gt, room))
	}
	reach, first := b.reach(e), b.Value(low)
	room := b.Arith(num.Sub, ir.Int, b.Value(length), reach[1])
	return b.Or(b.Arith(num.Lt, ir.Bool, first, reach[0]), b.Arith(num.Ge, ir.Bool, first, room))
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
	if b.lastReach != nil && b.lastReach.key == key && slices.Contains(b.Instrs[max(0, len(b.Instrs)-nearby):], b.lastReach.call) {
		return b.lastReach.call.Results
	}
	reach := []*ir.Value{b.Int(0), b.Int(e.High - e.Low)}
	for _, s := range e.Sweeps {
		call := b.Emit(ir.OpExtern, append(reach, b.Value(s.Stride), b.Value(s.Loop.Count())), ir.Int, ir.Int)
		call.Extern, b.lastReach = sweep, &reached{key, call}
		reach = slices.Clone(call.Results)
		reach[0].Name, reach[1].Name = "back", "ahead"
	}
	return reach
}

// A reached is the latest call of Sweep, which the rows of a stencil can share
// if it is among the nearby instructions of the same block.
type reached struct {
	key  string
	call *ir.Instr
}

const nearby = 128

// Plain returns the one loop of e, if its indexes are that loop's counter plus
// constants. One comparison then checks them.
func (e Extent) Plain() (Loop, bool) {
	if len(e.Sweeps) != 1 {
		return Loop{}, false
	}
	s := e.Sweeps[0]
	return s.Loop, e.Base.Is(0) && s.Stride.Is(1) && s.Loop.From.IsSmall() && !s.Loop.Unsigned
}
