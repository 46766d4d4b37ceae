// Package driver runs the phases of the compiler in order, for the commands.
package driver

import (
	"slices"

	"example.com/elevator/backend"
	"example.com/elevator/check"
	"example.com/elevator/frontend"
	"example.com/elevator/internal/source"
	"example.com/elevator/internal/syntax"
	"example.com/elevator/stage"
)

// A Config holds the settings of all phases. The zero Config is ready to use.
type Config struct {
	frontend.Config
	// Progress, if set, is told which file a run is at and, now and then, how
	// many evaluation steps it has taken there.
	Progress func(path string, steps int64)
}

// A Unit is a file that is free of errors, with all that it requires.
type Unit struct {
	Syntax  *syntax.Program
	Checked *check.Result

	path   string
	config Config
}

// Check loads and checks the file at path. It goes on after syntax errors, so
// that one run reports as much as it can. The Unit is nil if any of the
// diagnostics is an error.
func Check(path string, config Config) (*Unit, source.Diagnostics) {
	u := &Unit{path: path, config: config}
	u.progress(0)
	program, loadErr := frontend.Load(path, config.Config)
	if program == nil {
		return nil, source.From(loadErr)
	}
	checked, checkErr := check.Program(program)
	diagnostics := slices.Concat(source.From(loadErr), source.From(checkErr), checked.Warnings)
	sortByPosition(diagnostics, program)
	if diagnostics.Err() != nil {
		return nil, diagnostics
	}
	u.Syntax, u.Checked = program, checked
	return u, diagnostics
}

func (u *Unit) progress(steps int64) {
	if u.config.Progress != nil {
		u.config.Progress(u.path, steps)
	}
}

func (u *Unit) stageConfig() stage.Config {
	return stage.Config{Limits: u.config.Limits, Progress: u.progress}
}

// Eval returns the printed value of an expression in the scope of u.
// Diagnostics show its positions under the given name.
func (u *Unit) Eval(name, text string) (string, error) {
	expr, err := frontend.ParseExprIn(u.Syntax, name, text, u.config.Config)
	if err != nil {
		return "", err
	}
	def, err := u.Checked.Expr(expr)
	if err != nil {
		return "", err
	}
	return stage.Eval(u.Checked.Core, def, u.stageConfig())
}

// Generate runs the exports of u and compiles them, under the limits of u. A
// file without exports gives no output.
func (u *Unit) Generate(config backend.Config) (*backend.Output, error) {
	if len(u.Checked.Core.Exports) == 0 {
		return &backend.Output{}, nil
	}
	staged, err := stage.Run(u.Checked.Core, u.stageConfig())
	if err != nil {
		return nil, err
	}
	config.Limits = u.config.Limits
	return backend.Generate(staged, config)
}
