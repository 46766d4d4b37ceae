// Package affine describes array indexes as polynomials, and works out which
// elements a nest of loops reaches.
//
// An index such as (y+1)*w + x - 1 becomes y·w + w + x - 1, over atoms: values
// that the analysis does not look into. Coefficients wrap as Go's integers do,
// so a polynomial equals its index even where the program's arithmetic
// overflows. An index is affine in a loop's counter if it has the form
// rest + stride·counter. Two indexes that are both inside a slice differ by less
// than half the range of an int, so if every index of a loop is in range, the
// wrapped stride is the true distance between them. That is why one exact test
// of the two ends decides for the whole loop.
package affine

import (
	"cmp"
	"iter"
	"slices"
	"strconv"

	"example.com/elevator/backend/internal/ir"
)

// An Atom is an integer Value converted to int, or the length of an array.
type Atom struct {
	Value *ir.Value
	// position is where the function defines Value. It orders atoms, and is odd
	// for a primed one.
	position int
}

// IsLen reports whether a stands for the length of its Value.
func (a Atom) IsLen() bool { return ir.Elem(a.Value.Type) != nil }

// Primed returns an atom for the value that a has at another time, such as in a
// later iteration. It is for reasoning only, and cannot be built.
func (a Atom) Primed() Atom { return Atom{a.Value, a.position | 1} }

// Poly returns a as a polynomial.
func (a Atom) Poly() Poly { return Poly{Terms: []Term{{1, []Atom{a}}}} }

func compareAtoms(a, b Atom) int { return cmp.Compare(a.position, b.position) }

// A Term is Scale times the product of Atoms, which are in order of definition.
type Term struct {
	Scale int64
	Atoms []Atom
}

// A Poly is Const plus the sum of Terms. It is immutable and in normal form.
type Poly struct {
	Const int64
	Terms []Term
}

// Constant returns the polynomial n.
func Constant(n int64) Poly { return Poly{Const: n} }

// IsConst reports whether p has no atoms.
func (p Poly) IsConst() bool { return len(p.Terms) == 0 }

// Is reports whether p is the constant n.
func (p Poly) Is(n int64) bool { return p.IsConst() && p.Const == n }

// Value returns the value of the atom that p is, if it is just one.
func (p Poly) Value() (*ir.Value, bool) {
	if p.Const != 0 || len(p.Terms) != 1 || p.Terms[0].Scale != 1 || len(p.Terms[0].Atoms) != 1 {
		return nil, false
	}
	return p.Terms[0].Atoms[0].Value, true
}

// IsLen reports whether p is the length of some array.
func (p Poly) IsLen() bool {
	_, single := p.Value()
	return single && p.Terms[0].Atoms[0].IsLen()
}

// IsLenOf reports whether p is the length of an array.
func (p Poly) IsLenOf(array *ir.Value) bool {
	v, _ := p.Value()
	return v == array
}

// IsSmall reports whether p is a constant that is safe to compute with.
func (p Poly) IsSmall() bool { return p.IsConst() && Small(p.Const) }

// Small reports whether a few numbers like n add up within 32 bits.
func Small(n int64) bool { return -1<<27 <= n && n <= 1<<27 }

// Shift returns p + n.
func (p Poly) Shift(n int64) Poly { return Poly{p.Const + n, p.Terms} }

// Plus returns p + q.
func (p Poly) Plus(q Poly) Poly {
	switch {
	case q.IsConst():
		return p.Shift(q.Const)
	case p.IsConst():
		return q.Shift(p.Const)
	}
	return normal(p.Const+q.Const, slices.Concat(p.Terms, q.Terms))
}

// Minus returns p - q.
func (p Poly) Minus(q Poly) Poly { return p.Plus(q.Scaled(-1)) }

// Scaled returns n·p.
func (p Poly) Scaled(n int64) Poly { return p.Times(Constant(n)) }

// Times returns p·q.
func (p Poly) Times(q Poly) Poly {
	var terms []Term
	for _, t := range q.Terms {
		terms = append(terms, Term{t.Scale * p.Const, t.Atoms})
	}
	for _, s := range p.Terms {
		terms = append(terms, Term{s.Scale * q.Const, s.Atoms})
		for _, t := range q.Terms {
			atoms := slices.Concat(s.Atoms, t.Atoms)
			slices.SortFunc(atoms, compareAtoms)
			terms = append(terms, Term{s.Scale * t.Scale, atoms})
		}
	}
	return normal(p.Const*q.Const, terms)
}

