package main

import (
	"example.com/elevator/cmd/internal/repl"
	"example.com/elevator/internal/source"
)

func replCommand() command {
	return command{
		name:    "repl",
		args:    "[FLAGS] [FILE]",
		summary: "try expressions and declarations, one at a time",
		details: `
The inputs see the definitions of FILE. ":type EXPR" prints a type, ":go EXPR"
the Go for an expression, and ":help" lists the other commands. Piped input is
answered without prompts, and the exit status is 1 if any of it failed.`,
		prepare: func(c *call) func([]string) error {
			config := repl.Config{In: c.stdin, Out: c.stdout, Report: func(ds source.Diagnostics) { _ = c.report(ds) }}
			c.limitFlags(&config.Limits)
			return func(paths []string) error {
				if len(paths) > 1 {
					return usagef("name at most one file")
				}
				if len(paths) == 1 {
					config.Path = paths[0]
				}
				if err := repl.Run(config); err != repl.ErrFailed {
					return err
				}
				return errReported
			}
		},
	}
}
