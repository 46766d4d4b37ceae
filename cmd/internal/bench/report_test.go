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
