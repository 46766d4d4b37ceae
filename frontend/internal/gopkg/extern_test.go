package gopkg

import (
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"golang.org/x/tools/txtar"

	"example.com/elevator/internal/gotype"
	"example.com/elevator/internal/source"
	"example.com/elevator/internal/syntax"
)

// target returns the folder of a package that is far from compiling.
func target(t *testing.T) string {
	archive, err := txtar.ParseFile("testdata/module.txtar")
	if err != nil {
		t.Fatal(err)
	}
	files, err := txtar.FS(archive)
	if err != nil {
		t.Fatal(err)
	}
	dir := t.TempDir()
	if err := os.CopyFS(dir, files); err != nil {
		t.Fatal(err)
	}
	t.Setenv("GOPROXY", "off")
	t.Setenv("GOWORK", "off")
	return filepath.Join(dir, "target")
}

// resolve resolves externs written as "name" or "path.name", and describes them.
func resolve(dir string, names ...string) (externs []*syntax.Extern, described []string) {
	file := &syntax.File{Source: &source.File{}}
	for i, name := range names {
		at := source.Span{File: file.Source, Start: int32(i)}
		dot := strings.LastIndex(name, ".")
		extern := &syntax.Extern{Span: at, Package: name[:max(dot, 0)], GoName: &syntax.Ident{Span: at, Name: name[dot+1:]}}
		externs, file.Decls = append(externs, extern), append(file.Decls, extern)
	}
	failures := source.From(ResolveExterns(dir, []*syntax.File{file}))
	for _, extern := range externs {
		described = append(described, describe(extern))
	}
	for _, failure := range failures {
		described[failure.Span.Start] += "error: " + failure.Message + "; " + failure.Hint
	}
	return externs, described
}

func describe(extern *syntax.Extern) string {
	list := func(types ...*gotype.Type) (names []string) {
		for _, t := range types {
			if t != nil && t.Go != nil {
				names = append(names, fmt.Sprintf("%v as %v", t.Go, t.Kind))
			} else if t != nil {
				names = append(names, t.Kind.String())
			}
		}
		return names
	}
	switch {
	case extern.Func != nil:
		return fmt.Sprintf("func %q %v %v", extern.Func.Package, list(extern.Func.Params...), list(extern.Func.Results...))
	case extern.Converted:
		return fmt.Sprint("converted const ", extern.Const)
	case extern.Const != nil:
		return fmt.Sprintf("const %v %v %v", extern.Const.Kind(), extern.Const, list(extern.Type))
	case extern.Type != nil:
		return fmt.Sprint("type ", list(extern.Type))
	}
	return ""
}

