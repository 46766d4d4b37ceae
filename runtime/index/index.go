// Package index lets generated code check all the indexes of a loop nest at
// once, without overflow.
package index

import (
	"math"
	"math/bits"
)

// Sweep returns how far back and ahead of its first index an access reaches, if
// it reached so far before, and is now repeated count times, moving by stride.
// The count is at least one, and is read as unsigned. A distance stops growing
// at [math.MaxInt], which no slice can hold.
func Sweep(back, ahead, stride, count int) (int, int) {
	over, reach := bits.Mul(uint(max(stride, -stride)), uint(count-1))
	if over != 0 || reach >= uint(math.MaxInt-back-ahead) {
		return 0, math.MaxInt
	}
	if stride < 0 {
		return back + int(reach), ahead
	}
	return back, ahead + int(reach)
}
