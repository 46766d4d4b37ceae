package main

import (
	"bytes"
	"context"
	"embed"
	"encoding/json"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"text/template"
)

//go:embed testdata
var parts embed.FS

var templates = template.Must(template.New("").Funcs(template.FuncMap{
	"title": func(name string) string { return strings.ToUpper(name[:1]) + name[1:] },
	"cType": func(name string) string { return cTypes[name] },
	"inC":   inC,
}).ParseFS(parts, "testdata/*.tmpl"))

// A module is the program that checks and times the loops, in a folder of its own.
type module struct {
	options
	ctx context.Context
	dir string
}

// command runs a program in dir, and returns its standard output.
func (m module) command(dir, name string, args ...string) ([]byte, error) {
	cmd := exec.CommandContext(m.ctx, name, args...)
	// At this level Go fuses no products, and so computes what Elevator does.
	cmd.Dir, cmd.Env = dir, append(cmd.Environ(), "GOAMD64=v1", "GOWORK=off", "GOFLAGS=-buildvcs=false")
	var stderr bytes.Buffer
	cmd.Stderr = &stderr
	out, err := cmd.Output()
	if err != nil {
		return nil, fmt.Errorf("%s: %w\n%s", name, err, &stderr)
	}
	return out, nil
}

// expand writes a file from its template.
func (m module) expand(file, name string, data any) error {
	var text bytes.Buffer
	if err := templates.ExecuteTemplate(&text, name+".tmpl", data); err != nil {
		return err
	}
	path := filepath.Join(m.dir, file)
	if err := os.MkdirAll(filepath.Dir(path), 0o777); err != nil {
		return err
	}
	return os.WriteFile(path, text.Bytes(), 0o666)
}

func (m module) write(loops []loop) error {
	files := []string{"go.mod", "harness.go", "plain.go", "kernels/loops.elev"}
	if m.clang != "" {
		files = append(files, "foreign.go")
	}
	for _, file := range files {
		if err := m.expand(file, filepath.Base(file), loops); err != nil {
			return err
		}
	}
	kernels, err := filepath.Abs(filepath.Join(m.dir, "kernels"))
	if err != nil {
		return err
	}
	_, err = m.command(m.root, "go", "run", "./cmd/elevator", "gen", "--standalone", "--package", "kernels", "--targets", m.targets, kernels)
	if err != nil || m.clang == "" {
		return err
	}
	for name, floats := range map[string]string{"exact": "-ffp-contract=off", "fast": "-ffast-math"} {
		source := filepath.Join("c", name+".c")
		err := m.expand(source, "loops.c", struct {
			Loops []loop
			Fast  bool
		}{loops, name == "fast"})
		if err != nil {
			return err
		}
		// Left alone, clang keeps to 256 bits on some processors that have 512.
		_, err = m.command(m.dir, m.clang, "-O3", "-fPIC", "-march="+m.march, "-mprefer-vector-width=512", floats, "-c", source, "-o", name+".syso")
		if err != nil {
			return err
		}
	}
	return nil
}

// measure checks the results, and returns each loop's best times over the link orders.
func (m module) measure() (map[string][]float64, error) {
	best := map[string][]float64{}
	for layout := range max(1, m.layouts) {
		if _, err := m.command(m.dir, "go", "build", fmt.Sprint("-ldflags=-randlayout=", layout+1), "-o", "harness.exe", "."); err != nil {
			return nil, err
		}
		harness := "." + string(filepath.Separator) + "harness.exe"
		if layout == 0 {
			if _, err := m.command(m.dir, harness, "check"); err != nil || m.layouts == 0 {
				return nil, err
			}
		}
		out, err := m.command(m.dir, harness, "time")
		if err != nil {
			return nil, err
		}
		var times map[string][]float64
		if err := json.Unmarshal(out, &times); err != nil {
			return nil, err
		}
		for name, ns := range times {
			if best[name] == nil {
				best[name] = slices.Clone(ns)
			}
			for i := range ns {
				best[name][i] = min(best[name][i], ns[i])
			}
		}
	}
	return best, nil
}
