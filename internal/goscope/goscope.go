// Package goscope tells from syntax alone which names Go code brings into scope.
package goscope

import (
	"go/ast"
	"go/token"
	"iter"
	"path"
	"strings"
	"unicode"

	"golang.org/x/mod/module"
)

// Declarations yields the names that file declares in its package's scope,
// each with the syntax that decides its type and value.
func Declarations(file *ast.File) iter.Seq2[string, ast.Node] {
	return func(yield func(string, ast.Node) bool) {
		for _, decl := range file.Decls {
			switch decl := decl.(type) {
			case *ast.FuncDecl:
				if decl.Recv == nil && !yield(decl.Name.Name, decl.Type) {
					return
				}
			case *ast.GenDecl:
				for _, spec := range decl.Specs {
					var node ast.Node = spec
					if decl.Tok == token.CONST {
						node = decl // a constant may repeat the expression above it
					}
					for _, name := range specNames(spec) {
						if !yield(name.Name, node) {
							return
						}
					}
				}
			}
		}
	}
}

func specNames(spec ast.Spec) []*ast.Ident {
	switch spec := spec.(type) {
	case *ast.TypeSpec:
		return []*ast.Ident{spec.Name}
	case *ast.ValueSpec:
		return spec.Names
	}
	return nil
}

// ConventionalName returns the name that a package at importPath is expected
// to have. It need not be a valid identifier.
func ConventionalName(importPath string) string {
	if prefix, _, ok := module.SplitPathVersion(importPath); ok {
		importPath = prefix
	}
	return strings.Map(func(r rune) rune {
		if unicode.IsLetter(r) || unicode.IsDigit(r) || r == '_' {
			return r
		}
		return -1
	}, strings.TrimPrefix(path.Base(importPath), "go-"))
}
