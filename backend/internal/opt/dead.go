package opt

// Dead code is found by marking what is live, starting from the exports' results
// and from whatever writes or may panic. Marking follows single values through
// branches, loops and calls, so a piece of state that only feeds itself is never
// marked, and goes along with the parameters that carried it.

import (
	"slices"

	"example.com/elevator/backend/internal/ir"
)

// Dead removes the instructions, state, results, parameters and functions that
// nothing needs.
func Dead(p *ir.Program) {
	m := &marker{effects: ir.Summary{}, nests: map[*ir.Instr]bool{}, funcs: map[*ir.Func]bool{}, leaves: ir.Leaves{}}
	for _, f := range p.Funcs {
		if f.Exported {
			m.function(f)
		}
	}
	m.drain()

	p.Funcs = slices.DeleteFunc(p.Funcs, func(f *ir.Func) bool { return !m.funcs[f] })
	for _, f := range p.Funcs {
		m.sweep(f.Body)
	}
	for _, f := range p.Funcs {
		if !f.Exported {
			f.Body.Params = keepLast(f.Body.Params, m.liveness(f.Body.Params))
		}
	}
}

type marker struct {
	effects ir.Summary
	values  ir.Table[mark]
	// nests holds the live instructions that have blocks.
	nests  map[*ir.Instr]bool
	funcs  map[*ir.Func]bool
	leaves ir.Leaves

	pendingValues []*ir.Value
	pendingBlocks []*ir.Block
}

type mark struct {
	live bool
	// sources holds the values that flow into a parameter or a result.
	sources []*ir.Value
}

func (m *marker) isLive(v *ir.Value) bool { return m.values.At(v).live }

// mustRun reports whether in is live whatever becomes of its results.
func (m *marker) mustRun(in *ir.Instr) bool { return m.effects.Effects(in).Has(ir.Writes | ir.Stops) }

func (m *marker) drain() {
	for {
		if last := len(m.pendingValues) - 1; last >= 0 {
			v := m.pendingValues[last]
			m.pendingValues = m.pendingValues[:last]
			m.need(m.values.At(v).sources...)
			if v.Def != nil && !m.mustRun(v.Def) {
				m.instr(v.Def)
			}
		} else if last := len(m.pendingBlocks) - 1; last >= 0 {
			b := m.pendingBlocks[last]
			m.pendingBlocks = m.pendingBlocks[:last]
			m.block(b)
		} else {
			return
		}
	}
}

func (m *marker) need(values ...*ir.Value) {
	for _, v := range values {
		if mark := m.values.At(v); !mark.live {
			mark.live = true
			m.pendingValues = append(m.pendingValues, v)
		}
	}
}

// flow records that each of from is needed if the matching one of to is.
func (m *marker) flow(from, to []*ir.Value) {
	for i, v := range to {
		if mark := m.values.At(v); mark.live {
			m.need(from[i])
		} else {
			mark.sources = append(mark.sources, from[i])
		}
	}
}

func (m *marker) function(f *ir.Func) {
	if !m.funcs[f] {
		m.funcs[f] = true
		m.pendingBlocks = append(m.pendingBlocks, f.Body)
		m.need(f.Body.Exit.Args...)
	}
}

func (m *marker) block(b *ir.Block) {
	for _, in := range b.Instrs {
		if m.mustRun(in) {
			m.instr(in)
		}
	}
	if b.Exit.Kind == ir.Panic {
		m.need(b.Exit.Args...)
	}
	if target := b.Exit.Target; b.Exit.Kind == ir.Leave {
		m.leaves[target] = append(m.leaves[target], &b.Exit)
		m.flow(b.Exit.Args, target.Results)
	}
}

func (m *marker) instr(in *ir.Instr) {
	if len(in.Blocks) > 0 {
		if m.nests[in] {
			return
		}
		m.nests[in] = true
		m.pendingBlocks = append(m.pendingBlocks, in.Blocks...)
	}
	switch in.Op {
	case ir.OpIf, ir.OpBlock:
		m.need(in.Args...)
		m.flowResults(in)
	case ir.OpFor, ir.OpLoop:
		state := in.State()
		m.flow(state.Inits, state.Params)
		for _, next := range state.Next {
			m.flow(next.Args, state.Params)
		}
		if in.Op == ir.OpLoop {
			m.flowResults(in)
		} else {
			m.need(in.Args[:2]...)
			m.flow(state.Params, in.Results)
		}
	case ir.OpCall:
		m.function(in.Func)
		m.flow(in.Args, in.Func.Body.Params)
	case ir.OpClosure:
		m.need(in.Blocks[0].Exit.Args...)
	default:
		m.need(in.Args...)
	}
}

func (m *marker) flowResults(in *ir.Instr) {
	for _, b := range in.Blocks {
		if b.Exit.Kind == ir.Yield {
			m.flow(b.Exit.Args, in.Results)
		}
	}
}

func (m *marker) liveness(values []*ir.Value) []bool {
	live := make([]bool, len(values))
	for i, v := range values {
		live[i] = m.isLive(v)
	}
	return live
}

func (m *marker) sweep(body *ir.Block) {
	for b := range body.Blocks() {
		b.Instrs = slices.DeleteFunc(b.Instrs, func(in *ir.Instr) bool { return !m.mustRun(in) && !slices.ContainsFunc(in.Results, m.isLive) })
		for _, in := range b.Instrs {
			if in.Op == ir.OpFor {
				m.settleLeaves(in)
			}
			if isLoop(in) {
				keepState(in, m.leaves, m.liveness(in.State().Params))
			}
			if in.Op == ir.OpIf || in.Op == ir.OpLoop || in.Op == ir.OpBlock {
				keepResults(in, m.leaves, m.liveness(in.Results))
			}
			if in.Op == ir.OpCall {
				in.Args = keepLast(in.Args, m.liveness(in.Func.Body.Params))
			}
		}
	}
}

// settleLeaves makes the Leaves of a For leave alone the state that only the loop needs.
func (m *marker) settleLeaves(loop *ir.Instr) {
	for _, exit := range m.leaves[loop] {
		exit.Args = slices.Clone(exit.Args)
		for i, param := range loop.State().Params {
			if !m.isLive(loop.Results[i]) {
				exit.Args[i] = param
			}
		}
	}
}
