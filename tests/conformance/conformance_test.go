package conformance

import (
	"fmt"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"text/template"

	"example.com/elevator/backend"
	"example.com/elevator/check"
	"example.com/elevator/internal/source"
	"example.com/elevator/stage"
	"example.com/elevator/tests/elevtest"
)

// A suite compiles each case in process, into a package of its own, and then
// builds all of those into one program.
type suite struct {
	module *elevtest.Module
	around *template.Template
	// programs holds the cases with Go to run, by folder.
	programs map[string]*testCase
}

func TestCases(t *testing.T) {
	paths, err := filepath.Glob("testdata/*.txt")
	if err != nil || len(paths) == 0 {
		t.Fatalf("no cases: %v", err)
	}
	s := &suite{
		module:   elevtest.NewModule(t),
		around:   template.Must(template.ParseFiles("testdata/case.go.tmpl")),
		programs: map[string]*testCase{},
	}
	for _, path := range paths {
		group := strings.TrimSuffix(filepath.Base(path), ".txt")
		t.Run(group, func(t *testing.T) {
			for i, c := range readCases(t, path) {
				t.Run(c.Name, func(t *testing.T) { s.compile(t, c, fmt.Sprint(group, i, "/", folderName(c.Name))) })
			}
		})
	}
	if len(s.programs) > 0 {
		s.runPrograms(t)
	}
}

// folderName puts the name of a case into the go command's messages.
func folderName(name string) string {
	return "case-" + strings.Map(func(r rune) rune {
		if 'a' <= r && r <= 'z' || 'A' <= r && r <= 'Z' || '0' <= r && r <= '9' {
			return r
		}
		return '-'
	}, name)
}

func (s *suite) compile(t *testing.T, c *testCase, dir string) {
	if len(c.Decls)+len(c.Runs) > 0 {
		s.surround(t, dir, c)
	}
	checked, err := elevtest.Check(filepath.Join(s.module.Dir, dir, "case.elev"), c.Source)
	if err == nil {
		err = s.generate(c, dir, checked)
	}
	if c.Reject {
		if !slices.ContainsFunc(source.From(err), c.refusedBy) {
			t.Errorf("want a refusal (line %d), got: %v", c.Line, err)
		}
		return
	}
	if err != nil {
		t.Fatal(err)
	}
	for _, eval := range c.Evals {
		got, err := elevtest.Eval(checked, eval.Input)
		if err != nil || squeeze(got) != squeeze(eval.Want) {
			t.Errorf("%s: got %s (%v), want %s", eval.Input, got, err, eval.Want)
		}
	}
	if len(c.Runs) > 0 {
		s.programs[dir] = c
	}
}

// surround writes the handwritten part of a case's package.
func (s *suite) surround(t *testing.T, dir string, c *testCase) {
	var around strings.Builder
	if err := s.around.Execute(&around, c); err != nil {
		t.Fatal(err)
	}
	s.module.Write(dir+"/around.go", around.String())
}

// generate compiles the exports, and writes them if there is Go to call them.
func (s *suite) generate(c *testCase, dir string, checked *check.Result) error {
	if len(c.Runs) > 0 {
		_, err := s.module.Generate(dir, checked)
		return err
	}
	staged, err := stage.Run(checked.Core, stage.Config{})
	if err == nil {
		_, err = backend.Generate(staged, backend.Config{})
	}
	return err
}

func (c *testCase) refusedBy(d *source.Diagnostic) bool {
	if d.Warning || d.Span.File == nil || filepath.Base(d.Span.File.Path) != "case.elev" {
		return false
	}
	line, _ := d.Span.File.Position(d.Span.Start)
	return c.Line == 0 || c.Line == line
}

func squeeze(text string) string { return strings.Join(strings.Fields(text), "") }

func (s *suite) runPrograms(t *testing.T) {
	var imports, table strings.Builder
	var packages []string
	dirs := slices.Sorted(maps.Keys(s.programs))
	for i, dir := range dirs {
		packages = append(packages, "./"+dir)
		fmt.Fprintf(&imports, "import c%d %q\n", i, elevtest.ModulePath+"/"+dir)
		fmt.Fprintf(&table, "%q: c%d.ConformanceMain,\n", dir, i)
	}
	s.module.Write("main.go", fmt.Sprintf(casesMain, &imports, &table, endOfCase))

	program := s.module.Program(".")
	for _, path := range elevtest.Paths(t) {
		if _, err := program.Build(path); err != nil {
			t.Fatal(err)
		}
		s.runOn(t, program, path, dirs)
	}
	if elevtest.Thorough() {
		s.module.Go(append([]string{"vet"}, packages...)...)
		s.checkPortable(t, dirs)
	}
}

const casesMain = `package main

import "os"

%s
var cases = map[string]func(){
%s}

func main() {
	for _, dir := range os.Args[1:] {
		cases[dir]()
		os.Stdout.WriteString(%q)
	}
}
`

const endOfCase = "-- end of case --\n"

// runOn runs the cases in one process, and those after a crash in another.
func (s *suite) runOn(t *testing.T, program *elevtest.Program, path elevtest.Path, dirs []string) {
	out, err := program.Run(t.Context(), path, nil, dirs...)
	outputs := strings.Split(out, endOfCase)
	finished := len(outputs) - 1
	for i, dir := range dirs[:finished] {
		var want strings.Builder
		for _, run := range s.programs[dir].Runs {
			fmt.Fprintln(&want, run.Want)
		}
		if outputs[i] != want.String() {
			t.Errorf("%s, on %s: got\n%.2000s\nwant\n%s", dir, path, outputs[i], &want)
		}
	}
	if finished < len(dirs) {
		t.Errorf("%s, %.2000v", dirs[finished], err)
	}
	if finished+1 < len(dirs) {
		s.runOn(t, program, path, dirs[finished+1:])
	}
}

// checkPortable vets the generated code for arm64, and for a 32-bit platform
// without assembly. The statements around it may assume the host.
func (s *suite) checkPortable(t *testing.T, dirs []string) {
	packages := map[string][]string{}
	for _, dir := range dirs {
		s.surround(t, dir, &testCase{Decls: s.programs[dir].Decls})
		packages["386"] = append(packages["386"], "./"+dir)
		// Without assembly, arm64 would repeat the host's run.
		if assembly, _ := fs.Glob(os.DirFS(s.module.Dir), dir+"/*.s"); len(assembly) > 0 {
			packages["arm64"] = append(packages["arm64"], "./"+dir)
		}
	}
	for arch, list := range packages {
		if _, err := s.module.With("GOOS=linux", "GOARCH="+arch).TryGo(append([]string{"vet"}, list...)...); err != nil {
			t.Error(err)
		}
	}
}
