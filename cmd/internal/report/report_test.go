package report

import (
	"slices"
	"strings"
	"testing"

	"example.com/elevator/internal/golden"
	"example.com/elevator/internal/source"
)

// span returns the place of part in a file that holds text.
func span(text, part string) source.Span {
	start := strings.LastIndex(text, part)
	return source.Span{File: &source.File{Path: "x.elev", Text: text}, Start: int32(start), End: int32(start + len(part))}
}

func printed(p Printer, ds ...*source.Diagnostic) string {
	var out strings.Builder
	p.w = &out
	p.Print(ds)
	return out.String()
}

func TestText(t *testing.T) {
	long := strings.Repeat("é + ", 100)
	call := span("f = g 1;;", "g 1")
	golden.Check(t, "testdata/text.golden", printed(Printer{},
		source.Errorf(span("f =\n  add &xs &xs;;", "&xs"), "lent twice").
			Notef(span("f =\n  add &xs &xs;;", "add"), "first here").Hintf("copy it"),
		source.Warningf(span("\tf\t= 長さ + 長さ;;", "長さ"), "tabs and wide characters"),
		source.Errorf(span("f = match x with\n  end", "match x with\n  end"), "several lines"),
		source.Errorf(span("f = 1", ""), "at the end"),
		source.Errorf(span(long+"oops"+long, "oops"), "in a long line"),
		source.Errorf(span("f = "+long, long), "a long span"),
		source.Errorf(span("\x1b[2J\u202e x", "x"), "an escape \x1b[0m\nand a second line"),
		source.Errorf(call, "a chain").Notef(call, "in g 1").Notef(source.Span{}, "and so on"),
		source.Errorf(span("", ""), "an empty file"),
		source.Errorf(source.Span{}, "nowhere"),
	))
}

func TestColour(t *testing.T) {
	d := source.Errorf(span("f", "f"), "bad")
	if got := printed(Printer{colour: true}, d); !strings.Contains(got, "\x1b[1;31mbad\x1b[0m") {
		t.Errorf("got %q", got)
	}
	if New(&strings.Builder{}, Options{}).colour {
		t.Error("colour without a terminal")
	}
}

func TestWarningsDoNotCrowdOutErrors(t *testing.T) {
	warnings := slices.Repeat(source.Diagnostics{source.Warningf(source.Span{}, "meh")}, maxShown+5)
	got := printed(Printer{}, append(warnings, source.Errorf(source.Span{}, "bad"))...)
	if strings.Count(got, "meh") != maxShown || !strings.HasSuffix(got, "elevator: bad\n... and 5 more warnings\n") {
		t.Errorf("got %s", got)
	}
}

func TestJSON(t *testing.T) {
	got := printed(Printer{json: true},
		source.Errorf(span("é\né <x", "<x"), "bad").Notef(span("a", "a"), "here").Hintf("mend"),
		source.Warningf(source.Span{}, "meh"))
	want := `{"file":"x.elev","line":2,"column":3,"endLine":2,"endColumn":5,"severity":"error","message":"bad",` +
		`"notes":[{"file":"x.elev","line":1,"column":1,"endLine":1,"endColumn":2,"message":"here"}],"hint":"mend"}` + "\n" +
		`{"severity":"warning","message":"meh"}` + "\n"
	if got != want {
		t.Errorf("got  %swant %s", got, want)
	}
}
