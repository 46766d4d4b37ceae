package parse

import (
	"fmt"
	"strings"
	"testing"

	"golang.org/x/tools/txtar"

	"example.com/elevator/frontend/internal/sexpr"
	"example.com/elevator/internal/golden"
	"example.com/elevator/internal/limit"
	"example.com/elevator/internal/syntax"
)

func mistakes(t testing.TB) []txtar.File {
	archive, err := txtar.ParseFile("testdata/errors.txtar")
	if err != nil {
		t.Fatal(err)
	}
	return archive.Files
}

func TestErrors(t *testing.T) {
	var out strings.Builder
	for _, file := range mistakes(t) {
		fmt.Fprintf(&out, "== %s\n", file.Name)
		parsed := File("x", file.Data, limit.Set{}, nil)
		for _, d := range parsed.Errors {
			fmt.Fprintln(&out, d)
			for _, note := range d.Notes {
				fmt.Fprintf(&out, "\t%s: %s\n", note.Span.Location(), note.Message)
			}
			if d.Hint != "" {
				fmt.Fprintf(&out, "\thint: %s\n", d.Hint)
			}
		}
		out.WriteString("declared:")
		for _, decl := range parsed.File.Decls {
			if bad, ok := decl.(*syntax.BadDecl); ok {
				fmt.Fprint(&out, " ", sexpr.String(bad.Names))
			} else {
				out.WriteString(" ok")
			}
		}
		out.WriteString("\n\n")
	}
	golden.Check(t, "testdata/errors.golden", out.String())
}

func TestHopelessFilesAreAbandoned(t *testing.T) {
	for _, line := range []string{"f = ;;\n", "$", "export F\n", "mode M\n", "{-"} {
		parsed := File("x", []byte(strings.Repeat(line, 5000)), limit.Set{}, nil)
		if n := len(parsed.Errors); n == 0 || n > maxErrors || !parsed.Abandoned {
			t.Errorf("%q: %d errors, and Abandoned is %v", line, n, parsed.Abandoned)
		}
	}
}

func TestWindows1252(t *testing.T) {
	if errors := File("x", []byte("-- caf\xe9\ngr\xf6\xdfe = \"é\";;"), limit.Set{}, nil).Errors; errors != nil {
		t.Errorf("in a comment and a name: %v", errors)
	}
	if got := File("x", []byte("s = \"caf\xe9\";;"), limit.Set{}, nil).Errors.Error(); !strings.Contains(got, "x:1:5: this literal is not UTF-8") {
		t.Errorf("in a string: got %q", got)
	}
}

// FuzzFile wants a tree or an error for any bytes, with every error in the file.
func FuzzFile(f *testing.F) {
	for _, file := range mistakes(f) {
		f.Add(file.Data)
	}
	f.Add([]byte("\xff\xfef\x00=\x001\x00;\x00;\x00"))
	f.Fuzz(func(t *testing.T, data []byte) {
		parsed := File("x", data, limit.Set{Nesting: 100}, nil)
		size := int32(len(parsed.File.Source.Text))
		for _, d := range parsed.Errors {
			if d.Span.File == nil || d.Span.Start < 0 || d.Span.Start > d.Span.End || d.Span.End > size {
				t.Fatalf("%s: the span is %d..%d of %d", d.Message, d.Span.Start, d.Span.End, size)
			}
		}
		for _, decl := range parsed.File.Decls {
			if _, bad := decl.(*syntax.BadDecl); bad && parsed.Errors == nil {
				t.Fatalf("%q was skipped without an error", decl.Pos().Text())
			}
		}
		if e, errors := Expr("x", data, limit.Set{Nesting: 100}, nil); (e == nil) == (errors == nil) {
			t.Fatalf("as an expression: got %v and %v", e, errors)
		}
	})
}
