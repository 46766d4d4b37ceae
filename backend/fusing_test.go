package backend_test

import (
	"os"
	"path/filepath"
	"regexp"
	"testing"

	"example.com/elevator/backend"
	"example.com/elevator/tests/elevtest"
)

// In each of these, Go would fuse a product into a sum if it were left to.
const temptations = `
export Plain (x : Float64) (y : Float64) = x * y + 1;;
export Narrow (x : Float32) (y : Float32) = 1 - x * y;;
export Later (x : Float64) (y : Float64) = let p = x * y in (p + y, p);;
export Negated (x : Float64) (y : Float64) = y + -(x * x);;
export Doubled (x : Float64) (y : Float64) = x * y * 2;;
export Halved (x : Float64) (y : Float64) = x / 2 + y;;
export Parts (z : Complex128) (x : Float64) = z * z + complex (x * x) x;;
export Series (x : Float64) = exp x;;
`

func TestOnlyFastCodeIsFused(t *testing.T) {
	elevtest.Slow(t)
	t.Parallel()
	m := elevtest.NewModule(t)
	generateInto(t, m, "exact", mustCheck(t, "k.elev", temptations), backend.Config{Package: "exact"})
	// Nor may a product be fused into the caller's sum, once it is inlined.
	generateInto(t, m, "exact", mustCheck(t, "scale.elev", "export Scale (x : Float64) = 3 * x;;"), backend.Config{Package: "exact"})
	m.Write("exact/caller.go", "package exact\n\nfunc Caller(x float64) float64 { return Scale(x) + 1 }\n")
	generateInto(t, m, "fast", mustCheck(t, "k.elev", "export fast F (x : Float64) (y : Float64) = x * y + 1;;"), backend.Config{Package: "fast"})

	fused := regexp.MustCompile(`\bFN?M(ADD|SUB)[SD]\b`)
	for dir, want := range map[string]bool{"exact": false, "fast": true} {
		archive := filepath.Join(t.TempDir(), dir+".a")
		m.With("GOARCH=arm64").Go("build", "-o", archive, "./"+dir)
		if got := fused.MatchString(m.Go("tool", "objdump", archive)); got != want {
			code, _ := os.ReadFile(filepath.Join(m.Dir, dir, "k_elev.go"))
			t.Errorf("fused = %v in\n%s", got, code)
		}
	}
}
