// Package jobset gives each function of package jobs its inputs and its plain Go.
package jobset

import (
	"unsafe"

	"example.com/elevator/examples/internal/contest"
	"example.com/elevator/examples/jobs"
)

type inputs = contest.Inputs

// job makes a contest from a function that makes the inputs and returns one call.
// The sizes are odd, so that every kernel has a tail to do.
func job[F any](name string, size int, kernel, plain F, setup func(in *inputs) func(F)) contest.Contest {
	return contest.New(name, size, kernel, plain, func(in *inputs) func(F, int) {
		call := setup(in)
		return func(f F, times int) {
			for range times {
				call(f)
			}
		}
	})
}

// All returns the contest of each job, without libraries.
func All() []contest.Contest {
	return []contest.Contest{
		job("IndexByte", 10007, jobs.IndexByte, indexByte, search),
		job("CountByte", 10007, jobs.CountByte, countByte, func(in *inputs) func(func([]byte, byte) int) {
			xs, count := bytes(in, in.N), contest.Result[int](in)
			return func(f func([]byte, byte) int) { *count = f(xs, 'e') }
		}),
		job("IsASCII", 10007, jobs.IsASCII, isASCII, func(in *inputs) func(func(string) bool) {
			xs, valid := prose(in, 0xC3), contest.Result[bool](in)
			return func(f func(string) bool) { *valid = f(unsafe.String(unsafe.SliceData(xs), len(xs))) }
		}),
		job("HexEncode", 6007, jobs.HexEncode, hexEncode, recode(2, 1)),
		job("Base64Encode", 3001, jobs.Base64Encode, base64Encode, recode(4, 3)),
		job("Adler32", 14009, jobs.Adler32, adler32, summary[byte, uint32]),
		job("XORBytes", 6007, jobs.XORBytes, xorBytes, func(in *inputs) func(func(dst, a, b []byte)) {
			dst, a, b := bytes(in, in.N), bytes(in, in.N), bytes(in, in.N)
			return func(f func(dst, a, b []byte)) { f(dst, a, b) }
		}),
		job("ChaCha20", 131, jobs.ChaCha20, chaCha20, func(in *inputs) func(func(dst, src []byte, key, nonce []uint32)) {
			dst, src := bytes(in, 64*in.N), bytes(in, 64*in.N)
			key, nonce := contest.Integers[uint32](in, 8), contest.Integers[uint32](in, 3)
			return func(f func(dst, src []byte, key, nonce []uint32)) { f(dst, src, key, nonce) }
		}),
		job("GFMulXor", 8009, jobs.GFMulXor, gfMulXor, galois),
		job("ByteSwap", 1501, jobs.ByteSwap, byteSwap, inPlace[uint64]),
		job("Popcount", 1501, jobs.Popcount, popcount, summary[uint64, int]),
		job("PrefixSum", 3001, jobs.PrefixSum, prefixSum, inPlace[int32]),
		job("Filter", 4001, jobs.Filter, filter, func(in *inputs) func(func(dst, src []int32, limit int32) int) {
			dst, src, count := contest.Integers[int32](in, in.N), contest.Integers[int32](in, in.N), contest.Result[int](in)
			return func(f func(dst, src []int32, limit int32) int) { *count = f(dst, src, 0) }
		}),
		job("Grey", 3001, jobs.Grey, grey, recode(1, 4)),
		job("PCM16", 3001, jobs.PCM16, pcm16, func(in *inputs) func(func([]int16, []float32)) {
			dst, src := contest.Integers[int16](in, in.N), contest.Floats[float32](in, in.N, -1.02, 1.02)
			return func(f func([]int16, []float32)) { f(dst, src) }
		}),
		// Go may fuse a product with a sum.
		job("Normalise", 1001, jobs.Normalise, normalise, points).Within(1e-6, 0),
		job("DotInt8", 6007, jobs.DotInt8, dotInt8, func(in *inputs) func(func(a, b []int8) int32) {
			a, b, total := contest.Integers[int8](in, in.N), contest.Integers[int8](in, in.N), contest.Result[int32](in)
			return func(f func(a, b []int8) int32) { *total = f(a, b) }
		}),
		job("Tanh", 2003, jobs.Tanh, tanh, activation(-5, 5)).Within(1e-5, 1e-6),
		// Scores this high overflow unless the greatest is taken off first.
		job("Softmax", 2003, jobs.Softmax, softmax, activation(90, 100)).Within(2e-4, 0),
		job("MatVec", 100, jobs.MatVec, matVec, func(in *inputs) func(func(y, m, x []float32)) {
			rows := in.N * 2 / 5
			y, m, x := floats(in, rows), floats(in, rows*in.N), floats(in, in.N)
			return func(f func(y, m, x []float32)) { f(y, m, x) }
		}).Within(1e-5, 1e-5),
		MatMul(256),
		job("Transpose", 512, jobs.Transpose, transpose, func(in *inputs) func(func(dst, src []float32, rows, cols int)) {
			rows, cols := in.N, side(in)
			dst, src := floats(in, rows*cols), floats(in, rows*cols)
			return func(f func(dst, src []float32, rows, cols int)) { f(dst, src, rows, cols) }
		}),
	}
}

