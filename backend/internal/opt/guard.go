package opt

import (
	"math"

	"example.com/elevator/backend/internal/ir"
	"example.com/elevator/internal/num"
)

// Guard is Share, and also puts a test before each index, window, division, shift
// and allocation that may still fail, so that the panic can say where it is in
// the source. This costs nothing: Go drops its own test, which the new one implies.
func Guard(f *ir.Func) {
	s := newSimplifier(f, reachFor(f))
	s.guards = true
	s.block(f.Body)
}

// guard adds the test that in needs, if any. It returns an exit if that is sure to fail.
func (s *simplifier) guard(in *ir.Instr) *ir.Exit {
	if in.Op == ir.OpArith && in.Arith == num.Sub && in.Args[0].Kind() == num.Nat {
		in.InBounds = in.InBounds || s.facts.atMost(in.Args[1], in.Args[0], 0)
	}
	if in.InBounds {
		return nil
	}
	fails, cause := s.failure(in)
	if fails == nil {
		return nil
	}
	in.InBounds = true
	fails = s.operands([]*ir.Value{fails})[0]
	if fails.Always(false) {
		return nil
	}
	failure := ir.Builder{Span: in.Span}
	exit := ir.Exit{Kind: ir.Panic, Args: []*ir.Value{failure.Const(num.OfString(cause))}, Span: in.Span}
	if fails.Always(true) {
		s.keep(failure.Instrs[0])
		return &exit
	}
	s.keep(s.builder().If(fails, &ir.Block{Instrs: failure.Instrs, Exit: exit}, &ir.Block{}))
	s.facts.assume(fails, false, rangeDepth)
	return nil
}

// failure returns the condition under which in fails, or nil, and the message.
func (s *simplifier) failure(in *ir.Instr) (fails *ir.Value, cause string) {
	const badIndex = "index out of range"
	if access, ok := in.Access(); ok {
		return s.outside(access.Index, access.Width, s.lengthOf(access.Array)), badIndex
	}
	switch {
	case in.Op == ir.OpLookup:
		return s.outside(in.Args[0], 1, s.integer(int64(len(in.Table)))), badIndex
	case in.Op == ir.OpWindow:
		return s.badWindow(in.Args[1], in.Args[2], s.lengthOf(in.Args[0])), "window out of range"
	case in.Op == ir.OpAlloc:
		return s.withZero(num.Lt, in.Args[0]), "negative array length"
	case in.Op != ir.OpArith || !in.ArithMayFail():
		return nil, ""
	case in.Arith.IsShift():
		return s.withZero(num.Lt, in.Args[1]), num.ErrNegativeShift.Error()
	}
	return s.withZero(num.Eq, in.Args[1]), num.ErrDivideByZero.Error()
}

func (s *simplifier) withZero(op num.Op, x *ir.Value) *ir.Value {
	return s.arith(op, ir.Bool, x, s.constant(num.Value{Kind: x.Kind()}, x.Type))
}

func (s *simplifier) either(x, y *ir.Value) *ir.Value { return s.arith(num.Or, ir.Bool, x, y) }

func (s *simplifier) lengthOf(xs *ir.Value) *ir.Value {
	if window := xs.From(ir.OpWindow); window != nil {
		return window.Args[2]
	}
	return s.value(s.builder().Len(xs).Def)
}

// outside returns whether some of the width elements from i lie outside length.
func (s *simplifier) outside(i *ir.Value, width int, length *ir.Value) *ir.Value {
	if c, known := i.Constant(); known && !i.Named() && c.Uint() < uint64(math.MaxInt32-width) {
		return s.arith(num.Lt, ir.Bool, length, s.integer(c.Int()+int64(width)))
	} else if known && c.Int() < 0 {
		return s.constant(num.OfBool(true), ir.Bool)
	}
	first := s.value(s.builder().Emit(ir.OpOutside, []*ir.Value{i, length}, ir.Bool))
	if width == 1 {
		return first
	}
	if s.facts.rangeOf(i, rangeDepth).lo >= 0 && s.facts.atMost(i, length, -int64(width)) {
		return s.constant(num.OfBool(false), ir.Bool)
	}
	// These are the two tests that Go makes of bytes[i:].
	return s.either(first, s.arith(num.Lt, ir.Bool, s.arith(num.Sub, ir.Int, length, i), s.integer(int64(width))))
}

// badWindow returns whether the n elements from from do not all lie within length.
func (s *simplifier) badWindow(from, n, length *ir.Value) *ir.Value {
	var reversed, beyond *ir.Value
	if to := s.windowEnd(from, n); to != nil {
		reversed, beyond = s.arith(num.Lt, ir.Bool, to, from), s.arith(num.Lt, ir.Bool, length, to)
	} else {
		reversed, beyond = s.withZero(num.Lt, n), s.arith(num.Lt, ir.Bool, s.arith(num.Sub, ir.Int, length, from), n)
	}
	return s.either(s.either(s.withZero(num.Lt, from), reversed), beyond)
}

// windowEnd returns from + n if that is at hand, and otherwise nil.
func (s *simplifier) windowEnd(from, n *ir.Value) *ir.Value {
	if size := n.FromArith(num.Sub); size != nil && size.Args[1] == from {
		return size.Args[0]
	}
	if isLiteral(from) && (n.FromArith(num.Add) != nil || isLiteral(n)) {
		return s.arith(num.Add, ir.Int, n, from)
	}
	return nil
}
