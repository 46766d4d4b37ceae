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
	// appended is by how many iterations Append has lengthened Loop.
	appended int64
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
			e.Sweeps = append(e.Sweeps, Sweep{Stride: stride, Loop: l})
		}
	}
	base, offset := index.Base()
	e.Base, e.Low, e.High = base, low+offset, high+offset
	return e, left
}

// Reach is like the function, for all the elements of x.
func (x Access) Reach(loops []Loop) (e Extent, left int) {
	e, left = Reach(x.Index, loops)
	e.High += x.Width - 1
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

// Append adds other to e, and reports whether it did. It does if other is the same
// nest, so few rows further on that none is left out between them.
func (e *Extent) Append(other Extent) bool {
	if e.Low != other.Low || e.High != other.High || len(e.Sweeps) == 0 || len(e.Sweeps) != len(other.Sweeps) {
		return false
	}
	last := len(e.Sweeps) - 1
	same := func(s, t Sweep) bool { return s.Stride.Equal(t.Stride) && s.Loop.SameRange(t.Loop) }
	rows, theirs := e.Sweeps[last], other.Sweeps[last]
	if !slices.EqualFunc(e.Sweeps[:last], other.Sweeps[:last], same) || rows.Loop.Counter != theirs.Loop.Counter ||
		!rows.Stride.Equal(theirs.Stride) || rows.Stride.IsConst() || !rows.Loop.From.IsSmall() || rows.Loop.Unsigned {
		return false
	}
	// The gap may not exceed the rows that e is sure to have.
	for gap := int64(1); gap <= 1+rows.appended; gap++ {
		if other.Base.Equal(e.Base.Plus(rows.Stride.Scaled(gap))) {
			more := max(0, gap+theirs.appended-rows.appended)
			rows.Loop.To, rows.appended = rows.Loop.To.Shift(more), rows.appended+more
			e.Sweeps = append(slices.Clip(e.Sweeps[:last]), rows)
			return true
		}
	}
	return false
}

// Hull returns a rectangular nest that holds every iteration of loops, provided
// that the first of each pair in ordered is at most the second. A bound may be
// one outer counter, or its negative, plus what does not change in the nest.
func Hull(loops []Loop) (box []Loop, ordered [][2]Poly, ok bool) {
	ok = true
	extremes := func(bound Poly, unsigned bool) (least, most Poly) {
		least, most = bound, bound
		counters := 0
		for _, outer := range box {
			_, stride := bound.Split(outer.Counter)
			if stride.Is(0) {
				continue
			}
			least, most = bound.At(outer.Counter, outer.From), bound.At(outer.Counter, outer.To.Shift(-1))
			if stride.Is(-1) {
				least, most = most, least
			}
			// A bound that moves by one wraps just if its ends are out of order.
			counters, ordered = counters+1, append(ordered, [2]Poly{least, most})
			ok = ok && counters == 1 && (stride.Is(1) || stride.Is(-1)) && !unsigned && !outer.Unsigned
		}
		return least, most
	}
	for _, l := range loops {
		l.From, _ = extremes(l.From, l.Unsigned)
		_, l.To = extremes(l.To, l.Unsigned)
		box = append(box, l)
	}
	return box, ordered, ok
}
