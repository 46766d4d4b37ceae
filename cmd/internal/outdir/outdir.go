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
	// Source is the path of its source. It is "" if its header is lost, and for a
	// support file of standalone output, which has Support set.
	Source  string
	Support bool
}

var outputName = regexp.MustCompile(`(_elev|^elevator_support)(_amd64|_arm64|_other|_cgo|_test)?\.(go|s)$`)

// Scan returns the generated files of the package in dir, which need not exist,
// with those in its internal folder.
func Scan(dir string) ([]File, error) {
	files, err := scanFolder(dir)
	if err != nil {
		return nil, err
	}
	internal := filepath.Join(dir, filepath.FromSlash(genfile.InternalDir))
	if info, err := os.Lstat(internal); err != nil || !info.IsDir() {
		return files, nil
	}
	err = filepath.WalkDir(internal, func(path string, entry fs.DirEntry, err error) error {
		if err != nil || !entry.IsDir() {
			return err
		}
		found, err := scanFolder(path)
		files = append(files, found...)
		return err
	})
	return files, err
}

func scanFolder(dir string) ([]File, error) {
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
		switch source, generated := genfile.Source(file.Content); {
		case source == genfile.Runtime:
			file.Support = true
		case generated:
			file.Source = filepath.Join(dir, filepath.FromSlash(source))
		case !genfile.Stub(file.Content) || !outputName.MatchString(name):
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
// keeps a licence above the header, and refuses to replace what Elevator did not
// write.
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
	change.New = append(genfile.Preamble(change.Old), content...)
	// Git on Windows may check files out with CRLF.
	return change, !bytes.Equal(bytes.ReplaceAll(change.Old, []byte("\r\n"), []byte("\n")), change.New), nil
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
