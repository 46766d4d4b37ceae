package staging

import (
	"hash/crc32"
	"slices"
	"testing"
)

// samples are small integers, so that products are exact and it does not matter
// whether Go fuses those of the plain versions.
func samples[T float32 | float64 | byte](n int) []T {
	xs := make([]T, n)
	for i := range xs {
		xs[i] = T(i * i % 23)
	}
	return xs
}

func TestCurve(t *testing.T) {
	got, want := samples[float64](50), samples[float64](50)
	Curve(got)
	plainCurve(want)
	if !slices.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}

func TestDiffuse(t *testing.T) {
	x, got, want := samples[float64](5), make([]float64, 5), make([]float64, 5)
	Diffuse(x, got)
	plainMultiply(laplacian, x, want)
	if !slices.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}

func TestSharpen(t *testing.T) {
	for _, size := range [][2]int{{0, 0}, {2, 5}, {3, 3}, {37, 6}} {
		w, h := size[0], size[1]
		src, got, want := samples[float32](w*h), samples[float32](w*h), samples[float32](w*h)
		Sharpen(src, got, w, h)
		plainStencil(sharpen, src, want, w, h)
		if !slices.Equal(got, want) {
			t.Errorf("%d by %d: got %v, want %v", w, h, got, want)
		}
	}
}

func TestCRC32(t *testing.T) {
	for _, bytes := range [][]byte{nil, []byte("123456789"), samples[byte](1000)} {
		if got, want := CRC32(bytes), crc32.ChecksumIEEE(bytes); got != want || plainCRC32(bytes) != want {
			t.Errorf("%d bytes: got %#x and %#x, want %#x", len(bytes), got, plainCRC32(bytes), want)
		}
	}
}

func compare(b *testing.B, staged, plain func()) {
	for i, f := range []func(){staged, plain} {
		b.Run([]string{"staged", "plain"}[i], func(b *testing.B) {
			for b.Loop() {
				f()
			}
		})
	}
}

func BenchmarkCurve(b *testing.B) {
	start, xs := samples[float64](2048), make([]float64, 2048)
	compare(b, func() { copy(xs, start); Curve(xs) }, func() { copy(xs, start); plainCurve(xs) })
}

func BenchmarkDiffuse(b *testing.B) {
	x, y := samples[float64](5), make([]float64, 5)
	compare(b, func() { Diffuse(x, y) }, func() { plainMultiply(laplacian, x, y) })
}

func BenchmarkSharpen(b *testing.B) {
	const w, h = 64, 32
	src, dst := samples[float32](w*h), make([]float32, w*h)
	compare(b, func() { Sharpen(src, dst, w, h) }, func() { plainStencil(sharpen, src, dst, w, h) })
}

// checksum keeps Go from dropping a computation whose result is unused.
var checksum uint32

func BenchmarkCRC32(b *testing.B) {
	bytes := samples[byte](2048)
	compare(b, func() { checksum = CRC32(bytes) }, func() { checksum = plainCRC32(bytes) })
}
