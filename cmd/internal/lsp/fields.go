package lsp

// This file completes the fields of Go structs. Text that ends in "ps[i]." has no
// tree, so the declaration is cut off at the cursor, given a name there, closed, and
// checked again.

import (
	"maps"
	"regexp"
	"slices"
	"strings"

	"example.com/elevator/check"
	"example.com/elevator/internal/source"
	"example.com/elevator/internal/syntax"
)

const namePart = `[\pL\pN_']`

var (
	// selector matches the end of an operand, a dot, and the start of a field.
	selector = regexp.MustCompile(`(?:[\pL_]` + namePart + `*|[\])}])\.` + namePart + `*$`)
	// structStart matches a struct up to where the name of a field is due.
	structStart = regexp.MustCompile(`\p{Lu}` + namePart + `*\s*\{(?:(?:[^{}()]|\([^()]*\)|\{[^{}]*\})*,)?\s*` + namePart + `*$`)
	// openers matches words, and the brackets outside comments and strings.
	openers = regexp.MustCompile(words.String() + `|'(?:[^'\\]|\\.)'|[()\[\]{}]`)
)

// fieldsAt returns the fields that may stand at offset, and whether one is due.
func (doc *document) fieldsAt(decl syntax.Decl, offset int32) (fields []check.Symbol, due bool) {
	if decl == nil {
		return nil, false
	}
	text, start := doc.analysis().main.Source.Text, decl.Pos().Start
	typed := text[start:offset]
	switch {
	case selector.MatchString(typed):
		typed += "_x"
	case structStart.MatchString(typed):
		typed += "_x = ()"
	default:
		// An editor asks after every dot, those of a range too.
		return nil, strings.HasSuffix(typed, ".")
	}
	a := doc.withText(text[:start] + typed + closing(typed) + text[max(offset, decl.Pos().End):]).analyse()
	for _, symbol := range a.symbols() {
		if symbol.Field && touches(symbol.Span, offset) {
			return symbol.Siblings, true
		}
	}
	// An earlier mistake hides the type, which may be any struct.
	earlier := func(d *source.Diagnostic) bool { return start <= d.Span.Start && d.Span.End < offset-1 }
	if slices.ContainsFunc(a.diagnostics, earlier) {
		fields = allFields(a.main)
	}
	return fields, true
}

func allFields(file *syntax.File) (fields []check.Symbol) {
	for _, decl := range file.Decls {
		if extern, ok := decl.(*syntax.Extern); ok && extern.Type != nil && extern.Type.Struct != nil {
			for _, field := range extern.Type.Struct.Fields {
				fields = append(fields, check.Symbol{Name: field.Name})
			}
		}
	}
	return fields
}

// withText returns doc as it would be with another text.
func (doc *document) withText(text string) *document {
	other := &document{path: doc.path, config: doc.config}
	other.config.Overlay = maps.Clone(doc.config.Overlay)
	other.config.Overlay[doc.path] = []byte(text)
	return other
}

// closers holds the tokens that must follow each one that opens something.
var closers = map[string]string{
	"(": ")", "[": "]", "{": "}", "if": "then ()", "let": "in ()", "load": "in ()",
	"match": "with | _ => () end", "with": "end", "for": "do () end", "while": "do () end", "do": "end",
}

// closing returns what ends a declaration that stops after an operand.
func closing(typed string) string {
	var due []string
	for _, token := range openers.FindAllString(typed, -1) {
		if last := len(due) - 1; last >= 0 && strings.Fields(due[last])[0] == token {
			due = due[:last]
		}
		if closer, opens := closers[token]; opens {
			due = append(due, closer)
		}
	}
	slices.Reverse(due)
	// A var needs a step after it.
	return strings.ReplaceAll(" "+strings.Join(due, " "), " end", "; () end") + "; ();;"
}
