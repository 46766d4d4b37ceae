package frontend

import "example.com/elevator/frontend/internal/gopkg"

// A GoPackage describes the Go package that generated code goes into.
type GoPackage struct {
	// Name is "" if the folder holds no handwritten Go.
	Name string
	// Path is the import path, or "" outside any module.
	Path string
	// Taken holds the names that the handwritten files declare, on any platform
	// and in tests, and Imported those that they give to imports.
	Taken, Imported map[string]bool
}

// ReadGoPackage describes the package in dir, which need neither compile nor
// exist. It runs the go command.
func ReadGoPackage(dir string) (*GoPackage, error) {
	pkg, err := gopkg.Read(dir)
	if err != nil {
		return nil, err
	}
	declared, imported := pkg.Names()
	return &GoPackage{Name: pkg.Name, Path: pkg.Path(), Taken: declared, Imported: imported}, nil
}
