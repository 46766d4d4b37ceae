package lower

// This file carries values round loops and out of blocks. A list whose length is
// known goes as its elements, and a Go struct of numbers as its fields, so that
// neither is ever put in memory. Whether a list keeps its length is a guess: if
// some exit gives another, the code is lowered again with the list held whole.

import (
	"example.com/elevator/backend/internal/ir"
	"example.com/elevator/backend/internal/lower/shape"
	"example.com/elevator/internal/core"
)

// A layout says which Go values carry a value of some shape.
type layout struct {
	shape *shape.Shape
	// If split, the value is a tuple, a list or a struct, and parts carry it.
	split bool
	parts []*layout
	// known is the constant that the value has been at every exit so far, or nil.
	known value
}

// layoutOf returns the layout that suits v.
func (l *lowerer) layoutOf(v value, s *shape.Shape) *layout {
	lay := &layout{shape: s}
	if c, ok := v.(constant); ok {
		lay.known = c
	}
	if fields := l.fieldShapes(s); fields != nil {
		lay.split = true
		for _, field := range fields {
			lay.parts = append(lay.parts, l.layoutOf(nil, field))
		}
		return lay
	}
	parts, known := knownParts(v, s)
	lay.split = known
	for i, part := range parts {
		lay.parts = append(lay.parts, l.layoutOf(part, partShape(s, i)))
	}
	return lay
}

// knownParts returns the elements of a tuple, or of a list that may be copied, if they are at hand.
func knownParts(v value, s *shape.Shape) (parts []value, known bool) {
	if t, ok := v.(*tuple); ok && s.Kind == shape.Tuple {
		return t.elems, true
	}
	if s.Kind == shape.Data && s.Copyable && s.Source.(*core.Data).Decl.Family.List && knownLength(v) <= maxKnownList {
		return knownList(v)
	}
	return nil, false
}

// partShape returns the shape of element i of a tuple or a list.
func partShape(s *shape.Shape, i int) *shape.Shape {
	if s.Kind == shape.Tuple {
		return s.Parts[i]
	}
	return s.Parts[0]
}

// A misfit says how a value differed from a layout.
type misfit uint8

const (
	// resized: a list had another length, which was known too.
	resized misfit = 1 << iota
	// unknown: the parts of a value were not at hand.
	unknown
)

// admit changes lay so that it can carry v. If it had to, the result is not
// zero, and code that was emitted for the old layout is wrong.
func (lay *layout) admit(v value) (m misfit) {
	if lay.known != v {
		lay.known = nil
	}
	if !lay.split || lay.shape.Kind == shape.Scalar {
		return 0
	}
	parts, known := knownParts(v, lay.shape)
	if known && len(parts) == len(lay.parts) {
		for i, part := range parts {
			m |= lay.parts[i].admit(part)
		}
		return m
	}
	if lay.shape.Kind == shape.Tuple {
		for _, part := range lay.parts {
			m |= part.admit(nil)
		}
		return m
	}
	lay.split, lay.parts = false, nil
	if known {
		return resized
	}
	return unknown
}

// types appends the types of the Go values of lay.
func (lay *layout) types(types []ir.Type) []ir.Type {
	if !lay.split {
		return lay.shape.Leaves(types, shape.Slices)
	}
	for _, part := range lay.parts {
		types = part.types(types)
	}
	return types
}

// pack appends the Go values that carry v, which lay admits.
func (l *lowerer) pack(leaves []*ir.Value, v value, lay *layout) []*ir.Value {
	var parts []value
	switch {
	case !lay.split:
		return l.spread(leaves, v, lay.shape, shape.Slices)
	case lay.shape.Kind == shape.Tuple:
		parts = l.elems(v)
	case lay.shape.Kind == shape.Scalar:
		parts = l.fields(v)
	default:
		parts, _ = knownList(v)
	}
	for i, part := range parts {
		leaves = l.pack(leaves, part, lay.parts[i])
	}
	return leaves
}

// unpackAs takes from leaves the Go values of lay, and returns what they carry.
// If settled, every exit has been admitted, and the constants of lay hold.
func (l *lowerer) unpackAs(leaves *[]*ir.Value, lay *layout, settled bool) value {
	if !lay.split {
		v := gather(leaves, lay.shape)
		if settled && lay.known != nil {
			return lay.known
		}
		return v
	}
	parts := make([]value, len(lay.parts))
	for i, part := range lay.parts {
		parts[i] = l.unpackAs(leaves, part, settled)
	}
	return l.assemble(parts, lay.shape)
}

// assemble returns the tuple, list or struct of shape s that has the given parts.
func (l *lowerer) assemble(parts []value, s *shape.Shape) value {
	switch s.Kind {
	case shape.Tuple:
		return tupleOf(parts...)
	case shape.Scalar:
		return &record{shape: s, fields: parts}
	}
	return l.listOf(parts)
}
