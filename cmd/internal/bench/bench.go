// Package bench runs the comparisons of a package's kernels and sums them up.
//
// The tests that "gen --tests" would write are compiled through an overlay, so
// nothing touches the package. The test binary then runs in short rounds, each
// of which times every contender once. A ratio is taken within a round, where
// both sides met the same load on the machine and the same placement in memory,
// and the spread of those ratios is its uncertainty.
package bench

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
	"time"

	"golang.org/x/perf/benchfmt"

	"example.com/elevator/cmd/internal/comparison"
	"example.com/elevator/cmd/internal/outdir"
	"example.com/elevator/cmd/internal/progress"
	"example.com/elevator/internal/source"
	"example.com/elevator/runtime/kerneltest"
)

// A Config says what to measure, and for how long.
type Config struct {
	// Dir is the package's folder, and Overlay how its files differ for the run.
	Dir         string
	Overlay     []outdir.Change
	Comparisons []comparison.Comparison
	Sizes       []uint
	// Rounds is the number of samples of each contender, and Time the length of one.
	Rounds   int
	Time     time.Duration
	Progress *progress.Line
}

// A Report holds the samples of a run.
type Report struct {
	// Skipped warns of the kernels for which there were no inputs.
	Skipped source.Diagnostics
	samples []sample
}

type sample struct {
	*benchfmt.Result
	of *comparison.Comparison
}

// Run checks that the contenders agree, and then times them.
func Run(ctx context.Context, config Config) (*Report, error) {
	scratch, err := os.MkdirTemp("", "elevator-bench-")
	if err != nil {
		return nil, err
	}
	defer os.RemoveAll(scratch)
	r := &runner{Config: config, ctx: ctx, scratch: scratch, binary: filepath.Join(scratch, "bench.exe")}
	report, err := r.run()
	if ctx.Err() != nil {
		return nil, context.Cause(ctx)
	}
	return report, err
}

type runner struct {
	Config
	ctx             context.Context
	scratch, binary string
}

func (r *runner) run() (*Report, error) {
	r.Progress.Set("building")
	if err := r.build(); err != nil {
		return nil, err
	}
	report := &Report{}
	var timed []*comparison.Comparison
	var failures source.Diagnostics
	for i, c := range r.Comparisons {
		r.Progress.Set("checking %s", c.Name)
		out, err := r.test("-test.v", "-test.run=^"+c.Test+"$")
		switch {
		case err != nil:
			failures = append(failures, source.Errorf(c.Span, "%s: %s", c.Name, logged(out, err)))
		case bytes.Contains(out, []byte("--- SKIP: ")):
			report.Skipped = append(report.Skipped, source.Warningf(c.Span, "%s is left out: %s", c.Name, logged(out, nil)))
		default:
			timed = append(timed, &r.Comparisons[i])
		}
	}
	if len(failures) > 0 {
		return nil, failures
	}
	for round := range r.Rounds {
		for _, c := range timed {
			r.Progress.Set("round %d of %d: %s", round+1, r.Rounds, c.Name)
			out, err := r.test("-test.run=^$", "-test.bench=^"+c.Benchmark+"$", "-test.benchtime="+r.Time.String())
			if err != nil {
				return nil, source.Errorf(c.Span, "%s: %s", c.Name, logged(out, err))
			}
			for reader := benchfmt.NewReader(bytes.NewReader(out), c.Name); reader.Scan(); {
				if result, ok := reader.Result().(*benchfmt.Result); ok {
					report.samples = append(report.samples, sample{result.Clone(), c})
				}
			}
		}
	}
	return report, nil
}

func (r *runner) build() error {
	overlay := struct{ Replace map[string]string }{map[string]string{}}
	for i, change := range r.Overlay {
		// The go command takes these paths as relative to its own folder.
		name, err := filepath.Rel(r.Dir, change.Path)
		if err != nil {
			return err
		}
		overlay.Replace[name] = ""
		if change.New != nil {
			overlay.Replace[name] = filepath.Join(r.scratch, fmt.Sprint(i, "-", filepath.Base(name)))
			if err := os.WriteFile(overlay.Replace[name], change.New, 0o666); err != nil {
				return err
			}
		}
	}
	description, err := json.Marshal(overlay)
	if err != nil {
		return err
	}
	path := filepath.Join(r.scratch, "overlay.json")
	if err := os.WriteFile(path, description, 0o666); err != nil {
		return err
	}
	build := r.command("go", "test", "-c", "-vet=off", "-overlay="+path, "-o", r.binary, ".")
	build.Env = append(build.Environ(), "GOTMPDIR="+r.scratch)
	if out, err := build.CombinedOutput(); err != nil {
		return fmt.Errorf("the package and its tests do not build: %w\n%s", err, bytes.TrimSpace(out))
	}
	return nil
}

func (r *runner) test(args ...string) ([]byte, error) {
	sizes := make([]string, len(r.Sizes))
	for i, n := range r.Sizes {
		sizes[i] = strconv.FormatUint(uint64(n), 10)
	}
	cmd := r.command(r.binary, args...)
	cmd.Env = append(cmd.Environ(), kerneltest.SizesVariable+"="+strings.Join(sizes, ","))
	return cmd.CombinedOutput()
}

func (r *runner) command(name string, args ...string) *exec.Cmd {
	cmd := exec.CommandContext(r.ctx, name, args...)
	cmd.Dir, cmd.WaitDelay = r.Dir, time.Second
	return cmd
}

var logLine = regexp.MustCompile(`(?m)^ +.+_test\.go:\d+: (.*)$`)

// logged returns what a test said or, if it crashed, how its output began.
func logged(out []byte, crash error) string {
	if match := logLine.FindSubmatch(out); match != nil {
		return string(match[1])
	}
	head, _, _ := bytes.Cut(out, []byte("\n\ngoroutine "))
	return errors.Join(crash, errors.New(string(head))).Error()
}
