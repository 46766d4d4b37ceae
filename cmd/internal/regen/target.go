package regen

// The sources of one package share its names. Each is compiled against the
// names that are taken: by handwritten Go, by the exports of the other sources
// in the run, by the outputs that stay as they are, and by the outputs made so
// far. Old outputs of the sources in the run count for nothing, so what state
// they are in cannot matter.

import (
	"cmp"
	"errors"
	"fmt"
	"go/ast"
	"go/parser"
	"go/token"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"example.com/elevator/backend"
	"example.com/elevator/cmd/internal/driver"
	"example.com/elevator/cmd/internal/outdir"
	"example.com/elevator/frontend"
	"example.com/elevator/internal/goscope"
	"example.com/elevator/internal/source"
)

// A target is a Go package with the sources that are compiled into it.
type target struct {
	dir     string
	options Options
	jobs    []*job

	pkg *frontend.GoPackage
	// exports holds where each export of the run is.
	exports map[string]source.Span
	// replaced holds the outputs on disk that the run rewrites or removes, and
	// kept the others.
	replaced, kept []outdir.File
	// support holds the files that standalone outputs share.
	support []backend.File
}

// A job is the compilation of one source.
type job struct {
	path string
	// stem starts the names of the outputs, unless it is "".
	stem   string
	config driver.Config

	unit   *driver.Unit
	output *backend.Output
}

func (t *target) plan(p *Plan) {
	// Each step would only echo the errors of the one before.
	for _, step := range []func(*Plan){t.check, t.survey, t.generate, t.addTests, t.constrain, t.link, t.compare} {
		if step(p); !p.ok() {
			return
		}
	}
}

func (t *target) check(p *Plan) {
	t.exports = map[string]source.Span{}
	for _, j := range t.jobs {
		unit, diagnostics := driver.Check(j.path, j.config)
		p.diagnostics = append(p.diagnostics, diagnostics...)
		if j.unit = unit; unit == nil {
			continue
		}
		for _, export := range unit.Checked.Core.Exports {
			name, at := export.Def.Name, export.Def.Span
			if first, repeated := t.exports[name]; repeated {
				p.fail(source.Errorf(at, "%s is exported twice into one Go package", name).Notef(first, "first exported here"))
			}
			t.exports[name] = at
		}
	}
}

// survey reads the package and sorts out its old outputs.
func (t *target) survey(p *Plan) {
	var err error
	if t.pkg, err = frontend.ReadGoPackage(t.dir); err != nil {
		p.fail(err)
		return
	}
	p.fail(CheckPackage(t.options.Package, t.pkg))
	t.pkg.Name = cmp.Or(t.pkg.Name, t.options.Package, DefaultPackage(t.pkg.Path, t.dir))
	old, err := outdir.Scan(t.dir)
	p.fail(err)
	for _, file := range old {
		_, err := os.Stat(file.Source)
		if errors.Is(err, fs.ErrNotExist) || t.compiles(file.Source) {
			t.replaced = append(t.replaced, file)
		} else {
			t.keep(file)
		}
	}
}

// CheckPackage reports whether the value of --package, if any, suits pkg.
func CheckPackage(name string, pkg *frontend.GoPackage) error {
	if name != "" && pkg.Name != "" && name != pkg.Name {
		return fmt.Errorf("--package %s: the Go files in that folder are in package %s", name, pkg.Name)
	}
	return nil
}

// keep takes the names of an output whose source is not in the run. The output
// may be stale, so an export that has moved out of that source is free.
func (t *target) keep(file outdir.File) {
	t.kept = append(t.kept, file)
	for name := range goscope.Declarations(parse(file.Content, parser.SkipObjectResolution)) {
		if _, wanted := t.exports[name]; !wanted || slices.Contains(t.exportsOf(file.Source), name) {
			t.pkg.Taken[name] = true
		}
	}
}

// compiles reports whether the source at path is in the run.
func (t *target) compiles(path string) bool {
	return slices.ContainsFunc(t.jobs, func(j *job) bool { return samePath(j.path, path) })
}

// exportsOf lists the exports of a source that is not in the run.
func (t *target) exportsOf(path string) (names []string) {
	for _, def := range t.options.Defs(path) {
		if def.Export {
			names = append(names, def.Name.Name)
		}
	}
	return names
}

// parse returns as much of a Go file as parses; of assembly, nothing.
func parse(content []byte, mode parser.Mode) *ast.File {
	file, _ := parser.ParseFile(token.NewFileSet(), "", content, mode)
	return file
}

func (t *target) generate(p *Plan) {
	for _, j := range t.jobs {
		taken := maps.Clone(t.pkg.Taken)
		for name, at := range t.exports {
			if at.File != j.unit.Checked.Core.File {
				taken[name] = true
			}
		}
		var err error
		j.output, err = j.unit.Generate(backend.Config{
			Package:     t.pkg.Name,
			PackagePath: t.pkg.Path,
			Taken:       taken,
			Imported:    t.pkg.Imported,
			Cgo:         t.pkg.Cgo,
			Source:      relative(t.dir, j.path),
			Stem:        j.stem,
			Targets:     t.options.Targets,
			Dump:        t.options.Dump,
		})
		if err != nil {
			p.fail(err)
			continue
		}
		p.Loops = append(p.Loops, j.output.Loops...)
		for _, dump := range j.output.Dumps {
			p.Dumps = append(p.Dumps, Dump{j.path, dump})
		}
		for _, file := range j.output.Files {
			for name := range goscope.Declarations(parse(file.Content, parser.SkipObjectResolution)) {
				t.pkg.Taken[name] = true
			}
		}
	}
}

// compare adds the changes that turn the old outputs into the new.
func (t *target) compare(p *Plan) {
	// Some file systems, and the go command, ignore case.
	writers := map[string]string{}
	var files []backend.File
	claim := func(writer string, written []backend.File) {
		for _, file := range written {
			key := strings.ToLower(file.Name)
			if other := writers[key]; other != "" {
				p.fail(source.Errorf(source.Span{}, "%s and %s would both write %s", other, writer, filepath.Join(t.dir, file.Name)).Hintf("rename one of them"))
				return
			}
			writers[key], files = writer, append(files, file)
		}
	}
	for _, j := range t.jobs {
		claim(j.path, j.output.Files)
	}
	claim("the support for standalone output", t.support)
	// Removals come first, in case a source was renamed by its case alone.
	var updates []outdir.Change
	obsolete := slices.Clone(t.replaced)
	for _, file := range files {
		path := filepath.Join(t.dir, filepath.FromSlash(file.Name))
		obsolete = slices.DeleteFunc(obsolete, func(old outdir.File) bool { return old.Path == path })
		change, needed, err := outdir.Update(path, file.Content)
		if p.fail(err); needed {
			updates = append(updates, change)
		}
	}
	for _, file := range obsolete {
		p.Changes = append(p.Changes, outdir.Removal(file))
	}
	p.Changes = append(p.Changes, updates...)
}
