// Package lex splits source text into tokens.
//
// A whole file is split at once, so that the parser can look ahead freely.
// Mistakes whose intent is plain, such as "//" or a no-break space, are
// reported and then read as they were meant.
package lex

import (
	"strings"
	"unicode"
	"unicode/utf8"

	"example.com/elevator/internal/source"
)

// maxMistakes bounds the work on a file that may not be source at all.
const maxMistakes = 1000

// A Result is a file in pieces.
type Result struct {
	// Tokens ends with an EOF.
	Tokens   []Token
	Comments []source.Span
	Errors   source.Diagnostics
	// Abandoned reports that the last token is the unread rest of the file.
	Abandoned bool
}

type lexer struct {
	Result
	file *source.File
	text string
	pos  int
	// open holds the indexes of the brackets that are not yet closed.
	open []int
	// spaced and first describe the next token.
	spaced, first bool
	// mistakes counts the errors, repeated ones too, and lastError is the
	// offset of the latest.
	mistakes, lastError int
}

// File splits file into tokens.
func File(file *source.File) Result {
	l := &lexer{file: file, text: file.Text, spaced: true, first: true}
	l.Tokens = make([]Token, 0, len(l.text)/3+1)
	for l.pos < len(l.text) {
		if l.mistakes < maxMistakes {
			l.next()
		} else {
			l.abandon()
		}
	}
	l.emit(EOF, 0)
	l.refuseNUL()
	markLoops(l.text, l.Tokens)
	return l.Result
}

// refuseNUL reports a NUL in a comment or a string, as Go does. Text that held
// several could be taken for UTF-16.
func (l *lexer) refuseNUL() {
	if i := strings.IndexByte(l.text, 0); i >= 0 && l.Errors == nil {
		l.pos = i
		l.report(1, "NUL byte (U+0000) in the source", "delete it; in a string, write `\\x00`")
	}
}

// next takes one token, comment or character of white space.
func (l *lexer) next() {
	rest := l.text[l.pos:]
	switch c := rest[0]; {
	case c == ' ' || c == '\t' || c == '\n' || c == '\f' || c == '\v':
		l.pos++
		l.spaced = true
		l.first = l.first || c == '\n'
	case isLetter(c):
		l.word()
	case isDigit(c), c == '.' && len(rest) > 1 && isDigit(rest[1]) && !l.afterBinders():
		l.emit(Number, numberLength(rest))
	case c == '"' || c == '\'' || c == '`':
		l.quoted()
	case c >= utf8.RuneSelf:
		if r, _ := utf8.DecodeRuneInString(rest); unicode.IsLetter(r) {
			l.word()
		} else {
			l.stray()
		}
	case strings.HasPrefix(rest, "--"):
		l.comment(lineLength(rest))
	case strings.HasPrefix(rest, "{-"):
		l.blockComment()
	default:
		l.punctuation()
	}
}

func (l *lexer) emit(kind Kind, length int) {
	l.pair(kind)
	l.Tokens = append(l.Tokens, Token{Start: int32(l.pos), End: int32(l.pos + length), Kind: kind, Spaced: l.spaced, First: l.first})
	l.pos += length
	l.spaced, l.first = false, false
}

// pair matches brackets, given the kind of the next token.
func (l *lexer) pair(kind Kind) {
	switch last := len(l.open) - 1; {
	case kind.Nesting() > 0:
		l.open = append(l.open, len(l.Tokens))
	case kind.Nesting() < 0 && last >= 0:
		l.Tokens[l.open[last]].Closer = int32(len(l.Tokens))
		l.open = l.open[:last]
	case kind == SemiSemi:
		l.open = l.open[:0]
	}
}

// span returns the span of the next length bytes.
func (l *lexer) span(length int) source.Span {
	return source.Span{File: l.file, Start: int32(l.pos), End: int32(l.pos + length)}
}

// back returns the kind of the nth token from the end.
func (l *lexer) back(n int) Kind {
	if n > len(l.Tokens) {
		return EOF
	}
	return l.Tokens[len(l.Tokens)-n].Kind
}

// report records an error at the next length bytes. The same mistake on line
// after line is reported once.
func (l *lexer) report(length int, message, hint string) {
	n := len(l.Errors)
	repeated := n > 0 && l.Errors[n-1].Message == message && strings.Count(l.text[l.lastError:l.pos], "\n") <= 1
	if !repeated {
		l.Errors = append(l.Errors, &source.Diagnostic{Span: l.span(length), Message: message, Hint: hint})
	}
	l.mistakes++
	l.lastError = l.pos
}

func (l *lexer) abandon() {
	l.Abandoned = true
	l.emit(Illegal, len(l.text)-l.pos)
}

