// Package cpu tells generated code which of its paths this processor can run.
//
// Every flag is false where assembly is not built: under the build tags purego,
// noasm, race, msan and asan, and with compilers other than gc. GODEBUG turns
// features off as it does for Go itself, as in cpu.avx512f=off or cpu.all=off.
//
// Kernels read the flags at each call, so a test or a benchmark may clear one to
// reach a lower path, and restore it afterwards, while no kernel is running.
package cpu

import (
	"os"
	"strings"
)

// AVX2 reports whether kernels may take their AVX2 path, which also needs FMA,
// BMI1, BMI2 and POPCNT. Without it they take no path for amd64.
var AVX2 = hasAVX2()

// AVX512 reports whether kernels may take their AVX-512 path, which also needs
// BW, DQ, VL, VBMI, VBMI2, VNNI and VPOPCNTDQ.
var AVX512 = hasAVX512()

// NEON reports whether kernels may take their path for arm64.
var NEON = hasNEON()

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
