package golang

import (
	"bytes"
	"cmp"
	"fmt"
	"go/types"
	"maps"
	"path"
	"slices"
	"strings"

	"github.com/dave/jennifer/jen"

	"example.com/elevator/backend/internal/ir"
	"example.com/elevator/internal/source"
)

// The packages that generated code may import of its own accord.
const (
	mathPath    = "math"
	bitsPath    = "math/bits"
	binaryPath  = "encoding/binary"
	builtinPath = "example.com/elevator/runtime/builtin"
	cpuPath     = "example.com/elevator/runtime/cpu"
	exactPath   = "example.com/elevator/runtime/exact"
	linearPath  = "example.com/elevator/runtime/linear"
)

// An importName is what the files call a package.
type importName struct {
	name string
	// spelt is set if the import must give the name.
	spelt bool
}

// NewGoFile returns an empty file that imports packages under the names that
// suit f's package. The code that Type gives must go into such a file.
func (f *File) NewGoFile() *jen.File {
	file := jen.NewFile(f.config.Package)
	for importPath, as := range f.imports {
		if as.spelt {
			file.ImportAlias(importPath, as.name)
		} else {
			file.ImportName(importPath, as.name)
		}
	}
	return file
}

// importAs names the import of a package that calls itself name, or whose name
// is not known if that is empty.
func (f *File) importAs(importPath, name string) {
	if _, named := f.imports[importPath]; !named {
		alias := f.names.importName(identifier(cmp.Or(name, guessName(importPath)), "pkg"))
		f.imports[importPath] = importName{alias, alias != name}
	}
}

// guessName returns the last element of a path that is not a major version.
func guessName(importPath string) string {
	if dir, last := path.Split(importPath); dir != "" && strings.TrimRight(last, "0123456789") == "v" {
		return path.Base(dir)
	}
	return path.Base(importPath)
}

// qualified refers to a name that a package declares.
func (f *File) qualified(importPath, name string) *jen.Statement {
	if importPath == "" || importPath == f.config.PackagePath {
		f.names.global[name] = true
		return jen.Id(name)
	}
	root, _, _ := strings.Cut(importPath, "/")
	ownRoot, _, _ := strings.Cut(f.config.PackagePath, "/")
	if !strings.Contains(root, ".") && root != ownRoot || path.Dir(importPath) == path.Dir(linearPath) {
		// The standard library and the runtime name packages after their folders.
		f.importAs(importPath, guessName(importPath))
	} else {
		f.importAs(importPath, "")
	}
	return jen.Qual(importPath, name)
}

// builtin refers to a predeclared name, which the package may have redeclared.
func (f *File) builtin(name string) *jen.Statement {
	switch {
	case !f.config.Taken[name]:
		return jen.Id(name)
	case name == "panic":
		panic(source.Errorf(f.at, "the Go package redeclares panic, which this code needs").
			Hintf("rename that declaration"))
	}
	return f.qualified(builtinPath, upperFirst(name))
}

// reserveExterns keeps locals from hiding the Go functions and types that the
// program refers to.
func (f *File) reserveExterns() {
	seen := map[ir.Type]bool{}
	var reserve func(ts ...ir.Type)
	reserve = func(ts ...ir.Type) {
		for _, t := range ts {
			if scalar, ok := t.(ir.Scalar); ok && scalar.Go == nil || seen[t] {
				continue
			}
			seen[t] = true
			if scalar, ok := t.(ir.Scalar); ok {
				f.goType(scalar.Go)
			}
			reserve(ir.Parts(t)...)
		}
	}
	for _, decl := range f.program.Data {
		for _, con := range decl.Cons {
			reserve(con.Fields...)
		}
	}
	for _, fn := range f.program.Funcs {
		reserve(fn.Results...)
		for b := range fn.Body.Blocks() {
			for v := range b.Defined() {
				reserve(v.Type)
			}
			for _, in := range b.Instrs {
				reserve(in.TypeArgs...)
				if in.Op == ir.OpExtern {
					f.qualified(in.Extern.Package, in.Extern.Name)
				}
				if in.Spelling != nil && in.Spelling.Named != nil {
					f.qualified(in.Spelling.Named.Package, in.Spelling.Named.Name)
				}
				for _, i := range slices.Sorted(maps.Keys(in.Names)) {
					f.qualified(in.Names[i].Package, in.Names[i].Name)
				}
				// Programs often call a variable bits, so these are named only if needed.
				if importPath := libraryFor(in); importPath != "" {
					f.importAs(importPath, path.Base(importPath))
				}
			}
		}
	}
}

// libraryFor returns math/bits or encoding/binary if in is printed with one.
func libraryFor(in *ir.Instr) string {
	switch {
	case in.Op == ir.OpLoadWord || in.Op == ir.OpStoreWord:
		return binaryPath
	case in.Op == ir.OpArith && bitsFunctions[in.Arith] != "":
		return bitsPath
	}
	return ""
}

// object refers to a type that Go code declares.
func (f *File) object(name *types.TypeName) *jen.Statement {
	pkg := name.Pkg()
	if pkg == nil {
		return f.builtin(name.Name())
	}
	if pkg.Path() != f.config.PackagePath {
		f.importAs(pkg.Path(), pkg.Name())
	}
	return f.qualified(pkg.Path(), name.Name())
}

// groupImports puts the standard library in a group of its own, as goimports does.
func groupImports(text []byte) []byte {
	const opening, closing = "\nimport (\n", "\n)\n"
	head, rest, _ := bytes.Cut(text, []byte(opening))
	list, tail, found := bytes.Cut(rest, []byte(closing))
	if !found {
		return text
	}
	var standard, others []byte
	for line := range bytes.SplitSeq(list, []byte("\n")) {
		if root, _, _ := bytes.Cut(line, []byte("/")); bytes.ContainsRune(root, '.') {
			others = fmt.Appendf(others, "%s\n", line)
		} else {
			standard = fmt.Appendf(standard, "%s\n", line)
		}
	}
	groups := bytes.Trim(slices.Concat(standard, []byte("\n"), others), "\n")
	return slices.Concat(head, []byte(opening), groups, []byte(closing), tail)
}
