// This program compares the kernels of nests.elev with models of their indexes,
// for small and for extreme arguments, and prints where they differ.
package main

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"example.com/elevator/runtime/cpu"
)

const length = 24

// A model visits the indexes of a kernel in order.
type model func(visit func(int), a, b, c int)

func loop(from, to int, body func(int)) {
	for i := from; i < to; i++ {
		body(i)
	}
}

var kernels = []struct {
	name   string
	kernel func(log, xs []int32, a, b, c int)
	model  model
}{
	{"Straight", Straight, func(v func(int), a, b, c int) { v(a); v(a + 2); v(b * c); v(b / 2) }},
	{"Line", Line, func(v func(int), a, b, c int) { loop(a, b, func(i int) { v(i + c) }) }},
	{"Plain", Plain, func(v func(int), a, b, c int) {
		loop(0, a, v)
		loop(1, b, func(i int) { v(i - 1); v(i + 2) })
		loop(0, c, func(i int) { v(i - 1) })
	}},
	{"Strided", Strided, func(v func(int), a, b, c int) { loop(0, a, func(i int) { v(b*i + c) }) }},
	{"Backwards", Backwards, func(v func(int), a, b, _ int) { loop(a, b, func(i int) { v(length - 1 - i<<1) }) }},
	{"Image", Image, func(v func(int), w, h, pitch int) {
		loop(1, h, func(y int) {
			v(tick)
			loop(1, w, func(x int) { v((y-1)*pitch + x); v(y*pitch + x - 1) })
		})
	}},
	{"Triangle", Triangle, func(v func(int), a, b, c int) {
		loop(0, min(a, 50), func(i int) { loop(i+1, b, func(j int) { v(i*j + c) }) })
	}},
	{"Induction", Induction, func(v func(int), a, b, c int) { loop(0, a, func(i int) { v(b + i*c) }) }},
	{"Unsigned", Unsigned, func(v func(int), a, b, c int) {
		for i := uint(a); i < uint(b); i++ {
			v(int(i) + c)
		}
	}},
	{"Narrow", Narrow, func(v func(int), a, b, c int) {
		loop(int(int8(a)), int(int8(b)), func(i int) { v(int(3*int8(i) + int8(c))) })
	}},
	{"Natural", Natural, func(v func(int), a, b, _ int) { loop(0, a, func(i int) { v(max(0, i-max(b, 0))) }) }},
	{"Guarded", Guarded, func(v func(int), a, b, _ int) {
		loop(0, min(a, length), v)
		if 0 <= b && b < length {
			v(b)
		}
	}},
}

// tick is no index. It lets a model count an iteration that has none.
const tick = math.MinInt + 12345

// predict returns xs after a model, and why the model stopped early, if it did.
func predict(m model, a, b, c int) (xs []int32, stop any) {
	xs = make([]int32, length)
	defer func() { stop = recover() }()
	steps := 0
	m(func(i int) {
		if steps++; steps > 5000 {
			panic("endless")
		} else if i != tick {
			xs[i]++
		}
	}, a, b, c)
	return xs, nil
}

func try(f func()) (message string) {
	defer func() { message = fmt.Sprint(recover()) }()
	f()
	return ""
}

func main() {
	const half = math.MaxInt/2 + 1
	values := []int{
		-3, -1, 0, 1, 2, 3, 5, 9, 12, 21, 22, 23, 24, 25,
		math.MinInt, math.MinInt + 9, math.MaxInt - 9, math.MaxInt, half, half + 1, -half, math.MaxUint / 3,
	}
	for _, cpu.AVX2 = range []bool{cpu.AVX2, false} {
		for _, k := range kernels {
			for i := range len(values) * len(values) * len(values) {
				a, b, c := values[i%len(values)], values[i/len(values)%len(values)], values[i/len(values)/len(values)]
				want, stop := predict(k.model, a, b, c)
				if stop == "endless" {
					continue
				}
				log, xs := make([]int32, 1), make([]int32, length, 2*length)
				message := try(func() { k.kernel(log, xs, a, b, c) })
				refused := strings.HasPrefix(message, k.name+": nests.elev:") && log[0] == 0 && slices.Max(xs) == 0
				if stop != nil && !refused || stop == nil && (message != "<nil>" || !slices.Equal(xs, want)) {
					fmt.Printf("%s(%d, %d, %d): panic %s, log %d, xs %d; the model: panic %v, xs %d\n", k.name, a, b, c, message, log, xs, stop, want)
					break
				}
			}
		}
	}
	if message := try(func() { OwnTest(nil) }); !strings.Contains(message, "too short") {
		fmt.Println("OwnTest panics with", message)
	}
}
