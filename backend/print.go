package backend

import (
	"bytes"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/dave/jennifer/jen"

	"example.com/elevator/backend/internal/golang"
	"example.com/elevator/backend/internal/machine"
	"example.com/elevator/internal/genfile"
)

// assemblyTags is when assembly is built, on its architecture. The race detector
// and the sanitizers cannot see into it.
const assemblyTags = "gc && !purego && !noasm && !race && !msan && !asan"

func (u *unit) print(config Config) ([]File, error) {
	main, err := golang.NewFile(u.program, golang.Config{
		Package: config.Package, PackagePath: config.PackagePath,
		Source: config.Source, Stem: strings.TrimSuffix(config.Stem, stemSuffix),
		Taken: config.Taken, Imported: config.Imported,
	})
	if err != nil {
		return nil, err
	}
	p := routinePrinter{main: main, config: config, files: maps.Clone(u.assembly.files)}
	maps.DeleteFunc(p.files, func(_ string, f *machine.File) bool { return len(f.Routines()) == 0 })
	p.archs = slices.Sorted(maps.Keys(p.files))
	for _, arch := range p.archs {
		for _, r := range p.files[arch].Routines() {
			r.Symbol.Name = main.PrivateName(r.Symbol.Name)
		}
	}
	text, err := main.Print()
	if err != nil {
		return nil, err
	}
	others, err := p.print()
	return append([]File{{config.Stem + ".go", text}}, others...), err
}

// A routinePrinter prints the assembly of each architecture, and the Go files that
// declare its routines or stand in for them.
type routinePrinter struct {
	main   *golang.File
	config Config
	files  map[string]*machine.File
	archs  []string
}

func (p routinePrinter) print() (files []File, err error) {
	if len(p.archs) == 0 {
		return nil, nil
	}
	for _, arch := range p.archs {
		constraint := arch + " && " + assemblyTags
		declarations, err := p.declarations(arch, constraint)
		if err != nil {
			return nil, err
		}
		assembly := fmt.Appendf(nil, "%s\n\n%s", p.header(constraint), p.files[arch].Print())
		files = append(files, File{p.config.Stem + "_" + arch + ".go", declarations}, File{p.config.Stem + "_" + arch + ".s", assembly})
	}
	archs := strings.Join(p.archs, " || ")
	if len(p.archs) > 1 {
		archs = "(" + archs + ")"
	}
	portable, err := p.declarations("", "!("+archs+" && "+assemblyTags+")")
	return append(files, File{p.config.Stem + "_other.go", portable}), err
}

func (p routinePrinter) header(constraint string) string {
	return genfile.Header(p.config.Source) + "\n\n//go:build " + constraint
}

// declarations returns the Go file for builds that have the assembly of one
// architecture, or of none.
func (p routinePrinter) declarations(built, constraint string) ([]byte, error) {
	file := p.main.NewGoFile()
	file.HeaderComment(p.header(constraint))
	if own := p.files[built]; own != nil {
		for _, r := range own.Routines() {
			file.Commentf("%s runs a vectorised loop. Its caller has checked the indexes.", r.Symbol.Name)
			file.Comment("//")
			file.Comment("//go:noescape")
			file.Add(p.signature(r)).Line()
		}
	}
	for _, arch := range p.archs {
		for _, r := range p.files[arch].Routines() {
			if arch != built {
				file.Add(p.signature(r).Block(jen.Panic(jen.Lit("unreachable: built without this assembly")))).Line()
			}
		}
	}
	var text bytes.Buffer
	err := file.Render(&text)
	return text.Bytes(), err
}

func (p routinePrinter) signature(r *machine.Routine) *jen.Statement {
	var params, results []jen.Code
	for _, param := range r.Params {
		params = append(params, jen.Id(param.Name).Add(p.main.Type(param.Type)))
	}
	for _, t := range r.Results {
		results = append(results, p.main.Type(t))
	}
	return jen.Func().Id(r.Symbol.Name).Params(params...).Params(results...)
}
