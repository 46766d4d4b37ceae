package gopkg

import (
	"errors"
	"fmt"
	"go/ast"
	"go/parser"
	"go/token"
	"go/types"
	"slices"
	"strings"

	"golang.org/x/mod/module"
	"golang.org/x/tools/go/packages"
)

// imports holds the packages of one load, which agree on their types.
type imports struct {
	byPath map[string]*packages.Package
	// failure is why the go command gave no answer at all.
	failure error
}

// load asks the go command for the types of packages. If one does not compile,
// or a newer Go has compiled it to a format that this program cannot read, all
// are checked from source instead, as far as that goes.
func (p *Package) load(paths []string) imports {
	paths = slices.DeleteFunc(slices.Clone(paths), func(path string) bool { return checkPath(path) != nil })
	if len(paths) == 0 {
		return imports{}
	}
	slices.Sort(paths)
	paths = slices.Compact(paths)
	config := p.config(packages.NeedName | packages.NeedTypes | packages.NeedImports)
	found, err := packages.Load(config, paths...)
	if slices.ContainsFunc(found, func(pkg *packages.Package) bool { return pkg.Name != "" && len(pkg.Errors) > 0 }) {
		config.Mode |= packages.NeedSyntax | packages.NeedDeps
		config.ParseFile = parseDeclarations
		found, err = packages.Load(config, paths...)
	}
	loaded := imports{byPath: map[string]*packages.Package{}, failure: err}
	for _, pkg := range found {
		loaded.byPath[pkg.PkgPath] = pkg
	}
	return loaded
}

// parseDeclarations parses as much of a file as it can, without the bodies of
// functions, which no extern depends on.
func parseDeclarations(fset *token.FileSet, path string, text []byte) (*ast.File, error) {
	file, err := parser.ParseFile(fset, path, text, parser.AllErrors|parser.SkipObjectResolution)
	for _, decl := range file.Decls {
		if f, ok := decl.(*ast.FuncDecl); ok {
			f.Body = nil
		}
	}
	return file, err
}

// incomplete says why the package at path may lack some of its declarations,
// if it has syntax errors.
func (in imports) incomplete(path string) (reason string, ok bool) {
	for _, err := range in.byPath[path].Errors {
		if err.Kind == packages.ParseError {
			return err.Error(), true
		}
	}
	return "", false
}

// checkPath refuses what the go command would take for a pattern or a flag.
func checkPath(path string) error {
	reserved := []string{"C", "all", "cmd", "main", "std", "tool", "work"}
	if module.CheckImportPath(path) != nil || strings.Contains(path, "...") || strings.HasSuffix(path, ".go") || slices.Contains(reserved, path) {
		return errors.New("that is not an import path")
	}
	return nil
}

// Import implements types.Importer.
func (in imports) Import(path string) (*types.Package, error) {
	if err := checkPath(path); err != nil {
		return nil, err
	}
	pkg := in.byPath[path]
	switch {
	case in.failure != nil:
		return nil, errors.New(goMessage(in.failure.Error()))
	case pkg == nil:
		return nil, errors.New("the go command does not find it")
	case pkg.Name == "" && len(pkg.Errors) > 0:
		return nil, errors.New(goMessage(pkg.Errors[0].Msg))
	case pkg.Name == "main":
		return nil, errors.New("it is a program, not a package to import")
	}
	return pkg.Types, nil
}

// goMessage makes one line of what the go command said.
func goMessage(message string) string {
	if _, stderr, ok := strings.Cut(message, "stderr: "); ok {
		message = stderr
	}
	return strings.Join(strings.Fields(message), " ")
}

// reaches reports whether the package at from imports the one at to, directly
// or not.
func (in imports) reaches(from, to string) bool {
	for pkg := range packages.Postorder([]*packages.Package{in.byPath[from]}) {
		if pkg.ID == to {
			return true
		}
	}
	return false
}

// check types the declarations of p, leaving those with errors invalid.
func (p *Package) check(path string, in imports) *types.Package {
	config := types.Config{
		Importer:         in,
		IgnoreFuncBodies: true,
		FakeImportC:      true,
		Sizes:            types.SizesFor("gc", referenceArch),
		Error:            func(error) {},
	}
	pkg, _ := config.Check(path, p.fset, p.files, nil)
	return pkg
}

// checkVisible applies Go's rule for internal packages.
func checkVisible(path, from string) error {
	end := strings.LastIndex("/"+path+"/", "/internal/")
	if end < 0 || end > 0 && strings.HasPrefix(from+"/", path[:end]) {
		return nil
	}
	return fmt.Errorf("%q is internal to other packages", path)
}
