package property

// This file compiles kernels into one program, and runs their trials on every path.

import (
	"bytes"
	"cmp"
	"encoding/gob"
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"regexp"
	"runtime/debug"
	"slices"
	"strconv"
	"strings"
	"testing"

	"example.com/elevator/backend"
	"example.com/elevator/check"
	"example.com/elevator/frontend"
	"example.com/elevator/internal/core"
	"example.com/elevator/internal/source"
	"example.com/elevator/internal/syntax"
	"example.com/elevator/stage"
	"example.com/elevator/tests/elevtest"
	"example.com/elevator/tests/property/kernel"
	"example.com/elevator/tests/property/reference"
	"example.com/elevator/tests/property/trial"
)

// A subject is a kernel under test.
type subject struct {
	kernel.Kernel
	// seed picks its trials.
	seed uint64
	// compared holds it to the portable path, and not to the reference interpreter.
	compared bool

	// targets lists those for which it has assembly.
	targets []string
	planner *planner
	failure *failure
}

// A failure is the first thing that went wrong with a subject.
type failure struct {
	// phase is a phase of the compiler, or the name of a path.
	phase, message string
}

func (s *subject) fail(phase, format string, args ...any) {
	if s.failure == nil {
		s.failure = &failure{phase, fmt.Sprintf(format, args...)}
	}
}

// A batch is a module that holds some subjects.
type batch struct {
	t      *testing.T
	module *elevtest.Module
	// preamble holds the definitions that the subjects share.
	preamble string
	// subjects holds those that have not failed to compile.
	subjects []*subject
	syntax   *syntax.Program
	checked  *check.Result
	program  *elevtest.Program
	input    bytes.Buffer
}

func newBatch(t *testing.T, preamble string, subjects []*subject) *batch {
	return &batch{t: t, module: elevtest.NewModule(t), preamble: preamble, subjects: slices.Clone(subjects)}
}

func (b *batch) dropFailed() {
	b.subjects = slices.DeleteFunc(b.subjects, func(s *subject) bool { return s.failure != nil })
}

// check loads and checks the subjects, without those that are refused.
func (b *batch) check() {
	text := b.preamble
	var ends []int
	for _, s := range b.subjects {
		text += s.Source
		ends = append(ends, len(text))
	}
	types, externs := kernel.Structs(text)
	b.module.Write("types.go", "package main\n\n"+types)
	path := b.module.Write("random.elev", text+externs)
	program, loadErr := frontend.Load(path, frontend.Config{})
	if program == nil {
		b.t.Fatal(loadErr)
	}
	checked, checkErr := check.Program(program)
	b.syntax, b.checked = program, checked
	problems := slices.Concat(source.From(loadErr), source.From(checkErr))
	for _, d := range problems {
		i, _ := slices.BinarySearch(ends, int(d.Span.Start)+1)
		if d.Span.File != program.Main.Source || int(d.Span.Start) < len(b.preamble) || i == len(ends) {
			b.t.Fatal(d)
		}
		b.subjects[i].fail("check", "%s, at %.80s", d.Message, text[d.Span.Start:d.Span.End])
	}
	if len(problems) > 0 {
		b.dropFailed()
		b.check()
	}
}

func (b *batch) export(s *subject) *core.Export {
	exports := b.checked.Core.Exports
	return exports[slices.IndexFunc(exports, func(e *core.Export) bool { return e.Def.Name == s.Name })]
}

// generate compiles some subjects for the targets of paths.
func (b *batch) generate(subjects []*subject, paths []elevtest.Path) (output *backend.Output, err error) {
	defer func() {
		if failure := recover(); failure != nil {
			err = fmt.Errorf("panic: %v\n%.2500s", failure, debug.Stack())
		}
	}()
	program, config := *b.checked.Core, backend.Config{PackagePath: elevtest.ModulePath, Targets: []string{}}
	program.Exports = nil
	for _, s := range subjects {
		program.Exports = append(program.Exports, b.export(s))
	}
	for _, path := range paths[1:] {
		config.Targets = append(config.Targets, path.Name)
	}
	staged, err := stage.Run(&program, stage.Config{})
	if err != nil {
		return nil, err
	}
	return backend.Generate(staged, config)
}

// compile writes the Go of the subjects, without those that fail.
func (b *batch) compile(paths []elevtest.Path) {
	output, err := b.generate(b.subjects, paths)
	if err != nil {
		for _, s := range b.subjects {
			if _, err := b.generate([]*subject{s}, paths); err != nil {
				s.fail("generate", "%v", err)
			}
		}
		b.dropFailed()
		output, err = b.generate(b.subjects, paths)
	}
	if err != nil {
		b.t.Fatal(err)
	}
	for _, file := range output.Files {
		b.module.Write(file.Name, string(file.Content))
	}
	var table strings.Builder
	for i, s := range b.subjects {
		s.targets = output.Funcs[i].Targets
		fmt.Fprintf(&table, "\t\t%q: %[1]s,\n", s.Name)
	}
	b.module.Write("main.go", fmt.Sprintf(kernelsMain, &table))
}

const kernelsMain = `package main

import "example.com/elevator/tests/property/trial"

func main() {
	trial.Main(map[string]any{
%s	})
}
`

