package opt

import (
	"math"

	"example.com/elevator/backend/internal/ir"
	"example.com/elevator/internal/num"
)

// Guard puts a test before each index, division, shift and allocation that may
// still fail, so that the panic can say where it is in the source. This costs
// nothing: Go drops its own test, which the new one implies.
func Guard(f *ir.Func) {
	g := guarder{}
	g.block(f.Body)
}

type guarder struct {
	passed scoped[test, bool]
}

// A test is a requirement on an operand. For an index, of is the array, or
// length that of the table.
type test struct {
	failure     failure
	operand, of *ir.Value
	length      int
}

// A failure is the message of a panic.
type failure string

const (
	badIndex  failure = "index out of range"
	badLength failure = "negative array length"
)

var (
	zeroDivisor   = failure(num.ErrDivideByZero.Error())
	negativeShift = failure(num.ErrNegativeShift.Error())
)

func (g *guarder) block(b *ir.Block) {
	defer g.passed.restore(g.passed.mark())
	instrs := b.Instrs
	b.Instrs = make([]*ir.Instr, 0, len(instrs))
	for _, in := range instrs {
		if t, needed := testFor(in); needed {
			if !in.InBounds && !g.passed.entries[t] && !t.holds() && !t.insert(b, in) {
				return
			}
			g.passed.set(t, true)
			in.InBounds = true
		}
		if in.Op == ir.OpArith && in.Arith == num.Sub && in.Args[0].Kind() == num.Nat && equals(in.Args[1], 1) {
			in.InBounds = g.passed.entries[test{failure: zeroDivisor, operand: in.Args[0]}]
		}
		for side, nested := range in.Blocks {
			passed := g.passed.mark()
			if in.Op == ir.OpFor {
				g.noteCounter(in)
			} else if in.Op == ir.OpIf {
				g.noteOutcome(in.Args[0], side == 0)
			}
			g.block(nested)
			g.passed.restore(passed)
		}
		if in.Op == ir.OpIf {
			for side, nested := range in.Blocks {
				if nested.Exit.Kind != ir.Yield {
					g.noteOutcome(in.Args[0], side != 0)
				}
			}
		}
		b.Instrs = append(b.Instrs, in)
	}
}

// noteOutcome records the tests that an integer passes, if the outcome of a
// condition tells its sign.
func (g *guarder) noteOutcome(condition *ir.Value, outcome bool) {
	in := condition.From(ir.OpArith)
	if in == nil || !in.Arith.IsComparison() || !num.Integers.Has(in.Args[0].Kind()) || !isConstant(in.Args[1]) {
		return
	}
	x, bound, op := in.Args[0], in.Args[1].Def.Const, in.Arith
	if !outcome {
		op, _ = in.Opposite()
	}
	// A wide bound is another number where Int has 32 bits.
	if int64(int32(bound.Int())) != bound.Int() {
		return
	}
	if allowed, _ := num.Apply(op, num.Bool, number(bound.Kind, 0), bound); !allowed.Bool() {
		g.passed.set(test{failure: zeroDivisor, operand: x}, true)
	}
	if (op == num.Gt || op == num.Ge || op == num.Eq) && bound.Int() >= 0 {
		g.passed.set(test{failure: negativeShift, operand: x}, true)
		g.passed.set(test{failure: badLength, operand: x}, true)
	}
}

// noteCounter records that a counter which runs up to len(xs) may index xs.
func (g *guarder) noteCounter(loop *ir.Instr) {
	from, known := loop.Args[0].Constant()
	if length := loop.Args[1].From(ir.OpLen); length != nil && known && from.Uint() <= math.MaxInt32 {
		g.passed.set(test{failure: badIndex, operand: loop.Blocks[0].Params[0], of: length.Args[0]}, true)
	}
}

func testFor(in *ir.Instr) (t test, needed bool) {
	switch in.Op {
	case ir.OpLoad, ir.OpStore:
		return test{failure: badIndex, operand: in.Args[1], of: in.Args[0]}, true
	case ir.OpLookup:
		return test{failure: badIndex, operand: in.Args[0], length: len(in.Table)}, true
	case ir.OpAlloc:
		return test{failure: badLength, operand: in.Args[0]}, true
	case ir.OpArith:
		if in.Arith.IsShift() {
			return test{failure: negativeShift, operand: in.Args[1]}, in.ArithMayFail()
		}
		return test{failure: zeroDivisor, operand: in.Args[len(in.Args)-1]}, in.ArithMayFail()
	}
	return test{}, false
}

// holds reports whether the way in which the operand is computed lets it pass.
func (t test) holds() bool {
	highest, natural := ceiling(t.operand, ceilingDepth)
	switch t.failure {
	case badIndex:
		return natural && t.of == nil && highest < uint64(t.length)
	case zeroDivisor:
		return false
	}
	return natural
}

// insert appends the test to b. If it is sure to fail, b ends in a panic
// instead, and insert returns false.
func (t test) insert(b *ir.Block, in *ir.Instr) bool {
	fail := func(b *ir.Block) {
		message := push(b, newConstant(num.OfString(string(t.failure)), ir.Scalar{Kind: num.String}))
		b.Exit = ir.Exit{Kind: ir.Panic, Args: []*ir.Value{message}, Span: in.Span}
	}
	c, known := t.operand.Constant()
	if known && (t.of == nil || c.Int() < 0) || t.failure == badIndex && t.of == nil && t.length == 0 {
		fail(b)
		return false
	}
	zero := func() *ir.Value { return push(b, newConstant(num.Value{Kind: t.operand.Kind()}, t.operand.Type)) }
	var fails *ir.Instr
	switch {
	case t.failure == zeroDivisor:
		fails = newArith(num.Eq, in.Span, boolType, t.operand, zero())
	case t.failure != badIndex:
		fails = newArith(num.Lt, in.Span, boolType, t.operand, zero())
	default:
		length := newConstant(num.OfInt(num.Int, int64(t.length)), intType)
		if t.of != nil {
			length = ir.NewInstr(ir.OpLen, in.Span, []*ir.Value{t.of}, intType)
		}
		if known && c.Int() <= math.MaxInt32 {
			fails = newArith(num.Le, in.Span, boolType, push(b, length), push(b, newConstant(num.OfInt(num.Int, c.Int()), intType)))
		} else {
			fails = ir.NewInstr(ir.OpOutside, in.Span, []*ir.Value{t.operand, push(b, length)}, boolType)
		}
	}
	check := ir.NewInstr(ir.OpIf, in.Span, []*ir.Value{push(b, fails)})
	check.Blocks = []*ir.Block{{}, {}}
	fail(check.Blocks[0])
	b.Instrs = append(b.Instrs, check)
	return true
}
