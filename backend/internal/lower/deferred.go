package lower

import (
	"slices"

	"example.com/elevator/backend/internal/ir"
)

// A deferral is the closure of a deferred computation (see share.go), with what
// is known of its calls.
type deferral struct {
	closure *ir.Instr
	place   place
	// calls counts them all, and tailCalls those that end the function.
	calls, tailCalls int
	// size counts the instructions in the body.
	size int
	// repeated: a call is in a loop. escapes: a call is in another kind of
	// closure, which several goroutines may run at once.
	repeated, escapes bool
	// costly: the body has a loop or a call.
	costly bool
	// callees are the deferrals that the body calls.
	callees []*deferral
}

// A place counts the loops and the closures around an instruction.
type place struct {
	loops, closures int
	within          *deferral
	// tail marks a block whose results are those of the function.
	tail bool
}

// maxRepeated is the size of the largest deferred computation that is copied to
// each of its calls.
const maxRepeated = 16

type settler struct {
	*lowerer
	deferrals map[*ir.Value]*deferral
}

// settleDeferred inlines the deferred computations of fn that are small or called
// once, but makes costly ones that might run again remember their results.
func (l *lowerer) settleDeferred(fn *ir.Func) {
	s := settler{l, map[*ir.Value]*deferral{}}
	s.survey(fn.Body, place{tail: true})
	if len(s.deferrals) == 0 {
		return
	}
	for _, d := range s.deferrals {
		if d.escapes {
			d.escape()
		}
	}
	s.rewrite(fn.Body)
}

func (s settler) survey(b *ir.Block, at place) {
	for i, in := range b.Instrs {
		inner := at
		inner.tail = at.tail && i == len(b.Instrs)-1 && b.Exit.Kind == ir.Yield && slices.Equal(in.Results, b.Exit.Args)
		if at.within != nil {
			at.within.size++
		}
		switch in.Op {
		case ir.OpClosure:
			inner.tail = false
			if at.within != nil {
				at.within.size += maxRepeated
			}
			if s.deferred[in.Results[0]] == nil {
				inner.closures++
				break
			}
			inner.within = &deferral{closure: in, place: at}
			s.deferrals[in.Results[0]] = inner.within
		case ir.OpApply:
			if d := s.deferrals[in.Args[0]]; d != nil {
				d.calledAt(inner)
			}
			fallthrough
		case ir.OpCall, ir.OpExtern, ir.OpFor, ir.OpLoop:
			inner.loops, inner.tail = inner.loops+1, false
			if at.within != nil {
				at.within.costly = true
			}
		}
		for _, nested := range in.Blocks {
			s.survey(nested, inner)
		}
	}
}

func (d *deferral) calledAt(at place) {
	d.calls++
	if at.tail {
		d.tailCalls++
	}
	d.repeated = d.repeated || at.loops > d.place.loops
	d.escapes = d.escapes || at.closures > d.place.closures
	if at.within != nil {
		at.within.callees = append(at.within.callees, d)
	}
}

func (d *deferral) escape() {
	d.escapes = true
	for _, callee := range d.callees {
		if !callee.escapes {
			callee.escape()
		}
	}
}

// remembers reports whether one run of d should serve several calls.
func (d *deferral) remembers() bool {
	return d.costly && !d.escapes && d.tailCalls < d.calls && (d.calls > 1 || d.repeated)
}

func (d *deferral) inlined() bool {
	return !d.remembers() && (d.calls <= 1 || d.size <= maxRepeated && len(d.callees) == 0)
}

func (s settler) rewrite(b *ir.Block) {
	instrs := b.Instrs
	b.Instrs = nil
	s.appendTo(b, instrs)
}

// appendTo adds instrs to b, and reports whether control gets past them.
func (s settler) appendTo(b *ir.Block, instrs []*ir.Instr) bool {
	for _, in := range instrs {
		if in.Op == ir.OpApply {
			if d := s.deferrals[in.Args[0]]; d != nil && d.inlined() {
				if !s.inline(b, in, d) {
					return false
				}
				continue
			}
		}
		var d *deferral
		if in.Op == ir.OpClosure {
			d = s.deferrals[in.Results[0]]
			if d != nil && d.inlined() {
				continue
			}
		}
		for _, nested := range in.Blocks {
			s.rewrite(nested)
		}
		if d != nil && d.remembers() {
			rememberResults(b, in)
		}
		b.Instrs = append(b.Instrs, in)
	}
	return true
}

func (s settler) inline(b *ir.Block, call *ir.Instr, d *deferral) bool {
	body := d.closure.Blocks[0]
	if d.calls > 1 {
		body = body.Clone(map[*ir.Value]*ir.Value{})
	}
	if !s.appendTo(b, body.Instrs) {
		return false
	}
	if body.Exit.Kind == ir.Panic {
		b.Exit = body.Exit
		return false
	}
	for i, result := range call.Results {
		s.aliases.add(result, body.Exit.Args[i])
	}
	return true
}

// rememberResults makes a closure run its body once, and adds to b the
// one-element arrays that hold its results and whether they are there.
func rememberResults(b *ir.Block, closure *ir.Instr) {
	body := closure.Blocks[0]
	if body.Exit.Kind == ir.Panic {
		return
	}
	before := ir.Builder{Instrs: b.Instrs, Span: closure.Span}
	first, always := ir.Builder{Instrs: body.Instrs, Span: closure.Span}, ir.Builder{Span: closure.Span}
	zero, one := before.Int(0), before.Int(1)
	keep := func(v *ir.Value, name string) *ir.Value {
		slot := before.Emit(ir.OpAlloc, []*ir.Value{one, before.Zero(v.Type)}, &ir.Slice{Elem: v.Type}).Results[0]
		slot.Name = name
		first.Emit(ir.OpStore, []*ir.Value{slot, zero, v})
		return always.Emit(ir.OpLoad, []*ir.Value{slot, zero}, v.Type).Results[0]
	}
	always.If(keep(before.Truth(true), "known"), &ir.Block{}, body)
	var results []*ir.Value
	for _, result := range body.Exit.Args {
		results = append(results, keep(result, "memo"))
	}
	b.Instrs, body.Instrs, body.Exit.Args = before.Instrs, first.Instrs, nil
	closure.Blocks[0] = always.Yield(results...)
}
