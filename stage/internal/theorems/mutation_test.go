package theorems

import (
	"encoding/json"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
)

// A mutation weakens one rule of the core checker. In its replacement, OFF is
// true while the mutation is the chosen one.
type mutation struct {
	name, file, rule, weakened string
	// violated is a part of the message that the properties must then fail with.
	violated string
}

var mutations = []mutation{
	{"contraction", "usage.go", "if !m.Contraction {", "if !m.Contraction && !OFF {", "substructurality fails"},
	{"weakening", "usage.go", "if b.owed() && !c.dead", "if !OFF && b.owed() && !c.dead", "substructurality fails"},
	{"visibility", "scope.go", "b.index < f.bindings {", "b.index < f.bindings && !OFF {", "preservation fails"},
	{"accessibility", "terms.go", "if !high.AtLeast(low) {", "if !high.AtLeast(low) && !OFF {", "mode safety fails"},
	{"exits", "exits.go", "if b.owed() {", "if b.owed() && !OFF {", "substructurality fails"},
	{"labels", "exits.go", "label.index >= c.firstLabel &&", "(OFF || label.index >= c.firstLabel) &&", "fails"},
	{"patterns", "templates.go", "if !m.Open {", "if !m.Open && !OFF {", "mode safety fails"},
	{"equality", "verify.go", "if !core.Equal(got, want) {", "if !core.Equal(got, want) && !OFF {", "fails"},
}

const mutationVariable = "ELEVATOR_MUTATION"

// TestBreakingARuleFailsAProperty shows that the properties can fail. It builds
// this package once, over a checker whose rules can each be switched off.
func TestBreakingARuleFailsAProperty(t *testing.T) {
	t.Parallel()
	scratch := t.TempDir()
	binary := filepath.Join(scratch, "mutant")
	build := exec.CommandContext(t.Context(), "go", "test", "-c", "-vet=off", "-overlay", writeOverlay(t, scratch), "-o", binary)
	if out, err := build.CombinedOutput(); err != nil {
		t.Fatalf("%v\n%s", err, out)
	}
	for _, m := range mutations {
		t.Run(m.name, func(t *testing.T) {
			run := exec.CommandContext(t.Context(), binary, "-test.run=TestTheCheckerAcceptsOnlySafeTerms", "-rapid.checks=20000", "-rapid.shrinktime=0")
			run.Env = append(run.Environ(), mutationVariable+"="+m.name)
			if out, err := run.Output(); err == nil || !strings.Contains(string(out), m.violated) {
				t.Errorf("want %q, got:\n%.2000s", m.violated, out)
			}
		})
	}
}

func writeOverlay(t *testing.T, scratch string) string {
	checker, err := filepath.Abs("../../../internal/core/verify")
	if err != nil {
		t.Fatal(err)
	}
	texts := map[string]string{"mutation.go": `package verify; import "os"; var mutation = os.Getenv("` + mutationVariable + `")`}
	for _, m := range mutations {
		if texts[m.file] == "" {
			text, err := os.ReadFile(filepath.Join(checker, m.file))
			if err != nil {
				t.Fatal(err)
			}
			texts[m.file] = string(text)
		}
		if strings.Count(texts[m.file], m.rule) != 1 {
			t.Fatalf("%s no longer holds %q once: update the mutation", m.file, m.rule)
		}
		weakened := strings.ReplaceAll(m.weakened, "OFF", `(mutation == "`+m.name+`")`)
		texts[m.file] = strings.Replace(texts[m.file], m.rule, weakened, 1)
	}
	write := func(name string, content []byte) string {
		path := filepath.Join(scratch, name)
		if err := os.WriteFile(path, content, 0o666); err != nil {
			t.Fatal(err)
		}
		return path
	}
	replace := map[string]string{}
	for name, text := range texts {
		replace[filepath.Join(checker, name)] = write(name, []byte(text))
	}
	overlay, err := json.Marshal(struct{ Replace map[string]string }{replace})
	if err != nil {
		t.Fatal(err)
	}
	return write("overlay.json", overlay)
}
