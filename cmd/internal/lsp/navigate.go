package lsp

import (
	"fmt"
	"strings"

	protocol "github.com/tliron/glsp/protocol_3_16"

	"example.com/elevator/check"
	"example.com/elevator/internal/source"
	"example.com/elevator/internal/syntax"
)

// symbolAt returns the name under the cursor, or else the one just before it.
func (a *analysis) symbolAt(at protocol.Position) (found check.Symbol, ok bool) {
	offset := offsetOf(a.main.Source, at)
	for _, symbol := range a.symbols() {
		// Of two, the later is the inner one, as the P in Int<P>.
		if touches(symbol.Span, offset) && (!ok || symbol.Span.Start > found.Span.Start) {
			found, ok = symbol, true
		}
	}
	return found, ok
}

// declAt returns the declaration that holds the cursor, or nil.
func (a *analysis) declAt(at protocol.Position) syntax.Decl {
	offset := offsetOf(a.main.Source, at)
	var found syntax.Decl
	for _, decl := range a.main.Decls {
		// One that is still being typed may go on past its last token.
		_, unfinished := decl.(*syntax.BadDecl)
		if decl.Pos().Start > offset {
			break
		}
		if found = nil; unfinished || touches(decl.Pos(), offset) {
			found = decl
		}
	}
	return found
}

func hover(doc *document, at place) (*protocol.Hover, error) {
	symbol, ok := doc.analysis().symbolAt(at.Position)
	if !ok {
		return doc.hoverLoop(at.Position), nil
	}
	signature := symbol.Name
	if symbol.Type != "" {
		signature += " : " + symbol.Type
	}
	paragraphs := []string{"```elevator\n" + signature + "\n```"}
	if symbol.Mode != "" {
		paragraphs = append(paragraphs, fmt.Sprintf("Mode `%s`%s", symbol.Mode, modeMeanings[symbol.Mode]))
	}
	if symbol.Doc != "" {
		paragraphs = append(paragraphs, symbol.Doc)
	}
	return markdown(symbol.Span, append(paragraphs, doc.explainCall(symbol)...)), nil
}

func markdown(at source.Span, paragraphs []string) *protocol.Hover {
	return &protocol.Hover{
		Contents: protocol.MarkupContent{Kind: protocol.MarkupKindMarkdown, Value: strings.Join(paragraphs, "\n\n")},
		Range:    new(rangeOf(at)),
	}
}

var modeMeanings = map[string]string{
	"C":  ": static, known at generation time",
	"P":  ": known at run time",
	"GF": ": linear, used exactly once at run time",
}

func definition(doc *document, at place) (*protocol.Location, error) {
	a := doc.analysis()
	var target source.Span
	if require, ok := a.declAt(at.Position).(*syntax.Require); ok {
		target.File = require.File.Source
	} else if symbol, ok := a.symbolAt(at.Position); ok {
		target = symbol.Definition
	}
	if target.File == nil {
		return nil, nil
	}
	location, err := doc.locationOf(target)
	return &location, err
}

func outline(doc *document, _ place) ([]protocol.DocumentSymbol, error) {
	symbols := []protocol.DocumentSymbol{}
	for _, decl := range doc.analysis().main.Decls {
		switch decl := decl.(type) {
		case *syntax.Def:
			kind := protocol.SymbolKindFunction
			if decl.Params == nil && !decl.Export {
				kind = protocol.SymbolKindConstant
			}
			symbols = append(symbols, outlined(decl.Name, decl.Span, kind))
		case *syntax.Data:
			data := outlined(decl.Name, decl.Span, protocol.SymbolKindEnum)
			for _, con := range decl.Cons {
				data.Children = append(data.Children, outlined(con.Name, con.Name.Span, protocol.SymbolKindEnumMember))
			}
			symbols = append(symbols, data)
		case *syntax.Mode:
			symbols = append(symbols, outlined(decl.Name, decl.Span, protocol.SymbolKindNamespace))
		case *syntax.Extern:
			symbols = append(symbols, outlined(decl.Name, decl.Span, protocol.SymbolKindInterface))
		}
	}
	return symbols, nil
}

func outlined(name *syntax.Ident, whole source.Span, kind protocol.SymbolKind) protocol.DocumentSymbol {
	return protocol.DocumentSymbol{Name: name.Name, Kind: kind, Range: rangeOf(whole), SelectionRange: rangeOf(name.Span)}
}
