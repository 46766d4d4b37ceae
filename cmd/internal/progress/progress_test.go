package progress

import (
	"strings"
	"testing"
	"testing/synctest"
	"time"
)

func TestLine(t *testing.T) {
	for name, test := range map[string]struct {
		status string
		lasts  time.Duration
		want   string
	}{
		"a short run": {"working", quiet / 2, ""},
		"a long run":  {"working", quiet + interval/2, erase + "working (1s)" + erase},
		"a wide line": {"working on something", quiet + interval/2, erase + "working on some" + erase},
	} {
		synctest.Test(t, func(t *testing.T) {
			var screen strings.Builder
			line := &Line{w: &screen, width: 16}
			line.Set("starting")
			line.Set("%s", test.status)
			time.Sleep(test.lasts)
			line.Clear()
			time.Sleep(2 * quiet)
			if screen.String() != test.want {
				t.Errorf("%s: got %q, want %q", name, &screen, test.want)
			}
		})
	}
}

func TestOnlyTerminalsShowProgress(t *testing.T) {
	if New(&strings.Builder{}) != nil {
		t.Error("a buffer was taken for a terminal")
	}
}
