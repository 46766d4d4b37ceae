package property

// This file makes a failing kernel smaller. An edit puts a part of an expression
// in place of the whole, or deletes a step or a parameter. A build is dear, so each
// round tries many edits at once, and the next starts by combining those that
// kept the failure.

import (
	"cmp"
	"fmt"
	"reflect"
	"regexp"
	"slices"
	"testing"

	"example.com/elevator/internal/source"
	"example.com/elevator/internal/syntax"
	"example.com/elevator/tests/elevtest"
)

const (
	shrinkRounds = 8
	// shrinkWidth bounds the candidates that one round builds.
	shrinkWidth = 40
)

// An edit replaces the bytes from start to end.
type edit struct {
	start, end int32
	text       string
}

func (e edit) saving() int { return int(e.end-e.start) - len(e.text) }

// applied makes edits, but for those that overlap one earlier in the list.
func applied(text string, edits []edit) string {
	var apart []edit
	for _, e := range edits {
		if !slices.ContainsFunc(apart, func(other edit) bool { return e.start < other.end && other.start < e.end }) {
			apart = append(apart, e)
		}
	}
	slices.SortFunc(apart, func(a, b edit) int { return cmp.Compare(b.start, a.start) })
	for _, e := range apart {
		text = text[:e.start] + e.text + text[e.end:]
	}
	return text
}

// editsOf lists the edits of a kernel, the largest saving first. Many are ill typed.
func editsOf(s *subject) []edit {
	def := definition(parse(s.Source), s.Name)
	var edits []edit
	replace := func(at source.Span, text string) { edits = append(edits, edit{at.Start, at.End, text}) }
	for _, param := range def.Params {
		replace(param.Span, "")
	}
	var visit func(e syntax.Expr)
	visit = func(e syntax.Expr) {
		switch e := e.(type) {
		case *syntax.Annotated:
			return // The reference interpreter needs the types of literals.
		case *syntax.Seq:
			for i, step := range e.Steps[:len(e.Steps)-1] {
				replace(source.Span{Start: step.Pos().Start, End: e.Steps[i+1].Pos().Start}, "")
			}
			replace(source.Span{Start: e.Steps[len(e.Steps)-2].Pos().End, End: e.End}, "")
		}
		for _, part := range parts(e) {
			if _, isLiteral := part.(*syntax.Literal); !isLiteral && !is[*syntax.Paren](e) && !is[*syntax.Assign](e) {
				replace(e.Pos(), s.Source[part.Pos().Start:part.Pos().End])
			}
			visit(part)
		}
	}
	visit(def.Body)
	slices.SortStableFunc(edits, func(a, b edit) int { return b.saving() - a.saving() })
	return edits
}

func is[T any](e syntax.Expr) bool {
	_, ok := e.(T)
	return ok
}

// parts returns the expressions directly inside e.
func parts(e syntax.Expr) (found []syntax.Expr) {
	for _, field := range reflect.ValueOf(e).Elem().Fields() {
		switch part := field.Interface().(type) {
		case *syntax.Ident:
			if field.Kind() == reflect.Interface {
				found = append(found, part)
			}
		case syntax.Expr:
			found = append(found, part)
		case []syntax.Expr:
			found = append(found, part...)
		case []*syntax.FieldValue:
			for _, f := range part {
				found = append(found, f.Value)
			}
		}
	}
	return found
}

// renamed returns a subject like s, with another source, whose names end in a new one.
func renamed(s *subject, text, name string) *subject {
	other := &subject{Kernel: s.Kernel, seed: s.seed, compared: s.compared}
	other.Name, other.Source = name, regexp.MustCompile(`(\b|_)`+s.Name+`\b`).ReplaceAllString(text, "${1}"+name)
	return other
}

// shrink returns a smaller subject that fails in the same phase as s.
func shrink(t *testing.T, preamble string, s *subject, paths []elevtest.Path) *subject {
	if phase := s.failure.phase; phase != "generate" && phase != "build" {
		paths = slices.DeleteFunc(slices.Clone(paths), func(p elevtest.Path) bool { return p.Name != "portable" && p.Name != phase })
	}
	// stillFailing returns a subject for each text, or nil where that does not fail.
	stillFailing := func(texts []string) []*subject {
		candidates := make([]*subject, len(texts))
		for i, text := range texts {
			candidates[i] = renamed(s, text, fmt.Sprint(s.Name, "x", i))
		}
		b := newBatch(t, preamble, candidates)
		b.check()
		b.subjects = b.subjects[:min(len(b.subjects), shrinkWidth)]
		switch s.failure.phase {
		case "generate":
			b.compile(paths)
		case "build":
			b.build(paths)
		default:
			b.build(paths)
			b.plan()
			b.run(paths)
		}
		for i, c := range candidates {
			candidates[i] = nil
			if c.failure != nil && c.failure.phase == s.failure.phase {
				candidates[i] = renamed(c, c.Source, s.Name)
				candidates[i].failure = c.failure
			}
		}
		return candidates
	}
	for range shrinkRounds {
		edits := editsOf(s)
		var singles, combined []string
		for _, e := range edits {
			singles = append(singles, applied(s.Source, []edit{e}))
		}
		var good []edit
		var smaller []*subject
		for i, c := range stillFailing(singles) {
			if c != nil {
				good, smaller = append(good, edits[i]), append(smaller, c)
				combined = append(combined, applied(s.Source, good))
			}
		}
		if len(good) == 0 {
			break
		}
		if combined = slices.Compact(combined)[1:]; len(combined) > 0 {
			smaller = append(smaller, slices.DeleteFunc(stillFailing(combined), func(c *subject) bool { return c == nil })...)
		}
		s = slices.MinFunc(smaller, func(a, b *subject) int { return len(a.Source) - len(b.Source) })
	}
	return s
}
