package regen

import (
	"go/ast"
	"go/build/constraint"
	"go/parser"
	"maps"
	"slices"

	"example.com/elevator/internal/goedit"
	"example.com/elevator/internal/syntax"
)

// constrain limits the outputs of each source to the builds that have all the
// externs that they mention. A constant that only a generator read is not among those.
func (t *target) constrain(*Plan) {
	for _, j := range t.jobs {
		paths := externPaths(j.unit.Syntax)
		if len(paths) == 0 || len(j.output.Files) == 0 {
			continue
		}
		x := t.constraintOf(parse(j.output.Files[0].Content, parser.SkipObjectResolution), paths)
		for i, file := range j.output.Files {
			j.output.Files[i].Content = goedit.Constrain(file.Content, x)
		}
	}
}

// constraintOf returns the constraint under which file finds all that it takes
// from its own package and from the imports at paths.
func (t *target) constraintOf(file *ast.File, paths map[string]bool) (x constraint.Expr) {
	bound := goedit.Bound(file)
	for _, name := range slices.Sorted(maps.Keys(goedit.Names(file))) {
		if !bound[name] {
			x = goedit.And(x, t.pkg.Constraint("", name))
		}
	}
	seen := map[[2]string]bool{}
	for _, use := range goedit.ImportsOf(file).Qualified(file) {
		if key := [2]string{use.Path, use.Sel.Name}; paths[use.Path] && !seen[key] {
			seen[key] = true
			x = goedit.And(x, t.pkg.Constraint(use.Path, use.Sel.Name))
		}
	}
	return x
}

// externPaths returns the import paths that the externs of program give, which
// include "" for those that give none.
func externPaths(program *syntax.Program) map[string]bool {
	paths := map[string]bool{}
	for _, file := range program.Files {
		for _, decl := range file.Decls {
			if extern, ok := decl.(*syntax.Extern); ok {
				paths[extern.Package] = true
			}
		}
	}
	return paths
}
