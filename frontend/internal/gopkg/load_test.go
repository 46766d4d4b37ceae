package gopkg

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"strings"
	"testing"
)

// A newer Go writes export data that this program cannot read, and its library
// may use syntax that this program does not know.
func TestPackagesOfANewerGo(t *testing.T) {
	if runtime.GOOS == "windows" {
		t.Skip("the stand-in for the go command is a shell script")
	}
	dir, bin := target(t), t.TempDir()
	goCommand, err := exec.LookPath("go")
	if err != nil {
		t.Fatal(err)
	}
	future := filepath.Join(bin, "future.a")
	for path, text := range map[string]string{
		future:                   "!<arch>\nof a format to come\n",
		filepath.Join(bin, "go"): fmt.Sprintf("#!/bin/sh\n%q \"$@\" | sed 's|\"Export\": \".*\"|\"Export\": \"%s\"|'\n", goCommand, future),
		filepath.Join(dir, "..", "units", "new.go"): "package units\n\ntype Box struct{}\n\n" +
			"func (Box) Map[T any](x T) T { return x }\n\nfunc After() int { return 0 }\n\nenum Novel { A, B }\n",
	} {
		if err := os.WriteFile(path, []byte(text), 0o777); err != nil {
			t.Fatal(err)
		}
	}
	t.Setenv("PATH", bin+string(os.PathListSeparator)+os.Getenv("PATH"))
	for _, test := range [][2]string{
		{"math/rand/v2.Float64", `func "math/rand/v2" [] [Float64]`},
		{"scratch/units.After", `func "scratch/units" [] [Int]`},
		{"scratch/units.Novel", `error: cannot find Novel in package "scratch/units", which does not parse`},
	} {
		if _, got := resolve(dir, test[0]); !strings.HasPrefix(got[0], test[1]) {
			t.Errorf("%s:\n got %s\nwant %s", test[0], got[0], test[1])
		}
	}
}
