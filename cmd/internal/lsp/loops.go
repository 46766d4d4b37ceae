package lsp

import (
	"slices"
	"strings"

	protocol "github.com/tliron/glsp/protocol_3_16"

	"example.com/elevator/internal/source"
)

// loopWords are the parts of a loop that stand for the whole.
var loopWords = strings.Fields("static for while in by do end")

// hoverLoop returns what gen --explain says of the innermost loop round the cursor,
// if that is on one of loopWords. Only then are the generators worth running.
func (doc *document) hoverLoop(at protocol.Position) *protocol.Hover {
	a := doc.analysis()
	offset := offsetOf(a.main.Source, at)
	word := wordAt(a.main.Source, offset)
	if !slices.Contains(loopWords, word.Text()) || a.diagnostics.Err() != nil {
		return nil
	}
	output, err := doc.output()
	if err != nil {
		return nil // it is among the diagnostics
	}
	var (
		loop  source.Span
		texts []string
	)
	for _, remark := range output.Loops {
		switch span := remark.Span; {
		case !doc.holds(span) || !touches(span, offset):
		case loop.File == nil || span.Start > loop.Start:
			loop, texts = span, []string{remark.String()}
		case span.Start == loop.Start:
			texts = append(texts, remark.String())
		}
	}
	if texts == nil {
		return nil
	}
	return markdown(word, []string{"```text\n" + strings.Join(texts, "\n") + "\n```"})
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