func normal(constant int64, terms []Term) Poly {
	slices.SortFunc(terms, func(s, t Term) int { return slices.CompareFunc(s.Atoms, t.Atoms, compareAtoms) })
	merged := terms[:0]
	for _, t := range terms {
		if last := len(merged) - 1; last >= 0 && slices.Equal(merged[last].Atoms, t.Atoms) {
			merged[last].Scale += t.Scale
		} else {
			merged = append(merged, t)
		}
	}
	return Poly{constant, slices.DeleteFunc(merged, func(t Term) bool { return t.Scale == 0 })}
}

// Any reports whether some atom of p satisfies f.
func (p Poly) Any(f func(Atom) bool) bool {
	return slices.ContainsFunc(p.Terms, func(t Term) bool { return slices.ContainsFunc(t.Atoms, f) })
}

// Has reports whether p depends on a.
func (p Poly) Has(a Atom) bool { return p.Any(func(b Atom) bool { return a == b }) }

// Split writes p as rest + stride·a. Rest is free of a, and so is stride if p
// is affine in a.
func (p Poly) Split(a Atom) (rest, stride Poly) {
	rest.Const = p.Const
	for _, t := range p.Terms {
		switch i := slices.Index(t.Atoms, a); {
		case i < 0:
			rest.Terms = append(rest.Terms, t)
		case len(t.Atoms) == 1:
			stride.Const = t.Scale
		default:
			stride.Terms = append(stride.Terms, Term{t.Scale, slices.Concat(t.Atoms[:i], t.Atoms[i+1:])})
		}
	}
	return rest, normal(stride.Const, stride.Terms)
}

// Substitute returns p with each atom replaced by its image.
func (p Poly) Substitute(image func(Atom) Poly) Poly {
	sum := Constant(p.Const)
	for _, t := range p.Terms {
		product := Constant(t.Scale)
		for _, a := range t.Atoms {
			product = product.Times(image(a))
		}
		sum = sum.Plus(product)
	}
	return sum
}

// At returns p where a has the value q.
func (p Poly) At(a Atom, q Poly) Poly {
	return p.Substitute(func(b Atom) Poly {
		if a == b {
			return q
		}
		return b.Poly()
	})
}

// Leading returns a term of the highest degree. P must not be constant.
func (p Poly) Leading() Term {
	return slices.MaxFunc(p.Terms, func(s, t Term) int {
		return cmp.Or(cmp.Compare(len(s.Atoms), len(t.Atoms)), slices.CompareFunc(s.Atoms, t.Atoms, compareAtoms))
	})
}

// Divide writes p as quotient·q + rest, where q's leading term divides no term
// of rest. Q must not be constant.
func (p Poly) Divide(q Poly) (quotient, rest Poly) {
	lead := q.Leading()
	for range 4 * maxTerms {
		i := slices.IndexFunc(p.Terms, func(t Term) bool {
			_, divides := t.over(lead)
			return divides
		})
		if i < 0 {
			break
		}
		part, _ := p.Terms[i].over(lead)
		quotient, p = quotient.Plus(part), p.Minus(part.Times(q))
	}
	return quotient, p
}

// over returns t divided by u, if that leaves nothing over.
func (t Term) over(u Term) (Poly, bool) {
	atoms := slices.Clone(t.Atoms)
	for _, a := range u.Atoms {
		i := slices.Index(atoms, a)
		if i < 0 {
			return Poly{}, false
		}
		atoms = slices.Delete(atoms, i, i+1)
	}
	if len(atoms) == 0 {
		return Constant(t.Scale / u.Scale), t.Scale%u.Scale == 0
	}
	return Poly{Terms: []Term{{t.Scale / u.Scale, atoms}}}, t.Scale%u.Scale == 0
}

// Equal reports whether p and q are the same polynomial.
func (p Poly) Equal(q Poly) bool {
	return p.Const == q.Const && slices.EqualFunc(p.Terms, q.Terms, func(s, t Term) bool {
		return s.Scale == t.Scale && slices.Equal(s.Atoms, t.Atoms)
	})
}

// Atoms yields the atoms of each term.
func (p Poly) Atoms() iter.Seq[Atom] {
	return func(yield func(Atom) bool) { p.Any(func(a Atom) bool { return !yield(a) }) }
}

// Base splits p into a polynomial and a small offset, so that neighbouring
// indexes share their base.
func (p Poly) Base() (base Poly, offset int64) {
	if !Small(p.Const) {
		return p, 0
	}
	return Poly{Terms: p.Terms}, p.Const
}

// Key returns a text that only equal polynomials share.
func (p Poly) Key() string {
	key := strconv.AppendInt(nil, p.Const, 10)
	for _, t := range p.Terms {
		key = strconv.AppendInt(append(key, '+'), t.Scale, 10)
		for _, a := range t.Atoms {
			key = strconv.AppendInt(append(key, '*'), int64(a.position), 10)
		}
	}
	return string(key)
}
