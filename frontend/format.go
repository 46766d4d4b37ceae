package frontend

import "example.com/elevator/frontend/internal/format"

// Format returns the source of one file in the standard style, as UTF-8. It
// fails if src has a syntax error, whose position then bears the given name.
func Format(name string, src []byte, limits Limits) ([]byte, error) {
	// Required modules matter only for the keywords that they shadow, so their
	// errors are not reported.
	parsed := newLoader(name, Config{Limits: limits}).parse(diskModule(name), src)
	if err := parsed.Errors.Err(); err != nil {
		return nil, err
	}
	return format.File(parsed), nil
}