// plan gives each subject its trials.
func (b *batch) plan() {
	program := reference.New(b.syntax, libraryMath(b.checked))
	for _, s := range b.subjects {
		s.planner = &planner{program: program, def: definition(b.syntax.Main, s.Name), seed: s.seed}
		if s.compared {
			if err := s.planner.planComparisons(b.export(s)); err != nil {
				s.fail("reference", "%v", err)
			}
		} else if err := s.planner.plan(); err != nil {
			s.fail("reference", "%v; -compare does without it", err)
		} else if err := s.planner.askEvaluator(b.checked.Core.Spec, b.export(s).Def); err != nil {
			s.fail("evaluator", "%v", err)
		}
	}
}

func definition(file *syntax.File, name string) *syntax.Def {
	for _, decl := range file.Decls {
		if def, ok := decl.(*syntax.Def); ok && def.Name.Name == name {
			return def
		}
	}
	return nil
}

// build compiles and builds the subjects, without those whose code does not build.
func (b *batch) build(paths []elevtest.Path) {
	b.compile(paths)
	b.program = b.module.Program("-gcflags=-e", ".")
	for _, path := range paths {
		if _, err := b.program.Build(path); err != nil {
			b.blame("build", err)
			b.dropFailed()
			b.build(paths)
			return
		}
	}
}

var generatedLine = regexp.MustCompile(`(random_elev\w*\.(?:go|s)):(\d+).*`)

// blame fails the subjects whose functions hold the lines that an error of the go command names.
func (b *batch) blame(phase string, err error) {
	blamed := false
	for _, match := range generatedLine.FindAllStringSubmatch(err.Error(), -1) {
		lines := strings.Split(string(must(os.ReadFile(filepath.Join(b.module.Dir, match[1])))), "\n")
		at := must(strconv.Atoi(match[2])) - 1
		start := at
		for start > 0 && !strings.HasPrefix(lines[start], "func ") && !strings.HasPrefix(lines[start], "TEXT ") {
			start--
		}
		for _, s := range b.subjects {
			if regexp.MustCompile(`^(func |TEXT ·)(?i:` + s.Name + `)[^\da-z]`).MatchString(lines[start]) {
				s.fail(phase, "%s\n%s", match[0], lines[at])
				blamed = true
			}
		}
	}
	if !blamed {
		b.t.Fatalf("%.4000v", err)
	}
}

// run runs the trials on each path, the portable one first.
func (b *batch) run(paths []elevtest.Path) {
	digests := map[string]string{}
	for _, path := range paths {
		for rest := b.subjects; len(rest) > 0; {
			rest = b.runOn(path, rest, digests)
		}
	}
}

// runOn runs subjects in one process, and returns those that a crash kept from starting.
// The digests of the first path to run are those that the others must give.
func (b *batch) runOn(path elevtest.Path, subjects []*subject, digests map[string]string) []*subject {
	b.input.Reset()
	encoder := gob.NewEncoder(&b.input)
	for _, s := range subjects {
		if s.failure != nil {
			continue
		}
		if err := encoder.Encode(trial.Kernel{Name: s.Name, Fast: s.planner.def.Fast, Trials: s.planner.trials}); err != nil {
			b.t.Fatal(err)
		}
	}
	out, err := b.program.Run(b.t.Context(), path, b.input.Bytes())
	current := -1
	for line := range strings.Lines(out) {
		fields := strings.SplitN(strings.TrimSpace(line), " ", 4)
		current = slices.IndexFunc(subjects, func(s *subject) bool { return s.Name == fields[1] })
		s, index, key := subjects[current], must(strconv.Atoi(fields[2])), fields[1]+" "+fields[2]
		switch trial.Event(fields[0]) {
		case trial.Wrong:
			s.fail(path.Name, "on %s, %s", s.planner.labels[index], fields[3])
		case trial.Digest:
			if want, ok := digests[key]; ok && want != fields[3] {
				s.fail(path.Name, "on %s, it leaves other values than the portable path", s.planner.labels[index])
			} else {
				digests[key] = fields[3]
			}
		}
	}
	if err == nil {
		return nil
	}
	if current < 0 {
		b.t.Fatal(err)
	}
	subjects[current].fail(path.Name, "it crashes %.1000v", err)
	return subjects[current+1:]
}

// keep copies the module to a new folder, for a look at the generated code.
func (b *batch) keep(dir string) {
	if err := os.CopyFS(dir, os.DirFS(b.module.Dir)); err != nil {
		b.t.Fatal(err)
	}
}

// coverage counts the subjects of each family, and those with assembly for each target.
func coverage(subjects []*subject, paths []elevtest.Path) string {
	counts := map[string]map[string]int{}
	for _, s := range subjects {
		for _, family := range []string{cmp.Or(s.Family, s.Name), "(all)"} {
			if counts[family] == nil {
				counts[family] = map[string]int{}
			}
			for _, target := range append([]string{"portable"}, s.targets...) {
				counts[family][target]++
			}
		}
	}
	var text strings.Builder
	for _, family := range slices.Sorted(maps.Keys(counts)) {
		fmt.Fprintf(&text, "\n%-12s", family)
		for _, path := range paths {
			fmt.Fprintf(&text, " %3d %s", counts[family][path.Name], path.Name)
		}
	}
	return text.String()
}
