package outdir

// Changes are made in two steps. All new content first goes into hidden files
// beside its destination, which is where a full disk, a missing permission or
// an interrupt shows. Only then is each renamed into place, which is atomic and
// needs no space. Should a rename fail after all, those before it are undone.

import (
	"context"
	"crypto/rand"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"time"

	"example.com/elevator/internal/genfile"
)

const (
	// The go command ignores a file whose name starts with a dot.
	draftPrefix = ".elevator-draft-"
	// A draft this old belongs to a run that was killed, not to a concurrent one.
	abandoned = time.Minute
)

// Apply makes all of the changes or, if it fails or ctx ends first, none.
func Apply(ctx context.Context, changes []Change) error {
	drafts := make([]string, len(changes))
	defer func() {
		for _, draft := range drafts {
			if draft != "" {
				os.Remove(draft)
			}
		}
	}()
	for i, change := range changes {
		var err error
		if drafts[i], err = change.draft(); err != nil {
			return fmt.Errorf("cannot write %s: %w", change.Path, cause(err))
		}
	}
	if err := context.Cause(ctx); err != nil {
		return err
	}
	for i, change := range changes {
		if err := change.commit(drafts[i]); err != nil {
			return errors.Join(fmt.Errorf("cannot update %s: %w", change.Path, cause(err)), undo(changes[:i]))
		}
	}
	sweep(changes)
	prune(changes)
	return nil
}

// draft writes the new content, if any, to a hidden file and returns its path.
func (c Change) draft() (string, error) {
	if c.New == nil {
		return "", nil
	}
	dir := filepath.Dir(c.Path)
	if err := os.MkdirAll(dir, 0o777); err != nil {
		return "", err
	}
	file, err := os.OpenFile(filepath.Join(dir, draftPrefix+rand.Text()), os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666)
	if err != nil {
		return "", err
	}
	_, err = file.Write(c.New)
	if old, missing := os.Stat(c.Path); err == nil && missing == nil {
		err = file.Chmod(old.Mode().Perm())
	}
	if err == nil {
		err = file.Sync()
	}
	if closing := file.Close(); err == nil {
		err = closing
	}
	return file.Name(), err
}

func (c Change) commit(draft string) error {
	if c.New != nil {
		return os.Rename(draft, c.Path)
	}
	if err := os.Remove(c.Path); !errors.Is(err, fs.ErrNotExist) {
		return err
	}
	return nil
}

func undo(changes []Change) error {
	var failures []error
	for _, change := range changes {
		back := Change{Path: change.Path, New: change.Old}
		draft, err := back.draft()
		if err == nil {
			err = back.commit(draft)
		}
		if err != nil {
			os.Remove(draft)
			failures = append(failures, fmt.Errorf("cannot restore %s: %w", change.Path, cause(err)))
		}
	}
	return errors.Join(failures...)
}

// sweep removes abandoned drafts from the folders of changes.
func sweep(changes []Change) {
	swept := map[string]bool{}
	for _, change := range changes {
		dir := filepath.Dir(change.Path)
		if swept[dir] {
			continue
		}
		swept[dir] = true
		entries, _ := os.ReadDir(dir)
		for _, entry := range entries {
			if !strings.HasPrefix(entry.Name(), draftPrefix) {
				continue
			}
			if info, err := entry.Info(); err == nil && time.Since(info.ModTime()) > abandoned {
				os.Remove(filepath.Join(dir, entry.Name()))
			}
		}
	}
}

// prune removes the folders for internal packages that changes have emptied.
func prune(changes []Change) {
	for _, change := range changes {
		path := "/" + filepath.ToSlash(change.Path)
		i := strings.LastIndex(path, "/"+genfile.InternalDir+"/")
		if change.New != nil || i < 0 {
			continue
		}
		dir := change.Path
		for range strings.Count(path[i+1:], "/") {
			dir = filepath.Dir(dir)
			if info, err := os.Lstat(dir); err == nil && info.IsDir() {
				os.Remove(dir) // which fails unless it is empty
			}
		}
	}
}

// cause leaves the name of a draft out of an error.
func cause(err error) error {
	if inner := errors.Unwrap(err); inner != nil {
		return inner
	}
	return err
}
