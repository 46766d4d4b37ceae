// Elevator compiles typed generators to specialised Go.
//
// Usage:
//
//	elevator COMMAND [ARGUMENTS]
//
// "elevator help" lists the commands. A package usually runs it through
//
//	//go:generate elevator gen
//
// The exit status is 1 for bad input and 2 for a wrong command line.
package main

import (
	"errors"
	"fmt"
	"io"
	"os"
	"runtime/debug"
	"strings"

	"github.com/spf13/pflag"

	"example.com/elevator/cmd/internal/progress"
	"example.com/elevator/cmd/internal/report"
	"example.com/elevator/internal/source"
)

// commands returns every command, in the order of the help.
func commands() []command {
	return []command{
		initCommand(),
		genCommand(),
		checkCommand(),
		evalCommand(),
		benchCommand(),
		traceCommand(),
		replCommand(),
		fmtCommand(),
		lspCommand(),
		versionCommand(),
		helpCommand(),
	}
}

// A command is one verb of the command line.
type command struct {
	name, args string
	// summary is its line in the list of commands, and details is the rest of
	// its own help.
	summary, details string
	// prepare declares its flags, and returns what to run once they are parsed.
	prepare func(c *call) func(args []string) error
}

// A call is one run of a command.
type call struct {
	flags          *pflag.FlagSet
	stdin          io.Reader
	stdout, stderr io.Writer
	progress       *progress.Line
	json           bool
}

// A usageError is a mistake in the command line.
type usageError struct{ error }

func usagef(format string, args ...any) error {
	return usageError{fmt.Errorf(format, args...)}
}

// errReported ends a command that has already said what is wrong.
var errReported = errors.New("failure already reported")

const (
	exitFailure = 1
	exitUsage   = 2
)

func main() {
	paceCollector()
	c := &call{stdin: os.Stdin, stdout: os.Stdout, stderr: os.Stderr}
	c.progress = progress.New(c.stderr)
	os.Exit(c.run(os.Args[1:]))
}

func (c *call) run(args []string) (status int) {
	defer func() {
		if failure := recover(); failure != nil {
			c.reportBug(failure)
			status = exitFailure
		}
	}()
	if len(args) == 0 {
		printOverview(c.stderr)
		return exitUsage
	}
	cmd, err := findCommand(args[0])
	if err == nil {
		err = c.dispatch(cmd, args[1:])
	}
	if _, wrong := errors.AsType[usageError](err); wrong {
		fmt.Fprintf(c.stderr, "%s: %v\nRun '%s' for usage.\n",
			strings.TrimSpace("elevator "+cmd.name), err, strings.TrimSpace("elevator help "+cmd.name))
		return exitUsage
	}
	if err == nil {
		return 0
	}
	if err != errReported {
		c.progress.Clear()
		report.New(c.stderr, report.Options{JSON: c.json}).Print(source.From(err))
	}
	return exitFailure
}

func (c *call) dispatch(cmd command, args []string) error {
	run := c.prepare(cmd)
	switch err := c.flags.Parse(args); {
	case errors.Is(err, pflag.ErrHelp):
		printUsage(c.stdout, cmd, c.flags)
		return nil
	case err != nil:
		return usageError{err}
	}
	return run(c.flags.Args())
}

func (c *call) prepare(cmd command) func(args []string) error {
	c.flags = pflag.NewFlagSet(cmd.name, pflag.ContinueOnError)
	c.flags.SortFlags = false
	c.flags.SetOutput(io.Discard)
	return cmd.prepare(c)
}

func (c *call) reportBug(failure any) {
	c.progress.Clear()
	fmt.Fprintf(c.stderr, "elevator: internal error: %v\n", failure)
	if os.Getenv("ELEVATOR_DEBUG") != "" {
		c.stderr.Write(debug.Stack())
		return
	}
	fmt.Fprintln(c.stderr, "This is a bug in Elevator, not in your program. ELEVATOR_DEBUG=1 shows where it happened.")
}
