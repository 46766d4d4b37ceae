package lower

import (
	"slices"

	"example.com/elevator/backend/internal/ir"
	"example.com/elevator/backend/internal/lower/shape"
	"example.com/elevator/internal/core"
)

// A label is a Block whose body is being lowered.
type label struct {
	block *ir.Instr
	body  *scope
	shape *shape.Shape
	// layout is nil until there is an exit.
	layout *layout
	// left reports whether the code has a Leave, and misfit whether it must be lowered again.
	left   bool
	misfit misfit
	// result is the value of a Leave that is the only way out.
	result value
}

func (*label) value() {}

// block lowers a Block. One that nothing leaves costs nothing, and its value stays known.
func (l *lowerer) block(t *core.Block, e *env) value {
	var lay *layout
	for {
		to := &label{block: l.instr(ir.OpBlock, nil), body: l.sideScope(), shape: l.shapeOf(t.Type, e), layout: lay}
		var v value
		l.inside(to.body, func() {
			v = l.eval(t.Body, e.with(t.Label, to))
			if to.left {
				l.yield(l.carry(v, to))
			}
		})
		lay = to.layout
		if to.misfit != 0 {
			continue
		}
		if to.result != nil {
			v, to.body.block.Exit = to.result, ir.Exit{}
		}
		if !to.left {
			l.adopt(to.body)
			return v
		}
		l.scope.spare = slices.DeleteFunc(slices.Clone(l.scope.spare), func(v *ir.Value) bool { return l.reclaimed[v] })
		results := l.emit(withResults(to.block, lay), to.body)
		return l.unpackAs(&results, lay, true)
	}
}

// withResults gives in the results that lay calls for.
func withResults(in *ir.Instr, lay *layout) *ir.Instr {
	for _, t := range lay.types(nil) {
		in.Results = append(in.Results, &ir.Value{Type: t, Def: in})
	}
	return in
}

// carry returns the Go values that take v to the end of a Block.
func (l *lowerer) carry(v value, to *label) []*ir.Value {
	if to.layout == nil {
		to.layout = l.layoutOf(v, to.shape)
	}
	to.misfit |= to.layout.admit(v)
	return l.pack(nil, v, to.layout)
}

// leave ends the current scope with a jump. It does not return.
func (l *lowerer) leave(t *core.Leave, e *env) value {
	to, v := e.lookup(t.Label.Var).(*label), l.eval(t.Value, e)
	exit := ir.Exit{Kind: ir.Leave, Target: to.block, Span: l.at}
	if l.scope == to.body && !to.left {
		to.result = v
	} else {
		exit.Args = l.carry(v, to)
		to.left = true
	}
	l.scope.block.Exit = exit
	panic(deadEnd{})
}
