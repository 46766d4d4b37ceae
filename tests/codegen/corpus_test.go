package codegen

import (
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"sync"
	"testing"

	"example.com/elevator/backend"
	"example.com/elevator/stage"
	"example.com/elevator/tests/elevtest"
)

// A unit is a source with what it compiles to.
type unit struct {
	path, source string
	*backend.Output
}

func compile(path string) (unit, error) {
	text, err := os.ReadFile(path)
	if err != nil {
		return unit{}, err
	}
	checked, err := elevtest.Check(path, string(text))
	if err != nil {
		return unit{}, err
	}
	staged, err := stage.Run(checked.Core, stage.Config{})
	if err != nil {
		return unit{}, err
	}
	u := unit{path: path, source: string(text)}
	u.Output, err = backend.Generate(staged, backend.Config{Package: u.name()})
	return u, err
}

func (u unit) name() string { return strings.TrimSuffix(filepath.Base(u.path), ".elev") }

var compileAll = sync.OnceValues(func() (units []unit, err error) {
	// Names with a capital are modules for the others to import.
	paths, _ := filepath.Glob("testdata/[a-z]*.elev")
	for _, path := range paths {
		u, err := compile(path)
		if err != nil {
			return nil, err
		}
		units = append(units, u)
	}
	return units, nil
})

// corpus returns all of testdata, which is compiled once.
func corpus(t *testing.T) []unit {
	t.Helper()
	units, err := compileAll()
	if err != nil || len(units) == 0 {
		t.Fatalf("%d sources compiled: %v", len(units), err)
	}
	return units
}

// assembly returns the text of the assembly for an architecture.
func (u unit) assembly(arch string) string {
	for _, file := range u.Files {
		if strings.HasSuffix(file.Name, "_"+arch+".s") {
			return string(file.Content)
		}
	}
	return ""
}

// A routine is a function in assembly. Its lines have single spaces.
type routine struct {
	name, target string
	lines        []string
}

var heading = regexp.MustCompile(`^TEXT ·?(\w+?)(AVX2|AVX512|NEON)`)

// routines lists those in a text that belong to a target.
func routines(assembly string) (all []routine) {
	for text := range strings.SplitSeq(assembly, "\nTEXT ") {
		match := heading.FindStringSubmatch("TEXT " + text)
		if match == nil {
			continue
		}
		r := routine{name: match[1], target: strings.ToLower(match[2])}
		_, body, _ := strings.Cut(text, "\n")
		for line := range strings.Lines(body) {
			if line[0] == '\t' || line[0] == '/' {
				r.lines = append(r.lines, strings.Join(strings.Fields(line), " "))
			}
		}
		all = append(all, r)
	}
	return all
}

// allAssembly returns that of the corpus and of the examples, for an architecture.
func allAssembly(t *testing.T, arch string) (texts []string) {
	t.Helper()
	for _, u := range corpus(t) {
		texts = append(texts, u.assembly(arch))
	}
	paths, _ := filepath.Glob(filepath.Join(elevtest.Root(), "examples", "*", "*_elev_"+arch+".s"))
	for _, path := range paths {
		text, err := os.ReadFile(path)
		if err != nil {
			t.Fatal(err)
		}
		texts = append(texts, string(text))
	}
	return texts
}
