package main

import (
	"bytes"
	"context"
	"fmt"
	"io"
	"io/fs"
	"math"
	"os"
	"path/filepath"
	"strings"

	"github.com/aymanbagabas/go-udiff"

	"example.com/elevator/cmd/internal/outdir"
	"example.com/elevator/cmd/internal/report"
	"example.com/elevator/frontend"
	"example.com/elevator/internal/source"
)

func fmtCommand() command {
	return command{
		name:    "fmt",
		args:    "[PATH...]",
		summary: "format source files",
		details: `
A folder stands for all the .elev files under it. Without a path, fmt reads
standard input. Without -w, -l or -d, it prints the formatted source.
With -d, the exit status is 1 if a file differs.`,
		prepare: func(c *call) func([]string) error {
			f := &formatter{call: c}
			c.flags.BoolVarP(&f.write, "write", "w", false, "write the result back to each file")
			c.flags.BoolVarP(&f.list, "list", "l", false, "list the files whose formatting differs")
			c.flags.BoolVarP(&f.diff, "diff", "d", false, "print diffs")
			c.jsonFlag()
			c.limitFlags(&f.limits)
			return f.run
		},
	}
}

// A formatter is one run of fmt.
type formatter struct {
	*call
	write, list, diff bool
	limits            frontend.Limits
	failed            bool
}

func (f *formatter) run(paths []string) error {
	if len(paths) == 0 {
		if f.write {
			return usagef("-w needs a file to write to")
		}
		f.note(f.format("<standard input>", f.stdin))
	}
	for _, path := range paths {
		if info, err := os.Stat(path); err == nil && info.IsDir() {
			f.folder(path)
		} else {
			f.note(f.file(path))
		}
	}
	if f.failed {
		return errReported
	}
	return nil
}

// note reports err, if any. The other files are formatted all the same.
func (f *formatter) note(err error) {
	if err != nil {
		f.failed = true
		report.New(f.stderr, report.Options{JSON: f.json}).Print(source.From(err))
	}
}

// folder formats the sources under dir, except for hidden ones.
func (f *formatter) folder(dir string) {
	// The separator makes the walk enter dir if that is a symbolic link.
	root := dir + string(filepath.Separator)
	f.note(filepath.WalkDir(root, func(path string, entry fs.DirEntry, err error) error {
		switch {
		case err != nil:
			f.note(err)
		case path != root && strings.HasPrefix(entry.Name(), "."):
			if entry.IsDir() {
				return filepath.SkipDir
			}
		case entry.Type().IsRegular() && filepath.Ext(path) == ".elev":
			f.note(f.file(path))
		}
		return nil
	}))
}

func (f *formatter) file(path string) error {
	file, err := os.Open(path)
	if err != nil {
		return err
	}
	defer file.Close()
	return f.format(path, file)
}

func (f *formatter) format(path string, in io.Reader) error {
	// One byte past the limit is enough to be refused.
	old, err := io.ReadAll(io.LimitReader(in, min(f.limits.Source, math.MaxInt32)+1))
	if err != nil {
		return err
	}
	formatted, err := frontend.Format(path, old, f.limits)
	if err != nil {
		return err
	}
	if !f.write && !f.list && !f.diff {
		_, err := f.stdout.Write(formatted)
		return err
	}
	if bytes.Equal(old, formatted) {
		return nil
	}
	if f.list {
		fmt.Fprintln(f.stdout, path)
	}
	if f.diff {
		f.failed = true
		fmt.Fprint(f.stdout, udiff.Unified(path+".orig", path, string(old), string(formatted)))
	}
	if !f.write {
		return nil
	}
	return replaceFile(path, old, formatted)
}

// replaceFile gives a file new content in one step, keeping links to it.
func replaceFile(path string, old, content []byte) error {
	path, err := filepath.EvalSymlinks(path)
	if err != nil {
		return err
	}
	if info, err := os.Stat(path); err == nil && !info.Mode().IsRegular() {
		return fmt.Errorf("cannot write %s: not a regular file", path)
	}
	// A nil New would remove the file.
	return outdir.Apply(context.Background(), []outdir.Change{{Path: path, Old: old, New: append([]byte{}, content...)}})
}
