// Package golang prints the IR as Go source that reads like a person's, compiles
// on every platform and means there what package num says.
//
// It expects a program without OpSelect, in which a check comes before every
// index, division and shift that could fail.
package golang

import (
	"bytes"
	"cmp"
	"fmt"
	"go/token"
	"go/types"
	"path"
	"slices"
	"strings"

	"github.com/dave/jennifer/jen"

	"example.com/elevator/backend/internal/ir"
	"example.com/elevator/internal/genfile"
	"example.com/elevator/internal/source"
)

// The packages that generated code may import of its own accord.
const (
	mathPath    = "math"
	builtinPath = "example.com/elevator/runtime/builtin"
	cpuPath     = "example.com/elevator/runtime/cpu"
	exactPath   = "example.com/elevator/runtime/exact"
	linearPath  = "example.com/elevator/runtime/linear"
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
	out     *jen.File
	names   *namer
	imports map[string]bool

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
	f := &File{
		config:  config,
		program: program,
		out:     jen.NewFile(config.Package),
		names:   newNamer(config.Stem, config.Taken, config.Imported),
		imports: map[string]bool{},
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
	f.out.HeaderComment(genfile.Header(f.config.Source))
	if failure := source.Catch(f.declarations); failure != nil {
		return nil, failure
	}
	var text bytes.Buffer
	if err := f.out.Render(&text); err != nil {
		return nil, fmt.Errorf("internal error: the generated Go does not parse: %.500w", err)
	}
	return groupImports(text.Bytes()), nil
}

// groupImports puts the standard library in a group of its own, as goimports does.
func groupImports(text []byte) []byte {
	const opening, closing = "\nimport (\n", "\n)\n"
	head, rest, _ := bytes.Cut(text, []byte(opening))
	list, tail, found := bytes.Cut(rest, []byte(closing))
	if !found {
		return text
	}
	var standard, others []byte
	for line := range bytes.SplitSeq(list, []byte("\n")) {
		if root, _, _ := bytes.Cut(line, []byte("/")); bytes.ContainsRune(root, '.') {
			others = fmt.Appendf(others, "%s\n", line)
		} else {
			standard = fmt.Appendf(standard, "%s\n", line)
		}
	}
	groups := bytes.Trim(slices.Concat(standard, []byte("\n"), others), "\n")
	return slices.Concat(head, []byte(opening), groups, []byte(closing), tail)
}

// declarations puts first what users call, and the tables last.
func (f *File) declarations() {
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
	for _, group := range [][]jen.Code{exports, data, helpers, f.tables.declarations} {
		for _, declaration := range group {
			f.out.Add(declaration).Line()
		}
	}
}

// importAs names the import of a package that calls itself name, or whose name
// is not known if that is empty.
func (f *File) importAs(importPath, name string) {
	if f.imports[importPath] {
		return
	}
	f.imports[importPath] = true
	if alias := f.names.importName(identifier(cmp.Or(name, guessName(importPath)), "pkg")); alias == name {
		f.out.ImportName(importPath, name)
	} else {
		f.out.ImportAlias(importPath, alias)
	}
}

// guessName returns the last element of a path that is not a major version.
func guessName(importPath string) string {
	if dir, last := path.Split(importPath); dir != "" && strings.TrimRight(last, "0123456789") == "v" {
		return path.Base(dir)
	}
	return path.Base(importPath)
}

// qualified refers to a name that a package declares.
func (f *File) qualified(importPath, name string) *jen.Statement {
	if importPath == "" || importPath == f.config.PackagePath {
		f.names.global[name] = true
		return jen.Id(name)
	}
	root, _, _ := strings.Cut(importPath, "/")
	ownRoot, _, _ := strings.Cut(f.config.PackagePath, "/")
	if !strings.Contains(root, ".") && root != ownRoot || path.Dir(importPath) == path.Dir(linearPath) {
		// The standard library and the runtime name packages after their folders.
		f.importAs(importPath, guessName(importPath))
	} else {
		f.importAs(importPath, "")
	}
	return jen.Qual(importPath, name)
}

// builtin refers to a predeclared name, which the package may have redeclared.
func (f *File) builtin(name string) *jen.Statement {
	switch {
	case !f.config.Taken[name]:
		return jen.Id(name)
	case name == "panic":
		panic(source.Errorf(f.at, "the Go package redeclares panic, which this code needs").
			Hintf("rename that declaration"))
	}
	return f.qualified(builtinPath, upperFirst(name))
}

// reserveExterns keeps locals from hiding the Go functions and types that the
// program refers to.
func (f *File) reserveExterns() {
	seen := map[ir.Type]bool{}
	var reserve func(ts ...ir.Type)
	reserve = func(ts ...ir.Type) {
		for _, t := range ts {
			if scalar, ok := t.(ir.Scalar); ok && scalar.Go == nil || seen[t] {
				continue
			}
			seen[t] = true
			if scalar, ok := t.(ir.Scalar); ok {
				f.goType(scalar.Go)
			}
			reserve(components(t)...)
		}
	}
	for _, decl := range f.program.Data {
		for _, con := range decl.Cons {
			reserve(con.Fields...)
		}
	}
	for _, fn := range f.program.Funcs {
		reserve(fn.Results...)
		for b := range fn.Body.Blocks() {
			for v := range b.Defined() {
				reserve(v.Type)
			}
			for _, in := range b.Instrs {
				reserve(in.TypeArgs...)
				if in.Op == ir.OpExtern {
					f.qualified(in.Extern.Package, in.Extern.Name)
				}
			}
		}
	}
}

// object refers to a type that Go code declares.
func (f *File) object(name *types.TypeName) *jen.Statement {
	pkg := name.Pkg()
	if pkg == nil {
		return f.builtin(name.Name())
	}
	if pkg.Path() != f.config.PackagePath {
		f.importAs(pkg.Path(), pkg.Name())
	}
	return f.qualified(pkg.Path(), name.Name())
}
