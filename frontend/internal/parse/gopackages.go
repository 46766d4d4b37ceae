package parse

import (
	"cmp"
	"fmt"
	"strings"

	"example.com/elevator/frontend/internal/lex"
	"example.com/elevator/internal/source"
	"example.com/elevator/internal/syntax"
)

// goPackages holds the import paths of the packages that Go programmers reach
// for, by their names.
var goPackages = map[string]string{
	"binary": "encoding/binary", "bits": "math/bits", "bytes": "bytes", "cmplx": "math/cmplx",
	"math": "math", "slices": "slices", "strings": "strings",
}

// counterparts says how the functions of those packages are written here. A
// width at the end of a name in math/bits is left out.
var counterparts = map[string]string{
	"bits.OnesCount": "onesCount x", "bits.LeadingZeros": "leadingZeros x", "bits.TrailingZeros": "trailingZeros x",
	"bits.RotateLeft": "rotateLeft x k", "bits.ReverseBytes": "reverseBytes x", "bits.Reverse": "reverseBits x",
	"bits.Len": "64 - leadingZeros (Uint64 x)", "bits.Mul": "(mulHigh a b, a * b)",

	"math.Abs": "abs x", "math.Sqrt": "sqrt x", "math.Floor": "floor x", "math.Ceil": "ceil x", "math.Trunc": "trunc x",
	"math.RoundToEven": "roundEven x", "math.Min": "min a b", "math.Max": "max a b", "math.FMA": "fma a b c",
	"math.Exp": "exp x", "math.Log": "log x", "math.Pow": "pow x y", "math.Sin": "sin x", "math.Cos": "cos x",
	"math.Tan": "tan x", "math.Tanh": "tanh x", "math.Pi": "pi", "math.Inf": "inf",
	"math.Float32bits": "float32Bits x", "math.Float32frombits": "float32FromBits n",
	"math.Float64bits": "floatBits x", "math.Float64frombits": "floatFromBits n",
}

// goQualified returns the error for a name of the Go package pkg. The dot comes
// next.
func (p *parser) goQualified(pkg *syntax.Ident) *source.Diagnostic {
	at, name := pkg.To(p.span(p.pos+1)), p.span(p.pos+1).Text()
	counterpart := cmp.Or(counterparts[at.Text()], counterparts[strings.TrimRight(at.Text(), "0123456789")])
	if order := map[string]string{"LittleEndian": "LE", "BigEndian": "BE"}[name]; order != "" && p.peek(2) == lex.Selector {
		method := p.span(p.pos + 3)
		at, counterpart = at.To(method), fmt.Sprintf("load%s %s &bytes i", order, method.Text())
		if strings.HasPrefix(method.Text(), "Put") {
			counterpart = fmt.Sprintf("store%s &bytes i x", order)
		}
	}
	if counterpart != "" {
		return source.Errorf(at, "%s is written `%s`", quote(at.Text()), counterpart)
	}
	return source.Errorf(at, "%s is not defined: a Go package is reached through `extern`", pkg.Name).
		Hintf("declare `extern %s = %q.%s;;`", strings.ToLower(name), goPackages[pkg.Name], name)
}
