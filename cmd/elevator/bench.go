package main

import (
	"errors"
	"fmt"
	"os"
	"regexp"
	"slices"
	"strings"
	"time"

	"golang.org/x/tools/go/packages"

	"example.com/elevator/cmd/internal/bench"
	"example.com/elevator/cmd/internal/comparison"
	"example.com/elevator/cmd/internal/driver"
	"example.com/elevator/cmd/internal/outdir"
	"example.com/elevator/cmd/internal/regen"
	"example.com/elevator/internal/genfile"
	"example.com/elevator/internal/source"
)

// maxSize keeps a slip of the finger from filling the memory.
const maxSize = 1 << 28

type benchOptions struct {
	bench.Config
	compiler    *driver.Config
	targets     []string
	run, svg    string
	asBenchstat bool
}

func benchCommand() command {
	return command{
		name:    "bench",
		args:    "[FLAGS] [PACKAGE]",
		summary: "time kernels against handwritten Go",
		details: `
Mark a Go function with "//elevator:baseline KERNEL". Bench checks that the two
give the same results and times them in turns. Each vector path that this processor
can run gets a row. Without a baseline, the rival is the portable path.

The arguments are built from the signature, unless a func(n int) that returns
them is marked "//elevator:setup KERNEL". Nothing in the package changes.`,
		prepare: func(c *call) func([]string) error {
			var o benchOptions
			c.flags.UintSliceVarP(&o.Sizes, "sizes", "n", []uint{2048}, "the `lengths` of the inputs, with commas between")
			c.flags.StringVar(&o.run, "run", "", "only the kernels whose names match this `regexp`")
			c.flags.IntVar(&o.Rounds, "count", 10, "the number of `rounds`; an uncertainty takes at least 6")
			c.flags.DurationVar(&o.Time, "benchtime", 50*time.Millisecond, "the `time` for each function in a round")
			c.flags.BoolVar(&o.asBenchstat, "benchstat", false, "print every sample, in the format that benchstat reads")
			c.flags.StringVar(&o.svg, "svg", "", "also draw the ratios into this `file`")
			c.targetsFlag(&o.targets)
			o.compiler = c.compilerFlags()
			return func(args []string) error { return c.bench(args, o) }
		},
	}
}

func (c *call) bench(args []string, o benchOptions) error {
	wanted, err := regexp.Compile(o.run)
	switch {
	case err != nil:
		return usagef("--run: %v", err)
	case len(args) > 1:
		return usagef("name one package")
	case o.Rounds < 1 || o.Time <= 0:
		return usagef("--count and --benchtime must be positive")
	case len(o.Sizes) == 0 || slices.Max(o.Sizes) > maxSize:
		return usagef("--sizes takes lengths up to %d", maxSize)
	}
	slices.Sort(o.Sizes)
	o.Sizes = slices.Compact(o.Sizes)
	if o.Dir, err = packageDir(append(args, ".")[0]); err != nil {
		return err
	}
	plan, err := c.planBench(o)
	if err != nil {
		return err
	}
	o.Overlay, o.Progress = plan.Changes, c.progress
	o.Comparisons = slices.DeleteFunc(plan.Comparisons, func(k comparison.Comparison) bool { return !wanted.MatchString(k.Name) })
	if len(o.Comparisons) == 0 {
		return source.Errorf(source.Span{}, "no kernel to time").Hintf("bench times the exports that are not tagged and that match --run")
	}
	ctx, stop := interruptible()
	defer stop()
	report, err := bench.Run(ctx, o.Config)
	if err != nil {
		return err
	}
	c.report(report.Skipped)
	if report.Empty() {
		return errors.New("no kernel to time")
	}
	return c.publish(report, o)
}

// packageDir returns the folder of a package given by folder or import path.
func packageDir(name string) (string, error) {
	if info, err := os.Stat(name); err == nil && info.IsDir() {
		return name, nil
	}
	found, err := packages.Load(&packages.Config{Mode: packages.NeedFiles}, name)
	switch {
	case err != nil:
		return "", err
	case len(found) != 1:
		return "", fmt.Errorf("%s matches %d packages; name one", name, len(found))
	case found[0].Dir == "" || strings.HasSuffix(name, ".elev"):
		return "", fmt.Errorf("%s is neither a folder nor a package", name)
	}
	return found[0].Dir, nil
}

// planBench compiles the package's sources as they are now, with their tests.
func (c *call) planBench(o benchOptions) (*regen.Plan, error) {
	paths, err := regen.SourcesOf(o.Dir)
	if err != nil {
		return nil, err
	}
	plan, diagnostics := regen.New(paths, regen.Options{Config: *o.compiler, Output: o.Dir, Tests: true, Linkage: regen.AsBefore, Targets: o.targets})
	if plan != nil {
		for _, change := range plan.Changes {
			if change.Old != nil && !strings.HasSuffix(change.Path, "_test.go") && !isSupport(change) {
				diagnostics = append(diagnostics, source.Warningf(source.Span{}, "%v; timing the code that the sources give now", change).
					Hintf("run go generate, or give bench the -D and --targets flags that gen gets"))
				break
			}
		}
	}
	return plan, c.report(diagnostics)
}

// isSupport reports whether change is to a support file, which tests may need more of.
func isSupport(change outdir.Change) bool {
	from, _ := genfile.Source(change.Old)
	return from == genfile.Runtime
}

func (c *call) publish(report *bench.Report, o benchOptions) error {
	write := report.WriteTable
	if o.asBenchstat {
		write = report.WriteBenchstat
	}
	if err := write(c.stdout); err != nil || o.svg == "" {
		return err
	}
	chart, err := report.Chart()
	if err != nil {
		return err
	}
	return os.WriteFile(o.svg, chart, 0o666)
}
