package jobset

// These are the jobs as a careful Go programmer writes them without assembly.

import (
	"encoding/binary"
	"math"
	"math/bits"
	"slices"

	"example.com/elevator/examples/jobs"
)

func indexByte(xs []byte, c byte) int {
	for i, x := range xs {
		if x == c {
			return i
		}
	}
	return -1
}

func countByte(xs []byte, c byte) (count int) {
	for _, x := range xs {
		if x == c {
			count++
		}
	}
	return count
}

func isASCII(s string) bool {
	for i := range len(s) {
		if s[i] >= 0x80 {
			return false
		}
	}
	return true
}

func hexEncode(dst, src []byte) {
	const digits = "0123456789abcdef"
	for i, x := range src {
		dst[2*i], dst[2*i+1] = digits[x>>4], digits[x&15]
	}
}

func base64Encode(dst, src []byte) {
	const alphabet = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/"
	for i := range len(src) / 3 {
		s, d := src[3*i:3*i+3:3*i+3], dst[4*i:4*i+4:4*i+4]
		v := uint32(s[0])<<16 | uint32(s[1])<<8 | uint32(s[2])
		d[0], d[1], d[2], d[3] = alphabet[v>>18&63], alphabet[v>>12&63], alphabet[v>>6&63], alphabet[v&63]
	}
}

func adler32(xs []byte) uint32 {
	a, b := uint32(1), uint32(0)
	for chunk := range slices.Chunk(xs, 5552) {
		for _, x := range chunk {
			a += uint32(x)
			b += a
		}
		a, b = a%65521, b%65521
	}
	return b<<16 | a
}

func xorBytes(dst, a, b []byte) {
	a, b = a[:len(dst)], b[:len(dst)]
	for i := range dst {
		dst[i] = a[i] ^ b[i]
	}
}

func chaCha20(dst, src []byte, key, nonce []uint32) {
	start := [16]uint32{0x61707865, 0x3320646e, 0x79622d32, 0x6b206574}
	copy(start[4:], key)
	copy(start[13:], nonce)
	for ; len(src) >= 64; dst, src = dst[64:], src[64:] {
		start[12]++
		x := start
		for range 10 {
			x[0], x[4], x[8], x[12] = quarter(x[0], x[4], x[8], x[12])
			x[1], x[5], x[9], x[13] = quarter(x[1], x[5], x[9], x[13])
			x[2], x[6], x[10], x[14] = quarter(x[2], x[6], x[10], x[14])
			x[3], x[7], x[11], x[15] = quarter(x[3], x[7], x[11], x[15])
			x[0], x[5], x[10], x[15] = quarter(x[0], x[5], x[10], x[15])
			x[1], x[6], x[11], x[12] = quarter(x[1], x[6], x[11], x[12])
			x[2], x[7], x[8], x[13] = quarter(x[2], x[7], x[8], x[13])
			x[3], x[4], x[9], x[14] = quarter(x[3], x[4], x[9], x[14])
		}
		for k := range x {
			binary.LittleEndian.PutUint32(dst[4*k:], binary.LittleEndian.Uint32(src[4*k:])^(x[k]+start[k]))
		}
	}
}

func quarter(a, b, c, d uint32) (_, _, _, _ uint32) {
	a += b
	d = bits.RotateLeft32(d^a, 16)
	c += d
	b = bits.RotateLeft32(b^c, 12)
	a += b
	d = bits.RotateLeft32(d^a, 8)
	c += d
	return a, bits.RotateLeft32(b^c, 7), c, d
}

func gfMulXor(dst, src, low, high []byte) {
	dst, low, high = dst[:len(src)], low[:16], high[:16]
	for i, x := range src {
		dst[i] ^= low[x&15] ^ high[x>>4]
	}
}

func byteSwap(words []uint64) {
	for i, w := range words {
		words[i] = bits.ReverseBytes64(w)
	}
}

func popcount(words []uint64) (count int) {
	for _, w := range words {
		count += bits.OnesCount64(w)
	}
	return count
}

func prefixSum(xs []int32) {
	var total int32
	for i, x := range xs {
		total += x
		xs[i] = total
	}
}

func filter(dst, src []int32, limit int32) (n int) {
	for _, x := range src {
		if x > limit {
			dst[n] = x
			n++
		}
	}
	return n
}

func grey(dst, rgba []byte) {
	for i := range dst {
		p := rgba[4*i : 4*i+4 : 4*i+4]
		dst[i] = byte((19595*int(p[0]) + 38470*int(p[1]) + 7471*int(p[2]) + 32768) >> 16)
	}
}

func pcm16(dst []int16, src []float32) {
	dst = dst[:len(src)]
	for i, x := range src {
		dst[i] = int16(min(max(int(math.RoundToEven(float64(x*32767))), math.MinInt16), math.MaxInt16))
	}
}

func normalise(ps []jobs.Point) {
	for i, p := range ps {
		scale := 1 / float32(math.Sqrt(float64(p.X*p.X+p.Y*p.Y+p.Z*p.Z)))
		ps[i] = jobs.Point{X: p.X * scale, Y: p.Y * scale, Z: p.Z * scale}
	}
}

func dotInt8(a, b []int8) (total int32) {
	b = b[:len(a)]
	for i, x := range a {
		total += int32(x) * int32(b[i])
	}
	return total
}

func tanh(dst, src []float32) {
	dst = dst[:len(src)]
	for i, x := range src {
		dst[i] = float32(math.Tanh(float64(x)))
	}
}

func softmax(dst, src []float32) {
	top, total := float32(math.Inf(-1)), 0.0
	for _, x := range src {
		if x > top {
			top = x
		}
	}
	dst = dst[:len(src)]
	for i, x := range src {
		e := math.Exp(float64(x - top))
		dst[i], total = float32(e), total+e
	}
	scale := float32(1 / total)
	for i := range dst {
		dst[i] *= scale
	}
}

func matVec(y, m, x []float32) {
	for r := range y {
		var total float32
		for c, w := range m[r*len(x):][:len(x)] {
			total += w * x[c]
		}
		y[r] = total
	}
}

// matMul goes along the rows of b, as the cache prefers.
func matMul(c, a, b []float32, m, n, k int) {
	clear(c)
	for i := range m {
		row := c[i*n:][:n]
		for p, x := range a[i*k:][:k] {
			for j, y := range b[p*n:][:n] {
				row[j] += x * y
			}
		}
	}
}

// transpose takes a band of rows at a time, so that it uses whole cache lines.
func transpose(dst, src []float32, rows, cols int) {
	const band = 8
	for top := 0; top < rows; top += band {
		for c := range cols {
			out := dst[c*rows+top : c*rows+min(top+band, rows)]
			for r := range out {
				out[r] = src[(top+r)*cols+c]
			}
		}
	}
}
