//go:build (amd64 || arm64) && gc && !purego && !noasm && !race && !msan && !asan

package cpu

import (
	"os"
	"strings"
)

// allowed reports whether GODEBUG leaves all of features on. As in Go's runtime,
// the last setting of a feature counts.
func allowed(features ...string) bool {
	settings := strings.Split(os.Getenv("GODEBUG"), ",")
	for _, feature := range features {
		on := true
		for _, setting := range settings {
			switch setting {
			case "cpu.all=on", "cpu." + feature + "=on":
				on = true
			case "cpu.all=off", "cpu." + feature + "=off":
				on = false
			}
		}
		if !on {
			return false
		}
	}
	return true
}
