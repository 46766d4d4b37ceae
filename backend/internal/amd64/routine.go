package amd64

import (
	"fmt"
	"go/token"
	"go/types"
	"strings"

	"github.com/mmcloughlin/avo/gotypes"
	"github.com/mmcloughlin/avo/operand"

	"example.com/elevator/backend/internal/affine"
	"example.com/elevator/backend/internal/ir"
	"example.com/elevator/backend/internal/vector"
	"example.com/elevator/internal/num"
)

// A routine is the code for one plan, and the layout of its frame.
type routine struct {
	symbol *ir.Routine
	plan   *vector.Plan
	data   pool
	code   []*instr

	signature *gotypes.Signature
	// names holds those of the parameters.
	names       []string
	resultTypes []ir.Type
	places      map[*vector.Param]places
	results     []places
	// locals is the size of the frame's own memory.
	locals  int
	indexes *arg
}

// places are where the frame holds a scalar, the two parts of a complex number,
// or the base and the length of a slice.
type places []operand.Mem

func newRoutine(p *vector.Plan, data pool) *routine {
	r := &routine{symbol: &ir.Routine{}, plan: p, data: data, places: map[*vector.Param]places{}}
	var params, results []*types.Var
	taken := map[string]bool{}
	for _, param := range p.Params {
		r.names = append(r.names, parameterName(param, taken))
		params = append(params, types.NewParam(token.NoPos, nil, r.names[len(params)], plainType(param.Type)))
	}
	if p.Resumes {
		r.resultTypes = append(r.resultTypes, affine.Int)
	}
	for _, v := range p.State {
		r.resultTypes = append(r.resultTypes, v.Initial.Type)
	}
	for _, t := range r.resultTypes {
		results = append(results, types.NewParam(token.NoPos, nil, "", plainType(t)))
	}
	r.signature = gotypes.NewSignature(nil, types.NewSignatureType(nil, nil, nil, types.NewTuple(params...), types.NewTuple(results...), false))
	for i, param := range p.Params {
		r.places[param] = placesOf(r.signature.Params().At(i), param.Type)
	}
	for i, t := range r.resultTypes {
		r.results = append(r.results, placesOf(r.signature.Results().At(i), t))
	}
	return r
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
		if ir.Identical(p.Type, affine.Int) {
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

// plainType returns a type with the layout of t.
func plainType(t ir.Type) types.Type {
	if slice, ok := t.(*ir.Slice); ok {
		return types.NewSlice(plainType(slice.Elem))
	}
	return types.Universe.Lookup(t.(ir.Scalar).Kind.GoName()).Type()
}

func placesOf(c gotypes.Component, t ir.Type) (all places) {
	components := []gotypes.Component{c}
	if scalar, ok := t.(ir.Scalar); !ok {
		components = []gotypes.Component{c.Base(), c.Len()}
	} else if num.Complexes.Has(scalar.Kind) {
		components = []gotypes.Component{c.Real(), c.Imag()}
	}
	for _, component := range components {
		resolved, err := component.Resolve()
		if err != nil {
			panic(err) // plans hold only numbers and slices of them
		}
		all = append(all, resolved.Addr)
	}
	return all
}

// slot returns new memory in the frame.
func (r *routine) slot(bytes int) arg {
	r.locals += bytes
	return fixed(operand.NewStackAddr(r.locals - bytes))
}

// scratch returns the memory through which gathers pass their indexes.
func (r *routine) scratch() arg {
	if r.indexes == nil {
		r.indexes = new(r.slot(ymm))
	}
	return *r.indexes
}

// cost returns the instructions that r is expected to execute.
func (r *routine) cost() float64 {
	const call = 12
	total := float64(call + 2*len(r.plan.Params))
	for _, in := range r.code {
		switch {
		case in.form == marks || in.isIdle():
		case strings.HasPrefix(in.opcode, orderedAdd):
			// Each waits for the one before, as it does in Go.
			total += 8 * in.weight
		case strings.HasPrefix(in.opcode, "VPINSR"), strings.HasPrefix(in.opcode, "VPEXTR"):
			total += 2 * in.weight
		default:
			total += in.weight
		}
	}
	return total
}

// isIdle reports whether in moves an allocated register to itself.
func (in *instr) isIdle() bool {
	return in.form == moves && in.args[0].reg.number == in.args[1].reg.number
}
