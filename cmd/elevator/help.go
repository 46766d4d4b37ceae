package main

import (
	"fmt"
	"io"
	"strings"

	"github.com/spf13/pflag"

	"example.com/elevator/internal/spell"
)

func helpCommand() command {
	return command{
		name:    "help",
		args:    "[COMMAND]",
		summary: "list the commands, or describe one",
		prepare: func(c *call) func([]string) error { return c.help },
	}
}

func (c *call) help(args []string) error {
	if len(args) == 0 {
		printOverview(c.stdout)
		return nil
	}
	if len(args) > 1 {
		return usagef("name one command")
	}
	cmd, err := findCommand(args[0])
	if err != nil {
		return err
	}
	return c.dispatch(cmd, []string{"--help"})
}

func findCommand(name string) (command, error) {
	switch name {
	case "-h", "-help", "--help":
		name = "help"
	case "-version", "--version":
		name = "version"
	}
	var names []string
	for _, cmd := range commands() {
		if cmd.name == name {
			return cmd, nil
		}
		names = append(names, cmd.name)
	}
	if closest, ok := spell.Closest(name, names); ok {
		return command{}, usagef("unknown command %q; did you mean %s?", name, closest)
	}
	return command{}, usagef("unknown command %q", name)
}

func printOverview(w io.Writer) {
	fmt.Fprint(w, "Elevator compiles typed generators to specialised Go.\n\nUsage: elevator COMMAND [ARGUMENTS]\n\nCommands:\n")
	for _, cmd := range commands() {
		fmt.Fprintf(w, "  %-8s %s\n", cmd.name, cmd.summary)
	}
	fmt.Fprint(w, "\nRun 'elevator help COMMAND' for more about one of them.\n")
}

func printUsage(w io.Writer, cmd command, flags *pflag.FlagSet) {
	fmt.Fprintln(w, strings.TrimSpace("Usage: elevator "+cmd.name+" "+cmd.args))
	fmt.Fprintf(w, "\n%s%s.\n", strings.ToUpper(cmd.summary[:1]), cmd.summary[1:])
	if cmd.details != "" {
		fmt.Fprintf(w, "\n%s\n", strings.TrimSpace(cmd.details))
	}
	if flags.HasFlags() {
		const noise = "[=true|false]"
		fmt.Fprintf(w, "\nFlags:\n%s", strings.ReplaceAll(flags.FlagUsages(), noise, strings.Repeat(" ", len(noise))))
	}
}
