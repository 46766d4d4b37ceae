package standalone

import (
	"fmt"
	"go/ast"
	"go/format"
	"go/token"
	"path"
	"regexp"
	"slices"
	"strings"

	"example.com/elevator/backend"
	"example.com/elevator/internal/genfile"
	"example.com/elevator/internal/goedit"
)

// stem starts the names of the support files in the user's package.
const stem = "elevator_support"

// testsPackage is the part of the runtime that only tests may import.
const testsPackage = "kerneltest"

// A supportFile collects the declarations that go into one file.
type supportFile struct {
	// stem is its path without the extension.
	stem, pkg string
	// origin is the file of its first declaration. It gives the build constraint
	// and the assembly.
	origin  *sourceFile
	imports goedit.Imports
	body    strings.Builder
}

// Files returns the support files, for all that Detach and Keep have seen. It
// is the last use of s.
func (s *Support) Files() ([]backend.File, error) {
	var planned []*supportFile
	for _, d := range s.lib.needed(s.roots) {
		stem, pkg := s.place(d)
		i := slices.IndexFunc(planned, func(f *supportFile) bool { return f.stem == stem })
		if i < 0 {
			i, planned = len(planned), append(planned, &supportFile{stem: stem, pkg: pkg, origin: d.file, imports: goedit.Imports{}})
		}
		planned[i].body.WriteString("\n" + s.copyOf(d, planned[i].imports) + "\n")
	}
	header := genfile.Header(genfile.Runtime)
	var files []backend.File
	for _, f := range planned {
		text, err := format.Source(fmt.Appendf(nil, "%s\n\npackage %s\n\n%s\n%s", header, f.pkg, f.imports, &f.body))
		if err != nil {
			return nil, err
		}
		files = append(files, backend.File{Name: f.stem + ".go", Content: goedit.Constrain(text, goedit.BuildConstraint(f.origin.Syntax))})
		if len(f.origin.assembly) > 0 {
			assembly := s.rename(routineName, f.origin.pkg, string(f.origin.assembly))
			files = append(files, backend.File{Name: f.stem + ".s", Content: []byte(header + "\n\n" + assembly)})
		}
	}
	return files, nil
}

func (s *Support) joinsPackage(d *declaration) bool { return s.names[d.owners[0]] != "" }

// place returns the file and the package that d goes into.
func (s *Support) place(d *declaration) (file, pkg string) {
	switch {
	case !s.joinsPackage(d):
		return path.Join(genfile.InternalDir, d.file.pkg, stem+d.file.variant()), d.file.pkg
	case d.file.pkg == testsPackage:
		return stem + "_test", s.pkg.Name
	}
	return stem + d.file.variant(), s.pkg.Name
}

// copyOf returns the text of d in its new place, and adds to imports what it needs there.
func (s *Support) copyOf(d *declaration, imports goedit.Imports) string {
	file, joins := d.file, s.joinsPackage(d)
	taken := func(name string) bool { return joins && s.pkg.Taken[name] }
	for id := range goedit.Identifiers(d.Decl) {
		if name := s.names[symbol{file.pkg, id.Name}]; joins && name != "" {
			file.Replace(id, name)
		}
	}
	for _, use := range file.Imports.Qualified(d.Decl) {
		pkg, inRuntime := strings.CutPrefix(use.Path, runtimePath)
		switch name := s.names[symbol{pkg, use.Sel.Name}]; {
		case !inRuntime:
			file.Replace(use.X, imports.Add(use.Path, taken))
		case name != "":
			file.Replace(use, name)
		default:
			file.Replace(use.X, imports.Add(s.internalPath()+pkg, taken))
		}
	}
	text := file.Text(d.start(), d.End())
	if joins {
		for _, pattern := range []*regexp.Regexp{docSubject, docLink, tagInMessage} {
			text = s.rename(pattern, file.pkg, text)
		}
	}
	return text
}

// These match names outside Go's syntax: what comes before, the name, and what
// comes after.
var (
	docSubject   = regexp.MustCompile(`\A(// (?:An? )?)(\w+)( )`)
	docLink      = regexp.MustCompile(`(\[)(\w+)(\])`)
	tagInMessage = regexp.MustCompile(`()` + tagsPackage + `\.(\w+)()`)
	routineName  = regexp.MustCompile(`(·|// func )(\w+)(\()`)
)

// rename gives the symbols of pkg that pattern finds in text their new names.
func (s *Support) rename(pattern *regexp.Regexp, pkg, text string) string {
	return pattern.ReplaceAllStringFunc(text, func(match string) string {
		parts := pattern.FindStringSubmatch(match)
		if name := s.names[symbol{pkg, parts[2]}]; name != "" {
			return parts[1] + name + parts[3]
		}
		return match
	})
}

// start returns the position of d with its doc comment.
func (d *declaration) start() token.Pos {
	var doc *ast.CommentGroup
	switch decl := d.Decl.(type) {
	case *ast.FuncDecl:
		doc = decl.Doc
	case *ast.GenDecl:
		doc = decl.Doc
	}
	if doc == nil {
		return d.Pos()
	}
	return doc.Pos()
}
