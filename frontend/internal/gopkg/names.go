package gopkg

import (
	"go/ast"
	"slices"
	"strconv"

	"example.com/elevator/internal/goscope"
)

// Names returns the names that generated code in p may not declare: those of
// its declarations and its imports, on any platform and in its tests.
func (p *Package) Names() (declared, imported map[string]bool) {
	declared, imported = map[string]bool{}, map[string]bool{}
	for _, file := range slices.Concat(p.files, p.tests) {
		for name := range goscope.Declarations(file) {
			declared[name] = true
		}
		for _, spec := range file.Imports {
			imported[importName(spec)] = true
		}
	}
	return declared, imported
}

func importPath(spec *ast.ImportSpec) string {
	path, _ := strconv.Unquote(spec.Path.Value)
	return path
}

func importName(spec *ast.ImportSpec) string {
	if spec.Name != nil {
		return spec.Name.Name
	}
	return goscope.ConventionalName(importPath(spec))
}

// importsBehind returns the imports that the types and values of some
// declarations of p depend on. The others need never be loaded.
func (p *Package) importsBehind(names []string) []string {
	var paths []string
	visited := map[ast.Node]bool{}
	for work := slices.Clone(names); len(work) > 0; work = work[1:] {
		all := p.declarations(work[0])
		if len(all) == 0 || visited[all[0].node] {
			continue
		}
		decl := all[0]
		visited[decl.node] = true
		paths = append(paths, importsNamed(decl.file, ".")...)
		for node := range ast.Preorder(decl.node) {
			switch node := node.(type) {
			case *ast.Ident:
				work = append(work, node.Name)
			case *ast.SelectorExpr:
				if qualifier, ok := node.X.(*ast.Ident); ok && p.declarations(qualifier.Name) == nil {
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
