package frontend

import (
	"embed"
	"io/fs"
	"path/filepath"
	"strings"
)

//go:embed library/*.elev
var library embed.FS

const extension = ".elev"

// A module says where a file is.
type module struct {
	path     string
	embedded bool
}

func diskModule(path string) module { return module{path: path} }

func libraryModule(name string) module {
	return module{path: "library/" + name + extension, embedded: true}
}

// canonical returns the same value for all the paths that lead to one file.
func (m module) canonical() module {
	if m.embedded {
		return m
	}
	if abs, err := filepath.Abs(m.path); err == nil {
		m.path = abs
	}
	if real, err := filepath.EvalSymlinks(m.path); err == nil {
		m.path = real
	}
	return m
}

// moduleNames lists the modules in a folder.
func moduleNames(folder fs.FS, dir string) []string {
	var names []string
	entries, _ := fs.ReadDir(folder, dir) // a missing folder holds none
	for _, entry := range entries {
		if name, ok := strings.CutSuffix(entry.Name(), extension); ok {
			names = append(names, name)
		}
	}
	return names
}
