package regen

import (
	"errors"
	"go/parser"
	"go/version"
	"maps"
	"os"
	"path"
	"slices"
	"strings"

	"golang.org/x/tools/go/packages"

	"example.com/elevator/cmd/internal/gomod"
	"example.com/elevator/cmd/internal/outdir"
	"example.com/elevator/cmd/internal/standalone"
	"example.com/elevator/internal/goedit"
	"example.com/elevator/internal/source"
)

// A Linkage says how generated code reaches the runtime.
type Linkage int

const (
	// ByModule imports the runtime if the module has it, and is Standalone otherwise.
	ByModule Linkage = iota
	// AsBefore is Standalone if the package's output is so now, and ByModule otherwise.
	AsBefore
	// Standalone copies what the code needs into the package.
	Standalone
	// Imported imports the runtime.
	Imported
)

// oldestGo is the first version of the language that generated code is valid in.
const oldestGo = "go1.22"

// link gives the new outputs their runtime, and works out the support files
// that they and the outputs that stay need.
func (t *target) link(p *Plan) {
	module := gomod.Find(t.dir)
	if module != nil && len(t.exports) > 0 && version.IsValid(module.Go) && version.Compare(module.Go, oldestGo) < 0 {
		p.fail(source.Warningf(source.Span{}, "generated code needs Go 1.22, but the go.mod of %s says %s", module.Path, module.Go).
			Hintf("run: go mod edit -go=1.22"))
	}
	linkage := t.options.Linkage
	if linkage == AsBefore && slices.ContainsFunc(t.replaced, func(old outdir.File) bool { return old.Support }) {
		linkage = Standalone
	}
	detached := linkage == Standalone || !t.importRuntime(p, module, linkage == Imported)
	if !detached && len(t.kept) == 0 {
		return
	}
	support, err := standalone.New(t.pkg)
	if err != nil {
		p.fail(err)
		return
	}
	for _, file := range t.kept {
		support.Keep(parse(file.Content, parser.SkipObjectResolution))
	}
	for _, j := range t.jobs {
		for i, file := range j.output.Files {
			if detached && path.Ext(file.Name) == ".go" {
				j.output.Files[i].Content, err = support.Detach(file.Content)
				p.fail(err)
			}
		}
	}
	t.support, err = support.Files()
	p.fail(err)
}

// importRuntime reports whether the new outputs are to import the runtime: if
// the module has it, or if they must. That it cannot be imported yet is only a
// warning, since "go mod tidy" and "go mod vendor" mend that once the imports
// are written.
func (t *target) importRuntime(p *Plan, module *gomod.Module, must bool) bool {
	imports := t.runtimeImports()
	if len(imports) == 0 {
		return true
	}
	if module == nil {
		if must {
			p.fail(source.Warningf(source.Span{}, "the output is in no Go module, and imports %s", imports[0]).
				Hintf("run: go mod init NAME && %s", gomod.AddCommand()))
		}
		return must
	}
	config := &packages.Config{Dir: module.Dir, Mode: packages.NeedName | packages.NeedImports | packages.NeedDeps}
	if !module.RequiresElevator {
		// Only a workspace can supply it, so there is nothing to download.
		config.Env = append(os.Environ(), "GOPROXY=off")
	}
	roots, err := packages.Load(config, imports...)
	found := slices.ContainsFunc(roots, func(pkg *packages.Package) bool { return pkg.Name != "" })
	if !found && !module.RequiresElevator {
		if must {
			p.fail(source.Errorf(source.Span{}, "the generated code imports %s, but module %s does not require %s", imports[0], module.Path, gomod.Elevator).
				Hintf("leave out --standalone=false, or add it with: %s", gomod.AddCommand()))
		}
		return must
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
	return true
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
	imports := goedit.Imports{}
	for _, j := range t.jobs {
		for _, file := range j.output.Files {
			maps.Copy(imports, goedit.ImportsOf(parse(file.Content, parser.ImportsOnly)))
		}
	}
	return slices.DeleteFunc(slices.Sorted(maps.Keys(imports)), func(path string) bool { return !standalone.IsRuntime(path) })
}
