// Package limit bounds the time and memory that one run of the compiler takes.
package limit

import (
	"cmp"

	"example.com/elevator/internal/source"
)

// Set holds the limits of a run. A zero field stands for its default.
type Set struct {
	// Source is the size of one source file, in bytes.
	Source int64
	// Nesting is how deep brackets and blocks nest in the source.
	Nesting int64
	// Steps is the number of evaluation steps of one export or expression.
	Steps int64
	// Depth is how deep evaluation, and the code that it builds, may nest.
	Depth int64
	// Memory is the size of what a generator holds, in bytes.
	Memory int64
	// Printed is the size of a printed value, in bytes.
	Printed int64
	// Emitted is the number of operations in the code of one export.
	Emitted int64
}

// OrDefaults returns s with its zero fields filled in.
func (s Set) OrDefaults() Set {
	return Set{
		Source:  cmp.Or(s.Source, 16<<20),
		Nesting: cmp.Or(s.Nesting, 10_000),
		Steps:   cmp.Or(s.Steps, 50_000_000),
		Depth:   cmp.Or(s.Depth, 1_000_000),
		Memory:  cmp.Or(s.Memory, 384<<20),
		Printed: cmp.Or(s.Printed, 16<<20),
		Emitted: cmp.Or(s.Emitted, 2_000_000),
	}
}

// Exceeded returns the refusal for a limit. Its name is that of its flag,
// without "--max-".
func Exceeded(at source.Span, name string, limit int64, cause string) *source.Diagnostic {
	return source.Errorf(at, "%s: the %s limit is %d", cause, name, limit).
		Hintf("if this is intended, raise the limit with --max-%s", name)
}
