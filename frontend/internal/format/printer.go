package format

import (
	"strings"

	"example.com/elevator/frontend/internal/lex"
	"example.com/elevator/internal/limit"
	"example.com/elevator/internal/source"
)

// maxIndent keeps the output linear in the input, however deep that nests.
const maxIndent = 80

// A printer copies tokens and comments to lines.
type printer struct {
	page
	text string
	// tokens and comments hold what is still to be printed, and done is the
	// offset of the end of what has been.
	tokens   []lex.Token
	comments []source.Span
	done     int32

	// last is the role of what was printed last, and next that of the next token.
	last, next role
	// mustBreak makes the next token start a line.
	mustBreak bool
	// begun is set once the gap before the next token is printed.
	begun bool
	// first reports that no token is on the current line yet.
	first bool
	// level is the indentation that the current line counts as having.
	level int

	stack limit.Stack
}

// A role is what decides the spaces around a token. That of a comment is zero.
type role struct {
	kind lex.Kind
	// operator is set for a binary operator.
	operator bool
	// joined is set for the "[" of an index or a window, and the Sqrt of "math".Sqrt.
	joined bool
}

// spaced reports whether a space goes between two neighbours on a line.
func spaced(left, right role) bool {
	if left.operator || right.operator || left.kind == lex.Minus && right.kind == lex.Minus {
		return true
	}
	// What is left of the operators are signs, borrows, modes and paths.
	switch left.kind {
	case lex.LParen, lex.LBracket, lex.LBrace, lex.Selector, lex.Question, lex.Minus, lex.Caret, lex.Not, lex.Amp, lex.Less, lex.Slash:
		return false
	}
	switch right.kind {
	case lex.RParen, lex.RBracket, lex.RBrace, lex.Selector, lex.Comma, lex.Semi, lex.SemiSemi, lex.Less, lex.Greater, lex.Slash:
		return false
	case lex.Dot:
		return left.kind != lex.Quoted
	}
	return !right.joined
}

func (p *printer) peek(n int) lex.Kind { return p.tokens[min(n, len(p.tokens)-1)].Kind }

// upTo prints the tokens that start before offset.
func (p *printer) upTo(offset int32, indent int) {
	for p.dropTrailing(); p.tokens[0].Start < offset; p.dropTrailing() {
		p.token(indent)
	}
}

// through prints the next token of the given kind, and those before it.
func (p *printer) through(kind lex.Kind, indent int) {
	for p.peek(0) != kind {
		p.token(indent)
	}
	p.token(indent)
}

// dropTrailing skips a ";" that nothing follows, or a "," directly before a
// closing bracket.
func (p *printer) dropTrailing() {
	switch kind, next := p.peek(0), p.peek(1); {
	case kind == lex.Semi && (next == lex.End || next == lex.RParen || next == lex.Bar || next == lex.SemiSemi),
		kind == lex.Comma && next.Nesting() < 0 && !p.tokens[1].First:
		p.tokens = p.tokens[1:]
	}
}

// closer prints a token that ends a block. Comments before it are inside.
func (p *printer) closer(level int) {
	p.gap(level+step, level)
	p.token(level)
}

// begin prints the gap before the next token, and reports whether that token
// starts a line.
func (p *printer) begin(indent int) bool {
	p.gap(indent, indent)
	return p.first
}

func (p *printer) token(indent int) {
	p.begin(indent)
	t := p.tokens[0]
	p.next.kind = t.Kind
	goName := p.last.kind == lex.Quoted && t.Kind == lex.Dot
	p.write(p.text[t.Start:t.End], spaced(p.last, p.next))
	p.tokens, p.done = p.tokens[1:], t.End
	p.last, p.next = p.next, role{joined: goName}
	p.begun, p.first = false, false
}

// gap prints the comments and line breaks before the next token.
func (p *printer) gap(commentIndent, tokenIndent int) {
	if p.begun {
		return
	}
	p.begun = true
	t := p.tokens[0]
	commented := false
	for len(p.comments) > 0 && p.comments[0].Start < t.Start {
		comment := p.comments[0]
		p.breakLines(p.breaksBefore(comment.Start), commentIndent)
		if text := comment.Text(); strings.HasPrefix(text, "--") {
			p.remark(strings.TrimRight(text, " \t"))
		} else {
			p.write(text, p.last.kind.Nesting() <= 0)
		}
		p.comments, p.done, p.last = p.comments[1:], comment.End, role{}
		commented = true
	}
	breaks := p.breaksBefore(t.Start)
	switch {
	case t.Kind == lex.EOF, t.Kind == lex.SemiSemi && !commented:
		breaks = 0
	case p.mustBreak && !p.first:
		breaks = max(breaks, 1)
	}
	p.breakLines(breaks, tokenIndent)
	p.mustBreak = false
}

func (p *printer) breaksBefore(offset int32) int {
	if len(p.lines) == 0 {
		return 1
	}
	return strings.Count(p.text[p.done:offset], "\n")
}

// breakLines starts a new line, after a blank one if there are several breaks.
func (p *printer) breakLines(breaks, indent int) {
	if breaks == 0 {
		return
	}
	if breaks > 1 {
		p.newLine(0)
	}
	p.level, p.first = min(indent, maxIndent), true
	p.newLine(p.level)
}
