package standalone

import (
	"maps"
	"slices"
	"testing"

	"example.com/elevator/frontend"
	"example.com/elevator/tests/elevtest"
)

// Whatever the runtime declares, generated code may come to use it.
func TestTheWholeRuntimeCanBeCopiedIntoGo122(t *testing.T) {
	m := elevtest.NewModule(t)
	m.Write("go.mod", "module scratch\n\ngo 1.22\n")
	for _, pkg := range []*frontend.GoPackage{
		{Name: "joined", Path: "scratch/joined"},
		{Name: "apart", Path: "scratch/apart", Cgo: true},
	} {
		s, err := New(pkg)
		if err != nil {
			t.Fatal(err)
		}
		s.roots = slices.Collect(maps.Keys(s.lib.owned))
		files, err := s.Files()
		if err != nil {
			t.Fatal(err)
		}
		for _, file := range files {
			m.Write(pkg.Name+"/"+file.Name, string(file.Content))
		}
	}
	// Vet also refuses what the standard library gained after the module's version.
	m.Go("vet", "./...")
	m.Go("vet", "-tags=noasm", "./joined")
}
