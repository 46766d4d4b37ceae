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
)

const confidence = 0.95

// A series holds the samples of one contender at one size, in the order of the
// rounds.
type series struct {
	code       string
	ns, allocs []float64
}

// A row sets a kernel against one rival, if it has any, at one size.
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
		if code == "baseline" {
			code = s.of.Baselines[0].Name
		}
		if contenders[k] == nil {
			keys = append(keys, k)
		}
		i := slices.IndexFunc(contenders[k], func(other *series) bool { return other.code == code })
		if i < 0 {
			i, contenders[k] = len(contenders[k]), append(contenders[k], &series{code: code})
		}
		seconds, _ := s.Value("sec/op")
		allocs, _ := s.Value("allocs/op")
		into := contenders[k][i]
		into.ns, into.allocs = append(into.ns, seconds*1e9), append(into.allocs, allocs)
	}
	var rows []row
	for _, k := range keys {
		last := len(contenders[k]) - 1
		ours, rivals := contenders[k][last], contenders[k][:last]
		if len(rivals) == 0 {
			rivals = []*series{nil}
		}
		for _, rival := range rivals {
			rows = append(rows, row{k.kernel, k.size, ours, rival})
		}
	}
	return rows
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
	return fmt.Sprintf("%s\t%.*f\t%.0f", s.code, decimals, ns, median(s.allocs).Center)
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
	return strings.TrimSuffix(fmt.Sprintf("%s/%s, %s", first.GetConfig("goos"), first.GetConfig("goarch"), first.GetConfig("cpu")), ", ")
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
