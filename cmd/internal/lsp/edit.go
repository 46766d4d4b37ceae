package lsp

import (
	"fmt"
	"regexp"
	"slices"
	"strings"

	protocol "github.com/tliron/glsp/protocol_3_16"

	"example.com/elevator/check"
	"example.com/elevator/frontend"
	"example.com/elevator/internal/source"
	"example.com/elevator/internal/syntax"
)

var keywords = strings.Fields(`above affine below break by continue data do else end export extern fast for force fun if in
	inplace let linear load match mode of require return static store strict susp tagged then total unrestricted var while with`)

// words matches names, and the comments and strings whose words are none.
var words = regexp.MustCompile(`--.*|(?s:\{-.*?-\})|"(?:[^"\\\n]|\\.)*"|[\pL\pN_][\pL\pN_']*`)

// completion offers the names bound before the cursor in its declaration,
// nearest first, then those of the file and the library, then the keywords.
// Where a field is due, it offers only fields.
func completion(doc *document, at place) ([]protocol.CompletionItem, error) {
	a := doc.analysis()
	var locals, globals []check.Symbol
	offset, decl := offsetOf(a.main.Source, at.Position), a.declAt(at.Position)
	if fields, due := doc.fieldsAt(decl, offset); due {
		offers := offers{items: []protocol.CompletionItem{}}
		for _, field := range fields {
			offers.add(field, protocol.CompletionItemKindField)
		}
		return offers.items, nil
	}
	for _, symbol := range a.symbols() {
		binder := symbol.Span == symbol.Definition && !symbol.Global
		if symbol.Span.File == nil {
			globals = append(globals, symbol)
		} else if binder && decl != nil && decl.Pos().Start <= symbol.Span.Start && symbol.Span.End < offset {
			locals = append(locals, symbol)
		}
	}
	slices.SortFunc(locals, func(a, b check.Symbol) int { return int(b.Span.Start - a.Span.Start) })

	var offers offers
	for _, symbol := range slices.Concat(locals, globals) {
		offers.add(symbol, kindOf(symbol))
	}
	for _, keyword := range keywords {
		offers.add(check.Symbol{Name: keyword}, protocol.CompletionItemKindKeyword)
	}
	// A declaration that is half typed has no tree, but it has its words.
	if _, unfinished := decl.(*syntax.BadDecl); unfinished {
		text := a.main.Source.Text[decl.Pos().Start:offset]
		for _, word := range words.FindAllStringIndex(text, -1) {
			if name := text[word[0]:word[1]]; word[1] < len(text) && !strings.ContainsAny(name[:1], `-{"0123456789`) {
				offers.add(check.Symbol{Name: name}, protocol.CompletionItemKindVariable)
			}
		}
	}
	return offers.items, nil
}

// offers collects completions. The first for a name hides the others.
type offers struct {
	items []protocol.CompletionItem
	seen  map[string]bool
}

func (o *offers) add(symbol check.Symbol, kind protocol.CompletionItemKind) {
	if o.seen[symbol.Name] || symbol.Name == "_" {
		return
	}
	if o.seen == nil {
		o.seen = map[string]bool{}
	}
	o.seen[symbol.Name] = true
	// Without a SortText, editors sort by the alphabet.
	item := protocol.CompletionItem{Label: symbol.Name, Kind: &kind, SortText: new(fmt.Sprintf("%06d", len(o.items)))}
	if symbol.Type != "" {
		item.Detail = &symbol.Type
	}
	if symbol.Doc != "" {
		item.Documentation = symbol.Doc
	}
	o.items = append(o.items, item)
}

func kindOf(symbol check.Symbol) protocol.CompletionItemKind {
	switch name := (syntax.Ident{Name: symbol.Name}); {
	case !symbol.Global:
		return protocol.CompletionItemKindVariable
	case name.IsUpper():
		return protocol.CompletionItemKindClass
	}
	return protocol.CompletionItemKindFunction
}

// formatting leaves a file with syntax errors alone; they are on show already.
func formatting(doc *document, _ place) ([]protocol.TextEdit, error) {
	formatted, err := frontend.Format(doc.path, []byte(doc.text), doc.config.Limits)
	// The editor keeps the line ends of its own choice.
	old := &source.File{Text: lineEnds.Replace(doc.text)}
	if err != nil || string(formatted) == old.Text {
		return []protocol.TextEdit{}, nil
	}
	whole := rangeOf(source.Span{File: old, End: int32(len(old.Text))})
	return []protocol.TextEdit{{Range: whole, NewText: string(formatted)}}, nil
}
