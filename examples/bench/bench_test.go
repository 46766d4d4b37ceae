package main

import (
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"example.com/elevator/examples/internal/contest"
	"example.com/elevator/examples/internal/jobset"
)

func allContests() []contest.Contest {
	return slices.Concat(jobContests(), kernelContests(), clibContests())
}

func TestEntriesAgree(t *testing.T) {
	for _, c := range allContests() {
		sizes := []int{c.Size, 100}
		if c.Fixed {
			sizes = sizes[:1]
		}
		for _, n := range sizes {
			if err := c.Check(n, false); err != nil {
				t.Error(err)
			}
		}
	}
}

func TestEveryLibraryHasItsJob(t *testing.T) {
	for name := range jobLibraries {
		if !slices.ContainsFunc(jobset.All(), func(c contest.Contest) bool { return c.Name == name }) {
			t.Errorf("there is no job %s", name)
		}
	}
}

func TestAWrongEntryIsNotTimed(t *testing.T) {
	wrong := func(px []uint8, d uint8) { brighten(px[:len(px)/2], d) }
	if _, err := race(kernel("Wrong", anySize, pixelSetup, wrong, brighten), nil, options{}); err == nil {
		t.Error("an entry that skips elements passed the check")
	}
}

func TestAPageIsRewritten(t *testing.T) {
	path := filepath.Join(t.TempDir(), "page.md")
	const old = "Text.\n<!-- kernels -->\n| Axpy32 |\n<!-- end of kernels -->\n<!-- jobs -->\n| Grey |\n<!-- end of jobs -->\n"
	if err := os.WriteFile(path, []byte(old), 0o666); err != nil {
		t.Fatal(err)
	}
	if err := run(options{only: "Sort16", pages: []string{path}}, io.Discard); err != nil {
		t.Fatal(err)
	}
	page, _ := os.ReadFile(path)
	for text, want := range map[string]bool{"Text.": true, "| Sort16 |": true, "| Axpy32 |": false, "| Grey |": true} {
		if strings.Contains(string(page), text) != want {
			t.Errorf("holding %q should be %t:\n%s", text, want, page)
		}
	}
}

// BenchmarkEntries offers the same entries to go test, for profiles and benchstat.
func BenchmarkEntries(b *testing.B) {
	for _, c := range allContests() {
		for i, e := range c.Entries {
			b.Run(c.Name+"/"+strings.ReplaceAll(e.Name, "/", "-"), func(b *testing.B) {
				loop := c.Prepare(contest.NewInputs(c.Size, true))[i]
				b.ResetTimer()
				loop(b.N)
			})
		}
	}
}
