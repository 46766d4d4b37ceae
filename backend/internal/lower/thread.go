package lower

// This file finds the arrays that a branch, a loop or a function gives back as
// it got them, and drops those results. Linear code threads every array through
// everything, but a write changes a slice in place, so nearly all of them go.
//
// The analysis is optimistic: it first takes each function never to return, and
// revises that until the summaries stop changing. A summary only ever moves from
// "never" to one parameter to "other", so each is revised at most twice.

import (
	"slices"

	"example.com/elevator/backend/internal/ir"
)

// A summary gives the index of the parameter that each result of a function is.
type summary []int

const (
	never = -1 - iota
	other
)

// unreachable is the origin of a value that is never computed.
var unreachable = &ir.Value{}

type threading struct {
	summaries map[*ir.Func]summary
	callers   map[*ir.Func][]*ir.Func

	borrowed map[*ir.Value]bool

	// leaves holds those of the current function.
	leaves ir.Leaves
	// same maps each slice of the current function to an earlier name for it.
	same aliases
	// dead holds its slices that are never computed.
	dead map[*ir.Value]bool
	// order numbers its slices as they are defined.
	order map[*ir.Value]int
}

func dropThreadedArrays(p *ir.Program, borrowed map[*ir.Value]bool) {
	t := threading{borrowed: borrowed, summaries: map[*ir.Func]summary{}, callers: map[*ir.Func][]*ir.Func{}}
	for _, fn := range p.Funcs {
		t.summaries[fn] = make(summary, len(fn.Results))
		for i, result := range fn.Results {
			t.summaries[fn][i] = other
			if isSlice(result) {
				t.summaries[fn][i] = never
			}
		}
		for in := range fn.Body.All() {
			if callers := t.callers[in.Func]; in.Op == ir.OpCall && (len(callers) == 0 || callers[len(callers)-1] != fn) {
				t.callers[in.Func] = append(callers, fn)
			}
		}
	}
	for pending := slices.Clone(p.Funcs); len(pending) > 0; {
		fn := pending[len(pending)-1]
		pending = pending[:len(pending)-1]
		if t.revise(fn) {
			pending = append(pending, t.callers[fn]...)
		}
	}
	for _, fn := range p.Funcs {
		t.analyse(fn)
		t.rewrite(fn)
	}
}

func isSlice(t ir.Type) bool {
	_, ok := t.(*ir.Slice)
	return ok
}

// revise updates the summary of fn, and reports whether it changed.
func (t *threading) revise(fn *ir.Func) (changed bool) {
	results := t.summaries[fn]
	if !slices.ContainsFunc(results, func(param int) bool { return param != other }) {
		return false
	}
	t.analyse(fn)
	for i, old := range results {
		origin := t.meet(i, returnsOf(fn))
		if old == other || origin == unreachable {
			continue
		}
		results[i] = slices.Index(fn.Body.Params, origin)
		if results[i] < 0 || old != never && results[i] != old {
			results[i] = other
		}
		changed = changed || results[i] != old
	}
	return changed
}

func (t *threading) analyse(fn *ir.Func) {
	t.same, t.dead, t.order = aliases{}, map[*ir.Value]bool{}, map[*ir.Value]int{}
	t.leaves = fn.Body.Leaves()
	t.block(fn.Body)
}

// returnsOf returns the exit that gives the results of fn, unless it never does.
func returnsOf(fn *ir.Func) []*ir.Exit {
	if fn.Body.Exit.Kind != ir.Yield {
		return nil
	}
	return []*ir.Exit{&fn.Body.Exit}
}

// meet returns the one slice that is operand i of all of exits: unreachable if
// there is none, and nil if they differ.
func (t *threading) meet(i int, exits []*ir.Exit) *ir.Value {
	common := unreachable
	for _, exit := range exits {
		switch origin := t.same.resolve(exit.Args[i]); {
		case t.dead[origin]:
		case common == unreachable:
			common = origin
		case common != origin:
			return nil
		}
	}
	return common
}

func (t *threading) define(values []*ir.Value) {
	for _, v := range values {
		if isSlice(v.Type) {
			t.order[v] = len(t.order)
		}
	}
}

func (t *threading) block(b *ir.Block) {
	t.define(b.Params)
	for _, in := range b.Instrs {
		outside := len(t.order)
		for _, nested := range in.Blocks {
			t.block(nested)
		}
		if in.Op == ir.OpFor || in.Op == ir.OpLoop {
			t.loop(in)
		}
		for i, result := range in.Results {
			if !isSlice(result.Type) {
				continue
			}
			if origin := t.origin(in, i); origin == unreachable {
				t.dead[result] = true
			} else if origin != nil && t.order[origin] < outside {
				t.same[result] = origin
			}
		}
		t.define(in.Results)
	}
}

