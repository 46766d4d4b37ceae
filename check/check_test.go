package check_test

import (
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"example.com/elevator/check"
	"example.com/elevator/frontend"
	"example.com/elevator/internal/source"
)

var marker = regexp.MustCompile("(?:ERROR|WARNING) `([^`]*)`")

// TestDiagnostics checks each file in testdata against its comments. A line
// that should have a diagnostic says ERROR or WARNING, and then, in backquotes,
// part of the message, its notes or its hint. A missing diagnostic and an extra
// one both fail.
func TestDiagnostics(t *testing.T) {
	paths, err := filepath.Glob("testdata/*.elev")
	if err != nil || len(paths) == 0 {
		t.Fatal("no test data:", err)
	}
	for _, path := range paths {
		t.Run(filepath.Base(path), func(t *testing.T) {
			text, err := os.ReadFile(path)
			if err != nil {
				t.Fatal(err)
			}
			found := map[int][]string{}
			for _, d := range diagnose(t, path, frontend.Config{}) {
				line, _ := d.Span.File.Position(d.Span.Start)
				found[line] = append(found[line], describe(d))
			}
			for i, line := range strings.Split(string(text), "\n") {
				got := found[i+1]
				for _, want := range marker.FindAllStringSubmatch(line, -1) {
					at := slices.IndexFunc(got, func(d string) bool { return d[0] == want[0][0] && strings.Contains(d, want[1]) })
					if at < 0 {
						t.Errorf("%s:%d: missing %s", path, i+1, want[0])
						continue
					}
					got = slices.Delete(got, at, at+1)
				}
				for _, extra := range got {
					t.Errorf("%s:%d: unexpected %s", path, i+1, extra)
				}
			}
		})
	}
}

func diagnose(t *testing.T, path string, cfg frontend.Config) source.Diagnostics {
	t.Helper()
	program, err := frontend.Load(path, cfg)
	if err != nil {
		t.Fatal(err)
	}
	result, err := check.Program(program)
	if (err == nil) != (result.Core != nil) {
		t.Errorf("error is %v, but Core is %v", err, result.Core)
	}
	return slices.Concat(source.From(err), result.Warnings)
}

func describe(d *source.Diagnostic) string {
	text := "ERROR " + d.Message
	if d.Warning {
		text = "WARNING " + d.Message
	}
	for _, note := range d.Notes {
		text += "; " + note.Message
	}
	return text + "; " + d.Hint
}

func diagnoseText(t *testing.T, text string) source.Diagnostics {
	t.Helper()
	path := filepath.Join(t.TempDir(), "test.elev")
	return diagnose(t, path, frontend.Config{Overlay: map[string][]byte{path: []byte(text)}})
}

// The library is otherwise checked only as far as a program uses it.
func TestLibraryChecks(t *testing.T) {
	paths, err := filepath.Glob("../frontend/library/*.elev")
	if err != nil || len(paths) == 0 {
		t.Fatal("no library:", err)
	}
	for _, path := range paths {
		program, err := frontend.Load(path, frontend.Config{})
		if err != nil {
			t.Fatal(err)
		}
		for _, file := range program.Files {
			file.Source.Library = true
		}
		if _, err := check.Program(program); err != nil {
			t.Error(err)
		}
	}
}

func TestTypesThatDoubleAreRefused(t *testing.T) {
	for name, text := range map[string]string{
		"lets":  "f (x : Int) = " + strings.Repeat("let x = (x, x) in ", 100) + "x;;",
		"calls": "two (x : a) = (x, x);; f = " + strings.Repeat("two (", 100) + "1" + strings.Repeat(")", 100) + ";;",
		"templates": "f : " + strings.Repeat("force (susp (a . a * a)) @ (", 100) + "Int<P>" +
			strings.Repeat(")", 100) + " = 1;;",
	} {
		if len(diagnoseText(t, text)) != 1 {
			t.Errorf("%s: want one error", name)
		}
	}
}

// Each definition of the ring fails at every mode, which must not be tried in
// every combination.
func TestRingOfBrokenDefinitions(t *testing.T) {
	const n = 200
	var text strings.Builder
	for i := range n {
		fmt.Fprintf(&text, "f%d (x : Int) : Int = f%d x + True;;\n", i, (i+1)%n)
	}
	if got := len(diagnoseText(t, text.String())); got != n {
		t.Errorf("%d errors, want %d", got, n)
	}
}

func TestSymbols(t *testing.T) {
	const text = "-- twice doubles.\ntwice (x : Int) : Int = x + x;;\nf (&xs : Int Array) = xs[0] := twice 1; oops;;"
	path := filepath.Join(t.TempDir(), "test.elev")
	program, err := frontend.Load(path, frontend.Config{Overlay: map[string][]byte{path: []byte(text)}})
	if err != nil {
		t.Fatal(err)
	}
	at := map[int]check.Symbol{}
	var inScope []string
	for _, s := range check.Symbols(program) {
		if s.Span.File == nil {
			inScope = append(inScope, s.Name)
		} else {
			at[int(s.Span.Start)] = s
		}
	}
	if s := at[strings.Index(text, "xs[0]")]; s.Type != "Int Array" || s.Mode != "GF" || int(s.Definition.Start) != strings.Index(text, "xs") {
		t.Errorf("xs is %+v", s)
	}
	if s := at[strings.Index(text, "twice 1")]; s.Type != "(x : Int) : Int" || s.Mode != "any" || !strings.Contains(s.Doc, "doubles") {
		t.Errorf("twice is %+v", s)
	}
	if !slices.Contains(inScope, "indexed") || !slices.Contains(inScope, "sqrt") || slices.Contains(inScope, "onto'") {
		t.Errorf("in scope: %v", inScope)
	}
}
