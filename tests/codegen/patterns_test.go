package codegen

import (
	"regexp"
	"slices"
	"strings"
	"testing"
)

var (
	expectation = regexp.MustCompile(`^-- ((?:avx2|avx512|neon)(?:, \w+)*): (.*)`)
	export      = regexp.MustCompile(`^export (?:fast )?(\w+)`)
	word        = regexp.MustCompile(`^WORD \$0x([0-9a-f]{8}) // (.*)`)
)

func TestInstructions(t *testing.T) {
	t.Parallel()
	for _, u := range corpus(t) {
		all := routines(u.assembly("amd64") + u.assembly("arm64"))
		patterns := map[string][]string{}
		for number, line := range strings.Split(u.source, "\n") {
			if match := expectation.FindStringSubmatch(line); match != nil {
				for target := range strings.SplitSeq(match[1], ", ") {
					patterns[target] = append(patterns[target], strings.Fields(match[2])...)
				}
			}
			match := export.FindStringSubmatch(line)
			if match == nil {
				continue
			}
			if len(patterns) == 0 {
				t.Errorf("%s:%d: %s expects nothing", u.path, number+1, match[1])
			}
			for target, some := range patterns {
				lines := linesOf(all, match[1], target)
				if unmet := unmetPatterns(lines, some); len(lines) == 0 {
					t.Errorf("%s:%d: %s has no routine for %s", u.path, number+1, match[1], target)
				} else if len(unmet) > 0 {
					t.Errorf("%s:%d: %s on %s: want %s in\n%s", u.path, number+1, match[1], target, strings.Join(unmet, " "), strings.Join(lines, "\n"))
				}
			}
			clear(patterns)
		}
	}
}

// linesOf returns the lines of an export's routines for a target.
func linesOf(all []routine, export, target string) (lines []string) {
	for _, r := range all {
		if r.target == target && strings.EqualFold(r.name, export) {
			for _, line := range r.lines {
				lines = append(lines, word.ReplaceAllString(line, "$2"))
			}
		}
	}
	return lines
}

func unmetPatterns(lines, patterns []string) (unmet []string) {
	for _, pattern := range patterns {
		text, forbidden := strings.CutPrefix(pattern, "!")
		// A pattern that ends in punctuation may stop anywhere.
		if slices.ContainsFunc(lines, regexp.MustCompile(`^(`+text+`)(\b|\W|$)`).MatchString) == forbidden {
			unmet = append(unmet, pattern)
		}
	}
	return unmet
}

func TestPatterns(t *testing.T) {
	lines := []string{"VUMULL2 V1.B16, V2.B16, V3.H8", "VFMUL V0.S[0], V1.S4, V1.S4"}
	if unmet := unmetPatterns(lines, []string{"VUMULL2", "!VUMULL", "VUMULL2.*H8", `VFMUL.V0\.S\[0\]`, "!V1"}); unmet != nil {
		t.Errorf("not met: %v", unmet)
	}
	wrong := []string{"VUMULL", "!VFMUL", "UMULL2", "VFMUL.*H8"}
	if unmet := unmetPatterns(lines, wrong); !slices.Equal(unmet, wrong) {
		t.Errorf("of %v, only %v are not met", wrong, unmet)
	}
}
