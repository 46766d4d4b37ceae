package golang

import (
	"fmt"
	"path/filepath"
	"slices"
	"strings"
	"unicode"

	"github.com/dave/jennifer/jen"

	"example.com/elevator/backend/internal/ir"
	"example.com/elevator/internal/source"
)

// comment returns text as line comments, ready to be followed by a declaration.
// No line of it is a directive, or looks like one to go vet.
func comment(text string) *jen.Statement {
	lines := jen.Null()
	for line := range strings.Lines(strings.TrimSpace(text)) {
		line = strings.TrimRightFunc(strings.Map(func(r rune) rune {
			if unicode.IsGraphic(r) || r == '\t' || isHarmlessFormat(r) {
				return r
			}
			return ' '
		}, line), unicode.IsSpace)
		// Go takes "// +build" for a directive even with the space.
		if words := strings.TrimSpace(line); strings.HasPrefix(words, "+build") || strings.HasPrefix(words, "go:") {
			line = `"` + words + `"`
		}
		lines.Comment(strings.TrimSpace("// " + line)).Line()
	}
	return lines
}

// isHarmlessFormat reports whether r is an invisible character that words need,
// such as a joiner. Go refuses a byte-order mark, and the controls that embed or
// override a direction can make code look like a comment.
func isHarmlessFormat(r rune) bool {
	reorders := '\u202a' <= r && r <= '\u202e' || '\u2066' <= r && r <= '\u2069'
	return unicode.Is(unicode.Cf, r) && r != '\ufeff' && !reorders
}

// maxKernels is the number of exports that a panic in a shared function names.
const maxKernels = 3

// kernelsOf returns, for each function, the first exports that reach it. The
// list stops at one more than maxKernels.
func kernelsOf(p *ir.Program) map[*ir.Func][]*ir.Func {
	callees := map[*ir.Func][]*ir.Func{}
	for _, fn := range p.Funcs {
		for in := range fn.Body.All() {
			if in.Op == ir.OpCall {
				callees[fn] = append(callees[fn], in.Func)
			}
		}
	}
	kernels := map[*ir.Func][]*ir.Func{}
	for _, export := range p.Funcs {
		if !export.Exported {
			continue
		}
		for pending := []*ir.Func{export}; len(pending) > 0; pending = pending[1:] {
			if fn := pending[0]; len(kernels[fn]) <= maxKernels && !slices.Contains(kernels[fn], export) {
				kernels[fn] = append(kernels[fn], export)
				pending = append(pending, callees[fn]...)
			}
		}
	}
	return kernels
}

// where returns the start of the message of a panic in fn: the kernel's name
// and a position in the user's source.
func (f *File) where(fn *ir.Func, at source.Span) string {
	var names []string
	places := []source.Span{at, fn.Span}
	for _, kernel := range f.kernels[fn] {
		names, places = append(names, kernel.Name), append(places, kernel.Span)
	}
	if len(names) == 0 || len(names) > maxKernels {
		names = []string{fn.Name}
	}
	kernel := strings.Join(names, " or ")
	for _, place := range places {
		if place.File != nil && !place.File.Library {
			line, column := place.File.Position(place.Start)
			return fmt.Sprintf("%s: %s:%d:%d", kernel, filepath.Base(place.File.Path), line, column)
		}
	}
	return kernel
}
