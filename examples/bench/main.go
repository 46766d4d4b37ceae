// Bench races the kernels of ../kernels against handwritten Go and against
// assembly libraries, after checking that all compute the same.
//
// Usage:
//
//	go run . [-only REGEXP] [-layouts N] [-rounds N] [-write PAGE.md]
//
// It prints Markdown tables. With -write it puts them into the page instead, and
// a chart beside it.
package main

import (
	"encoding/json"
	"errors"
	"flag"
	"fmt"
	"os"
	"os/exec"
	"regexp"
	"slices"
	"strings"
)

type options struct {
	only, page      string
	layouts, rounds int
	raw             bool
}

func main() {
	var o options
	flag.StringVar(&o.only, "only", "", "measure only the kernels that match this `regexp`")
	flag.IntVar(&o.layouts, "layouts", 16, "the `number` of builds to measure; 0 measures this one")
	flag.IntVar(&o.rounds, "rounds", 80, "the `number` of batches that each entry runs in each build")
	flag.StringVar(&o.page, "write", "", "rewrite the measurements in this Markdown `page`")
	flag.BoolVar(&o.raw, "json", false, "print the times as JSON")
	flag.Parse()
	if err := run(o); err != nil {
		fmt.Fprintln(os.Stderr, "bench:", err)
		os.Exit(1)
	}
}

func run(o options) error {
	wanted, err := regexp.Compile(o.only)
	if err != nil {
		return err
	}
	chosen := slices.DeleteFunc(contests(), func(c contest) bool { return !wanted.MatchString(c.name) })
	if len(chosen) == 0 {
		return errors.New("no kernel matches " + o.only)
	}
	times, err := measureAll(chosen, o)
	if err != nil {
		return err
	}
	if o.raw {
		return json.NewEncoder(os.Stdout).Encode(times)
	}
	var results []result
	for i, c := range chosen {
		results = append(results, result{c, times[i]})
	}
	if o.page != "" {
		return write(o.page, results)
	}
	for _, s := range sections(results) {
		fmt.Println(s.text)
	}
	return nil
}

func measureAll(chosen []contest, o options) (all []races, err error) {
	if o.layouts > 0 {
		return bestOfLayouts(o)
	}
	for _, c := range chosen {
		times, err := measure(c, max(o.rounds, 1))
		if err != nil {
			return nil, err
		}
		all = append(all, times)
	}
	return all, nil
}

// bestOfLayouts links this program in several orders, and keeps the best time of
// each entry. A short loop that happens to straddle a cache line can take twice
// as long, which would make a rival look worse than it is.
func bestOfLayouts(o options) (best []races, err error) {
	for layout := 1; layout <= o.layouts; layout++ {
		fmt.Fprintf(os.Stderr, "measuring build %d of %d\n", layout, o.layouts)
		cmd := exec.Command("go", "run", fmt.Sprint("-ldflags=-randlayout=", layout), "example.com/elevator/examples/bench",
			"-json", "-layouts=0", "-only="+o.only, fmt.Sprint("-rounds=", o.rounds))
		cmd.Stderr = os.Stderr
		out, err := cmd.Output()
		if err != nil {
			return nil, err
		}
		var times []races
		if err := json.Unmarshal(out, &times); err != nil {
			return nil, err
		}
		for i, earlier := range best {
			times[i].keepBest(earlier)
		}
		best = times
	}
	return best, nil
}

func write(path string, results []result) error {
	old, err := os.ReadFile(path)
	if err != nil {
		return err
	}
	page := string(old)
	for _, s := range sections(results) {
		if page, err = s.replace(page); err != nil {
			return fmt.Errorf("%s: %w", path, err)
		}
	}
	return errors.Join(
		os.WriteFile(path, []byte(page), 0o666),
		os.WriteFile(strings.TrimSuffix(path, ".md")+".svg", []byte(chart(results)), 0o666),
	)
}
