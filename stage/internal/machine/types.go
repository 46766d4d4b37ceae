package machine

// This file substitutes for type variables.

import (
	"example.com/elevator/internal/core"
	"example.com/elevator/internal/source"
)

type typeBinding struct {
	v *core.Var
	typeValue
	parent *typeBinding
}

// A typeValue is a type after substitution.
type typeValue struct {
	// typ is nil for a variable that stands for itself.
	typ    core.Type
	oldest int64
	// size estimates it as a tree, which can be exponential in its size as a graph.
	size int64
}

func (s scope) bindType(v *core.Var, t typeValue) scope {
	return scope{s.terms, &typeBinding{v, t, s.types}}
}

func (b *typeBinding) find(v *core.Var) typeValue {
	for ; b != nil; b = b.parent {
		if b.v == v {
			return b.typeValue
		}
	}
	return typeValue{oldest: unknownAge}
}

// A substituter turns bindings into a core.Subst, and tallies what that puts in.
// The machine has one, to spare an allocation for each type.
type substituter struct {
	types *typeBinding
	total typeValue
	subst core.Subst
}

func (s *substituter) reset(types *typeBinding) core.Subst {
	s.types, s.total = types, typeValue{oldest: noVariable, size: 1}
	if s.subst == nil {
		s.subst = s.lookup
	}
	return s.subst
}

func (s *substituter) lookup(v *core.Var) core.Type {
	found := s.types.find(v)
	s.total.oldest = min(s.total.oldest, found.oldest)
	s.total.size = min(s.total.size+found.size, 1<<60)
	return found.typ
}

func (m *Machine) evalType(t core.Type, types *typeBinding) typeValue {
	if types == nil {
		return typeValue{t, noVariable, 1}
	}
	if v, ok := t.(*core.TypeVar); ok {
		if found := types.find(v.Var); found.typ != nil {
			return found
		}
	}
	t = m.substituter.reset(types).Type(t)
	return typeValue{t, m.substituter.total.oldest, m.substituter.total.size}
}

// scalarType returns t with its Base filled in.
func (m *Machine) scalarType(t *core.Scalar, types *typeBinding) *core.Scalar {
	if t.Base.Var == nil {
		return t
	}
	return m.evalType(t, types).typ.(*core.Scalar)
}

// annotation returns the type t, for the term that is being built.
func (m *Machine) annotation(at source.Span, t core.Type, types *typeBinding) core.Type {
	return m.mention(at, m.evalType(t, types))
}

func (m *Machine) mention(at source.Span, t typeValue) core.Type {
	m.mentions.oldest = min(m.mentions.oldest, t.oldest)
	m.spend(at, t.size)
	return t.typ
}
