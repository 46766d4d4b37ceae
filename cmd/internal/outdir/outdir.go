// Package outdir brings the generated files of a folder up to date, and harms
// no other file.
package outdir

import (
	"bytes"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"regexp"

	"example.com/elevator/internal/genfile"
)

// A File is a generated file on disk.
type File struct {
	Path    string
	Content []byte
	// Source is the path of its source, or "" if its header is lost.
	Source string
}

var outputName = regexp.MustCompile(`_elev(_amd64|_other|_test)?\.(go|s)$`)

// Scan returns the generated files in dir, which need not exist.
func Scan(dir string) ([]File, error) {
	entries, err := os.ReadDir(dir)
	if err != nil && !errors.Is(err, fs.ErrNotExist) {
		return nil, err
	}
	var files []File
	for _, entry := range entries {
		name := entry.Name()
		if ext := filepath.Ext(name); ext != ".go" && ext != ".s" || !entry.Type().IsRegular() {
			continue
		}
		file := File{Path: filepath.Join(dir, name)}
		if file.Content, err = os.ReadFile(file.Path); err != nil {
			return nil, err
		}
		if source, generated := genfile.Source(file.Content); generated {
			file.Source = filepath.Join(dir, filepath.FromSlash(source))
		} else if !genfile.Stub(file.Content) || !outputName.MatchString(name) {
			continue
		}
		files = append(files, file)
	}
	return files, nil
}

// A Change replaces the content of a file. Nil content stands for no file.
type Change struct {
	Path     string
	Old, New []byte
}

// Removal returns the change that removes file.
func Removal(file File) Change { return Change{Path: file.Path, Old: file.Content} }

// Update returns the change that gives path the content, if one is needed. It
// refuses to replace what Elevator did not write.
func Update(path string, content []byte) (change Change, needed bool, err error) {
	change = Change{Path: path, New: content}
	info, err := os.Lstat(path)
	if errors.Is(err, fs.ErrNotExist) {
		return change, true, nil
	}
	if err != nil {
		return change, false, err
	}
	if !info.Mode().IsRegular() {
		return change, false, fmt.Errorf("will not replace %s: it is not a regular file", path)
	}
	if change.Old, err = os.ReadFile(path); err != nil {
		return change, false, err
	}
	if _, generated := genfile.Source(change.Old); !generated && !genfile.Stub(change.Old) {
		return change, false, fmt.Errorf("will not overwrite %s: it lacks the header %q; rename or remove it", path, genfile.Header("NAME.elev"))
	}
	// Git on Windows may check files out with CRLF.
	return change, !bytes.Equal(bytes.ReplaceAll(change.Old, []byte("\r\n"), []byte("\n")), content), nil
}

// String says what is wrong with the file until the change is made.
func (c Change) String() string {
	switch {
	case c.Old == nil:
		return c.Path + " is missing"
	case c.New == nil:
		return c.Path + " is no longer needed"
	}
	return c.Path + " is stale"
}
