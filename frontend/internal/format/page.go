package format

import (
	"bytes"
	"strings"
	"unicode/utf8"
)

// maxAligned is the width of the widest line that pushes the comments of its
// neighbours to the right.
const maxAligned = 80

// A page collects lines, so that the comments at their ends can be lined up.
type page struct {
	lines []line
}

type line struct {
	indent int
	code   []byte
	// comment is a "--" comment at the end.
	comment string
}

func (p *page) newLine(indent int) {
	p.lines = append(p.lines, line{indent: indent})
}

// write adds text to the last line, with a space if one is wanted and the line
// is not empty.
func (p *page) write(text string, space bool) {
	last := &p.lines[len(p.lines)-1]
	if space && len(last.code) > 0 {
		last.code = append(last.code, ' ')
	}
	last.code = append(last.code, text...)
}

func (p *page) remark(comment string) {
	p.lines[len(p.lines)-1].comment = comment
}

func (l line) width() int { return utf8.RuneCount(l.code) }

// alignsWith reports whether the comments of two neighbours share a column.
func (l line) alignsWith(other line) bool {
	alignable := func(l line) bool {
		return l.comment != "" && len(l.code) > 0 && l.width() <= maxAligned && !bytes.Contains(l.code, []byte("\n"))
	}
	return l.indent == other.indent && alignable(l) && alignable(other)
}

func (p *page) bytes() []byte {
	var out bytes.Buffer
	for rest := p.lines; len(rest) > 0; {
		run, column := 1, rest[0].width()
		for ; run < len(rest) && rest[0].alignsWith(rest[run]); run++ {
			column = max(column, rest[run].width())
		}
		for _, l := range rest[:run] {
			out.WriteString(strings.Repeat(" ", l.indent))
			out.Write(l.code)
			if l.comment != "" && len(l.code) > 0 {
				out.WriteString(strings.Repeat(" ", column-l.width()+1))
			}
			out.WriteString(l.comment)
			out.WriteByte('\n')
		}
		rest = rest[run:]
	}
	return out.Bytes()
}
