//go:build amd64 && gc && !purego && !noasm && !race && !msan && !asan

package cpu

import "runtime"

// cpuid runs the CPUID instruction on a leaf, at subleaf 0.
func cpuid(leaf uint32) (eax, ebx, ecx uint32)

// savedState returns XCR0, whose bits name the registers that the system saves.
func savedState() uint32

func hasAVX2() bool {
	const (
		fma, popcnt, osxsave, avx = 1 << 12, 1 << 23, 1 << 27, 1 << 28 // leaf 1, ECX
		bmi1, avx2, bmi2          = 1 << 3, 1 << 5, 1 << 8             // leaf 7, EBX
		xmm, ymm                  = 1 << 1, 1 << 2                     // XCR0
	)
	lastLeaf, _, _ := cpuid(0)
	if lastLeaf < 7 {
		return false
	}
	_, _, basic := cpuid(1)
	_, extended, _ := cpuid(7)
	// Reading XCR0 faults without OSXSAVE, so that is tested first.
	return hasBits(basic, fma|popcnt|osxsave|avx) && hasBits(extended, bmi1|avx2|bmi2) &&
		hasBits(savedState(), xmm|ymm) &&
		allowed("avx", "avx2", "fma", "bmi1", "bmi2", "popcnt")
}

func hasAVX512() bool {
	const (
		f, dq, bw, vl                = 1 << 16, 1 << 17, 1 << 30, 1 << 31 // leaf 7, EBX
		vbmi, vbmi2, vnni, vpopcntdq = 1 << 1, 1 << 6, 1 << 11, 1 << 14   // leaf 7, ECX
		masks, zmmUpper, zmm16To31   = 1 << 5, 1 << 6, 1 << 7             // XCR0
	)
	// macOS saves these registers only for threads that have used them, so XCR0
	// says nothing of other threads.
	if !hasAVX2() || runtime.GOOS == "darwin" {
		return false
	}
	_, ebx, ecx := cpuid(7)
	return hasBits(ebx, f|dq|bw|vl) && hasBits(ecx, vbmi|vbmi2|vnni|vpopcntdq) &&
		hasBits(savedState(), masks|zmmUpper|zmm16To31) &&
		allowed("avx512f", "avx512bw", "avx512dq", "avx512vl", "avx512vbmi", "avx512vbmi2", "avx512vnni", "avx512vpopcntdq")
}

func hasNEON() bool { return false }

func hasBits(register, bits uint32) bool { return register&bits == bits }
