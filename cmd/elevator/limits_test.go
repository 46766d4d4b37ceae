package main

import (
	"bytes"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"runtime"
	"strings"
	"testing"

	"example.com/elevator/tests/elevtest"

	"github.com/spf13/pflag"
)

const tower = `square : [x : Int<P> |- Int<P>] Up<C> = susp (x . x * x);;
tower n : Int<C> -> [x : Int<P> |- Int<P>] Up<C> =
  match n with | 0 => susp (x . x) | n => susp (x . force square @ (force (tower (n - 1)) @ (x))) end;;
`

const unrolled = `total (static n : Int) (x : Int) : Int =
  var acc = x;
  static for k in 0 .. n do acc := acc * acc + k end;
  acc;;
`

// TestLimits gives the command what would otherwise never end, with 6 GB of
// address space. Each limit is also set by its flag, on a harmless program.
func TestLimits(t *testing.T) {
	const million = 1_000_000
	for _, test := range []struct {
		name, source, args string
		// limit matches the name of the limit that refuses, or is "" for success.
		limit string
	}{
		{"a huge file", strings.Repeat("-- a comment of 32 characters..\n", million), "check", "source"},
		{"two million parentheses", "x : Int = " + strings.Repeat("(", 2*million) + "1" + strings.Repeat(")", 2*million) + ";;", "check", "nesting"},
		{"an endless generator", "spin (static n : Int) (x : Int) : Int = x + spin (n + 1) x;;\nexport F = spin 0;;", "check", "steps|depth|memory"},
		{"endless recursion", "deep (n : Int) : Int = 1 + deep (n + 1);;", "eval -e deep(0)", "depth"},
		{"static for over two billion", unrolled + "export F = total 2000000000;;", "check", "steps|depth|memory|emitted"},
		{"a huge static array", "big (n : Int) : Int = let xs = alloc n 0 in let m = len xs in free xs; m;;", "eval -e big(100000000000)", "memory"},
		{"a template of 2^500 nodes", tower, "eval -e tower(500)", "printed"},

		{"--max-source", tower, "check --max-source 100", "source"},
		{"--max-nesting", "x : Int = ((((((((1))))))));;", "check --max-nesting 5", "nesting"},
		{"--max-steps", "spin (n : Int) : Int = spin (n + 1);;", "eval -e spin(0) --max-steps 1M", "steps"},
		{"--max-memory", unrolled + "export F = total 2000000000;;", "check --max-memory 10MiB", "memory"},
		{"--max-depth", "down (n : Int) : Int = if n == 0 then 0 else 1 + down (n - 1);;", "eval -e down(1000) --max-depth 100", "depth"},
		{"--max-printed", tower, "eval -e tower(10) --max-printed 1K", "printed"},
		{"--max-emitted", unrolled + "export F = total 1000;;", "check --max-emitted 100", "emitted"},
		{"raising a limit", "x : Int = " + strings.Repeat("(", 20_000) + "1" + strings.Repeat(")", 20_000) + ";;", "check --max-nesting 100K", ""},
	} {
		t.Run(test.name, func(t *testing.T) {
			if !strings.Contains(test.args, "--max") {
				elevtest.Slow(t)
			}
			t.Parallel()
			dir := t.TempDir()
			if err := os.WriteFile(filepath.Join(dir, "k.elev"), []byte(test.source), 0o666); err != nil {
				t.Fatal(err)
			}
			args := strings.Fields("elevator " + test.args + " k.elev")
			if runtime.GOOS == "linux" {
				args = append([]string{"sh", "-c", `ulimit -v 6000000 && exec "$@"`, "sh"}, args...)
			}
			cmd := exec.CommandContext(t.Context(), args[0], args[1:]...)
			var stderr bytes.Buffer
			cmd.Dir, cmd.Stderr = dir, &stderr
			err := cmd.Run()
			refusal := regexp.MustCompile(`(k\.elev|<expr>):\d+:\d+: .*the (` + test.limit + `) limit is \d+`)
			if test.limit == "" && err != nil || test.limit != "" && (cmd.ProcessState.ExitCode() != exitFailure || !refusal.Match(stderr.Bytes())) {
				t.Errorf("got %v, want the limit %q:\n%.2000s", err, test.limit, &stderr)
			}
			if stderr.Len() > 10_000 {
				t.Errorf("the message takes %d bytes", stderr.Len())
			}
		})
	}
}

func TestTheManualStatesEachDefault(t *testing.T) {
	page, err := os.ReadFile("../../docs/limits.md")
	if err != nil {
		t.Fatal(err)
	}
	c := &call{}
	c.prepare(checkCommand())
	c.flags.VisitAll(func(flag *pflag.Flag) {
		row := "| `--" + flag.Name + "` | " + flag.DefValue + " |"
		if strings.HasPrefix(flag.Name, "max-") && !strings.Contains(string(page), row) {
			t.Errorf("docs/limits.md lacks the row %s", row)
		}
	})
}
