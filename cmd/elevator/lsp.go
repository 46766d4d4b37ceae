package main

import "example.com/elevator/cmd/internal/lsp"

func lspCommand() command {
	return command{
		name:    "lsp",
		summary: "run the language server for an editor",
		details: "The server talks over standard input and output.",
		prepare: func(c *call) func([]string) error {
			options := lsp.Options{Version: moduleVersion(), Log: c.stderr}
			c.limitFlags(&options.Limits)
			c.flags.Bool("stdio", true, "has no effect; some editors always pass it")
			return func(args []string) error {
				if len(args) > 0 {
					return usagef("unexpected argument %q", args[0])
				}
				return lsp.Serve(c.stdin, c.stdout, options)
			}
		},
	}
}
