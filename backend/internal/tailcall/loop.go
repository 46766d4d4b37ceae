package tailcall

import (
	"slices"

	"example.com/elevator/backend/internal/ir"
	"example.com/elevator/internal/num"
)

// maxHoles bounds the kinds of hole in one function, as each of its ends has the
// code to fill every kind.
const maxHoles = 8

// A hole is a field of a constructor.
type hole struct {
	con   *ir.Con
	field int
	// types are those of all the fields.
	types []ir.Type
}

func (h hole) is(other hole) bool { return h.con == other.con && h.field == other.field }

func (e end) holeKind() hole {
	fields := e.holder.Args[len(e.holder.Args)-len(e.holder.Con.Fields):]
	return hole{e.holder.Con, slices.Index(fields, e.call.Results[0]), ir.TypesOf(fields)}
}

// A chain is the state of a loop that builds its result from the outside in.
type chain struct {
	holes []hole
	// first is the result so far, and last is the cell in it that has a hole.
	first, last *ir.Value
	// open counts from 1 which of holes that is. It is 0 in the first round.
	open *ir.Value
}

// makeLoop turns the tail calls of fn to itself into rounds of a loop.
func makeLoop(fn *ir.Func) {
	var c chain
	ends := endsOf(fn)
	for i, e := range ends {
		if e.call == nil || e.call.Func != fn || e.holder != nil && !c.admit(e.holeKind()) {
			ends[i] = end{block: e.block}
		}
	}

	// A parameter that every call passes on stays out of the loop's state.
	body, params, entry := fn.Body, fn.Body.Params, &ir.Builder{Span: fn.Span}
	var varying []int
	var inits []*ir.Value
	body.Params = nil
	for i, param := range params {
		if slices.ContainsFunc(ends, func(e end) bool { return e.call != nil && e.call.Args[i] != param }) {
			params[i] = new(*param)
			varying, inits, body.Params = append(varying, i), append(inits, params[i]), append(body.Params, param)
		}
	}
	if len(c.holes) > 0 {
		data := fn.Results[0]
		c.first, c.last = &ir.Value{Type: data, Name: "first"}, &ir.Value{Type: data, Name: "last"}
		c.open = &ir.Value{Type: ir.Scalar{Kind: num.Int}, Name: "hole"}
		inits = append(inits, entry.Zero(data), entry.Zero(data), entry.Int(0))
		body.Params = append(body.Params, c.first, c.last, c.open)
	}
	for _, e := range ends {
		c.rewrite(e, varying)
	}
	loop := entry.Emit(ir.OpLoop, inits, fn.Results...)
	loop.Blocks = []*ir.Block{body}
	continueFromAnywhere(loop, ends)
	fn.Body = entry.Yield(loop.Results...)
	fn.Body.Params = params
}

// continueFromAnywhere mends a Loop some of whose ends continue it from inside a
// Block, which a Continue cannot cross. They leave a new Block round the body.
func continueFromAnywhere(loop *ir.Instr, ends []end) {
	ends = slices.DeleteFunc(ends, func(e end) bool { return e.call == nil })
	if len(loop.State().Next) == len(ends) {
		return
	}
	body, outer := loop.Blocks[0], ir.Builder{Span: loop.Span}
	iteration := outer.Emit(ir.OpBlock, nil, ir.TypesOf(loop.Args)...)
	for _, e := range ends {
		e.block.Exit.Kind, e.block.Exit.Target = ir.Leave, iteration
	}
	if body.Exit.Kind == ir.Yield {
		body.Exit.Kind, body.Exit.Target = ir.Leave, loop
	}
	again := outer.Yield(iteration.Results...)
	again.Params, again.Exit.Kind, body.Params = body.Params, ir.Continue, nil
	iteration.Blocks, loop.Blocks = []*ir.Block{body}, []*ir.Block{again}
}

func (c *chain) admit(h hole) bool {
	if !slices.ContainsFunc(c.holes, h.is) && len(c.holes) < maxHoles {
		c.holes = append(c.holes, h)
	}
	return slices.ContainsFunc(c.holes, h.is)
}

// rewrite makes e leave or continue the loop.
func (c *chain) rewrite(e end, varying []int) {
	block := e.block
	b := &ir.Builder{Span: block.Exit.Span}
	if e.call == nil {
		if len(c.holes) > 0 {
			block.Exit.Args = []*ir.Value{c.link(b, block.Exit.Args[0])}
			block.Instrs = append(block.Instrs, b.Instrs...)
		}
		return
	}
	var next []*ir.Value
	for _, i := range varying {
		next = append(next, e.call.Args[i])
	}
	at := slices.Index(block.Instrs, e.call)
	if e.holder != nil {
		open := 1 + slices.IndexFunc(c.holes, e.holeKind().is)
		*e.hole = b.Zero((*e.hole).Type)
		b.Instrs = append(b.Instrs, block.Instrs[at+1:]...)
		next = append(next, c.link(b, block.Exit.Args[0]), e.holder.Results[0], b.Int(int64(open)))
	} else if len(c.holes) > 0 {
		next = append(next, c.first, c.last, c.open)
	}
	block.Instrs = append(block.Instrs[:at], b.Instrs...)
	block.Exit = ir.Exit{Kind: ir.Continue, Args: next, Span: e.call.Span}
}

// link puts v in the open hole, and returns the result so far.
func (c *chain) link(b *ir.Builder, v *ir.Value) *ir.Value {
	fill := &ir.Builder{Span: b.Span}
	c.fill(fill, 0, v)
	start := (&ir.Builder{Span: b.Span}).Yield(v)
	return b.If(b.Apply(num.Eq, c.open, b.Int(0)), start, fill.Yield(c.first), v.Type).Results[0]
}

// fill puts v in the open hole, which is holes[from] or a later one.
func (c *chain) fill(b *ir.Builder, from int, v *ir.Value) {
	if from < len(c.holes)-1 {
		this, later := &ir.Builder{Span: b.Span}, &ir.Builder{Span: b.Span}
		c.holes[from].fill(this, c.last, v)
		c.fill(later, from+1, v)
		b.If(b.Apply(num.Eq, c.open, b.Int(int64(from+1))), this.Yield(), later.Yield())
		return
	}
	c.holes[from].fill(b, c.last, v)
}

func (h hole) fill(b *ir.Builder, cell, v *ir.Value) {
	args := []*ir.Value{cell}
	for i, t := range h.types {
		if i == h.field {
			args = append(args, v)
			continue
		}
		keep := b.Emit(ir.OpField, []*ir.Value{cell}, t)
		keep.Con, keep.Field = h.con, i
		args = append(args, keep.Results[0])
	}
	b.Emit(ir.OpRebuild, args, cell.Type).Con = h.con
}
