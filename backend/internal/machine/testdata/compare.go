// This program runs each of kernels on its vector and its portable path, and
// prints where they differ. Slices lie against inaccessible pages, so a stray
// read faults, and among guard bytes, so a stray write shows.
package main

import (
	"bytes"
	"fmt"
	"math"
	"math/rand/v2"
	"reflect"
	"runtime/debug"
	"strings"
	"syscall"
	"unsafe"

	"example.com/elevator/runtime/cpu"
)

type kernel struct {
	name string
	f    any
	// fast kernels get small whole numbers, on which reordering changes nothing.
	fast bool
}

const (
	arenaSize = 1 << 25
	guardSize = 256
)

var arenas [4][]byte

func main() {
	debug.SetPanicOnFault(true)
	page := syscall.Getpagesize()
	for i := range arenas {
		all, err := syscall.Mmap(-1, 0, arenaSize+2*page, syscall.PROT_NONE, syscall.MAP_ANON|syscall.MAP_PRIVATE)
		if err != nil {
			panic(err)
		}
		arenas[i] = all[page : page+arenaSize]
		if err := syscall.Mprotect(arenas[i], syscall.PROT_READ|syscall.PROT_WRITE); err != nil {
			panic(err)
		}
	}
	for _, k := range kernels {
		if problem := compare(k); problem != "" {
			fmt.Printf("%s: %.600s\n", k.name, problem)
		}
	}
}

func compare(k kernel) string {
	lengths := []int{255, 256, 300, 1023, 1100, 2100}
	for n := range 131 {
		lengths = append(lengths, n, n, n)
	}
	if strings.HasPrefix(k.name, "Long") {
		// This takes several chunks.
		lengths = append(lengths, 1<<19+77)
	}
	completed := 0
	for seed, n := range lengths {
		cpu.AVX2 = false
		want, ok := run(k, n, uint64(seed))
		cpu.AVX2 = true
		got, _ := run(k, n, uint64(seed))
		for i, item := range want {
			if len(got) != len(want) || got[i] != item {
				return fmt.Sprintf("at length %d, %s", n, difference(got[min(i, len(got)-1)], item))
			}
		}
		if ok && n > 16 {
			completed++
		}
	}
	if completed < 10 {
		return "nearly every run panics"
	}
	return ""
}

// difference shows where two items part.
func difference(got, want string) string {
	at := 0
	for at < min(len(got), len(want)) && got[at] == want[at] {
		at++
	}
	from := max(0, at-8)
	return fmt.Sprintf("byte %d of %.12q: got %.40q, want %.40q", at, want, got[from:], want[from:])
}

// run calls k on slices of length n, and returns all that can be seen afterwards.
func run(k kernel, n int, seed uint64) (seen []string, completed bool) {
	random := rand.New(rand.NewPCG(seed, 1))
	f := reflect.ValueOf(k.f)
	var args, slices []reflect.Value
	var guards [][]byte
	for t := range f.Type().Ins() {
		v := reflect.New(t).Elem()
		if t.Kind() == reflect.Slice {
			size, arena := int(t.Elem().Size()), arenas[len(slices)]
			start := []int{0, arenaSize - n*size, guardSize + random.IntN(64)*t.Elem().Align()}[seed%3]
			v = reflect.SliceAt(t.Elem(), unsafe.Add(unsafe.Pointer(&arena[0]), start), n)
			for i := range n {
				fill(v.Index(i), random, k.fast)
			}
			end := start + n*size
			guards = append(guards, arena[max(0, start-guardSize):start], arena[end:min(arenaSize, end+guardSize)])
			slices = append(slices, v)
		} else if t.Kind() == reflect.Int {
			v.SetInt(int64(random.IntN(3+min(n/3, 40)) - 1))
		} else {
			fill(v, random, k.fast)
		}
		args = append(args, v)
	}
	for _, guard := range guards {
		copy(guard, bytes.Repeat([]byte{0xa5}, len(guard)))
	}
	func() {
		defer func() { seen = append(seen, fmt.Sprint("panic: ", recover())) }()
		for _, result := range f.Call(args) {
			seen = append(seen, fmt.Sprint("result: ", result))
		}
		completed = true
	}()
	for _, guard := range guards {
		seen = append(seen, "guard: "+string(guard))
	}
	for i, s := range slices {
		seen = append(seen, fmt.Sprintf("slice %d: %s", i, bytesOf(s)))
	}
	return seen, completed
}

var awkward = []float64{
	0, math.Copysign(0, -1), math.Inf(1), math.Inf(-1), math.NaN(), 0.5, -0.5, 1.5, 2.5, 255, 256, -128.5, 65535.5,
	0x1p31, -0x1p31, 0x1p31 - 1, 0x1p32, 0x1p63, -0x1p63, 0x1p64, 1e-40, 5e-324,
}

func float(random *rand.Rand, tame bool) float64 {
	switch choice := random.IntN(40); {
	case tame || choice < 10:
		return float64(random.IntN(5) - 2)
	case choice < 14:
		return awkward[random.IntN(len(awkward))]
	default:
		return math.Ldexp(random.NormFloat64(), random.IntN(1+choice*choice/22))
	}
}

func integer(random *rand.Rand, bits int) uint64 {
	switch random.IntN(5) {
	case 0:
		return uint64(random.IntN(7) - 3)
	case 1:
		return 1<<random.IntN(bits) + 1<<random.IntN(bits) + uint64(random.IntN(3)-1)
	case 2:
		return uint64(random.Int64() >> random.IntN(64) * int64(1-2*random.IntN(2)))
	}
	return random.Uint64()
}

func fill(v reflect.Value, random *rand.Rand, tame bool) {
	switch {
	case v.CanFloat():
		v.SetFloat(float(random, tame))
	case v.CanComplex():
		v.SetComplex(complex(float(random, tame), float(random, tame)))
	case v.CanInt():
		v.SetInt(int64(integer(random, v.Type().Bits())))
	case v.CanUint():
		v.SetUint(integer(random, v.Type().Bits()))
	default:
		v.SetBool(random.IntN(2) == 0)
	}
}

// bytesOf returns the memory of a slice, after making all its NaNs alike.
func bytesOf(s reflect.Value) []byte {
	size := s.Len() * int(s.Type().Elem().Size())
	switch s.Type().Elem().Kind() {
	case reflect.Float32, reflect.Complex64:
		alike(unsafe.Slice((*float32)(s.UnsafePointer()), size/4))
	case reflect.Float64, reflect.Complex128:
		alike(unsafe.Slice((*float64)(s.UnsafePointer()), size/8))
	}
	return unsafe.Slice((*byte)(s.UnsafePointer()), size)
}

func alike[T float32 | float64](xs []T) {
	for i, x := range xs {
		if x != x {
			xs[i] = T(math.NaN())
		}
	}
}
