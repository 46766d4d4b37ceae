package regen

import (
	"cmp"
	"go/build"
	"go/token"
	"io"
	"os"
	"path/filepath"
	"strings"

	"example.com/elevator/internal/goscope"
)

// canonical returns one name for all the paths to a file. The file itself may
// be a link, or not exist.
func canonical(path string) string {
	if absolute, err := filepath.Abs(path); err == nil {
		path = absolute
	}
	parent := filepath.Dir(path)
	if resolved, err := filepath.EvalSymlinks(parent); err == nil {
		parent = resolved
	} else if parent != path {
		parent = canonical(parent)
	}
	return filepath.Join(parent, filepath.Base(path))
}

// samePath reports whether two paths name one entry of a folder, which they may
// do in different case.
func samePath(a, b string) bool {
	if canonical(a) == canonical(b) {
		return true
	}
	first, _ := os.Lstat(a)
	second, _ := os.Lstat(b)
	return strings.EqualFold(canonical(a), canonical(b)) && os.SameFile(first, second)
}

// relative returns the path of a source as seen from the folder of its output.
func relative(dir, path string) string {
	seen, err := filepath.Rel(filepath.Dir(canonical(filepath.Join(dir, "output"))), canonical(path))
	if err != nil {
		return filepath.Base(path)
	}
	return filepath.ToSlash(seen)
}

// Ordinary reports whether a Go file at path would be part of its package on
// every platform.
func Ordinary(path string) bool {
	nowhere := build.Context{OpenFile: func(string) (io.ReadCloser, error) {
		return io.NopCloser(strings.NewReader("package p")), nil
	}}
	matches, _ := nowhere.MatchFile(".", filepath.Base(path))
	return matches && !strings.HasSuffix(path, "_test.go")
}

// DefaultPackage returns the name for a package without handwritten Go, after
// its import path or, failing that, its folder.
func DefaultPackage(importPath, dir string) string {
	name := goscope.ConventionalName(cmp.Or(importPath, filepath.Base(canonical(dir))))
	if !token.IsIdentifier(name) || name == "_" || name == "init" {
		return "kernels"
	}
	return name
}
