package frontend

import (
	"go/build/constraint"

	"example.com/elevator/frontend/internal/gopkg"
)

// A GoPackage describes the Go package that generated code goes into.
type GoPackage struct {
	// Name is "" if the folder holds no handwritten Go.
	Name string
	// Path is the import path, or "" outside any module.
	Path string
	// Taken holds the names that the handwritten files declare, on any platform
	// and in tests, and Imported those that they give to imports.
	Taken, Imported map[string]bool
	// Cgo says that the package calls C, on some platform.
	Cgo bool

	files *gopkg.Package
}

// ReadGoPackage describes the package in dir, which need neither compile nor
// exist. It runs the go command.
func ReadGoPackage(dir string) (*GoPackage, error) {
	pkg, err := gopkg.Read(dir)
	if err != nil {
		return nil, err
	}
	declared, imported := pkg.Names()
	return &GoPackage{Name: pkg.Name, Path: pkg.Path(), Taken: declared, Imported: imported, Cgo: pkg.UsesCgo(), files: pkg}, nil
}

// Constraint returns the build constraint under which name is declared, in the
// package at importPath or, if that is "", in p. It is nil for a name that every
// build has, or none. For an import it runs the go command.
func (p *GoPackage) Constraint(importPath, name string) constraint.Expr {
	return p.files.Constraint(importPath, name)
}
