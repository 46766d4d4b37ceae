package bench

import (
	"encoding/xml"
	"fmt"
	"strings"
	"testing"

	"golang.org/x/perf/benchfmt"

	"example.com/elevator/cmd/internal/comparison"
)

// drifting is a run on a machine that slows down threefold, while the kernel
// stays four times as fast as its baseline.
func drifting() *Report {
	text := "goos: linux\ngoarch: amd64\ncpu: A <fast> one\n"
	for _, ns := range []int{100, 120, 140, 200, 200, 260, 280, 300} {
		text += fmt.Sprintf("BenchmarkK/n=64/code=baseline-2 1 %d ns/op 2 allocs/op\n", 4*ns)
		text += fmt.Sprintf("BenchmarkK/n=64/code=avx2-2 1 %d ns/op 0 allocs/op\n", ns)
		text += "BenchmarkK/n=8/code=portable-2 1 1.5 ns/op 0 allocs/op\n"
	}
	return reportOf(text)
}

func reportOf(text string) *Report {
	of := &comparison.Comparison{Kernel: comparison.Kernel{Name: "K"}, Baselines: []comparison.Baseline{{Name: "plain"}}}
	report := &Report{}
	for reader := benchfmt.NewReader(strings.NewReader(text), ""); reader.Scan(); {
		report.samples = append(report.samples, sample{reader.Result().(*benchfmt.Result).Clone(), of})
	}
	return report
}

func TestRatiosAreTakenWithinARound(t *testing.T) {
	var table strings.Builder
	if err := drifting().WriteTable(&table); err != nil {
		t.Fatal(err)
	}
	const want = `kernel  size  path      ns/op  allocs/op  against  ns/op  allocs/op  ratio
K       64    avx2      200.0  0          plain    800.0  2          4.00x ± 0%
K       8     portable  1.50   0          -        -      -          -

linux/amd64, A <fast> one.
`
	if !strings.HasPrefix(table.String(), want) {
		t.Errorf("got\n%swant\n%s", &table, want)
	}
}

func TestEachVectorPathGetsARow(t *testing.T) {
	for rival, want := range map[string]string{"baseline": "plain", "portable": "portable"} {
		var got []string
		text := "BenchmarkK/n=8/code=" + rival + " 1 8 ns/op\nBenchmarkK/n=8/code=avx2 1 4 ns/op\nBenchmarkK/n=8/code=avx512 1 2 ns/op\n"
		for _, row := range reportOf(text).rows() {
			got = append(got, fmt.Sprintf("%s %s %.0f", row.ours.name, row.rival.name, row.ratio().Center))
		}
		if strings.Join(got, ", ") != "avx2 "+want+" 2, avx512 "+want+" 4" {
			t.Errorf("against the %s: %q", rival, got)
		}
	}
}

func TestChart(t *testing.T) {
	svg, err := drifting().Chart()
	if err != nil {
		t.Fatal(err)
	}
	var picture struct {
		Texts []string `xml:"text"`
	}
	if err := xml.Unmarshal(svg, &picture); err != nil {
		t.Fatal(err)
	}
	if texts := strings.Join(picture.Texts, "|"); !strings.Contains(texts, "|K over plain, n=64, avx2|4.00×|1×|linux/amd64, A <fast> one") {
		t.Errorf("the chart says %s", texts)
	}
}
