package elevtest

import "testing"

func TestEachPathSetsItsOwnFlags(t *testing.T) {
	module := NewModule(t)
	module.Write("main.go", `package main

import (
	"os"

	"example.com/elevator/runtime/cpu"
)

func main() {
	name := "portable"
	switch {
	case cpu.AVX512 && cpu.AVX2:
		name = "avx512"
	case cpu.AVX2:
		name = "avx2"
	case cpu.NEON:
		name = "neon"
	}
	os.Stdout.WriteString(name)
}
`)
	program := module.Program(".")
	for _, path := range Paths(t) {
		if got, err := program.Run(t.Context(), path, nil); err != nil || got != path.Name {
			t.Errorf("%s took the path %q: %v", path, got, err)
		}
	}
}
