package lex

import (
	"go/constant"
	"go/token"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/unicode/norm"

	"example.com/elevator/internal/source"
)

// Exact arithmetic on longer numbers is slow, and no type can hold them.
const (
	maxNumberLength = 2000
	maxExponent     = 9999
)

// numberLength returns the length of the number that text starts with. Letters
// that follow are taken in, so that "1x" is one mistake and not two tokens.
func numberLength(text string) int {
	exponent, dotted := exponentLetters(text), false
	for i := 0; i < len(text); i++ {
		switch c := text[i]; {
		case isDigit(c) || isLetter(c):
		case c == '.' && !dotted && !strings.HasPrefix(text[i:], ".."):
			dotted = true
		case (c == '+' || c == '-') && strings.IndexByte(exponent, text[i-1]) >= 0:
		default:
			return i
		}
	}
	return len(text)
}

func exponentLetters(number string) string {
	if strings.HasPrefix(number, "0x") || strings.HasPrefix(number, "0X") {
		return "pP"
	}
	return "eE"
}

// NumberValue returns the value of a Number token. Numbers are written as in
// Go, but a leading zero does not make one octal.
func NumberValue(at source.Span) (constant.Value, *source.Diagnostic) {
	text := at.Text()
	if len(text) > maxNumberLength {
		return nil, source.Errorf(at, "this number has more than %d digits", maxNumberLength)
	}
	if n, err := strconv.ParseInt(text, 10, 64); err == nil {
		return constant.MakeInt64(n), nil
	}
	kind := token.INT
	digits, imaginary := strings.CutSuffix(text, "i")
	if strings.Contains(digits, ".") {
		kind = token.FLOAT
	}
	if i := strings.IndexAny(digits, exponentLetters(digits)); i >= 0 {
		kind = token.FLOAT
		// Out of range, Atoi gives the nearest int.
		if n, _ := strconv.Atoi(strings.ReplaceAll(digits[i+1:], "_", "")); n > maxExponent || n < -maxExponent {
			return nil, source.Errorf(at, "the exponent of %s is out of range", text)
		}
	}
	for len(digits) > 1 && digits[0] == '0' && (isDigit(digits[1]) || digits[1] == '_' && len(digits) > 2 && isDigit(digits[2])) {
		digits = strings.TrimPrefix(digits[1:], "_")
	}
	value := constant.MakeFromLiteral(digits, kind, 0)
	if value.Kind() == constant.Unknown {
		return nil, source.Errorf(at, "malformed number %s", text)
	}
	if imaginary {
		value = constant.MakeImag(value)
	}
	return value, nil
}

// QuotedValue returns the value of a Quoted token. That of a character is an
// integer.
func QuotedValue(at source.Span) (constant.Value, *source.Diagnostic) {
	text := at.Text()
	if text[0] == '\'' {
		r, _, tail, err := strconv.UnquoteChar(text[1:], '\'')
		if err != nil || tail != "'" {
			return nil, source.Errorf(at, "a character literal holds exactly one character").
				Hintf("write a string in double quotes")
		}
		return constant.MakeInt64(int64(r)), nil
	}
	s, err := strconv.Unquote(text)
	if err != nil {
		return nil, source.Errorf(at, "this string holds an invalid escape").
			Hintf(`escapes are those of Go; write a backslash as \\`)
	}
	return constant.MakeString(s), nil
}

// Name returns the name that a Lower or Upper token spells. Accents are
// composed, so that names that look the same are the same.
func Name(at source.Span) (string, *source.Diagnostic) {
	name := at.Text()
	for i := range len(name) {
		if name[i] >= utf8.RuneSelf {
			name = norm.NFC.String(name)
			if i := strings.IndexFunc(name, unicode.IsMark); i >= 0 {
				mark, _ := utf8.DecodeRuneInString(name[i:])
				return "", source.Errorf(at, "this name holds the combining mark %U", mark).
					Hintf("as in Go, a name is made of letters and digits")
			}
			break
		}
	}
	return name, nil
}
