package main

import (
	"fmt"

	"example.com/elevator/cmd/internal/driver"
)

func evalCommand() command {
	return command{
		name:    "eval",
		args:    "[FLAGS] FILE -e EXPR",
		summary: "print the value of an expression",
		details: `
EXPR sees the definitions of FILE. The value of a generator applied to its
static arguments is the template that it makes.`,
		prepare: func(c *call) func([]string) error {
			expr := c.flags.StringP("expr", "e", "", "the `expression` to evaluate")
			config := c.compilerFlags()
			return func(paths []string) error { return c.eval(paths, *expr, *config) }
		},
	}
}

func (c *call) eval(paths []string, expr string, config driver.Config) error {
	if len(paths) != 1 {
		return usagef("name one file")
	}
	if !c.flags.Changed("expr") {
		return usagef("give the expression with -e")
	}
	unit, diagnostics := driver.Check(paths[0], config)
	if err := c.report(diagnostics); err != nil {
		return err
	}
	value, err := unit.Eval("<expr>", expr)
	if err != nil {
		return err
	}
	c.progress.Clear()
	_, err = fmt.Fprintln(c.stdout, value)
	return err
}
