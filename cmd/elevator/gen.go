package main

import (
	"context"
	"fmt"
	"go/token"
	"os"
	"os/signal"
	"strings"
	"syscall"

	"example.com/elevator/backend"
	"example.com/elevator/cmd/internal/outdir"
	"example.com/elevator/cmd/internal/regen"
	"example.com/elevator/internal/source"
)

type genOptions struct {
	regen.Options
	check, explain bool
}

func genCommand() command {
	return command{
		name:    "gen",
		args:    "[FLAGS] [FILE...]",
		summary: "compile source files to Go",
		details: `
A folder stands for the .elev files in it, and the default is the current one.
NAME.elev gives NAME_elev.go beside it, and assembly where loops vectorise.
Outputs that are no longer needed are removed. If anything fails, no file changes.

Standalone output imports nothing of Elevator's, and shares the files
elevator_support*. It is the default unless the module requires Elevator.`,
		prepare: func(c *call) func([]string) error {
			var o genOptions
			c.flags.StringVarP(&o.Output, "output", "o", "", "write to this folder, or to this .go file, at `path`")
			c.flags.StringVar(&o.Package, "package", "", "the package's `name`, for a folder without Go files")
			standalone := c.flags.Bool("standalone", false, "copy what the output needs of the runtime into the package")
			c.targetsFlag(&o.Targets)
			c.flags.BoolVar(&o.check, "check", false, "write nothing; name the stale files and fail if there are any")
			c.flags.BoolVar(&o.explain, "explain", false, "say what became of each loop, and why")
			c.flags.BoolVar(&o.Tests, "tests", false, "also write NAME_elev_test.go, which compares kernels with their baselines")
			c.flags.Var(&choices{chosen: &o.Dump, known: backend.Passes(), noun: "pass"}, "dump", "print the program after these `passes`, with commas between, or all")
			config := c.compilerFlags()
			return func(paths []string) error {
				o.Config = *config
				if *standalone {
					o.Linkage = regen.Standalone
				} else if c.flags.Changed("standalone") {
					o.Linkage = regen.Imported
				}
				return c.gen(paths, o)
			}
		},
	}
}

func (c *call) gen(paths []string, o genOptions) error {
	if err := checkPackageName(o.Package); err != nil {
		return err
	}
	if strings.HasSuffix(o.Output, ".go") && !regen.Ordinary(o.Output) {
		return usagef("-o %s: the go command would not build a file of that name everywhere", o.Output)
	}
	if len(paths) == 0 {
		paths = []string{"."}
	}
	plan, diagnostics := regen.New(paths, o.Options)
	if err := c.report(diagnostics); err != nil {
		return err
	}
	for _, dump := range plan.Dumps {
		fmt.Fprintf(c.stdout, "== %s after %s ==\n%s\n", dump.Source, dump.Pass, dump.Text)
	}
	if o.explain {
		for _, loop := range plan.Loops {
			fmt.Fprintf(c.stdout, "%s: %v\n", loop.Span.Location(), loop)
		}
	}
	if o.check {
		return staleness(plan.Changes)
	}
	return apply(plan.Changes)
}

func checkPackageName(name string) error {
	if name != "" && (!token.IsIdentifier(name) || name == "_") {
		return usagef("--package %s: that is not a Go package name", name)
	}
	return nil
}

func staleness(changes []outdir.Change) error {
	var stale source.Diagnostics
	for _, change := range changes {
		stale = append(stale, source.Errorf(source.Span{}, "%v", change))
	}
	if len(stale) > 0 {
		stale[len(stale)-1].Hintf("run the same command without --check")
	}
	return stale.Err()
}

// apply holds interrupts back, so that one cannot leave half of the changes.
func apply(changes []outdir.Change) error {
	ctx, stop := interruptible()
	defer stop()
	return outdir.Apply(ctx, changes)
}

// interruptible returns a context that an interrupt ends in place of the process.
func interruptible() (context.Context, context.CancelFunc) {
	return signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM, syscall.SIGHUP)
}
