package lsp

import (
	"path/filepath"

	protocol "github.com/tliron/glsp/protocol_3_16"

	"example.com/elevator/backend"
	"example.com/elevator/frontend"
	"example.com/elevator/internal/syntax"
)

// showGoCommand takes the URI of a document and the name of an export in it.
// It returns the Go for that export, and has the editor open it.
const showGoCommand = "elevator.showGo"

func (a *analysis) exports() []*syntax.Def {
	var exports []*syntax.Def
	for _, decl := range a.main.Decls {
		if def, ok := decl.(*syntax.Def); ok && def.Export {
			exports = append(exports, def)
		}
	}
	return exports
}

func (doc *document) showGo(export *syntax.Def) protocol.Command {
	name := export.Name.Name
	return protocol.Command{Title: "Show the Go for " + name, Command: showGoCommand, Arguments: []any{doc.uri, name}}
}

func codeLenses(doc *document, _ place) ([]protocol.CodeLens, error) {
	lenses := []protocol.CodeLens{}
	for _, export := range doc.analysis().exports() {
		lenses = append(lenses, protocol.CodeLens{Range: rangeOf(export.Name.Span), Command: new(doc.showGo(export))})
	}
	return lenses, nil
}

// codeActions offers the same to editors that show no lenses.
func codeActions(doc *document, at place) ([]protocol.Command, error) {
	if def, ok := doc.analysis().declAt(at.Range.Start).(*syntax.Def); ok && def.Export {
		return []protocol.Command{doc.showGo(def)}, nil
	}
	return []protocol.Command{}, nil
}

func (s *server) executeCommand(params struct {
	Command   string   `json:"command"`
	Arguments []string `json:"arguments"`
}) (string, error) {
	if params.Command != showGoCommand || len(params.Arguments) != 2 {
		return "", invalidParams("the one command is %s, with a URI and the name of an export", showGoCommand)
	}
	doc, err := s.document(params.Arguments[0])
	if err != nil {
		return "", err
	}
	name := params.Arguments[1]
	text, err := s.goFor(doc, name)
	if err != nil || !s.showsDocuments {
		return text, err
	}
	uri, err := cached(name+".go", text)
	if err != nil {
		return "", err
	}
	var result protocol.ShowDocumentResult
	return text, s.conn.Call(s.ctx, protocol.ServerWindowShowDocument, protocol.ShowDocumentParams{URI: uri, TakeFocus: new(true)}, &result)
}

// goFor returns the file that an export would give if it were the only one.
func (s *server) goFor(doc *document, name string) (string, error) {
	// Outside a Go module, the default package will do.
	var config backend.Config
	if pkg, err := frontend.ReadGoPackage(filepath.Dir(doc.path)); err == nil {
		config.Package, config.PackagePath = pkg.Name, pkg.Path
	}
	s.generating.Lock()
	defer s.generating.Unlock()
	output, err := doc.generate(name, config)
	if err != nil {
		return "", err
	}
	if len(output.Files) == 0 {
		return "", invalidParams("%s exports no %s", doc.path, name)
	}
	return string(output.Files[0].Content), nil
}
