package main

import (
	"encoding/xml"
	"os"
	"path/filepath"
	"strings"
	"testing"
)

func TestEntriesAgree(t *testing.T) {
	for _, c := range contests() {
		for _, n := range []int{100, usualSize} {
			if c.size != 0 {
				n = c.size
			}
			if err := c.check(n, false); err != nil {
				t.Error(err)
			}
		}
	}
}

func TestAWrongEntryIsNotTimed(t *testing.T) {
	wrong := func(px []uint8, d uint8) { brighten(px[1:], d) }
	if _, err := measure(contest{name: "Wrong", entries: enter(pixelTrial, wrong, brighten)}, 1); err == nil {
		t.Error("an entry that skips an element passed the check")
	}
}

func TestThePageIsRewritten(t *testing.T) {
	old, err := os.ReadFile("../../docs/performance.md")
	if err != nil {
		t.Fatal(err)
	}
	dir := t.TempDir()
	if err := os.WriteFile(filepath.Join(dir, "page.md"), old, 0o666); err != nil {
		t.Fatal(err)
	}
	if err := run(options{only: "Sort16", layouts: 2, rounds: 1, page: filepath.Join(dir, "page.md")}); err != nil {
		t.Fatal(err)
	}
	page, _ := os.ReadFile(filepath.Join(dir, "page.md"))
	if text := string(page); !strings.Contains(text, "| Sort16 |") || strings.Contains(text, "| Axpy32 |") {
		t.Errorf("the page does not hold just the new measurements:\n%s", text)
	}
	svg, _ := os.ReadFile(filepath.Join(dir, "page.svg"))
	if err := xml.Unmarshal(svg, new(struct{})); err != nil {
		t.Errorf("the chart: %v", err)
	}
}

// BenchmarkKernels offers the same entries to go test, for profiles and benchstat.
func BenchmarkKernels(b *testing.B) {
	for _, c := range contests() {
		for _, e := range c.entries {
			b.Run(c.name+"/"+e.name, func(b *testing.B) {
				t := e.prepare(newInputs(c.elements(), true))
				b.ResetTimer()
				t.run(b.N)
			})
		}
	}
}
