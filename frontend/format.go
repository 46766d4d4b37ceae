package frontend

import (
	"example.com/elevator/frontend/internal/format"
	"example.com/elevator/frontend/internal/parse"
)

// Format returns the source of one file in the standard style, as UTF-8. It
// fails if src has a syntax error, whose position then bears the given name.
func Format(name string, src []byte, limits Limits) ([]byte, error) {
	parsed := parse.File(name, src, limits)
	if err := parsed.Errors.Err(); err != nil {
		return nil, err
	}
	return format.File(parsed), nil
}
