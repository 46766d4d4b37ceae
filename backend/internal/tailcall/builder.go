package tailcall

import (
	"slices"

	"example.com/elevator/backend/internal/ir"
	"example.com/elevator/internal/num"
	"example.com/elevator/internal/source"
)

// A builder collects instructions that stand at one place in the source.
type builder struct {
	at     source.Span
	instrs []*ir.Instr
}

func (b *builder) add(op ir.Op, args []*ir.Value, results ...ir.Type) *ir.Instr {
	in := ir.NewInstr(op, b.at, args, results...)
	b.instrs = append(b.instrs, in)
	return in
}

func integer(n int) num.Value { return num.OfInt(num.Int, int64(n)) }

func (b *builder) constant(v num.Value) *ir.Value {
	in := b.add(ir.OpConst, nil, ir.Scalar{Kind: v.Kind})
	in.Const = v
	return in.Results[0]
}

func (b *builder) zero(t ir.Type) *ir.Value { return b.add(ir.OpZero, nil, t).Results[0] }

func (b *builder) compare(op num.Op, x *ir.Value, n int) *ir.Value {
	in := b.add(ir.OpArith, []*ir.Value{x, b.constant(integer(n))}, ir.Scalar{Kind: num.Bool})
	in.Arith = op
	return in.Results[0]
}

func (b *builder) choose(cond *ir.Value, results []ir.Type, yes, no *ir.Block) []*ir.Value {
	in := b.add(ir.OpIf, []*ir.Value{cond}, results...)
	in.Blocks = []*ir.Block{yes, no}
	return in.Results
}

// yield returns the instructions as a block with the given results.
func (b *builder) yield(results ...*ir.Value) *ir.Block {
	return &ir.Block{Instrs: b.instrs, Exit: ir.Exit{Args: slices.Clone(results), Span: b.at}}
}

func substitute(b *ir.Block, values map[*ir.Value]*ir.Value) {
	for operand := range b.Operands() {
		if v := values[*operand]; v != nil {
			*operand = v
		}
	}
}
