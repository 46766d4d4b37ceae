// Package remark records what the compiler did with each loop, and why, in the
// terms of the source.
package remark

import (
	"fmt"
	"slices"

	"example.com/elevator/backend/internal/ir"
	"example.com/elevator/internal/source"
)

// A Log holds the notes on the loops of one function. A loop is known by its
// span, which the parts of a split loop share. A loop without one is the
// compiler's own, and gets no notes.
type Log struct {
	// Loops is in the order of the first note on each.
	Loops  []*Loop
	bySpan map[source.Span]*Loop
}

// A Loop is what became of a loop of the source.
type Loop struct {
	Span source.Span
	// Changes lists the transformations, in order, as in "split at `i == k`".
	Changes []string
	// Joined is the loop that this one was fused into, or nil.
	Joined *Loop
	Parts  []*Part
}

// A Part is one of the loops that a Loop has become.
type Part struct {
	Instr    *ir.Instr
	Outcomes []Outcome
}

// A Role is what a loop does in vector code.
type Role uint8

// The roles.
const (
	// Scalar: it stays in Go.
	Scalar Role = iota
	// Lanes: its iterations are the lanes.
	Lanes
	// Inside: it runs once for all lanes of a loop around it.
	Inside
	// Around: a loop inside it is vectorised.
	Around
)

// An Outcome is what one target made of a loop. Its texts are phrases without a
// capital or a full stop, with the source's words in backquotes.
type Outcome struct {
	// Target is empty if the outcome is the same for all.
	Target string
	Role   Role

	// Lanes iterations share a register, in which each has so many Bits, and a step
	// of the loop takes Unroll registers.
	Lanes, Bits, Unroll int
	// Limit says what kept the lanes from being more, as in "`total` is a Float64".
	Limit string
	// Guards holds the conditions on which the vector code runs.
	Guards []string
	// Caveats says what is slower than it may seem, as in "`xs[ix[i]]` is loaded
	// lane by lane".
	Caveats []string

	// Reason says why a loop is Scalar, and Hint which change would help.
	Reason, Hint string
	// Blame is the place of the access or the operation that Reason is about.
	Blame source.Span
}

func (l *Log) loop(span source.Span) *Loop {
	if span.File == nil {
		return &Loop{}
	}
	if l.bySpan == nil {
		l.bySpan = map[source.Span]*Loop{}
	}
	if l.bySpan[span] == nil {
		l.bySpan[span] = &Loop{Span: span}
		l.Loops = append(l.Loops, l.bySpan[span])
	}
	return l.bySpan[span]
}

// Changed notes a transformation of a loop.
func (l *Log) Changed(loop *ir.Instr, format string, args ...any) {
	notes, change := l.loop(loop.Span), fmt.Sprintf(format, args...)
	if !slices.Contains(notes.Changes, change) {
		notes.Changes = append(notes.Changes, change)
	}
}

// Fused notes that a loop is gone, and its body is now part of another.
func (l *Log) Fused(gone, into *ir.Instr) {
	if gone.Span != into.Span && into.Span.File != nil {
		l.loop(gone.Span).Joined = l.loop(into.Span)
	}
}

// Record notes what a target made of a loop. It replaces an earlier outcome for
// the same loop and target.
func (l *Log) Record(loop *ir.Instr, outcome Outcome) {
	notes := l.loop(loop.Span)
	i := slices.IndexFunc(notes.Parts, func(p *Part) bool { return p.Instr == loop })
	if i < 0 {
		i, notes.Parts = len(notes.Parts), append(notes.Parts, &Part{Instr: loop})
	}
	part := notes.Parts[i]
	part.Outcomes = append(slices.DeleteFunc(part.Outcomes, func(o Outcome) bool { return o.Target == outcome.Target }), outcome)
}

// Vectorised reports whether some target has vector code for a loop.
func (l *Log) Vectorised(loop *ir.Instr) bool {
	notes := l.bySpan[loop.Span]
	return notes != nil && slices.ContainsFunc(notes.Parts, func(p *Part) bool {
		return slices.ContainsFunc(p.Outcomes, func(o Outcome) bool { return o.Role != Scalar })
	})
}

// Fallback returns a copy of in for rare or short runs. Its loops have no span, so
// they get no notes, and later passes leave them as they are.
func Fallback(in *ir.Instr) *ir.Instr {
	twin := in.Clone(map[*ir.Value]*ir.Value{})
	for nested := range (&ir.Block{Instrs: []*ir.Instr{twin}}).All() {
		if nested.Op == ir.OpFor || nested.Op == ir.OpLoop {
			nested.Span = source.Span{}
		}
	}
	return twin
}
