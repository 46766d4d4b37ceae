package frontend

import (
	"strings"
	"unicode/utf8"

	"example.com/elevator/frontend/internal/format"
	"example.com/elevator/frontend/internal/parse"
	"example.com/elevator/internal/source"
)

// Format returns the source of one file in the standard style, as UTF-8. It
// fails if src has a syntax error, whose position then bears the given name.
func Format(name string, src []byte, limits Limits) ([]byte, error) {
	// Required modules matter only for the keywords that they shadow, so their
	// errors are not reported.
	parsed := newLoader(name, Config{Limits: limits}).parse(diskModule(name), src)
	if err := parsed.Errors.Err(); err != nil {
		return nil, err
	}
	if at := otherCodePage(parsed); at.File != nil {
		return nil, source.Errorf(at, "this text is neither UTF-8 nor, it seems, Windows-1252, so formatting would garble it").
			Hintf("save the file as UTF-8")
	}
	return format.File(parsed), nil
}

// otherCodePage returns where three bytes in a row are not UTF-8, if they ever are.
// That is rare in the languages of Windows-1252, and usual in the others.
func otherCodePage(parsed parse.Result) source.Span {
	file, guessed := parsed.File.Source, parsed.Guessed
	for i := 2; i < len(guessed); i++ {
		run := source.Span{File: file, Start: guessed[i-2], End: guessed[i]}
		if !strings.ContainsFunc(run.Text(), func(r rune) bool { return r < utf8.RuneSelf }) {
			return run
		}
	}
	return source.Span{}
}
