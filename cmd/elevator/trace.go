package main

import (
	"bufio"
	"cmp"

	"example.com/elevator/cmd/internal/driver"
	"example.com/elevator/cmd/internal/repl"
	"example.com/elevator/frontend"
)

func traceCommand() command {
	return command{
		name:    "trace",
		args:    "[FLAGS] FILE -e EXPR",
		summary: "print the small steps of an expression",
		details: `
Each step is shown with the name of its rule, and with the congruence rules that
lead to the place where it is taken, from the outside in. Those named in-... and
eval-... are steps of template reduction.`,
		prepare: func(c *call) func([]string) error {
			expr := c.flags.StringP("expr", "e", "", "the `expression` to trace")
			config := c.compilerFlags()
			return func(paths []string) error { return c.trace(paths, *expr, *config) }
		},
	}
}

func (c *call) trace(paths []string, text string, config driver.Config) error {
	if len(paths) != 1 || !c.flags.Changed("expr") {
		return usagef("name one file, and give the expression with -e")
	}
	unit, diagnostics := driver.Check(paths[0], config)
	if err := c.report(diagnostics); err != nil {
		return err
	}
	expr, err := frontend.ParseExprIn(unit.Syntax, "<expr>", text, config.Config)
	if err != nil {
		return err
	}
	def, err := unit.Checked.Expr(expr)
	if err != nil {
		return err
	}
	out := bufio.NewWriter(c.stdout)
	return cmp.Or(repl.Trace(out, def, config.Limits), out.Flush())
}
