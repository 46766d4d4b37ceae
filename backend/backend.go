// Package backend turns a staged program into Go source and, where its loops
// vectorise, amd64 assembly.
package backend

import (
	"cmp"
	"path/filepath"

	"example.com/elevator/backend/internal/lower"
	"example.com/elevator/internal/core"
	"example.com/elevator/internal/limit"
	"example.com/elevator/internal/source"
)

// Config describes the Go package that the code joins. The zero Config gives
// code for a main package.
type Config struct {
	// Package is the package's name, and PackagePath its import path.
	Package, PackagePath string
	// Taken holds the names that the rest of the package declares, and Imported
	// those that its files give to imports.
	Taken, Imported map[string]bool
	// Source is what the header of each file names. For NAME.elev the default is
	// just that.
	Source string
	// Stem starts the name of each file. The default is NAME_elev, changed only
	// if the go command would ignore or misread it.
	Stem   string
	Limits limit.Set
}

// Output is what one source file gives.
type Output struct {
	// Files starts with the one that declares the exports.
	Files []File
	// Funcs lists the exports, in the order of the source.
	Funcs []Func
	// Loops says what became of each loop.
	Loops []Remark
}

// A File is a file to write into the package's folder.
type File struct {
	Name    string
	Content []byte
}

// A Func is the Go function for an export.
type Func struct {
	Name         string
	Span         source.Span
	Fast, Tagged bool
	// Vectorised reports whether it has a path in assembly.
	Vectorised bool
}

// Generate compiles the exports of s. Its output depends on nothing but s and
// config.
func Generate(s *core.Staged, config Config) (*Output, error) {
	return generate(s, config, func(string, *unit) {})
}

// generate calls observe after each pass.
func generate(s *core.Staged, config Config, observe func(pass string, u *unit)) (*Output, error) {
	name := filepath.Base(s.Program.File.Path)
	config.Package = cmp.Or(config.Package, "main")
	config.Source = headerText(cmp.Or(config.Source, name))
	config.Stem = cmp.Or(config.Stem, defaultStem(name))
	config.Limits = config.Limits.OrDefaults()

	program, err := lower.Program(s, config.Limits)
	if err != nil {
		return nil, err
	}
	u := newUnit(program, config)
	observe("lower", u)
	for _, pass := range passes {
		if failure := source.Catch(func() { pass.run(u) }); failure != nil {
			return nil, failure
		}
		observe(pass.name, u)
	}
	files, err := u.print(config)
	if err != nil {
		return nil, err
	}
	return &Output{Files: files, Funcs: u.funcs(s.Program.Exports), Loops: u.remarks}, nil
}

func (u *unit) funcs(exports []*core.Export) []Func {
	vectorised := vectorisedExports(u.program)
	funcs := make([]Func, len(exports))
	for i, export := range exports {
		funcs[i] = Func{export.Def.Name, export.Def.Span, export.Fast, export.Tagged, vectorised[export.Def.Name]}
	}
	return funcs
}
