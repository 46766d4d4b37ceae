// Package pretty writes core terms as source text.
//
// A splice is written as the body of its template, with the arguments in place
// of the parameters. That text can be exponentially larger than the term, so the
// substitution is done on the way (names.go), and the printer stops at a limit.
//
// It runs twice. The first run finds the binders that would capture another
// variable of their name, and whether the text fits on a line; the second writes.
package pretty

import (
	"strings"

	"example.com/elevator/internal/core"
	"example.com/elevator/internal/limit"
	"example.com/elevator/internal/source"
)

const (
	lineWidth = 100
	maxIndent = 20
	// hopsPerByte bounds the work on splices, which write nothing themselves.
	hopsPerByte = 4
)

// Term returns the text of t. A refusal is reported at the given place.
func Term(t core.Term, at source.Span, limits limit.Set) (string, error) {
	return write(at, limits, func(p *printer) { p.term(t, anything) })
}

// Value is like Term, but leaves out the pointers that the notation put around
// the parts of a result.
func Value(t core.Term, at source.Span, limits limit.Set) (string, error) {
	return write(at, limits, func(p *printer) {
		p.result = true
		p.term(t, anything)
	})
}

type printer struct {
	strings.Builder
	*naming
	at     source.Span
	limits limit.Set
	stack  limit.Stack
	hops   int64
	// splice is the place of the latest one in the user's code.
	splice source.Span

	frame *frame
	// result is set while the printer is in data at the top of a value.
	result bool
	// dissecting is the pattern whose code is being written, and holes names its holes.
	dissecting *core.SuspPattern
	holes      binders
	// broken says that the text takes several lines.
	broken bool
	indent int
}

func write(at source.Span, limits limit.Set, root func(*printer)) (string, error) {
	names := newNaming()
	text := ""
	failure := source.Catch(func() {
		for range 2 {
			p := &printer{naming: names, at: at, limits: limits.OrDefaults(), frame: &frame{}, broken: len(text) > lineWidth}
			root(p)
			text = p.String()
			names.settle()
		}
	})
	if failure != nil {
		return "", failure
	}
	return text, nil
}

func (p *printer) put(parts ...string) {
	for _, part := range parts {
		if int64(p.Len()+len(part)) > p.limits.Printed {
			p.tooLarge()
		}
		p.WriteString(part)
	}
}

func (p *printer) hop() {
	if p.hops++; p.hops/hopsPerByte > p.limits.Printed {
		p.tooLarge()
	}
}

func (p *printer) tooLarge() {
	p.refuse("printed", p.limits.Printed, "the value is too large to print")
}

func (p *printer) refuse(name string, most int64, cause string) {
	d := limit.Exceeded(p.at, name, most, cause)
	if p.splice.File != nil {
		d.Notef(p.splice, "printing stopped in the code of this splice")
	}
	panic(d)
}

// gap writes a space, or starts a line if the text takes several.
func (p *printer) gap() {
	if p.broken {
		p.put("\n", strings.Repeat("  ", min(p.indent, maxIndent)))
	} else {
		p.put(" ")
	}
}

// block writes a term that follows a keyword, on lines of its own if it has several.
func (p *printer) block(t core.Term) {
	p.indent++
	if p.spansLines(t) {
		p.gap()
	} else {
		p.put(" ")
	}
	p.term(t, anything)
	p.indent--
}

func (p *printer) spansLines(t core.Term) bool {
	outer := p.frame
	defer func() { p.frame = outer }()
	switch p.unfold(t).(type) {
	case *core.Match, *core.For, *core.While, *core.Block:
		return true
	}
	return false
}

func separated[T any](p *printer, items []T, each func(T)) {
	for i, item := range items {
		if i > 0 {
			p.put(", ")
		}
		each(item)
	}
}
