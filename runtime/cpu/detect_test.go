//go:build (amd64 || arm64) && gc && !purego && !noasm && !race && !msan && !asan

package cpu

import (
	"os"
	"runtime"
	"testing"

	"golang.org/x/sys/cpu"
)

func TestFlagsAgreeWithAnotherDetector(t *testing.T) {
	if os.Getenv("GODEBUG") != "" {
		t.Skip("the two read GODEBUG differently")
	}
	x := cpu.X86
	avx2 := x.HasAVX2 && x.HasFMA && x.HasBMI1 && x.HasBMI2 && x.HasPOPCNT
	avx512 := avx2 && runtime.GOOS != "darwin" && x.HasAVX512F && x.HasAVX512BW && x.HasAVX512DQ && x.HasAVX512VL &&
		x.HasAVX512VBMI && x.HasAVX512VBMI2 && x.HasAVX512VNNI && x.HasAVX512VPOPCNTDQ
	got, want := [3]bool{AVX2, AVX512, NEON}, [3]bool{avx2, avx512, runtime.GOARCH == "arm64"}
	if got != want {
		t.Errorf("AVX2, AVX512 and NEON are %v, want %v", got, want)
	}
}

func TestGODEBUG(t *testing.T) {
	t.Setenv("GODEBUG", "")
	avx2, avx512, neon := hasAVX2(), hasAVX512(), hasNEON()
	for setting, want := range map[string][3]bool{
		"gctrace=0,cpu.sha=off":    {avx2, avx512, neon},
		"cpu.avx512f=off":          {avx2, false, neon},
		"x=1,cpu.avx512vl=off":     {avx2, false, neon},
		"cpu.avx2=off":             {false, false, neon},
		"cpu.fma=off,x=1":          {false, false, neon},
		"cpu.asimd=off":            {avx2, avx512, false},
		"cpu.all=off":              {false, false, false},
		"cpu.avx2=off,cpu.avx2=on": {avx2, avx512, neon},
		"cpu.avx2=on,cpu.all=off":  {false, false, false},
		"cpu.all=off,cpu.asimd=on": {false, false, neon},
	} {
		t.Setenv("GODEBUG", setting)
		if got := [3]bool{hasAVX2(), hasAVX512(), hasNEON()}; got != want {
			t.Errorf("GODEBUG=%s: AVX2, AVX512 and NEON are %v, want %v", setting, got, want)
		}
	}
}
