package main

import (
	"bytes"
	"fmt"
	"os"
	"os/exec"
	"strings"
	"testing"
	"time"

	"github.com/rogpeppe/go-internal/testscript"

	"example.com/elevator/tests/elevtest"
)

func TestMain(m *testing.M) {
	testscript.Main(m, map[string]func(){"elevator": main})
}

// goSetting returns a value of "go env".
func goSetting(t *testing.T, name string) string {
	t.Helper()
	out, err := exec.Command("go", "env", name).Output()
	if err != nil {
		t.Fatal(err)
	}
	return strings.TrimSpace(string(out))
}

func TestScripts(t *testing.T) {
	runScripts(t, "testdata/script")
}

// runScripts runs each script in dir, offline and with the user's caches.
// $CHECKOUT is the root of this module.
func runScripts(t *testing.T, dir string, env ...string) {
	caches := []string{"GOCACHE=" + goSetting(t, "GOCACHE"), "GOMODCACHE=" + goSetting(t, "GOMODCACHE"), "CHECKOUT=" + elevtest.Root()}
	testscript.Run(t, testscript.Params{
		Dir: dir,
		Condition: func(name string) (bool, error) {
			switch name {
			case "cgo":
				return goSetting(t, "CGO_ENABLED") == "1", nil
			case "thorough":
				return elevtest.Thorough(), nil
			}
			return false, fmt.Errorf("unknown condition %q", name)
		},
		Setup: func(e *testscript.Env) error {
			e.Vars = append(append(append(e.Vars, caches...), elevtest.Offline...), env...)
			return nil
		},
		Cmds: map[string]func(*testscript.TestScript, bool, []string){
			"module": scriptModule, "status": scriptStatus, "age": scriptAge, "aged": scriptAged, "truncate": scriptTruncate,
			"prepend": scriptPrepend,
		},
	})
}

// "module" makes the current folder a module that uses this checkout.
func scriptModule(ts *testscript.TestScript, _ bool, _ []string) {
	ts.Check(elevtest.InitModule(ts.MkAbs(".")))
}

// "status N COMMAND..." runs a command that must exit with status N.
func scriptStatus(ts *testscript.TestScript, _ bool, args []string) {
	if err := ts.Exec(args[1], args[2:]...); err == nil || err.Error() != "exit status "+args[0] {
		ts.Fatalf("got %v, want exit status %s", err, args[0])
	}
}

var longAgo = time.Date(2000, 1, 1, 0, 0, 0, 0, time.UTC)

// "age FILE..." backdates files.
func scriptAge(ts *testscript.TestScript, _ bool, names []string) {
	for _, name := range names {
		ts.Check(os.Chtimes(ts.MkAbs(name), longAgo, longAgo))
	}
}

// "aged FILE..." checks that files have not been written since "age".
func scriptAged(ts *testscript.TestScript, negated bool, names []string) {
	for _, name := range names {
		info, err := os.Stat(ts.MkAbs(name))
		ts.Check(err)
		if info.ModTime().Equal(longAgo) == negated {
			ts.Fatalf("%s was last written at %v", name, info.ModTime())
		}
	}
}

// "prepend FILE HEAD" puts the content of one file at the start of another.
func scriptPrepend(ts *testscript.TestScript, _ bool, args []string) {
	ts.Check(os.WriteFile(ts.MkAbs(args[0]), []byte(ts.ReadFile(args[1])+ts.ReadFile(args[0])), 0o666))
}

// "truncate FILE TEXT" cuts a file short where the text first occurs.
func scriptTruncate(ts *testscript.TestScript, _ bool, args []string) {
	head, _, found := bytes.Cut([]byte(ts.ReadFile(args[0])), []byte(args[1]))
	if !found {
		ts.Fatalf("%s does not hold %q", args[0], args[1])
	}
	ts.Check(os.WriteFile(ts.MkAbs(args[0]), head, 0o666))
}
