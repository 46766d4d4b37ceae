package opt

// Go's compiler takes more than linear time on a long function, and its tools
// refuse deep nesting. Split works from the innermost blocks outwards, moving
// parts of a body into functions of their own. It cuts a long block where the
// fewest values are live, since those become parameters and results.

import (
	"slices"

	"example.com/elevator/backend/internal/ir"
)

const (
	// maxSize is the number of instructions above which a block is split, into
	// parts of about partSize.
	maxSize  = 4096
	partSize = 768
	// maxHeight is that of the deepest nest that stays in one function. A level
	// counts for levelHeight, but an else block for one, as it prints flat.
	maxHeight   = 256
	levelHeight = 8
)

// Split bounds the size and the nesting of every function. The new functions
// may take two names for one array, so only printing may follow.
func Split(p *ir.Program) {
	for _, f := range p.Funcs {
		s := splitter{program: p, fn: f, leaves: f.Body.Leaves()}
		s.block(f.Body)
	}
}

type splitter struct {
	program *ir.Program
	fn      *ir.Func
	leaves  ir.Leaves
}

// A measure describes an instruction or a block.
type measure struct {
	size, height int
	// continues marks one that continues a Loop outside it, and leaves counts its
	// Leaves of what is outside it.
	continues bool
	leaves    int
}

func (m measure) with(other measure) measure {
	return measure{m.size + other.size, max(m.height, other.height), m.continues || other.continues, m.leaves + other.leaves}
}

func (m measure) canMove() bool { return !m.continues && m.leaves == 0 }

var callMeasure = measure{size: 1}

func (s *splitter) block(b *ir.Block) measure {
	measures := make([]measure, len(b.Instrs))
	for i, in := range b.Instrs {
		var m measure
		for side, nested := range in.Blocks {
			inner := s.block(nested)
			inner.height++
			if side == 0 {
				inner.height += levelHeight - 1
			}
			m = m.with(inner)
		}
		if in.Op != ir.OpConst {
			m.size++
		}
		m.continues = m.continues && in.Op == ir.OpIf
		m.leaves -= len(s.leaves[in])
		if m.height >= maxHeight && m.canMove() {
			b.Instrs[i], m = s.outline([]*ir.Instr{in}, in.Results), callMeasure
		}
		measures[i] = m
	}
	if total(measures).size > maxSize {
		measures = s.cut(b, measures)
	}
	exit := measure{continues: b.Exit.Kind == ir.Continue}
	if b.Exit.Kind == ir.Leave {
		exit.leaves = 1
	}
	return total(measures).with(exit)
}

func total(measures []measure) (sum measure) {
	for _, m := range measures {
		sum = sum.with(m)
	}
	return sum
}

// cut replaces runs of the instructions of b with calls.
func (s *splitter) cut(b *ir.Block, measures []measure) (remaining []measure) {
	instrs, lastUse := b.Instrs, lastUses(b)
	// live[i] is the number of values that cross the gap before instruction i.
	live := make([]int, len(instrs)+2)
	for i, in := range instrs {
		for _, v := range in.Results {
			if lastUse[v] > i && !isConstant(v) {
				live[i+1]++
				live[lastUse[v]+1]--
			}
		}
	}
	for i := range instrs {
		live[i+1] += live[i]
	}

	b.Instrs = nil
	for start, end := 0, 0; start < len(instrs); start = end {
		end = partEnd(start, measures, live)
		if total(measures[start:end]).size < partSize/2 {
			end = max(end, start+1)
			b.Instrs, remaining = append(b.Instrs, instrs[start:end]...), append(remaining, measures[start:end]...)
			continue
		}
		var part []*ir.Instr
		var results []*ir.Value
		for _, in := range instrs[start:end] {
			if in.Op == ir.OpConst {
				b.Instrs = append(b.Instrs, in)
				continue
			}
			part = append(part, in)
			for _, v := range in.Results {
				if lastUse[v] >= end {
					results = append(results, v)
				}
			}
		}
		b.Instrs, remaining = append(b.Instrs, s.outline(part, results)), append(remaining, callMeasure)
	}
	return remaining
}

// partEnd returns the best end for a part that begins at start.
func partEnd(start int, measures []measure, live []int) int {
	end, best := start, -1
	for size := 0; end < len(measures) && measures[end].canMove() && size < partSize*3/2; {
		size += measures[end].size
		end++
		if size >= partSize/2 && (best < 0 || live[end] <= live[best]) {
			best = end
		}
	}
	if best < 0 {
		return end
	}
	return best
}

// lastUses returns the index of the last instruction of b to use each value.
// The exit counts as one more instruction.
func lastUses(b *ir.Block) map[*ir.Value]int {
	last := map[*ir.Value]int{}
	for i, in := range b.Instrs {
		for operand := range in.Operands() {
			last[*operand] = i
		}
	}
	for _, v := range b.Exit.Args {
		last[v] = len(b.Instrs)
	}
	return last
}

// outline moves instrs to a new function, and returns the call of it, which
// takes over the definition of results.
func (s *splitter) outline(instrs []*ir.Instr, results []*ir.Value) *ir.Instr {
	results = slices.Clone(results)
	body := &ir.Block{Instrs: instrs, Exit: ir.Exit{Args: slices.Clone(results)}}
	part := &ir.Func{
		Name: s.fn.Name + "Part", Span: s.fn.Span, Fast: s.fn.Fast,
		TypeParams: s.fn.TypeParams, Results: ir.TypesOf(results), Body: body,
	}
	s.program.Funcs = append(s.program.Funcs, part)
	call := &ir.Instr{Op: ir.OpCall, Span: instrs[0].Span, Func: part, Results: results}
	for _, param := range part.TypeParams {
		call.TypeArgs = append(call.TypeArgs, param)
	}

	inside := map[*ir.Value]*ir.Value{}
	for b := range body.Blocks() {
		for v := range b.Defined() {
			inside[v] = v
		}
	}
	for _, v := range results {
		inside[v] = v.Like(v.Def)
		v.Def.Results[slices.Index(v.Def.Results, v)] = inside[v]
		v.Def = call
	}
	var constants ir.Builder
	for operand := range body.Operands() {
		switch v := *operand; {
		case inside[v] != nil:
		case isConstant(v):
			inside[v] = constants.CopyConst(v)
		default:
			inside[v] = v.Like(nil)
			body.Params, call.Args = append(body.Params, inside[v]), append(call.Args, v)
		}
		*operand = inside[*operand]
	}
	body.Instrs = append(constants.Instrs, instrs...)
	return call
}
