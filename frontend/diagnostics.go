package frontend

import "example.com/elevator/internal/source"

// A Diagnostic is an error or a warning, with a Message, a Span, Notes on
// related places and a Hint. Span.File is nil if it has no position.
type Diagnostic = source.Diagnostic

// Diagnostics returns the diagnostics in an error of any phase.
func Diagnostics(err error) []*Diagnostic { return source.From(err) }
