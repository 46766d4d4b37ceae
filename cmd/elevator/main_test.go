package main

import (
	"strings"
	"testing"
)

type brokenWriter struct{}

func (brokenWriter) Write([]byte) (int, error) { panic("out of order") }

func TestAPanicIsAnInternalError(t *testing.T) {
	t.Setenv("ELEVATOR_DEBUG", "")
	var stderr strings.Builder
	c := &call{stdout: brokenWriter{}, stderr: &stderr}
	status := c.run([]string{"version"})
	if got := stderr.String(); status != exitFailure || !strings.HasPrefix(got, "elevator: internal error: out of order\n") || strings.Contains(got, "goroutine") {
		t.Errorf("status %d:\n%s", status, got)
	}
}

func TestAmount(t *testing.T) {
	for text, want := range map[string]amount{"7": 7, "10_000": 1e4, "500M": 5e8, "2GiB": 2 << 30, "0": 0, "-1": 0, "1.5G": 0, "M": 0} {
		var got, again amount
		err := got.Set(text)
		if got != want || (err == nil) != (want != 0) {
			t.Errorf("%s: got %d, %v; want %d", text, got, err, want)
		}
		if again.Set(got.String()); again != got {
			t.Errorf("%s prints as %s", text, &got)
		}
	}
}
