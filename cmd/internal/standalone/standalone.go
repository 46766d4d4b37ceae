// Package standalone frees generated code from its imports of Elevator's
// runtime, by copying what it uses of the runtime's source beside it.
//
// The copies normally join the user's package, under names such as cpu_AVX2. They
// go into internal packages instead where that cannot work: a package with cgo
// may hold no assembly, and one that declares its own min or len would change
// what they mean. Tags appear in signatures, so they always join the package, as
// LinearArray and LinearOwn.
package standalone

import (
	"cmp"
	"go/ast"
	"go/types"
	"maps"
	"slices"
	"strings"

	"example.com/elevator/frontend"
	"example.com/elevator/internal/genfile"
	"example.com/elevator/internal/goedit"
	"example.com/elevator/internal/source"
)

// A Support is the part of the runtime that one package's outputs share.
type Support struct {
	pkg *frontend.GoPackage
	lib *library
	// names holds the name of each symbol that joins the package.
	names map[symbol]string
	// symbols is the inverse of names.
	symbols map[string]symbol
	roots   []symbol
}

// The tags are those declarations of the runtime that this file holds.
const tagsPackage, tagsFile = "linear", "linear.go"

// publicNames holds the symbols that the importers of a package need.
var publicNames = map[symbol]string{{tagsPackage, "Array"}: "LinearArray", {tagsPackage, "Own"}: "LinearOwn"}

// New returns the Support for pkg, whose Taken must include the names of all
// its outputs.
func New(pkg *frontend.GoPackage) (*Support, error) {
	lib, err := readLibrary()
	if err != nil {
		return nil, err
	}
	s := &Support{pkg: pkg, lib: lib, names: map[symbol]string{}, symbols: map[string]symbol{}}
	apart := pkg.Cgo || slices.ContainsFunc(lib.declarations, s.isMisread)
	for _, d := range lib.declarations {
		if apart && (d.file.pkg != tagsPackage || d.file.name != tagsFile) {
			continue
		}
		for _, owner := range d.owners {
			name := cmp.Or(publicNames[owner], owner.pkg+"_"+owner.name)
			for pkg.Taken[name] || pkg.Imported[name] {
				name += "_"
			}
			s.names[owner], s.symbols[name] = name, owner
		}
	}
	return s, nil
}

// isMisread reports whether d uses a predeclared name that the package redeclares.
func (s *Support) isMisread(d *declaration) bool {
	for id := range goedit.Identifiers(d.Decl) {
		if s.pkg.Taken[id.Name] && types.Universe.Lookup(id.Name) != nil {
			return true
		}
	}
	return false
}

// internalPath starts the import paths of the copies that are kept apart.
func (s *Support) internalPath() string { return s.pkg.Path + "/" + genfile.InternalDir + "/" }

// Detach returns a generated Go file that uses s in place of the runtime.
func (s *Support) Detach(content []byte) ([]byte, error) {
	file, err := goedit.Parse(content)
	if err != nil {
		return nil, err
	}
	uses := slices.DeleteFunc(file.Imports.Qualified(file.Syntax), func(use goedit.Qualified) bool { return !IsRuntime(use.Path) })
	if len(uses) == 0 {
		return content, nil
	}
	s.renameLocals(file)
	aliases := maps.Clone(file.Imports)
	maps.DeleteFunc(file.Imports, func(path, _ string) bool { return IsRuntime(path) })
	for _, use := range uses {
		used := symbol{strings.TrimPrefix(use.Path, runtimePath), use.Sel.Name}
		s.roots = append(s.roots, used)
		switch name := s.names[used]; {
		case name != "":
			file.Replace(use, name)
		case s.pkg.Path == "":
			return nil, source.Errorf(source.Span{}, "package %s uses cgo or redeclares a predeclared name, so its standalone output needs internal packages, and so a module", s.pkg.Name).
				Hintf("start one with: go mod init NAME")
		default:
			file.Imports[s.internalPath()+used.pkg] = aliases[use.Path]
		}
	}
	return file.Bytes()
}

// IsRuntime reports whether importPath is that of a package of the runtime.
func IsRuntime(importPath string) bool { return strings.HasPrefix(importPath, runtimePath) }

// renameLocals keeps the variables of file from hiding the names of s.
func (s *Support) renameLocals(file *goedit.File) {
	mentioned := goedit.Names(file.Syntax)
	for id := range goedit.Identifiers(file.Syntax) {
		if _, hides := s.symbols[id.Name]; hides {
			name := id.Name + "Local"
			for mentioned[name] {
				name += "_"
			}
			file.Replace(id, name)
		}
	}
}

// Keep adds the needs of an output that an earlier run has detached.
func (s *Support) Keep(file *ast.File) {
	bound := goedit.Bound(file)
	for id := range goedit.Identifiers(file) {
		if used, ok := s.symbols[id.Name]; ok && !bound[id.Name] {
			s.roots = append(s.roots, used)
		}
	}
	for _, use := range goedit.ImportsOf(file).Qualified(file) {
		if pkg, ok := strings.CutPrefix(use.Path, s.internalPath()); ok {
			s.roots = append(s.roots, symbol{pkg, use.Sel.Name})
		}
	}
}
