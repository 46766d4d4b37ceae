package paper

import (
	"os"
	"strings"
	"testing"

	"example.com/elevator/internal/source"
	"example.com/elevator/tests/elevtest"
)

// Each example makes a promise by what it does not let through.
func TestWhatTheModesRefuse(t *testing.T) {
	for _, c := range []struct{ name, file, sound, unsound, culprit string }{
		{"a leaked secret", "flow.elev", "store overtime", "store rate", "rate"},
		{"a copied ticket", "modes.elev", "Ticket (kept, everyOther", "Ticket (kept + kept, everyOther", "kept"},
		{"an ignored reading", "modes.elev", "max x y - min x y", "x - x", "y"},
		{"a dropped chain", "maplin.elev", "mapLin a b (store g) rest", "End", "rest"},
		{"a dropped array", "maparray.elev", "let (element, xs) =", "let (element, next) =", "xs"},
	} {
		t.Run(c.name, func(t *testing.T) {
			text, err := os.ReadFile(c.file)
			if err != nil {
				t.Fatal(err)
			}
			_, err = elevtest.Check(c.file, strings.Replace(string(text), c.sound, c.unsound, 1))
			for _, d := range source.From(err) {
				if d.Span.Text() == c.culprit {
					return
				}
			}
			t.Errorf("want an error at %s, got: %v", c.culprit, err)
		})
	}
}
