package affine

import (
	"slices"
	"strings"
)

// An Extent is the set of indexes that accesses reach in a nest of loops, none
// of them empty: Base+Low to Base+High, moved along each of Sweeps.
type Extent struct {
	Base      Poly
	Low, High int64
	Sweeps    []Sweep
}

// A Sweep moves indexes by Stride in each iteration of Loop.
type Sweep struct {
	Stride Poly
	Loop   Loop
}

// Reach returns the extent of index over the innermost of loops, which are
// listed from the outside in, and how many outer ones are left. It goes
// outwards while the index is affine and the nest is a rectangle.
func Reach(index Poly, loops []Loop) (e Extent, left int) {
	var low, high int64
	for left = len(loops); left > 0; left-- {
		l := loops[left-1]
		rest, stride := index.Split(l.Counter)
		if stride.Has(l.Counter) ||
			slices.ContainsFunc(loops[left:], func(inner Loop) bool { return inner.From.Has(l.Counter) || inner.To.Has(l.Counter) }) ||
			slices.ContainsFunc(e.Sweeps, func(s Sweep) bool { return s.Stride.Has(l.Counter) }) {
			break
		}
		index = rest.Plus(stride.Times(l.From))
		trips, known := l.Trips()
		switch reach := stride.Const * (trips - 1); {
		case stride.Is(0):
		case known && stride.IsSmall() && Small(low+reach) && Small(high+reach):
			low, high = low+min(reach, 0), high+max(reach, 0)
		default:
			e.Sweeps = append(e.Sweeps, Sweep{stride, l})
		}
	}
	base, offset := index.Base()
	e.Base, e.Low, e.High = base, low+offset, high+offset
	return e, left
}

// Key returns a text that is shared by the extents that Merge can join.
func (e Extent) Key() string {
	keys := []string{e.Base.Key()}
	for _, s := range e.Sweeps {
		keys = append(keys, s.Stride.Key(), s.Loop.From.Key(), s.Loop.To.Key())
	}
	return strings.Join(keys, " ")
}

// Merge widens e to hold other. The result is inside a slice exactly if both are.
func (e *Extent) Merge(other Extent) {
	e.Low, e.High = min(e.Low, other.Low), max(e.High, other.High)
}
