package lsp

import (
	"crypto/sha256"
	"fmt"
	"net/url"
	"os"
	"path/filepath"
	"strings"
	"unicode/utf16"

	protocol "github.com/tliron/glsp/protocol_3_16"

	"example.com/elevator/internal/source"
)

// positionOf returns the position of an offset. The protocol counts from zero,
// and columns in units of UTF-16.
func positionOf(file *source.File, offset int32) protocol.Position {
	line, _ := file.Position(offset)
	before := file.Text[:offset]
	units := 0
	for _, r := range before[strings.LastIndexByte(before, '\n')+1:] {
		units += utf16.RuneLen(r)
	}
	return protocol.Position{Line: protocol.UInteger(line - 1), Character: protocol.UInteger(units)}
}

func rangeOf(at source.Span) protocol.Range {
	return protocol.Range{Start: positionOf(at.File, at.Start), End: positionOf(at.File, at.End)}
}

// offsetOf returns the offset of a position, or the nearest one before it.
func offsetOf(file *source.File, at protocol.Position) int32 {
	rest := file.Text
	for line := at.Line; line > 0 && rest != ""; line-- {
		_, rest, _ = strings.Cut(rest, "\n")
	}
	units := int64(at.Character)
	for i, r := range rest {
		if units -= int64(utf16.RuneLen(r)); units < 0 || r == '\n' {
			return int32(len(file.Text) - len(rest) + i)
		}
	}
	return int32(len(file.Text))
}

// touches reports whether a cursor at offset is in at, or at one of its ends.
func touches(at source.Span, offset int32) bool {
	return at.File != nil && at.Start <= offset && offset <= at.End
}

// pathOf returns the path of a document. One that is not a file, such as a new
// buffer, gets a name in the working directory.
func pathOf(uri protocol.DocumentUri) string {
	u, err := url.Parse(uri)
	if err != nil || u.Scheme != "file" {
		return url.QueryEscape(uri)
	}
	if onDrive := strings.TrimPrefix(u.Path, "/"); filepath.VolumeName(onDrive) != "" {
		return filepath.FromSlash(onDrive)
	}
	if u.Host != "" && u.Host != "localhost" {
		return filepath.FromSlash("//" + u.Host + u.Path)
	}
	return filepath.FromSlash(u.Path)
}

func uriOf(path string) protocol.DocumentUri {
	if abs, err := filepath.Abs(path); err == nil {
		path = abs
	}
	u := url.URL{Scheme: "file", Path: "/" + strings.TrimPrefix(filepath.ToSlash(path), "/")}
	return u.String()
}

// locationOf returns a place that the editor can open.
func (doc *document) locationOf(at source.Span) (protocol.Location, error) {
	location := protocol.Location{URI: uriOf(at.File.Path), Range: rangeOf(at)}
	var err error
	if at.File.Library {
		location.URI, err = cached(filepath.Base(at.File.Path), at.File.Text)
	} else if at.File.Path == doc.path {
		location.URI = doc.uri
	}
	return location, err
}

// cached puts text that has no file of its own where an editor can open it.
func cached(name, text string) (protocol.DocumentUri, error) {
	cache, err := os.UserCacheDir()
	if err != nil {
		return "", err
	}
	sum := sha256.Sum256([]byte(text))
	path := filepath.Join(cache, "elevator", fmt.Sprintf("%x", sum[:8]), name)
	if old, err := os.ReadFile(path); err == nil && string(old) == text {
		return uriOf(path), nil
	}
	if err := os.MkdirAll(filepath.Dir(path), 0o777); err != nil {
		return "", err
	}
	// Read-only, since an edit there would have no effect.
	os.Remove(path)
	return uriOf(path), os.WriteFile(path, []byte(text), 0o444)
}
