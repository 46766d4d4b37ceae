// This program prints a digest of what each of kernels does to slices of many lengths.
package main

import (
	"fmt"
	"hash/crc64"
	"io"
	"math"
	"math/rand/v2"
	"reflect"
	"unsafe"
)

type kernel struct {
	name string
	f    any
	// A fast kernel gets small whole numbers, which no reordering rounds.
	fast bool
}

func main() {
	table := crc64.MakeTable(crc64.ECMA)
	for _, k := range kernels {
		digest, random, completed := crc64.New(table), rand.New(rand.NewPCG(1, 2)), 0
		for _, n := range []int{7, 16, 37, 64, 127, 200, 511} {
			if call(k, n, random, digest) {
				completed++
			}
		}
		if completed < 2 {
			panic(k.name + " panics at nearly every length")
		}
		fmt.Printf("%s %x\n", k.name, digest.Sum64())
	}
}

// call runs k, writes its results and slices to digest, and reports whether it returned.
func call(k kernel, n int, random *rand.Rand, digest io.Writer) (completed bool) {
	f := reflect.ValueOf(k.f)
	var args, outputs []reflect.Value
	for t := range f.Type().Ins() {
		arg := reflect.New(t).Elem()
		if t.Kind() == reflect.Slice {
			// What lies beyond the end must stay as it is.
			all := reflect.MakeSlice(t, n+64, n+64)
			for _, element := range all.Seq2() {
				fill(element, random, k.fast)
				outputs = append(outputs, element)
			}
			arg = all.Slice3(0, n, n)
		} else {
			fill(arg, random, k.fast)
		}
		args = append(args, arg)
	}
	defer func() {
		if completed = recover() == nil; completed {
			write(digest, outputs)
		}
	}()
	outputs = append(outputs, f.Call(args)...)
	return true
}

var awkward = []float64{
	0, math.Copysign(0, -1), math.Inf(1), math.Inf(-1), math.NaN(), 0.5, -0.5, 2.5, 0x1p31, -0x1p31, 0x1p32, 0x1p63, 0x1p64, 1e-40,
}

func fill(v reflect.Value, random *rand.Rand, tame bool) {
	x, n := math.Ldexp(random.Float64()-0.5, random.IntN(40)), random.Uint64()
	switch choice := random.IntN(4); {
	case tame || choice == 0:
		x, n = float64(random.IntN(7)-3), uint64(random.IntN(7)-3)
	case choice == 1:
		x, n = awkward[random.IntN(len(awkward))], 1<<random.IntN(8*int(v.Type().Size()))-n&1
	}
	switch {
	case v.CanFloat():
		v.SetFloat(x)
	case v.CanComplex():
		v.SetComplex(complex(float64(int8(n)), float64(int8(n>>8))))
	case v.CanInt():
		v.SetInt(int64(n))
	default:
		v.SetUint(n)
	}
}

// write makes all NaNs alike.
func write(digest io.Writer, values []reflect.Value) {
	for _, v := range values {
		switch {
		case v.CanFloat() && math.IsNaN(v.Float()):
			io.WriteString(digest, "NaN")
		case v.CanAddr():
			digest.Write(unsafe.Slice((*byte)(v.Addr().UnsafePointer()), v.Type().Size()))
		default:
			fmt.Fprint(digest, v)
		}
	}
}
