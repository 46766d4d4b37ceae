package frontend

import (
	"iter"
	"sync"

	"example.com/elevator/frontend/internal/parse"
	"example.com/elevator/internal/source"
	"example.com/elevator/internal/syntax"
)

func requires(file *syntax.File) iter.Seq[*syntax.Require] {
	return func(yield func(*syntax.Require) bool) {
		for _, decl := range file.Decls {
			if require, ok := decl.(*syntax.Require); ok && !yield(require) {
				return
			}
		}
	}
}

// namesOf returns the names of the values in modules, and in all that those
// require. A module that is missing is nil.
func namesOf(modules ...*syntax.File) parse.Names {
	declared := sync.OnceValue(func() map[string]source.Span {
		names, seen := map[string]source.Span{}, map[*syntax.File]bool{nil: true}
		for ; len(modules) > 0; modules = modules[1:] {
			if seen[modules[0]] {
				continue
			}
			seen[modules[0]] = true
			for _, decl := range modules[0].Decls {
				switch decl := decl.(type) {
				case *syntax.Require:
					modules = append(modules, decl.File)
				case *syntax.Def:
					names[decl.Name.Name] = decl.Name.Span
				case *syntax.Extern:
					names[decl.Name.Name] = decl.Name.Span
				case *syntax.BadDecl:
					for _, id := range decl.Names {
						names[id.Name] = id.Span
					}
				}
			}
		}
		return names
	})
	return func(name string) (source.Span, bool) {
		at, ok := declared()[name]
		return at, ok
	}
}
