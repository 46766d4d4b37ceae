package backend_test

import (
	"bytes"
	"go/format"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"example.com/elevator/backend"
	"example.com/elevator/internal/golden"
)

func TestGolden(t *testing.T) {
	paths, err := filepath.Glob("testdata/*.elev")
	if err != nil || len(paths) == 0 {
		t.Fatalf("no sources: %v", err)
	}
	for _, path := range paths {
		t.Run(filepath.Base(path), func(t *testing.T) {
			text, err := os.ReadFile(path)
			if err != nil {
				t.Fatal(err)
			}
			// The output must not show the absolute path.
			absolute, err := filepath.Abs(path)
			if err != nil {
				t.Fatal(err)
			}
			output, err := tryGenerate(t, mustCheck(t, absolute, string(text)), backend.Config{Package: "sample", Targets: []string{}})
			if err != nil {
				t.Fatal(err)
			}
			code := output.Files[0].Content
			golden.Check(t, strings.TrimSuffix(path, ".elev")+".golden", string(code))
			if formatted, err := format.Source(code); err != nil || !bytes.Equal(formatted, code) {
				t.Errorf("gofmt would change the output: %v", err)
			}
		})
	}
}
