package main

import (
	"example.com/elevator/backend"
	"example.com/elevator/cmd/internal/driver"
	"example.com/elevator/internal/source"
)

func checkCommand() command {
	return command{
		name:    "check",
		args:    "[FLAGS] FILE...",
		summary: "report the errors in source files",
		details: `
Check runs the generators and compiles the exports too, but writes nothing.
Warnings do not make it fail.`,
		prepare: func(c *call) func([]string) error {
			config := c.compilerFlags()
			return func(paths []string) error { return c.check(paths, *config) }
		},
	}
}

func (c *call) check(paths []string, config driver.Config) error {
	if len(paths) == 0 {
		return usagef("name the files to check")
	}
	var all source.Diagnostics
	for i, config := range config.Share(paths) {
		unit, diagnostics := driver.Check(paths[i], config)
		all = append(all, diagnostics...)
		if unit != nil {
			_, err := unit.Generate(backend.Config{})
			all = append(all, source.From(err)...)
		}
	}
	return c.report(all)
}
