//go:build arm64 && gc && !purego && !noasm && !race && !msan && !asan

package cpu

func hasAVX2() bool { return false }

func hasAVX512() bool { return false }

// Go needs NEON, also called ASIMD, of every arm64 processor.
func hasNEON() bool { return allowed("asimd") }
