package parse

import (
	"cmp"
	"fmt"
	"strings"
	"unicode"
	"unicode/utf8"

	"example.com/elevator/frontend/internal/lex"
	"example.com/elevator/internal/source"
	"example.com/elevator/internal/syntax"
)

// after returns the empty span at the end of s.
func after(s source.Span) source.Span {
	s.Start = s.End
	return s
}

// expected returns the error for a next token that is not what should come.
func (p *parser) expected(what string) *source.Diagnostic {
	var d *source.Diagnostic
	switch {
	case p.kind() == lex.EOF && p.pos == 0:
		d = source.Errorf(p.here(), "expected %s, found nothing", what)
	case p.kind() == lex.EOF:
		last := p.span(p.pos - 1)
		d = source.Errorf(after(last), "expected %s after %s", what, quote(last.Text()))
	default:
		d = source.Errorf(p.here(), "expected %s, found %s", what, quote(p.here().Text()))
	}
	d.Hint = p.strayHint()
	return d
}

// quote returns the text of a token, fit for a message.
func quote(text string) string {
	const most = 40
	line, _, _ := strings.Cut(text, "\n")
	if short := fmt.Sprintf("%.*s", most, line); short != text {
		text = short + "..."
	}
	return "`" + text + "`"
}

// missing returns the error for a next token that is not of the given kind.
func (p *parser) missing(kind lex.Kind) *source.Diagnostic {
	d := p.expected(quote(kind.String()))
	d.Hint = cmp.Or(p.confusionHint(kind), d.Hint)
	ends := func(k lex.Kind) bool { return k == lex.SemiSemi || k == lex.End || k == lex.EOF }
	if d.Hint != "" && ends(kind) && (!ends(p.kind()) || p.kind() == lex.End) {
		// The token is the mistake, and not the want of an ending.
		d.Message = "unexpected " + quote(p.here().Text())
	}
	d.Hint = cmp.Or(d.Hint, shapes[kind])
	return d
}

// unclosed is like missing, for a token that opener needs.
func (p *parser) unclosed(kind lex.Kind, opener source.Span) *source.Diagnostic {
	d := p.missing(kind)
	first := p.lineStart()
	if p.tokens[first].Start <= opener.Start || d.Hint != shapes[kind] && p.kind() != lex.SemiSemi {
		return d
	}
	if kind.IsKeyword() && kind != lex.End && p.tokens[first-1].Kind.EndsExpr() {
		// This line was read as more of the one that lacks the word.
		return source.Errorf(after(p.span(first-1)), "expected `%s` at the end of this line", kind).Hintf("%s", d.Hint)
	}
	return d.Notef(opener, "this %s needs its `%s`", quote(opener.Text()), kind)
}

// expectedName returns the error for a next token that is not the right kind
// of name.
func (p *parser) expectedName(kind lex.Kind, what string) *source.Diagnostic {
	d, text := p.expected(what), p.here().Text()
	first, size := utf8.DecodeRuneInString(text)
	switch {
	case p.kind().IsKeyword() && d.Hint == "":
		d.Hintf("`%s` is a reserved word", text)
	case p.kind() == lex.Lower && kind == lex.Upper:
		d.Message = what + " starts with a capital letter"
		if unicode.IsLower(first) {
			d.Hintf("write `%c%s`", unicode.ToUpper(first), text[size:])
		}
	case p.kind() == lex.Upper && kind == lex.Lower && d.Hint == "":
		d.Hintf("the name of a variable starts with a small letter: `%c%s`", unicode.ToLower(first), text[size:])
	}
	return d
}

func (p *parser) notDeclaration() *source.Diagnostic {
	d := p.expected("a declaration")
	switch p.kind() {
	case lex.Upper:
		d.Hintf("a definition starts with a small letter; to make a Go function, write `export %s`", p.here().Text())
	case lex.Let, lex.Fun:
		d.Hintf("a definition needs no keyword: %s", definitionShape)
	}
	return d
}

func (p *parser) badTarget(target syntax.Expr) *source.Diagnostic {
	d := source.Errorf(target.Pos(), "only a variable, an array element or a field can be assigned to")
	if apply, ok := target.(*syntax.Apply); ok {
		if _, ok := apply.Args[len(apply.Args)-1].(*syntax.List); ok {
			d.Hintf("an index follows its array without a space: `xs[i]`")
		}
	}
	return d
}

