package main

import (
	"fmt"
	"runtime"

	"example.com/elevator/cmd/internal/gomod"
)

func versionCommand() command {
	return command{
		name:    "version",
		summary: "print the version",
		prepare: func(c *call) func([]string) error { return c.version },
	}
}

func (c *call) version(args []string) error {
	if len(args) > 0 {
		return usagef("unexpected argument %q", args[0])
	}
	_, err := fmt.Fprintf(c.stdout, "elevator %s %s %s/%s\n", moduleVersion(), runtime.Version(), runtime.GOOS, runtime.GOARCH)
	return err
}

func moduleVersion() string {
	version, _ := gomod.Version()
	return version
}
