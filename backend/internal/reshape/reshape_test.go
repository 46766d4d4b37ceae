package reshape_test

import (
	_ "embed"
	"testing"

	"example.com/elevator/tests/elevtest"
)

var (
	//go:embed testdata/shapes.elev
	kernels string
	//go:embed testdata/shapes.go
	plain string
)

func TestReshapedCodeVectorisesAndKeepsItsMeaning(t *testing.T) {
	m := elevtest.NewModule(t)
	for _, f := range m.Gen("p/shapes.elev", kernels).Funcs {
		if !f.Vectorised {
			t.Errorf("%s is not vectorised", f.Name)
		}
	}
	m.Write("p/shapes.go", plain)
	if differences := m.Go("run", "./p"); differences != "" {
		t.Error("\n" + differences)
	}
}
