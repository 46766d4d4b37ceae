package bench

import (
	"fmt"
	"io"
	"math"
	"slices"
	"strings"
	"text/tabwriter"

	"golang.org/x/perf/benchfmt"
	"golang.org/x/perf/benchmath"

	"example.com/elevator/backend"
	"example.com/elevator/cmd/internal/comparison"
)

const confidence = 0.95

// A series holds the samples of one contender at one size, in the order of the
// rounds.
type series struct {
	// code is its label in the benchmark, and name that in the table.
	code, name string
	ns, allocs []float64
}

// A row sets a path of a kernel against one rival, if it has any, at one size.
type row struct {
	kernel, size string
	ours, rival  *series
}

func (r *Report) rows() []row {
	type key struct{ kernel, size string }
	var keys []key
	contenders := map[key][]*series{}
	for _, s := range r.samples {
		_, parts := s.Name.Parts()
		k := key{s.of.Name, strings.TrimPrefix(string(parts[0]), "/n=")}
		code := strings.TrimPrefix(string(parts[1]), "/code=")
		if contenders[k] == nil {
			keys = append(keys, k)
		}
		i := slices.IndexFunc(contenders[k], func(other *series) bool { return other.code == code })
		if i < 0 {
			i, contenders[k] = len(contenders[k]), append(contenders[k], &series{code: code, name: nameOf(s.of, code)})
		}
		seconds, _ := s.Value("sec/op")
		allocs, _ := s.Value("allocs/op")
		into := contenders[k][i]
		into.ns, into.allocs = append(into.ns, seconds*1e9), append(into.allocs, allocs)
	}
	var rows []row
	for _, k := range keys {
		paths, rivals := sides(contenders[k])
		for _, rival := range rivals {
			for _, ours := range paths {
				rows = append(rows, row{k.kernel, k.size, ours, rival})
			}
		}
	}
	return rows
}

func nameOf(c *comparison.Comparison, code string) string {
	if code == "baseline" && len(c.Baselines) == 1 {
		return c.Baselines[0].Name
	}
	return code
}

// sides splits the contenders for a kernel into its paths and their rivals: the
// baselines, or else its portable path, or else nil.
func sides(contenders []*series) (paths, rivals []*series) {
	for _, s := range contenders {
		if s.code == "portable" || slices.Contains(backend.Targets(), s.code) {
			paths = append(paths, s)
		} else {
			rivals = append(rivals, s)
		}
	}
	switch {
	case len(rivals) > 0:
		return paths, rivals
	case len(paths) > 1:
		return paths[1:], paths[:1]
	}
	return paths, []*series{nil}
}

// median returns the median of values with its confidence interval, which is
// infinite if they are too few.
func median(values []float64) benchmath.Summary {
	return benchmath.AssumeNothing.Summary(benchmath.NewSample(slices.Clone(values), &benchmath.DefaultThresholds), confidence)
}

// ratio returns the rival's time over ours.
func (r row) ratio() benchmath.Summary {
	ratios := make([]float64, min(len(r.ours.ns), len(r.rival.ns)))
	for i := range ratios {
		ratios[i] = r.rival.ns[i] / r.ours.ns[i]
	}
	return median(ratios)
}

func (s *series) cells() string {
	if s == nil {
		return "-\t-\t-"
	}
	ns := median(s.ns).Center
	decimals := min(2, max(0, 3-int(math.Log10(max(ns, 1)))))
	return fmt.Sprintf("%s\t%.*f\t%.0f", s.name, decimals, ns, median(s.allocs).Center)
}

// Empty reports whether nothing was timed.
func (r *Report) Empty() bool { return len(r.samples) == 0 }

// WriteTable writes the medians and ratios for people to read.
func (r *Report) WriteTable(w io.Writer) error {
	table := tabwriter.NewWriter(w, 0, 0, 2, ' ', 0)
	fmt.Fprintln(table, "kernel\tsize\tpath\tns/op\tallocs/op\tagainst\tns/op\tallocs/op\tratio")
	for _, row := range r.rows() {
		ratio := "-"
		if row.rival != nil {
			summary := row.ratio()
			ratio = fmt.Sprintf("%.2fx ± %s", summary.Center, summary.PctRangeString())
		}
		fmt.Fprintf(table, "%s\t%s\t%s\t%s\t%s\n", row.kernel, row.size, row.ours.cells(), row.rival.cells(), ratio)
	}
	fmt.Fprintf(table, "\n%s.\nMedians; ratio is the rival's time over the kernel's, ± at %.0f%% confidence.\n", r.machine(), 100*confidence)
	return table.Flush()
}

func (r *Report) machine() string {
	first := r.samples[0]
	return strings.TrimRight(fmt.Sprintf("%s/%s, %s", first.GetConfig("goos"), first.GetConfig("goarch"), first.GetConfig("cpu")), ", ")
}

// WriteBenchstat writes every sample in the format of "go test -bench".
func (r *Report) WriteBenchstat(w io.Writer) error {
	writer := benchfmt.NewWriter(w)
	for _, s := range r.samples {
		if err := writer.Write(s.Result); err != nil {
			return err
		}
	}
	return nil
}
