// Package gopkg reads the Go package that generated code goes into, and types
// the externs that name its declarations or those of an import.
//
// That package often does not compile: it calls functions that are still to be
// generated, or holds output that is stale or cut short. So its files are parsed
// here rather than built, Elevator's own output is left out, and type errors
// count only where they reach a declaration that an extern names.
//
// The result must not depend on the host. Files under every build constraint
// are read, and where several declare one name, linux/amd64 decides.
package gopkg

import (
	"errors"
	"go/ast"
	"go/build"
	"go/parser"
	"go/token"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"golang.org/x/tools/go/packages"

	"example.com/elevator/internal/genfile"
	"example.com/elevator/internal/goedit"
)

// The platform whose view of Go code externs take.
const (
	referenceOS   = "linux"
	referenceArch = "amd64"
)

// A Package is the handwritten part of the Go package in a folder.
type Package struct {
	// Name is "" if the folder holds no handwritten Go.
	Name string

	dir  string
	fset *token.FileSet
	// files lists those of the reference platform first.
	files, tests []*ast.File

	// These remember the answers of declarations, open and isInvariant.
	declared  map[string][]declaration
	opened    map[string]*Package
	invariant map[ast.Node]bool
}

// Read parses the Go files in dir, which need not exist.
func Read(dir string) (*Package, error) { return read(dir, true) }

// read leaves out the tests of an import, and takes in its generated files.
func read(dir string, isTarget bool) (*Package, error) {
	dir, err := filepath.Abs(dir)
	if err != nil {
		return nil, err
	}
	entries, err := os.ReadDir(dir)
	if err != nil && !errors.Is(err, fs.ErrNotExist) {
		return nil, err
	}
	p := &Package{dir: dir, fset: token.NewFileSet(), opened: map[string]*Package{}, invariant: map[ast.Node]bool{}}
	var elsewhere []*ast.File
	for _, entry := range entries {
		name := entry.Name()
		file, err := p.parse(name, isTarget)
		switch {
		case err != nil:
			return nil, err
		case file == nil:
		case strings.HasSuffix(name, "_test.go"):
			p.tests = append(p.tests, file)
		case onReferencePlatform(dir, name):
			p.files = append(p.files, file)
		default:
			elsewhere = append(elsewhere, file)
		}
	}
	p.files = append(p.files, elsewhere...)
	if all := slices.Concat(p.files, p.tests); len(all) > 0 {
		p.Name = all[0].Name.Name
	}
	if len(p.files) == 0 {
		p.Name = strings.TrimSuffix(p.Name, "_test")
	}
	foreign := func(file *ast.File) bool { return file.Name.Name != p.Name }
	p.files, p.tests = slices.DeleteFunc(p.files, foreign), slices.DeleteFunc(p.tests, foreign)
	return p, nil
}

// parse returns as much of a file as parses, or nil if read leaves it out.
func (p *Package) parse(name string, isTarget bool) (*ast.File, error) {
	if !strings.HasSuffix(name, ".go") || name[0] == '.' || name[0] == '_' || !isTarget && strings.HasSuffix(name, "_test.go") {
		return nil, nil
	}
	path := filepath.Join(p.dir, name)
	if info, err := os.Stat(path); err != nil || !info.Mode().IsRegular() {
		return nil, nil
	}
	content, err := os.ReadFile(path)
	if err != nil {
		return nil, err
	}
	if _, generated := genfile.Source(content); generated && isTarget {
		return nil, nil
	}
	file, _ := parser.ParseFile(p.fset, path, content, parser.ParseComments|parser.SkipObjectResolution)
	if file == nil || file.Name.Name == "" || neverBuilt(file) {
		return nil, nil
	}
	return file, nil
}

// neverBuilt recognises the "//go:build ignore" of scripts kept in a package.
func neverBuilt(file *ast.File) bool {
	x := goedit.BuildConstraint(file)
	return x != nil && x.String() == "ignore"
}

func onReferencePlatform(dir, name string) bool {
	context := build.Default
	context.GOOS, context.GOARCH, context.CgoEnabled, context.ToolTags = referenceOS, referenceArch, true, nil
	matches, _ := context.MatchFile(dir, name)
	return matches
}

// Path returns the import path of p, or "" if the go command knows none.
func (p *Package) Path() string {
	config := p.config(packages.NeedName)
	if len(p.files) == 0 {
		// A folder is a package only if it holds a Go file.
		config.Overlay = map[string][]byte{filepath.Join(p.dir, "elevator_probe.go"): []byte("package probe\n")}
	}
	found, err := packages.Load(config, p.dir)
	if err != nil || len(found) != 1 || filepath.IsAbs(found[0].PkgPath) {
		return ""
	}
	return found[0].PkgPath
}

// config returns the settings for asking the go command from p's folder, or
// the nearest one above it that exists.
func (p *Package) config(mode packages.LoadMode) *packages.Config {
	dir := p.dir
	for dir != filepath.Dir(dir) {
		if _, err := os.Stat(dir); err == nil {
			break
		}
		dir = filepath.Dir(dir)
	}
	return &packages.Config{
		Mode: mode,
		Dir:  dir,
		Env:  append(os.Environ(), "GOOS="+referenceOS, "GOARCH="+referenceArch),
	}
}
