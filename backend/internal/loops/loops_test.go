package loops_test

import (
	_ "embed"
	"strings"
	"testing"

	"example.com/elevator/backend"
	"example.com/elevator/tests/elevtest"
)

var (
	//go:embed testdata/passes.elev
	passes string
	//go:embed testdata/extremes.elev
	extremes string
	//go:embed testdata/extremes.go
	models string
)

func TestBoundsThatWrap(t *testing.T) {
	m := elevtest.NewModule(t)
	m.Gen("p/extremes.elev", extremes)
	m.Write("p/extremes.go", models)
	if differences := m.RunOnEachPath("./p"); differences != "" {
		t.Error("\n" + differences)
	}
}

// remarks returns the remarks on the loops of each line of a source.
func remarks(t *testing.T, source string) map[int]string {
	t.Helper()
	out, err := backend.Generate(elevtest.Stage(t, source), backend.Config{Targets: []string{"avx2"}})
	if err != nil {
		t.Fatal(err)
	}
	byLine := map[int]string{}
	for _, r := range out.Loops {
		line, _ := r.Span.File.Position(r.Span.Start)
		byLine[line] += r.String() + "\n"
	}
	return byLine
}

func TestPasses(t *testing.T) {
	byLine := remarks(t, passes)
	t.Run("fire only where they may", func(t *testing.T) { checkChanges(t, byLine) })
	t.Run("are reported in the words of the source", func(t *testing.T) { checkWords(t, byLine) })
}

func checkChanges(t *testing.T, byLine map[int]string) {
	for i, line := range strings.Split(passes, "\n") {
		_, comment, marked := strings.Cut(line, " -- ")
		change, refused := strings.CutPrefix(comment, "not ")
		if got := byLine[i+1]; marked && (got == "" || strings.Contains(got, change) == refused) {
			t.Errorf("line %d: %s\ngot %s", i+1, line, got)
		}
	}
}

func checkWords(t *testing.T, byLine map[int]string) {
	for line, text := range byLine {
		for i, quote := range strings.Split(text, "`") {
			for word := range strings.FieldsFuncSeq(quote, func(c rune) bool { return strings.ContainsRune(" []()", c) }) {
				known := strings.Contains(passes, word) && word != "..." || word == "len" || strings.Trim(word, "-0123456789") == ""
				if i%2 == 1 && !known {
					t.Errorf("line %d: %q is not in the source: %s", line, word, text)
				}
			}
		}
	}
}

// Reciprocals round differently, so the tests of results leave them out.
func TestOnlyFastLoopsUseReciprocals(t *testing.T) {
	byLine := remarks(t, `
export fast Fast (&xs : Float32 Array) (d : Float32) = for i in 0 .. len xs do xs[i] := xs[i] / d end;;
export fast Element (&xs : Float32 Array) (&ds : Float32 Array) = for i in 0 .. len xs do xs[i] := xs[i] / ds[0] end;;
export Exact (&xs : Float32 Array) (d : Float32) = for i in 0 .. len xs do xs[i] := xs[i] / d end;;
export fast Whole (&xs : Int32 Array) (d : Int32) = for i in 0 .. len xs do xs[i] := xs[i] / d end;;`)
	for line, want := range map[int]bool{2: true, 3: true, 4: false, 5: false} {
		if strings.Contains(byLine[line], "reciprocal") != want {
			t.Errorf("line %d: got %s", line, byLine[line])
		}
	}
}
