package comparison

import (
	"go/ast"
	"go/parser"
	"go/token"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"example.com/elevator/internal/source"
	"example.com/elevator/internal/spell"
)

// A Package is a Go package, with the functions that the user has marked in it.
type Package struct {
	name    string
	kernels []string
	taken   map[string]bool
	// The marked functions, by the name of their kernel.
	baselines, setUps map[string][]mark
}

// A mark is a function under "//elevator:baseline" or "//elevator:setup".
type mark struct {
	at source.Span
	*ast.FuncDecl
}

// Read finds the marks for kernels in the Go package of the given name in dir.
// Taken holds all that the package declares; tests add their names to it.
func Read(dir, name string, kernels []string, taken map[string]bool) (*Package, error) {
	p := &Package{name: name, kernels: kernels, taken: taken, baselines: map[string][]mark{}, setUps: map[string][]mark{}}
	entries, _ := os.ReadDir(dir) // a folder that is still to be made has no marks
	var failures source.Diagnostics
	for _, entry := range entries {
		if name := entry.Name(); filepath.Ext(name) == ".go" && name[0] != '.' && name[0] != '_' && !entry.IsDir() {
			failures = append(failures, p.readFile(filepath.Join(dir, name))...)
		}
	}
	return p, failures.Err()
}

func (p *Package) readFile(path string) (failures source.Diagnostics) {
	content, err := os.ReadFile(path)
	if err != nil {
		return source.From(err)
	}
	text := &source.File{Path: path, Text: strings.ReplaceAll(string(content), "\r\n", "\n")}
	file, _ := parser.ParseFile(token.NewFileSet(), path, text.Text, parser.ParseComments|parser.SkipObjectResolution)
	if ast.IsGenerated(file) {
		return nil
	}
	documented := map[*ast.CommentGroup]*ast.FuncDecl{}
	for _, decl := range file.Decls {
		if f, ok := decl.(*ast.FuncDecl); ok && f.Recv == nil {
			documented[f.Doc] = f
		}
	}
	for _, group := range file.Comments {
		for _, comment := range group.List {
			directive, ok := strings.CutPrefix(comment.Text, "//elevator:")
			if !ok {
				continue
			}
			at := source.Span{File: text, Start: int32(comment.Pos() - file.FileStart), End: int32(comment.End() - file.FileStart)}
			if file.Name.Name != p.name {
				failures = append(failures, source.Errorf(at, "a marked function must be in package %s, not %s", p.name, file.Name.Name))
			} else if failure := p.add(strings.Fields(directive), mark{at, documented[group]}); failure != nil {
				failures = append(failures, failure)
			}
		}
	}
	return failures
}

func (p *Package) add(words []string, m mark) *source.Diagnostic {
	if len(words) != 2 || words[0] != "baseline" && words[0] != "setup" {
		return source.Errorf(m.at, "a mark is //elevator:baseline KERNEL or //elevator:setup KERNEL")
	}
	role, kernel := words[0], words[1]
	if m.FuncDecl == nil {
		return source.Errorf(m.at, "this mark is not directly above a function").Hintf("methods and variables cannot be marked")
	}
	if !slices.Contains(p.kernels, kernel) {
		failure := source.Errorf(m.at, "no .elev file of this package exports %s", kernel)
		if closest, ok := spell.Closest(kernel, p.kernels); ok {
			failure.Hintf("did you mean %s?", closest)
		}
		return failure
	}
	marks := p.baselines
	if role == "setup" {
		marks = p.setUps
	}
	// A function may be declared once for each platform.
	if slices.ContainsFunc(marks[kernel], func(other mark) bool { return other.Name.Name == m.Name.Name }) {
		return nil
	}
	if role == "setup" && len(marks[kernel]) > 0 {
		return source.Errorf(m.at, "%s has two set-up functions", kernel).Notef(marks[kernel][0].at, "the first is here")
	}
	marks[kernel] = append(marks[kernel], m)
	return nil
}