func TestResolveExterns(t *testing.T) {
	t.Setenv("GOOS", "windows")
	t.Setenv("GOARCH", "386")
	want := map[string]string{
		"math.Sqrt":            `func "math" [Float64] [Float64]`,
		"math.Frexp":           `func "math" [Float64] [Float64 Int]`,
		"twice":                `func "" [Uint8] [Int32]`,
		"scratch/target.twice": `func "" [Uint8] [Int32]`,
		"seed":                 `func "" [] [Nat error as Opaque]`,
		"warm":                 `func "" [scratch/units.Kelvin as Float32] [scratch/target.Celsius as Float32]`,
		"scratch/units.Zero":   `func "scratch/units" [] [scratch/units.Kelvin as Float32]`,
		"scratch/broken.Fine":  `func "scratch/broken" [] [Int]`,
		"onlyWindows":          `func "" [] [Int]`,
		"Width":                "const Int 3 []",
		"Whole":                "const Float 2 []",
		"Second":               "const Int 2 [Uint16]",
		"Greeting":             `const String "hi" []`,
		"Size":                 "converted const 16",
		"Lanes":                "const Int 8 []",
		"Limit":                "const Int 5 []",
		"math/bits.UintSize":   "const Int 64 []",
		"Point":                "type [scratch/target.Point as Opaque]",
		"Real":                 "type [Float64]",
		"Pairs":                "type [scratch/target.Pair[int] as Opaque]",
		"uintptr":              "type [uintptr as Opaque]",
		"scratch/units.Secret": "type [scratch/units.Secret as Int]",

		"math.Sqr":                       `error: package "math" exports no Sqr; did you mean Sqrt?`,
		"math.sqrt":                      `error: package "math" exports no sqrt; did you mean Sqrt?`,
		"width":                          "error: the Go package declares no width; did you mean Width?",
		"Stale":                          "error: the Go package declares no Stale",
		"inTest":                         "error: the Go package declares no inTest",
		"inScript":                       "error: the Go package declares no inScript",
		"counter":                        "error: counter is a Go variable",
		"unsafe.Sizeof":                  "error: Sizeof is built into Go",
		"log":                            "error: log has no result",
		"most":                           "error: most is variadic",
		"same":                           "error: same is generic",
		"Pair":                           "error: Pair is generic",
		"Number":                         "error: Number is a constraint",
		"total":                          "error: total has a slice in its signature",
		"show":                           "error: the Go declaration of show does not compile",
		"showAll":                        "error: the Go declaration of showAll does not compile",
		"Unknown":                        "error: the Go declaration of Unknown does not compile",
		"scratch/units.Hide":             `error: generated code cannot write the type of Hide: package "scratch/units" does not export hidden`,
		"scratch/units/internal/deep.ID": `error: cannot import "scratch/units/internal/deep": "scratch/units/internal/deep" is internal`,
		"scratch/user.Use":               `error: cannot import "scratch/user": it imports this package`,
		"scratch/tool.Run":               `error: cannot import "scratch/tool": it is a program`,
		"scratch/absent.F":               `error: cannot import "scratch/absent": package scratch/absent is not in std`,
		"scratch/....F":                  `error: cannot import "scratch/...": that is not an import path`,
		"all.F":                          `error: cannot import "all": that is not an import path`,
		"../units.Zero":                  `error: cannot import "../units": that is not an import path`,
	}
	names := slices.Sorted(maps.Keys(want))
	externs, got := resolve(target(t), names...)
	for i, name := range names {
		if !strings.HasPrefix(got[i], want[name]) {
			t.Errorf("%s:\n got %s\nwant %s", name, got[i], want[name])
		}
	}
	warm, zero := externs[slices.Index(names, "warm")].Func, externs[slices.Index(names, "scratch/units.Zero")].Func
	if warm != nil && zero != nil && warm.Params[0] != zero.Results[0] {
		t.Error("one Go type, reached by two routes, has two descriptions")
	}
}

func TestOnlyTheImportsBehindAnExternAreLoaded(t *testing.T) {
	p, err := Read(target(t))
	if err != nil {
		t.Fatal(err)
	}
	for name, want := range map[string][]string{"twice": nil, "Celsius": {"scratch/units"}, "Size": {"unsafe"}} {
		if got := p.importsBehind([]string{name}); !slices.Equal(got, want) {
			t.Errorf("%s loads %q, want %q", name, got, want)
		}
	}
}

func TestExternsOutsideAModule(t *testing.T) {
	if _, got := resolve(t.TempDir(), "math.Pi"); got[0] != "const Float 3.14159 []" {
		t.Error(got[0])
	}
}

func TestRead(t *testing.T) {
	dir := target(t)
	p, err := Read(dir)
	if err != nil {
		t.Fatal(err)
	}
	if p.Name != "target" || p.Path() != "scratch/target" {
		t.Errorf("package %s at %q", p.Name, p.Path())
	}
	names, imported := p.Names()
	if !imported["http"] {
		t.Errorf("imported: %v", imported)
	}
	for name, want := range map[string]bool{
		"twice": true, "onlyWindows": true, "inTest": true, "http": false,
		"Stale": false, "inScript": false, "inExternalTest": false, "Flip": false,
	} {
		if names[name] != want {
			t.Errorf("%s taken: %v, want %v", name, names[name], want)
		}
	}
	if p, err = Read(filepath.Join(dir, "not", "yet")); err != nil || p.Name != "" || p.Path() != "scratch/target/not/yet" {
		t.Errorf("a folder to come: package %q at %q, %v", p.Name, p.Path(), err)
	}
}
