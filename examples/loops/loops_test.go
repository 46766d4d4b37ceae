package main

import (
	"os"
	"path/filepath"
	"strings"
	"testing"
)

func TestEveryCaseTranslatesToC(t *testing.T) {
	loops, err := readSuite(nil)
	if err != nil || len(loops) == 0 {
		t.Fatal(len(loops), err)
	}
	for _, l := range loops {
		if _, err := inC(l); err != nil {
			t.Error(err)
		}
	}
}

func TestCKeepsGosPrecedence(t *testing.T) {
	got, err := inC(loop{Type: "float32", Go: "row := a[i*n:][:n]\nrow[j<<1+1] = 0.5 * float32(k)"})
	want := "{\n__auto_type row = (a + (i * n));\nrow[((j << 1) + 1)] = (0.5f * ((float)k));\n}"
	if got != want || err != nil {
		t.Errorf("got %s, %v; want %s", got, err, want)
	}
}

func TestBadCasesAreRefused(t *testing.T) {
	for source, want := range map[string]string{
		"x quick\n0\n---\nreturn 0":       "bad setting quick",
		"x type=string\n0\n---\nreturn 0": "bad setting type=string",
		"x\n0\nreturn 0":                  "no line ---",
	} {
		if _, err := parseLoop(source); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got %v, want %s", source, err, want)
		}
	}
}

func TestOnlyAWrongLoopIsReported(t *testing.T) {
	file := filepath.Join(t.TempDir(), "cases.txt")
	cases := `=== same type=int32 hi=100
for i in 0 .. n do a[i] += b[i] end
---
for i := range n { a[i] += b[i] }

=== different
for i in 1 .. n do a[i] += b[i] end
---
for i := range n { a[i] += b[i] }
`
	if err := os.WriteFile(file, []byte(cases), 0o666); err != nil {
		t.Fatal(err)
	}
	err := run(t.Context(), options{root: "../..", targets: "avx2,neon", files: []string{file}}, t.Output())
	if err == nil || !strings.Contains(err.Error(), "different is wrong") || strings.Contains(err.Error(), "same is wrong") {
		t.Errorf("got %v", err)
	}
}
