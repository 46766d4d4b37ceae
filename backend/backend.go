// Package backend turns a staged program into Go source and, where its loops
// vectorise, assembly.
package backend

import (
	"cmp"
	"fmt"
	"path/filepath"
	"slices"
	"strings"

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
	// Cgo says that the package calls C. Go allows it no assembly, which then
	// goes into a package below it, and PackagePath must be set.
	Cgo bool
	// Source is what the header of each file names. For NAME.elev the default is
	// just that.
	Source string
	// Stem starts the name of each file. The default is NAME_elev, changed only
	// if the go command would ignore or misread it.
	Stem string
	// Targets picks the vector paths, from those of [Targets]. Nil is all of
	// them, and an empty list gives portable Go alone.
	Targets []string
	// Dump names the passes after which to record the program in Output.Dumps.
	Dump   []string
	Limits limit.Set
}

// Targets returns the names of the vector paths.
func Targets() []string { return []string{"avx2", "avx512", "neon"} }

// Output is what one source file gives.
type Output struct {
	// Files starts with the one that declares the exports.
	Files []File
	// Funcs lists the exports, in the order of the source.
	Funcs []Func
	// Loops says what became of each loop.
	Loops []Remark
	// Dumps holds what Config.Dump asked for, in the order of the passes.
	Dumps []Dump
}

// A Dump is the program after a pass, as text for people to read.
type Dump struct{ Pass, Text string }

// A File is a file to write.
type File struct {
	// Name is a slash-separated path from the package's folder. It has folders
	// only under Config.Cgo.
	Name    string
	Content []byte
}

// A Func is the Go function for an export.
type Func struct {
	Name         string
	Span         source.Span
	Fast, Tagged bool
	InPlace      bool
	// Vectorised reports whether it has a path in assembly.
	Vectorised bool
	// Targets lists those paths, in the order of [Targets].
	Targets []string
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
	targets, err := chooseTargets(config.Targets)
	if err != nil {
		return nil, err
	}
	config.Targets = targets

	program, err := lower.Program(s, config.Limits)
	if err != nil {
		return nil, err
	}
	u := newUnit(program, config)
	var dumps []Dump
	finished := func(pass string) {
		observe(pass, u)
		if slices.Contains(config.Dump, pass) {
			dumps = append(dumps, Dump{pass, u.dump(pass)})
		}
	}
	finished("lower")
	for _, pass := range passes {
		if failure := source.Catch(func() { pass.run(u) }); failure != nil {
			return nil, failure
		}
		finished(pass.name)
	}
	files, err := u.print(config)
	if err == nil && config.Cgo {
		files, err = moveAssembly(files, u.program, config)
	}
	if err != nil {
		return nil, err
	}
	return &Output{Files: files, Funcs: u.funcs(s.Program.Exports), Loops: u.remarks, Dumps: dumps}, nil
}

// chooseTargets returns the targets of a Config, each once and in the usual order.
func chooseTargets(names []string) ([]string, error) {
	all := Targets()
	if names == nil {
		return all, nil
	}
	for _, name := range names {
		if !slices.Contains(all, name) {
			return nil, fmt.Errorf("unknown target %q; the targets are %s", name, strings.Join(all, ", "))
		}
	}
	return slices.DeleteFunc(all, func(name string) bool { return !slices.Contains(names, name) }), nil
}

func (u *unit) funcs(exports []*core.Export) []Func {
	targets := u.exportTargets()
	funcs := make([]Func, len(exports))
	for i, export := range exports {
		name := export.Def.Name
		funcs[i] = Func{
			Name: name, Span: export.Def.Span, Fast: export.Fast, Tagged: export.Tagged, InPlace: export.Inplace,
			Vectorised: len(targets[name]) > 0, Targets: targets[name],
		}
	}
	return funcs
}
