package vector

import (
	"slices"

	"example.com/elevator/backend/internal/affine"
	"example.com/elevator/backend/internal/ir"
	"example.com/elevator/internal/num"
)

// A call holds the range and the state with which Go enters a routine that it may
// enter again.
type call struct {
	from, to *ir.Value
	state    []*ir.Value
}

// An installer writes the Go side of the routines for one nest.
type installer struct {
	*affine.Builder
	loop     *ir.Instr
	attempts []*attempt
	// shared holds the guards that all attempts have.
	shared guards
}

// install appends the calls of the routines, with the loop for what they leave.
func install(b *affine.Builder, loop *ir.Instr, attempts []*attempt) {
	in := installer{Builder: b, loop: loop, attempts: attempts}
	for _, g := range attempts[0].guards {
		if !slices.ContainsFunc(attempts, func(a *attempt) bool { return !a.guards.has(g) }) {
			in.shared = append(in.shared, g)
		}
	}
	can, applies := in.conditions()
	switch {
	case slices.ContainsFunc(attempts, func(a *attempt) bool { return a.resumes }):
		in.resuming(can, applies)
	case slices.ContainsFunc(attempts, func(a *attempt) bool { return a.plan.Exits }):
		start := slices.Concat(loop.Args[:1], loop.Args[2:])
		whole := call{loop.Args[0], loop.Args[1], loop.Args[2:]}
		stopped := b.If(can, b.Nested(func() []*ir.Value { return in.dispatch(applies, whole, true) }), yielding(start...), ir.TypesOf(start)...).Results
		stopped[0].Name = "done"
		loop.Args = slices.Concat(stopped[:1], loop.Args[1:2], stopped[1:])
		b.Instrs = append(b.Instrs, loop)
	default:
		portable := &ir.Block{}
		b.Supplant(loop, can, b.Nested(func() []*ir.Value { return in.dispatch(applies, call{}, false) }), portable, portable)
	}
}

func yielding(values ...*ir.Value) *ir.Block {
	return &ir.Block{Exit: ir.Exit{Args: slices.Clone(values)}}
}

// conditions returns whether some routine applies, and a function that says whether
// one of them does, given that.
func (in *installer) conditions() (can *ir.Value, applies func(*attempt) *ir.Value) {
	own := func(a *attempt) guards { return slices.DeleteFunc(slices.Clone(a.guards), in.shared.has) }
	// fallback returns a later attempt that applies whenever a does, or nil.
	fallback := func(a *attempt) *attempt {
		for _, other := range in.attempts[slices.Index(in.attempts, a)+1:] {
			if needs(a.machine, other.machine) && len(own(other)) == 0 {
				return other
			}
		}
		return nil
	}
	applies = func(a *attempt) *ir.Value {
		holds, tested := in.Truth(true), fallback(a)
		for _, feature := range a.machine.Features() {
			if tested == nil || !slices.Contains(tested.machine.Features(), feature) {
				holds = in.And(holds, in.CanVector(feature))
			}
		}
		return in.And(holds, own(a).build(in.Builder))
	}
	can = in.shared.build(in.Builder)
	some := in.Truth(false)
	for _, a := range in.attempts {
		if fallback(a) == nil {
			some = in.Or(some, applies(a))
		}
	}
	return in.And(can, some), applies
}

// dispatch calls the first routine that applies, and returns the results of the loop,
// after the counter at which it stopped if that is wanted.
func (in *installer) dispatch(applies func(*attempt) *ir.Value, c call, wantsCounter bool) []*ir.Value {
	var from func(i int) []*ir.Value
	from = func(i int) []*ir.Value {
		a := in.attempts[i]
		if i == len(in.attempts)-1 {
			return in.callOf(a, c, wantsCounter)
		}
		cond := applies(a)
		first, others := in.Nested(func() []*ir.Value { return in.callOf(a, c, wantsCounter) }), in.Nested(func() []*ir.Value { return from(i + 1) })
		return slices.Clone(in.If(cond, first, others, ir.TypesOf(first.Exit.Args)...).Results)
	}
	return from(0)
}

