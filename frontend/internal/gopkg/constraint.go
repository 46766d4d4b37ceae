package gopkg

import (
	"go/ast"
	"go/build/constraint"
	"path/filepath"
	"slices"
	"strings"

	"golang.org/x/tools/go/packages"

	"example.com/elevator/internal/goedit"
	"example.com/elevator/internal/goscope"
)

// Constraint returns the build constraint under which name is declared, in the
// package at importPath or, if that is "", in p. It is nil for a name that
// every build has, or none.
func (p *Package) Constraint(importPath, name string) constraint.Expr {
	owner := p.open(importPath)
	var union constraint.Expr
	for _, decl := range owner.declarations(name) {
		x := owner.constraintOf(decl.file)
		if x == nil {
			return nil
		}
		union = or(union, x)
	}
	if union == nil {
		return nil
	}
	return simplify(union)
}

// UsesCgo reports whether p calls C on any platform.
func (p *Package) UsesCgo() bool { return slices.ContainsFunc(p.files, importsC) }

func importsC(file *ast.File) bool {
	return slices.ContainsFunc(file.Imports, func(spec *ast.ImportSpec) bool { return importPath(spec) == "C" })
}

// constraintOf returns all that decides whether file is built: its go:build
// line, its name and its use of cgo.
func (p *Package) constraintOf(file *ast.File) constraint.Expr {
	x := goedit.BuildConstraint(file)
	tags := nameTags(filepath.Base(p.fset.File(file.Package).Name()))
	if importsC(file) {
		tags = append(tags, "cgo")
	}
	for _, tag := range tags {
		x = goedit.And(x, &constraint.TagExpr{Tag: tag})
	}
	return x
}

// nameTags returns the system and the architecture that end the name of a file.
func nameTags(name string) []string {
	name, _, _ = strings.Cut(name, ".")
	words := strings.Split(name, "_")[1:]
	switch n := len(words); {
	case n >= 2 && isOS(words[n-2]) && isArch(words[n-1]):
		return words[n-2:]
	case n >= 1 && (isOS(words[n-1]) || isArch(words[n-1])):
		return words[n-1:]
	}
	return nil
}

// A declaration is the syntax that decides the type and value of a name.
type declaration struct {
	file *ast.File
	node ast.Node
}

// declarations returns those of name, the one for the reference platform first.
func (p *Package) declarations(name string) []declaration {
	if p.declared == nil {
		p.declared = map[string][]declaration{}
		for _, file := range p.files {
			for name, node := range goscope.Declarations(file) {
				p.declared[name] = append(p.declared[name], declaration{file, node})
			}
		}
	}
	return p.declared[name]
}

// open returns the source of an import of p, or p itself for "". A package that
// cannot be read has no declarations.
func (p *Package) open(importPath string) *Package {
	if importPath == "" {
		return p
	}
	if p.opened[importPath] == nil {
		p.opened[importPath] = &Package{}
		found, err := packages.Load(p.config(packages.NeedFiles), importPath)
		if err == nil && len(found) == 1 && found[0].Dir != "" {
			if imported, err := read(found[0].Dir, false); err == nil {
				p.opened[importPath] = imported
			}
		}
	}
	return p.opened[importPath]
}
