// Package report prints diagnostics, for people or for tools.
package report

import (
	"fmt"
	"io"
	"os"
	"slices"
	"strings"

	"golang.org/x/term"

	"example.com/elevator/internal/source"
)

// maxShown is how many errors, and how many warnings, one Print shows to a
// person.
const maxShown = 20

// Options selects the form of the output.
type Options struct {
	// JSON prints each diagnostic as an object on a line of its own.
	JSON bool
}

// A Printer writes diagnostics.
type Printer struct {
	w      io.Writer
	json   bool
	colour bool
}

// New returns a Printer that uses colour if w is a terminal and NO_COLOR does
// not forbid it.
func New(w io.Writer, opts Options) *Printer {
	f, isFile := w.(*os.File)
	colour := isFile && term.IsTerminal(int(f.Fd())) && os.Getenv("NO_COLOR") == "" && os.Getenv("TERM") != "dumb"
	return &Printer{w: w, json: opts.JSON, colour: colour}
}

// Print writes ds. A failure to write is dropped: there is nowhere left to
// report it.
func (p *Printer) Print(ds source.Diagnostics) {
	if p.json {
		printJSON(p.w, ds)
		return
	}
	var out strings.Builder
	count := map[string]int{}
	for _, d := range ds {
		if count[severity(d)]++; count[severity(d)] <= maxShown {
			p.diagnostic(&out, d)
		}
	}
	for _, severity := range []string{"error", "warning"} {
		if hidden := count[severity] - maxShown; hidden == 1 {
			fmt.Fprintf(&out, "... and 1 more %s\n", severity)
		} else if hidden > 1 {
			fmt.Fprintf(&out, "... and %d more %ss\n", hidden, severity)
		}
	}
	io.WriteString(p.w, out.String())
}

func severity(d *source.Diagnostic) string {
	if d.Warning {
		return "warning"
	}
	return "error"
}

// A style is a list of ANSI graphic parameters.
type style string

const (
	bold   style = "1"
	faint  style = "2"
	red    style = "1;31"
	green  style = "1;32"
	yellow style = "1;33"
	cyan   style = "1;36"
)

func (p *Printer) paint(s style, text string) string {
	if !p.colour {
		return text
	}
	return "\x1b[" + string(s) + "m" + text + "\x1b[0m"
}

func (p *Printer) diagnostic(out *strings.Builder, d *source.Diagnostic) {
	place, message, mark := "elevator", prose(d.Message), red
	if d.Span.File != nil {
		place = printable(d.Span.Location())
	}
	if d.Warning {
		message, mark = "warning: "+message, yellow
	}
	fmt.Fprintf(out, "%s %s\n", p.paint(bold, place+":"), p.paint(mark, message))
	p.excerpt(out, d.Span, mark)

	shown := []source.Span{d.Span}
	for _, note := range d.Notes {
		out.WriteString("  ")
		if note.Span.File != nil {
			out.WriteString(p.paint(bold, printable(note.Span.Location())+":") + " ")
		}
		fmt.Fprintf(out, "%s %s\n", p.paint(cyan, "note:"), prose(note.Message))
		// A chain of recursive calls names one place many times.
		if !slices.Contains(shown, note.Span) {
			shown = append(shown, note.Span)
			p.excerpt(out, note.Span, cyan)
		}
	}
	if d.Hint != "" {
		fmt.Fprintf(out, "  %s %s\n", p.paint(green, "hint:"), prose(d.Hint))
	}
}

// prose returns a message that is safe to print, its later lines indented.
func prose(message string) string {
	lines := strings.Split(strings.TrimRight(message, "\n"), "\n")
	for i, line := range lines {
		lines[i] = printable(line)
	}
	return strings.Join(lines, "\n    ")
}
