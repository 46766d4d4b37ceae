//go:build unix

package machine_test

import (
	"flag"
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"

	"example.com/elevator/internal/num"
)

var (
	seed  = flag.Uint64("seed", 1, "the seed of the random kernels")
	count = flag.Int("kernels", 50, "how many random kernels of each sort to compare")
)

// TestRanges tries mixtures of narrow integers, for which the vectoriser picks
// lanes by the ranges that it works out.
func TestRanges(t *testing.T) {
	g := mixer{rand.New(rand.NewPCG(*seed, 0))}
	var w elementwise
	for range *count {
		to := g.kind()
		w.add(pick(g, num.Uint8, num.Uint8, num.Int8, num.Int16, num.Uint16, num.Int32, num.Float32), to, g.converted(to, 4))
	}
	compare(t, w.String(), *count/3)
}

type mixer struct{ *rand.Rand }

func pick[T any](g mixer, choices ...T) T { return choices[g.IntN(len(choices))] }

func (g mixer) kind() num.Kind {
	return pick(g, append(num.Integers.Kinds(), num.Int, num.Int32, num.Uint8)...)
}

func (g mixer) converted(k num.Kind, depth int) string {
	return fmt.Sprintf("(%s %s)", k, g.expression(g.kind(), depth))
}

// constant returns a number near the end of some kind, as a k.
func (g mixer) constant(k num.Kind) string {
	n := pick[int64](g, 0, 1, 2, 3, 10, 127, 128, 255, 255, 256, 32767, 65535, 1<<31-1, -1, -128, -32768)
	return fmt.Sprintf("(%s : %s)", num.OfInt(k, n), k)
}

func (g mixer) expression(k num.Kind, depth int) string {
	if depth == 0 {
		return fmt.Sprintf("(%s %s)", k, pick(g, "x", "x", "y", "y", "c", "i"))
	}
	a, b, c := g.expression(k, g.IntN(depth)), g.expression(k, depth-1), g.constant(k)
	if g.IntN(4) == 0 {
		a = g.constant(k)
	}
	compare := pick(g, "<", "<=", ">", ">=", "==", "/=")
	switch g.IntN(12) {
	case 0:
		return g.converted(k, depth-1)
	case 1:
		return fmt.Sprintf("(%s %s)", pick(g, "-", "not", "abs"), b)
	case 2:
		return fmt.Sprintf("(%s %s %s)", b, pick(g, "<<", ">>"), pick(g, "1", "7", "8", "15", "33", "(Uint8 y & 15)"))
	case 3:
		return fmt.Sprintf("(%s %s %s)", b, pick(g, "/", "%"), pick(g, "2", "3", "7", "16", "100"))
	case 4:
		return fmt.Sprintf("(%s %s %s)", pick(g, "min", "max"), pick(g, a, c), b)
	case 5:
		return fmt.Sprintf("(clamp %s %s %s)", c, g.constant(k), b)
	case 6, 7:
		arm := func() string { return pick(g, "p", "q", c, "p + q", "p - q", "q - p", "min p "+c, "max q "+c) }
		return fmt.Sprintf("(let (p, q) = (%s, %s) in if %s %s %s then %s else %s)", b, a, pick(g, "p", "p + q"), compare, pick(g, "q", c), arm(), arm())
	}
	return fmt.Sprintf("(%s %s %s)", a, pick(g, "+", "+", "-", "-", "*", "&", "|", "^", "&^"), b)
}

// TestAccesses tries loops and nests that read what they write, at all sorts of
// strides and distances.
func TestAccesses(t *testing.T) {
	g := mixer{rand.New(rand.NewPCG(*seed, 1))}
	var source strings.Builder
	for i := range *count {
		k := pick(g, num.Uint8, num.Int16, num.Int32, num.Float32, num.Float64, num.Complex64, num.Complex128)
		fmt.Fprintf(&source, "export Loop%d (&xs : %s Array) (&ys : %[2]s Array) (&zs : %[2]s Array) (d : Int) (e : Int) : Int16 =\n"+
			"  var hits = 0;\n  %s;\n  hits;;\n", i, k, g.nest())
	}
	compare(t, source.String(), *count*3/4)
}

func (g mixer) nest() string {
	bounds := pick(g, "0 .. (len xs - 24) / 4", "1 .. len xs / 6", "d / 8 .. len xs / 7", "0 .. 13", "2 .. 10")
	short := pick(g, "0 .. 3", "0 .. e / 4")
	switch g.IntN(5) {
	case 0:
		return fmt.Sprintf("for j in %s do for i in %s do %s end end", short, bounds, g.statements(" + j", " + 3 * j", " + j * (d / 8)"))
	case 1:
		return fmt.Sprintf("for i in %s do %s; for j in %s do %s end end", bounds, g.statements(), short, g.statements(" + j"))
	}
	return fmt.Sprintf("for i in %s do %s end", bounds, g.statements())
}

// statements returns a body whose indexes may have one of some further terms.
func (g mixer) statements(terms ...string) string {
	strides := []string{"i", "i", "i", "2 * i", "3 * i", "4 * i", "len xs - 40 - i", "len xs - 40 - 2 * i", "(d / 12 + 1) * i", "0"}
	usual := pick(g, strides...)
	element := func(arrays ...string) string {
		stride := usual
		if g.IntN(8) == 0 {
			stride = pick(g, strides...)
		}
		offset := pick(g, "", "", " + 1", " + 1", " + 2", " + 3", " + 8", " + 17", " + (e + 1) / 2")
		return fmt.Sprintf("%s[%s%s%s]", pick(g, arrays...), stride, offset, pick(g, append(terms, "", "")...))
	}
	var all []string
	for range 1 + g.IntN(3) {
		a, b := element("xs", "ys", "zs", "zs"), element("zs")
		// Enough arithmetic makes any stride worth its shuffles.
		s := fmt.Sprintf("(let a = %s in %s := ((a * a + 3) * a + 5) * (a - 1) * (a + 7) - %s)", a, element("xs", "ys"), b)
		if g.IntN(4) == 0 {
			s = fmt.Sprintf("(if %s /= 1 then %s else hits := hits + 1)", element("xs", "zs"), s)
		}
		all = append(all, s)
	}
	return strings.Join(all, "; ")
}
