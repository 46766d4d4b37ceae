package standalone

import (
	"go/ast"
	"go/token"
	"io/fs"
	"path"
	"slices"
	"strings"

	"example.com/elevator/cmd/internal/gomod"
	"example.com/elevator/internal/goedit"
	"example.com/elevator/internal/goscope"
	"example.com/elevator/runtime"
)

// runtimePath starts the import paths of the runtime's packages.
const runtimePath = gomod.Elevator + "/runtime/"

// A symbol is a top-level name of a package of the runtime.
type symbol struct{ pkg, name string }

// A sourceFile is a Go file of the runtime.
type sourceFile struct {
	*goedit.File
	pkg, name string
	// assembly is the text of the .s file of the same name, if there is one.
	assembly []byte
}

// A declaration is the unit in which the runtime is copied.
type declaration struct {
	ast.Decl
	file *sourceFile
	// owners holds the symbols that need it: its own or, for a method, its type.
	owners []symbol
}

// A library is the source of the runtime.
type library struct {
	// declarations is in the order of the source.
	declarations []*declaration
	owned        map[symbol][]*declaration
}

func readLibrary() (*library, error) {
	paths, err := fs.Glob(runtime.Source, "*/*.go")
	if err != nil {
		return nil, err
	}
	lib := &library{owned: map[symbol][]*declaration{}}
	for _, name := range paths {
		if strings.HasSuffix(name, "_test.go") {
			continue
		}
		file, err := readSourceFile(name)
		if err != nil {
			return nil, err
		}
		for _, decl := range file.Syntax.Decls {
			if imports, ok := decl.(*ast.GenDecl); ok && imports.Tok == token.IMPORT {
				continue
			}
			d := &declaration{Decl: decl, file: file}
			for _, name := range ownerNames(decl) {
				owner := symbol{file.pkg, name}
				d.owners, lib.owned[owner] = append(d.owners, owner), append(lib.owned[owner], d)
			}
			lib.declarations = append(lib.declarations, d)
		}
	}
	return lib, nil
}

func readSourceFile(name string) (*sourceFile, error) {
	// A checkout on Windows may have given the files CRLF.
	read := func(name string) ([]byte, error) {
		text, err := fs.ReadFile(runtime.Source, name)
		return slices.DeleteFunc(text, func(b byte) bool { return b == '\r' }), err
	}
	text, err := read(name)
	if err != nil {
		return nil, err
	}
	file := &sourceFile{pkg: path.Dir(name), name: path.Base(name)}
	file.assembly, _ = read(strings.TrimSuffix(name, ".go") + ".s") // most have none
	file.File, err = goedit.Parse(text)
	return file, err
}

func ownerNames(decl ast.Decl) (names []string) {
	if method, ok := decl.(*ast.FuncDecl); ok && method.Recv != nil {
		for id := range goedit.Identifiers(method.Recv.List[0].Type) {
			return []string{id.Name}
		}
	}
	for name := range goscope.Declarations(&ast.File{Decls: []ast.Decl{decl}}) {
		names = append(names, name)
	}
	return names
}

// variant returns the end of the name of a file for some builds only, such as
// "_amd64", and "" for a file that all builds share.
func (f *sourceFile) variant() string {
	if goedit.BuildConstraint(f.Syntax) == nil {
		return ""
	}
	return strings.TrimSuffix(f.name[max(strings.LastIndex(f.name, "_"), 0):], ".go")
}

// uses returns the symbols that d mentions.
func (lib *library) uses(d *declaration) (symbols []symbol) {
	for id := range goedit.Identifiers(d.Decl) {
		if s := (symbol{d.file.pkg, id.Name}); lib.owned[s] != nil {
			symbols = append(symbols, s)
		}
	}
	for _, use := range d.file.Imports.Qualified(d.Decl) {
		if pkg, ok := strings.CutPrefix(use.Path, runtimePath); ok {
			symbols = append(symbols, symbol{pkg, use.Sel.Name})
		}
	}
	return symbols
}

// companions lists what users need beside a symbol, though generated code may
// not mention it: the maker of tags, and every flag for their tests to clear.
var companions = map[string][]string{"linear.Array": {"Own"}, "cpu.AVX2": cpuFlags, "cpu.AVX512": cpuFlags, "cpu.NEON": cpuFlags}

var cpuFlags = []string{"AVX2", "AVX512", "NEON"}

// needed returns the declarations that roots depend on, in the order of the source.
func (lib *library) needed(roots []symbol) []*declaration {
	reached := map[*declaration]bool{}
	for work := slices.Clone(roots); len(work) > 0; work = work[1:] {
		s := work[0]
		for _, d := range lib.owned[s] {
			if reached[d] {
				continue
			}
			reached[d] = true
			work = append(work, lib.uses(d)...)
			for _, name := range companions[s.pkg+"."+s.name] {
				work = append(work, symbol{s.pkg, name})
			}
		}
	}
	return slices.DeleteFunc(slices.Clone(lib.declarations), func(d *declaration) bool { return !reached[d] })
}
