// Package gomod knows how a user's module stands to Elevator's.
package gomod

import (
	"fmt"
	"os"
	"path/filepath"
	"runtime"
	"runtime/debug"
	"slices"
	"strings"

	"golang.org/x/mod/modfile"
)

// The paths of Elevator's module and of its command.
const (
	Elevator = "example.com/elevator"
	Tool     = Elevator + "/cmd/elevator"
)

// A Module is what a go.mod file says.
type Module struct {
	Dir, Path string
	// RequiresElevator holds for Elevator's own module too.
	RequiresElevator bool
	// HasTool says that "go tool elevator" works.
	HasTool  bool
	Vendored bool
	// Go is the version on the go line, as in "go1.22", or "".
	Go string
}

// Find returns the module that holds dir, or nil.
func Find(dir string) *Module {
	dir, err := filepath.Abs(dir)
	if err != nil {
		return nil
	}
	content, err := os.ReadFile(filepath.Join(dir, "go.mod"))
	if err != nil {
		if parent := filepath.Dir(dir); parent != dir {
			return Find(parent)
		}
		return nil
	}
	m := &Module{Dir: dir, Path: modfile.ModulePath(content)}
	_, err = os.Stat(filepath.Join(dir, "vendor", "modules.txt"))
	m.Vendored = err == nil
	file, err := modfile.Parse("go.mod", content, nil)
	if err != nil {
		// The go command says best what is wrong with the file.
		m.RequiresElevator = strings.Contains(string(content), Elevator)
		return m
	}
	m.RequiresElevator = m.Path == Elevator || slices.ContainsFunc(file.Require, func(r *modfile.Require) bool { return r.Mod.Path == Elevator })
	if file.Go != nil {
		m.Go = "go" + file.Go.Version
	}
	m.HasTool = slices.ContainsFunc(file.Tool, func(t *modfile.Tool) bool { return t.Path == Tool })
	return m
}

// Version returns the version of the running compiler, and whether that came
// from a module proxy rather than a checkout.
func Version() (version string, published bool) {
	info, ok := debug.ReadBuildInfo()
	if !ok || info.Main.Version == "" || info.Main.Replace != nil {
		return "(devel)", false
	}
	return info.Main.Version, info.Main.Sum != ""
}

// AddCommand returns the shell command that adds the running compiler, and so
// its runtime, to a module.
func AddCommand() string {
	if version, published := Version(); published {
		return fmt.Sprintf("go get -tool %s@%s", Tool, version)
	}
	checkout := "PATH/TO/CHECKOUT"
	if _, file, _, ok := runtime.Caller(0); ok && filepath.IsAbs(file) {
		if m := Find(filepath.Dir(file)); m != nil && m.Path == Elevator {
			checkout = m.Dir
		}
	}
	return fmt.Sprintf(`go mod edit -require %s@v0.0.0 -replace "%[1]s=%s" -tool %s && go mod tidy`, Elevator, checkout, Tool)
}
