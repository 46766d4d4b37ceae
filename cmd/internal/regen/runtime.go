package regen

import (
	"errors"
	"go/parser"
	"os"
	"slices"
	"strconv"
	"strings"

	"golang.org/x/tools/go/packages"

	"example.com/elevator/cmd/internal/gomod"
	"example.com/elevator/internal/source"
)

// checkRuntime asks whether the package can import the runtime that its new
// outputs need. A module that does not require Elevator is an error. Anything
// else is a warning, since "go mod tidy" and "go mod vendor" mend it only once
// the imports are written.
func (t *target) checkRuntime(p *Plan) {
	imports := t.runtimeImports()
	if len(imports) == 0 {
		return
	}
	module := gomod.Find(t.dir)
	if module == nil {
		p.fail(source.Warningf(source.Span{}, "the output is in no Go module, and imports %s", imports[0]).
			Hintf("run: go mod init NAME && %s", gomod.AddCommand()))
		return
	}
	config := &packages.Config{Dir: module.Dir, Mode: packages.NeedName | packages.NeedImports | packages.NeedDeps}
	if !module.RequiresElevator {
		// Only a workspace can supply it, so there is nothing to download.
		config.Env = append(os.Environ(), "GOPROXY=off")
	}
	roots, err := packages.Load(config, imports...)
	found := slices.ContainsFunc(roots, func(pkg *packages.Package) bool { return pkg.Name != "" })
	if !found && !module.RequiresElevator {
		p.fail(source.Errorf(source.Span{}, "the generated code imports %s, but module %s does not require %s", imports[0], module.Path, gomod.Elevator).
			Hintf("add it with: %s", gomod.AddCommand()))
		return
	}
	for pkg := range packages.Postorder(roots) {
		if err == nil && len(pkg.Errors) > 0 {
			err = pkg.Errors[0]
		}
	}
	if err != nil {
		mend := "go mod tidy"
		if module.Vendored {
			mend += " && go mod vendor"
		}
		p.fail(source.Warningf(source.Span{}, "the generated code cannot import its runtime yet: %s", cause(err)).Hintf("run: %s", mend))
	}
}

// cause returns what the go command found wrong, without its advice.
func cause(err error) string {
	message := err.Error()
	if listed, ok := errors.AsType[packages.Error](err); ok {
		message = listed.Msg
	} else if _, stderr, ok := strings.Cut(message, "stderr: "); ok {
		message = stderr
	}
	message, _, _ = strings.Cut(message, "\n")
	message, _, _ = strings.Cut(message, "; to add")
	return message
}

func (t *target) runtimeImports() []string {
	var paths []string
	for _, j := range t.jobs {
		for _, file := range j.output.Files {
			for _, spec := range parse(file.Content, parser.ImportsOnly).Imports {
				if path, _ := strconv.Unquote(spec.Path.Value); strings.HasPrefix(path, gomod.Elevator+"/") {
					paths = append(paths, path)
				}
			}
		}
	}
	slices.Sort(paths)
	return slices.Compact(paths)
}
