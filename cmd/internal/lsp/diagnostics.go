package lsp

import (
	"slices"
	"time"

	protocol "github.com/tliron/glsp/protocol_3_16"

	"example.com/elevator/internal/source"
	"example.com/elevator/internal/syntax"
)

const (
	// typingPause is how long the typing must stop before a check starts.
	typingPause = 150 * time.Millisecond
	// maxDiagnostics bounds what is sent for one document.
	maxDiagnostics = 200
)

func (s *server) diagnoseAfterPause(snap *snapshot) {
	time.Sleep(typingPause)
	s.diagnose(snap)
}

// diagnose publishes the errors of syntax and of types.
func (s *server) diagnose(snap *snapshot) {
	s.checking.Lock()
	defer s.checking.Unlock()
	for _, doc := range snap.documents {
		if s.snapshot() == snap {
			s.publish(snap, doc.report(doc.analysis().diagnostics))
		}
	}
}

// diagnoseFully goes on to run the generators.
func (s *server) diagnoseFully(snap *snapshot) {
	s.diagnose(snap)
	s.generating.Lock()
	defer s.generating.Unlock()
	for _, doc := range snap.documents {
		if s.snapshot() != snap {
			return
		}
		if a := doc.analysis(); a.diagnostics.Err() == nil && a.exports() != nil {
			if _, err := doc.output(); err != nil {
				s.publish(snap, doc.report(slices.Concat(a.diagnostics, source.From(err))))
			}
		}
	}
}

// publish sends diagnostics, unless they are out of date.
func (s *server) publish(snap *snapshot, params protocol.PublishDiagnosticsParams) {
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.current != snap || s.phase != running {
		return
	}
	if err := s.conn.Notify(s.ctx, protocol.ServerTextDocumentPublishDiagnostics, params); err != nil {
		s.log.Print(err)
	}
}

func (doc *document) report(ds source.Diagnostics) protocol.PublishDiagnosticsParams {
	params := protocol.PublishDiagnosticsParams{
		URI:         doc.uri,
		Version:     new(protocol.UInteger(doc.version)),
		Diagnostics: []protocol.Diagnostic{},
	}
	for _, d := range ds[:min(len(ds), maxDiagnostics)] {
		if !d.Warning || doc.holds(d.Span) {
			params.Diagnostics = append(params.Diagnostics, doc.diagnostic(d))
		}
	}
	return params
}

func (doc *document) holds(at source.Span) bool {
	return at.File != nil && !at.File.Library && at.File.Path == doc.path
}

func (doc *document) diagnostic(d *source.Diagnostic) protocol.Diagnostic {
	out := protocol.Diagnostic{Message: d.Message, Severity: new(protocol.DiagnosticSeverityError), Source: new("elevator")}
	if d.Warning {
		out.Severity = new(protocol.DiagnosticSeverityWarning)
	}
	at, notes := d.Span, d.Notes
	if at.File != nil && !doc.holds(at) {
		out.Message = d.Error()
		notes = slices.Concat([]source.Note{{Span: at, Message: d.Message}}, notes)
		at = doc.leadingTo(d)
	}
	if at.File != nil {
		out.Range = rangeOf(at)
	}
	for _, note := range notes {
		if note.Span.File == nil {
			out.Message += "\n" + note.Message
		} else if location, err := doc.locationOf(note.Span); err == nil {
			out.RelatedInformation = append(out.RelatedInformation,
				protocol.DiagnosticRelatedInformation{Location: location, Message: note.Message})
		}
	}
	if d.Hint != "" {
		out.Message += "\nhint: " + d.Hint
	}
	return out
}

// leadingTo returns the call or the require in doc that leads to an error in
// another file, or else nowhere.
func (doc *document) leadingTo(d *source.Diagnostic) source.Span {
	for _, note := range d.Notes {
		if doc.holds(note.Span) {
			return note.Span
		}
	}
	for _, decl := range doc.analysis().main.Decls {
		if require, ok := decl.(*syntax.Require); ok && require.File.Source.Path == d.Span.File.Path {
			return require.Span
		}
	}
	return source.Span{}
}
