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

	// same maps each slice of the current function to an earlier name for it.
	same aliases
	// dead holds its slices that are never computed.
	dead map[*ir.Value]bool
	// order numbers its slices as they are defined.
	order map[*ir.Value]int
}

func dropThreadedArrays(p *ir.Program) {
	t := threading{summaries: map[*ir.Func]summary{}, callers: map[*ir.Func][]*ir.Func{}}
	for _, fn := range p.Funcs {
		t.summaries[fn] = make(summary, len(fn.Results))
		for i, result := range fn.Results {
			if t.summaries[fn][i] = other; isSlice(result) {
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
		if pending = pending[:len(pending)-1]; t.revise(fn) {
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
		origin := t.meet(i, ir.Yield, fn.Body)
		if old == other || origin == unreachable {
			continue
		}
		if results[i] = slices.Index(fn.Body.Params, origin); results[i] < 0 || old != never && results[i] != old {
			results[i] = other
		}
		changed = changed || results[i] != old
	}
	return changed
}

func (t *threading) analyse(fn *ir.Func) {
	t.same, t.dead, t.order = aliases{}, map[*ir.Value]bool{}, map[*ir.Value]int{}
	t.block(fn.Body)
}

// meet returns the one slice that is operand i of each of the blocks that end
// with the given exit: unreachable if none does, and nil if they differ.
func (t *threading) meet(i int, exit ir.ExitKind, blocks ...*ir.Block) *ir.Value {
	common := unreachable
	for _, b := range blocks {
		if b.Exit.Kind != exit {
			continue
		}
		switch origin := t.same.resolve(b.Exit.Args[i]); {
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

// loop finds the slices in the state of a loop that every round leaves alone.
func (t *threading) loop(in *ir.Instr) {
	inits, params, exit, ends := stateOf(in)
	for i, param := range params {
		if !isSlice(param.Type) {
			continue
		}
		if next := t.meet(i, exit, ends...); next == param || next == unreachable {
			t.same[param] = inits[i]
		}
	}
}

// stateOf returns the first state of a loop and its parameters for the state,
// and the blocks among which an exit of the given kind has the next state.
func stateOf(loop *ir.Instr) (inits, params []*ir.Value, exit ir.ExitKind, ends []*ir.Block) {
	body := loop.Blocks[0]
	if loop.Op == ir.OpFor {
		return loop.Args[2:], body.Params[1:], ir.Yield, loop.Blocks
	}
	ends = []*ir.Block{body}
	for i := 0; i < len(ends); i++ {
		for _, in := range ends[i].Instrs {
			if in.Op == ir.OpIf {
				ends = append(ends, in.Blocks...)
			}
		}
	}
	return loop.Args, body.Params, ir.Continue, ends
}

// origin returns the slice that result i of in always is, if there is one.
func (t *threading) origin(in *ir.Instr, i int) *ir.Value {
	switch in.Op {
	case ir.OpIf, ir.OpLoop:
		return t.meet(i, ir.Yield, in.Blocks...)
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
	if fn.Exported {
		results = assumeGivenBack(fn, results)
	}
	givenBack := func(i int) bool { return results[i] >= 0 }
	fn.Results = without(fn.Results, givenBack)
	dropOperands(givenBack, ir.Yield, fn.Body)
}

// assumeGivenBack keeps the signature of an export that never returns as it
// would be otherwise, by pairing its array results with its parameters.
func assumeGivenBack(fn *ir.Func, results summary) summary {
	for i, result := range fn.Results {
		for p, param := range fn.Body.Params {
			if results[i] == never && !slices.Contains(results, p) && ir.Identical(param.Type, result) {
				results[i] = p
			}
		}
	}
	return results
}

// shrink drops the results and the state of in that have an earlier name.
func (t *threading) shrink(in *ir.Instr) {
	results := in.Results
	known := func(i int) bool { return t.same[results[i]] != nil }
	if in.Op == ir.OpFor || in.Op == ir.OpLoop {
		inits, params, exit, ends := stateOf(in)
		invariant := func(i int) bool { return t.same[params[i]] != nil }
		body := in.Blocks[0]
		in.Args = slices.Concat(in.Args[:len(in.Args)-len(inits)], without(inits, invariant))
		body.Params = slices.Concat(body.Params[:len(body.Params)-len(params)], without(params, invariant))
		dropOperands(invariant, exit, ends...)
	}
	if in.Op == ir.OpIf || in.Op == ir.OpLoop {
		dropOperands(known, ir.Yield, in.Blocks...)
	}
	in.Results = without(results, known)
}

func dropOperands(drop func(int) bool, exit ir.ExitKind, blocks ...*ir.Block) {
	for _, b := range blocks {
		if b.Exit.Kind == exit {
			b.Exit.Args = without(b.Exit.Args, drop)
		}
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
