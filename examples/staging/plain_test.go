package staging

// This file holds the plain Go counterpart of each generator.

import "math"

type expr interface{ eval(x float64) float64 }

type (
	variable struct{}
	number   float64
	add      struct{ a, b expr }
	mul      struct{ a, b expr }
	root     struct{ a expr }
)

func (variable) eval(x float64) float64 { return x }
func (n number) eval(float64) float64   { return float64(n) }
func (e add) eval(x float64) float64    { return e.a.eval(x) + e.b.eval(x) }
func (e mul) eval(x float64) float64    { return e.a.eval(x) * e.b.eval(x) }
func (e root) eval(x float64) float64   { return math.Sqrt(e.a.eval(x)) }

var curve expr = add{mul{number(3), variable{}}, root{add{mul{variable{}, variable{}}, number(1)}}}

func plainCurve(xs []float64) {
	for i, x := range xs {
		xs[i] = curve.eval(x)
	}
}

type entry struct {
	column int
	value  float64
}

var laplacian = [][]entry{
	{{0, 2}, {1, -1}, {4, -1}},
	{{0, -1}, {1, 3}, {2, -1}, {4, -1}},
	{{1, -1}, {2, 2}, {3, -1}},
	{{2, -1}, {3, 1}},
	{{0, -1}, {1, -1}, {4, 2}},
}

func plainMultiply(rows [][]entry, x, y []float64) {
	for i, row := range rows {
		total := 0.0
		for _, e := range row {
			total += e.value * x[e.column]
		}
		y[i] = total
	}
}

var sharpen = [][]float32{{0, -1, 0}, {-1, 5, -1}, {0, -1, 0}}

func plainStencil(weights [][]float32, src, dst []float32, w, h int) {
	r := len(weights) / 2
	for y := r; y < h-r; y++ {
		for x := r; x < w-r; x++ {
			var total float32
			for dy, row := range weights {
				for dx, weight := range row {
					total += weight * src[(y+dy-r)*w+x+dx-r]
				}
			}
			dst[y*w+x] = total
		}
	}
}

func makeTable(polynomial uint32) (table [256]uint32) {
	for i := range table {
		r := uint32(i)
		for range 8 {
			if r&1 == 1 {
				r = r>>1 ^ polynomial
			} else {
				r >>= 1
			}
		}
		table[i] = r
	}
	return table
}

var ieee = makeTable(0xedb88320)

func plainCRC32(bytes []byte) uint32 {
	sum := ^uint32(0)
	for _, b := range bytes {
		sum = ieee[byte(sum)^b] ^ sum>>8
	}
	return ^sum
}

// plainKepler has the derivative worked out on paper.
func plainKepler(ys, xs []float64, steps int) {
	for range steps {
		for i, x := range xs {
			sin, cos := math.Sincos(x)
			xs[i] -= (x - 0.3*sin - ys[i]) / (1 - 0.3*cos)
		}
	}
}
