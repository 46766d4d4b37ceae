// Package core defines the typed calculus that every program elaborates to:
// its modes, kinds, types and terms, and substitution on types.
//
// A variable is a *Var, compared by identity; its name matters only to
// printers. Scope is lexical all the same: a binder may bind a *Var that is
// already in scope, and then shadows it. Terms and types are never changed
// once built, so subtrees may be shared.
package core

import "example.com/elevator/internal/source"

// A Mode is a region of memory with its structural rules.
type Mode struct {
	Name string
	Span source.Span
	// Index is the mode's place in its Spec.
	Index int
	// Weakening lets a variable go unused; Contraction lets it be used again.
	Weakening, Contraction bool
	// Total allows only structural recursion.
	Total bool
	// Open lets patterns on templates look into code at this mode.
	Open bool

	// visible holds the other modes that are at least this one.
	visible ModeSet
}

// MaxModes is the most that a Spec can have.
const MaxModes = 64

// A ModeSet is a set of the modes of one Spec.
type ModeSet uint64

// Has reports whether m is in s.
func (s ModeSet) Has(m *Mode) bool { return s>>m.Index&1 != 0 }

// Visible returns the modes that code at m may depend on.
func (m *Mode) Visible() ModeSet { return m.visible | 1<<m.Index }

// AtLeast reports whether m ≥ k: whether code at k may depend on values at m.
func (m *Mode) AtLeast(k *Mode) bool { return m == k || k.visible.Has(m) }

// Above reports whether m > k.
func (m *Mode) Above(k *Mode) bool { return m.AtLeast(k) && !k.AtLeast(m) }

// Unrestricted reports whether variables at m may be used any number of times.
func (m *Mode) Unrestricted() bool { return m.Weakening && m.Contraction }

func (m *Mode) String() string { return m.Name }

// A Spec is a preorder of modes.
type Spec struct {
	Modes []*Mode
	// Code, Program and Linear are C, P and GF.
	Code, Program, Linear *Mode
}

// NewSpec returns the spec C > P > GF.
func NewSpec() *Spec {
	s := &Spec{
		Code:    &Mode{Name: "C", Weakening: true, Contraction: true},
		Program: &Mode{Name: "P", Weakening: true, Contraction: true, Open: true},
		Linear:  &Mode{Name: "GF", Open: true},
	}
	s.Add(s.Code)
	s.Add(s.Program)
	s.Add(s.Linear)
	s.Order(s.Code, s.Program)
	s.Order(s.Program, s.Linear)
	return s
}

// Confidant returns a mode that code at GF may depend on and code at P may not,
// other than GF itself, or nil. Where there is one, no result may go from GF to P.
func (s *Spec) Confidant() *Mode {
	for _, m := range s.Modes {
		if m != s.Linear && m.AtLeast(s.Linear) && !m.AtLeast(s.Program) {
			return m
		}
	}
	return nil
}

// Add makes m a mode of s, unrelated to the others.
func (s *Spec) Add(m *Mode) {
	m.Index = len(s.Modes)
	s.Modes = append(s.Modes, m)
}

// Order records high ≥ low and all that follows from it.
func (s *Spec) Order(high, low *Mode) {
	above := high.Visible()
	for _, k := range s.Modes {
		if low.AtLeast(k) {
			k.visible |= above
		}
	}
}
