package repl

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"example.com/elevator/internal/source"
)

// converse returns all that a loop prints, with diagnostics as their first lines.
func converse(path, input string) (string, error) {
	var out strings.Builder
	err := Run(Config{Path: path, In: strings.NewReader(input), Out: &out, Report: func(ds source.Diagnostics) {
		for _, d := range ds {
			fmt.Fprintln(&out, "!", d.Error())
		}
	}})
	return out.String(), err
}

func TestConversations(t *testing.T) {
	for _, test := range []struct {
		name, input, want string
		fails             bool
	}{
		{"expressions", "1 + 2\n-- a comment\n\n[1, 2];;\n3", "3\n[1, 2]\n3\n", false},
		{"an unfinished expression goes on", "(1 +\n2,\n3)\nlet x = 1 in\nx", "(3, 3)\n1\n", false},
		{"a declaration runs to its ;;", "f (x : Int) : Int = x\n+ 1;;\nf 1", "2\n", false},
		{"or to a blank line", "x : Int = 4\n\nx", "4\n", false},
		{"a new definition shadows", "x : Int = 1;;\ny : Int = x;;\nx : Int = 2;;\n(x, y)", "(2, 1)\n", false},
		{"modes and data", "mode S unrestricted below P;;\ndata T<S> = A | B;;\n:t A", "T<S>\n", false},
		{"a warning comes once", "f (n : Int) : Int = match n with | 0 => 1 end;;\nx : Int = 1;;", "! <input>:1:21: warning: this match misses 1\n", false},
		{"a bad declaration changes nothing", "x : Int = 1;;\nx : Int = y;;\nx", "! <input>:1:11: undefined name y\n1\n", true},
		{"a syntax error in an expression", "1 + )\n2", "! <input>:1:5: expected an expression, found `)`\n2\n", true},
		{"one in a declaration", "f x = ;;", "! <input>:1:7: expected an expression, found `;;`\n", true},
		{"trace", ":trace 1 + 2 * 3", "    1 + 2 * 3\n--> arithmetic (under operand)\n    1 + 6\n--> arithmetic\n    7\n", false},
		{"steps and exits", "f (n : Int) : Int =\nfor i in 1 .. n by\n2 do if i * i > n then return i end; 0;;\nf 30", "7\n", false},
		{"a keyword stays a name once it is defined", "return (x : Int) = x + 1;;\nf (x : Int) = 2 * return x;;\n(f 1, return 1)", "(4, 2)\n", false},
		{"strings", `(toBytes "hé", fromBytes (reverse (toBytes "stressed")), fromBytes [])`, `([104, 195, 169], "desserts", "")` + "\n", false},
		{"an open struct goes on", "Point {\nX = 1}", "! <input>:1:1: undefined type Point\n", true},
		{"quit", ":q\n1", "", false},
		{"bad commands", ":type\n:nope", "! usage: :type EXPR\n! there is no command :nope\n", true},
	} {
		t.Run(test.name, func(t *testing.T) {
			if got, err := converse("", test.input); got != test.want || errors.Is(err, ErrFailed) != test.fails {
				t.Errorf("got %v and\n%s\nwant\n%s", err, got, test.want)
			}
		})
	}
}

func TestGo(t *testing.T) {
	got, err := converse("", "scale (static k : Int) (x : Int) : Int = k * x;;\n:go scale (3 +\n4)")
	if err != nil || !strings.Contains(got, "func It(x int) int {") || !strings.Contains(got, "7") {
		t.Errorf("got %v and\n%s", err, got)
	}
}

func TestFiles(t *testing.T) {
	dir := t.TempDir()
	for name, text := range map[string]string{
		"main.elev":   "require Shapes;; a : Shape = Dot;;",
		"Shapes.elev": "data Shape<P> = Dot;; size (s : Shape) : Int = 1;;",
		"other.elev":  "b : Int = 2;;",
	} {
		if err := os.WriteFile(filepath.Join(dir, name), []byte(text), 0o666); err != nil {
			t.Fatal(err)
		}
	}
	// A module that is required again is the same module, with the same types.
	input := "require Shapes;;\nsize a\n:load " + filepath.Join(dir, "other.elev") + "\nb : Int = 3;;\n:reload\nb"
	if got, err := converse(filepath.Join(dir, "main.elev"), input); got != "1\n2\n" || err != nil {
		t.Errorf("got %v and\n%s", err, got)
	}
	if got, err := converse(filepath.Join(dir, "missing.elev"), "1"); !strings.HasSuffix(got, "\n1\n") || err != ErrFailed {
		t.Errorf("got %v and\n%s", err, got)
	}
}

func TestCompletion(t *testing.T) {
	l := &loop{}
	if err := source.From(l.load("")).Err(); err != nil {
		t.Fatal(err)
	}
	for line, want := range map[string][]string{":t": {":trace", ":type"}, "1 + concat": {"concat", "concatMap"}} {
		if head, got, _ := l.complete(line, len(line)); !slices.Equal(got, want) || !strings.HasPrefix(head+got[0], line) {
			t.Errorf("%s: got %q and %q", line, head, got)
		}
	}
}
