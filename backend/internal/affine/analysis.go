package affine

import (
	"slices"

	"example.com/elevator/backend/internal/ir"
	"example.com/elevator/internal/num"
)

// A value whose polynomial would be larger than this is an atom, which keeps
// the analysis linear.
const (
	maxTerms  = 12
	maxDegree = 4
)

// An Analysis knows the polynomials of one function, and where it defines each
// value. Values that are added later come after all others.
type Analysis struct {
	polys     map[*ir.Value]Poly
	positions map[*ir.Value]int
	starts    map[*ir.Instr]int
	next      int
}

// Analyse returns the analysis of f.
func Analyse(f *ir.Func) *Analysis {
	a := &Analysis{polys: map[*ir.Value]Poly{}, positions: map[*ir.Value]int{}, starts: map[*ir.Instr]int{}}
	a.block(f.Body)
	return a
}

func (a *Analysis) block(b *ir.Block) {
	a.define(b.Params)
	for _, in := range b.Instrs {
		if in.Op == ir.OpConst {
			continue
		}
		a.starts[in] = a.next
		for _, nested := range in.Blocks {
			a.block(nested)
		}
		a.results(in)
	}
}

func (a *Analysis) results(in *ir.Instr) {
	a.define(in.Results)
	p, ok := a.expand(in)
	if ok && len(p.Terms) <= maxTerms && !slices.ContainsFunc(p.Terms, tooLong) {
		a.polys[in.Results[0]] = p
	}
	// A branch may give the same either way, as when both arms add one to a count.
	for _, v := range in.Results {
		if v.Kind() != num.Int {
			continue
		}
		if choices := Choices(v); len(choices) == 2 && a.Of(choices[0]).Equal(a.Of(choices[1])) {
			a.polys[v] = a.Of(choices[0])
		}
	}
}

func tooLong(t Term) bool { return len(t.Atoms) > maxDegree }

func (a *Analysis) define(values []*ir.Value) {
	for _, v := range values {
		a.positions[v] = a.next
		a.next += 2
	}
}

// expand returns the polynomial of the result of in, if it has one.
func (a *Analysis) expand(in *ir.Instr) (Poly, bool) {
	if in.Op == ir.OpLen {
		return a.Len(in.Args[0]), true
	}
	if in.Op != ir.OpArith {
		return Poly{}, false
	}
	kind, from := in.Results[0].Kind(), in.Args[0].Kind()
	if !num.Integers.Has(kind) || kind.Bits() != 64 || !num.Integers.Has(from) {
		return Poly{}, false
	}
	x := a.Of(in.Args[0])
	switch op := in.Arith; {
	case op == num.Add:
		return x.Plus(a.Of(in.Args[1])), true
	case op == num.Mul:
		return x.Times(a.Of(in.Args[1])), true
	case op == num.Sub:
		return x.Minus(a.Of(in.Args[1])), kind != num.Nat
	case op == num.Neg:
		return x.Scaled(-1), kind != num.Nat
	case op == num.Shl:
		count := a.Of(in.Args[1])
		return x.Scaled(1 << uint64(count.Const)), count.IsConst() && count.Const >= 0
	case op == num.Convert:
		return x, kind != num.Nat || num.Unsigned.Has(from)
	}
	return Poly{}, false
}

// Of returns the integer v, converted to int.
func (a *Analysis) Of(v *ir.Value) Poly {
	if c, ok := v.Constant(); ok {
		return Constant(c.Int())
	}
	if _, seen := a.positions[v]; !seen && v.Def != nil && len(v.Def.Results) == 1 {
		a.results(v.Def)
	}
	if p, ok := a.polys[v]; ok {
		return p
	}
	return a.atom(v).Poly()
}

// IsAtom reports whether the analysis does not look into v.
func (a *Analysis) IsAtom(v *ir.Value) bool {
	atom, _ := a.Of(v).Value()
	return atom == v
}

// Unknown returns an atom that stands for no value of the function.
func (a *Analysis) Unknown(name string) Atom { return a.atom(&ir.Value{Type: ir.Int, Name: name}) }

// Len returns the length of an array.
func (a *Analysis) Len(array *ir.Value) Poly {
	if window := array.From(ir.OpWindow); window != nil {
		return a.Of(window.Args[2])
	}
	if text, known := array.Constant(); known {
		return Constant(int64(len(text.Text())))
	}
	return a.atom(array).Poly()
}

func (a *Analysis) atom(v *ir.Value) Atom {
	if _, ok := a.positions[v]; !ok {
		a.define([]*ir.Value{v})
	}
	return Atom{v, a.positions[v]}
}

// Precedes reports whether v is defined before in starts. Both must be visible
// from one place, and in must not be a constant.
func (a *Analysis) Precedes(v *ir.Value, in *ir.Instr) bool {
	position, ok := a.positions[v]
	return ok && position < a.starts[in]
}

// An Access is what a load, a store or an OpLookup reaches: Width elements from Index.
type Access struct {
	// Array is nil for a constant table.
	Array         *ir.Value
	Index, Length Poly
	Width         int64
}

// Access describes in, if it indexes an array or a table.
func (a *Analysis) Access(in *ir.Instr) (Access, bool) {
	if in.Op == ir.OpLookup {
		return Access{nil, a.Of(in.Args[0]), Constant(int64(len(in.Table))), 1}, true
	}
	access, ok := in.Access()
	if !ok {
		return Access{}, false
	}
	return Access{access.Array, a.Of(access.Index), a.Len(access.Array), int64(access.Width)}, true
}

// A Loop is the range of the counter of an OpFor.
type Loop struct {
	Counter  Atom
	From, To Poly
	// Unsigned says that From and To compare as uints.
	Unsigned bool
}

// Loop describes an OpFor.
func (a *Analysis) Loop(in *ir.Instr) Loop {
	counter := in.Blocks[0].Params[0]
	kind := counter.Kind()
	return Loop{a.atom(counter), a.Of(in.Args[0]), a.Of(in.Args[1]), kind == num.Nat || kind == num.Uint64}
}

// SameRange reports whether two loops have the same bounds.
func (l Loop) SameRange(other Loop) bool {
	return l.From.Equal(other.From) && l.To.Equal(other.To) && l.Unsigned == other.Unsigned
}

// Count returns the number of iterations of a loop that is not empty.
func (l Loop) Count() Poly { return l.To.Minus(l.From) }

// Trips returns the number of iterations, if the bounds are small constants.
func (l Loop) Trips() (int64, bool) {
	known := l.From.IsSmall() && l.To.IsSmall() && !(l.Unsigned && l.From.Const|l.To.Const < 0)
	return max(0, l.To.Const-l.From.Const), known
}

// Size returns the number of instructions in the blocks of in, without constants.
// It stops counting once that exceeds limit.
func Size(in *ir.Instr, limit int) (n int) {
	for _, b := range in.Blocks {
		for nested := range b.All() {
			if nested.Op != ir.OpConst {
				n++
			}
			if n > limit {
				return n
			}
		}
	}
	return n
}
