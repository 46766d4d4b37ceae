// Command loops times ordinary loops, of the kinds in TSVC and PolyBench, in
// Elevator, in plain Go and in C. Run it in the root of the repository:
//
//	go run ./examples/loops [FLAGS] [CASES.txt...]
//
// The default cases are those in the folder cases, whose format suite.go
// describes. docs/loops.md gives the method and the results.
package main

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"io"
	"math"
	"os"
	"os/signal"
	"regexp"
	"slices"
	"text/tabwriter"
)

// options are the choices of the command line.
type options struct {
	// root is the folder of the repository.
	root         string
	only         string
	clang, march string
	targets      string
	layouts      int
	keep         string
	files        []string
}

func main() {
	o := options{root: "."}
	flag.StringVar(&o.only, "only", "", "take only the loops whose names match this `regexp`")
	flag.StringVar(&o.clang, "clang", "clang", "the C `compiler`; empty to leave C out")
	flag.StringVar(&o.march, "march", "native", "the `processor` to compile C for; x86-64-v3 holds it to AVX2")
	flag.StringVar(&o.targets, "targets", "avx2,avx512,neon", "Elevator's vector `paths`, or none")
	flag.IntVar(&o.layouts, "layouts", 6, "how many link orders to time; 0 only checks the results")
	flag.StringVar(&o.keep, "keep", "", "build in this new `folder`, and leave it there")
	flag.Parse()
	o.files = flag.Args()

	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt)
	err := run(ctx, o, os.Stdout)
	stop()
	if err != nil {
		fmt.Fprintln(os.Stderr, "loops:", err)
		os.Exit(1)
	}
}

func run(ctx context.Context, o options, out io.Writer) error {
	only, err := regexp.Compile(o.only)
	if err != nil {
		return err
	}
	loops, err := readSuite(o.files)
	if err != nil {
		return err
	}
	loops = slices.DeleteFunc(loops, func(l loop) bool { return !only.MatchString(l.Name) })
	if len(loops) == 0 {
		return errors.New("no loop matches")
	}
	m := module{ctx: ctx, options: o, dir: o.keep}
	if o.keep != "" {
		err = os.Mkdir(o.keep, 0o777)
	} else {
		m.dir, err = os.MkdirTemp("", "loops")
		defer os.RemoveAll(m.dir)
	}
	if err != nil {
		return err
	}
	if err := m.write(loops); err != nil {
		return err
	}
	times, err := m.measure()
	if err != nil {
		return err
	}
	if o.layouts == 0 {
		_, err := fmt.Fprintf(out, "%d loops agree\n", len(loops))
		return err
	}
	return report(out, loops, times)
}

// rivals names the times after Elevator's own.
var rivals = []string{"Go", "clang"}

// report prints Elevator's time for each loop, and each rival's time over it.
func report(out io.Writer, loops []loop, times map[string][]float64) error {
	table := tabwriter.NewWriter(out, 0, 0, 2, ' ', tabwriter.AlignRight)
	ratios := make([][]float64, len(times[loops[0].Name])-1)
	for _, l := range loops {
		own := times[l.Name][0]
		fmt.Fprintf(table, "%s\t%.0f ns\t", l.Name, own)
		for i, ns := range times[l.Name][1:] {
			ratios[i] = append(ratios[i], ns/own)
			fmt.Fprintf(table, "%.2fx %s\t", ns/own, rivals[i])
		}
		fmt.Fprintln(table)
	}
	for _, summary := range []struct {
		name string
		of   func([]float64) float64
	}{{"geometric mean", geometricMean}, {"lowest", slices.Min[[]float64]}} {
		fmt.Fprintf(table, "%s\t\t", summary.name)
		for i, column := range ratios {
			fmt.Fprintf(table, "%.2fx %s\t", summary.of(column), rivals[i])
		}
		fmt.Fprintln(table)
	}
	return table.Flush()
}

func geometricMean(xs []float64) float64 {
	var logs float64
	for _, x := range xs {
		logs += math.Log(x)
	}
	return math.Exp(logs / float64(len(xs)))
}
