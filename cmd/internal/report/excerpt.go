package report

import (
	"fmt"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/mattn/go-runewidth"

	"example.com/elevator/internal/source"
)

const (
	// maxLine is the length in characters of the longest line shown whole.
	maxLine = 120
	// context is what a longer line keeps on each side of the mark.
	context  = 40
	ellipsis = "..."
	tab      = "    "
)

// widths does not depend on the locale, so neither does the output.
var widths = runewidth.Condition{StrictEmojiNeutral: true}

// excerpt writes the first line of at, and under it a mark.
func (p *Printer) excerpt(out *strings.Builder, at source.Span, mark style) {
	if at.File == nil || at.File.Text == "" {
		return
	}
	text := at.File.Text
	number, _ := at.File.Position(at.Start)
	before := text[strings.LastIndexByte(text[:at.Start], '\n')+1 : at.Start]
	rest, _, _ := strings.Cut(text[at.Start:], "\n")
	length := min(max(int(at.End-at.Start), 0), len(rest))
	marked, after := rest[:length], rest[length:]

	if utf8.RuneCountInString(before)+utf8.RuneCountInString(rest) > maxLine {
		before, after = keepLast(before, context), keepFirst(after, context)
		if short := keepFirst(marked, context); short != marked {
			marked, after = short, ""
		}
	}
	before, marked, after = printable(before), printable(marked), printable(after)
	gutter := fmt.Sprintf("%5d |", number)
	fmt.Fprintf(out, "%s %s\n", p.paint(faint, gutter), strings.TrimRight(before+marked+after, " "))
	fmt.Fprintf(out, "%s %s%s\n",
		p.paint(faint, fmt.Sprintf("%*s", len(gutter), "|")),
		strings.Repeat(" ", widths.StringWidth(before)),
		p.paint(mark, strings.Repeat("^", max(widths.StringWidth(marked), 1))))
}

func keepFirst(text string, characters int) string {
	for i := range text {
		if characters--; characters < 0 {
			return text[:i] + ellipsis
		}
	}
	return text
}

func keepLast(text string, characters int) string {
	start := len(text)
	for range characters {
		_, size := utf8.DecodeLastRuneInString(text[:start])
		start -= size
	}
	if start == 0 {
		return text
	}
	return ellipsis + text[start:]
}

// printable expands tabs and spells out the characters that a terminal would
// obey or hide, such as escapes and changes of direction.
func printable(text string) string {
	var out strings.Builder
	for _, r := range text {
		switch {
		case r == '\t':
			out.WriteString(tab)
		case unicode.IsGraphic(r):
			out.WriteRune(r)
		default:
			fmt.Fprintf(&out, "<%U>", r)
		}
	}
	return out.String()
}
