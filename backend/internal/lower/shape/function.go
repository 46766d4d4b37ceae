package shape

import (
	"slices"
	"strconv"

	"example.com/elevator/internal/core"
)

// Entries returns the variables that the Func or Overloaded s takes, or nil for an
// argument that has no name in its type.
func (s *Shape) Entries() []*core.Var { return entriesOf(s.Source) }

func entriesOf(typ core.Type) []*core.Var {
	switch typ := typ.(type) {
	case *core.Forall:
		return []*core.Var{typ.Var}
	case *core.Up:
		return typ.Context
	}
	return nil
}

// IsNumber reports whether v stands for a number type.
func IsNumber(v *core.Var) bool {
	_, ok := v.Kind.(*core.NumberKind)
	return ok
}

// ByName reports whether a template's term entry is passed unevaluated. One
// that must be used is evaluated sooner or later, so it is passed as a value.
func ByName(entry *core.Var) bool { return entry.Mode().Weakening }

// Instance returns the Func s with types for the type variables among its
// Entries, and those types by entry. It asks types for all but the numbers. They
// must be Unknown or Erased, so that the Go type stays the same.
func (t *Table) Instance(s *Shape, types func(*core.Var) core.Type) (*Shape, []core.Type) {
	if !s.TakesTypes() {
		return s, nil
	}
	return t.function(s.Source, s.convention, s.numbers, types)
}

// Overload returns the index of the part of the Overloaded s that takes the given
// number types. If there is none, it returns -1 and the table is Stale.
func (t *Table) Overload(s *Shape, numbers []core.Base) int {
	for _, base := range numbers {
		if !slices.Contains(t.numbers, base) && !slices.Contains(t.missed, base) {
			t.missed, t.Stale = append(t.missed, base), true
		}
	}
	return slices.IndexFunc(s.Parts, func(part *Shape) bool { return slices.Equal(part.numbers, numbers) })
}

// TakesTypes reports whether s is a polymorphic Func.
func (s *Shape) TakesTypes() bool {
	return slices.ContainsFunc(s.Entries(), func(v *core.Var) bool { return v.Kind != nil })
}

// overloads lays out an Arrow, a Forall or an Up.
func (t *Table) overloads(typ core.Type, c Convention) *Shape {
	choices, overloaded := [][]core.Base{nil}, false
	for _, v := range entriesOf(typ) {
		if kind, ok := v.Kind.(*core.NumberKind); ok {
			var longer [][]core.Base
			for _, choice := range choices {
				for _, base := range t.numbers {
					if kind.Set.Has(base.Kind) {
						longer = append(longer, append(slices.Clip(choice), base))
					}
				}
			}
			choices, overloaded = longer, true
			t.checkSize(int64(len(choices)))
		}
	}
	parts := make([]*Shape, len(choices))
	for i, numbers := range choices {
		parts[i], _ = t.function(typ, c, numbers, t.bound)
	}
	if !overloaded {
		return parts[0]
	}
	var takes string
	for _, v := range entriesOf(typ) {
		takes += letterFor(v)
	}
	return t.intern(Shape{Kind: Overloaded, Parts: parts, Copyable: typ.Mode().Contraction, Source: typ, print: printOf("overloaded")}, label{takes: takes})
}

func letterFor(entry *core.Var) string {
	switch {
	case IsNumber(entry):
		return "#"
	case entry.Kind != nil:
		return "t"
	case ByName(entry):
		return "n"
	}
	return "v"
}

// function lays out one step at the given number types.
func (t *Table) function(typ core.Type, c Convention, numbers []core.Base, types func(*core.Var) core.Type) (*Shape, []core.Type) {
	outer := t.binders
	defer func() { t.binders = outer }()
	var takes, overload string
	entries, rest := entriesOf(typ), numbers
	given := typesFor(entries, func(v *core.Var) core.Type {
		if !IsNumber(v) {
			return types(v)
		}
		base := rest[0]
		rest, overload = rest[1:], overload+" "+strconv.Itoa(t.Scalar(base).ID)
		return &core.Scalar{Base: base, At: v.Mode()}
	})
	subst := core.Bind(entries, given)
	s := Shape{Kind: Func, Copyable: typ.Mode().Contraction, Source: typ, numbers: numbers, convention: c}
	switch typ := typ.(type) {
	case *core.Arrow:
		takes, s.Parts = "a", []*Shape{t.Of(typ.From, c), t.Of(typ.To, c)}
	case *core.Forall:
		takes, s.Parts = "f", []*Shape{t.Of(subst.Type(typ.Body), c)}
	case *core.Up:
		for _, entry := range entries {
			takes += letterFor(entry)
			if entry.Kind != nil {
				continue
			}
			param := subst.Type(entry.Type)
			if ByName(entry) {
				param = &core.Up{At: entry.Mode(), Body: param}
			}
			s.Parts = append(s.Parts, t.Of(param, c))
		}
		s.Parts = append(s.Parts, t.Of(subst.Type(typ.Body), c))
	}
	s.print = printOf("func"+takes, s.Parts...)
	if c != uniform && (c == Boundary || !t.withdrawn[s.print]) {
		s.takeLiberties(takes == "")
	}
	own := label{takes: takes + overload}
	if t.binders > outer {
		own.binder = t.binders
	}
	return t.intern(s, own), given
}

// takeLiberties makes the Func s Merged or Eager where its type allows.
func (s *Shape) takeLiberties(suspension bool) {
	switch result := s.Inner(); {
	case result.Kind == Func && (s.Copyable || !result.Copyable):
		// Otherwise each use of the result would spend s again.
		s.Merged = true
	case !suspension, result.Kind == Data && s.convention == field:
		return
	case result.Copyable || !s.Copyable:
		// Otherwise each force must build its own value.
		s.Kind, s.Copyable, s.Source = Eager, result.Copyable, nil
	default:
		return
	}
	s.Provisional = s.convention != Boundary
}

// typesFor returns a type for each type variable in vars, and nil for the others.
func typesFor(vars []*core.Var, types func(*core.Var) core.Type) []core.Type {
	result := make([]core.Type, len(vars))
	for i, v := range vars {
		if v.Kind != nil {
			result[i] = types(v)
		}
	}
	return result
}
