package report

import (
	"encoding/json"
	"io"

	"example.com/elevator/internal/source"
)

// A place is a span as tools see it. Lines and columns count from 1, columns
// count characters, and the end is exclusive.
type place struct {
	File      string `json:"file,omitempty"`
	Line      int    `json:"line,omitempty"`
	Column    int    `json:"column,omitempty"`
	EndLine   int    `json:"endLine,omitempty"`
	EndColumn int    `json:"endColumn,omitempty"`
}

type jsonNote struct {
	place
	Message string `json:"message"`
}

type jsonDiagnostic struct {
	place
	Severity string     `json:"severity"`
	Message  string     `json:"message"`
	Notes    []jsonNote `json:"notes,omitempty"`
	Hint     string     `json:"hint,omitempty"`
}

func printJSON(w io.Writer, ds source.Diagnostics) {
	encoder := json.NewEncoder(w)
	encoder.SetEscapeHTML(false)
	for _, d := range ds {
		object := jsonDiagnostic{place: placeOf(d.Span), Severity: severity(d), Message: d.Message, Hint: d.Hint}
		for _, note := range d.Notes {
			object.Notes = append(object.Notes, jsonNote{placeOf(note.Span), note.Message})
		}
		if encoder.Encode(object) != nil {
			return
		}
	}
}

func placeOf(at source.Span) place {
	if at.File == nil {
		return place{}
	}
	p := place{File: at.File.Path}
	p.Line, p.Column = at.File.Position(at.Start)
	p.EndLine, p.EndColumn = at.File.Position(at.End)
	return p
}
