package main

import (
	"example.com/elevator/cmd/internal/driver"
	"example.com/elevator/cmd/internal/report"
	"example.com/elevator/internal/source"
)

// compilerFlags declares the flags of a command that compiles source, and
// returns the Config that they fill.
func (c *call) compilerFlags() *driver.Config {
	config := &driver.Config{Progress: c.showProgress}
	config.Defines = c.defineFlag()
	c.jsonFlag()
	c.limitFlags(&config.Limits)
	return config
}

func (c *call) showProgress(path string, steps int64) {
	if steps == 0 {
		c.progress.Set("%s", path)
	} else {
		c.progress.Set("%s: %.1f million steps", path, float64(steps)/1e6)
	}
}

// report prints diagnostics, and returns errReported if any is an error.
func (c *call) report(diagnostics source.Diagnostics) error {
	c.progress.Clear()
	diagnostics = driver.Distinct(diagnostics)
	report.New(c.stderr, report.Options{JSON: c.json}).Print(diagnostics)
	if diagnostics.Err() != nil {
		return errReported
	}
	return nil
}
