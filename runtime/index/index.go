// Package index lets generated code check all the indexes of a loop nest at
// once, without overflow.
package index

import "math/bits"

// Sweep returns the lowest and highest index reached when the indexes lo to hi
// are visited count times, moving by stride each time. The count is at least
// one, and is read as unsigned.
//
// If any of those indexes is negative or too large for an int, so that no slice
// has it, the lowest is negative. It then stays so through further sweeps.
func Sweep(lo, hi, stride, count int) (lowest, highest int) {
	over, reach := bits.Mul(uint(max(stride, -stride)), uint(count-1))
	switch {
	case over != 0 || lo|hi|int(reach) < 0:
		return -1, -1
	case stride < 0:
		return lo - int(reach), hi
	}
	hi += int(reach)
	return lo | hi>>(bits.UintSize-1), hi
}
