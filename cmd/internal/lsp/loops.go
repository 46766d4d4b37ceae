package lsp

import (
	"slices"
	"strings"

	protocol "github.com/tliron/glsp/protocol_3_16"

	"example.com/elevator/check"
	"example.com/elevator/internal/source"
)

// loopWords are the parts of a loop that stand for the whole.
var loopWords = strings.Fields("static for while in by do end")

// hoverLoop returns what gen --explain says of the innermost loop round the cursor,
// if that is on one of loopWords. Only then are the generators worth running.
func (doc *document) hoverLoop(at protocol.Position) *protocol.Hover {
	main := doc.analysis().main
	loopAt := func(offset int32) int {
		return slices.IndexFunc(main.Loops, func(loop source.Span) bool { return touches(loop, offset) })
	}
	offset := offsetOf(main.Source, at)
	word, loop := wordAt(main.Source, offset), loopAt(offset)
	if loop < 0 || !slices.Contains(loopWords, word.Text()) {
		return nil
	}
	text := doc.explain(func(start int32) bool { return start == main.Loops[loop].Start })
	if text == nil { // it is unrolled, and the remarks are on its body
		text = doc.explain(func(start int32) bool { return loopAt(start) == loop })
	}
	if text == nil {
		return nil
	}
	return markdown(word, text)
}

// explainCall returns what gen --explain says of a call such as "map f &xs".
func (doc *document) explainCall(name check.Symbol) []string {
	if file := name.Definition.File; file == nil || !file.Library || !strings.Contains(name.Type, "(&") {
		return nil
	}
	return doc.explain(func(start int32) bool { return start == name.Span.Start })
}

// explain returns a paragraph for each remark that starts at a wanted offset.
func (doc *document) explain(wanted func(start int32) bool) (paragraphs []string) {
	if doc.analysis().diagnostics.Err() != nil {
		return nil
	}
	output, err := doc.output()
	if err != nil {
		return nil // it is among the diagnostics
	}
	for _, remark := range output.Loops {
		if doc.holds(remark.Span) && wanted(remark.Span.Start) {
			paragraphs = append(paragraphs, "```text\n"+remark.String()+"\n```")
		}
	}
	return paragraphs
}

// wordAt returns the name, comment or string that a cursor at offset touches, or
// else an empty span.
func wordAt(file *source.File, offset int32) source.Span {
	for _, word := range words.FindAllStringIndex(file.Text, -1) {
		if span := (source.Span{File: file, Start: int32(word[0]), End: int32(word[1])}); touches(span, offset) {
			return span
		}
	}
	return source.Span{File: file}
}
