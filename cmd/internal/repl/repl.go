// Package repl is the interactive loop: it reads expressions, declarations and
// commands, and answers each in turn.
package repl

import (
	"errors"
	"fmt"
	"io"
	"strings"

	"example.com/elevator/internal/limit"
	"example.com/elevator/internal/source"
)

const (
	prompt       = "elevator> "
	continuation = "      ... "
)

// A Config says where a loop reads and writes.
type Config struct {
	// Path is the file to load first, if any.
	Path   string
	Limits limit.Set
	In     io.Reader
	Out    io.Writer
	// Report prints errors and warnings.
	Report func(source.Diagnostics)
}

// ErrFailed ends a loop in which an input failed, unless it came from a terminal.
var ErrFailed = errors.New("some of the input failed")

type loop struct {
	Config
	session
	failed, done bool
}

// Run answers inputs until there are no more.
func Run(config Config) error {
	l := &loop{Config: config, session: session{limits: config.Limits}}
	if !l.report(l.load(l.Path)) {
		// The session stays usable, and ":reload" tries the file again.
		l.report(l.load(""))
	}
	lines, interactive := openLines(l.In, l.Out, l.complete)
	defer lines.Close()
	if interactive {
		fmt.Fprintln(l.Out, "Type an expression, a declaration that ends in ;; or :help.")
	}
	for !l.done {
		text, err := l.read(lines)
		if err != nil && err != io.EOF {
			return err
		}
		l.answer(text)
		l.done = l.done || err == io.EOF
	}
	if l.failed && !interactive {
		return ErrFailed
	}
	return nil
}

// read returns one input: lines up to a blank one, or until no more is wanted.
func (l *loop) read(lines lineReader) (string, error) {
	text := ""
	for next := prompt; ; next = continuation {
		line, err := lines.Prompt(next)
		if err == errCancelled {
			return "", nil
		}
		if err != nil || strings.TrimSpace(line) == "" {
			return text, err
		}
		if text += line + "\n"; int64(len(text)) > l.Limits.OrDefaults().Source || !l.wantsMore(text) {
			return text, nil
		}
	}
}

func (l *loop) wantsMore(text string) bool {
	if cmd, arg, _ := splitCommand(text); cmd != nil {
		_, err := l.parseExpr(arg)
		return cmd.arg == "EXPR" && arg != "" && endsEarly(err)
	} else if isCommand(text) {
		return false
	}
	if strings.HasSuffix(strings.TrimSpace(text), terminator) {
		return false
	}
	_, err := l.parse(text)
	return endsEarly(err)
}

// endsEarly reports whether a syntax error is only that the text stops.
func endsEarly(err error) bool {
	if err == nil {
		return false
	}
	at := source.From(err)[0].Span
	return at.File != nil && isBlank(at.File.Text[at.Start:])
}

// isBlank reports whether text holds nothing but line comments.
func isBlank(text string) bool {
	for line := range strings.Lines(text) {
		if line = strings.TrimSpace(line); line != "" && !strings.HasPrefix(line, "--") {
			return false
		}
	}
	return true
}

func (l *loop) answer(text string) {
	switch {
	case isBlank(text):
	case isCommand(text):
		cmd, arg, err := splitCommand(text)
		if err == nil {
			err = cmd.run(l, arg)
		}
		l.report(err)
	default:
		l.report(l.enter(text))
	}
}

// enter evaluates an expression, or takes in declarations.
func (l *loop) enter(text string) error {
	in, err := l.parse(text)
	if endsEarly(err) {
		if ended, endedErr := l.parse(text + terminator); endedErr == nil {
			in, err = ended, nil
		}
	}
	switch {
	case err != nil:
		return err
	case in.expr == nil:
		return l.declare(in.declarations)
	}
	return l.show(l.value(in.expr))
}

func (l *loop) show(text string, err error) error {
	if err == nil {
		_, err = fmt.Fprintln(l.Out, strings.TrimSuffix(text, "\n"))
	}
	return err
}

// report prints errors and warnings, and returns whether there was no error.
func (l *loop) report(err error) bool {
	diagnostics := source.From(err)
	l.Report(diagnostics)
	ok := diagnostics.Err() == nil
	l.failed = l.failed || !ok
	return ok
}
