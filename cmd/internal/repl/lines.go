package repl

import (
	"bufio"
	"io"
	"os"
	"path/filepath"
	"strings"

	"github.com/peterh/liner"
	"golang.org/x/term"
)

// A lineReader gives lines without their ends, and then io.EOF.
type lineReader interface {
	Prompt(prompt string) (string, error)
	io.Closer
}

// errCancelled is the answer to a prompt at which the user pressed Ctrl-C.
var errCancelled = liner.ErrPromptAborted

func openLines(in io.Reader, out io.Writer, complete liner.WordCompleter) (lines lineReader, interactive bool) {
	if in != os.Stdin || out != os.Stdout || !term.IsTerminal(int(os.Stdin.Fd())) || !term.IsTerminal(int(os.Stdout.Fd())) {
		return pipe{bufio.NewReader(in)}, false
	}
	e := editor{liner.NewLiner()}
	e.SetCtrlCAborts(true)
	e.SetMultiLineMode(true)
	e.SetTabCompletionStyle(liner.TabPrints)
	e.SetWordCompleter(complete)
	e.withHistory(os.O_RDONLY, func(f *os.File) { e.ReadHistory(f) })
	return e, true
}

// A pipe reads lines without prompts.
type pipe struct{ *bufio.Reader }

func (p pipe) Prompt(string) (string, error) {
	line, err := p.ReadString('\n')
	if err == io.EOF && line != "" {
		err = nil
	}
	return strings.TrimRight(line, "\r\n"), err
}

func (pipe) Close() error { return nil }

// An editor reads lines from the terminal, and keeps them from run to run.
type editor struct{ *liner.State }

func (e editor) Prompt(prompt string) (string, error) {
	line, err := e.State.Prompt(prompt)
	if strings.TrimSpace(line) != "" {
		e.AppendHistory(line)
	}
	return line, err
}

func (e editor) Close() error {
	e.withHistory(os.O_WRONLY|os.O_CREATE|os.O_TRUNC, func(f *os.File) { e.WriteHistory(f) })
	return e.State.Close()
}

// withHistory calls use on the history file. The loop does without one that cannot be had.
func (editor) withHistory(flag int, use func(*os.File)) {
	cache, err := os.UserCacheDir()
	if err != nil || os.MkdirAll(filepath.Join(cache, "elevator"), 0o700) != nil {
		return
	}
	if f, err := os.OpenFile(filepath.Join(cache, "elevator", "history"), flag, 0o600); err == nil {
		defer f.Close()
		use(f)
	}
}
