package staging

import (
	"regexp"
	"testing"
)

var matchers = []struct {
	name   string
	staged func(string) bool
	plain  *regexp.Regexp
	// parts are joined in every order to make the texts of the test.
	parts []string
	timed string
}{
	{
		"IsNumber", IsNumber, regexp.MustCompile(`^[-+]?([0-9]+\.?[0-9]*|\.[0-9]+)([eE][-+]?[0-9]+)?$`),
		[]string{"0", "9", ".", "-", "+", "e", "E", "/", ":", "é"}, "-12345.678901e+10",
	},
	{
		"IsTestFile", IsTestFile, regexp.MustCompile(`^([^/]+/)*[^/._][^/]*_test\.go$`),
		[]string{"a", "/", ".", "_", "_test", ".go", "_test.go", "\x00", "é"}, "examples/staging/regex_test.go",
	},
}

func TestMatchers(t *testing.T) {
	for _, m := range matchers {
		count := 0
		var try func(text string, more int)
		try = func(text string, more int) {
			got := m.staged(text)
			if got != m.plain.MatchString(text) {
				t.Fatalf("%s(%q) = %v", m.name, text, got)
			}
			if got {
				count++
			}
			for i := 0; more > 0 && i < len(m.parts); i++ {
				try(text+m.parts[i], more-1)
			}
		}
		try("", 5)
		if count == 0 || !m.staged(m.timed) {
			t.Errorf("%s matches too little", m.name)
		}
	}
}

// matched keeps Go from dropping a call whose result is unused.
var matched bool

func BenchmarkMatchers(b *testing.B) {
	for _, m := range matchers {
		b.Run(m.name, func(b *testing.B) {
			compare(b, func() { matched = m.staged(m.timed) }, func() { matched = m.plain.MatchString(m.timed) })
		})
	}
}
