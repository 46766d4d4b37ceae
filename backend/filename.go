package backend

import (
	"strings"
	"unicode"
	"unicode/utf8"
)

// stemSuffix also keeps Go from reading a platform or "_test" into a file's name.
const stemSuffix = "_elev"

// defaultStem returns the start of the names of the files for a source.
func defaultStem(source string) string {
	name := strings.TrimSuffix(source, ".elev")
	// Go looks for a platform in what comes before the first dot.
	head, _, _ := strings.Cut(name, ".")
	name = strings.Map(func(r rune) rune {
		if isAlphanumeric(r) || strings.ContainsRune(" _-+,()", r) || r == '.' && !strings.Contains(head, "_") {
			return r
		}
		return '_'
	}, name)
	// It ignores a file that starts with a dot or an underscore, and refuses most other signs.
	if first, _ := utf8.DecodeRuneInString(name); !isAlphanumeric(first) {
		name = "x" + name
	}
	return name + stemSuffix
}

func isAlphanumeric(r rune) bool { return unicode.IsLetter(r) || '0' <= r && r <= '9' }

// headerText returns the name of a source as text for one line of a comment, in
// which go vet sees no build constraint.
func headerText(source string) string {
	return strings.ReplaceAll(strings.Map(func(r rune) rune {
		if unicode.IsGraphic(r) && r != utf8.RuneError {
			return r
		}
		return '?'
	}, source), "+build", "?build")
}
