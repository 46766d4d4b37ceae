package main

import (
	"bytes"
	"crypto/rand"
	"net/url"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"golang.org/x/mod/module"
	"golang.org/x/mod/zip"

	"example.com/elevator/cmd/internal/gomod"
	"example.com/elevator/tests/elevtest"
)

// TestInstall installs a snapshot of this checkout in the ways that users do.
// Dependencies come from the user's module cache, so they are neither downloaded
// nor compiled again. The snapshot passes through that cache too, under a
// version of its own.
func TestInstall(t *testing.T) {
	elevtest.Slow(t)
	must := func(err error) {
		t.Helper()
		if err != nil {
			t.Fatal(err)
		}
	}
	// "go get" reads more go.mod files than a build does.
	graph := exec.Command("go", "mod", "graph")
	graph.Dir = elevtest.Root()
	if out, err := graph.CombinedOutput(); err != nil {
		t.Fatalf("the module cache lacks go.mod files of the dependencies: %v\n%s", err, out)
	}

	snapshot := module.Version{Path: gomod.Elevator, Version: "v0.0.1-test" + strings.ToLower(rand.Text())}
	var archive bytes.Buffer
	must(zip.CreateFromDir(&archive, snapshot, elevtest.Root()))
	mod, err := os.ReadFile(filepath.Join(elevtest.Root(), "go.mod"))
	must(err)
	proxy, upstream, cache := t.TempDir(), filepath.Join(t.TempDir(), "upstream"), goSetting(t, "GOMODCACHE")
	served := filepath.Join(proxy, snapshot.Path, "@v", snapshot.Version)
	must(os.MkdirAll(filepath.Dir(served), 0o777))
	must(os.WriteFile(served+".zip", archive.Bytes(), 0o666))
	must(os.WriteFile(served+".mod", mod, 0o666))
	must(os.WriteFile(served+".info", []byte(`{"Version": "`+snapshot.Version+`"}`), 0o666))
	must(os.WriteFile(filepath.Join(filepath.Dir(served), "list"), []byte(snapshot.Version+"\n"), 0o666))
	must(zip.Unzip(upstream, snapshot, served+".zip"))
	// In a linked worktree .git is a file, so the snapshot has it. Left there, it
	// would make the script commit to the developer's own branch.
	must(os.RemoveAll(filepath.Join(upstream, ".git")))
	t.Cleanup(func() { evict(cache, snapshot) })

	runScripts(t, "testdata/install",
		"VERSION="+snapshot.Version, "UPSTREAM="+upstream, "UPSTREAM_URL="+fileURL(upstream),
		"SNAPSHOT_PROXY="+fileURL(proxy), "CACHE_PROXY="+fileURL(filepath.Join(cache, "cache", "download")),
		"GOFLAGS=-buildvcs=false -modcacherw")
}

func fileURL(path string) string {
	return (&url.URL{Scheme: "file", Path: "/" + strings.TrimPrefix(filepath.ToSlash(path), "/")}).String()
}

// evict removes one version of a module from the module cache.
func evict(cache string, m module.Version) {
	os.RemoveAll(filepath.Join(cache, m.String()))
	downloads := filepath.Join(cache, "cache", "download", m.Path, "@v")
	for _, ext := range []string{".info", ".lock", ".mod", ".zip", ".ziphash"} {
		os.Remove(filepath.Join(downloads, m.Version+ext))
	}
	if list, err := os.ReadFile(filepath.Join(downloads, "list")); err == nil {
		os.WriteFile(filepath.Join(downloads, "list"), bytes.ReplaceAll(list, []byte(m.Version+"\n"), nil), 0o666)
	}
}
