package depend

// An index into a matrix, i*n + j, is not linear. But a difference of two such
// indexes, n·X + Y, is zero only in a few cases that are: X and Y are both zero,
// or n is not positive, or Y reaches a whole row, which the range of j rules out.
// Each case is a system of its own.

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"example.com/elevator/backend/internal/affine"
	"example.com/elevator/backend/internal/ir"
)

// An Order relates the iterations of one loop in which two accesses happen.
type Order uint8

// The second access is in the Same iteration as the first, in a Later or an
// Earlier one, or in Any.
const (
	Any Order = iota
	Same
	Later
	Earlier
)

// MayMeet reports whether x and y may reach the same element, with one of them
// writing it. Orders relates the loops around the two, from the outside in, and
// is Any for those that it leaves out.
func (n *Nest) MayMeet(x, y *Access, orders ...Order) bool { return len(n.meetings(x, y, orders)) > 0 }

// MayMeetBelow is MayMeet for the case that ofY, when y happens, is less than ofX
// when x does.
func (n *Nest) MayMeetBelow(x, y *Access, ofY, ofX affine.Poly, orders ...Order) bool {
	below := ofX.Minus(ofY.Substitute(n.renaming(x, y, orders))).Shift(-1)
	return slices.ContainsFunc(n.meetings(x, y, orders), func(s affine.System) bool { return s.With(below).Feasible() })
}

func (n *Nest) distance(level int) affine.Atom {
	for len(n.distances) <= level {
		d := n.Unknown("distance")
		n.distances, n.depths[d.Value] = append(n.distances, d), math.MaxInt
	}
	return n.distances[level]
}

// A question is all that the meetings of two accesses depend on.
type question struct {
	x, y *ir.Instr
	text string
}

// meetings returns a system for each way in which x and y may meet.
func (n *Nest) meetings(x, y *Access, orders []Order) []affine.System {
	if !n.Conflict(x, y) {
		return nil
	}
	// Arrays that may overlap do so at an unknown distance.
	var gap affine.Poly
	if x.Array == y.Array && !n.Defines(x.Array) || ir.MayCoincide(x.Array, y.Array) {
		gap = y.Index.Substitute(n.renaming(x, y, orders)).Minus(x.Index)
	}
	if x.Width > 1 || y.Width > 1 {
		gap = gap.Plus(n.part.Poly())
	}
	if gap.IsSmall() && gap.Const != 0 {
		return nil
	}
	q := question{x.Loops[len(x.Loops)-1], y.Loops[len(y.Loops)-1], fmt.Sprint(gap.Key(), orders, x.Width, y.Width)}
	systems, known := n.solved[q]
	if !known {
		systems = n.solve(n.context(x, y, orders), gap, slices.Concat(n.around, x.Loops, y.Loops))
		n.solved[q] = systems
	}
	return systems
}

// renaming returns the value that each atom has when y happens, in terms of
// those when x does.
func (n *Nest) renaming(x, y *Access, orders []Order) func(affine.Atom) affine.Poly {
	shared := 0
	for shared < len(orders) && orders[shared] == Same && x.Loops[shared] == y.Loops[shared] {
		shared++
	}
	return func(a affine.Atom) affine.Poly {
		if n.depths[a.Value] <= shared {
			return a.Poly()
		}
		for level, order := range orders {
			if order == Any || y.Loops[level].Blocks[0].Params[0] != a.Value {
				continue
			}
			counter := n.Loop(x.Loops[level]).Counter.Poly()
			switch order {
			case Later:
				return counter.Plus(n.distance(level).Poly())
			case Earlier:
				return counter.Minus(n.distance(level).Poly())
			}
			return counter
		}
		return a.Primed().Poly()
	}
}

// context returns what is known if both x and y happen, in iterations so ordered.
func (n *Nest) context(x, y *Access, orders []Order) affine.System {
	s := n.Given(x).And(n.Given(y).Substitute(n.renaming(x, y, orders)))
	for level, order := range orders {
		if order == Later || order == Earlier {
			s = s.With(n.distance(level).Poly().Shift(-1))
		}
	}
	if part := n.part.Poly(); x.Width > 1 || y.Width > 1 {
		s = s.With(part.Shift(x.Width-1), affine.Constant(y.Width-1).Minus(part))
	}
	return s
}

// solve returns the feasible cases in which gap is zero.
func (n *Nest) solve(s affine.System, gap affine.Poly, loops []*ir.Instr) []affine.System {
	plain := feasible(s.WithZero(gap))
	if len(plain) == 0 {
		return nil
	}
	pitch, ok := n.pitch(gap, loops)
	if !ok {
		return plain
	}
	rows, rest := gap.Divide(pitch)
	cases := n.solve(s.WithZero(rest), rows, loops)
	if rest.Is(0) {
		cases = append(cases, feasible(s.WithZero(pitch))...)
	} else {
		positive := s.With(pitch.Shift(-1))
		cases = append(cases, feasible(
			s.With(pitch.Scaled(-1)),
			positive.With(rows.Shift(-1), rest.Plus(pitch).Scaled(-1)),
			positive.With(rows.Negative(), rest.Minus(pitch)),
		)...)
	}
	// Where only invariants are multiplied, the plain system gives the exact condition.
	if len(cases) > 0 && !rows.Any(n.Varies) {
		return plain
	}
	return cases
}

func feasible(systems ...affine.System) []affine.System {
	return slices.DeleteFunc(systems, func(s affine.System) bool { return !s.Feasible() })
}

// pitch returns the least of the strides in gap that are not constants.
func (n *Nest) pitch(gap affine.Poly, loops []*ir.Instr) (affine.Poly, bool) {
	moves := func(a affine.Atom) bool { return n.Varies(a) || isCounter(a, loops) }
	var strides []affine.Poly
	for a := range gap.Atoms() {
		_, stride := gap.Split(a)
		if !moves(a) || stride.IsConst() || stride.Any(moves) {
			continue
		}
		if stride.Leading().Scale < 0 {
			stride = stride.Scaled(-1)
		}
		strides = append(strides, stride)
	}
	if len(strides) == 0 {
		return affine.Poly{}, false
	}
	return slices.MinFunc(strides, func(p, q affine.Poly) int {
		s, t := p.Leading(), q.Leading()
		return cmp.Or(cmp.Compare(len(s.Atoms), len(t.Atoms)), cmp.Compare(s.Scale, t.Scale))
	}), true
}
