// Package elevtest helps tests compile Elevator source and run the Go that
// comes of it.
//
// It is for the tests of this module alone, and may change in any release.
package elevtest

import (
	"bytes"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"testing"
)

// ModulePath is the import path of the root of a Module.
const ModulePath = "scratch"

// A Module is a temporary Go module that uses this checkout. It needs no
// network, since it requires nothing that the checkout does not.
type Module struct {
	Dir string
	// Env holds further settings for the go command, such as "GOARCH=arm64".
	Env []string

	t testing.TB
}

// NewModule returns a module without packages, removed when the test ends.
func NewModule(t testing.TB) *Module {
	t.Helper()
	m := &Module{Dir: t.TempDir(), t: t}
	if err := InitModule(m.Dir); err != nil {
		t.Fatal(err)
	}
	return m
}

// InitModule writes the go.mod and go.sum of a Module into dir.
func InitModule(dir string) error {
	mod, err := os.ReadFile(filepath.Join(Root(), "go.mod"))
	if err != nil {
		return err
	}
	sum, err := os.ReadFile(filepath.Join(Root(), "go.sum"))
	if err != nil {
		return err
	}
	first, requirements, _ := strings.Cut(string(mod), "\n")
	elevator := strings.Fields(first)[1]
	mod = fmt.Appendf(nil, "module %s\n%s\nrequire %s v0.0.0\n\nreplace %[3]s => %q\n", ModulePath, requirements, elevator, Root())
	if err := os.WriteFile(filepath.Join(dir, "go.mod"), mod, 0o666); err != nil {
		return err
	}
	return os.WriteFile(filepath.Join(dir, "go.sum"), sum, 0o666)
}

// Thorough reports whether ELEVATOR_THOROUGH asks for the slow checks too, such as
// those that compile the standard library for another processor.
func Thorough() bool { return os.Getenv("ELEVATOR_THOROUGH") != "" }

// Slow skips a test unless the run is Thorough.
func Slow(t testing.TB) {
	t.Helper()
	if !Thorough() {
		t.Skip("slow; set ELEVATOR_THOROUGH=1")
	}
}

// start is where the test began, before any t.Chdir.
var start, _ = os.Getwd()

// Root returns the folder of this checkout.
var Root = sync.OnceValue(func() string {
	for dir := start; dir != filepath.Dir(dir); dir = filepath.Dir(dir) {
		if _, err := os.Stat(filepath.Join(dir, "tests", "elevtest")); err == nil {
			return dir
		}
	}
	panic("elevtest: " + start + " is not in a checkout")
})

// Offline holds the settings that keep the go command to the module cache,
// whatever the user's own are.
var Offline = []string{"GOPROXY=off", "GOSUMDB=off", "GOWORK=off", "GOTOOLCHAIN=local", "GOFLAGS=-buildvcs=false"}

// Write writes a file at a slash-separated path in m, and returns its full path.
func (m *Module) Write(name, content string) string {
	m.t.Helper()
	path := filepath.Join(m.Dir, filepath.FromSlash(name))
	if err := os.MkdirAll(filepath.Dir(path), 0o777); err != nil {
		m.t.Fatal(err)
	}
	if err := os.WriteFile(path, []byte(content), 0o666); err != nil {
		m.t.Fatal(err)
	}
	return path
}

// With returns m with further settings for the go command.
func (m *Module) With(env ...string) *Module {
	return &Module{Dir: m.Dir, Env: slices.Concat(m.Env, env), t: m.t}
}

// Go runs the go command in m and returns its standard output. A failure ends
// the test.
func (m *Module) Go(args ...string) string {
	m.t.Helper()
	out, err := m.TryGo(args...)
	if err != nil {
		m.t.Fatal(err)
	}
	return out
}

// TryGo is like Go, but returns a failure, which holds all the output.
func (m *Module) TryGo(args ...string) (string, error) {
	cmd := exec.CommandContext(m.t.Context(), "go", args...)
	cmd.Dir = m.Dir
	cmd.Env = slices.Concat(cmd.Environ(), Offline, m.Env)
	var stderr bytes.Buffer
	cmd.Stderr = &stderr
	out, err := cmd.Output()
	if err != nil {
		err = fmt.Errorf("%s: %w\n%s%s", strings.Join(slices.Concat(m.Env, cmd.Args), " "), err, out, &stderr)
	}
	return string(out), err
}
