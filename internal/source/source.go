// Package source holds source files, positions in them, and the diagnostics
// that every phase reports against those positions.
package source

import (
	"fmt"
	"sort"
	"strings"
	"sync"
	"unicode/utf8"
)

// A File is decoded source text: UTF-8, with "\n" line ends.
type File struct {
	// Path is the name that diagnostics show.
	Path string
	Text string
	// Library marks files embedded in the compiler.
	Library bool

	index      sync.Once
	lineStarts []int32
	// characters counts those before each multiple of stride, so that finding a
	// column does not depend on the length of its line.
	characters []int32
}

const stride = 256

func (f *File) lines() []int32 {
	f.index.Do(func() {
		f.lineStarts, f.characters = []int32{0}, []int32{0}
		var count int32
		for i := range len(f.Text) {
			if f.Text[i] == '\n' {
				f.lineStarts = append(f.lineStarts, int32(i+1))
			}
			if utf8.RuneStart(f.Text[i]) {
				count++
			}
			if (i+1)%stride == 0 {
				f.characters = append(f.characters, count)
			}
		}
	})
	return f.lineStarts
}

func (f *File) charactersBefore(offset int32) int {
	count := int(f.characters[offset/stride])
	for i := offset - offset%stride; i < offset; i++ {
		if utf8.RuneStart(f.Text[i]) {
			count++
		}
	}
	return count
}

// Position returns the line and column of a byte offset. Both count from 1,
// and columns count characters.
func (f *File) Position(offset int32) (line, column int) {
	starts := f.lines()
	line = sort.Search(len(starts), func(i int) bool { return starts[i] > offset })
	return line, f.charactersBefore(offset) - f.charactersBefore(starts[line-1]) + 1
}

// Line returns the text of a line, without its line end.
func (f *File) Line(line int) string {
	text, _, _ := strings.Cut(f.Text[f.lines()[line-1]:], "\n")
	return text
}

// A Span is a range of bytes in a file. The zero Span is nowhere.
type Span struct {
	File       *File
	Start, End int32
}

// Pos returns s, so that a tree node gains the method by embedding its span.
func (s Span) Pos() Span { return s }

// To returns the span from the start of s to the end of last.
func (s Span) To(last Span) Span {
	s.End = max(s.End, last.End)
	return s
}

// Text returns the source text that s covers.
func (s Span) Text() string {
	if s.File == nil {
		return ""
	}
	return s.File.Text[s.Start:s.End]
}

// Location returns "file:line:col".
func (s Span) Location() string {
	if s.File == nil {
		return "-"
	}
	line, column := s.File.Position(s.Start)
	return fmt.Sprintf("%s:%d:%d", s.File.Path, line, column)
}
