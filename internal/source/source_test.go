package source

import (
	"strings"
	"testing"
)

func TestPositionCountsCharacters(t *testing.T) {
	f := &File{Text: "a\n\n" + strings.Repeat("é€x😀", stride) + "\nend"}
	line, column := 1, 1
	for offset, r := range f.Text + " " {
		if gotLine, gotColumn := f.Position(int32(offset)); gotLine != line || gotColumn != column {
			t.Fatalf("offset %d is at %d:%d, want %d:%d", offset, gotLine, gotColumn, line, column)
		}
		if column++; r == '\n' {
			line, column = line+1, 1
		}
	}
}
