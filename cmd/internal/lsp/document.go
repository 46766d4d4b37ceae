package lsp

import (
	"maps"
	"strings"
	"sync"
	"unicode/utf8"

	protocol "github.com/tliron/glsp/protocol_3_16"

	"example.com/elevator/backend"
	"example.com/elevator/frontend"
)

// A buffer is what the editor holds of a file.
type buffer struct {
	text    string
	version protocol.Integer
}

// A snapshot is the open documents at one moment.
type snapshot struct {
	buffers   map[protocol.DocumentUri]buffer
	documents map[protocol.DocumentUri]*document
}

// A document is a buffer seen together with all the others.
type document struct {
	buffer
	uri    protocol.DocumentUri
	path   string
	config frontend.Config
	// analysis and output do their work once.
	analysis func() *analysis
	output   func() (*backend.Output, error)
}

var lineEnds = strings.NewReplacer("\r\n", "\n", "\r", "\n")

// counted returns text with the lines and columns that the editor counts. The
// compiler would drop a byte-order mark, and take CR CR LF for one line end.
func counted(text string) string {
	rest := strings.TrimLeft(text, "\uFEFF")
	return strings.Repeat(" ", utf8.RuneCountInString(text[:len(text)-len(rest)])) + lineEnds.Replace(rest)
}

func newSnapshot(buffers map[protocol.DocumentUri]buffer, limits frontend.Limits) *snapshot {
	config := frontend.Config{Limits: limits, Overlay: map[string][]byte{}}
	documents := map[protocol.DocumentUri]*document{}
	for uri, b := range buffers {
		doc := &document{buffer: b, uri: uri, path: pathOf(uri), config: config}
		doc.analysis = sync.OnceValue(doc.analyse)
		doc.output = sync.OnceValues(func() (*backend.Output, error) { return doc.generate("", backend.Config{}) })
		config.Overlay[doc.path] = []byte(counted(b.text))
		documents[uri] = doc
	}
	return &snapshot{buffers, documents}
}

// update replaces the snapshot with one whose buffers edit has changed. Any
// document may require the changed one, so all are analysed anew.
func (s *server) update(edit func(map[protocol.DocumentUri]buffer)) *snapshot {
	s.mu.Lock()
	defer s.mu.Unlock()
	buffers := map[protocol.DocumentUri]buffer{}
	maps.Copy(buffers, s.current.buffers)
	edit(buffers)
	s.current = newSnapshot(buffers, s.options.Limits)
	return s.current
}

func (s *server) snapshot() *snapshot {
	s.mu.Lock()
	defer s.mu.Unlock()
	return s.current
}

func (s *server) document(uri protocol.DocumentUri) (*document, error) {
	if doc := s.snapshot().documents[uri]; doc != nil {
		return doc, nil
	}
	return nil, invalidParams("%s is not open", uri)
}

func (s *server) didOpen(params protocol.DidOpenTextDocumentParams) {
	item := params.TextDocument
	go s.diagnoseFully(s.update(func(buffers map[protocol.DocumentUri]buffer) {
		buffers[item.URI] = buffer{item.Text, item.Version}
	}))
}

func (s *server) didChange(params protocol.DidChangeTextDocumentParams) {
	go s.diagnoseAfterPause(s.update(func(buffers map[protocol.DocumentUri]buffer) {
		for _, change := range params.ContentChanges {
			// The server asks for whole texts.
			if whole, ok := change.(protocol.TextDocumentContentChangeEventWhole); ok {
				buffers[params.TextDocument.URI] = buffer{whole.Text, params.TextDocument.Version}
			}
		}
	}))
}

// didSave starts afresh, since the files that are not open may have changed too.
func (s *server) didSave(protocol.DidSaveTextDocumentParams) {
	go s.diagnoseFully(s.update(func(map[protocol.DocumentUri]buffer) {}))
}

func (s *server) didClose(params protocol.DidCloseTextDocumentParams) {
	uri := params.TextDocument.URI
	snap := s.update(func(buffers map[protocol.DocumentUri]buffer) { delete(buffers, uri) })
	s.publish(snap, protocol.PublishDiagnosticsParams{URI: uri, Diagnostics: []protocol.Diagnostic{}})
	go s.diagnoseFully(snap)
}
