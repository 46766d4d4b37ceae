package released

import (
	"archive/zip"
	"os"
	"testing"

	"example.com/elevator/tests/elevtest"
)

func examples(t *testing.T) *elevtest.Module {
	archive, err := zip.OpenReader("testdata/examples.zip")
	if err != nil {
		t.Fatal(err)
	}
	defer archive.Close()
	m := elevtest.NewModule(t)
	if err := os.CopyFS(m.Dir, archive); err != nil {
		t.Fatal(err)
	}
	return m
}

func TestReleasedOutputPassesItsTests(t *testing.T) {
	examples(t).Go("test", "./...")
}

func TestReleasedSourcesPassTheirTests(t *testing.T) {
	m := examples(t)
	m.Go("run", "example.com/elevator/cmd/elevator", "gen", "kernels", "paper", "quickstart", "staging")
	m.Go("test", "./...")
}
