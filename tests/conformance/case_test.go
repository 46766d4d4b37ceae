package conformance

import (
	"os"
	"strconv"
	"strings"
	"testing"
)

type testCase struct {
	Name, Source string
	Reject       bool
	// Line is where the refusal must point, or 0 for anywhere.
	Line        int
	Decls       []string
	Evals, Runs []expectation
}

type expectation struct {
	Input, Want string
}

func readCases(t *testing.T, path string) []*testCase {
	content, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	var cases []*testCase
	for line := range strings.Lines(string(content)) {
		text := strings.TrimRight(line, "\r\n")
		if name, ok := strings.CutPrefix(text, "=== "); ok {
			cases = append(cases, &testCase{Name: name})
		} else if len(cases) == 0 {
			continue
		} else if directive, ok := strings.CutPrefix(text, "--!"); !ok {
			cases[len(cases)-1].Source += text + "\n"
		} else if !cases[len(cases)-1].add(directive) {
			t.Fatalf("%s: bad directive: %s", path, text)
		}
	}
	return cases
}

func (c *testCase) add(directive string) (ok bool) {
	verb, rest, _ := strings.Cut(strings.TrimSpace(directive), " ")
	input, want, expects := strings.Cut(rest, " ==> ")
	switch verb {
	case "accept":
		return true
	case "reject":
		line, err := strconv.Atoi(rest)
		c.Reject, c.Line = true, line
		return err == nil || rest == ""
	case "decl":
		c.Decls = append(c.Decls, rest)
		return true
	case "eval":
		c.Evals = append(c.Evals, expectation{input, want})
		return expects
	case "go":
		c.Runs = append(c.Runs, expectation{input, want})
		return expects
	}
	return false
}
