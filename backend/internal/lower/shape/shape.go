// Package shape decides how Go holds the values of each core type.
//
// One type may have several shapes. A pair is two Go parameters as a rule, but
// one struct in a field of a generic data type, and an any where its type is
// known only at run time. So a shape keeps enough of the type to take a value
// apart, and the lowering converts between two shapes of a type by taking a
// value apart under one and putting it together under the other.
//
// Modes and Down leave no trace but for the Copyable flag. Two more liberties
// give the Go that one would write by hand: a suspended value is held as the
// value (Eager), and a curried function takes all its arguments at once
// (Merged). Both change when code runs, so they hold only until the lowering
// finds code that would show it; see Table.Withdraw.
package shape

import (
	"example.com/elevator/backend/internal/ir"
	"example.com/elevator/internal/core"
)

// A Kind is the outermost form of a Shape.
type Kind uint8

// The kinds, each with its Parts.
const (
	// Scalar has none.
	Scalar Kind = iota
	// Opaque is a Go type parameter, or any where the type is unknown. Its
	// parts, if any, only tell it from others.
	Opaque
	// Tuple has its elements. An additive pair is a Tuple of two suspensions.
	Tuple
	// Array has its element.
	Array
	// View has its element. It is a slice that is only read, and needs no tag.
	View
	// Data has its type arguments.
	Data
	// Func has its parameters and then its result. It is one step of a curried
	// function: taking an argument, a type, or a template's substitution.
	Func
	// Overloaded is a step that takes a number type, and has a Func for each one
	// that the program gives to any such step.
	Overloaded
	// Eager is a suspension that is held as its one part, already evaluated.
	Eager
	// Packed is its one part in the place of a Go type parameter.
	Packed
	// Boxed is its one part in an any. The parts of that part are Boxed in turn,
	// so that code agrees on the layout however much of the type it knows.
	Boxed
)

// A Convention says where a value is held.
type Convention uint8

// The conventions.
const (
	// Local is for generated code alone.
	Local Convention = iota
	// Boundary is for what Go code sees, and for the elements of arrays. Its
	// liberties are never withdrawn, so an export's type decides its signature.
	Boundary
	// field is Local, but for suspended data, which stays suspended.
	field
	// uniform is Boxed all the way down.
	uniform
)

// A Shape is a type with its layout. Within a Table, equal shapes are one pointer.
type Shape struct {
	Kind  Kind
	Parts []*Shape
	// Go is the type that holds the value where Go needs a single one.
	Go ir.Type
	// Copyable marks values that may be used again, and so are never changed.
	Copyable bool
	// Merged marks a Func whose Go function goes on to take its result's parameters.
	Merged bool
	// Provisional marks an Eager or Merged shape that may yet be withdrawn.
	Provisional bool
	// HoldsArrays reports whether an Array is among the Parts, at any depth.
	HoldsArrays bool
	// Forces reports the same of an Eager shape that is not Provisional. Making
	// such a value may run code that fails.
	Forces bool
	// ID tells the shapes of a Table apart.
	ID int
	// Size is the number of nodes, were the shape written out.
	Size int64
	// Source is the closed type of a Func, an Overloaded or a Data.
	Source core.Type

	// numbers holds the types for the number entries of a Func.
	numbers    []core.Base
	convention Convention
	print      fingerprint
	fields     [][]*Shape
}

// Inner returns the last part: the result of a Func, or the only part of an
// Array or a wrapper.
func (s *Shape) Inner() *Shape { return s.Parts[len(s.Parts)-1] }

// Params returns the parameters of a Func.
func (s *Shape) Params() []*Shape { return s.Parts[:len(s.Parts)-1] }

// Arrays says how a list of Go values holds arrays.
type Arrays bool

// The two ways.
const (
	Slices Arrays = false
	Tags   Arrays = true
)

// Leaves appends the types of the Go values that hold s where it may have
// several, as in a list of parameters.
func (s *Shape) Leaves(types []ir.Type, arrays Arrays) []ir.Type {
	switch {
	case s.Kind == Tuple || s.Kind == Eager:
		for _, part := range s.Parts {
			types = part.Leaves(types, arrays)
		}
		return types
	case s.Kind == Array && arrays == Slices:
		return append(types, &ir.Slice{Elem: s.Inner().Go})
	}
	return append(types, s.Go)
}

// Walk calls visit once on each of shapes and each of their Parts, at any depth.
// It goes on into the shapes that visit returns.
func Walk(shapes []*Shape, visit func(*Shape) []*Shape) {
	seen := map[*Shape]bool{}
	var walk func([]*Shape)
	walk = func(shapes []*Shape) {
		for _, s := range shapes {
			if !seen[s] {
				seen[s] = true
				walk(visit(s))
				walk(s.Parts)
			}
		}
	}
	walk(shapes)
}

// TypeParams returns the Go type parameters that shapes mention.
func TypeParams(shapes ...*Shape) []*ir.TypeParam {
	var params []*ir.TypeParam
	Walk(shapes, func(s *Shape) []*Shape {
		if param, ok := s.Go.(*ir.TypeParam); ok && s.Kind == Opaque {
			params = append(params, param)
		}
		return nil
	})
	return params
}

// goType returns the type of a compound shape other than Data.
func (s *Shape) goType() ir.Type {
	switch s.Kind {
	case Tuple, Overloaded:
		fields := make([]ir.Type, len(s.Parts))
		for i, part := range s.Parts {
			fields[i] = part.Go
		}
		return &ir.Struct{Fields: fields}
	case Array:
		return &ir.Tag{Elem: s.Inner().Go}
	case View:
		return &ir.Slice{Elem: s.Inner().Go}
	case Func:
		signature := &ir.Signature{}
		for _, param := range s.Params() {
			signature.Params = param.Leaves(signature.Params, Tags)
		}
		if !s.Merged {
			signature.Results = s.Inner().Leaves(nil, Tags)
			return signature
		}
		rest := s.Inner().Go.(*ir.Signature)
		return &ir.Signature{Params: append(signature.Params, rest.Params...), Results: rest.Results}
	case Boxed:
		return ir.Any{}
	}
	return s.Inner().Go
}
