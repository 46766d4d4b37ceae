// This program compares the kernels of shapes.elev with the same in plain Go, and
// prints where they differ.
package main

import (
	"fmt"
	"math/rand/v2"
	"slices"

	"example.com/elevator/runtime/cpu"
)

func matrix(a, b []int32, n int) int {
	for i := range 3 {
		for j := range 8 {
			b[n+9*i+j] = a[i]*a[20-j] + b[n+9*i+j+1] + int32(i*j+1)
		}
	}
	return 0
}

func shared(a, b []int32, _ int) int {
	scale, sum := b[3], int32(0)
	for i := range 20 {
		b[i] += a[i] * scale
	}
	for i := range 20 {
		sum += b[i]
		b[i+1] = b[i]*3 + a[i]
	}
	b[30] = a[20]*scale + b[20]
	return int(sum)
}

func edges(a, b []int32, n int) (count int) {
	for i := range n {
		b[i] = a[max(i-3, 0)] + 2*a[min(n-1, i+2)]
		if i == 0 || n <= i+1 {
			count += 100
		} else {
			count += int(a[i+1])
		}
	}
	return count
}

func least(a, _ []int32, n int) int {
	if n == 0 {
		return -1
	}
	best := n
	for i := range n {
		if a[i] <= a[best] {
			best = i
		}
	}
	return best
}

func main() {
	random := rand.New(rand.NewPCG(1, 1))
	pairs := [][2]func(a, b []int32, n int) int{{Matrix, matrix}, {Shared, shared}, {Edges, edges}, {Least, least}}
	for _, cpu.AVX2 = range []bool{cpu.AVX2, false} {
		for k, pair := range pairs {
			for n := range 70 {
				a, got := make([]int32, 100), make([]int32, 100)
				for i := range a {
					a[i], got[i] = random.Int32N(20), random.Int32N(20)
				}
				want := slices.Clone(got)
				if x, y := pair[0](a, got, n), pair[1](a, want, n); x != y || !slices.Equal(got, want) {
					fmt.Printf("kernel %d, n = %d: got %d %d, want %d %d\n", k, n, x, got, y, want)
					break
				}
			}
		}
	}
}
