package main

import (
	"bytes"
	"crypto/subtle"
	"encoding/base64"
	"encoding/hex"
	"hash/adler32"

	"github.com/klauspost/reedsolomon"
	"github.com/segmentio/asm/ascii"
	segmentio "github.com/segmentio/asm/base64"
	"github.com/segmentio/asm/bswap"
	"github.com/tphakala/simd/f32"
	"github.com/tphakala/simd/i8"
	"github.com/viterin/vek/vek32"
	"golang.org/x/crypto/chacha20"
	"golang.org/x/crypto/chacha20poly1305"
	"gonum.org/v1/gonum/blas"

	"example.com/elevator/examples/internal/contest"
	"example.com/elevator/examples/internal/jobset"
)

// jobContests lists every job with each library routine that does it.
func jobContests() []contest.Contest {
	all := jobset.All()
	for i, job := range all {
		all[i] = job.Against(jobLibraries[job.Name]...)
	}
	return all
}

var library = contest.Library

var jobLibraries = map[string][]contest.Entry{
	"IndexByte": {library("bytes", bytes.IndexByte)},
	"CountByte": {library("bytes", func(xs []byte, c byte) int { return bytes.Count(xs, []byte{c}) })},
	"IsASCII":   {library("segmentio/asm", ascii.ValidString)},
	"HexEncode": {library("encoding/hex", func(dst, src []byte) { hex.Encode(dst, src) })},
	"Base64Encode": {
		library("encoding/base64", base64.StdEncoding.Encode),
		library("segmentio/asm", segmentio.StdEncoding.Encode),
	},
	"Adler32":  {library("hash/adler32", adler32.Checksum)},
	"XORBytes": {library("crypto/subtle", func(dst, a, b []byte) { subtle.XORBytes(dst, a, b) })},
	"ChaCha20": {library("x/crypto/chacha20", keyStream), library("x/crypto/chacha20poly1305", sealer())},
	"GFMulXor": {library("klauspost/reedsolomon", func(dst, src, low, _ []byte) {
		factor := low[1]
		reedsolomon.LowLevel{}.GalMulSliceXor(factor, src, dst)
	})},
	"ByteSwap": {library("segmentio/asm", func(words []uint64) { bswap.Swap64(contest.Bytes(words)) })},
	"PCM16":    {library("tphakala/simd", func(dst []int16, src []float32) { f32.Float32ToInt16Scale(dst, src, 32767) })},
	"DotInt8":  {library("tphakala/simd", i8.DotProduct)},
	"Tanh":     {library("tphakala/simd", f32.Tanh)},
	"Softmax": {
		library("tphakala/simd", func(dst, src []float32) {
			f32.AddScalar(dst, src, -f32.Max(src))
			f32.ExpInPlace(dst)
			f32.Scale(dst, dst, 1/f32.Sum(dst))
		}),
		library("viterin/vek", func(dst, src []float32) {
			vek32.SubNumber_Into(dst, src, vek32.Max(src))
			vek32.Exp_Inplace(dst)
			vek32.MulNumber_Inplace(dst, 1/vek32.Sum(dst))
		}),
	},
	"MatVec": {
		library("tphakala/simd", func(y, m, x []float32) { f32.DotProductStrided(y, m, x, len(y), len(x), len(x)) }),
		library("viterin/vek", func(y, m, x []float32) { vek32.MatMul_Into(y, m, x, len(x)) }),
		library("gonum", func(y, m, x []float32) { gonumBLAS.Sgemv(blas.NoTrans, len(y), len(x), 1, m, len(x), x, 1, 0, y, 1) }),
	},
	"MatMul": {
		library("viterin/vek", func(c, a, b []float32, _, _, k int) { vek32.MatMul_Into(c, a, b, k) }),
		library("gonum", func(c, a, b []float32, m, n, k int) {
			gonumBLAS.Sgemm(blas.NoTrans, blas.NoTrans, m, n, k, 1, a, k, b, n, 0, c, n)
		}),
	},
}

func keyStream(dst, src []byte, key, nonce []uint32) {
	cipher, err := chacha20.NewUnauthenticatedCipher(contest.Bytes(key), contest.Bytes(nonce))
	if err != nil {
		panic(err)
	}
	cipher.SetCounter(1)
	cipher.XORKeyStream(dst, src)
}

// sealer reaches the only ChaCha20 of x/crypto that has assembly for amd64. That
// also computes a tag, for which dst has no room, so its output is copied.
func sealer() func(dst, src []byte, key, nonce []uint32) {
	var sealed []byte
	return func(dst, src []byte, key, nonce []uint32) {
		aead, err := chacha20poly1305.New(contest.Bytes(key))
		if err != nil {
			panic(err)
		}
		sealed = aead.Seal(sealed[:0], contest.Bytes(nonce), src, nil)
		copy(dst, sealed)
	}
}
