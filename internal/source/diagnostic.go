package source

import (
	"errors"
	"fmt"
	"slices"
	"strings"
)

// A Diagnostic is an error or a warning about a place in the source.
type Diagnostic struct {
	Span    Span
	Message string
	Warning bool
	// Notes point at related places, such as "first used here".
	Notes []Note
	// Hint says what to do about it, in a Go programmer's words.
	Hint string
}

// A Note is a remark about a place related to a diagnostic.
type Note struct {
	Span    Span
	Message string
}

// Errorf returns an error diagnostic.
func Errorf(at Span, format string, args ...any) *Diagnostic {
	return &Diagnostic{Span: at, Message: fmt.Sprintf(format, args...)}
}

// Warningf returns a warning diagnostic.
func Warningf(at Span, format string, args ...any) *Diagnostic {
	d := Errorf(at, format, args...)
	d.Warning = true
	return d
}

// Notef adds a related place to d and returns d.
func (d *Diagnostic) Notef(at Span, format string, args ...any) *Diagnostic {
	d.Notes = append(d.Notes, Note{at, fmt.Sprintf(format, args...)})
	return d
}

// Hintf sets the hint of d and returns d.
func (d *Diagnostic) Hintf(format string, args ...any) *Diagnostic {
	d.Hint = fmt.Sprintf(format, args...)
	return d
}

func (d *Diagnostic) Error() string {
	message := d.Message
	if d.Warning {
		message = "warning: " + message
	}
	if d.Span.File == nil {
		return message
	}
	return d.Span.Location() + ": " + message
}

// Diagnostics is a list of errors and warnings, and an error itself.
type Diagnostics []*Diagnostic

func (ds Diagnostics) Error() string {
	lines := make([]string, len(ds))
	for i, d := range ds {
		lines[i] = d.Error()
	}
	return strings.Join(lines, "\n")
}

// Err returns ds if it holds an error, and nil if it holds only warnings.
func (ds Diagnostics) Err() error {
	if slices.ContainsFunc(ds, func(d *Diagnostic) bool { return !d.Warning }) {
		return ds
	}
	return nil
}

// From returns the diagnostics that err holds. Any other error becomes one
// diagnostic without a position.
func From(err error) Diagnostics {
	if err == nil {
		return nil
	}
	if ds, ok := errors.AsType[Diagnostics](err); ok {
		return ds
	}
	if d, ok := errors.AsType[*Diagnostic](err); ok {
		return Diagnostics{d}
	}
	return Diagnostics{{Message: err.Error()}}
}

// Catch runs f and returns the *Diagnostic that f panicked with, if any. Deep
// tree walks give up that way. Other panics are bugs, and go on.
func Catch(f func()) (failure *Diagnostic) {
	defer func() {
		if r := recover(); r != nil {
			d, ok := r.(*Diagnostic)
			if !ok {
				panic(r)
			}
			failure = d
		}
	}()
	f()
	return nil
}