// MatMul returns the contest of the matrix product, timed on squares of the given size.
func MatMul(size int) contest.Contest {
	return job("MatMul", size, jobs.MatMul, matMul, func(in *inputs) func(func(c, a, b []float32, m, n, k int)) {
		m, n, k := side(in), in.N, side(in)
		c, a, b := floats(in, m*n), floats(in, m*k), floats(in, k*n)
		return func(f func(c, a, b []float32, m, n, k int)) { f(c, a, b, m, n, k) }
	}).Within(1e-5, 2e-4)
}

// side is the other side of a matrix: N where that is a multiple of 8, as the timed sizes are, and else random.
func side(in *inputs) int {
	if in.N%8 == 0 {
		return in.N
	}
	return 1 + in.IntN(min(2*in.N, 100))
}

func bytes(in *inputs, n int) []byte { return contest.Integers[byte](in, n) }

func floats(in *inputs, n int) []float32 { return contest.Floats[float32](in, n, -1, 1) }

// prose returns letters. Where N is odd, as the timed sizes are, the last is the
// byte to find; where it is even, up to two others are.
func prose(in *inputs, find byte) []byte {
	xs := contest.Slice(in, in.N, func() byte { return 'a' + byte(in.IntN(26)) })
	if in.N%2 == 1 {
		xs[in.N-1] = find
		return xs
	}
	for range min(in.N, in.IntN(3)) {
		xs[in.IntN(in.N)] = find
	}
	return xs
}

func search(in *inputs) func(func([]byte, byte) int) {
	xs, at := prose(in, '\n'), contest.Result[int](in)
	return func(f func([]byte, byte) int) { *at = f(xs, '\n') }
}

// recode writes so many bytes for every so many that it reads.
func recode(written, read int) func(*inputs) func(func(dst, src []byte)) {
	return func(in *inputs) func(func(dst, src []byte)) {
		dst, src := bytes(in, written*in.N), bytes(in, read*in.N)
		return func(f func(dst, src []byte)) { f(dst, src) }
	}
}

func summary[T byte | uint64, R any](in *inputs) func(func([]T) R) {
	xs, result := contest.Integers[T](in, in.N), contest.Result[R](in)
	return func(f func([]T) R) { *result = f(xs) }
}

func inPlace[T int32 | uint64](in *inputs) func(func([]T)) {
	xs := contest.Integers[T](in, in.N)
	return func(f func([]T)) { f(xs) }
}

func activation(low, high float32) func(*inputs) func(func(dst, src []float32)) {
	return func(in *inputs) func(func(dst, src []float32)) {
		dst, src := floats(in, in.N), contest.Floats(in, in.N, low, high)
		return func(f func(dst, src []float32)) { f(dst, src) }
	}
}

func points(in *inputs) func(func([]jobs.Point)) {
	ps := contest.Slice(in, in.N, func() jobs.Point {
		return jobs.Point{X: in.Float32() - 0.5, Y: in.Float32() - 0.5, Z: in.Float32() + 1}
	})
	return func(f func([]jobs.Point)) { f(ps) }
}

// galois makes the tables of a factor in the field of Reed-Solomon codes, whose polynomial is 0x11D.
func galois(in *inputs) func(func(dst, src, low, high []byte)) {
	dst, src, low, high := bytes(in, in.N), bytes(in, in.N), bytes(in, 16), bytes(in, 16)
	product := 2 + in.IntN(254)
	for _, table := range [][]byte{low, high} {
		table[0] = 0
		for bit := 1; bit < 16; bit *= 2 {
			for rest := range bit {
				table[bit+rest] = byte(product) ^ table[rest]
			}
			product = product<<1 ^ product>>7*0x11D
		}
	}
	return func(f func(dst, src, low, high []byte)) { f(dst, src, low, high) }
}
