package main

import (
	"fmt"
	"math"
	"os"
	"regexp"
	"runtime"
	"slices"
	"strings"

	"example.com/elevator/examples/internal/contest"
)

// A section is a part of a page that is measured, not written.
type section struct{ name, text string }

// rewrite puts each section that has text between the two comments that bear its name.
func rewrite(path string, sections []section) error {
	old, err := os.ReadFile(path)
	if err != nil {
		return err
	}
	page, placed := string(old), false
	for _, s := range sections {
		opening, closing := "<!-- "+s.name+" -->\n", "<!-- end of "+s.name+" -->"
		before, rest, _ := strings.Cut(page, opening)
		if _, after, found := strings.Cut(rest, closing); found && s.text != "" {
			page, placed = before+opening+s.text+closing+after, true
		}
	}
	if !placed {
		return fmt.Errorf("%s has no place for any measurement", path)
	}
	return os.WriteFile(path, []byte(page), 0o666)
}

func machine() string {
	processor := "an unknown processor"
	info, _ := os.ReadFile("/proc/cpuinfo") // only Linux has it
	if m := regexp.MustCompile(`cpu family\s*: (.*)\nmodel\s*: (.*)\nmodel name\s*: (.*)`).FindSubmatch(info); m != nil {
		processor = fmt.Sprintf("%s (family %s, model %s)", m[3], m[1], m[2])
	}
	return fmt.Sprintf("Measured on one core of %s, with %s on %s/%s.\n", processor, runtime.Version(), runtime.GOOS, runtime.GOARCH)
}

// table returns rows under a header, or nothing without rows. The last column holds names if named is set.
func table(header []string, rows [][]string, named bool) string {
	if len(rows) == 0 {
		return ""
	}
	rule := append([]string{"---"}, slices.Repeat([]string{"--:"}, len(header)-1)...)
	if named {
		rule[len(rule)-1] = "---"
	}
	var text strings.Builder
	for _, row := range slices.Concat([][]string{header, rule}, rows) {
		fmt.Fprintf(&text, "| %s |\n", strings.Join(row, " | "))
	}
	return text.String()
}

// ratio shows a ratio, and nothing for zero.
func ratio(x float64) string {
	switch {
	case x == 0:
		return ""
	case x < 2:
		return fmt.Sprintf("%.2f", x)
	}
	return fmt.Sprintf("%.1f", x)
}

// geometricMean leaves out the results for which there is no ratio.
func geometricMean(results []result, of func(result) float64) float64 {
	var sum, count float64
	for _, r := range results {
		if x := of(r); x != 0 {
			sum, count = sum+math.Log(x), count+1
		}
	}
	if count == 0 {
		return 0
	}
	return math.Exp(sum / count)
}

func speedTable(noun string, results []result) string {
	header := []string{noun, "Size", "ns per call"}
	var columns []func(result) float64
	for i, path := range contest.Paths {
		header = append(header, path.Name+" over Go")
		columns = append(columns, func(r result) float64 { return r.overGo(i, 0) })
	}
	header = append(header, "Over the best library", "Library")
	columns = append(columns, func(r result) float64 {
		_, x := r.overLibrary()
		return x
	})
	var rows [][]string
	for _, r := range results {
		row := []string{r.Name, fmt.Sprint(r.Size), fmt.Sprintf("%.0f", r.times[0][0])}
		for _, column := range columns {
			row = append(row, ratio(column(r)))
		}
		library, _ := r.overLibrary()
		rows = append(rows, append(row, library))
	}
	if len(results) > 1 {
		row := []string{"Geometric mean", "", ""}
		for _, column := range columns {
			row = append(row, ratio(geometricMean(results, column)))
		}
		rows = append(rows, append(row, ""))
	}
	return table(header, rows, true)
}

// sizeTable shows the ratio to plain Go on the best path.
func sizeTable(results []result) string {
	header := []string{"Kernel"}
	for _, n := range append(shortSizes, usualSize) {
		header = append(header, fmt.Sprint(n, " elements"))
	}
	var rows [][]string
	for _, r := range results {
		row := []string{r.Name}
		for size := range r.times {
			row = append(row, ratio(r.overGo(0, size)))
		}
		rows = append(rows, row)
	}
	return table(header, rows, false)
}

// headlines names the jobs that most Go programmers know.
var headlines = map[string]string{
	"IndexByte":    "Find a byte",
	"Base64Encode": "Base64",
	"ChaCha20":     "ChaCha20",
	"GFMulXor":     "Reed-Solomon multiply",
	"Softmax":      "Softmax",
	"MatMul":       "Matrix product",
}

func headlineTable(results []result) string {
	var rows [][]string
	for _, r := range results {
		if title, ok := headlines[r.Name]; ok {
			library, x := r.overLibrary()
			rows = append(rows, []string{title, ratio(r.overGo(0, 0)), ratio(x), library})
		}
	}
	return table([]string{"Job", "Over plain Go", "Over the best library", "Library"}, rows, true)
}
