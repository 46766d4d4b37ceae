package kernels

import (
	"math"
	"math/cmplx"
	"math/rand/v2"
	"slices"
	"testing"

	"example.com/elevator/examples/internal/contest"
)

type float interface{ float32 | float64 }

func onEachPath(t *testing.T, test func(t *testing.T)) {
	for _, path := range contest.Paths {
		restore := path.Take()
		t.Run(path.Name, test)
		restore()
	}
}

// noise returns n numbers between -1 and 1.
func noise[T float](n int, seed uint64) []T {
	random, xs := rand.New(rand.NewPCG(seed, 0)), make([]T, n)
	for i := range xs {
		xs[i] = T(2*random.Float64() - 1)
	}
	return xs
}

// expect compares each element of got with a formula.
func expect[T float](t *testing.T, name string, got []T, want func(i int) T) {
	t.Helper()
	for i, x := range got {
		if !(math.Abs(float64(x-want(i))) < 1e-4) {
			t.Fatalf("%s of %d elements: got %g at %d, want %g", name, len(got), x, i, want(i))
		}
	}
}

func sum[T float](n int, term func(k int) T) (total T) {
	for k := range n {
		total += term(k)
	}
	return total
}

// A family is the kernels for one float type.
type family[T float] struct {
	axpy    func(T, []T, []T)
	dot     func([]T, []T) T
	rescale func([]T, T, T, T, T)
	exp     func([]T)
	fir     func([]T, []T)
	blur    func([]T, []T, int, int)
	matMul  func([]T, []T, []T)
}

var (
	singles = family[float32]{Axpy32, Dot32, Rescale32, Exp8, FIR16, Blur3x3, MatMul8}
	doubles = family[float64]{Axpy64, Dot64, Rescale64, Exp8F64, FIR16F64, Blur3x3F64, MatMul8F64}
)

func TestFloat32(t *testing.T) { onEachPath(t, singles.test) }
func TestFloat64(t *testing.T) { onEachPath(t, doubles.test) }

func (f family[T]) test(t *testing.T) {
	for _, n := range []int{0, 1, 3, 4, 7, 8, 9, 31, 32, 33, 100, 2047, 5000} {
		xs, ys := noise[T](n+15, 1), noise[T](n, 2)
		after := func(kernel func([]T)) []T {
			got := slices.Clone(ys)
			kernel(got)
			return got
		}
		expect(t, "axpy", after(func(ys []T) { f.axpy(3, xs, ys) }), func(i int) T { return 3*xs[i] + ys[i] })
		expect(t, "dot", []T{f.dot(ys, xs)}, func(int) T { return sum(n, func(k int) T { return xs[k] * ys[k] }) })
		expect(t, "rescale", after(func(ys []T) { f.rescale(ys, 2, 1, 0, 2) }), func(i int) T { return min(max(2*ys[i]+1, 0), 2) })
		expect(t, "exp", after(f.exp), func(i int) T { return T(math.Exp(float64(ys[i]))) })
		expect(t, "fir", after(func(dst []T) { f.fir(xs, dst) }), func(i int) T {
			return sum(16, func(k int) T { return xs[i+k] * T(k+1) / 136 })
		})
		for _, w := range []int{1, 3, 5, 11, 45} {
			expect(t, "blur", after(func(dst []T) { f.blur(xs, dst, w, n/w) }), func(i int) T {
				if x, y := i%w, i/w; x == 0 || x == w-1 || y == 0 || y >= n/w-1 {
					return ys[i]
				}
				return sum(9, func(k int) T { return xs[i+(k/3-1)*w+k%3-1] * T(1+k/3%2) * T(1+k%3%2) / 16 })
			})
		}
	}
	a, b, c := noise[T](64, 1), noise[T](64, 2), noise[T](64, 3)
	f.matMul(a, b, c)
	expect(t, "matMul", c, func(i int) T { return sum(8, func(k int) T { return a[i/8*8+k] * b[8*k+i%8] }) })
}

func TestBrighten(t *testing.T) {
	onEachPath(t, func(t *testing.T) {
		for d := range 256 {
			px := make([]uint8, 256+d)
			for i := range px {
				px[i] = uint8(i)
			}
			Brighten(px, uint8(d))
			for i, p := range px {
				if int(p) != min(i%256+d, 255) {
					t.Fatalf("%d brightened by %d is %d", i%256, d, p)
				}
			}
		}
	})
}

// A network that sorts every input of zeros and ones sorts every input.
func TestSort16(t *testing.T) {
	for bits := range int32(1 << 16) {
		xs := make([]int32, 16)
		for i := range xs {
			xs[i] = bits >> i & 1
		}
		want := slices.Sorted(slices.Values(xs))
		if Sort16(xs); !slices.Equal(xs, want) {
			t.Fatalf("%016b is sorted to %d", bits, xs)
		}
	}
}

func TestFFT(t *testing.T) {
	onEachPath(t, func(t *testing.T) {
		for n, fft := range map[int]func([]complex128){64: FFT64, 1024: FFT1024} {
			re, im, xs := noise[float64](n, 1), noise[float64](n, 2), make([]complex128, n)
			for i := range xs {
				xs[i] = complex(re[i], im[i])
			}
			fft(xs)
			for k, got := range xs {
				var want complex128
				for j := range n {
					want += complex(re[j], im[j]) * cmplx.Rect(1, -2*math.Pi*float64(j*k%n)/float64(n))
				}
				if !(cmplx.Abs(got-want) < 1e-11) {
					t.Fatalf("term %d of %d is %g, want %g", k, n, got, want)
				}
			}
		}
	})
}

// The arrays are on the stack, so a kernel that let them escape would allocate.
func TestNoAllocation(t *testing.T) {
	onEachPath(t, func(t *testing.T) {
		allocations := testing.AllocsPerRun(5, func() {
			var (
				a, b, c [100]float32
				x, y, z [100]float64
				px      [100]uint8
				keys    [16]int32
				signal  [1024]complex128
			)
			Axpy32(Dot32(a[:], b[:]), a[:], b[:])
			Axpy64(Dot64(x[:], y[:]), x[:], y[:])
			Rescale32(a[:], 1, 2, 3, 4)
			Rescale64(x[:], 1, 2, 3, 4)
			Exp8(a[:])
			Exp8F64(x[:])
			FIR16(a[:], b[:85])
			FIR16F64(x[:], y[:85])
			Blur3x3(a[:], b[:], 10, 10)
			Blur3x3F64(x[:], y[:], 10, 10)
			MatMul8(a[:], b[:], c[:])
			MatMul8F64(x[:], y[:], z[:])
			Brighten(px[:], 1)
			Sort16(keys[:])
			FFT64(signal[:])
			FFT1024(signal[:])
		})
		if allocations != 0 {
			t.Errorf("the kernels allocate %g times", allocations)
		}
	})
}
