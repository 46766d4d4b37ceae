// This program compares the kernels of extremes.elev with plain Go, for small
// arguments and for those at which sums wrap, and prints where they differ.
package main

import (
	"fmt"
	"math"
	"slices"
)

type kernel func(xs []int, a, b, c int) int

// fuel counts down the iterations of a model, so that endless cases are left out.
var fuel int

func tick() bool {
	fuel--
	if fuel < 0 {
		panic("endless")
	}
	return true
}

func mix(h, i int, add bool) int {
	if add {
		return h + 3*i
	}
	return h ^ i
}

var kernels = []struct {
	name          string
	kernel, model kernel
}{
	{"Below", Below, func(_ []int, a, b, c int) (h int) {
		for i := a; i < b && tick(); i++ {
			h = mix(h, i, i <= c)
		}
		return h
	}},
	{"Offset", Offset, func(_ []int, a, b, c int) (h int) {
		for i := a; i < b && tick(); i++ {
			h = mix(h, i, i+c > a)
		}
		return h
	}},
	{"Mirrored", Mirrored, func(xs []int, a, b, c int) int {
		for i := 0; i < a && tick(); i++ {
			if 2-i < b {
				xs[i]++
			}
			if i+2 == c {
				xs[i] += 2
			}
		}
		return 0
	}},
	{"Up", Up, func(_ []int, i, b, c int) (h int) {
		for ; i+c <= b && tick(); i++ {
			h += i
		}
		return h ^ i
	}},
	{"Down", Down, func(_ []int, i, b, c int) (h int) {
		for ; i-c > b && tick(); i -= 3 {
			h += i
		}
		return h ^ i
	}},
	{"Passing", Passing, func(xs []int, a, b, c int) int {
		for i := a; i < b; i++ {
			xs[i-a] += xs[c] + 1
		}
		return 0
	}},
	{"Skewed", Skewed, func(xs []int, a, b, c int) int {
		for j := 0; j < a && tick(); j++ {
			for i := j + b; i < c && tick(); i++ {
				xs[(i-b)*8+j] += j + 1
			}
		}
		return 0
	}},
	{"Rows", Rows, func(xs []int, a, b, c int) int {
		for i := a; i < b && tick(); i++ {
			for j := range c {
				xs[j] += xs[(i-a+1)*c+j]
			}
		}
		return 0
	}},
	{"Lagged", Lagged, func(xs []int, a, b, c int) int {
		for i := 0; i < a && tick(); i++ {
			xs[(i+1)*c+b] = xs[i*c+b] + i
		}
		return 0
	}},
	{"Until", Until, func(xs []int, a, b, c int) (h int) {
		for i := a; i < b && xs[i+c] != 20; i++ {
			h += xs[i+c]
		}
		return h
	}},
}

// call returns the elements and the result, or nil after a panic.
func call(f kernel, a, b, c int) (outcome []int) {
	defer func() { recover() }()
	xs := make([]int, 100)
	for i := range xs {
		xs[i] = i
	}
	return append(xs, f(xs, a, b, c))
}

func main() {
	values := []int{-2, -1, 0, 1, 2, 5, 9, 40, math.MaxInt/2 + 1}
	for _, near := range []int{0, 1, 6, 41} {
		values = append(values, math.MinInt+near, math.MaxInt-near)
	}
	n := len(values)
	for _, k := range kernels {
		for i := range n * n * n {
			a, b, c := values[i%n], values[i/n%n], values[i/n/n]
			fuel = 300
			want := call(k.model, a, b, c)
			if fuel >= 0 && !slices.Equal(call(k.kernel, a, b, c), want) {
				fmt.Printf("%s(%d, %d, %d) differs\n", k.name, a, b, c)
				break
			}
		}
	}
}
