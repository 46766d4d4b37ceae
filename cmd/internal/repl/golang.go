package repl

import (
	"strings"

	"example.com/elevator/backend"
	"example.com/elevator/internal/core"
	"example.com/elevator/stage"
)

// showGo prints the Go files of an export that holds the expression.
func (l *loop) showGo(text string) error {
	def, err := l.definition(text)
	if err != nil {
		return err
	}
	named, program := *def, *l.checked.Core
	named.Name = "It"
	program.Exports = []*core.Export{{Def: &named}}

	config, done := l.interruptible()
	staged, err := stage.Run(&program, config)
	done()
	if err != nil {
		return err
	}
	output, err := backend.Generate(staged, backend.Config{Package: "main", Limits: l.Limits})
	if err != nil {
		return err
	}
	return l.show(withoutPreamble(string(output.Files[0].Content)), nil)
}

// withoutPreamble returns what follows the package clause of a Go file.
func withoutPreamble(file string) string {
	_, rest, _ := strings.Cut(file, "\npackage main\n")
	return strings.TrimSpace(rest)
}
