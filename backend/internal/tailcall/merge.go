package tailcall

import (
	"slices"

	"example.com/elevator/backend/internal/ir"
	"example.com/elevator/internal/num"
)

// A merger holds the function that several are merged into.
type merger struct {
	fn *ir.Func
	// slots are its parameters after the selector. Members share those of one type.
	slots   []*ir.Value
	members map[*ir.Func]member
}

type member struct {
	index int
	// slots gives the place of each of its parameters.
	slots []int
}

// merge returns a function that does the work of any of group, and calls itself
// where they tail-call each other. They are left as calls of it.
func merge(group []*ir.Func) *ir.Func {
	first := group[0]
	m := merger{
		fn:      &ir.Func{Name: first.Name + "Group", Span: first.Span, Fast: first.Fast, TypeParams: first.TypeParams, Results: first.Results},
		members: map[*ir.Func]member{},
	}
	for i, fn := range group {
		m.members[fn] = member{i, m.place(fn.Body.Params)}
	}
	bodies := make([]*ir.Block, len(group))
	for i, fn := range group {
		bodies[i] = m.adopt(fn)
	}
	selector := &ir.Value{Type: ir.Scalar{Kind: num.Int}, Name: "which"}
	m.fn.Body = m.dispatch(selector, 0, bodies)
	m.fn.Body.Params = append([]*ir.Value{selector}, m.slots...)
	return m.fn
}

// place gives each of params a different slot of its type.
func (m *merger) place(params []*ir.Value) (places []int) {
	for _, param := range params {
		slot := 0
		for slot < len(m.slots) && (slices.Contains(places, slot) || !ir.Identical(m.slots[slot].Type, param.Type)) {
			slot++
		}
		if slot == len(m.slots) {
			m.slots = append(m.slots, &ir.Value{Type: param.Type, Name: param.Name})
		}
		places = append(places, slot)
	}
	return places
}

// adopt takes the body of fn for the merged function, and gives fn one that calls it.
func (m *merger) adopt(fn *ir.Func) *ir.Block {
	for _, end := range endsOf(fn) {
		if end.call != nil && m.has(end.call.Func) {
			m.redirect(end.call, end.block, func(_ *ir.Builder, slot *ir.Value) *ir.Value { return slot })
		}
	}
	body, slots := fn.Body, map[*ir.Value]*ir.Value{}
	for i, param := range body.Params {
		slots[param] = m.slots[m.members[fn].slots[i]]
	}
	body.Substitute(slots)

	call := ir.NewInstr(ir.OpCall, fn.Span, body.Params, fn.Results...)
	call.Func = fn
	fn.Body = &ir.Block{Params: body.Params, Instrs: []*ir.Instr{call}, Exit: ir.Exit{Args: slices.Clone(call.Results)}}
	m.redirect(call, fn.Body, func(b *ir.Builder, slot *ir.Value) *ir.Value { return b.Zero(slot.Type) })
	body.Params = nil
	return body
}

func (m *merger) has(fn *ir.Func) bool {
	_, ok := m.members[fn]
	return ok
}

// redirect makes a call of a member, in block, one of the merged function. The
// slots that the member does not use are filled by unused.
func (m *merger) redirect(call *ir.Instr, block *ir.Block, unused func(*ir.Builder, *ir.Value) *ir.Value) {
	callee, b := m.members[call.Func], &ir.Builder{Span: call.Span}
	args := []*ir.Value{b.Int(int64(callee.index))}
	for slot, param := range m.slots {
		if i := slices.Index(callee.slots, slot); i >= 0 {
			args = append(args, call.Args[i])
		} else {
			args = append(args, unused(b, param))
		}
	}
	call.Func, call.Args, call.TypeArgs = m.fn, args, nil
	for _, param := range m.fn.TypeParams {
		call.TypeArgs = append(call.TypeArgs, param)
	}
	block.Instrs = slices.Insert(block.Instrs, slices.Index(block.Instrs, call), b.Instrs...)
}

// dispatch returns a block that runs one of bodies, which are numbered from first.
func (m *merger) dispatch(selector *ir.Value, first int, bodies []*ir.Block) *ir.Block {
	if len(bodies) == 1 {
		return bodies[0]
	}
	b, half := &ir.Builder{Span: m.fn.Span}, len(bodies)/2
	return b.Yield(b.If(b.Apply(num.Lt, selector, b.Int(int64(first+half))),
		m.dispatch(selector, first, bodies[:half]),
		m.dispatch(selector, first+half, bodies[half:]), m.fn.Results...).Results...)
}
