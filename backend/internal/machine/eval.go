package machine

import (
	"fmt"
	"slices"

	"example.com/elevator/backend/internal/vector"
	"example.com/elevator/internal/num"
)

// body writes the effects of l in their order. Other nodes are evaluated as the
// program has them or, depth first, when they are needed.
func (e *emitter) body(l *vector.Loop) {
	var waiting []*vector.Node
	if !e.depthFirst {
		// Loads and constants wait for their users, which may absorb them.
		waiting = slices.DeleteFunc(l.Nodes(), func(n *vector.Node) bool { return len(n.Args) == 0 || n.Op.IsEffect() })
	}
	evaluateBefore := func(order int) {
		for ; len(waiting) > 0 && waiting[0].Order < order; waiting = waiting[1:] {
			e.values(waiting[0])
		}
	}
	for _, n := range l.Body {
		if n.Op == vector.Load {
			e.pending = append(e.pending, n)
			continue
		}
		// An Exit has moved ahead of effects, and of the nodes that follow them.
		if n.Op != vector.Exit {
			evaluateBefore(n.Order)
		}
		e.effect(n)
	}
	for _, n := range waiting {
		e.values(n)
	}
	for _, c := range l.AllCarried() {
		e.values(c.Next)
	}
	e.pending = nil
}

func (e *emitter) effect(n *vector.Node) {
	if n.Op == vector.Exit {
		e.exit(n)
		return
	}
	for _, arg := range n.Args {
		e.values(arg)
	}
	// A write could spoil the loads that nothing has needed yet.
	for _, load := range e.pending {
		e.values(load)
	}
	e.pending = nil
	effects[n.Op](e, n)
}

// registersOf returns how many registers n takes in the step at hand.
func (e *emitter) registersOf(n *vector.Node) int {
	if !n.Varies {
		return 1
	}
	return e.registersFor(n.Width)
}

func (e *emitter) registersFor(width int) int { return max(1, e.step.lanes*width/e.RegisterBytes) }

// lanesIn returns how many iterations a register holds in lanes of a width.
func (e *emitter) lanesIn(width int) int { return min(e.step.lanes, e.RegisterBytes/width) }

// values returns all registers of n.
func (e *emitter) values(n *vector.Node) []*Reg {
	registers := make([]*Reg, e.registersOf(n))
	for r := range registers {
		registers[r] = e.value(n, r)
	}
	return registers
}

// known returns register r of n if it has been evaluated.
func (e *emitter) known(n *vector.Node, r int) *Reg {
	for s := e.scope; s != nil; s = s.outer {
		if registers := s.values[n]; r < len(registers) && registers[r] != nil {
			return registers[r]
		}
	}
	return nil
}

// value returns register r of n. If n does not vary, its one register serves for all.
func (e *emitter) value(n *vector.Node, r int) *Reg {
	if e.registersOf(n) == 1 {
		r = 0
	}
	if reg := e.known(n, r); reg != nil {
		return reg
	}
	reg := e.evaluate(n, r)
	if e.scope.values[n] == nil {
		e.scope.values[n] = make([]*Reg, e.registersOf(n))
	}
	e.scope.values[n][r] = reg
	return reg
}

func (e *emitter) evaluate(n *vector.Node, r int) *Reg {
	if simple := e.withoutActive(n); simple != n {
		return e.value(simple, r)
	}
	switch {
	case n.Op.IsLanewise():
		args := make([]*Reg, len(n.Args))
		for i, arg := range n.Args {
			args[i] = e.value(arg, r)
		}
		return e.isa.Lanewise(e.Builder, operationOf(n), args...)
	case n.Op.IsWidening():
		return e.widen(n, r)
	case n.Op.IsNarrowing():
		return e.isa.Lanewise(e.Builder, operationOf(n), e.value(n.Args[0], 2*r), e.value(n.Args[0], 2*r+1))
	}
	evaluate, ok := evaluators[n.Op]
	if !ok {
		panic(fmt.Sprintf("machine: %v has no value here", n.Op))
	}
	return evaluate(e, n, r)
}

// These tables hold the operations that no ISA sees.
var (
	evaluators map[vector.Op]func(e *emitter, n *vector.Node, r int) *Reg
	effects    map[vector.Op]func(*emitter, *vector.Node)
)

func init() {
	effects = map[vector.Op]func(*emitter, *vector.Node){
		vector.Store:    (*emitter).store,
		vector.Scatter:  (*emitter).scatter,
		vector.Compress: (*emitter).compress,
		vector.Run:      func(e *emitter, n *vector.Node) { e.run(n.Loop) },
	}
	evaluators = map[vector.Op]func(*emitter, *vector.Node, int) *Reg{
		vector.Const:        (*emitter).constantNode,
		vector.Input:        (*emitter).input,
		vector.Counter:      (*emitter).counterNode,
		vector.Active:       func(e *emitter, n *vector.Node, _ int) *Reg { return e.active(n.Width) },
		vector.Bitcast:      func(e *emitter, n *vector.Node, r int) *Reg { return e.value(n.Args[0], r) },
		vector.ReverseBytes: (*emitter).reverseBytes,
		vector.RotateBytes:  (*emitter).rotateBytes,
		vector.Previous:     (*emitter).previous,
		vector.Scan:         (*emitter).scan,
		vector.Latest:       (*emitter).latest,
		vector.Last:         (*emitter).last,
		vector.OrderedSum:   (*emitter).orderedSum,
		vector.Collapse:     (*emitter).collapse,
		vector.Load:         (*emitter).load,
		vector.Lookup:       (*emitter).lookup,
		vector.Expand:       (*emitter).expand,
		vector.Gather:       (*emitter).gather,
	}
}

func operationOf(n *vector.Node) Operation {
	op := Operation{Op: n.Op, Kind: n.OperandKind(), Imm: n.Imm}
	op.Size = vector.Size(op.Kind)
	if op.Kind == num.Bool {
		op.Size = n.Args[0].Width
	}
	return op
}

func (e *emitter) constantNode(n *vector.Node, _ int) *Reg {
	if n.Kind == num.Bool {
		return e.isa.ConstantMask(e.Builder, n.Width, -n.Const.Uint()&lowBits(e.RegisterBytes/n.Width))
	}
	e.data.suggest(n.Const)
	return e.splat(vector.Size(n.Kind), vector.Bits(n.Const))
}

func (e *emitter) input(n *vector.Node, _ int) *Reg {
	return e.isa.Broadcast(e.Builder, n.Width, e.frame.params[n.Param][n.Imm])
}

func (e *emitter) counterNode(n *vector.Node, r int) *Reg {
	c, size := e.counters[n.Loop.Counter], vector.Size(n.Kind)
	if !n.Varies && c.reg != nil {
		return e.isa.Broadcast(e.Builder, size, e.counterValue(c).As(0))
	}
	offsets := e.constant(size, func(lane int) uint64 {
		if !n.Varies {
			return uint64(c.offset)
		}
		return uint64(c.offset) + uint64((r*e.RegisterBytes+lane*size)/n.Width)
	})
	if c.reg == nil {
		return offsets
	}
	return e.apply(vector.Add, n.Kind, e.isa.Broadcast(e.Builder, size, c.reg.As(0)), offsets)
}
