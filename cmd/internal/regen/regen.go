// Package regen works out how the generated files of Go packages must change
// to match their sources. It writes nothing.
package regen

import (
	"cmp"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"example.com/elevator/backend"
	"example.com/elevator/cmd/internal/comparison"
	"example.com/elevator/cmd/internal/driver"
	"example.com/elevator/cmd/internal/outdir"
	"example.com/elevator/internal/source"
)

// Options says what to generate, and where.
type Options struct {
	driver.Config
	// Output is a folder, or the Go file of a single source. By default each
	// source's output goes beside it.
	Output string
	// Package names the package in a folder without handwritten Go.
	Package string
	// Tests asks for comparison tests. Those that exist are kept up to date
	// without it.
	Tests   bool
	Linkage Linkage
	// Targets and Dump are those of [backend.Config].
	Targets, Dump []string
}

// A Dump is the program of a source after a pass.
type Dump struct {
	Source string
	backend.Dump
}

// A Plan is the outcome of compiling.
type Plan struct {
	Changes []outdir.Change
	Loops   []backend.Remark
	Dumps   []Dump
	// Comparisons lists what the comparison tests hold.
	Comparisons []comparison.Comparison

	diagnostics source.Diagnostics
}

// New compiles the sources at paths, where a folder stands for those in it.
// The Plan is nil if any of the diagnostics is an error.
func New(paths []string, o Options) (*Plan, source.Diagnostics) {
	plan := &Plan{}
	targets, err := group(paths, o)
	plan.fail(err)
	for _, t := range targets {
		t.plan(plan)
	}
	hasJobs := slices.ContainsFunc(targets, func(t *target) bool { return len(t.jobs) > 0 })
	if !hasJobs && len(plan.Changes) == 0 && plan.ok() {
		plan.fail(noSources(paths...))
	}
	if !plan.ok() {
		return nil, plan.diagnostics
	}
	return plan, plan.diagnostics
}

func noSources(dirs ...string) error {
	where := strings.Join(dirs, ", ")
	if where == "." {
		where = "this folder"
	}
	return source.Errorf(source.Span{}, "no .elev files in %s", where).Hintf("elevator init adds a first one")
}

func (p *Plan) fail(err error) { p.diagnostics = append(p.diagnostics, source.From(err)...) }
func (p *Plan) ok() bool       { return p.diagnostics.Err() == nil }

// sources lists the .elev files in dir. Like the go command, it leaves out
// those whose names start with a dot or an underscore.
func sources(dir string) ([]string, error) {
	entries, err := os.ReadDir(dir)
	var paths []string
	for _, entry := range entries {
		if name := entry.Name(); filepath.Ext(name) == ".elev" && name[0] != '.' && name[0] != '_' && !entry.IsDir() {
			paths = append(paths, filepath.Join(dir, name))
		}
	}
	return paths, err
}

// SourcesOf lists the sources of the package in dir: those in it, and those
// elsewhere that its outputs were made from.
func SourcesOf(dir string) ([]string, error) {
	paths, err := sources(dir)
	if err != nil {
		return nil, err
	}
	outputs, err := outdir.Scan(dir)
	for _, file := range outputs {
		if _, err := os.Stat(file.Source); err == nil {
			paths = append(paths, file.Source)
		}
	}
	if err == nil && len(paths) == 0 {
		err = noSources(dir)
	}
	return paths, err
}

// group sorts sources by the folder that their output goes to.
func group(args []string, o Options) ([]*target, error) {
	dir, file := o.Output, ""
	if strings.HasSuffix(o.Output, ".go") {
		dir, file = filepath.Dir(o.Output), filepath.Base(o.Output)
	}
	targets := map[string]*target{}
	targetAt := func(dir string) *target {
		key := canonical(dir)
		if targets[key] == nil {
			targets[key] = &target{dir: dir, options: o}
		}
		return targets[key]
	}
	var paths []string
	for _, arg := range args {
		if info, err := os.Stat(arg); err != nil || !info.IsDir() {
			paths = append(paths, arg)
			continue
		}
		found, err := sources(arg)
		if err != nil {
			return nil, err
		}
		paths = append(paths, found...)
		targetAt(cmp.Or(dir, arg)) // it may hold the output of sources that are gone
	}
	// The order of the arguments must not show in the output.
	slices.SortFunc(paths, func(a, b string) int { return cmp.Compare(canonical(a), canonical(b)) })
	paths = slices.CompactFunc(paths, samePath)
	if file != "" && len(paths) > 1 {
		return nil, source.Errorf(source.Span{}, "-o %s names one file, but there are %d sources", o.Output, len(paths)).
			Hintf("name one source, or give -o a folder")
	}
	for i, config := range o.Share(paths) {
		t := targetAt(cmp.Or(dir, filepath.Dir(paths[i])))
		config.PackageDir = t.dir
		t.jobs = append(t.jobs, &job{path: paths[i], stem: strings.TrimSuffix(file, ".go"), config: config})
	}
	var sorted []*target
	for _, key := range slices.Sorted(maps.Keys(targets)) {
		sorted = append(sorted, targets[key])
	}
	return sorted, nil
}