func (p *parser) lonelyVar(v *syntax.Var) *source.Diagnostic {
	if p.kind() == lex.Increment || p.kind() == lex.LBrace || p.kind() == lex.Illegal {
		return p.missing(lex.Semi)
	}
	// The next step may have been read as more of the value.
	column := func(i int32) int { return int(i) - strings.LastIndexByte(p.file.Text[:i], '\n') }
	margin := column(v.Start)
	for i := p.declStart + 1; i < p.pos; i++ {
		t := p.tokens[i]
		if t.Start > v.Start && t.First && t.Kind.StartsAtom() && p.tokens[i-1].Kind.EndsExpr() && column(t.Start) <= margin {
			return p.unendedLine(i)
		}
	}
	return source.Errorf(v.Span, "expected `;` and the steps that use %s after its `var`", v.Name.Name).
		Hintf("a variable lives in the steps after it: `var %[1]s = 0; %[1]s := %[1]s + 1; %[1]s`", v.Name.Name)
}

// goSliceType returns the error for "[]float32", after its brackets.
func (p *parser) goSliceType(open source.Span) *source.Diagnostic {
	elem := p.here().Text()
	first, size := utf8.DecodeRuneInString(elem)
	if elem == "byte" {
		elem = "Uint8"
	} else if size < len(elem) {
		elem = string(unicode.ToUpper(first)) + elem[size:]
	}
	return source.Errorf(open.To(p.here()), "%s is not a type here", quote(open.To(p.here()).Text())).
		Hintf("a slice is written `%s Array`, and a list `[1, 2]`", elem)
}

// badWindow returns the error for bounds that follow array without making a
// window: the "&" is missing, or token sep is Go's ":".
func (p *parser) badWindow(array source.Span, sep int) *source.Diagnostic {
	open, closer := p.tokens[p.pos], p.token(int(p.tokens[p.pos].Closer))
	from := strings.TrimSpace(p.file.Text[open.End:p.tokens[sep].Start])
	to := strings.TrimSpace(p.file.Text[p.tokens[sep].End:closer.Start])
	window := quote("&" + array.Text() + "[" + strings.TrimSpace(from+" .. "+to) + "]")
	d := source.Errorf(p.span(sep), "a part of an array is a window, written %s", window)
	return d.Hintf("a window is lent to a function, as in `sum &xs[2 .. 4]`; a string has none, so pass it with its bounds")
}

// missingSemicolon returns an error if the line of the next token starts a step
// while the line before left one unfinished. Otherwise it returns nil.
func (p *parser) missingSemicolon() *source.Diagnostic {
	first := p.lineStart()
	if first <= p.declStart || !p.tokens[first-1].Kind.EndsExpr() {
		return nil
	}
	var startsStep bool
	switch p.kind() {
	case lex.Becomes, lex.Compound: // the line was read as more arguments
		second := p.tokens[first+1].Kind
		startsStep = p.tokens[first].Kind == lex.Lower && (first+1 == p.pos || second == lex.LBracket || second == lex.Selector) ||
			int(p.tokens[first].Closer)+1 == p.pos
	case lex.Equals:
		startsStep = p.isWord(first, "var") && p.tokens[first+1].Kind == lex.Lower
	case lex.For, lex.While, lex.Static, lex.If, lex.Match:
		startsStep = first == p.pos
	default:
		closed := p.tokens[first-1].Kind == lex.End || p.isWord(first-1, "break") || p.isWord(first-1, "continue")
		startsStep = first == p.pos && (closed && (p.kind().StartsAtom() || p.atLet()) || p.atExit())
	}
	if !startsStep || p.inHead() {
		return nil
	}
	return p.unendedLine(first)
}

// unendedLine returns the error for a step that starts a line, at token first,
// without a ";" before it.
func (p *parser) unendedLine(first int) *source.Diagnostic {
	return source.Errorf(after(p.span(first-1)), "expected `;` at the end of this line").
		Hintf("a new line does not end a step, as it does in Go")
}

// lineStart returns the index of the first token on the line of the next
// token, within the declaration.
func (p *parser) lineStart() int {
	i := p.pos
	for i > p.declStart && !p.tokens[i].First {
		i--
	}
	return i
}

// inHead reports whether the line before that of the next token lacks the
// word that should end it, such as the "then" of an "if".
func (p *parser) inHead() bool {
	for i := p.lineStart() - 1; i >= p.declStart; i-- {
		switch p.tokens[i].Kind {
		case lex.Then, lex.Do, lex.With, lex.Semi, lex.End:
			return false
		case lex.In:
			return i >= 2 && p.tokens[i-2].Kind == lex.For
		case lex.If, lex.For, lex.Match, lex.Let, lex.Load:
			return true
		}
		if p.isWord(i, "while") {
			return true
		}
		if p.tokens[i].Kind == lex.Equals && p.isWord(max(i-2, 0), "var") {
			return false
		}
	}
	return false
}
