// Package golang prints the IR as Go source that reads like a person's, compiles
// on every platform and means there what package num says.
//
// It expects a program without OpSelect, in which a check comes before every
// index, division and shift that could fail.
package golang

import (
	"bytes"
	"fmt"
	"go/token"
	"go/types"
	"path"
	"slices"

	"github.com/dave/jennifer/jen"

	"example.com/elevator/backend/internal/ir"
	"example.com/elevator/internal/genfile"
	"example.com/elevator/internal/source"
)

// Config describes the package that the code joins.
type Config struct {
	Package, PackagePath string
	// Source is the name that the header gives for the source file.
	Source string
	// Stem tells this source from the others of the package.
	Stem string
	// Taken holds the names that the package declares, and Imported those that
	// its files give to imports.
	Taken, Imported map[string]bool
}

// A File prints one program.
type File struct {
	config  Config
	program *ir.Program
	names   *namer
	imports map[string]importName

	funcs   map[*ir.Func]string
	kernels map[*ir.Func][]*ir.Func
	layouts map[*ir.DataDecl]*layout
	rebuilt map[*ir.DataDecl]bool
	params  map[*ir.TypeParam]string
	tables  tables
	// at is the declaration being printed.
	at source.Span
}

// NewFile names all that program declares. It fails if an export cannot have
// its name in Go.
func NewFile(program *ir.Program, config Config) (*File, error) {
	program.Data = usedData(program)
	f := &File{
		config:  config,
		program: program,
		names:   newNamer(config.Stem, config.Taken, config.Imported),
		imports: map[string]importName{},
		funcs:   map[*ir.Func]string{},
		kernels: kernelsOf(program),
		layouts: map[*ir.DataDecl]*layout{},
		rebuilt: rebuiltTypes(program),
		params:  map[*ir.TypeParam]string{},
	}
	if err := f.nameExports(); err != nil {
		return nil, err
	}
	for _, importPath := range []string{mathPath, cpuPath, exactPath, linearPath} {
		f.importAs(importPath, path.Base(importPath))
	}
	if slices.ContainsFunc(types.Universe.Names(), func(name string) bool { return config.Taken[name] }) {
		f.importAs(builtinPath, path.Base(builtinPath))
	}
	f.reserveExterns()
	for _, decl := range program.Data {
		f.nameData(f.layout(decl))
	}
	for _, fn := range program.Funcs {
		if !fn.Exported {
			f.funcs[fn] = f.names.private(fn.Name)
		}
	}
	return f, nil
}

func (f *File) nameExports() error {
	var problems source.Diagnostics
	for _, fn := range f.program.Funcs {
		if !fn.Exported {
			continue
		}
		if reason := f.objection(fn.Name); reason != "" {
			problems = append(problems, source.Errorf(fn.Span, "cannot export %s: %s", fn.Name, reason).
				Hintf("give the export another name"))
		}
		f.funcs[fn], f.names.global[fn.Name] = fn.Name, true
	}
	return problems.Err()
}

// objection says why the file cannot declare a function called name, if it cannot.
func (f *File) objection(name string) string {
	switch {
	case token.IsKeyword(name):
		return "it is a keyword of Go"
	case !token.IsIdentifier(name):
		return "it is not a name that Go allows"
	case isReserved(name):
		return "it is predeclared in Go"
	case name == "init" || name == "main":
		return "Go gives that name a meaning of its own"
	case f.config.Taken[name]:
		return "the Go package already declares that name"
	case f.config.Imported[name]:
		return "a file of the Go package imports a package under that name"
	case f.names.global[name]:
		return "it is exported twice"
	}
	return ""
}

// PrivateName returns a new top-level name for a declaration in another file of
// the same output.
func (f *File) PrivateName(hint string) string { return f.names.private(hint) }

// Print returns the text of the file.
func (f *File) Print() ([]byte, error) {
	var declarations []jen.Code
	if failure := source.Catch(func() { declarations = f.declarations() }); failure != nil {
		return nil, failure
	}
	file := f.NewGoFile()
	file.HeaderComment(genfile.Header(f.config.Source))
	for _, declaration := range declarations {
		file.Add(declaration).Line()
	}
	var text bytes.Buffer
	if err := file.Render(&text); err != nil {
		return nil, fmt.Errorf("internal error: the generated Go does not parse: %.500w", err)
	}
	return groupImports(text.Bytes()), nil
}

// declarations puts first what users call, and the tables last.
func (f *File) declarations() []jen.Code {
	var exports, helpers []jen.Code
	for _, fn := range f.program.Funcs {
		if fn.Exported {
			exports = append(exports, f.function(fn))
		} else {
			helpers = append(helpers, f.function(fn))
		}
	}
	var data []jen.Code
	for _, decl := range f.program.Data {
		data = append(data, f.dataDeclarations(f.layouts[decl])...)
	}
	return slices.Concat(exports, data, helpers, f.tables.declarations)
}
