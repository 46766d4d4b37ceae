package main

// A case is a line "=== NAME SETTING...", its body in Elevator, a line "---" and
// its body in Go. Both bodies have the arrays a to e, a permutation ix of 0 .. n,
// and the integers n and k. They must work for any n from 3, and for k + 2 too.
// A Go body that ends with a return gives an element of a float type, or an int.
//
//	type=float32  the elements: also float64, int32, int16 or uint8
//	lo=-1 hi=1    the range of their random values
//	n=4003 k=1    the size that is timed, and k
//	nest          the arrays have n rows of n elements
//	diagonal      n is added to the diagonal of a
//	fast          the export is fast, and C has -ffast-math

import (
	"embed"
	"errors"
	"flag"
	"fmt"
	"io"
	"io/fs"
	"os"
	"slices"
	"strings"
)

//go:embed cases/*.txt
var builtIn embed.FS

// A loop is one case.
type loop struct {
	Name, Elevator, Go   string
	Type                 string
	Lo, Hi               float64
	N, K                 int
	Nest, Diagonal, Fast bool
}

// Result returns the Go type of the result.
func (l loop) Result() string {
	if strings.HasPrefix(l.Type, "float") {
		return l.Type
	}
	return "int"
}

// readSuite returns the loops in files, or else the built-in ones.
func readSuite(files []string) (loops []loop, err error) {
	read := os.ReadFile
	if len(files) == 0 {
		read = builtIn.ReadFile
		files, _ = fs.Glob(builtIn, "cases/*.txt") // the pattern is valid
	}
	for _, file := range files {
		text, err := read(file)
		if err != nil {
			return nil, err
		}
		for _, source := range strings.Split("\n"+string(text), "\n=== ")[1:] {
			l, err := parseLoop(source)
			if err == nil && slices.ContainsFunc(loops, func(other loop) bool { return other.Name == l.Name }) {
				err = errors.New("the name is taken")
			}
			if err != nil {
				return nil, fmt.Errorf("%s: case %s: %w", file, l.Name, err)
			}
			loops = append(loops, l)
		}
	}
	return loops, nil
}

func parseLoop(source string) (l loop, err error) {
	heading, bodies, _ := strings.Cut(source, "\n")
	var settings string
	l.Name, settings, _ = strings.Cut(heading, " ")

	set := flag.NewFlagSet(l.Name, flag.ContinueOnError)
	set.SetOutput(io.Discard)
	set.StringVar(&l.Type, "type", "float32", "")
	set.Float64Var(&l.Lo, "lo", -1, "")
	set.Float64Var(&l.Hi, "hi", 1, "")
	set.IntVar(&l.N, "n", 4003, "")
	set.IntVar(&l.K, "k", 1, "")
	set.BoolVar(&l.Nest, "nest", false, "")
	set.BoolVar(&l.Diagonal, "diagonal", false, "")
	set.BoolVar(&l.Fast, "fast", false, "")
	for setting := range strings.FieldsSeq(settings) {
		if err := set.Parse([]string{"-" + setting}); err != nil {
			return l, fmt.Errorf("bad setting %s", setting)
		}
	}
	if cTypes[l.Type] == "" || l.Type == "int" {
		return l, fmt.Errorf("bad setting type=%s", l.Type)
	}

	var found bool
	l.Elevator, l.Go, found = strings.Cut(strings.TrimSpace(bodies), "\n---\n")
	if !found {
		return l, errors.New("no line --- between two bodies")
	}
	if last := l.Go[strings.LastIndex(l.Go, "\n")+1:]; !strings.HasPrefix(last, "return ") {
		l.Elevator, l.Go = l.Elevator+";\n0", l.Go+"\nreturn 0"
	}
	return l, nil
}
