// Package gotype describes the Go functions and types that externs name, in
// the terms that the checker and the backend need.
package gotype

import (
	"go/types"

	"example.com/elevator/internal/num"
)

// A Type is a Go type. Within a program, identical types share one *Type.
type Type struct {
	// Kind is that of the underlying type, or num.Opaque.
	Kind num.Kind
	// Go is the type itself, or nil where it is the predeclared type of Kind.
	Go types.Type
	// Struct is nil unless the underlying type is a struct.
	Struct *Struct
}

// A Struct is what the generated package can use of a Go struct.
type Struct struct {
	// Fields lists the fields that the package can see, in Go's order.
	Fields []*Field
	// Hidden names the others: unexported, blank, or of a type that generated
	// code cannot write.
	Hidden []string
	// Paths gives the fields that each selector passes through: one, or more
	// where embedding promotes it.
	Paths map[string][]*Field
	// Size is in bytes, on 64-bit platforms. It is 0, and offsets mean nothing,
	// if the layout may differ between them.
	Size int64
}

// A Field is a field of a Go struct.
type Field struct {
	Name string
	Type *Type
	// Offset counts from the start of the struct that declares the field.
	Offset int64
}

// A Func is a package-level Go function, taken as pure.
type Func struct {
	// Package is the import path, or "" for the package being generated.
	Package, Name   string
	Params, Results []*Type
}

// A Const is a package-level Go constant.
type Const struct {
	// Package is the import path, or "" for the package being generated.
	Package, Name string
	// Converted is set if Go gives it a type that Elevator lacks, such as uintptr.
	Converted bool
}
