package repl

import (
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"
	"unicode"

	"example.com/elevator/check"
	"example.com/elevator/internal/core"
	"example.com/elevator/internal/limit"
	"example.com/elevator/internal/source"
	"example.com/elevator/stage"
)

// A command is an input that starts with a colon. Any prefix of its name will do.
type command struct {
	name, arg, summary string
	run                func(l *loop, arg string) error
}

func commands() []command {
	return []command{
		{":type", "EXPR", "print the type of an expression", (*loop).showType},
		{":go", "EXPR", "print the Go that exporting an expression gives", (*loop).showGo},
		{":trace", "EXPR", "print the small steps of an expression", (*loop).showTrace},
		{":load", "FILE", "start over from a file", (*loop).loadFile},
		{":reload", "", "start over from the same file", func(l *loop, _ string) error { return l.load(l.Path) }},
		{":help", "", "print this help", (*loop).showHelp},
		{":quit", "", "leave, as Ctrl-D does", func(l *loop, _ string) error { l.done = true; return nil }},
	}
}

func isCommand(text string) bool { return strings.HasPrefix(strings.TrimSpace(text), ":") }

func splitCommand(text string) (cmd *command, arg string, err error) {
	text = strings.TrimSpace(text)
	word := text
	if i := strings.IndexFunc(text, unicode.IsSpace); i >= 0 {
		word, arg = text[:i], strings.TrimSpace(text[i:])
	}
	for _, cmd := range commands() {
		if len(word) < 2 || !strings.HasPrefix(cmd.name, word) {
			continue
		}
		if (arg == "") != (cmd.arg == "") {
			return nil, "", errors.New(strings.TrimSpace("usage: " + cmd.name + " " + cmd.arg))
		}
		return &cmd, arg, nil
	}
	return nil, "", source.Errorf(source.Span{}, "there is no command %s", word).Hintf(":help lists the commands")
}

func (l *loop) showHelp(string) error {
	var help strings.Builder
	help.WriteString("An expression is evaluated. Declarations end in ;; and may shadow earlier ones.\n")
	help.WriteString("An unfinished input goes on in the next line; a blank line ends it.\n\n")
	for _, cmd := range commands() {
		fmt.Fprintf(&help, "  %-12s  %s\n", cmd.name+" "+cmd.arg, cmd.summary)
	}
	return l.show(help.String(), nil)
}

func (l *loop) loadFile(path string) error {
	l.Path = path
	return l.load(path)
}

func (l *loop) showType(text string) error {
	def, err := l.definition(text)
	if err != nil {
		return err
	}
	return l.show(core.TypeFormat{}.Type(def.Type), nil)
}

func (l *loop) showTrace(text string) error {
	def, err := l.definition(text)
	if err != nil {
		return err
	}
	return Trace(l.Out, def, l.Limits)
}

// Trace prints the small steps of def, each below the name of its rule.
func Trace(w io.Writer, def *core.Def, limits limit.Set) error {
	for step, err := range stage.Trace(def, stage.Config{Limits: limits}) {
		if err != nil {
			return err
		}
		heading := ""
		if step.Rule != "" {
			heading = "--> " + step.Rule + path(step.Under) + "\n"
		}
		if _, err := fmt.Fprintf(w, "%s    %s\n", heading, strings.ReplaceAll(step.Term, "\n", "\n    ")); err != nil {
			return err
		}
	}
	return nil
}

// path lists the congruences of a step, but for the middle of a long list.
func path(rules []string) string {
	const ends = 4
	if len(rules) == 0 {
		return ""
	}
	if len(rules) > 2*ends+1 {
		rules = slices.Concat(rules[:ends], []string{"..."}, rules[len(rules)-ends:])
	}
	return " (under " + strings.Join(rules, ", ") + ")"
}

// complete offers the commands and the global names that the word before the cursor may become.
func (l *loop) complete(line string, cursor int) (head string, words []string, tail string) {
	before, tail := string([]rune(line)[:cursor]), string([]rune(line)[cursor:])
	head = strings.TrimRightFunc(before, func(r rune) bool {
		return unicode.IsLetter(r) || unicode.IsDigit(r) || r == '_' || r == '\''
	})
	if head == ":" {
		head = ""
		for _, cmd := range commands() {
			words = append(words, cmd.name)
		}
	} else {
		for _, symbol := range check.Symbols(l.program) {
			if symbol.Global {
				words = append(words, symbol.Name)
			}
		}
	}
	words = slices.DeleteFunc(words, func(word string) bool { return !strings.HasPrefix(word, before[len(head):]) })
	slices.Sort(words)
	return head, slices.Compact(words), tail
}
