package property

// This file plans trials without the reference interpreter, which cannot run
// generators. The paths are then compared with the portable one.

import (
	"fmt"
	"slices"
	"strings"

	"example.com/elevator/internal/core"
	"example.com/elevator/internal/gotype"
	"example.com/elevator/internal/num"
	"example.com/elevator/tests/property/reference"
	"example.com/elevator/tests/property/trial"
)

// pausingCopies stretches 256 elements far enough for a loop to pause and resume.
const pausingCopies = 1 << 13

// planComparisons gives all arrays one length, and each Int a small value.
func (p *planner) planComparisons(export *core.Export) error {
	p.params, p.trials, p.labels = nil, nil, nil
	for arrow, ok := export.Def.Type.(*core.Arrow); ok; arrow, ok = arrow.To.(*core.Arrow) {
		kind, array := kindOf(arrow.From)
		if !(num.Numbers | num.Only(num.Bool)).Has(kind) {
			return fmt.Errorf("the parameters of %s are not all numbers and arrays of numbers", export.Def.Name)
		}
		p.params = append(p.params, reference.Param{Name: fmt.Sprint("p", len(p.params)), Type: &gotype.Type{Kind: kind}, Array: array})
	}
	rng := newRand(p.seed, "sizes")
	add := func(n, copies int) {
		in := inputs{rng.Uint64(), n, patterns[rng.IntN(len(patterns))], export.Fast}
		t, label := trial.Trial{Outcome: trial.Unknown}, fmt.Sprint(in.pattern, " data")
		for _, param := range p.params {
			arg := trial.Arg{Data: in.scalar(param.Name, param.Type)}
			if param.Array {
				arg = trial.Arg{Data: in.stream(param.Name, param.Type)(n), Copies: copies, High: 1}
			} else if param.Type.Kind == num.Int {
				arg.Data = reference.Append(nil, num.OfInt(num.Int, rng.Int64N(42)-1))
			}
			t.Args, label = append(t.Args, arg), label+", "+describe(param, arg)
		}
		p.trials, p.labels = append(p.trials, t), append(p.labels, label)
	}
	for _, n := range slices.Concat(lengths(rng), []int{1100, 2100}) {
		add(n, 1)
	}
	if strings.HasPrefix(export.Def.Name, "Long") {
		add(257, pausingCopies)
	}
	return nil
}

// kindOf returns the kind of a scalar, or of the elements of an array.
func kindOf(t core.Type) (kind num.Kind, array bool) {
	switch t := t.(type) {
	case *core.Down:
		return kindOf(t.Body)
	case *core.Array:
		kind, _ = kindOf(t.Elem)
		return kind, true
	case *core.Scalar:
		return t.Base.Kind, false
	}
	return num.Opaque, false
}
