package lex

import (
	"fmt"
	"strings"
	"unicode"
	"unicode/utf8"
)

// lookalikes are what word processors, web pages and papers put in the place
// of ASCII.
var lookalikes = map[rune]struct{ name, ascii string }{
	'\u00A0': {"no-break space", " "},
	'\u202F': {"narrow no-break space", " "},
	'\u2009': {"thin space", " "},
	'\u3000': {"ideographic space", " "},
	'\u200B': {"zero-width space", ""},
	'\u00AD': {"soft hyphen", ""},
	'\uFEFF': {"byte-order mark", ""},
	'\x00':   {"NUL byte", ""},
	'“':      {"curly quote", `"`},
	'”':      {"curly quote", `"`},
	'„':      {"curly quote", `"`},
	'‘':      {"curly quote", "'"},
	'’':      {"curly quote", "'"},
	'′':      {"prime", "'"},
	'–':      {"en dash", "-"},
	'—':      {"em dash", "--"},
	'−':      {"minus sign", "-"},
	'…':      {"ellipsis", ".."},
	'×':      {"multiplication sign", "*"},
	'÷':      {"division sign", "/"},
	'≠':      {"not-equal sign", "/="},
	'≤':      {"less-or-equal sign", "<="},
	'≥':      {"greater-or-equal sign", ">="},
	'→':      {"arrow", "->"},
	'⇒':      {"double arrow", "=>"},
	'⊸':      {"lollipop", "-o"},
	'⊢':      {"turnstile", "|-"},
	'；':      {"full-width semicolon", ";"},
	'\u037E': {"Greek question mark", ";"},
}

// stray reports a character that starts no token.
func (l *lexer) stray() {
	r, size := utf8.DecodeRuneInString(l.text[l.pos:])
	like, known := lookalikes[r]
	if !known && unicode.IsSpace(r) {
		like.name, like.ascii, known = "unusual space", " ", true
	}
	if known && strings.TrimSpace(like.ascii) == "" {
		hint := "delete it"
		if like.ascii == " " {
			hint = "replace it with an ordinary space"
		}
		l.report(size, fmt.Sprintf("%s (%U) in code", like.name, r), hint)
		l.pos += size
		l.spaced = true
		return
	}
	switch {
	case known:
		l.report(size, fmt.Sprintf("%s %c (%U) in code", like.name, r, r), fmt.Sprintf("replace it with `%s`", like.ascii))
	case r == '#':
		l.report(size, "`#` does not start a comment", "a comment starts with `--`")
		l.comment(lineLength(l.text[l.pos:]))
		return
	case r == '~':
		l.report(size, "`~` is not an operator", "as in Go, the complement of x is `^x`")
	default:
		l.report(size, fmt.Sprintf("unexpected character %#U", r), "")
	}
	l.emit(Illegal, size+l.curlyQuoted(r, size))
}

// curlyQuoted returns the length of the rest of a string in curly quotes, so
// that it makes one error.
func (l *lexer) curlyQuoted(open rune, size int) int {
	const reach = 200
	rest := l.text[l.pos+size:]
	rest = rest[:lineLength(rest[:min(reach, len(rest))])]
	closer := map[rune]string{'“': "”", '„': "“", '‘': "’"}[open]
	if i := strings.Index(rest, closer); i >= 0 {
		return i + len(closer)
	}
	return 0
}
