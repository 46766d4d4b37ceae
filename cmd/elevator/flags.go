package main

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"example.com/elevator/backend"
	"example.com/elevator/internal/limit"
)

// jsonFlag declares --json, which changes how diagnostics are printed.
func (c *call) jsonFlag() {
	c.flags.BoolVar(&c.json, "json", false, "print diagnostics as JSON, one per line")
}

// limitFlags declares the flags that set limits.
func (c *call) limitFlags(limits *limit.Set) {
	*limits = limits.OrDefaults()
	c.flags.Var((*amount)(&limits.Source), "max-source", "limit on the `bytes` of one source file")
	c.flags.Var((*amount)(&limits.Nesting), "max-nesting", "limit on the `levels` of brackets and blocks")
	c.flags.Var((*amount)(&limits.Steps), "max-steps", "limit on the `steps` of one evaluation")
	c.flags.Var((*amount)(&limits.Depth), "max-depth", "limit on the `levels` of evaluation and of generated code")
	c.flags.Var((*amount)(&limits.Memory), "max-memory", "limit on the `bytes` that a generator holds")
	c.flags.Var((*amount)(&limits.Printed), "max-printed", "limit on the `bytes` of a printed value")
	c.flags.Var((*amount)(&limits.Emitted), "max-emitted", "limit on the `operations` of one export")
}

// An amount is a positive number with an optional unit, such as 500M or 2GiB.
type amount int64

// units lists the larger of two similar units first.
var units = []struct {
	suffix string
	size   int64
}{{"GiB", 1 << 30}, {"G", 1e9}, {"MiB", 1 << 20}, {"M", 1e6}, {"KiB", 1 << 10}, {"K", 1e3}}

func (a *amount) Type() string { return "amount" }

func (a *amount) String() string {
	for _, unit := range units {
		if *a != 0 && int64(*a)%unit.size == 0 {
			return fmt.Sprint(int64(*a)/unit.size, unit.suffix)
		}
	}
	return fmt.Sprint(int64(*a))
}

func (a *amount) Set(text string) error {
	size := int64(1)
	for _, unit := range units {
		if digits, ok := strings.CutSuffix(text, unit.suffix); ok {
			text, size = digits, unit.size
			break
		}
	}
	n, err := strconv.ParseInt(strings.ReplaceAll(text, "_", ""), 10, 64)
	if err != nil || n <= 0 || n > math.MaxInt64/size {
		return errors.New("want a positive whole number, such as 5000, 500M or 2GiB")
	}
	*a = amount(n * size)
	return nil
}

// targetsFlag declares --targets, which leaves targets nil unless it is given.
func (c *call) targetsFlag(targets *[]string) {
	known := backend.Targets()
	c.flags.Var(&choices{chosen: targets, known: known, noun: "target"}, "targets",
		"the vector `paths` to generate: some of "+strings.Join(known, ",")+", or none (default all)")
}

// choices is a flag that takes a list of known names, or "all", or "none".
type choices struct {
	chosen *[]string
	known  []string
	noun   string
}

func (c *choices) Type() string   { return "list" }
func (c *choices) String() string { return strings.Join(*c.chosen, ",") }

func (c *choices) Set(text string) error {
	chosen := append([]string{}, *c.chosen...)
	for name := range strings.SplitSeq(text, ",") {
		switch name = strings.TrimSpace(name); {
		case name == "all":
			chosen = append(chosen, c.known...)
		case slices.Contains(c.known, name):
			chosen = append(chosen, name)
		case name != "none":
			return fmt.Errorf("no %s is called %q; choose from %s", c.noun, name, strings.Join(c.known, ", "))
		}
	}
	*c.chosen = chosen
	return nil
}

// defines holds the values of -D, by name.
type defines map[string]string

// defineFlag declares -D and returns the map that it fills.
func (c *call) defineFlag() map[string]string {
	values := defines{}
	c.flags.VarP(values, "define", "D", "give a constant another value, as `name=value`; repeatable")
	return values
}

func (d defines) Type() string   { return "define" }
func (d defines) String() string { return "" }

func (d defines) Set(text string) error {
	name, value, _ := strings.Cut(text, "=")
	name = strings.TrimSpace(name)
	if name == "" || strings.TrimSpace(value) == "" {
		return errors.New("want name=value")
	}
	d[name] = value
	return nil
}