func (in *installer) callOf(a *attempt, c call, wantsCounter bool) []*ir.Value {
	*a.call = c
	var args []*ir.Value
	for _, p := range a.plan.Params {
		args = append(args, p.argument(in.Builder))
	}
	types := ir.TypesOf(in.loop.Results)
	if a.plan.Exits {
		types = slices.Insert(types, 0, ir.Type(ir.Int))
	}
	routine := in.Emit(ir.OpRoutine, args, types...)
	routine.Routine = a.code.Keep()
	results := slices.Clone(routine.Results)
	switch {
	case a.plan.Exits:
		results[0] = in.Convert(results[0], in.loop.Args[0].Type)
	case wantsCounter:
		results = slices.Insert(results, 0, in.loop.Args[1])
	}
	return results
}

// scalarRun is how many iterations Go runs after an exit before it calls the routine
// again. It keeps a loop that exits all the time from being much slower than Go alone.
const scalarRun = 16

// resuming appends a loop in which the routine and Go alternate.
func (in *installer) resuming(can *ir.Value, applies func(*attempt) *ir.Value) {
	loop, to := in.loop, in.loop.Args[1]
	start := slices.Concat(loop.Args[:1], loop.Args[2:])
	var params []*ir.Value
	for _, v := range loop.Blocks[0].Params {
		params = append(params, v.Like(nil))
	}
	params[0].Name = "from"
	results := loop.Results
	body := in.Nested(func() []*ir.Value {
		c := call{params[0], to, params[1:]}
		fits := in.clip(&c)
		if in.attempts[0].startsInGo {
			fits = in.And(in.Apply(num.Gt, params[0], start[0]), fits)
		}
		ran := in.Nested(func() []*ir.Value { return in.dispatch(applies, c, true) })
		stopped := in.If(in.And(can, fits), ran, yielding(params...), ir.TypesOf(params)...).Results
		soon := in.Nested(func() []*ir.Value {
			run := in.Apply(num.Min, in.Apply(num.Sub, to, stopped[0]), in.Convert(in.Int(scalarRun), to.Type))
			return []*ir.Value{in.Apply(num.Add, stopped[0], run)}
		})
		until := in.If(can, soon, yielding(to), to.Type).Results[0]
		stopped[0].Name, until.Name = "done", "until"
		loop.Args, loop.Results = slices.Concat([]*ir.Value{stopped[0], until}, stopped[1:]), nil
		for _, v := range results {
			loop.Results = append(loop.Results, v.Like(loop))
		}
		in.Instrs = append(in.Instrs, loop)
		again := &ir.Block{Exit: ir.Exit{Kind: ir.Continue, Args: append([]*ir.Value{until}, loop.Results...)}}
		in.If(in.Apply(num.Lt, until, to), again, &ir.Block{})
		return loop.Results
	})
	body.Params = params
	outer := in.Emit(ir.OpLoop, start)
	outer.Blocks, outer.Results = []*ir.Block{body}, results
	for _, v := range results {
		v.Def = outer
	}
	loop.Blocks[0].Retarget(loop, outer)
}

// clip cuts a call down to as many iterations as each cursor has room for, and
// returns whether that leaves any.
func (in *installer) clip(c *call) *ir.Value {
	fits, count := in.Truth(true), (*ir.Value)(nil)
	seen := map[*ir.Instr]bool{}
	for _, a := range in.attempts {
		for _, cursor := range a.cursors {
			for _, reach := range cursor.accesses {
				if seen[reach.instr] {
					continue
				}
				seen[reach.instr] = true
				rest, _ := reach.Index.Split(cursor.start)
				index := in.Convert(c.state[cursor.state], ir.Int)
				if !rest.Is(0) {
					index = in.Apply(num.Add, index, in.Value(rest))
				}
				length := in.Value(reach.Length)
				fits = in.And(fits, in.And(in.Apply(num.Ge, index, in.Int(0)), in.Apply(num.Lt, index, length)))
				if count == nil {
					count = in.Convert(in.Apply(num.Sub, c.to, c.from), ir.Int)
				}
				count = in.Apply(num.Min, count, in.Apply(num.Sub, length, index))
			}
		}
	}
	if count != nil {
		c.to = in.Apply(num.Add, c.from, in.Convert(count, c.from.Type))
	}
	c.from, c.to = in.Convert(c.from, ir.Int), in.Convert(c.to, ir.Int)
	return fits
}
