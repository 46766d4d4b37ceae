package lower

import (
	"slices"

	"example.com/elevator/backend/internal/ir"
)

// guardAgainstOverlap starts each export with a check that no array that it may
// write overlaps another. Linearity promises that inside, but not of Go's callers.
func guardAgainstOverlap(p *ir.Program) {
	written := writtenSlices(p)
	for _, fn := range p.Funcs {
		if !fn.Exported {
			continue
		}
		arrays, start := arraysOf(fn)
		var checks []*ir.Instr
		for i, xs := range arrays {
			for _, ys := range arrays[i+1:] {
				if written[xs] || written[ys] {
					checks = append(checks, ir.NewInstr(ir.OpDisjoint, fn.Span, []*ir.Value{xs, ys}))
				}
			}
		}
		fn.Body.Instrs = slices.Insert(fn.Body.Instrs, start, checks...)
	}
}

// arraysOf returns the slices that an export is given, and the number of
// instructions that take them out of their tags.
func arraysOf(fn *ir.Func) (arrays []*ir.Value, spends int) {
	for _, param := range fn.Body.Params {
		switch param.Type.(type) {
		case *ir.Slice:
			arrays = append(arrays, param)
		case *ir.Tag:
			arrays = append(arrays, fn.Body.Instrs[spends].Results[0])
			spends++
		}
	}
	return arrays, spends
}

// writtenSlices returns the slices that may be written under some name, or
// handed out in a tag.
func writtenSlices(p *ir.Program) map[*ir.Value]bool {
	var pending []*ir.Value
	sources := map[*ir.Value][]*ir.Value{}
	flow := func(to, from []*ir.Value) {
		for i, v := range to {
			if isSlice(v.Type) {
				sources[v] = append(sources[v], from[i])
			}
		}
	}
	flowOut := func(to []*ir.Value, exit ir.ExitKind, blocks ...*ir.Block) {
		for _, b := range blocks {
			if b.Exit.Kind == exit {
				flow(to, b.Exit.Args)
			}
		}
	}
	for _, fn := range p.Funcs {
		for in := range fn.Body.All() {
			switch in.Op {
			case ir.OpStore:
				pending = append(pending, in.Args[0])
			case ir.OpIssue:
				if !fn.Exported || !slices.Contains(fn.Body.Exit.Args, in.Results[0]) {
					pending = append(pending, in.Args[1])
				}
			case ir.OpCall:
				flow(in.Func.Body.Params, in.Args)
				flowOut(in.Results, ir.Yield, in.Func.Body)
			case ir.OpIf:
				flowOut(in.Results, ir.Yield, in.Blocks...)
			case ir.OpFor, ir.OpLoop:
				inits, params, exit, ends := stateOf(in)
				flow(params, inits)
				flowOut(params, exit, ends...)
				if flowOut(in.Results, ir.Yield, in.Blocks...); in.Op == ir.OpFor {
					flow(in.Results, inits)
				}
			}
		}
	}
	written := map[*ir.Value]bool{}
	for len(pending) > 0 {
		v := pending[len(pending)-1]
		if pending = pending[:len(pending)-1]; !written[v] {
			written[v], pending = true, append(pending, sources[v]...)
		}
	}
	return written
}
