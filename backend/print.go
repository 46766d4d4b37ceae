package backend

import (
	"strings"

	"example.com/elevator/backend/internal/amd64"
	"example.com/elevator/backend/internal/golang"
	"example.com/elevator/backend/internal/ir"
)

// An assembly collects the routines of the loops that were vectorised.
type assembly = amd64.File

func newAssembly(Config) *assembly { return amd64.NewFile() }

func (u *unit) print(config Config) ([]File, error) {
	main, err := golang.NewFile(u.program, golang.Config{
		Package: config.Package, PackagePath: config.PackagePath,
		Source: config.Source, Stem: strings.TrimSuffix(config.Stem, stemSuffix),
		Taken: config.Taken, Imported: config.Imported,
	})
	if err != nil {
		return nil, err
	}
	routines := u.assembly.Routines()
	for _, r := range routines {
		r.Name = main.PrivateName(r.Name)
	}
	text, err := main.Print()
	files := []File{{config.Stem + ".go", text}}
	if err != nil || len(routines) == 0 {
		return files, err
	}
	out, err := u.assembly.Print(amd64.Config{Source: config.Source, NewFile: main.NewGoFile, Type: main.Type})
	return append(files,
		File{config.Stem + "_amd64.go", out.Stubs},
		File{config.Stem + "_amd64.s", out.Assembly},
		File{config.Stem + "_other.go", out.Portable},
	), err
}

// vectorisedExports returns the names of the exports that reach a routine.
func vectorisedExports(p *ir.Program) map[string]bool {
	callers := map[*ir.Func][]*ir.Func{}
	var pending []*ir.Func
	for _, f := range p.Funcs {
		for in := range f.Body.All() {
			if in.Op == ir.OpRoutine {
				pending = append(pending, f)
			} else if in.Op == ir.OpCall {
				callers[in.Func] = append(callers[in.Func], f)
			}
		}
	}
	names := map[string]bool{}
	for ; len(pending) > 0; pending = pending[1:] {
		f := pending[0]
		names[f.Name] = names[f.Name] || f.Exported
		pending = append(pending, callers[f]...)
		delete(callers, f)
	}
	return names
}
