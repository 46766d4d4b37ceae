//go:build !(amd64 || arm64) || !gc || purego || noasm || race || msan || asan

package cpu

func hasAVX2() bool { return false }

func hasAVX512() bool { return false }

func hasNEON() bool { return false }
