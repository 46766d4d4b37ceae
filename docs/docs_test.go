// Package docs_test runs the examples of the manual.
//
// Each page is a script, run in a module of its own. A fenced block with a file
// name after its language is written to that file. An elev block without one
// must pass "elevator check". In a console block, each line that starts with
// "$ " is run, and must print the lines after it; "..." stands for any output.
package docs_test

import (
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"runtime"
	"strings"
	"testing"

	"example.com/elevator/tests/elevtest"
)

var (
	fenced = regexp.MustCompile("(?ms)^```(\\w*) ?(\\S*)\n(.*?)^```$")
	link   = regexp.MustCompile(`\]\(([^):#]*)(#[^)]*)?\)`)
)

func pages(t *testing.T) []string {
	paths, err := filepath.Glob("*.md")
	if err != nil {
		t.Fatal(err)
	}
	return append(paths, "../README.md")
}

func read(t *testing.T, path string) string {
	text, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	return string(text)
}

func TestExamples(t *testing.T) {
	if runtime.GOOS == "windows" {
		t.Skip("the examples need a POSIX shell")
	}
	bin := t.TempDir()
	if out, err := exec.Command("go", "build", "-o", bin, "../cmd/elevator").CombinedOutput(); err != nil {
		t.Fatalf("%v\n%s", err, out)
	}
	for _, page := range pages(t) {
		t.Run(filepath.Base(page), func(t *testing.T) {
			t.Parallel()
			text := read(t, page)
			s := newSession(t, bin, !strings.Contains(text, "$ go mod init"))
			for _, block := range fenced.FindAllStringSubmatch(text, -1) {
				switch language, name, body := block[1], block[2], block[3]; {
				case name != "":
					s.write(name, body)
				case language == "elev":
					s.write("example.elev", body)
					s.expect("elevator check example.elev && rm example.elev", "")
				case language == "console":
					s.transcript(body)
				}
			}
		})
	}
}

// A session is a shell in a folder beside the checkout.
type session struct {
	t   *testing.T
	dir string
	env []string
}

func newSession(t *testing.T, bin string, withModule bool) *session {
	parent := t.TempDir()
	s := &session{t: t, dir: filepath.Join(parent, "hello")}
	s.env = append(os.Environ(), "PATH="+bin+string(os.PathListSeparator)+os.Getenv("PATH"), "GOWORK=off", "GOFLAGS=-buildvcs=false")
	s.must(os.Mkdir(s.dir, 0o777))
	s.must(os.Symlink(elevtest.Root(), filepath.Join(parent, "elevator")))
	if withModule {
		s.must(elevtest.InitModule(s.dir))
	}
	return s
}

func (s *session) must(err error) {
	if err != nil {
		s.t.Fatal(err)
	}
}

func (s *session) write(name, text string) {
	s.must(os.WriteFile(filepath.Join(s.dir, name), []byte(text), 0o666))
}

func (s *session) transcript(text string) {
	for _, step := range strings.Split("\n"+text, "\n$ ")[1:] {
		command, want, _ := strings.Cut(step, "\n")
		s.expect(command, strings.TrimSpace(want))
	}
}

// expect runs a command. It may fail only if the page shows what it then prints.
func (s *session) expect(command, want string) {
	shell := exec.Command("sh", "-c", command)
	shell.Dir, shell.Env = s.dir, s.env
	out, err := shell.CombinedOutput()
	got := strings.TrimSpace(string(out))
	if want == "..." {
		want = ""
		if err == nil {
			return
		}
	}
	if got != want || err != nil && want == "" {
		s.t.Errorf("$ %s\nfailure: %v\ngot:\n%s\nwant:\n%s", command, err, got, want)
	}
}

func TestLinks(t *testing.T) {
	heading := regexp.MustCompile(`(?m)^#+ (.*)$`)
	punctuation := regexp.MustCompile(`[^\w -]`)
	for _, page := range pages(t) {
		for _, match := range link.FindAllStringSubmatch(fenced.ReplaceAllString(read(t, page), ""), -1) {
			target, anchor := page, match[2]
			if match[1] != "" {
				target = filepath.Join(filepath.Dir(page), match[1])
			}
			if _, err := os.Stat(target); err != nil {
				t.Errorf("%s: %v", page, err)
				continue
			}
			if anchor == "" {
				continue
			}
			found := false
			for _, h := range heading.FindAllStringSubmatch(read(t, target), -1) {
				slug := strings.ReplaceAll(punctuation.ReplaceAllString(strings.ToLower(h[1]), ""), " ", "-")
				found = found || "#"+slug == anchor
			}
			if !found {
				t.Errorf("%s: %s has no heading %s", page, target, anchor)
			}
		}
	}
}
