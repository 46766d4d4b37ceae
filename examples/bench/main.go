// Bench races the kernels of ../jobs and ../kernels against plain Go and against
// assembly libraries, after checking that all compute the same.
//
// Usage:
//
//	go run [-tags clibs] . [-only REGEXP] [-time DURATION] [-misaligned] [-write PAGE.md]...
//
// It prints Markdown tables. With -write it also puts each into the pages that have
// a place for it. The tag clibs adds FFTW and OpenBLAS, which must be installed.
package main

import (
	"errors"
	"flag"
	"fmt"
	"io"
	"os"
	"regexp"
	"runtime"
	"time"

	"example.com/elevator/examples/internal/contest"
)

type options struct {
	only       string
	time       time.Duration
	misaligned bool
	pages      []string
}

func main() {
	var o options
	flag.StringVar(&o.only, "only", "", "measure only the kernels that match this `regexp`")
	flag.DurationVar(&o.time, "time", time.Second, "how long each race lasts")
	flag.BoolVar(&o.misaligned, "misaligned", false, "start slices off a cache line")
	flag.Func("write", "rewrite the measurements in this Markdown `page`; may be repeated", func(page string) error {
		o.pages = append(o.pages, page)
		return nil
	})
	flag.Parse()
	// Some libraries would use every core.
	runtime.GOMAXPROCS(1)
	if err := run(o, os.Stdout); err != nil {
		fmt.Fprintln(os.Stderr, "bench:", err)
		os.Exit(1)
	}
}

// shortSizes are where the cost of a call shows.
var shortSizes = []int{4, 16}

func run(o options, out io.Writer) error {
	wanted, err := regexp.Compile(o.only)
	if err != nil {
		return err
	}
	var failures []error
	measured := 0
	measure := func(contests []contest.Contest, sizes ...int) (results []result) {
		for _, c := range contests {
			if !wanted.MatchString(c.Name) || len(sizes) > 0 && c.Fixed {
				continue
			}
			r, err := race(c, sizes, o)
			if err != nil {
				failures = append(failures, err)
				continue
			}
			results, measured = append(results, r), measured+1
		}
		return results
	}
	jobs := measure(jobContests())
	sections := []section{
		{"machine", machine()},
		{"headline", headlineTable(jobs)},
		{"jobs", speedTable("Job", jobs)},
		{"kernels", speedTable("Kernel", measure(kernelContests()))},
		{"sizes", sizeTable(measure(kernelContests(), append(shortSizes, usualSize)...))},
		{"clibs", speedTable("Kernel", measure(clibContests()))},
	}
	if err := errors.Join(failures...); err != nil {
		return err
	}
	if measured == 0 {
		return errors.New("no kernel matches " + o.only)
	}
	for _, s := range sections {
		if s.text != "" {
			fmt.Fprintln(out, s.text)
		}
	}
	for _, page := range o.pages {
		if err := rewrite(page, sections); err != nil {
			return err
		}
	}
	return nil
}
