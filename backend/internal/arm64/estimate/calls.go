package main

import (
	"fmt"
	"math/rand/v2"
	"reflect"
	"runtime"
	"strings"
	"unsafe"

	"example.com/elevator/examples/jobs"
	"example.com/elevator/examples/kernels"
)

// A call is a kernel with its arguments. That of a slice or a string is its length.
type call struct {
	kernel   any
	elements int
	args     []int
}

// The lengths of slices of words, and of bytes.
const words, octets = 2048, 8192

var calls = []call{
	{kernels.Axpy32, words, []int{2, words, words}},
	{kernels.Axpy64, words, []int{2, words, words}},
	{kernels.Dot32, words, []int{words, words}},
	{kernels.Dot64, words, []int{words, words}},
	{kernels.Rescale32, words, []int{words, 2, 1, -1, 1}},
	{kernels.Rescale64, words, []int{words, 2, 1, -1, 1}},
	{kernels.Exp8, words, []int{words}},
	{kernels.Exp8F64, words, []int{words}},
	{kernels.FIR16, words, []int{words + 15, words}},
	{kernels.FIR16F64, words, []int{words + 15, words}},
	{kernels.Blur3x3, 256 * 8, []int{258 * 10, 258 * 10, 258, 10}},
	{kernels.Blur3x3F64, 256 * 8, []int{258 * 10, 258 * 10, 258, 10}},
	{kernels.MatMul8, 64, []int{64, 64, 64}},
	{kernels.MatMul8F64, 64, []int{64, 64, 64}},
	{kernels.Brighten, octets, []int{octets, 9}},
	{kernels.FFT64, 64, []int{64}},
	{kernels.FFT1024, 1024, []int{1024}},

	{jobs.Adler32, octets, []int{octets}},
	{jobs.Base64Encode, 3 * words, []int{4 * words, 3 * words}},
	{jobs.ByteSwap, words, []int{words}},
	{jobs.ChaCha20, words, []int{words, words, 8, 3}},
	{jobs.CountByte, octets, []int{octets, 7}},
	{jobs.DotInt8, octets, []int{octets, octets}},
	{jobs.Filter, words, []int{words, words, 64}},
	{jobs.GFMulXor, words, []int{words, words, 16, 16}},
	{jobs.Grey, words, []int{words, 4 * words}},
	{jobs.HexEncode, words, []int{2 * words, words}},
	{jobs.IndexByte, octets, []int{octets, 200}},
	{jobs.IsASCII, octets, []int{octets}},
	{jobs.MatMul, 32 * 32, []int{32 * 32, 32 * 32, 32 * 32, 32, 32, 32}},
	{jobs.MatVec, 16 * 256, []int{16, 16 * 256, 256}},
	{jobs.Normalise, words, []int{words}},
	{jobs.PCM16, words, []int{words, words}},
	{jobs.Popcount, words, []int{words}},
	{jobs.PrefixSum, words, []int{words}},
	{jobs.Transpose, 64 * 64, []int{64 * 64, 64 * 64, 64, 64}},
	{jobs.XORBytes, octets, []int{octets, octets, octets}},
}

func (c call) name() string {
	symbol := runtime.FuncForPC(reflect.ValueOf(c.kernel).Pointer()).Name()
	return symbol[strings.LastIndex(symbol, ".")+1:]
}

// arguments returns the same values every time. Integers are below 128, and floats
// between -1 and 1.
func (c call) arguments() (args []reflect.Value) {
	random := rand.New(rand.NewPCG(1, 1))
	for i, n := range c.args {
		switch t := reflect.TypeOf(c.kernel).In(i); t.Kind() {
		case reflect.String:
			args = append(args, reflect.ValueOf(strings.Repeat("a", n)))
		case reflect.Slice:
			args = append(args, reflect.MakeSlice(t, n, n))
			for _, element := range args[i].Seq2() {
				fill(element, random)
			}
		default:
			args = append(args, reflect.ValueOf(n).Convert(t))
		}
	}
	return args
}

func fill(v reflect.Value, random *rand.Rand) {
	switch {
	case v.CanFloat():
		v.SetFloat(2*random.Float64() - 1)
	case v.CanInt():
		v.SetInt(random.Int64N(128))
	case v.CanUint():
		v.SetUint(random.Uint64N(128))
	}
}

// before and after stand round each call in a trace.
//
//go:noinline
func before() {}

//go:noinline
func after() {}

func callInGo(calls []call) {
	for _, c := range calls {
		f, args := reflect.ValueOf(c.kernel), c.arguments()
		before()
		f.Call(args)
		after()
	}
}

// callsInC returns the statements that make the same calls, and the memory that they need.
func callsInC(calls []call) (text string, memory []byte) {
	for _, c := range calls {
		var types, values []string
		for i, arg := range c.arguments() {
			t := "long"
			switch {
			case arg.Kind() == reflect.Float32:
				t = "float"
			case arg.Kind() == reflect.Float64:
				t = "double"
			case !arg.CanInt() && !arg.CanUint():
				types, values = append(types, "void *"), append(values, fmt.Sprint("memory + ", len(memory)))
				memory = append(memory, bytesOf(arg)...)
				memory = append(memory, make([]byte, -len(memory)&63)...)
			}
			types, values = append(types, t), append(values, fmt.Sprint(c.args[i]))
		}
		text += fmt.Sprintf("void %s(%s);\nbefore(), %[1]s(%[3]s), after();\n", c.name(), strings.Join(types, ", "), strings.Join(values, ", "))
	}
	return text, memory
}

func bytesOf(v reflect.Value) []byte {
	if v.Kind() == reflect.String {
		return []byte(v.String())
	}
	return unsafe.Slice((*byte)(v.UnsafePointer()), v.Len()*int(v.Type().Elem().Size()))
}
