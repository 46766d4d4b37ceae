// Package goedit changes Go source by replacing pieces of its text, which keeps
// comments and layout as they are.
package goedit

import (
	"bytes"
	"cmp"
	"fmt"
	"go/ast"
	"go/format"
	"go/parser"
	"go/token"
	"maps"
	"slices"
	"strconv"
	"strings"

	"example.com/elevator/internal/goscope"
)

// A File is a Go file with the changes to make in it.
type File struct {
	// Syntax and Imports describe the file as it was parsed and as it will be.
	Syntax  *ast.File
	Imports Imports

	text  []byte
	edits []edit
}

type edit struct {
	start, end int
	text       string
}

// Parse reads a file that must be free of syntax errors.
func Parse(text []byte) (*File, error) {
	syntax, err := parser.ParseFile(token.NewFileSet(), "", text, parser.ParseComments|parser.SkipObjectResolution)
	if err != nil {
		return nil, err
	}
	return &File{Syntax: syntax, Imports: ImportsOf(syntax), text: text}, nil
}

func (f *File) offset(pos token.Pos) int { return int(pos - f.Syntax.FileStart) }

// Replace puts text in the place of node. Replaced nodes must not overlap.
func (f *File) Replace(node ast.Node, text string) {
	f.edits = append(f.edits, edit{f.offset(node.Pos()), f.offset(node.End()), text})
}

// Text returns what stands between two positions, with the changes made there.
func (f *File) Text(from, to token.Pos) string {
	slices.SortStableFunc(f.edits, func(a, b edit) int { return cmp.Compare(a.start, b.start) })
	var text strings.Builder
	at, end := f.offset(from), f.offset(to)
	for _, e := range f.edits {
		if e.start >= at && e.end <= end {
			text.Write(f.text[at:e.start])
			text.WriteString(e.text)
			at = e.end
		}
	}
	text.Write(f.text[at:end])
	return text.String()
}

// Bytes returns the changed file, formatted.
func (f *File) Bytes() ([]byte, error) {
	body := f.Syntax.Name.End()
	for _, decl := range f.Syntax.Decls {
		if decl, ok := decl.(*ast.GenDecl); ok && decl.Tok == token.IMPORT {
			body = decl.End()
		}
	}
	head := f.Text(f.Syntax.FileStart, f.Syntax.Name.End())
	return format.Source([]byte(head + "\n\n" + f.Imports.String() + f.Text(body, f.Syntax.FileEnd)))
}

// Imports maps import paths to the names that they are given, or to "".
type Imports map[string]string

// ImportsOf returns the imports of file.
func ImportsOf(file *ast.File) Imports {
	imports := Imports{}
	for _, spec := range file.Imports {
		path, _ := strconv.Unquote(spec.Path.Value)
		imports[path] = ""
		if spec.Name != nil {
			imports[path] = spec.Name.Name
		}
	}
	return imports
}

// Name returns what a file calls the package at path.
func (imports Imports) Name(path string) string {
	return cmp.Or(imports[path], goscope.ConventionalName(path))
}

// Add imports path under its usual name, lengthened while that is taken, and
// returns the name.
func (imports Imports) Add(path string, taken func(name string) bool) string {
	if _, imported := imports[path]; !imported {
		imports[path] = ""
		for taken(imports.Name(path)) {
			imports[path] = imports.Name(path) + "_"
		}
	}
	return imports.Name(path)
}

// String returns the declaration, with the standard library in a group of its own.
func (imports Imports) String() string {
	var standard, others bytes.Buffer
	for _, path := range slices.Sorted(maps.Keys(imports)) {
		group := &standard
		if root, _, _ := strings.Cut(path, "/"); strings.Contains(root, ".") {
			group = &others
		}
		fmt.Fprintf(group, "%s %q\n", imports[path], path)
	}
	list := strings.TrimSpace(standard.String() + "\n" + others.String())
	switch len(imports) {
	case 0:
		return ""
	case 1:
		return "import " + list
	}
	return "import (\n" + list + "\n)"
}
