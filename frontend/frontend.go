// Package frontend turns Elevator source into syntax trees: it decodes and
// parses a file, loads the modules and the library that the file needs, and
// looks up its externs in the Go package.
package frontend

import (
	"cmp"
	"maps"
	"path/filepath"
	"slices"

	"example.com/elevator/frontend/internal/gopkg"
	"example.com/elevator/frontend/internal/parse"
	"example.com/elevator/internal/limit"
	"example.com/elevator/internal/source"
	"example.com/elevator/internal/spell"
	"example.com/elevator/internal/syntax"
)

// Limits bounds the time and memory of a run. A zero field stands for its
// default.
type Limits = limit.Set

// A Config says how to load a program. The zero Config is ready to use.
type Config struct {
	Limits Limits
	// Defines replaces the bodies of definitions in the main file. It maps
	// their names to source text.
	Defines map[string]string
	// Overlay gives the contents of files, by path, in place of what is on
	// disk. Such a file need not exist.
	Overlay map[string][]byte
	// PackageDir is the folder of the Go package that externs name. By default
	// it is that of the main file.
	PackageDir string
	// After is a program whose names the caller will bring into the scope of the
	// main file, as an interactive session does. It decides which words are keywords.
	After *syntax.Program
}

// Load reads the program whose main file is at path.
//
// After a syntax error or a bad extern, Load returns the rest of the program
// along with the error, so that checking can go on. If a file is missing or
// cannot be read to its end, checking would only echo that, and the program is
// nil.
func Load(path string, cfg Config) (*syntax.Program, error) {
	l := newLoader(path, cfg)
	program := &syntax.Program{
		Prelude: l.load(libraryModule("Prelude"), nil),
		Main:    l.load(diskModule(path), nil),
	}
	if l.incomplete {
		return nil, l.errors
	}
	program.Files = l.files
	if slices.ContainsFunc(l.files, hasExterns) {
		dir := cmp.Or(cfg.PackageDir, filepath.Dir(path))
		l.errors = append(l.errors, source.From(gopkg.ResolveExterns(dir, l.files))...)
	}
	errors := append(l.errors, define(program, cfg)...)
	return program, errors.Err()
}

// ParseExpr parses one expression. Positions in it bear the given name. Since
// any name may be in scope, "break", "continue", "return" and "by" are names in
// it; ParseExprIn can tell.
func ParseExpr(name, text string, cfg Config) (syntax.Expr, error) {
	anyName := func(string) (source.Span, bool) { return source.Span{}, true }
	e, errors := parse.Expr(name, []byte(text), cfg.Limits, anyName)
	return e, errors.Err()
}

// ParseExprIn is like ParseExpr, for an expression in the scope of program.
func ParseExprIn(program *syntax.Program, name, text string, cfg Config) (syntax.Expr, error) {
	e, errors := parse.Expr(name, []byte(text), cfg.Limits, namesOf(program.Main))
	return e, errors.Err()
}

func hasExterns(file *syntax.File) bool {
	return slices.ContainsFunc(file.Decls, func(decl syntax.Decl) bool {
		_, ok := decl.(*syntax.Extern)
		return ok
	})
}

// define fills in the Defines of program.
func define(program *syntax.Program, cfg Config) source.Diagnostics {
	if len(cfg.Defines) == 0 {
		return nil
	}
	var errors source.Diagnostics
	defined := definedNames(program.Main)
	program.Defines = map[string]syntax.Expr{}
	for _, name := range slices.Sorted(maps.Keys(cfg.Defines)) {
		if !slices.Contains(defined, name) {
			d := source.Errorf(source.Span{}, "-D %s: %s does not define %[1]s", name, program.Main.Source.Path)
			if closest, ok := spell.Closest(name, defined); ok {
				d.Hintf("did you mean %s?", closest)
			}
			errors = append(errors, d)
			continue
		}
		e, failures := parse.Expr("-D "+name, []byte(cfg.Defines[name]), cfg.Limits, namesOf(program.Main))
		if errors = append(errors, failures...); e != nil {
			program.Defines[name] = e
		}
	}
	return errors
}

func definedNames(file *syntax.File) []string {
	var names []string
	for _, decl := range file.Decls {
		switch decl := decl.(type) {
		case *syntax.Def:
			names = append(names, decl.Name.Name)
		case *syntax.BadDecl:
			for _, id := range decl.Names {
				names = append(names, id.Name)
			}
		}
	}
	return names
}
