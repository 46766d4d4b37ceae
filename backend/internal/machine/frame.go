package machine

import (
	"fmt"
	"go/token"
	"strings"

	"example.com/elevator/backend/internal/ir"
	"example.com/elevator/backend/internal/vector"
	"example.com/elevator/internal/num"
)

// A frame is the layout of a routine's arguments and results, as Go passes them to
// assembly on 64-bit platforms.
type frame struct {
	// names holds those of the parameters.
	names       []string
	resultTypes []ir.Type
	// A scalar has one place, a complex number two, and an array that of its base.
	params  map[*vector.Param][]Operand
	results [][]Operand
	size    int64
}

const wordBytes = 8

func newFrame(p *vector.Plan) *frame {
	f := &frame{params: map[*vector.Param][]Operand{}}
	taken := map[string]bool{}
	for _, param := range p.Params {
		name := parameterName(param, taken)
		f.names, f.params[param] = append(f.names, name), f.place(name, param.Type)
	}
	if p.Exits {
		f.resultTypes = append(f.resultTypes, ir.Int)
	}
	for _, result := range p.Results {
		f.resultTypes = append(f.resultTypes, result.Type)
	}
	for i, t := range f.resultTypes {
		name := fmt.Sprint("ret", i)
		if i == 0 {
			name = "ret"
			f.align(wordBytes)
		}
		f.results = append(f.results, f.place(name, t))
	}
	return f
}

func (f *frame) align(bytes int64) { f.size = (f.size + bytes - 1) / bytes * bytes }

// place appends a value to the frame.
func (f *frame) place(name string, t ir.Type) []Operand {
	word := func(suffix string, bytes int64) Operand {
		f.align(bytes)
		f.size += bytes
		return Operand{Kind: Argument, Name: name + suffix, Value: f.size - bytes}
	}
	scalar, isScalar := t.(ir.Scalar)
	switch size := int64(vector.Size(scalar.Kind)); {
	case !isScalar:
		return []Operand{word("_base", wordBytes), word("_len", wordBytes), word("_cap", wordBytes)}[:1]
	case scalar.Kind == num.String:
		return []Operand{word("_base", wordBytes), word("_len", wordBytes)}[:1]
	case num.Complexes.Has(scalar.Kind):
		return []Operand{word("_real", size/2), word("_imag", size/2)}
	default:
		return []Operand{word("", size)}
	}
}

// parameterName returns a name that means nothing else to Go or its assembler.
func parameterName(p *vector.Param, taken map[string]bool) string {
	stem := strings.Map(func(r rune) rune {
		if 'a' <= r && r <= 'z' {
			return r
		}
		return -1
	}, strings.ToLower(p.Name))
	if stem == "" || stem == "g" || stem == "ret" || token.IsKeyword(stem) {
		stem = "x"
		if ir.Identical(p.Type, ir.Int) {
			stem = "n"
		}
	}
	name := stem
	for i := 2; taken[name]; i++ {
		name = fmt.Sprint(stem, i)
	}
	taken[name] = true
	return name
}
