package opt

import (
	"cmp"
	"slices"

	"example.com/elevator/backend/internal/ir"
)

// maxNestedExits bounds the Leaves of one Block that become nesting, as each adds a level.
const maxNestedExits = 32

// Exits removes the Blocks that plainer control flow can replace. Code that
// follows "if c { leave }" moves into the else block, where that copies nothing,
// and a Leave of a Block that ends with a loop leaves that loop.
func Exits(f *ir.Func) {
	e := exitRemover{replaced: map[*ir.Value]*ir.Value{}}
	for _, b := range slices.Backward(slices.Collect(f.Body.Blocks())) {
		if slices.ContainsFunc(b.Instrs, func(in *ir.Instr) bool { return in.Op == ir.OpBlock }) {
			e.block(b)
		}
	}
	e.apply(f.Body)
}

type exitRemover struct{ replaced map[*ir.Value]*ir.Value }

func (e *exitRemover) resolve(v *ir.Value) *ir.Value {
	for e.replaced[v] != nil {
		v = e.replaced[v]
	}
	return v
}

func (e *exitRemover) apply(body *ir.Block) {
	if len(e.replaced) > 0 {
		for operand := range body.Operands() {
			*operand = e.resolve(*operand)
		}
	}
}

func (e *exitRemover) replace(old, values []*ir.Value) {
	for i, v := range old {
		e.replaced[v] = values[i]
		if values[i].Def != nil && !isConstant(values[i]) {
			values[i].Name = cmp.Or(values[i].Name, v.Name)
		}
	}
}

func (e *exitRemover) block(b *ir.Block) {
	instrs := b.Instrs
	b.Instrs = nil
	for _, in := range instrs {
		if in.Op != ir.OpBlock {
			b.Instrs = append(b.Instrs, in)
			continue
		}
		body := in.Blocks[0]
		if len(in.Leaves()) <= maxNestedExits {
			e.nest(body, in)
		} else {
			e.breakOut(body, in)
		}
		if in.Leaves() != nil {
			b.Instrs = append(b.Instrs, in)
			continue
		}
		b.Instrs = append(b.Instrs, body.Instrs...)
		if body.Exit.Kind != ir.Yield {
			b.Exit = body.Exit
			return
		}
		e.replace(in.Results, body.Exit.Args)
	}
}

// nest turns Leaves of target into Yields in b, whose own Yield gives target's results.
func (e *exitRemover) nest(b *ir.Block, target *ir.Instr) {
	if b.Exit.Target == target {
		b.Exit.Kind, b.Exit.Target = ir.Yield, nil
	}
	for i, in := range b.Instrs {
		if !leavesThroughIfs(in, target) {
			continue
		}
		rest := b.Instrs[i+1:]
		open := slices.DeleteFunc(slices.Clone(in.Blocks), func(side *ir.Block) bool { return side.Exit.Kind != ir.Yield })
		switch {
		case len(open) == 1:
			e.replace(in.Results, open[0].Exit.Args)
			open[0].Instrs, open[0].Exit = slices.Concat(open[0].Instrs, rest), b.Exit
			rest = nil
		case countSteps(&ir.Block{Instrs: rest}) == 0:
			for _, side := range open {
				side.Exit = e.exitAfter(b.Exit, in.Results, side.Exit.Args)
			}
		default:
			continue
		}
		in.Results = likeAll(target.Results, in)
		b.Instrs = slices.Concat(b.Instrs[:i], rest, []*ir.Instr{in})
		b.Exit = ir.Exit{Args: slices.Clone(in.Results), Span: in.Span}
		e.nest(in.Blocks[0], target)
		e.nest(in.Blocks[1], target)
		return
	}
	e.breakOut(b, target)
}

// exitAfter returns a copy of exit with values in the place of results.
func (e *exitRemover) exitAfter(exit ir.Exit, results, values []*ir.Value) ir.Exit {
	exit.Args = slices.Clone(exit.Args)
	for i, arg := range exit.Args {
		if k := slices.Index(results, e.resolve(arg)); k >= 0 {
			exit.Args[i] = values[k]
		}
	}
	return exit
}

func leavesThroughIfs(in, target *ir.Instr) bool {
	return in.Op == ir.OpIf && slices.ContainsFunc(in.Blocks, func(b *ir.Block) bool {
		return b.Exit.Target == target || slices.ContainsFunc(b.Instrs, func(in *ir.Instr) bool { return leavesThroughIfs(in, target) })
	})
}

// breakOut makes the last instruction of b take over the Leaves of target, if b
// just yields its results.
func (e *exitRemover) breakOut(b *ir.Block, target *ir.Instr) {
	last := lastStep(b)
	if last != nil && (isLoop(last) || last.Op == ir.OpBlock) && b.Exit.Kind == ir.Yield &&
		slices.EqualFunc(b.Exit.Args, last.Results, func(arg, result *ir.Value) bool { return e.resolve(arg) == result }) {
		last.Blocks[0].Retarget(target, last)
	}
}

func isLoop(in *ir.Instr) bool { return in.Op == ir.OpFor || in.Op == ir.OpLoop }

// lastStep returns the last instruction of b that is not a constant, or nil.
func lastStep(b *ir.Block) *ir.Instr {
	for _, in := range slices.Backward(b.Instrs) {
		if in.Op != ir.OpConst {
			return in
		}
	}
	return nil
}

func likeAll(values []*ir.Value, def *ir.Instr) []*ir.Value {
	likes := make([]*ir.Value, len(values))
	for i, v := range values {
		likes[i] = v.Like(def)
	}
	return likes
}
