package elevtest

import (
	"bytes"
	"context"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"testing"

	"example.com/elevator/runtime/cpu"
)

// A Path is one way through generated code: the portable Go, or the assembly of
// one target.
type Path struct {
	// Name is "portable", or that of the target.
	Name string
	// Emulator is the command that runs programs for this path, if the host cannot.
	Emulator string

	arch, godebug string
}

func (p Path) String() string {
	if p.Emulator != "" {
		return p.Name + " (emulated)"
	}
	return p.Name
}

// Paths returns the paths that this machine can run, the portable one first, and
// logs which they are. Two variables of the environment change the list:
//
//	ELEVATOR_PATHS=avx2,neon  keeps only those beside the portable one, and fails if one cannot run
//	ELEVATOR_AVX512_EXEC=CMD  names an emulator for hosts without AVX-512
func Paths(t testing.TB) []Path {
	t.Helper()
	wanted := strings.FieldsFunc(os.Getenv("ELEVATOR_PATHS"), func(r rune) bool { return r == ',' })
	qemu, _ := exec.LookPath("qemu-aarch64-static")
	targets := []struct {
		Path
		native bool
	}{
		{Path{Name: "avx2", arch: "amd64", godebug: "cpu.avx512f=off"}, cpu.AVX2},
		{Path{Name: "avx512", arch: "amd64", Emulator: os.Getenv("ELEVATOR_AVX512_EXEC")}, cpu.AVX512},
		{Path{Name: "neon", arch: "arm64", Emulator: qemu}, cpu.NEON},
	}
	paths := []Path{{Name: "portable", arch: runtime.GOARCH, godebug: portable[runtime.GOARCH]}}
	var skipped []string
	for _, target := range targets {
		if target.native {
			target.Emulator = ""
		}
		if (target.native || target.Emulator != "") && (len(wanted) == 0 || slices.Contains(wanted, target.Name)) {
			paths = append(paths, target.Path)
		} else {
			skipped = append(skipped, target.Name)
		}
	}
	for _, name := range wanted {
		if !slices.ContainsFunc(paths, func(p Path) bool { return p.Name == name }) {
			t.Fatalf("ELEVATOR_PATHS names %s, but this machine runs only %v", name, paths)
		}
	}
	t.Logf("paths: %v; skipped: %v", paths, skipped)
	return paths
}

// portable holds the GODEBUG that turns off the assembly of each architecture.
var portable = map[string]string{"amd64": "cpu.avx2=off", "arm64": "cpu.asimd=off"}

// A Program is a main package of a Module. It is built once for each
// architecture, when a path first needs it.
type Program struct {
	module *Module
	build  []string
	// files holds the executable for each architecture and emulator.
	files map[string]string
}

// Program returns the main package that the arguments of go build name.
func (m *Module) Program(args ...string) *Program {
	return &Program{module: m, build: args, files: map[string]string{}}
}

// Build returns the executable for a path.
func (p *Program) Build(path Path) (string, error) {
	key := path.arch + " " + path.Emulator
	if file, ok := p.files[key]; ok {
		return file, nil
	}
	module := p.module
	if path.Emulator != "" {
		module = module.With("GOOS=linux", "GOARCH="+path.arch, "CGO_ENABLED=0")
	}
	if path.Emulator != "" && path.arch == "amd64" {
		// Go's newer collector uses instructions that Bochs gets wrong.
		module = module.With("GOEXPERIMENT=nogreenteagc")
	}
	file := filepath.Join(module.t.TempDir(), "program.exe")
	// Without DWARF, linking takes half the time.
	if _, err := module.TryGo(append([]string{"build", "-ldflags=-w", "-o", file}, p.build...)...); err != nil {
		return "", err
	}
	p.files[key] = file
	return file, nil
}

// Run runs p on a path, and returns its standard output. The error of a program
// that fails holds its standard error.
func (p *Program) Run(ctx context.Context, path Path, stdin []byte, args ...string) (string, error) {
	file, err := p.Build(path)
	if err != nil {
		return "", err
	}
	cmd := exec.CommandContext(ctx, file, args...)
	if path.Emulator != "" {
		cmd = exec.CommandContext(ctx, path.Emulator, append([]string{file}, args...)...)
	}
	var stderr bytes.Buffer
	cmd.Dir, cmd.Stdin, cmd.Stderr = p.module.Dir, bytes.NewReader(stdin), &stderr
	cmd.Env = append(cmd.Environ(), "GODEBUG="+path.godebug)
	out, err := cmd.Output()
	if err != nil {
		err = fmt.Errorf("on %s: %w\n%s", path, err, &stderr)
	}
	return string(out), err
}

// RunOnEachPath runs the main package pkg on each of Paths, and returns its
// standard output. The test ends unless it succeeds and prints the same on all.
func (m *Module) RunOnEachPath(pkg string, args ...string) string {
	m.t.Helper()
	program := m.Program(pkg)
	var want string
	for i, path := range Paths(m.t) {
		got, err := program.Run(m.t.Context(), path, nil, args...)
		switch {
		case err != nil:
			m.t.Fatalf("%v\n%s", err, got)
		case i == 0:
			want = got
		case got != want:
			m.t.Fatalf("%s differs from the portable path: %s", path, firstDifference(got, want))
		}
	}
	return want
}

// firstDifference shows the first line in which two texts differ.
func firstDifference(got, want string) string {
	gotLines, wantLines := append(strings.Split(got, "\n"), "(the end)"), append(strings.Split(want, "\n"), "(the end)")
	i := 0
	for i < min(len(gotLines), len(wantLines))-1 && gotLines[i] == wantLines[i] {
		i++
	}
	return fmt.Sprintf("line %d is\n%.2000s\nwant\n%.2000s", i+1, gotLines[i], wantLines[i])
}
