package backend

import "example.com/elevator/internal/source"

// A Remark says whether the loop at Span was vectorised, and how or why not.
type Remark struct {
	Span       source.Span
	Vectorised bool
	Reason     string
}
