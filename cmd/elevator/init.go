package main

import (
	"bytes"
	"cmp"
	_ "embed"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"text/template"

	"example.com/elevator/cmd/internal/gomod"
	"example.com/elevator/cmd/internal/outdir"
	"example.com/elevator/cmd/internal/regen"
	"example.com/elevator/frontend"
	"example.com/elevator/internal/source"
)

var (
	//go:embed starter/kernels.elev
	starterKernel []byte
	//go:embed starter/kernels.go.tmpl
	starterGo string
)

func initCommand() command {
	return command{
		name:    "init",
		args:    "[FLAGS] [FOLDER]",
		summary: "add a first kernel to a package",
		details: `
Init writes a kernel to kernels.elev, and its go:generate line and a baseline to
kernels.go. At the root of a module without Go files, that is a program that
calls the kernel. It overwrites nothing.`,
		prepare: func(c *call) func([]string) error {
			name := c.flags.String("package", "", "the package's `name`, for a folder without Go files")
			return func(args []string) error { return c.initialise(args, *name) }
		},
	}
}

func (c *call) initialise(args []string, name string) error {
	if len(args) > 1 {
		return usagef("name one folder")
	}
	if err := checkPackageName(name); err != nil {
		return err
	}
	dir := append(args, ".")[0]
	module := gomod.Find(dir)
	if module == nil {
		return source.Errorf(source.Span{}, "this is not in a Go module").Hintf("start one with: go mod init NAME")
	}
	changes, program, err := starter(dir, name, module)
	if err != nil {
		return err
	}
	if err := apply(changes); err != nil {
		return err
	}
	fmt.Fprintf(c.stdout, "Wrote %s and %s. Next:\n\n", changes[0].Path, changes[1].Path)
	if module.RequiresElevator && !module.HasTool {
		fmt.Fprintf(c.stdout, "\t%s\n", gomod.AddCommand())
	}
	if dir = filepath.Clean(dir); dir != "." {
		fmt.Fprintf(c.stdout, "\tcd %q\n", dir)
	}
	fmt.Fprintln(c.stdout, "\tgo generate")
	if program {
		fmt.Fprintln(c.stdout, "\tgo run .")
	}
	fmt.Fprintf(c.stdout, "\t%s bench\n", invocation(module))
	if _, err := exec.LookPath("elevator"); err != nil && !module.RequiresElevator {
		self, _ := os.Executable()
		return c.report(source.Diagnostics{source.Warningf(source.Span{}, "go generate will not find elevator, which is not on the PATH").
			Hintf("add %s to it", filepath.Dir(self))})
	}
	return nil
}

// invocation returns the command that runs Elevator in module.
func invocation(module *gomod.Module) string {
	if module.RequiresElevator {
		return "go tool elevator"
	}
	return "elevator"
}

// starter returns the files to add to dir, and whether they make a program.
func starter(dir, name string, module *gomod.Module) (changes []outdir.Change, program bool, err error) {
	pkg, err := frontend.ReadGoPackage(dir)
	if err != nil {
		return nil, false, err
	}
	if err := regen.CheckPackage(name, pkg); err != nil {
		return nil, false, err
	}
	if absolute, _ := filepath.Abs(dir); name == "" && absolute == module.Dir {
		name = "main"
	}
	data := struct {
		Package, Directive string
		Main               bool
	}{Package: cmp.Or(pkg.Name, name, regen.DefaultPackage(pkg.Path, dir))}
	data.Main = data.Package == "main" && !pkg.Taken["main"]
	if !generatesAll(dir) {
		data.Directive = invocation(module) + " gen"
	}
	var goFile bytes.Buffer
	if err := template.Must(template.New("").Parse(starterGo)).Execute(&goFile, data); err != nil {
		return nil, false, err
	}
	changes = []outdir.Change{
		{Path: filepath.Join(dir, "kernels.elev"), New: starterKernel},
		{Path: filepath.Join(dir, "kernels.go"), New: goFile.Bytes()},
	}
	for _, change := range changes {
		if _, err := os.Lstat(change.Path); !errors.Is(err, fs.ErrNotExist) {
			return nil, false, cmp.Or(err, fmt.Errorf("%s exists, and init overwrites nothing", change.Path))
		}
	}
	for _, name := range []string{"Smooth", "smoothByHand"} {
		if pkg.Taken[name] {
			return nil, false, fmt.Errorf("package %s already declares %s, which init would add", pkg.Name, name)
		}
	}
	return changes, data.Main, nil
}

var genDirective = regexp.MustCompile(`(?m)^//go:generate .*elevator(@\S+)? gen( +--[a-z]+(=\S+)?)*\s*$`)

// generatesAll reports whether the package has a directive for all its sources.
func generatesAll(dir string) bool {
	folder := os.DirFS(dir)
	names, _ := fs.Glob(folder, "*.go")
	for _, name := range names {
		if content, err := fs.ReadFile(folder, name); err == nil && genDirective.Match(content) {
			return true
		}
	}
	return false
}
