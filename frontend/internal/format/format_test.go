package format

import (
	"bytes"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/aymanbagabas/go-udiff"

	"example.com/elevator/frontend/internal/lex"
	"example.com/elevator/frontend/internal/parse"
	"example.com/elevator/frontend/internal/sexpr"
	"example.com/elevator/internal/golden"
	"example.com/elevator/internal/limit"
)

func read(t testing.TB, path string) []byte {
	data, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	return data
}

func mustParse(t *testing.T, src []byte) parse.Result {
	t.Helper()
	parsed := parse.File("x", src, limit.Set{}, nil)
	if parsed.Errors != nil {
		t.Fatalf("%v in\n%s", parsed.Errors, src)
	}
	return parsed
}

func TestStyle(t *testing.T) {
	formatted := File(mustParse(t, read(t, "testdata/messy.input")))
	golden.Check(t, "testdata/messy.golden", string(formatted))
}

func TestEdges(t *testing.T) {
	for _, test := range [][2]string{
		{"", ""},
		{"\n\n", ""},
		{"-- only", "-- only\n"},
		{"\uFEFFf=1;;\r\n", "f = 1;;\n"},
		{"f=a; ;;", "f = a;;\n"},
		{"f=`a\n b`;;", "f = `a\n b`;;\n"},
		{"a=1;;{-x-}b=2;;", "a = 1;; {-x-}\nb = 2;;\n"},
	} {
		if got := string(File(mustParse(t, []byte(test[0])))); got != test[1] {
			t.Errorf("%q: got %q, want %q", test[0], got, test[1])
		}
	}
}

func TestOutputStaysLinear(t *testing.T) {
	src := "f =\n" + strings.Repeat("fun x ->\n", 20_000) + "x;;"
	if got := File(mustParse(t, []byte(src))); len(got) > 10*len(src) {
		t.Errorf("%d bytes became %d", len(src), len(got))
	}
}

func FuzzFormat(f *testing.F) {
	library, err := filepath.Glob("../../library/*.elev")
	if err != nil {
		f.Fatal(err)
	}
	for _, path := range append(library, "testdata/messy.input") {
		src := read(f, path)
		f.Add(src)
		for decl := range bytes.SplitAfterSeq(src, []byte(";;\n")) {
			f.Add(decl)
		}
	}
	f.Add([]byte("--\x00 \x00 \x00    "))
	f.Fuzz(func(t *testing.T, src []byte) {
		if parsed := parse.File("x", src, limit.Set{Depth: 500}, nil); parsed.Errors == nil {
			checkFaithful(t, parsed)
		}
	})
}

// TestAnyLayout puts line breaks and comments between the tokens of the sample.
func TestAnyLayout(t *testing.T) {
	sample := mustParse(t, read(t, "testdata/messy.golden"))
	gaps := []string{" ", " ", " ", "\n", "\n\n\n\t", " -- a\n", "\n-- b\n", " {- c -} ", "\n{- d\n-} ", "\n{- e -} "}
	closers := []lex.Kind{lex.SemiSemi, lex.Semi, lex.Comma, lex.RParen, lex.RBracket}
	random := rand.New(rand.NewPCG(1, 2))
	for range 200 {
		var src []byte
		for _, token := range sample.Tokens {
			if token.Spaced || slices.Contains(closers, token.Kind) {
				src = append(src, gaps[random.IntN(len(gaps))]...)
			}
			src = append(src, sample.File.Source.Text[token.Start:token.End]...)
		}
		checkFaithful(t, mustParse(t, src))
	}
}

// checkFaithful wants formatting to keep the tree and the comments, and to
// change nothing the second time.
func checkFaithful(t *testing.T, before parse.Result) {
	formatted := File(before)
	after := mustParse(t, formatted)
	if want, got := sexpr.String(before.File.Decls), sexpr.String(after.File.Decls); got != want {
		t.Fatalf("the tree changed from\n%s\nto\n%s", want, got)
	}
	if want, got := comments(before), comments(after); !slices.Equal(got, want) {
		t.Fatalf("the comments changed from %q to %q", want, got)
	}
	if again := File(after); !bytes.Equal(again, formatted) {
		t.Fatalf("formatting again changed the text\n%s", udiff.Unified("once", "twice", string(formatted), string(again)))
	}
}

func comments(parsed parse.Result) []string {
	var texts []string
	for _, comment := range parsed.File.Comments {
		texts = append(texts, strings.TrimRight(comment.Text(), " \t"))
	}
	return texts
}
