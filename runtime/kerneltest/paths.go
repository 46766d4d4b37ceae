package kerneltest

import (
	"fmt"
	"slices"

	"example.com/elevator/runtime/cpu"
)

// The paths that a kernel may have.
const (
	portable = "portable"
	avx2     = "avx2"
	avx512   = "avx512"
	neon     = "neon"
)

// A contender is one way to compute the kernel's results.
type contender struct {
	f     Func
	label string
	// path is "" for a baseline.
	path string
}

func (c contender) String() string {
	if c.label == c.f.Name {
		return c.f.Name
	}
	return fmt.Sprintf("%s (%s)", c.f.Name, c.label)
}

// enter makes calls take the contender's path, until leave.
func (c contender) enter() (leave func()) {
	hadAVX2, hadAVX512, hadNEON := cpu.AVX2, cpu.AVX512, cpu.NEON
	if c.path != "" {
		cpu.AVX2, cpu.AVX512, cpu.NEON = c.path == avx2 || c.path == avx512, c.path == avx512, c.path == neon
	}
	return func() { cpu.AVX2, cpu.AVX512, cpu.NEON = hadAVX2, hadAVX512, hadNEON }
}

// contenders returns the handwritten functions, and those paths of the kernel
// that this processor can run, the portable one first.
func (c Comparison) contenders() (baselines, paths []contender) {
	all := []string{portable, avx2, avx512, neon}
	for _, baseline := range c.Baselines {
		label := baseline.Name
		if len(c.Baselines) == 1 {
			label = "baseline" // one column for all kernels in benchstat
		} else if slices.Contains(all, label) {
			label += "()"
		}
		baselines = append(baselines, contender{f: baseline, label: label})
	}
	runs := map[string]bool{portable: true, avx2: cpu.AVX2, avx512: cpu.AVX2 && cpu.AVX512, neon: cpu.NEON}
	for _, path := range all {
		exists := path == portable || slices.Contains(c.Targets, path) || path == avx2 && c.Vector
		if exists && runs[path] {
			paths = append(paths, contender{f: c.Kernel, label: path, path: path})
		}
	}
	return baselines, paths
}
