package lower

import (
	"slices"

	"example.com/elevator/backend/internal/ir"
	"example.com/elevator/internal/num"
)

// guardParameters starts an export with a check that no array that it may write
// overlaps another. Linearity promises that inside, but not of Go's callers.
func guardParameters(fn *ir.Func, written map[*ir.Value]bool, inPlace bool) {
	arrays, start := arraysOf(fn)
	for _, xs := range arrays {
		if inPlace && written[xs] {
			xs.InPlace = ir.WrittenInPlace
		} else if inPlace {
			xs.InPlace = ir.ReadInPlace
		}
	}
	checks := ir.Builder{Span: fn.Span}
	for i, xs := range arrays {
		for _, ys := range arrays[i+1:] {
			if written[xs] || written[ys] {
				checks.Emit(ir.OpDisjoint, []*ir.Value{xs, ys})
			}
		}
	}
	fn.Body.Instrs = slices.Insert(fn.Body.Instrs, start, checks.Instrs...)
}

// guardWindows replaces each OpDisjoint of two windows with a test of their
// bounds, or with nothing if neither is written.
func guardWindows(fn *ir.Func, written map[*ir.Value]bool) {
	for block := range fn.Body.Blocks() {
		if !slices.ContainsFunc(block.Instrs, func(in *ir.Instr) bool { return in.Op == ir.OpDisjoint }) {
			continue
		}
		var b ir.Builder
		for _, in := range block.Instrs {
			if in.Op != ir.OpDisjoint {
				b.Instrs = append(b.Instrs, in)
			} else if written[in.Args[0]] || written[in.Args[1]] {
				b.Span = in.Span
				failIfOverlapping(&b, in.Args[0].Def, in.Args[1].Def)
			}
		}
		block.Instrs = b.Instrs
	}
}

func failIfOverlapping(b *ir.Builder, one, other *ir.Instr) {
	end := func(window *ir.Instr) *ir.Value { return b.Apply(num.Add, window.Args[1], window.Args[2]) }
	overlap := b.Apply(num.Lt, b.Apply(num.Max, one.Args[1], other.Args[1]), b.Apply(num.Min, end(one), end(other)))
	failure := b.Nested(func() []*ir.Value {
		return []*ir.Value{b.Const(num.OfString("two windows overlap, and one of them is written"))}
	})
	failure.Exit.Kind = ir.Panic
	b.If(overlap, failure, &ir.Block{})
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
	flowOut := func(to []*ir.Value, exits []*ir.Exit) {
		for _, exit := range exits {
			flow(to, exit.Args)
		}
	}
	for _, fn := range p.Funcs {
		leaves := fn.Body.Leaves()
		for in := range fn.Body.All() {
			if access, _ := in.Access(); access.Writes {
				pending = append(pending, access.Array)
			}
			flowOut(in.Results, leaves.Outcomes(in))
			switch in.Op {
			case ir.OpIssue:
				if !fn.Exported || !slices.Contains(fn.Body.Exit.Args, in.Results[0]) {
					pending = append(pending, in.Args[1])
				}
			case ir.OpWindow:
				flow(in.Results, in.Args)
			case ir.OpCall:
				flow(in.Func.Body.Params, in.Args)
				flowOut(in.Results, returnsOf(in.Func))
			case ir.OpFor, ir.OpLoop:
				state := in.State()
				flow(state.Params, state.Inits)
				flowOut(state.Params, state.Next)
				if in.Op == ir.OpFor {
					flow(in.Results, state.Params)
				}
			}
		}
	}
	written := map[*ir.Value]bool{}
	for len(pending) > 0 {
		v := pending[len(pending)-1]
		pending = pending[:len(pending)-1]
		if !written[v] {
			written[v], pending = true, append(pending, sources[v]...)
		}
	}
	return written
}
