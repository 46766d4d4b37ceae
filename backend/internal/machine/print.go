package machine

import (
	"bytes"
	"fmt"
	"maps"
	"slices"
	"strings"
	"unicode"

	"example.com/elevator/internal/source"
)

// yieldText is a function with a frame large enough to get a stack check, which is
// where Go's scheduler steps in.
const yieldText = `
// yield gives Go's scheduler its turn, if it wants one, at the stack check.
TEXT yield<>(SB), 0, $256-0
	NO_LOCAL_POINTERS
	RET
`

// Print returns the text of the file, after its header.
func (f *File) Print() []byte {
	text := bytes.NewBufferString("#include \"funcdata.h\"\n#include \"textflag.h\"\n")
	used, pauses := map[string]bool{}, map[string][]Line{}
	for _, r := range f.routines {
		r.print(text)
		for _, in := range r.code {
			for _, o := range in.Args {
				used[o.Name] = used[o.Name] || o.Kind == Data
			}
		}
		if r.pauses {
			symbol, lines := r.isa.Pause("yield<>(SB)")
			pauses[symbol] = lines
		}
	}
	for _, symbol := range slices.Sorted(maps.Keys(pauses)) {
		fmt.Fprintf(text, "\n// %s keeps all registers in its caller's frame while it yields.\n", symbol)
		fmt.Fprintf(text, "TEXT %s<>(SB), NOSPLIT, $0-0\n", symbol)
		text.WriteString("\tNO_LOCAL_POINTERS\n")
		printLines(text, pauses[symbol])
	}
	if len(pauses) > 0 {
		text.WriteString(yieldText)
	}
	for _, name := range slices.Sorted(maps.Keys(used)) {
		if used[name] {
			text.WriteByte('\n')
			f.data.print(text, name)
		}
	}
	return text.Bytes()
}

// maxNoSplit is the largest frame that goes without a stack check.
const maxNoSplit = 256

func (r *Routine) print(text *bytes.Buffer) {
	flags, saved := "0", int64(0)
	if r.pauses {
		saved = int64(r.isa.Describe().SaveBytes)
	} else if r.locals <= maxNoSplit {
		flags = "NOSPLIT"
	}
	if saved+r.locals > 0 {
		saved += int64(r.isa.Describe().PaddingBytes)
	}
	fmt.Fprintf(text, "\nTEXT ·%s(SB), %s, $%d-%d\n", r.Symbol.Name, flags, saved+r.locals, r.arguments)
	var lines []Line
	if r.pauses {
		lines = append(lines, Line{Opcode: "NO_LOCAL_POINTERS"})
	}
	targets := map[string]bool{}
	for _, in := range r.code {
		targets[in.target()] = true
	}
	var heading []string
	for _, in := range r.code {
		switch {
		case in.role == comment && in.Opcode != "":
			heading = append(heading, "// "+in.Opcode)
		case in.role == label && targets[in.Opcode]:
			printLines(text, lines)
			fmt.Fprintf(text, "\n%s\n", strings.Join(append(heading, in.Opcode+":"), "\n"))
			lines, heading = nil, nil
		case in.role == pause:
			symbol, _ := r.isa.Pause("")
			lines = append(lines, Line{Opcode: "CALL", Operands: []string{symbol + "<>(SB)"}})
		case in.role != label && in.role != comment:
			lines = append(lines, r.isa.Print(in.withLocalsAt(saved))...)
		}
	}
	printLines(text, lines)
}

// withLocalsAt returns a copy of in whose locals start at an offset.
func (in *Instr) withLocalsAt(offset int64) *Instr {
	moved := *in
	moved.Args = slices.Clone(in.Args)
	for i, o := range moved.Args {
		if o.Kind == Local {
			moved.Args[i] = o.Plus(offset)
		}
	}
	return &moved
}

// printLines appends instructions, with their operands in a column.
func printLines(text *bytes.Buffer, lines []Line) {
	width := 0
	for _, l := range lines {
		if len(l.Operands) > 0 {
			width = max(width, len(l.Opcode))
		}
	}
	for _, l := range lines {
		line := strings.TrimRight(fmt.Sprintf("\t%-*s %s", width, l.Opcode, strings.Join(l.Operands, ", ")), " ")
		if l.Comment != "" {
			line += " // " + l.Comment
		}
		text.WriteString(line + "\n")
	}
}

// maxQuoted is the most characters of a source line that a comment shows.
const maxQuoted = 90

// sourceLine returns the text of a span up to the end of its first line, as it may
// stand in a comment.
func sourceLine(s source.Span) string {
	if s.File == nil {
		return ""
	}
	line := s.Text()
	if end := strings.IndexAny(line, "\r\n"); end >= 0 {
		line = line[:end]
	}
	runes := []rune(strings.TrimSpace(line))
	if len(runes) > maxQuoted {
		runes = append(runes[:maxQuoted], []rune(" ...")...)
	}
	line = strings.Map(func(r rune) rune {
		if !unicode.IsPrint(r) {
			return ' '
		}
		return r
	}, string(runes))
	return strings.TrimRight(line, `\ `) // A final backslash would continue the comment.
}
