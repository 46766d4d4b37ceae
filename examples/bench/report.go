package main

import (
	"fmt"
	"os"
	"regexp"
	"runtime"
	"slices"
	"strings"
)

// A section is a part of the performance page that is measured, not written.
type section struct{ name, text string }

func sections(results []result) []section {
	return []section{
		{"machine", machine(results)},
		{"speed", speedTable(results)},
		{"sizes", sizeTable(results)},
		{"limits", limitTable(results)},
		{"losses", losses(results)},
	}
}

// replace returns page with s between the two comments that bear its name.
func (s section) replace(page string) (string, error) {
	opening, closing := "<!-- "+s.name+" -->\n", "<!-- end of "+s.name+" -->"
	before, rest, _ := strings.Cut(page, opening)
	_, after, found := strings.Cut(rest, closing)
	if !found {
		return "", fmt.Errorf("the page has no place for %q", s.name)
	}
	return before + opening + s.text + closing + after, nil
}

func machine(results []result) string {
	processor := "an unknown processor"
	info, _ := os.ReadFile("/proc/cpuinfo") // only Linux has it
	if m := regexp.MustCompile(`cpu family\s*: (.*)\nmodel\s*: (.*)\nmodel name\s*: (.*)`).FindSubmatch(info); m != nil {
		processor = fmt.Sprintf("%s (family %s, model %s)", m[3], m[1], m[2])
	}
	_, _, cycle := results[0].limits()
	return fmt.Sprintf("Measured on %s at %.1f GHz, %d cores, with %s on %s/%s.\n",
		processor, 1/cycle, runtime.NumCPU(), runtime.Version(), runtime.GOOS, runtime.GOARCH)
}

func table(rows [][]string) string {
	rule := append([]string{"---"}, slices.Repeat([]string{"--:"}, len(rows[0])-1)...)
	var text strings.Builder
	for _, row := range slices.Insert(rows, 1, rule) {
		fmt.Fprintf(&text, "| %s |\n", strings.Join(row, " | "))
	}
	return text.String()
}

func ratio(x float64) string {
	if x < 2 {
		return fmt.Sprintf("%.2f", x)
	}
	return fmt.Sprintf("%.1f", x)
}

// overLibrary returns how many times faster the kernel is than the best library.
func overLibrary(times []float64) float64 { return slices.Min(times[firstLibrary:]) / times[generated] }

func overHandwritten(times []float64) float64 { return times[handwritten] / times[generated] }

func (r result) hasLibrary() bool { return len(r.entries) > firstLibrary }

// bestLibrary returns the name of the library that is fastest on aligned slices.
func (r result) bestLibrary() string {
	times := r.aligned()[firstLibrary:]
	return r.entries[firstLibrary+slices.Index(times, slices.Min(times))].name
}

// worst returns the lower of a ratio on aligned and on misaligned slices.
func (r result) worst(of func([]float64) float64) float64 {
	return min(of(r.aligned()), of(r.misaligned()))
}

func (r result) portableRatio() float64 { return r.aligned()[handwritten] / r.aligned()[portable] }

func speedTable(results []result) string {
	rows := [][]string{{"Kernel", "ns per call", "Over handwritten Go", "Over the best library", "Best library", "Portable over handwritten"}}
	for _, r := range results {
		both := func(of func([]float64) float64) string {
			return ratio(of(r.aligned())) + " / " + ratio(of(r.misaligned()))
		}
		row := []string{r.name, fmt.Sprintf("%.0f / %.0f", r.aligned()[generated], r.misaligned()[generated]), both(overHandwritten), "", "", ratio(r.portableRatio())}
		if r.hasLibrary() {
			row[3], row[4] = both(overLibrary), r.bestLibrary()
		}
		rows = append(rows, row)
	}
	return table(rows)
}

func sizeTable(results []result) string {
	rows := [][]string{{"Kernel"}}
	for _, n := range otherSizes {
		rows[0] = append(rows[0], fmt.Sprint(n))
	}
	for _, r := range results {
		if r.bySize() != nil {
			row := []string{r.name}
			for _, x := range r.bySize() {
				row = append(row, ratio(x))
			}
			rows = append(rows, row)
		}
	}
	return table(rows)
}

// peakFlops is the float32 operations in a cycle of a core that starts two fused,
// or four separate, operations on eight lanes.
const peakFlops = 32

func limitTable(results []result) string {
	rows := [][]string{{"Kernel", "Rate", "Limit", "Share of the limit"}}
	for _, r := range results {
		n := float64(r.elements())
		own, copying, cycle := r.limits()
		add := func(rate, limit float64, unit, name string) {
			rows = append(rows, []string{r.name, fmt.Sprintf("%.0f %s", rate, unit), fmt.Sprintf("%s, %.0f %s", name, limit, unit), fmt.Sprintf("%.0f%%", 100*rate/limit)})
		}
		if r.bytes != 0 {
			add(r.bytes*n/own, r.bytes*n/copying, "GB/s", "`copy`")
		} else if r.flops != 0 {
			add(r.flops*n/own, peakFlops/cycle, "Gflop/s", "peak")
		}
	}
	return table(rows)
}

// noise is the ratio down to which two entries count as level.
const noise = 0.97

func losses(results []result) string {
	var text strings.Builder
	for _, r := range results {
		var lost []string
		note := func(x float64, format string, args ...any) {
			if x < noise {
				lost = append(lost, fmt.Sprintf(format, args...)+" ("+ratio(x)+")")
			}
		}
		if r.hasLibrary() {
			note(r.worst(overLibrary), "to the best library")
		}
		for i, x := range r.bySize() {
			note(x, "to handwritten Go at %d elements", otherSizes[i])
		}
		note(r.portableRatio(), "to handwritten Go on the portable path")
		if lost != nil {
			fmt.Fprintf(&text, "- %s loses %s.\n", r.name, strings.Join(lost, ", and "))
		}
	}
	if text.Len() == 0 {
		return "No kernel loses by more than the noise.\n"
	}
	return text.String()
}
