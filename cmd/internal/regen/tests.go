package regen

import (
	"go/ast"
	"go/parser"
	"maps"
	"path/filepath"
	"slices"
	"strings"

	"example.com/elevator/backend"
	"example.com/elevator/cmd/internal/comparison"
	"example.com/elevator/cmd/internal/outdir"
)

// addTests adds the comparison tests to the outputs that are to have them.
func (t *target) addTests(p *Plan) {
	var pkg *comparison.Package
	for _, j := range t.jobs {
		if len(j.output.Files) == 0 {
			continue
		}
		name := strings.TrimSuffix(j.output.Files[0].Name, ".go") + "_test.go"
		exists := slices.ContainsFunc(t.replaced, func(old outdir.File) bool { return filepath.Base(old.Path) == name })
		if !t.options.Tests && !exists {
			continue
		}
		var err error
		if pkg == nil {
			if pkg, err = comparison.Read(t.dir, t.pkg.Name, t.allExports(), t.pkg.Taken); err != nil {
				p.fail(err)
				return
			}
		}
		content, comparisons, err := pkg.Tests(relative(t.dir, j.path), j.kernels())
		if p.fail(err); len(comparisons) > 0 {
			j.output.Files = append(j.output.Files, backend.File{Name: name, Content: content})
			p.Comparisons = append(p.Comparisons, comparisons...)
		}
	}
}

// allExports lists the exports of the package, those outside the run too.
func (t *target) allExports() []string {
	names := slices.Sorted(maps.Keys(t.exports))
	paths, _ := SourcesOf(t.dir)
	for _, path := range slices.Compact(slices.Sorted(slices.Values(paths))) {
		if !t.compiles(path) {
			names = append(names, t.exportsOf(path)...)
		}
	}
	return names
}

func (j *job) kernels() []comparison.Kernel {
	types := map[string]*ast.FuncType{}
	for _, file := range j.output.Files {
		for _, decl := range parse(file.Content, parser.SkipObjectResolution).Decls {
			if f, ok := decl.(*ast.FuncDecl); ok && f.Recv == nil {
				types[f.Name.Name] = f.Type
			}
		}
	}
	var kernels []comparison.Kernel
	for _, f := range j.output.Funcs {
		kernels = append(kernels, comparison.Kernel{Name: f.Name, Span: f.Span, Type: types[f.Name], Fast: f.Fast, Tagged: f.Tagged, InPlace: f.InPlace, Targets: f.Targets})
	}
	return kernels
}
