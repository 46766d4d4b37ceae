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
}

// A Func is a package-level Go function, taken as pure.
type Func struct {
	// Package is the import path, or "" for the package being generated.
	Package, Name   string
	Params, Results []*Type
}