// stateExits returns the exits that give a value for each part of a loop's state.
func (t *threading) stateExits(loop *ir.Instr) []*ir.Exit {
	if loop.Op == ir.OpFor {
		return append(loop.State().Next, t.leaves[loop]...)
	}
	return loop.State().Next
}

// loop finds the slices in the state of a loop that every iteration leaves alone.
func (t *threading) loop(in *ir.Instr) {
	state, exits := in.State(), t.stateExits(in)
	for i, param := range state.Params {
		if !isSlice(param.Type) {
			continue
		}
		if next := t.meet(i, exits); next == param || next == unreachable {
			t.same[param] = state.Inits[i]
		}
	}
}

// origin returns the slice that result i of in always is, if there is one.
func (t *threading) origin(in *ir.Instr, i int) *ir.Value {
	switch in.Op {
	case ir.OpIf, ir.OpLoop, ir.OpBlock:
		return t.meet(i, t.leaves.Outcomes(in))
	case ir.OpFor:
		return t.same[in.Blocks[0].Params[1+i]]
	case ir.OpCall:
		if param := t.summaries[in.Func][i]; param == never {
			return unreachable
		} else if param != other {
			return in.Args[param]
		}
	}
	return nil
}

func (t *threading) rewrite(fn *ir.Func) {
	if len(t.same) > 0 {
		for in := range fn.Body.All() {
			t.shrink(in)
		}
		t.same.apply(fn.Body)
	}
	results := t.summaries[fn]
	givenBack := func(i int) bool { return results[i] >= 0 }
	if fn.Exported {
		places := t.places(fn)
		// An export that never returns keeps the signature that it would have otherwise.
		givenBack = func(i int) bool {
			return places[i] != nil && (results[i] == never || results[i] >= 0 && fn.Body.Params[results[i]] == places[i])
		}
	}
	fn.Results = without(fn.Results, givenBack)
	dropOperands(givenBack, returnsOf(fn))
}

// places returns, for each result of an export, the parameter whose place it is,
// or nil. The borrowed arrays come back last, and the others first, each in order.
// Go's caller cannot be left to guess at an array that comes back elsewhere.
func (t *threading) places(fn *ir.Func) []*ir.Value {
	var owned, borrowed []*ir.Value
	for _, param := range fn.Body.Params {
		if t.borrowed[param] {
			borrowed = append(borrowed, param)
		} else if isSlice(param.Type) {
			owned = append(owned, param)
		}
	}
	places := make([]*ir.Value, len(fn.Results))
	for i, result := range slices.Backward(fn.Results) {
		if last := len(borrowed) - 1; last >= 0 && isSlice(result) {
			places[i], borrowed = borrowed[last], borrowed[:last]
		}
	}
	for i, result := range fn.Results {
		if len(owned) > 0 && isSlice(result) && places[i] == nil {
			places[i], owned = owned[0], owned[1:]
		}
		if places[i] != nil && !ir.Identical(places[i].Type, result) {
			places[i] = nil
		}
	}
	return places
}

// shrink drops the results and the state of in that have an earlier name.
func (t *threading) shrink(in *ir.Instr) {
	results := in.Results
	known := func(i int) bool { return t.same[results[i]] != nil }
	if in.Op == ir.OpFor || in.Op == ir.OpLoop {
		state, body := in.State(), in.Blocks[0]
		invariant := func(i int) bool { return t.same[state.Params[i]] != nil }
		in.Args = slices.Concat(in.Args[:len(in.Args)-len(state.Inits)], without(state.Inits, invariant))
		body.Params = slices.Concat(body.Params[:len(body.Params)-len(state.Params)], without(state.Params, invariant))
		dropOperands(invariant, state.Next)
	}
	dropOperands(known, t.leaves.Outcomes(in))
	in.Results = without(results, known)
}

func dropOperands(drop func(int) bool, exits []*ir.Exit) {
	for _, exit := range exits {
		exit.Args = without(exit.Args, drop)
	}
}

// without returns the elements of list whose indexes drop does not name.
func without[T any](list []T, drop func(int) bool) []T {
	for first := range list {
		if drop(first) {
			kept := slices.Clone(list[:first])
			for i := first + 1; i < len(list); i++ {
				if !drop(i) {
					kept = append(kept, list[i])
				}
			}
			return kept
		}
	}
	return list
}
