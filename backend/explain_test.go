package backend_test

import (
	_ "embed"
	"strings"
	"testing"

	"example.com/elevator/backend"
	"example.com/elevator/tests/elevtest"
)

//go:embed testdata/explain/remarks.elev
var remarkSource string

func TestRemarks(t *testing.T) {
	out, err := backend.Generate(elevtest.Stage(t, remarkSource), backend.Config{Targets: []string{"avx2"}})
	if err != nil {
		t.Fatal(err)
	}
	remarks := map[int]backend.Remark{}
	for _, r := range out.Loops {
		line, _ := r.Span.File.Position(r.Span.Start)
		remarks[line] = r
	}
	for i, line := range strings.Split(remarkSource, "\n") {
		_, comment, expected := strings.Cut(line, " -- ")
		verdict, reason, _ := strings.Cut(comment, ": ")
		r, found := remarks[i+1]
		if found != expected || r.Vectorised != (verdict == "yes") || !strings.Contains(r.Reason, reason) {
			t.Errorf("line %d: got %t, %q; want %s", i+1, r.Vectorised, r.Reason, comment)
		}
	}
}
