// Bench races the kernels of ../kernels against handwritten Go and against
// assembly libraries, after checking that all compute the same.
//
// Usage:
//
//	go run . [-only REGEXP] [-rounds N] [-write PAGE.md]
//
// It prints Markdown tables. With -write it puts them into the page instead, and
// a chart beside it.
package main

import (
	"errors"
	"flag"
	"fmt"
	"os"
	"regexp"
	"strings"
)

func main() {
	only := flag.String("only", "", "measure only the kernels that match this `regexp`")
	rounds := flag.Int("rounds", 201, "the `number` of batches that each entry runs")
	page := flag.String("write", "", "rewrite the measurements in this Markdown `page`")
	flag.Parse()
	if err := run(*only, max(*rounds, 1), *page); err != nil {
		fmt.Fprintln(os.Stderr, "bench:", err)
		os.Exit(1)
	}
}

func run(only string, rounds int, page string) error {
	wanted, err := regexp.Compile(only)
	if err != nil {
		return err
	}
	var results []result
	for _, c := range contests() {
		if !wanted.MatchString(c.name) {
			continue
		}
		fmt.Fprintln(os.Stderr, "measuring", c.name)
		r, err := measure(c, rounds)
		if err != nil {
			return err
		}
		results = append(results, r)
	}
	if len(results) == 0 {
		return errors.New("no kernel matches " + only)
	}
	if page != "" {
		return write(page, results)
	}
	for _, s := range sections(results) {
		fmt.Println(s.text)
	}
	return nil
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
