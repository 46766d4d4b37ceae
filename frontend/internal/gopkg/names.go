package gopkg

import (
	"go/ast"
	"go/token"
	"iter"
	"path"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"golang.org/x/mod/module"
)

// Names returns the names that generated code in p may not declare: those of
// its declarations and its imports, on any platform and in its tests.
func (p *Package) Names() map[string]bool {
	names := map[string]bool{}
	for _, file := range slices.Concat(p.files, p.tests) {
		for name := range Declarations(file) {
			names[name] = true
		}
		for _, spec := range file.Imports {
			names[importName(spec)] = true
		}
	}
	delete(names, "_")
	delete(names, ".")
	return names
}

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

func importPath(spec *ast.ImportSpec) string {
	path, _ := strconv.Unquote(spec.Path.Value)
	return path
}

func importName(spec *ast.ImportSpec) string {
	if spec.Name != nil {
		return spec.Name.Name
	}
	return ConventionalName(importPath(spec))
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

// importsBehind returns the imports that the types and values of some
// declarations of p depend on. The others need never be loaded.
func (p *Package) importsBehind(names []string) []string {
	type declaration struct {
		file *ast.File
		node ast.Node
	}
	declared := map[string]declaration{}
	for _, file := range slices.Backward(p.files) {
		for name, node := range Declarations(file) {
			declared[name] = declaration{file, node}
		}
	}
	var paths []string
	visited := map[ast.Node]bool{}
	for work := slices.Clone(names); len(work) > 0; work = work[1:] {
		decl, ok := declared[work[0]]
		if !ok || visited[decl.node] {
			continue
		}
		visited[decl.node] = true
		paths = append(paths, importsNamed(decl.file, ".")...)
		for node := range ast.Preorder(decl.node) {
			switch node := node.(type) {
			case *ast.Ident:
				work = append(work, node.Name)
			case *ast.SelectorExpr:
				if qualifier, ok := node.X.(*ast.Ident); ok && declared[qualifier.Name].node == nil {
					paths = append(paths, importsNamed(decl.file, qualifier.Name)...)
				}
			}
		}
	}
	return paths
}

// importsNamed returns the imports of file that may go by name. A package
// need not be named after its path, so failing a match that is any of them.
func importsNamed(file *ast.File, name string) []string {
	var matching, unnamed []string
	for _, spec := range file.Imports {
		if importName(spec) == name {
			matching = append(matching, importPath(spec))
		} else if spec.Name == nil {
			unnamed = append(unnamed, importPath(spec))
		}
	}
	if len(matching) > 0 || name == "." {
		return matching
	}
	return unnamed
}
