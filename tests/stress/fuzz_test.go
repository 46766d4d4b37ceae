package stress

import (
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"example.com/elevator/check"
	"example.com/elevator/frontend"
	"example.com/elevator/internal/source"
)

var (
	caseHeader = regexp.MustCompile(`(?m)^=== .*\n`)
	directive  = regexp.MustCompile(`(?m)^--!.*\n`)
)

// FuzzCheck wants any source to be accepted, or refused with positions, and
// never by a failure of the compiler's own.
func FuzzCheck(f *testing.F) {
	paths, err := filepath.Glob("../conformance/testdata/*.txt")
	if err != nil || paths == nil {
		f.Fatalf("no seeds: %v", err)
	}
	for _, path := range paths {
		cases, err := os.ReadFile(path)
		if err != nil {
			f.Fatal(err)
		}
		for _, src := range caseHeader.Split(directive.ReplaceAllString(string(cases), ""), -1) {
			f.Add(src)
		}
	}
	f.Fuzz(func(t *testing.T, src string) {
		if strings.Contains(strings.ReplaceAll(src, "\x00", ""), "extern") {
			t.Skip("an extern runs the go command")
		}
		program, loadErr := load(src, frontend.Limits{Nesting: 100})
		if program == nil {
			return
		}
		result, err := check.Program(program)
		for _, d := range source.From(err) {
			if d.Span.File == nil || strings.Contains(d.Message, "internal error") {
				t.Fatal(d)
			}
		}
		if failed := loadErr != nil || err != nil; !failed && result.Core == nil {
			t.Fatal("neither a program nor an error")
		}
		if len(src)%8 == 0 { // it checks the whole library, which is slow
			check.Symbols(program)
		}
	})
}