func (l *lexer) word() {
	rest := l.text[l.pos:]
	length := len(rest)
	for i, r := range rest {
		if !inName(r) {
			length = i
			break
		}
	}
	kind := wordKind(rest[:length])
	if kind.IsKeyword() && l.back(1) == Selector { // Go has other keywords
		kind = Lower
	}
	l.emit(kind, length)
}

// atSelector reports whether the dot that comes next is that of "p.X": it
// touches an operand and a name, and does not end the binders of a template.
func (l *lexer) atSelector() bool {
	before := l.back(1)
	next, _ := utf8.DecodeRuneInString(l.text[l.pos+1:])
	return !l.spaced && (before.IsName() || before.Nesting() < 0) && (unicode.IsLetter(next) || next == '_') && !l.afterBinders()
}

func wordKind(word string) Kind {
	first, _ := utf8.DecodeRuneInString(word)
	if unicode.IsUpper(first) {
		return Upper
	}
	if first < utf8.RuneSelf {
		for _, s := range byFirstByte[first] {
			if s.text == word {
				return s.kind
			}
		}
	}
	return Lower
}

// afterBinders reports whether the tokens so far end in "susp (x, y", where a
// dot ends the binders even if a digit follows it.
func (l *lexer) afterBinders() bool {
	n := 1
	for l.back(n) == Lower || l.back(n) == Comma {
		n++
	}
	return l.back(1) != Comma && l.back(n) == LParen && l.back(n+1) == Susp
}

func (l *lexer) punctuation() {
	rest := l.text[l.pos:]
	if rest[0] == '.' && l.atSelector() {
		l.emit(Selector, 1)
		return
	}
	if rest[0] == '=' && l.back(1).IsKeyword() && (l.back(2) == LBrace || l.back(2) == Comma) { // Span {end = 1}
		l.Tokens[len(l.Tokens)-1].Kind = Lower
	}
	switch rest[:min(2, len(rest))] {
	case "//":
		l.report(2, "`//` does not start a comment", "a comment starts with `--`")
		l.comment(lineLength(rest))
		return
	case "/*":
		l.report(2, "`/*` does not start a comment", "write a block comment as `{- ... -}`")
		inside, _, _ := strings.Cut(rest[2:], "*/")
		l.comment(min(len(inside)+4, len(rest)))
		return
	case ">=":
		if l.back(1) == Upper && l.back(2) == Less { // Int<P>=
			l.emit(Greater, 1)
			return
		}
	case "|-":
		if len(rest) > 2 && isDigit(rest[2]) { // |-1 =>
			l.emit(Bar, 1)
			return
		}
	}
	for _, s := range byFirstByte[rest[0]] {
		if strings.HasPrefix(rest, s.text) {
			l.emit(s.kind, len(s.text))
			return
		}
	}
	l.stray()
}

func (l *lexer) comment(length int) {
	span := l.span(length)
	l.Comments = append(l.Comments, span)
	l.pos += length
	l.spaced = true
	l.first = l.first || strings.Contains(span.Text(), "\n")
}

func (l *lexer) blockComment() {
	rest := l.text[l.pos:]
	for i, depth := 0, 0; i+2 <= len(rest); {
		switch rest[i : i+2] {
		case "{-":
			i, depth = i+2, depth+1
		case "-}":
			i, depth = i+2, depth-1
		default:
			i++
		}
		if depth == 0 {
			l.comment(i)
			return
		}
	}
	l.report(2, "this comment is never closed", "close it with `-}`; comments nest, so each `{-` needs its own")
	l.abandon()
}

func (l *lexer) quoted() {
	rest := l.text[l.pos:]
	quote := rest[0]
	end := 1
	for ; end < len(rest) && (rest[end] != '\n' || quote == '`'); end++ {
		if rest[end] == quote {
			l.emit(Quoted, end+1)
			return
		}
		if rest[end] == '\\' && quote != '`' && end+1 < len(rest) && rest[end+1] != '\n' {
			end++
		}
	}
	what := "string"
	if quote == '\'' {
		what = "character literal"
	}
	l.report(end, "this "+what+" is never closed", "")
	l.emit(Illegal, end)
}

func lineLength(text string) int {
	line, _, _ := strings.Cut(text, "\n")
	return len(line)
}

func isDigit(c byte) bool  { return '0' <= c && c <= '9' }
func isLetter(c byte) bool { return 'a' <= c|0x20 && c|0x20 <= 'z' || c == '_' }

func inName(r rune) bool {
	if r < utf8.RuneSelf {
		return isLetter(byte(r)) || isDigit(byte(r)) || r == '\''
	}
	return unicode.IsLetter(r) || unicode.IsDigit(r) || unicode.IsMark(r)
}
